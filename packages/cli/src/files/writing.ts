import { counted } from '@twinframe/core/counts'
import type { Dataset } from '@twinframe/core/dataset/dataset'
import { RELATION } from '@twinframe/core/dataset/relation'
import { shownPath } from '@twinframe/io/bytes/address'
import { findPlace } from '@twinframe/io/bytes/place'
import type { Staged } from '@twinframe/io/bytes/staged'
import { formatNamed, type Format } from '@twinframe/io/table/formats'
import { DELIMITER } from '@twinframe/io/datasets/options'
import { stageFile, type AnyWriterOptions } from '@twinframe/io/datasets/write'
import type { OutputTarget, Sink } from '@twinframe/io/jobs/destinations'
import type { URIS } from 'fp-ts/HKT'
import { SchemaError } from '@twinframe/core/errors'
import type { Context } from '../request/context'
import { CommandError, refuseUsage } from '../request/exit-code'
import { delimiterOf } from '../request/reader-flags'
import { STANDARD_STREAM, type OutputFlags } from '../request/request'
import { printableStream } from './printable-stream'
import { STANDARD_OUTPUT } from './standard-output'
import { isTableUrl, tableAt, tableSink } from './tables'

const TABLE_ROWS = 100

/** Where a result goes. */
export interface Destination {
  /** Whether standard output carries data, with which nothing else may be mixed. */
  readonly takesStandardOutput: boolean
  /** How many rows go there, and where that is, for an output of a job. */
  readonly rows: number
  readonly target: OutputTarget
  deliver(result: Dataset<URIS, unknown>): Promise<void>
}

function formatFor({ output, format }: OutputFlags, isFile: boolean, context: Context): Format | 'table' {
  if (isFile) {
    if (format === 'table') refuseUsage('a table is for the screen: leave out --output, or choose another --format')
    return (
      format ??
      formatNamed(output!) ??
      refuseUsage(`the name ${shownPath(output!)} does not say a format: add --format`)
    )
  }
  if (context.printsToTerminal && (format === 'parquet' || format === 'arrow' || format === 'xlsx'))
    refuseUsage(`${format} is not text: give --output a file, or redirect it`)
  return format ?? (output === undefined ? 'table' : 'csv')
}

/** A writer names the options that it refuses, and those came from flags. */
export const blameFlags = (thrown: unknown): never => {
  const isAboutOption =
    thrown instanceof SchemaError && /the (option (compression|partitionBy)|mode) /.test(thrown.message)
  if (!isAboutOption) throw thrown
  const { message } = thrown.issues[0]!
  throw new CommandError('usage', message.replace('option ', 'option --').replace('--partitionBy', '--partition-by'))
}

export const escapesWarning = (count: number): string =>
  `${counted(count, 'field')} of text that a spreadsheet could run as a formula ` +
  "got an apostrophe in front, as in '+49 or '=A1. To write the text as it is, add --no-escape-formulas."

/** Commits a write, unless the command has been told to stop. */
async function commitWhole({ commit, abort }: Staged, { beforeCommit }: Context): Promise<void> {
  try {
    await beforeCommit()
  } catch (thrown) {
    await abort()
    throw thrown
  }
  await commit()
}

const sinkDestination = (sink: Sink, rows: number, context: Context): Destination => ({
  takesStandardOutput: false,
  rows,
  target: sink,
  deliver: async result => commitWhole(await sink.stage(result.limit(rows), context.watch), context),
})

/** A table on the screen, under a heading if it is one of several. */
const screenSink = (rows: number, name: string | undefined, { print }: Context): Sink => ({
  description: name === undefined ? 'the screen' : `the screen, as ${name}`,
  stage: async (result, watch) => {
    const parts = name === undefined ? [] : [`${name}:`]
    await result.show({ rows, print: table => parts.push(table), ...watch })
    return { commit: async () => print(parts.join('\n')), abort: async () => undefined }
  },
})

async function tableDestination(url: string, flags: OutputFlags, context: Context): Promise<Destination> {
  const { rows = Infinity, format, compression, outputDelimiter, bom, partitionBy, mode } = flags
  if ((format ?? compression ?? outputDelimiter ?? bom ?? partitionBy) !== undefined)
    refuseUsage(
      '--format, --compression, --output-delimiter, --bom and --partition-by are for files, and the output is a table',
    )
  const address = tableAt(url)
  if (mode && address.mode) refuseUsage('give the mode either in the URL or by --mode')
  const table = { ...address, mode: (mode ?? address.mode) as typeof address.mode }
  return sinkDestination(await tableSink(table), rows, context)
}

/** Checks the flags at once, so that a mistake in them does not wait for the pipeline to run. */
export async function destinationOf(flags: OutputFlags, context: Context, name?: string): Promise<Destination> {
  const { output, rows, compression, outputDelimiter, bom, escapeFormulas, partitionBy, mode } = flags
  if (output !== undefined && isTableUrl(output)) return tableDestination(output, flags, context)
  const isFile = output !== undefined && output !== STANDARD_STREAM
  if (!isFile && (partitionBy || mode)) refuseUsage('--partition-by and --mode need a folder for --output')
  const format = formatFor(flags, isFile, context)
  const isCsv = format === 'csv' || format === 'tsv'
  if (!isCsv && (bom || outputDelimiter !== undefined)) refuseUsage('--bom and --output-delimiter are only for CSV')
  if (format === 'xlsx' && (compression ?? partitionBy ?? mode) !== undefined)
    refuseUsage('--compression, --partition-by and --mode are not for a workbook')
  if (format === 'table') {
    if (compression !== undefined) refuseUsage('--compression needs --output or --format')
    return sinkDestination(screenSink(rows ?? TABLE_ROWS, name, context), Infinity, context)
  }

  const delimiter = outputDelimiter && delimiterOf(outputDelimiter)
  const [expected, isDelimiter] = DELIMITER
  if (delimiter !== undefined && !isDelimiter(delimiter)) refuseUsage(`--output-delimiter takes ${expected}`)
  const options = {
    format,
    compression,
    partitionBy,
    mode,
    ...(isCsv && { escapeFormulas, bom, delimiter }),
  } as AnyWriterOptions
  const takesStandardOutput = !isFile || (await findPlace(output))?.descriptor === STANDARD_OUTPUT
  const isOnScreen = takesStandardOutput && context.printsToTerminal
  const target = isOnScreen ? printableStream(context.output) : isFile ? output : context.output
  return {
    takesStandardOutput,
    rows: rows ?? Infinity,
    target: { ...options, path: target },
    async deliver(result) {
      const wanted = result.limit(rows ?? Infinity)
      let escapes = 0
      const hooks = { onEscapes: (count: number) => (escapes += count) }
      const staged = await stageFile(wanted, target, { ...options, ...context.watch }, hooks).catch(blameFlags)
      // An engine that writes files itself runs the whole query in the commit, which must stay open to Ctrl-C.
      await (takesStandardOutput || wanted[RELATION].engine.files ? staged.commit() : commitWhole(staged, context))
      if (escapes > 0) context.warn(escapesWarning(escapes))
    },
  }
}

import type { Dataset } from '@twinframe/core/dataset/dataset'
import { partsOf } from '@twinframe/core/dataset/internal'
import type { Batch } from '@twinframe/core/engine/batch'
import type { RunOptions } from '@twinframe/core/engine/computation-engine'
import type { Threads } from '@twinframe/core/engine/threads'
import { SchemaError } from '@twinframe/core/errors'
import { captureSite } from '@twinframe/core/expression/site'
import type { Schema } from '@twinframe/core/schema/schema'
import { describeName } from '@twinframe/core/schema/user-value'
import { warn } from '@twinframe/core/warnings'
import type { URIS } from 'fp-ts/HKT'
import { shownPath, type RemoteOptions } from '../bytes/address'
import { archiveNamed } from '../bytes/archives'
import { nothing } from '../bytes/file-output'
import { gzip } from '../bytes/gzip-output'
import { callingThread } from '../bytes/jobs'
import { isPath, remotePath } from '../bytes/node'
import { stageChunks, type FileTarget } from '../bytes/output'
import { pause } from '../bytes/pause'
import { concatBytes } from '../bytes/sequence'
import type { Staged } from '../bytes/staged'
import type { CsvWriterOptions } from '../csv/options'
import type { ExcelWriterOptions } from '../excel/options'
import { formatOf, knownFormat, namesGzip, type FileFormat, type Format } from '../table/formats'
import type { LakeMode } from '../lakes/commit'
import { layoutOf } from '../lakes/layout'
import * as rule from './options'
import { takes } from './readers'
import { checkedRejectsFiles } from './readings'
import type { Rows } from '../runs/gather'
import { fileFieldsOf, someLevel } from '../table/layout'
import { stagedWithRejects } from '../table/rejects-file'
import { replacingRejects } from '../table/unread-rejects'
import { stageExcel } from './write-excel'
import {
  arrowWriter,
  csvWriter,
  jsonWriter,
  parquetWriter,
  WRITERS,
  type ArrowWriterOptions,
  type GzipOptions,
  type JsonWriterOptions,
  type ParquetWriterOptions,
  type Writer,
} from './writers'

/** The options that make a writer's target a lake: a folder of partitions, each with files of the format. */
export interface PartitionOptions {
  /** The columns whose values name the folders, as in `year=2025/month=1/`. With none, the files lie in the target. */
  readonly partitionBy?: string | readonly string[]
  /**
   * What becomes of the rows that are there. `replace`, the default, drops them all. `replacePartitions` drops those
   * of each partition that gets a new row. `append` keeps them.
   */
  readonly mode?: LakeMode
}

/** What every writer takes. */
type WriteOptions = RunOptions & RemoteOptions & PartitionOptions

const WRITE_RULES: rule.Rules<WriteOptions> = {
  partitionBy: rule.NAMES,
  mode: rule.oneOf('replace', 'replacePartitions', 'append'),
  ...rule.REMOTE_RULES,
  signal: rule.SIGNAL,
  onProgress: rule.CALLBACK,
}

const checkWritable = ({ verb, family }: Writer<object>, schema: Schema): void => {
  const fields = fileFieldsOf(schema)
  const isEmptyRecord = (level: Schema): boolean => level.kind === 'struct' && level.fields.length === 0
  const issues = fields
    .filter(field => family === 'parquet' && someLevel(field.schema, isEmptyRecord))
    .map(({ name }) => ({
      message: `the column ${describeName(name)} has a record without fields, which Parquet cannot hold`,
      column: name,
    }))
  if (issues.length > 0) throw new SchemaError(verb, issues)
  if (fields.length === 0 && family !== 'json') throw new SchemaError(verb, [{ message: 'the rows have no columns' }])
}

/** The columns that the target is partitioned by, or undefined if it is one file or a stream. */
const partitioningOf = (
  verb: string,
  target: FileTarget,
  { partitionBy, mode = 'replace' }: PartitionOptions,
): readonly string[] | undefined => {
  const refuse = (message: string): never => {
    throw new SchemaError(verb, [{ message }])
  }
  if (!partitionBy && mode === 'replace') return undefined
  if (!isPath(target)) return refuse(`the option ${partitionBy ? 'partitionBy' : 'mode'} needs the path of a folder`)
  if (!partitionBy && mode === 'replacePartitions') refuse('the mode replacePartitions needs the option partitionBy')
  if (!partitionBy && formatOf(target))
    refuse('the mode append adds a file to a folder, and never rows to a file: give a name without an extension')
  return [partitionBy ?? []].flat()
}

/** What a job, or the command, asks of a write beyond the options that users give. */
export interface WriteHooks {
  /** Takes each further count of fields that `escapeFormulas` changed in this process. */
  readonly onEscapes?: (count: number) => void
  readonly onRows?: (count: number) => void
  /** A folder on the same disk in which to stage a file, rather than beside it. */
  readonly scratch?: string
  /** True if the commit will wait for other writes, so that it is worth asking an engine whether it would refuse. */
  readonly isOneOfMany?: boolean
}

const stage = async <F extends URIS, A>(
  writer: Writer<object>,
  dataset: Dataset<F, A>,
  target: FileTarget,
  options: WriteOptions,
  format?: FileFormat,
  { onEscapes, onRows, scratch, isOneOfMany }: WriteHooks = {},
): Promise<Staged> => {
  const { verb, family } = writer
  const origin = { verb, site: captureSite() }
  rule.checkOptions(verb, options, { ...writer.rules, ...WRITE_RULES })
  const { engine, schema, data } = partsOf(dataset)
  checkWritable(writer, schema)
  const { signal, onProgress, http, s3, partitionBy, mode = 'replace', ...chosen } = options
  const partitioning = partitioningOf(verb, target, { partitionBy, mode })
  const layout = partitioning && layoutOf(verb, schema, partitioning)
  const name = isPath(target) ? String(target) : ''
  const own: GzipOptions = { ...writer.implied(format ?? formatOf(name), name), ...rule.given(chosen) }
  const promised = archiveNamed(name)
  if (promised)
    warn(
      origin,
      `the name ${shownPath(name)} stands for ${promised.description}, which no writer makes: the file will not be packed so. End it in .gz for gzip`,
    )
  signal?.throwIfAborted()

  const remote = engine.files
  if (remote && family !== 'arrow' && isPath(target)) {
    rule.refuseRemoteOptions(verb, options)
    const path = remotePath(target)
    const lake = layout && { partitionBy: partitioning, mode }
    const request = { format: family, path, schema, options: { ...own, ...lake }, origin, signal, onProgress }
    if (isOneOfMany) await remote.checkWrite?.(data, request)
    // An engine that writes files itself does so in one step, so all of its work falls to the commit.
    return { commit: () => remote.write(data, request), abort: nothing }
  }

  const rejectsFiles = await checkedRejectsFiles(verb, dataset, target)
  const zipped = family === 'parquet' ? namesGzip(name) : own.compression === 'gzip'
  async function* batches(stop: AbortSignal | undefined): AsyncGenerator<Batch> {
    for await (const batch of engine.batches(data, { signal: stop, onProgress, borrows: true })) {
      onRows?.(batch.length)
      yield batch
    }
    // This comes before the target is replaced, since the target may be the input.
    for (const file of rejectsFiles) await file.complete(signal)
  }
  async function* chunks(rows: Rows): AsyncGenerator<Uint8Array> {
    // Spark reads the JSON of a lake only as lines.
    for await (const chunk of await writer.encode(rows, { ...(layout && { lines: true }), ...own }, onEscapes)) {
      yield chunk
      await pause()
    }
  }
  const encode = (rows: Rows): AsyncIterable<Uint8Array> =>
    zipped ? gzip(chunks(rows), rows.threads.count) : chunks(rows)
  const stageOn = async (threads: Threads): Promise<Staged> => {
    if (!layout) {
      const isAwaited = !isPath(target) && !zipped
      return stageChunks(target, { signal, http, s3, scratch }, stop =>
        encode({ batches: batches(stop), schema, threads, isAwaited }),
      )
    }
    const extension = writer.extension(own) + (zipped ? '.gz' : '')
    const belongs = (file: string): boolean => takes(family, file)
    const write = { verb, name, layout, mode, extension, belongs, encode, signal, onProgress }
    const { stageLake } = await import('../lakes/stage')
    return stageLake(write, { batches: batches(signal), schema, threads })
  }

  return stagedWithRejects(rejectsFiles, async () => {
    const file = await (engine.withThreads?.(stageOn) ?? stageOn(callingThread(true)))
    return { ...file, commit: () => replacingRejects(target, undefined, file.commit) }
  })
}

const commit = async (staging: Promise<Staged>): Promise<void> => (await staging).commit()

/** Writes CSV, or TSV. A null is an empty field, and an empty string a quoted one. */
export const writeCsv = <F extends URIS, A>(
  dataset: Dataset<F, A>,
  target: FileTarget,
  options: CsvWriterOptions & GzipOptions & WriteOptions = {},
): Promise<void> => commit(stage(csvWriter, dataset, target, options))

/** Writes a JSON array, or JSON Lines. */
export const writeJson = <F extends URIS, A>(
  dataset: Dataset<F, A>,
  target: FileTarget,
  options: JsonWriterOptions & GzipOptions & WriteOptions = {},
): Promise<void> => commit(stage(jsonWriter, dataset, target, options))

/** Writes Parquet. */
export const writeParquet = <F extends URIS, A>(
  dataset: Dataset<F, A>,
  target: FileTarget,
  options: ParquetWriterOptions & WriteOptions = {},
): Promise<void> => commit(stage(parquetWriter, dataset, target, options))

/** Writes Arrow's IPC file format (Feather), or its stream format. */
export const writeArrow = <F extends URIS, A>(
  dataset: Dataset<F, A>,
  target: FileTarget,
  options: ArrowWriterOptions & GzipOptions & WriteOptions = {},
): Promise<void> => commit(stage(arrowWriter, dataset, target, options))

/** The options of a writer for any format. Those of other formats than the file's are refused. */
export interface AnyWriterOptions
  extends CsvWriterOptions, JsonWriterOptions, ParquetWriterOptions, ArrowWriterOptions, ExcelWriterOptions {
  /** By default, the file's name says. */
  readonly format?: Format
}

/** All of `writeFile` but the commit. */
export const stageFile = async <F extends URIS, A>(
  dataset: Dataset<F, A>,
  target: FileTarget,
  { format, ...options }: AnyWriterOptions & WriteOptions,
  hooks?: WriteHooks,
): Promise<Staged> => {
  const known = knownFormat('writeFile', format, isPath(target) ? target : undefined)
  if (known === 'xlsx') return stageExcel(dataset, target, options, hooks?.scratch)
  return stage(WRITERS[known], dataset, target, options, known, hooks)
}

/** Writes a file in the format that its name, or the option `format`, says. */
export const writeFile = async <F extends URIS, A>(
  dataset: Dataset<F, A>,
  target: FileTarget,
  options: AnyWriterOptions & WriteOptions = {},
): Promise<void> => commit(stageFile(dataset, target, options))

/**
 * The rows as Arrow's IPC bytes, which any Arrow library takes as a table without copying them.
 *
 * @example const table = tableFromIPC(await toArrow(dataset))
 */
export const toArrow = async <F extends URIS, A>(
  dataset: Dataset<F, A>,
  options: RunOptions = {},
): Promise<Uint8Array> => {
  const chunks: Uint8Array[] = []
  await writeArrow(dataset, new WritableStream({ write: chunk => void chunks.push(chunk) }), {
    ...options,
    stream: true,
  })
  return concatBytes(chunks)
}

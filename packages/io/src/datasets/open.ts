import { datasetOf } from '@twinframe/core/dataset/internal'
import type { Dataset } from '@twinframe/core/dataset/dataset'
import type { ComputationEngine } from '@twinframe/core/engine/computation-engine'
import type { Threads } from '@twinframe/core/engine/threads'
import { captureSite } from '@twinframe/core/expression/site'
import { printable } from '@twinframe/core/printable'
import type { Codec } from '@twinframe/core/schema/codecs'
import { schemaOf } from '@twinframe/core/schema/from-codec'
import { decodedSchema, undecodedSchema } from '@twinframe/core/schema/own-decoding'
import type { Schema } from '@twinframe/core/schema/schema'
import type { URIS } from 'fp-ts/HKT'
import { shareDurationUnits, typedFile } from '../arrow/table-file'
import { isArrowTable, openTable, type ArrowTable } from '../arrow/tables'
import { shownPath } from '../bytes/address'
import { isPath, remotePath } from '../bytes/node'
import { inputsOf, partsOf, type FileSource } from '../bytes/source'
import { formatToRead, type FileFormat } from '../table/formats'
import { checkOptions, given, refuseRemoteOptions } from './options'
import { READ_RULES, takes, type Reader, type ReadOptions } from './readers'
import { beginReading, withReading } from './readings'
import { bindInferred, bindTo, type Binding } from '../table/bind'
import { onceEach, type TableFile, type Warn } from '../table/file'
import { warnOfPartitions } from '../table/partitions'
import { scanFiles } from '../table/scan'

/** A reader's whole request. `format` overrides what the files' names say. */
export interface Opening {
  readonly reader: Reader<object>
  readonly source: FileSource | ArrowTable
  readonly options: ReadOptions & { readonly schema?: Codec }
  readonly format?: FileFormat
}

const ownOptions = ({ schema, rejects, onWarning, signal, onProgress, http, s3, ...own }: Opening['options']): object =>
  given(own)

const schemaFor = ({ reader, options }: Opening): Schema | undefined => {
  checkOptions(reader.verb, options, { ...READ_RULES, ...reader.rules })
  return options.schema && schemaOf(options.schema, reader.verb)
}

/** A generous guess at how much larger text is than its compressed file. */
const COMPRESSION_RATIO = 10

const filesOf = async ({ reader, source, options, format }: Opening, schema: Schema | undefined, warn: Warn) => {
  if (reader.family === 'arrow' && isArrowTable(source))
    return { files: [typedFile(openTable(source), warn)], bytes: 0 }
  const files: TableFile[] = []
  let bytes = 0
  const selection = { belongs: (name: string) => takes(reader, name), warn }
  for (const input of await inputsOf(source as FileSource, selection, { ...options })) {
    options.signal?.throwIfAborted()
    const own = { ...reader.implied(format ?? formatToRead(input.name)), ...ownOptions(options) }
    files.push(await reader.open(input, own, schema, warn))
    bytes += input.size * (/\.(gz|zst)$/i.test(input.name) ? COMPRESSION_RATIO : 1)
  }
  shareDurationUnits(files)
  return { files, bytes }
}

/** Opens the files in this process, and settles their schema. */
export const openLocally = async (opening: Opening, lender: Pick<ComputationEngine<URIS>, 'withThreads'> = {}) => {
  const { reader, options } = opening
  const { signal, onProgress, onWarning } = options
  const [schema, warn] = [schemaFor(opening), onceEach(onWarning)]
  const { files, bytes } = await filesOf(opening, schema, warn)
  const watch = { signal, onProgress: (fraction: number) => onProgress?.({ stage: 'infer', rows: 0, fraction }) }
  const isText = reader.family === 'csv' || reader.family === 'json'
  const infer = (threads?: Threads): Promise<Binding> => bindInferred(reader.verb, files, isText, { ...watch, threads })
  const binding = await (schema
    ? bindTo(reader.verb, files, undecodedSchema(schema))
    : (isText && lender.withThreads?.(infer)) || infer())
  const paths = partsOf(opening.source as FileSource).filter(isPath)
  warnOfPartitions(paths.map(shownPath), binding.files, binding.schema, schema === undefined, warn)
  const estimates = files.map(file => file.estimatedRows)
  return {
    ...binding,
    /** The schema of the rows that a scan gives, where `schema` is that of the files' values. */
    decoded: decodedSchema(schema ?? binding.schema),
    warn,
    description: printable(files.length === 1 ? files[0]!.name : `${files[0]!.name} and ${files.length - 1} more`),
    parsedBytes: isText ? bytes : undefined,
    estimatedRows: estimates.includes(undefined)
      ? undefined
      : (estimates as number[]).reduce((sum, rows) => sum + rows),
  }
}

export const openDataset = async <F extends URIS, A>(
  engine: ComputationEngine<F>,
  opening: Opening,
): Promise<Dataset<F, A>> => {
  const { reader, source, options, format } = opening
  const origin = { verb: reader.verb, site: captureSite() }
  const [remote, parts] = [engine.files, partsOf(source as FileSource)]
  if (remote && reader.family !== 'arrow' && parts.length > 0 && parts.every(isPath)) {
    refuseRemoteOptions(reader.verb, options)
    const paths = parts.map(remotePath)
    const own = given({
      ...reader.implied(format ?? formatToRead(paths[0]!)),
      ...ownOptions(options),
      rejects: options.rejects,
    })
    const read = await remote.read<A>({
      format: reader.family,
      paths,
      schema: schemaFor(opening),
      options: own,
      origin,
      signal: options.signal,
      onProgress: options.onProgress,
      onWarning: options.onWarning,
    })
    return datasetOf(engine, read.schema, read.data)
  }

  const { schema, decoded, files, warn, description, estimatedRows, parsedBytes } = await openLocally(opening, engine)
  const belongs = (name: string): boolean => takes(reader, name)
  const scan = (signal?: AbortSignal): AsyncIterable<unknown> =>
    scanFiles(files, schema, log, { signal, borrows: true })
  const reading = await beginReading(origin, parts, options, { description, warn, belongs, scan })
  const { log } = reading
  // An engine that reads at once does so as a part of the opening, which the reader's signal stops.
  let { signal } = options
  const data = await engine.read<A>({
    schema: decoded,
    origin,
    description,
    estimatedRows,
    parsedBytes,
    batches: request => scanFiles(files, schema, log, { ...request, signal: request.signal ?? signal }),
  })
  signal = undefined
  return withReading(datasetOf<F, A>(engine, decoded, data), reading)
}

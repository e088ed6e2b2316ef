import type { Dataset } from '@twinframe/core/dataset/dataset'
import { partsOf } from '@twinframe/core/dataset/internal'
import type { RunOptions } from '@twinframe/core/engine/computation-engine'
import type { Threads } from '@twinframe/core/engine/threads'
import { SchemaError } from '@twinframe/core/errors'
import { captureSite } from '@twinframe/core/expression/site'
import type { Schema } from '@twinframe/core/schema/schema'
import { describeName } from '@twinframe/core/schema/user-value'
import type { URIS } from 'fp-ts/HKT'
import { arrowChunks } from '../arrow/writer'
import type { RemoteOptions } from '../bytes/address'
import { nothing } from '../bytes/file-output'
import { gzip } from '../bytes/gzip-output'
import { callingThread } from '../bytes/jobs'
import { isPath, remotePath } from '../bytes/node'
import { stageChunks, type FileTarget } from '../bytes/output'
import { pause } from '../bytes/pause'
import { concatBytes } from '../bytes/sequence'
import type { Staged } from '../bytes/staged'
import type { CsvWriterOptions } from '../csv/options'
import { csvChunks } from '../csv/writer'
import { formatOf, knownFormat, namesGzip, type FileFormat } from '../table/formats'
import { jsonChunks } from '../json/writer'
import * as rule from './options'
import { PARQUET_CODECS, parquetChunks, type ParquetCompression } from '../parquet/writer'
import { checkedRejectsFiles } from './readings'
import type { Rows } from '../runs/gather'
import { fileFieldsOf, someLevel } from '../table/layout'
import { stagedWithRejects } from '../table/rejects-file'
import { replacingRejects } from '../table/unread-rejects'

export interface GzipOptions {
  /** By default, gzip for a path that ends in `.gz`. */
  readonly compression?: 'gzip' | 'none'
}

export interface JsonWriterOptions {
  /** True for JSON Lines, the default for a path that ends in `.jsonl` or `.ndjson`. Otherwise the rows are one array. */
  readonly lines?: boolean
}

export interface ParquetWriterOptions {
  /** Snappy by default. */
  readonly compression?: ParquetCompression
}

export interface ArrowWriterOptions {
  /** True for the stream format, the default for a path that ends in `.arrows`. Otherwise it is the file format. */
  readonly stream?: boolean
}

/** What sets one format's writer apart from the others. */
interface Writer<Options> {
  readonly verb: string
  readonly family: 'csv' | 'json' | 'parquet' | 'arrow'
  readonly rules: rule.Rules<Options>
  /** The options that the file's format and name imply. */
  readonly implied: (format: FileFormat | undefined, name: string) => Options
  /** Each chunk lasts until the next is asked for. */
  encode(rows: Rows, options: Options, onEscapes?: (count: number) => void): AsyncIterable<Uint8Array>
}

const GZIP = rule.oneOf('gzip', 'none')
const impliedGzip = (name: string): GzipOptions => (namesGzip(name) ? { compression: 'gzip' } : {})

const csvWriter: Writer<CsvWriterOptions & GzipOptions> = {
  verb: 'writeCsv',
  family: 'csv',
  rules: {
    delimiter: rule.DELIMITER,
    header: rule.FLAG,
    lineEnd: rule.oneOf('\n', '\r\n'),
    bom: rule.FLAG,
    escapeFormulas: rule.FLAG,
    compression: GZIP,
  },
  implied: (format, name) => ({ ...impliedGzip(name), ...(format === 'tsv' && { delimiter: '\t' }) }),
  encode: csvChunks,
}

const jsonWriter: Writer<JsonWriterOptions & GzipOptions> = {
  verb: 'writeJson',
  family: 'json',
  rules: { lines: rule.FLAG, compression: GZIP },
  implied: (format, name) => ({ ...impliedGzip(name), ...(format === 'jsonl' && { lines: true }) }),
  encode: (rows, { lines = false }) => jsonChunks(rows, lines),
}

const parquetWriter: Writer<ParquetWriterOptions> = {
  verb: 'writeParquet',
  family: 'parquet',
  rules: { compression: rule.oneOf(...Object.keys(PARQUET_CODECS)) },
  implied: () => ({}),
  encode: (rows, { compression = 'snappy' }) => parquetChunks(rows, compression),
}

const arrowWriter: Writer<ArrowWriterOptions & GzipOptions> = {
  verb: 'writeArrow',
  family: 'arrow',
  rules: { stream: rule.FLAG, compression: GZIP },
  implied: (_, name) => ({ ...impliedGzip(name), stream: /\.arrows(\.gz)?$/i.test(name) }),
  encode: (rows, { stream = false }) => arrowChunks(rows, stream),
}

const WRITERS: Readonly<Record<FileFormat, Writer<object>>> = {
  csv: csvWriter,
  tsv: csvWriter,
  json: jsonWriter,
  jsonl: jsonWriter,
  parquet: parquetWriter,
  arrow: arrowWriter,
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

const stage = async <F extends URIS, A>(
  writer: Writer<object>,
  dataset: Dataset<F, A>,
  target: FileTarget,
  options: RunOptions & RemoteOptions,
  format?: FileFormat,
  onEscapes?: (count: number) => void,
): Promise<Staged> => {
  const { verb, family } = writer
  const origin = { verb, site: captureSite() }
  rule.checkOptions(verb, options, {
    ...writer.rules,
    ...rule.REMOTE_RULES,
    signal: rule.SIGNAL,
    onProgress: rule.CALLBACK,
  })
  const { engine, schema, data } = partsOf(dataset)
  checkWritable(writer, schema)
  const { signal, onProgress, http, s3, ...chosen } = options
  const name = isPath(target) ? String(target) : ''
  const own: GzipOptions = { ...writer.implied(format ?? formatOf(name), name), ...rule.given(chosen) }
  signal?.throwIfAborted()

  const remote = engine.files
  if (remote && family !== 'arrow' && isPath(target)) {
    rule.refuseRemoteOptions(verb, options)
    const path = remotePath(target)
    const request = { format: family, path, schema, options: { ...own }, origin, signal, onProgress }
    // An engine that writes files itself does so in one step, so all of its work falls to the commit.
    return { commit: () => remote.write(data, request), abort: nothing }
  }

  const rejectsFiles = await checkedRejectsFiles(verb, dataset, target)
  const zipped = family === 'parquet' ? namesGzip(name) : own.compression === 'gzip'
  async function* chunks(threads: Threads, stop: AbortSignal): AsyncGenerator<Uint8Array> {
    const batches = engine.batches(data, { signal: stop, onProgress, borrows: true })
    const rows = { batches, schema, threads, isAwaited: !isPath(target) && !zipped }
    for await (const chunk of writer.encode(rows, own, onEscapes)) {
      yield chunk
      await pause()
    }
    // This comes before the target is replaced, since the target may be the input.
    for (const file of rejectsFiles) await file.complete(signal)
  }
  const stageOn = (threads: Threads): Promise<Staged> =>
    stageChunks(target, { signal, http, s3 }, stop =>
      zipped ? gzip(chunks(threads, stop), threads.count) : chunks(threads, stop),
    )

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
  options: CsvWriterOptions & GzipOptions & RunOptions & RemoteOptions = {},
): Promise<void> => commit(stage(csvWriter, dataset, target, options))

/** Writes a JSON array, or JSON Lines. */
export const writeJson = <F extends URIS, A>(
  dataset: Dataset<F, A>,
  target: FileTarget,
  options: JsonWriterOptions & GzipOptions & RunOptions & RemoteOptions = {},
): Promise<void> => commit(stage(jsonWriter, dataset, target, options))

/** Writes Parquet. */
export const writeParquet = <F extends URIS, A>(
  dataset: Dataset<F, A>,
  target: FileTarget,
  options: ParquetWriterOptions & RunOptions & RemoteOptions = {},
): Promise<void> => commit(stage(parquetWriter, dataset, target, options))

/** Writes Arrow's IPC file format (Feather), or its stream format. */
export const writeArrow = <F extends URIS, A>(
  dataset: Dataset<F, A>,
  target: FileTarget,
  options: ArrowWriterOptions & GzipOptions & RunOptions & RemoteOptions = {},
): Promise<void> => commit(stage(arrowWriter, dataset, target, options))

/** The options of a writer for any format. Those of other formats than the file's are refused. */
export interface AnyWriterOptions
  extends CsvWriterOptions, JsonWriterOptions, ParquetWriterOptions, ArrowWriterOptions {
  /** By default, the file's name says. */
  readonly format?: FileFormat
}

/** `writeFile`, which also gives the number of fields that `escapeFormulas` changed in this process. */
export const writeCountingEscapes = async <F extends URIS, A>(
  dataset: Dataset<F, A>,
  target: FileTarget,
  { format, ...options }: AnyWriterOptions & RunOptions,
): Promise<number> => {
  const known = knownFormat('writeFile', format, isPath(target) ? target : undefined)
  let escapes = 0
  await commit(stage(WRITERS[known], dataset, target, options, known, count => (escapes += count)))
  return escapes
}

/** Writes a file in the format that its name, or the option `format`, says. */
export const writeFile = async <F extends URIS, A>(
  dataset: Dataset<F, A>,
  target: FileTarget,
  options: AnyWriterOptions & RunOptions & RemoteOptions = {},
): Promise<void> => void (await writeCountingEscapes(dataset, target, options))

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

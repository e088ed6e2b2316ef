// Each format's writer. Its code is loaded when a file is first written, so a format that is not used costs nothing.
import type { CsvWriterOptions } from '../csv/options'
import { PARQUET_COMPRESSIONS, type ParquetCompression } from '../parquet/options'
import type { Rows } from '../runs/gather'
import { namesGzip, type FileFormat } from '../table/formats'
import * as rule from './options'

export interface GzipOptions {
  /** By default, gzip for a path that ends in `.gz`. */
  readonly compression?: 'gzip' | 'none'
}

/** The options that only `writeJson` takes. */
export interface JsonWriterOptions {
  /** True for JSON Lines, the default for a path that ends in `.jsonl` or `.ndjson`. Otherwise a file is one array, except in a lake. */
  readonly lines?: boolean
}

/** The options that only `writeParquet` takes. */
export interface ParquetWriterOptions {
  /** Snappy by default. */
  readonly compression?: ParquetCompression
}

/** The options that only `writeArrow` takes. */
export interface ArrowWriterOptions {
  /** True for the stream format, the default for a path that ends in `.arrows`. Otherwise it is the file format. */
  readonly stream?: boolean
}

/** What sets one format's writer apart from the others. */
export interface Writer<Options> {
  readonly verb: string
  readonly family: 'csv' | 'json' | 'parquet' | 'arrow'
  readonly rules: rule.Rules<Options>
  /** The options that the file's format and name imply. */
  readonly implied: (format: FileFormat | undefined, name: string) => Options
  /** How the names of a lake's files end, before any `.gz`. */
  readonly extension: (options: Options) => string
  /** Loads the format's code, and starts it. Each chunk lasts until the next is asked for. */
  encode(rows: Rows, options: Options, onEscapes?: (count: number) => void): Promise<AsyncIterable<Uint8Array>>
}

const GZIP = rule.oneOf('gzip', 'none')
const impliedGzip = (name: string): GzipOptions => (namesGzip(name) ? { compression: 'gzip' } : {})

export const csvWriter: Writer<CsvWriterOptions & GzipOptions> = {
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
  extension: ({ delimiter }) => (delimiter === '\t' ? 'tsv' : 'csv'),
  encode: async (...request) => (await import('../csv/writer')).csvChunks(...request),
}

export const jsonWriter: Writer<JsonWriterOptions & GzipOptions> = {
  verb: 'writeJson',
  family: 'json',
  rules: { lines: rule.FLAG, compression: GZIP },
  implied: (format, name) => ({ ...impliedGzip(name), ...(format === 'jsonl' && { lines: true }) }),
  extension: ({ lines }) => (lines ? 'jsonl' : 'json'),
  encode: async (rows, { lines = false }) => (await import('../json/writer')).jsonChunks(rows, lines),
}

export const parquetWriter: Writer<ParquetWriterOptions> = {
  verb: 'writeParquet',
  family: 'parquet',
  rules: { compression: rule.oneOf(...PARQUET_COMPRESSIONS) },
  implied: () => ({}),
  extension: () => 'parquet',
  encode: async (rows, { compression = 'snappy' }) =>
    (await import('../parquet/writer')).parquetChunks(rows, compression),
}

export const arrowWriter: Writer<ArrowWriterOptions & GzipOptions> = {
  verb: 'writeArrow',
  family: 'arrow',
  rules: { stream: rule.FLAG, compression: GZIP },
  implied: (_, name) => ({ ...impliedGzip(name), stream: /\.arrows(\.gz)?$/i.test(name) }),
  extension: ({ stream }) => (stream ? 'arrows' : 'arrow'),
  encode: async (rows, { stream = false }) => (await import('../arrow/writer')).arrowChunks(rows, stream),
}

export const WRITERS: Readonly<Record<FileFormat, Writer<object>>> = {
  csv: csvWriter,
  tsv: csvWriter,
  json: jsonWriter,
  jsonl: jsonWriter,
  parquet: parquetWriter,
  arrow: arrowWriter,
}

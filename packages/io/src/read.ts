import type { Dataset } from '@twinframe/core/dataset/dataset'
import type { ComputationEngine } from '@twinframe/core/engine/computation-engine'
import type { Codec } from '@twinframe/core/schema/codecs'
import type { Schema } from '@twinframe/core/schema/schema'
import type { URIS } from 'fp-ts/HKT'
import type { ArrowTable } from './arrow/tables'
import { isPath } from './bytes/node'
import { partsOf, type FileSource } from './bytes/source'
import type { CsvOptions } from './csv/options'
import { knownFormat, type FileFormat } from './formats'
import type { JsonOptions } from './json/reader'
import { openDataset, openLocally, type Opening } from './open'
import { arrowReader, csvReader, jsonReader, parquetReader, READERS, type ReadOptions } from './readers'

/** A row whose columns are known only at run time. */
export type UntypedRow = Record<string, unknown>

/** The options of a reader whose rows are `A`. */
export interface TypedReadOptions<A> extends ReadOptions {
  /** The rows' codec. Only its columns are read. Without it, the types are inferred from the whole file. */
  readonly schema?: Codec<A>
}

/** The options of a reader for any format. Those of other formats than the file's are refused. */
export interface AnyFormatOptions extends CsvOptions, JsonOptions {
  /** By default, the file's name says. */
  readonly format?: FileFormat
}

/**
 * Reads CSV or TSV.
 *
 * @example const orders = await readCsv(engine, 'exports/orders-*.csv.gz', { schema: Order })
 */
export const readCsv = <F extends URIS, A = UntypedRow>(
  engine: ComputationEngine<F>,
  source: FileSource,
  options: TypedReadOptions<A> & CsvOptions = {},
): Promise<Dataset<F, A>> => openDataset(engine, { reader: csvReader, source, options })

/** Reads JSON Lines, or a JSON array with an element for each row. */
export const readJson = <F extends URIS, A = UntypedRow>(
  engine: ComputationEngine<F>,
  source: FileSource,
  options: TypedReadOptions<A> & JsonOptions = {},
): Promise<Dataset<F, A>> => openDataset(engine, { reader: jsonReader, source, options })

/** Reads Parquet. */
export const readParquet = <F extends URIS, A = UntypedRow>(
  engine: ComputationEngine<F>,
  source: FileSource,
  options: TypedReadOptions<A> = {},
): Promise<Dataset<F, A>> => openDataset(engine, { reader: parquetReader, source, options })

/** Reads Arrow's IPC file (Feather) or stream format, or another library's Arrow table, column by column. */
export const readArrow = <F extends URIS, A = UntypedRow>(
  engine: ComputationEngine<F>,
  source: FileSource | ArrowTable,
  options: TypedReadOptions<A> = {},
): Promise<Dataset<F, A>> => openDataset(engine, { reader: arrowReader, source, options })

const byName = (
  verb: string,
  source: FileSource,
  { format, ...options }: Opening['options'] & AnyFormatOptions,
): Opening => {
  const [first] = partsOf(source)
  const name = isPath(first) ? first : (first as Partial<File> | undefined)?.name
  return { reader: READERS[knownFormat(verb, format, name)], source, options, format }
}

/** Reads a file in the format that its name, or the option `format`, says. */
export const readFile = async <F extends URIS, A = UntypedRow>(
  engine: ComputationEngine<F>,
  source: FileSource,
  options: TypedReadOptions<A> & AnyFormatOptions = {},
): Promise<Dataset<F, A>> => openDataset(engine, byName('readFile', source, options))

/** The schema that a reader would infer for a file. No engine is needed. */
export const inferSchema = async (source: FileSource, options: ReadOptions & AnyFormatOptions = {}): Promise<Schema> =>
  (await openLocally(byName('inferSchema', source, options))).schema

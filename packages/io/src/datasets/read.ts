// The readers that users call. Each picks a format's reader, opens the files with it, and gives their rows to an engine.
import type { Dataset } from '@twinframe/core/dataset/dataset'
import type { DynamicRow } from '@twinframe/core/dynamic/sources'
import type { ComputationEngine } from '@twinframe/core/engine/computation-engine'
import { captureSite } from '@twinframe/core/expression/site'
import type { Codec } from '@twinframe/core/schema/codecs'
import type { Schema } from '@twinframe/core/schema/schema'
import type { URIS } from 'fp-ts/HKT'
import type { ArrowTable } from '../arrow/tables'
import { shownPath, type Access } from '../bytes/address'
import { isPath } from '../bytes/node'
import { inputsOf, partsOf, type ReaderSource, type SingleSource } from '../bytes/source'
import type { CsvOptions } from '../csv/options'
import type { ExcelOptions } from '../excel/options'
import { formatToRead, knownFormat, nameToRead, type Format } from '../table/formats'
import type { JsonOptions } from '../json/reader'
import type { Opening } from './listing'
import { openDataset } from './open'
import {
  arrowReader,
  csvReader,
  excelReader,
  jsonReader,
  parquetReader,
  READERS,
  type Reader,
  type ReadOptions,
} from './readers'
import { openLocally } from './tables'

/** A row with the column that `fileColumn` adds. */
type WithFileColumn<A, Name extends string> = string extends Name
  ? A
  : Name extends keyof A
    ? A
    : { [Key in keyof (A & Record<Name, string>)]: (A & Record<Name, string>)[Key] }

/** A reader. With a `schema`, the rows are typed, and only its columns are read; without, the types are inferred. */
export interface Read<Options, Source = ReaderSource> {
  <F extends URIS, A, Name extends string>(
    engine: ComputationEngine<F>,
    source: Source,
    options: ReadOptions & Options & { readonly schema: Codec<A>; readonly fileColumn: Name },
  ): Promise<Dataset<F, WithFileColumn<A, Name>>>
  <F extends URIS, A>(
    engine: ComputationEngine<F>,
    source: Source,
    options: ReadOptions & Options & { readonly schema: Codec<A> },
  ): Promise<Dataset<F, A>>
  <F extends URIS>(
    engine: ComputationEngine<F>,
    source: Source,
    options?: ReadOptions & Options & { readonly schema?: Codec },
  ): Promise<Dataset<F, DynamicRow>>
}

const readWith =
  (reader: Reader<object>) =>
  <F extends URIS, A>(
    engine: ComputationEngine<F>,
    source: Opening['source'],
    options: Opening['options'] = {},
  ): Promise<Dataset<F, A>> =>
    openDataset(engine, { reader, source, options })

/** The options of a reader for any format. Those of other formats than the file's are refused. */
export interface AnyFormatOptions extends CsvOptions, JsonOptions, ExcelOptions {
  /** By default, the file's name says. */
  readonly format?: Format
}

/**
 * Reads CSV or TSV.
 *
 * @example const orders = await readCsv(engine, 'exports/orders-*.csv.gz', { schema: Order })
 */
export const readCsv: Read<CsvOptions> = readWith(csvReader)

/** Reads JSON Lines, or a JSON array with an element for each row. */
export const readJson: Read<JsonOptions> = readWith(jsonReader)

/** Reads Parquet. */
export const readParquet: Read<unknown> = readWith(parquetReader)

/** Reads Arrow's IPC file (Feather) or stream format, or another library's Arrow table, column by column. */
export const readArrow: Read<unknown, ReaderSource | ArrowTable> = readWith(arrowReader)

/**
 * Reads a sheet of an Excel workbook.
 *
 * @example const budget = await readExcel(engine, 'budget.xlsx', { schema: Line, sheet: '2025' })
 */
export const readExcel: Read<ExcelOptions> = readWith(excelReader)

/** The name that says a source's format: its own, or for one such as `orders.zip`, that of the file within. */
export const tellingName = async (source: SingleSource | undefined, access: Access): Promise<string | undefined> => {
  const own = isPath(source) ? source : (source as Partial<File> | undefined)?.name
  const name = own ?? ((source as Partial<Response> | undefined)?.url || undefined)
  if (!own || !/\.zip$/i.test(shownPath(own)) || formatToRead(own)) return name && nameToRead(name)
  const [archive] = await inputsOf(source!, { belongs: () => true, warn: () => undefined }, access)
  return (await (await import('../bytes/zip')).onlyEntryOf(archive!)).name
}

const byName = async (
  verb: string,
  source: ReaderSource,
  { format, ...options }: Opening['options'] & AnyFormatOptions,
): Promise<Opening> => {
  const name = format ? undefined : await tellingName(partsOf(source)[0], options)
  return { reader: READERS[knownFormat(verb, format, name)], source, options, format }
}

/** Reads a file in the format that its name, or the option `format`, says. */
export const readFile: Read<AnyFormatOptions> = async <F extends URIS, A>(
  engine: ComputationEngine<F>,
  source: ReaderSource,
  options: Opening['options'] & AnyFormatOptions = {},
): Promise<Dataset<F, A>> => {
  const site = captureSite()
  return openDataset(engine, await byName('readFile', source, options), site)
}

/** The schema that a reader would infer for a file. No engine is needed. */
export const inferSchema = async (
  source: ReaderSource,
  options: ReadOptions & AnyFormatOptions = {},
): Promise<Schema> => (await openLocally(await byName('inferSchema', source, options))).schema

// Each format's reader. Its code is loaded when a file is first opened, so a format that is not used costs nothing.
import type { RunOptions } from '@twinframe/core/engine/computation-engine'
import type { Margin } from '@twinframe/core/jobs/margin'
import type { Schema } from '@twinframe/core/schema/schema'
import type { TypedSource } from '../arrow/table-file'
import type { RemoteOptions } from '../bytes/address'
import type { Input } from '../bytes/input'
import type { CsvOptions } from '../csv/options'
import type { ExcelOptions } from '../excel/options'
import { areaOf } from '../excel/references'
import { formatToRead, type Format } from '../table/formats'
import type { JsonOptions } from '../json/reader'
import * as rule from './options'
import type { TableFile, Warn } from '../table/file'
import { fileFieldsOf } from '../table/layout'
import type { LakeOptions } from '../table/partitions'
import type { Rejects } from '../table/rejects'
import { EPOCH_DIGITS } from '../text/epoch'

/** What every reader takes. `signal` and `onProgress` are for the reading that is done before the dataset is given. */
export interface ReadOptions extends RunOptions, LakeOptions, RemoteOptions {
  /** Sets bad rows aside, rather than stopping at the first: a path for a file of them, or a function to call. */
  readonly rejects?: Rejects
  /** With `rejects`, the most bad rows to put up with: a number, or a share such as `'1%'`. More are a `DataError`. */
  readonly maxRejects?: Margin
  /** Takes each warning, once. By default they go to `console.warn`. */
  readonly onWarning?: (message: string) => void
}

/** The formats that share a reader. */
const FAMILIES = {
  csv: 'csv',
  tsv: 'csv',
  json: 'json',
  jsonl: 'json',
  parquet: 'parquet',
  arrow: 'arrow',
  xlsx: 'excel',
} as const satisfies Record<Format, string>

type Family = (typeof FAMILIES)[Format]

/** What sets one format's reader apart from the others. */
export interface Reader<Options> {
  readonly verb: string
  readonly family: Family
  readonly rules: rule.Rules<Options>
  /** The options that a file's name implies. */
  readonly implied: (format: Format | undefined) => Options
  open(input: Input, options: Options, schema: Schema | undefined, warn: Warn, signal?: AbortSignal): Promise<TableFile>
  /** Opens a source that is another library's table, and gives undefined for any other. */
  openInMemory?(source: unknown, warn: Warn): Promise<TableFile | undefined>
}

export const READ_RULES: rule.Rules<ReadOptions & { schema: unknown }> = {
  schema: rule.CODEC,
  rejects: rule.REJECTS,
  maxRejects: rule.MARGIN,
  partitionColumns: rule.FLAG,
  allowEmpty: rule.FLAG,
  fileColumn: rule.NAME,
  onWarning: rule.CALLBACK,
  signal: rule.SIGNAL,
  onProgress: rule.CALLBACK,
  ...rule.REMOTE_RULES,
}

const CONVENTION_RULES = {
  decimal: rule.oneOf('.', ','),
  dateOrder: rule.oneOf('dmy', 'mdy', 'ymd'),
  epoch: rule.oneOf(...Object.keys(EPOCH_DIGITS)),
  binary: rule.oneOf('escaped', 'hex'),
}

const TEXT_RULES = { encoding: rule.ENCODING, ...CONVENTION_RULES }

export const csvReader: Reader<CsvOptions> = {
  verb: 'readCsv',
  family: 'csv',
  rules: {
    ...TEXT_RULES,
    delimiter: rule.DELIMITER,
    quote: rule.QUOTE,
    escape: rule.QUOTE,
    header: rule.FLAG,
    skipLines: rule.COUNT,
    skipAfterHeader: rule.COUNT,
    skipFooter: rule.COUNT,
    repeatedHeaders: rule.oneOf('skip', 'keep'),
    shortRows: rule.oneOf('null', 'error'),
    nulls: rule.TEXTS,
    blankRows: rule.oneOf('skip', 'keep'),
    unescapeFormulas: rule.FLAG,
  },
  implied: format => (format === 'tsv' ? { delimiter: '\t' } : {}),
  async open(input, options, schema, warn) {
    const { openCsv } = await import('../csv/reader')
    const names = schema ? fileFieldsOf(schema).map(({ name }) => name) : []
    return openCsv({ input, encoding: options.encoding, warn }, options, names)
  },
}

export const jsonReader: Reader<JsonOptions> = {
  verb: 'readJson',
  family: 'json',
  rules: { ...TEXT_RULES, lines: rule.FLAG, path: rule.KEYS },
  implied: format => (format === 'jsonl' ? { lines: true } : {}),
  open: async (input, options, schema, warn) =>
    (await import('../json/reader')).openJson({ input, encoding: options.encoding, warn }, options, schema),
}

const typed = async (source: TypedSource, warn: Warn): Promise<TableFile> =>
  (await import('../arrow/table-file')).typedFile(source, warn)

export const parquetReader: Reader<object> = {
  verb: 'readParquet',
  family: 'parquet',
  rules: {},
  implied: () => ({}),
  open: async (input, _options, _schema, warn) =>
    typed(await (await import('../parquet/reader')).openParquet(input), warn),
}

export const arrowReader: Reader<object> = {
  verb: 'readArrow',
  family: 'arrow',
  rules: {},
  implied: () => ({}),
  open: async (input, _options, _schema, warn) => typed(await (await import('../arrow/reader')).openArrow(input), warn),
  async openInMemory(source, warn) {
    const { isArrowTable, openTable } = await import('../arrow/tables')
    return isArrowTable(source) ? typed(openTable(source), warn) : undefined
  },
}

export const excelReader: Reader<ExcelOptions> = {
  verb: 'readExcel',
  family: 'excel',
  rules: {
    sheet: [
      "a sheet's name, or its position from 1",
      value => typeof value === 'string' || (Number.isInteger(value) && (value as number) >= 1),
    ],
    range: ["a range of cells such as 'B3:F20', 'B:F' or 'B3'", value => typeof value === 'string' && !!areaOf(value)],
    header: rule.FLAG,
    skipLines: rule.COUNT,
    skipAfterHeader: rule.COUNT,
    skipFooter: rule.COUNT,
    nulls: rule.TEXTS,
    blankRows: rule.oneOf('skip', 'keep'),
    ...CONVENTION_RULES,
  },
  implied: () => ({}),
  open: async (...request) => (await import('../excel/reader')).openExcel(...request),
}

export const READERS: Readonly<Record<Format, Reader<object>>> = {
  csv: csvReader,
  tsv: csvReader,
  json: jsonReader,
  jsonl: jsonReader,
  parquet: parquetReader,
  arrow: arrowReader,
  xlsx: excelReader,
}

/** A zip often lies beside the file that was unpacked from it, and Excel keeps a lock beside each open workbook. */
const DOUBLE = /\.zip$|(?:^|[\\/])~\$[^\\/]*\.xls\w?$/i

/** Whether a file in a folder is one that a family's reader takes. */
export const takes = (family: Family, name: string): boolean => {
  const format = formatToRead(name)
  return format !== undefined && FAMILIES[format] === family && !DOUBLE.test(name)
}

import type { RunOptions } from '@twinframe/core/engine/computation-engine'
import type { Schema } from '@twinframe/core/schema/schema'
import { openArrow } from '../arrow/reader'
import { typedFile } from '../arrow/table-file'
import type { RemoteOptions } from '../bytes/address'
import type { Input } from '../bytes/input'
import type { CsvOptions } from '../csv/options'
import { openCsv } from '../csv/reader'
import { formatToRead, type FileFormat } from '../table/formats'
import { openJson, type JsonOptions } from '../json/reader'
import * as rule from './options'
import { openParquet } from '../parquet/reader'
import type { TableFile, Warn } from '../table/file'
import { fileFieldsOf } from '../table/layout'
import type { LakeOptions } from '../table/partitions'
import type { Rejects } from '../table/rejects'
import { EPOCH_DIGITS } from '../text/epoch'

/** What every reader takes. `signal` and `onProgress` are for the reading that is done before the dataset is given. */
export interface ReadOptions extends RunOptions, LakeOptions, RemoteOptions {
  /** Sets bad rows aside, rather than stopping at the first: a path for a file of them, or a function to call. */
  readonly rejects?: Rejects
  /** Takes each warning, once. By default they go to `console.warn`. */
  readonly onWarning?: (message: string) => void
}

/** What sets one format's reader apart from the others. */
export interface Reader<Options> {
  readonly verb: string
  readonly family: 'csv' | 'json' | 'parquet' | 'arrow'
  readonly rules: rule.Rules<Options>
  /** The options that a file's name implies. */
  readonly implied: (format: FileFormat | undefined) => Options
  open(input: Input, options: Options, schema: Schema | undefined, warn: Warn): Promise<TableFile>
}

export const READ_RULES: rule.Rules<ReadOptions & { schema: unknown }> = {
  schema: rule.CODEC,
  rejects: rule.REJECTS,
  partitionColumns: rule.FLAG,
  allowEmpty: rule.FLAG,
  fileColumn: rule.NAME,
  onWarning: rule.CALLBACK,
  signal: rule.SIGNAL,
  onProgress: rule.CALLBACK,
  ...rule.REMOTE_RULES,
}

const TEXT_RULES = {
  encoding: rule.ENCODING,
  decimal: rule.oneOf('.', ','),
  dateOrder: rule.oneOf('dmy', 'mdy', 'ymd'),
  epoch: rule.oneOf(...Object.keys(EPOCH_DIGITS)),
  binary: rule.oneOf('escaped', 'hex'),
}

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
  open: (input, options, schema, warn) => {
    const names = schema ? fileFieldsOf(schema).map(({ name }) => name) : []
    return openCsv({ input, encoding: options.encoding, warn }, options, names)
  },
}

export const jsonReader: Reader<JsonOptions> = {
  verb: 'readJson',
  family: 'json',
  rules: { ...TEXT_RULES, lines: rule.FLAG },
  implied: format => (format === 'jsonl' ? { lines: true } : {}),
  open: (input, options, schema, warn) => openJson({ input, encoding: options.encoding, warn }, options, schema),
}

export const parquetReader: Reader<object> = {
  verb: 'readParquet',
  family: 'parquet',
  rules: {},
  implied: () => ({}),
  open: async (input, _options, _schema, warn) => typedFile(await openParquet(input), warn),
}

export const arrowReader: Reader<object> = {
  verb: 'readArrow',
  family: 'arrow',
  rules: {},
  implied: () => ({}),
  open: async (input, _options, _schema, warn) => typedFile(await openArrow(input), warn),
}

export const READERS: Readonly<Record<FileFormat, Reader<object>>> = {
  csv: csvReader,
  tsv: csvReader,
  json: jsonReader,
  jsonl: jsonReader,
  parquet: parquetReader,
  arrow: arrowReader,
}

/** Whether a file in a folder is one that this reader takes. */
export const takes = (reader: Reader<object>, name: string): boolean => {
  const format = formatToRead(name)
  return format !== undefined && READERS[format] === reader
}

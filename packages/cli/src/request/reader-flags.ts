interface ReaderFlag {
  /** The reader's option that the flag sets. */
  readonly option: string
  readonly value: string
  readonly help: string
  /** The option's value, from each use of the flag. By default it is the last, as text. The reader's rule checks it. */
  readonly convert?: (texts: readonly string[]) => unknown
}

const ANSWERS = new Map([
  ['yes', true],
  ['true', true],
  ['no', false],
  ['false', false],
])

const yesOrNo = (texts: readonly string[]): unknown => ANSWERS.get(texts.at(-1)!) ?? texts.at(-1)

const count = (texts: readonly string[]): unknown => (/^\d+$/.test(texts.at(-1)!) ? Number(texts.at(-1)) : texts.at(-1))

/** A tab is hard to type in a shell. */
export const delimiterOf = (text: string): string => (text === 'tab' || text === '\\t' ? '\t' : text)

const FLAGS = {
  inputFormat: {
    option: 'format',
    value: 'format',
    help: 'csv, tsv, json, jsonl, parquet, arrow or xlsx, if no name says',
  },
  sheet: { option: 'sheet', value: 'name', help: "a workbook's sheet (default: the first)" },
  range: { option: 'range', value: 'cells', help: "the cells of a sheet's table, such as B3:F20 or B3" },
  path: { option: 'path', value: 'key', help: 'the key that the rows of JSON are under, such as data or result.items' },
  delimiter: {
    option: 'delimiter',
    value: 'character',
    help: 'what stands between fields, or "tab"',
    convert: texts => delimiterOf(texts.at(-1)!),
  },
  quote: { option: 'quote', value: 'character', help: "what quotes a field, or '' for nothing" },
  escape: { option: 'escape', value: 'character', help: 'what makes a quote or a delimiter plain text, such as \\' },
  encoding: { option: 'encoding', value: 'name', help: 'such as utf-16le or windows-1252' },
  decimal: { option: 'decimal', value: 'mark', help: 'the decimal mark: . or ,' },
  dateOrder: { option: 'dateOrder', value: 'order', help: 'dmy, mdy or ymd, for dates like 03/04/25' },
  epoch: { option: 'epoch', value: 'unit', help: 'seconds, milliseconds, microseconds or nanoseconds since 1970' },
  binary: { option: 'binary', value: 'escaped|hex', help: 'how bytes are written: as by DuckDB, or by PostgreSQL' },
  header: { option: 'header', value: 'yes|no', help: 'whether the first row holds names', convert: yesOrNo },
  skipLines: { option: 'skipLines', value: 'count', help: 'the lines above the header', convert: count },
  skipAfterHeader: {
    option: 'skipAfterHeader',
    value: 'count',
    help: 'the lines between the header and the rows',
    convert: count,
  },
  skipFooter: { option: 'skipFooter', value: 'count', help: 'the lines below the rows', convert: count },
  repeatedHeaders: {
    option: 'repeatedHeaders',
    value: 'skip|keep',
    help: 'what to do with rows that repeat the header',
  },
  shortRows: { option: 'shortRows', value: 'null|error', help: 'what to make of the fields that a row lacks' },
  null: { option: 'nulls', value: 'text', help: 'one more spelling of null; can be repeated', convert: texts => texts },
  blankRows: { option: 'blankRows', value: 'skip|keep', help: 'what to do with rows of nothing but delimiters' },
  unescapeFormulas: {
    option: 'unescapeFormulas',
    value: 'yes|no',
    help: 'whether to undo the escaping of formulas',
    convert: yesOrNo,
  },
  partitionColumns: {
    option: 'partitionColumns',
    value: 'yes|no',
    help: 'whether every folder such as year=2025 gives a column, or none',
    convert: yesOrNo,
  },
  fileColumn: { option: 'fileColumn', value: 'name', help: "a column for the path of each row's file" },
  allowEmpty: {
    option: 'allowEmpty',
    value: 'yes|no',
    help: 'whether an input with no files yet has no rows',
    convert: yesOrNo,
  },
  rejects: { option: 'rejects', value: 'file', help: 'set bad rows aside in this CSV or JSON Lines file, and go on' },
  maxRejects: {
    option: 'maxRejects',
    value: 'count|share',
    help: 'fail if more rows than this are set aside: 10, or 1%',
    convert: count,
  },
} satisfies Record<string, ReaderFlag>

/** Every use of each flag that says how to read files. */
export type ReaderFlags = { readonly [Name in keyof typeof FLAGS]?: readonly string[] }

export const READER_FLAGS = Object.entries<ReaderFlag>(FLAGS).map(([name, flag]) => ({
  ...flag,
  name: name as keyof ReaderFlags,
  spelling: `--${name.replace(/[A-Z]/g, capital => `-${capital.toLowerCase()}`)}`,
}))

/** Readers' messages name their options. On the command line, it is the flag that the user needs. */
export const namingFlags = (message: string): string =>
  message.replace(
    /(?<=\b[Tt]he option )\w+/g,
    name => READER_FLAGS.find(({ option }) => option === name)?.spelling ?? name,
  )

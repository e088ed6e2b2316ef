import type { TextOptions } from '../text/encoding'
import type { Conventions } from '../text/reading'

/** How a CSV file is written. Whatever is left out is found from the file, or refused if the file leaves it in doubt. */
export interface CsvOptions extends TextOptions, Conventions {
  /** One ASCII character. A comma, a semicolon, a tab and a bar are found without it. */
  readonly delimiter?: string
  /** One ASCII character, `"` by default; or `''` if no field is quoted. */
  readonly quote?: string
  /**
   * One ASCII character that makes a quote, a delimiter, a line end or itself plain text; or `''` for none. A backslash
   * inside quotes is found without it, if the first rows show it.
   */
  readonly escape?: string
  /** False if the first row is data. The schema's fields then go by position. */
  readonly header?: boolean
  /** The number of lines above the header. */
  readonly skipLines?: number
  /** The number of lines between the header and the rows, such as one of units. */
  readonly skipAfterHeader?: number
  /** The number of lines below the rows, such as one of totals. Blank lines at the very end do not count. */
  readonly skipFooter?: number
  /** Whether a row that repeats the header, as in joined files, is data. By default it is, with a warning. */
  readonly repeatedHeaders?: 'skip' | 'keep'
  /** Whether the fields that a row lacks at its end are null. By default such a row is a bad one. */
  readonly shortRows?: 'null' | 'error'
  /** More spellings of null, for any column that may be null, text included. A quoted field is never one. */
  readonly nulls?: readonly string[]
  /** Whether a row of nothing but delimiters is a row of nulls. By default it is if every column may be null. */
  readonly blankRows?: 'skip' | 'keep'
  /** Undoes `writeCsv`'s option `escapeFormulas`. */
  readonly unescapeFormulas?: boolean
}

/** The options that only `writeCsv` takes. */
export interface CsvWriterOptions {
  /** One ASCII character: a comma by default, and a tab for a path that ends in `.tsv`. */
  readonly delimiter?: string
  /** False to leave out the columns' names. */
  readonly header?: boolean
  readonly lineEnd?: '\n' | '\r\n'
  /** Begins with a byte-order mark, without which Excel does not take a file to be UTF-8. */
  readonly bom?: boolean
  /** Puts an apostrophe before text that starts with = + - or @, so that a spreadsheet does not run it as a formula. */
  readonly escapeFormulas?: boolean
}

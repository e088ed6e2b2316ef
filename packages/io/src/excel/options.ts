import type { Conventions } from '../text/reading'

/** Where a workbook's table is. `decimal`, `dateOrder` and `binary` are for values that cells hold as text. */
export interface ExcelOptions extends Conventions {
  /** A sheet's name, or its position from 1. By default it is the first that is not hidden. */
  readonly sheet?: string | number
  /** The table's cells, from its header on: `B3:F20`, `B3:F`, or `B3` for all below and to the right. */
  readonly range?: string
  /** False if the first row is data. The schema's fields then go by position. */
  readonly header?: boolean
  /** The number of the sheet's rows above the header. */
  readonly skipLines?: number
  /** The number of rows between the header and the data, such as one of units. */
  readonly skipAfterHeader?: number
  /** The number of rows below the data, such as one of totals. Blank rows do not count. */
  readonly skipFooter?: number
  /** More spellings of null, for any column that may be null. An error such as `#N/A` may be among them. */
  readonly nulls?: readonly string[]
  /** Whether a blank row above the last is a row of nulls. By default it is if every column may be null. */
  readonly blankRows?: 'skip' | 'keep'
}

/** The options that only `writeExcel` takes. */
export interface ExcelWriterOptions {
  /** Excel's number formats for some columns of numbers or dates, in any sheet: `{ share: '0.0%' }`. */
  readonly numberFormats?: Readonly<Record<string, string>>
}

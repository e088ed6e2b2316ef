// Writes one sheet's XML. Its strings stand in their cells, so that nothing is held until the end.
import { describeCount } from '@twinframe/core/counts'
import type { Batch } from '@twinframe/core/engine/batch'
import { valueReader } from '@twinframe/core/engine/column-data'
import { DataError } from '@twinframe/core/errors'
import { TICKS_PER_MILLISECOND } from '@twinframe/core/schema/fine-times'
import { timeUnitOf, type Field, type Schema } from '@twinframe/core/schema/schema'
import { describeName, describeValue } from '@twinframe/core/schema/user-value'
import { MILLISECONDS_PER_DAY, type Value } from '@twinframe/core/schema/value'
import { pause } from '../bytes/pause'
import { fileColumnsOf, fileFieldsOf } from '../table/layout'
import { textPrinter } from '../text/print'
import { DIGITS, FALSE_LEAP_DAY, SERIAL_OF_1970 } from './cells'
import { cellName, columnLetters, SHEET } from './references'
import { HEADER_STYLE, TEXT_STYLE, type StyleSheet } from './style-sheet'
import { escapeText, SPREADSHEET_NAMESPACE, XML_DECLARATION } from './xml'

export interface SheetRows {
  readonly name: string
  readonly schema: Schema
  /** Runs the query. Each batch lasts only until the next is asked for. */
  batches(): AsyncIterable<Batch>
}

const MAX_CELL_CHARACTERS = 32_767
/** The widths come before the rows, so only this many rows, or this much of their XML, can be measured for them. */
const MEASURED = { rows: 1000, characters: 2 ** 24 }
const WIDTH = { least: 8, most: 60, margin: 2 }
const PIECE_CHARACTERS = 2 ** 17

/** Gives what follows a cell's reference in its XML, or undefined if Excel could hold the value only as text. */
type TypedCell = (value: Value) => string | undefined

const numberCell = (style: number, number: number | string): string => ` s="${style}"><v>${number}</v></c>`

const textCell = (style: number, text: string): string =>
  ` s="${style}" t="inlineStr"><is><t${/^\s|\s$|\n/.test(text) ? ' xml:space="preserve"' : ''}>${escapeText(text)}</t></is></c>`

/** Programs disagree about the days before March 1900, and Excel has none before that year. */
const momentCell = (style: number, time: number): string | undefined => {
  const serial = time / MILLISECONDS_PER_DAY + SERIAL_OF_1970[1900]
  return serial >= FALSE_LEAP_DAY + 1 ? numberCell(style, serial) : undefined
}

const timestampCell = (styles: StyleSheet, format: string | undefined): ((time: number) => string | undefined) => {
  const whole = styles.styleOf(format ?? 'yyyy\\-mm\\-dd\\ hh:mm:ss')
  const fine = styles.styleOf(format ?? 'yyyy\\-mm\\-dd\\ hh:mm:ss.000')
  return time => momentCell(time % 1000 === 0 ? whole : fine, time)
}

const typedCell = (schema: Schema, styles: StyleSheet, format: string | undefined): TypedCell => {
  const [print, unit] = [textPrinter(schema), timeUnitOf(schema)]
  if (unit) {
    const [cell, ticks] = [timestampCell(styles, format), TICKS_PER_MILLISECOND[unit]]
    return value => ((value as bigint) % ticks === 0n ? cell(Number((value as bigint) / ticks)) : undefined)
  }
  switch (schema.kind) {
    case 'boolean':
      return value => ` t="b"><v>${value ? 1 : 0}</v></c>`
    case 'int':
    case 'long': {
      const style = styles.styleOf(format ?? '0')
      return value => (Math.abs(Number(value)) < 10 ** DIGITS ? numberCell(style, String(value)) : undefined)
    }
    case 'decimal': {
      const style = styles.styleOf(
        format ?? `#,##0${schema.scale > 0 ? '.' : ''}${'0'.repeat(Math.min(schema.scale, 30))}`,
      )
      return value => {
        const text = print(value)
        const digits = text.length <= DIGITS ? text : text.replace(/(\.\d*?)0+$/, '$1').replace(/^[-0.]+|\./g, '')
        return digits.length <= DIGITS ? numberCell(style, text) : undefined
      }
    }
    case 'float':
    case 'double': {
      const style = styles.styleOf(format ?? 'General')
      return value => (Number.isFinite(value) ? numberCell(style, print(value)) : undefined)
    }
    case 'date': {
      const style = styles.styleOf(format ?? 'yyyy\\-mm\\-dd')
      return value => momentCell(style, (value as number) * MILLISECONDS_PER_DAY)
    }
    case 'timestamp':
      return timestampCell(styles, format) as TypedCell
    default:
      return () => undefined
  }
}

/** About how many digits' width a text takes. East Asian characters take two. */
const widthOf = (text: string): number => {
  const shown = text.slice(0, WIDTH.most)
  return shown.length + (shown.match(/[\u1100-\u115f\u2e80-\ud7a3\uff01-\uff60]/g)?.length ?? 0)
}

/** A number that is too wide for its column is shown as ####, so there is room for separators and for larger ones. */
const roomFor = ({ kind }: Schema, format: string | undefined): number =>
  (kind === 'decimal' ? 6 : kind === 'int' || kind === 'long' ? 3 : 0) + Math.min(format?.length ?? 0, 10)

class ColumnWriter {
  private widest: number
  private readonly letters: string
  private readonly typed: TypedCell
  private readonly print: (value: Value) => string

  constructor(
    private readonly sheet: string,
    private readonly field: Field,
    private readonly column: number,
    styles: StyleSheet,
    private readonly format: string | undefined,
  ) {
    this.widest = widthOf(field.name)
    this.letters = columnLetters(column)
    this.typed = typedCell(field.schema, styles, format)
    this.print = textPrinter(field.schema)
  }

  get header(): string {
    return `<c r="${this.letters}1"${textCell(HEADER_STYLE, this.field.name)}`
  }

  get width(): string {
    const width = Math.min(Math.max(this.widest + WIDTH.margin, WIDTH.least), WIDTH.most)
    return `<col min="${this.column + 1}" max="${this.column + 1}" width="${width}" customWidth="1"/>`
  }

  measure(value: Value): void {
    this.widest = Math.max(this.widest, widthOf(this.print(value)) + roomFor(this.field.schema, this.format))
  }

  cell(value: Value, row: number): string {
    return `<c r="${this.letters}${row}"${this.typed(value) ?? textCell(TEXT_STYLE, this.textOf(value, row))}`
  }

  private textOf(value: Value, row: number): string {
    const text = this.print(value)
    if (text.length <= MAX_CELL_CHARACTERS) return text
    const { name } = this.field
    throw new DataError(
      `writeExcel: the column ${describeName(name)} has ${text.length} characters for the cell ` +
        `${cellName(this.sheet, row, this.column)}, which holds ${MAX_CELL_CHARACTERS}: shorten it, or write another format`,
      { row: row - 2, column: name },
    )
  }
}

const tooManyRows = (sheet: string): DataError =>
  new DataError(
    `writeExcel: there are too many rows for the sheet ${describeValue(sheet)}, which holds ` +
      `${describeCount(SHEET.rows - 1)} below its header: divide them among several sheets, or write CSV or Parquet`,
    { row: SHEET.rows - 1 },
  )

const opening = (columns: readonly ColumnWriter[]): string =>
  `${XML_DECLARATION}<worksheet xmlns="${SPREADSHEET_NAMESPACE}"><sheetViews><sheetView workbookViewId="0">` +
  '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>' +
  `<cols>${columns.map(({ width }) => width).join('')}</cols>` +
  `<sheetData><row r="1">${columns.map(({ header }) => header).join('')}</row>`

export async function* sheetXml(
  { name, schema, batches }: SheetRows,
  styles: StyleSheet,
  formats: ReadonlyMap<string, string>,
): AsyncGenerator<string> {
  const fields = fileFieldsOf(schema)
  const columns = fields.map((field, column) => new ColumnWriter(name, field, column, styles, formats.get(field.name)))
  let [xml, number, isMeasuring] = ['', 1, true]
  for await (const batch of batches()) {
    if (number + batch.length > SHEET.rows) throw tooManyRows(name)
    const readers = fileColumnsOf(batch, schema).map((data, column) => valueReader(data, fields[column]!.schema))
    for (let row = 0; row < batch.length; row++) {
      xml += `<row r="${++number}">`
      for (let column = 0; column < columns.length; column++) {
        const value = readers[column]!(row)
        if (value === null) continue
        if (isMeasuring) columns[column]!.measure(value)
        xml += columns[column]!.cell(value, number)
      }
      xml += '</row>'
      if (isMeasuring ? number <= MEASURED.rows && xml.length < MEASURED.characters : xml.length < PIECE_CHARACTERS)
        continue
      yield isMeasuring ? opening(columns) + xml : xml
      ;[xml, isMeasuring] = ['', false]
      await pause()
    }
  }
  yield `${isMeasuring ? opening(columns) : ''}${xml}</sheetData></worksheet>`
}

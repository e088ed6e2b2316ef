// Reads a sheet's XML, which lists only the rows and cells that have something:
//
//   <row r="7"><c r="A7" t="s"><v>12</v></c><c r="C7" s="3"><f>A1+1</f><v>45688</v></c></row>
//
// `t` is the cell's type and `s` its style. `v` is its value, or the stored result of its formula `f`.
import { wellFormed } from '@twinframe/core/schema/encode-scalar'
import { ensure } from '../bytes/file-error'
import type { Watch } from '../bytes/input'
import { LIMITS, ROW_TOO_LONG } from '../bytes/limits'
import type { Warn } from '../table/file'
import { formatted, type Cell, type Unreadable } from './cells'
import type { NumberFormat } from './number-formats'
import { areaOf, cellName, columnOf, SHEET, type Area } from './references'
import { RichText, type SharedStrings } from './strings'
import type { Sheet } from './workbook'
import { unescapeText, type Attributes, type XmlHandler } from './xml'

export interface SheetRow {
  readonly number: number
  /** By column. */
  readonly cells: readonly Cell[]
}

const unreadable = (text: string, problem: string): Unreadable => ({ kind: 'unreadable', text, problem })

const RECALCULATE = 'open the workbook in a spreadsheet program and save it'
const NO_RESULT = unreadable('=', `its formula has no stored result: ${RECALCULATE}`)

/** Strict workbooks may write dates as ISO 8601 does. */
const isoCell = (text: string): Cell => {
  const [, day, clock] = /^(\d{4}-\d\d-\d\d)?T?(\d\d:\d\d[\d:.]*)?Z?$/.exec(text) ?? []
  const time = day ? Date.parse(`${day}T${clock ?? '00:00'}Z`) : NaN
  if (Number.isNaN(time)) return text
  return { kind: /[1-9]/.test(clock ?? '') ? 'timestamp' : 'date', time }
}

class RowsHandler implements XmlHandler {
  /** The rows that have ended since they were last taken. */
  readonly rows: SheetRow[] = []
  number = 0
  /** The first formula with the result that writers give when they have calculated none. */
  placeholder: string | undefined
  private cells: Cell[] = []
  private characters = 0
  private column = -1
  private type: string | undefined
  private format: NumberFormat | undefined
  private value = ''
  private hasFormula = false
  private within: 'sheet' | 'data' | 'value' | 'inline string' = 'sheet'
  private readonly inline = new RichText()

  constructor(
    private readonly sheet: Sheet,
    private readonly strings: SharedStrings,
    private readonly area: Area,
  ) {}

  open(name: string, attributes: Attributes): void {
    if (this.within === 'inline string') this.inline.open(name)
    else if (this.within === 'sheet') this.within = name === 'sheetData' ? 'data' : 'sheet'
    else if (name === 'c') this.beginCell(attributes)
    else if (name === 'v') this.within = 'value'
    else if (name === 'is') this.within = 'inline string'
    else if (name === 'f') this.hasFormula = true
    else if (name === 'row') this.beginRow(attributes)
  }

  text(text: string): void {
    if (this.within === 'sheet' || this.within === 'data') return
    ensure((this.characters += text.length) <= LIMITS.rowBytes, ROW_TOO_LONG)
    if (this.within === 'value') this.value += text
    else this.inline.text(text)
  }

  close(name: string): void {
    if (this.within === 'sheet') return
    if (name === 'v' || name === 'is') this.within = 'data'
    else if (this.within === 'inline string') this.inline.close(name)
    else if (name === 'c') this.endCell()
    else if (name === 'row' && this.cells.length > 0) this.rows.push({ number: this.number, cells: this.cells })
    else if (name === 'sheetData') this.within = 'sheet'
  }

  private beginRow({ r }: Attributes): void {
    const number = r === undefined ? this.number + 1 : Number(r)
    ensure(number > this.number && number <= SHEET.rows, `row ${number} is out of order, or beyond a sheet's last`)
    this.number = number
    this.cells = []
    this.column = -1
    this.characters = 0
  }

  private beginCell({ r, s, t }: Attributes): void {
    this.column = r === undefined ? this.column + 1 : columnOf(r)
    ensure(this.column >= 0 && this.column < SHEET.columns, "a cell is beyond a sheet's last column")
    this.type = t
    this.format = this.sheet.formats[s === undefined ? 0 : Number(s)]
    this.value = ''
    this.hasFormula = false
  }

  private endCell(): void {
    const { area, column, number } = this
    const cell = this.type === 'inlineStr' ? this.inline.take() || this.value : this.storedCell()
    if (cell === undefined || number < area.top || number > area.bottom || column < area.left || column > area.right)
      return
    if (this.hasFormula && cell === 0) this.placeholder ??= cellName(this.sheet.name, number, column)
    this.cells[column] = cell
  }

  private storedCell(): Cell {
    const { type, value } = this
    // A formula gives empty text so as to look blank.
    if (value === '') return this.hasFormula && type !== 'str' ? NO_RESULT : undefined
    switch (type) {
      case 's':
        return this.strings.at(Number(value))
      case 'str':
        return wellFormed(unescapeText(value))
      case 'b':
        return value === '1' || value === 'true'
      case 'e':
        return unreadable(value, `it has the error ${value}`)
      case 'd':
        return isoCell(value)
      default:
        return this.numberCell(value)
    }
  }

  private numberCell(value: string): Cell {
    const number = Number(value)
    if (!Number.isFinite(number)) return unreadable(value, `it is marked as a number, but has ${value}`)
    if (Math.abs(number) > Number.MAX_SAFE_INTEGER && /^-?\d+$/.test(value)) return BigInt(value)
    return this.format ? formatted(number, this.format, this.sheet.dateSystem) : number
  }
}

/** The rows that have any cells in an area, some at a time. */
export async function* rowsIn(sheet: Sheet, area: Area, watch: Watch, warn?: Warn): AsyncGenerator<SheetRow[]> {
  const handler = new RowsHandler(sheet, await sheet.strings(watch.signal), area)
  for await (const piece of sheet.file.parse(sheet.part, handler, watch)) {
    void piece
    if (handler.placeholder && sheet.awaitsCalculation)
      warn?.(
        `${sheet.file.name}: its formulas may never have been calculated, and the 0 in ${handler.placeholder} may ` +
          `only stand in for a result. To be sure, ${RECALCULATE}.`,
      )
    if (handler.rows.length > 0) yield handler.rows.splice(0)
    if (handler.number > area.bottom) return
  }
}

const MERGE = /<(?:\w+:)?mergeCell\s[^<>]*?ref\s*=\s*["']([\w$]+:[\w$]+)["']/g
const MAX_TAG_LENGTH = 256
const MAX_MERGES = 2 ** 16

/** The merged cells that begin at or above a row. They are listed after all the rows, which a search passes quickly. */
export const mergesDownTo = async (sheet: Sheet, row: number, signal: AbortSignal | undefined): Promise<Area[]> => {
  const merges = new Map<string, Area>()
  let text = ''
  for await (const piece of sheet.file.textOf(sheet.part, { signal })) {
    text = text.slice(-MAX_TAG_LENGTH) + piece
    if (!text.includes('mergeCell')) continue
    for (const [, range] of text.matchAll(MERGE)) {
      const area = areaOf(range!)
      if (area && area.top <= row && merges.size < MAX_MERGES) merges.set(range!, area)
    }
  }
  return [...merges.values()]
}

// Lines that stand next to a table's rows without being rows: units below the header, and totals or notes at the end.
// None is left out unasked. If one is a bad row, the error names the option that skips it; if not, a warning does.
import type { Cell } from '../cells/cells'
import type { Fault } from '../table/file'
import { readAmount } from '../text/amounts'
import { readNumeral, toDouble, type DecimalMark } from '../text/numbers'
import { firstRowsOf, type CsvTable } from './arrangement'
import type { Block } from './blocks'
import { isWords, valueShapes, wordsOverValues, type Row } from './sample'
import { SKIP_REPEATS } from './strays'

export const MAX_FOOTER = { lines: 12, bytes: 2 ** 13 }
const MAX_SUBHEADER_ROWS = 3

const TOTAL =
  /^(?:(?:grand |sub-?)?totals?|sum|(?:gesamt|end)?summe|(?:ins)?gesamt(?:ergebnis)?|totale?(?: g[eé]n[eé]rale?)?|totaal|summa|suma|razem|итого|всего|合計|合计|总计|합계)(?![\p{L}\d])[ :]*/iu

/** The first rows of a table, if they have words where the rest have numbers or dates. */
export const subheaderOf = (
  rows: readonly Row[],
): { readonly lastLine: number; readonly words: Cell[] } | undefined => {
  let found: ReturnType<typeof subheaderOf>
  for (const [index, row] of rows.slice(0, MAX_SUBHEADER_ROWS).entries()) {
    const words = wordsOverValues(row, rows.slice(Math.max(index + 1, Math.min(MAX_SUBHEADER_ROWS, rows.length - 1))))
    if (!words?.length) break
    found = { lastLine: row.lastLine, words: found?.words ?? words }
  }
  return found
}

/** What the advice on a header needs to know of a table. */
export interface HeadedTable {
  readonly arrangement: Pick<CsvTable['arrangement'], 'header' | 'headerLine' | 'linesAbove'>
  readonly options: Pick<CsvTable['options'], 'header' | 'skipLines' | 'skipAfterHeader'>
}

export const skipSubheader = ({ arrangement, options }: HeadedTable, lastLine: number): string =>
  `set the option skipAfterHeader to ${lastLine - arrangement.linesAbove + (options.skipAfterHeader ?? 0)}`

const labelOf = (cells: readonly Cell[]): string => cells.find(({ text }) => text !== '')?.text ?? ''

const numberIn = (cell: Cell | undefined, mark: DecimalMark): number => {
  const numeral = readNumeral(readAmount(cell?.text.trim() ?? '')?.bare ?? '', mark)
  return numeral ? toDouble(numeral) : NaN
}

/** Whether one of the last row's numbers is the sum of those above it. */
const endsInSum = (rows: readonly Row[]): boolean =>
  rows.at(-1)!.cells.some((cell, position) =>
    (['.', ','] as const).some(mark => {
      const sum = rows.slice(0, -1).reduce((sum, { cells }) => sum + (numberIn(cells[position], mark) || 0), 0)
      return sum !== 0 && Math.abs(numberIn(cell, mark) - sum) <= Math.abs(sum) / 1000
    }),
  )

export const mayBeTotals = (cells: readonly Cell[]): boolean =>
  TOTAL.test(labelOf(cells)) && cells.some(({ text }) => /\d/.test(text))

/** Total may be a name, or the start of one. A table that is small enough to be seen whole shows whether it is. */
export const areTotals = (last: Pick<Row, 'cells' | 'line'>, firstRows: readonly Row[]): boolean =>
  firstRows.at(-1)?.line === last.line ? endsInSum(firstRows) : !/^\p{L}/u.test(labelOf(last.cells).replace(TOTAL, ''))

export const totalsWarning = (file: string, line: number): string =>
  `${file}, line ${line}: the last row looks like one of totals, and is taken for data. ` +
  'To leave it out, set the option skipFooter to 1.'

/** Watches one pass over a table. */
export class Margins {
  private sampled: Promise<Row[]> | undefined
  private subheader: Promise<ReturnType<typeof subheaderOf>> | undefined

  constructor(private readonly table: CsvTable) {}

  /** A block's faults, with advice for those of the rows that may be no rows at all. */
  async advised(block: Block): Promise<Fault[]> {
    const seen = new Set<number>()
    const faults: Fault[] = []
    for (const fault of block.faults) {
      const advice = !seen.has(fault.row) && !fault.fatal && (await this.adviceFor(block, fault.row))
      seen.add(fault.row)
      faults.push(advice ? { ...fault, problem: `${fault.problem}; ${advice}` } : fault)
    }
    return faults
  }

  /** Warns if the file's last row is one of totals. It fits any schema, and would double every sum. */
  async checkLastRow(block: Block): Promise<void> {
    const { text, options } = this.table
    const row = block.cells.count - 1
    if (row < 0 || options.skipFooter !== undefined) return
    const { line, text: written } = block.locate(row)
    const cells = this.cellsIn(written)
    if (!mayBeTotals(cells) || this.linesFrom(block, row)?.length !== 1) return
    if (areTotals({ cells, line }, await this.firstRows())) text.warn(totalsWarning(text.input.name, line))
  }

  private firstRows(): Promise<Row[]> {
    return (this.sampled ??= firstRowsOf(this.table))
  }

  private async adviceFor(block: Block, row: number): Promise<string | undefined> {
    const { table } = this
    if (block.repeatsHeader(row)) return `the row repeats the header: to leave such rows out, ${SKIP_REPEATS}`
    if (row < MAX_SUBHEADER_ROWS && table.options.header !== false) {
      const subheader = await (this.subheader ??= this.firstRows().then(subheaderOf))
      if (subheader && block.locate(row).line <= subheader.lastLine)
        return `if the line belongs to the header, ${skipSubheader(table, subheader.lastLine)}`
    }
    const lines = row >= block.cells.count - MAX_FOOTER.lines ? this.linesFrom(block, row) : undefined
    if (!lines || lines.length > MAX_FOOTER.lines) return undefined
    const { line } = block.locate(row)
    const above = (await this.firstRows()).filter(sampled => sampled.line < line)
    if (above.length === 0 || !lines.every(text => this.isUnlikeRows(text, valueShapes(above, 0) !== 0)))
      return undefined
    return `if a footer begins here, set the option skipFooter to ${lines.length + (table.options.skipFooter ?? 0)}`
  }

  /** The file's last lines, from a row on, if there are few. */
  private linesFrom(block: Block, row: number): string[] | undefined {
    return block
      .textFrom(row, MAX_FOOTER.bytes)
      ?.trimEnd()
      .split(/\r\n?|\n/)
  }

  /** A rough cut, which does for a label. */
  private cellsIn(line: string): Cell[] {
    const { delimiter, quote } = this.table.arrangement.dialect
    return line.split(delimiter).map(text => ({ text: text.replaceAll(quote, '').trim(), quoted: false }))
  }

  private isUnlikeRows(line: string, startWithValues: boolean): boolean {
    const cells = this.cellsIn(line)
    if (startWithValues) return cells[0]!.text === '' || isWords(cells[0])
    const filled = cells.filter(({ text }) => text !== '').length
    const { length: width } = this.table.arrangement.header
    return cells.length < width || (filled <= 1 && width > 1) || TOTAL.test(labelOf(cells))
  }
}

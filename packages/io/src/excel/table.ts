// Where a sheet's table is, and which of the sheet's rows are its rows.
import { describeValue } from '@twinframe/core/schema/user-value'
import { fileError } from '../bytes/file-error'
import type { Watch } from '../bytes/input'
import type { Warn } from '../table/file'
import { isBlank } from './cells'
import { filledColumns, headingOf, type Heading } from './heading'
import type { ExcelOptions } from './options'
import { areaOf, WHOLE_SHEET, type Area } from './references'
import { mergesDownTo, rowsIn, type SheetRow } from './sheet-rows'
import type { Sheet } from './workbook'

export interface SheetTable {
  readonly sheet: Sheet
  readonly options: ExcelOptions
  readonly warn: Warn
  readonly heading: Heading | undefined
  /** Whether anything was passed over to reach the header. */
  readonly skippedTitle: boolean
  /** Where its rows may be. */
  readonly body: Area
  /** The first and last columns that its header and first rows use. */
  readonly left: number
  readonly right: number
}

const SAMPLE = { rows: 100, cells: 2 ** 18 }

export const isBlankRow = ({ cells }: SheetRow): boolean => cells.every(isBlank)

/** The first rows in an area that are not blank. */
export const firstRowsIn = async (sheet: Sheet, area: Area, signal: AbortSignal | undefined): Promise<SheetRow[]> => {
  const rows: SheetRow[] = []
  let cells = 0
  for await (const some of rowsIn(sheet, area, { signal }))
    for (const row of some.filter(row => !isBlankRow(row)))
      if (rows.push(row) === SAMPLE.rows || (cells += row.cells.length) > SAMPLE.cells) return rows
  return rows
}

/** `wanted` are the schema's names, which help to find the header. Undefined if there is no header and no row. */
export const findTable = async (
  sheet: Sheet,
  options: ExcelOptions,
  wanted: readonly string[],
  warn: Warn,
  signal: AbortSignal | undefined,
): Promise<SheetTable | undefined> => {
  const { range, header = true, skipLines, skipAfterHeader = 0 } = options
  const given = range === undefined ? WHOLE_SHEET : areaOf(range)!
  const area = { ...given, top: Math.max(given.top, (skipLines ?? 0) + 1) }
  const rows = await firstRowsIn(sheet, area, signal)
  if (rows.length === 0) {
    if (!header) return undefined
    const where = `the sheet ${describeValue(sheet.name)} is empty${range ? ` in ${range}` : ''}`
    throw fileError(sheet.file.name, `${where}, without even a header`)
  }
  const isFixed = skipLines !== undefined || /^[^:]*\d/.test(range ?? '')
  const findMerges = (): Promise<Area[]> => mergesDownTo(sheet, rows.at(-1)!.number, signal)
  const heading = header ? await headingOf(rows, wanted, isFixed, findMerges) : undefined
  const top = heading?.top ?? rows[0]!.number
  const named = heading?.names.flatMap((name, column) => (name === undefined ? [] : column)) ?? []
  const used = [...new Set([...named, ...rows.filter(({ number }) => number >= top).flatMap(filledColumns)])]
  const isGiven = (edge: 'left' | 'right'): boolean =>
    !header && (edge === 'left' ? /^\$?[a-z]/i : /:\$?[a-z]/i).test(range ?? '')
  return {
    sheet,
    options,
    warn,
    heading,
    skippedTitle: top > rows[0]!.number,
    body: { ...area, top: (heading ? heading.bottom + 1 : isFixed ? area.top : top) + skipAfterHeader },
    left: isGiven('left') ? area.left : Math.min(...used),
    right: isGiven('right') ? area.right : Math.max(...used),
  }
}

/** The table's rows that are not `isGap`, some at a time, without its footer. */
export async function* rowsOf(table: SheetTable, watch: Watch, isGap = isBlankRow): AsyncGenerator<SheetRow[]> {
  const { sheet, body, options, warn } = table
  const { skipFooter = 0 } = options
  let held: SheetRow[] = []
  for await (const some of rowsIn(sheet, body, watch, warn)) {
    held = held.concat(some.filter(row => !isGap(row)))
    if (held.length > skipFooter) yield held.splice(0, held.length - skipFooter)
  }
}

/** Gathers rows into runs of `size`. With `firstRow`, each row from there on that is missing is put in as a blank one. */
export async function* inRuns(
  rows: AsyncIterable<SheetRow[]>,
  size: number,
  firstRow: number | undefined,
): AsyncGenerator<SheetRow[]> {
  let run: SheetRow[] = []
  let next = firstRow ?? Infinity
  for await (const some of rows)
    for (const row of some)
      for (let number = Math.min(next, row.number); number <= row.number; number++) {
        if (firstRow !== undefined) next = number + 1
        if (run.push(number === row.number ? row : { number, cells: [] }) < size) continue
        yield run
        run = []
      }
  if (run.length > 0) yield run
}

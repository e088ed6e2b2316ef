// Finds a sheet's header. The CSV reader's rules pick a row, and merged cells may then join its neighbours to it:
//
//   |        |      Q1       |      Q2       |
//   | Region | Plan | Actual | Plan | Actual |   →   Region, Q1 Plan, Q1 Actual, Q2 Plan, Q2 Actual
import { headerByLook, headerByNames } from '../csv/header-row'
import { wordsOverValues, type Row } from '../csv/sample'
import { Flaw } from '../generated/kernels'
import { matchNames } from '../table/names'
import { isBlank, textOfCell } from './cells'
import type { Area } from './references'
import type { SheetRow } from './sheet-rows'

export interface Heading {
  /** The header's first and last rows. */
  readonly top: number
  readonly bottom: number
  /** By column. */
  readonly names: readonly (string | undefined)[]
}

const MAX_TIERS = 4

export const filledColumns = ({ cells }: SheetRow): number[] =>
  cells.flatMap((cell, column) => (isBlank(cell) ? [] : column))

export const isAllText = ({ cells }: SheetRow): boolean => cells.every(cell => typeof cell === 'string')

export const columnsFrom = (left: number, right: number): number[] =>
  Array.from({ length: right - left + 1 }, (_, index) => left + index)

/** Some columns of some rows, as they would be in a CSV file. */
export const asCsvRows = (rows: readonly SheetRow[], columns: readonly number[]): Row[] =>
  rows.map(({ number, cells }, index) => {
    const texts = columns.map(column => textOfCell(cells[column]).trim())
    return {
      cells: texts.map(text => ({ text, quoted: false })),
      line: number,
      lastLine: number,
      text: texts.join(','),
      flaw: Flaw.None,
      afterBlank: number > (rows[index - 1]?.number ?? 0) + 1,
    }
  })

/** The columns that some rows use: all of them, and those that more than one row does. */
const usedColumns = (rows: readonly SheetRow[]): { readonly all: number[]; readonly shared: number[] } => {
  const counts = new Map<number, number>()
  for (const column of rows.flatMap(filledColumns)) counts.set(column, (counts.get(column) ?? 0) + 1)
  const all = [...counts.keys()].sort((a, b) => a - b)
  return { all, shared: all.filter(column => counts.get(column)! > 1) }
}

const headerIndex = (rows: readonly SheetRow[], wanted: readonly string[]): number => {
  const { all, shared } = usedColumns(rows)
  // A note in the margin would make the table seem wider than it is, and so its header sparse.
  const columns = shared.length > 0 ? shared : all
  const inTable = rows.filter(({ cells }) => columns.some(column => !isBlank(cells[column])))
  const byLook = rows.indexOf(inTable[headerByLook(asCsvRows(inTable, columns), ',')]!)
  return headerByNames(asCsvRows(rows, all), wanted, byLook).index
}

const covers = ({ top, left, bottom, right }: Area, row: number, column: number): boolean =>
  row >= top && row <= bottom && column >= left && column <= right

/** Whether a row and the next are two tiers of one header. */
const areTiers = (rows: readonly SheetRow[], index: number, merges: readonly Area[]): boolean => {
  const [upper, lower] = [rows[index], rows[index + 1]]
  if (!upper || lower?.number !== upper.number + 1) return false
  const own = merges.filter(({ top, bottom }) => top <= upper.number && bottom >= upper.number)
  const { all: inTable } = usedColumns(rows.slice(index + 1))
  if (own.some(({ left, bottom }) => bottom > upper.number && inTable.includes(left))) return true
  const [above, below] = [filledColumns(upper), filledColumns(lower)]
  const isGroup = ({ left, right, bottom }: Area): boolean =>
    bottom === upper.number && above.includes(left) && below.filter(at => at >= left && at <= right).length > 1
  const groups = own.filter(isGroup)
  if (groups.length === 0) return false
  const isTitle = above.length === 1 && above[0]! <= inTable[0]!
  if (isTitle) return false
  const { all } = usedColumns([upper, lower])
  const ungrouped = all.filter(column => !groups.some(group => covers(group, upper.number, column)))
  if (ungrouped.length > 0) return !ungrouped.some(column => above.includes(column) && below.includes(column))
  const [next, ...rest] = asCsvRows(rows.slice(index + 1), all)
  return !!wordsOverValues(next!, rest)?.length
}

/** Each column's texts in the tiers, from the top down. A merged cell's text is in all its columns. */
const labelsIn = (tiers: readonly SheetRow[], merges: readonly Area[]): string[][] => {
  const width = Math.max(...tiers.map(({ cells }) => cells.length))
  const labels = Array.from({ length: width }, (): string[] => [])
  for (const row of tiers)
    for (const column of filledColumns(row)) {
      // A header that wraps has line ends, which are no part of its name.
      const text = textOfCell(row.cells[column])
        .trim()
        .replace(/\s*\n\s*/g, ' ')
      const merge = row === tiers.at(-1) ? undefined : merges.find(area => covers(area, row.number, column))
      const spread = merge?.bottom === row.number ? columnsFrom(column, Math.min(merge.right, width - 1)) : [column]
      for (const under of spread) labels[under]!.push(text)
    }
  return labels
}

/** A column is named by all its labels, or by the last alone if that is what the schema calls it. */
const namesFrom = (labels: readonly string[][], lastTier: SheetRow, wanted: readonly string[]): Heading['names'] => {
  const [full, short] = [labels.map(texts => texts.join(' ')), labels.map(texts => texts.at(-1) ?? '')]
  const matches = matchNames(wanted, full)
  const claimed = new Set(matches.flat())
  const unmatched = wanted.filter((_, index) => matches[index]!.length === 0)
  const shortened = new Set(matchNames(unmatched, short).flat())
  return full.map((name, column) => {
    // Labels have been tidied, but a schema may tell names apart by their spaces.
    const written = lastTier.cells[column]
    if (labels[column]!.length <= 1 && typeof written === 'string' && wanted.includes(written)) return written
    return (shortened.has(column) && !claimed.has(column) ? short[column] : name) || undefined
  })
}

/**
 * `rows` are the first that are not blank, and `wanted` are the schema's names. If the header `isFixed`, it begins with
 * the first row. Finding the merged cells takes a pass over the sheet, so it is done only if they could matter.
 */
export const headingOf = async (
  rows: readonly SheetRow[],
  wanted: readonly string[],
  isFixed: boolean,
  findMerges: () => Promise<readonly Area[]>,
): Promise<Heading> => {
  const index = isFixed ? 0 : headerIndex(rows, wanted)
  const header = rows[index]!
  const adjoins = rows[index - 1]?.number === header.number - 1
  const { length: width } = usedColumns(rows.slice(index)).all
  const mayBeTier = (row: SheetRow): boolean => row === header || isAllText(row)
  const hasGaps = rows.slice(index, index + 2).some(row => mayBeTier(row) && filledColumns(row).length < width)
  const merges = adjoins || hasGaps ? await findMerges() : []
  let [first, last] = [index, index]
  while (last - first + 1 < MAX_TIERS && areTiers(rows, first - 1, merges)) first--
  while (last - first + 1 < MAX_TIERS && areTiers(rows, last, merges)) last++
  const tiers = rows.slice(first, last + 1)
  const [top, lastRow] = [tiers[0]!.number, tiers.at(-1)!.number]
  const bottom = merges.reduce((most, area) => (area.top === top ? Math.max(most, area.bottom) : most), lastRow)
  // A merged cell may reach below the header's last text, but never takes a row of data with it.
  const beforeData = (rows[last + 1]?.number ?? Infinity) - 1
  return { top, bottom: Math.min(bottom, beforeData), names: namesFrom(labelsIn(tiers, merges), tiers.at(-1)!, wanted) }
}

// Finds a table's header among a file's first rows, by their look and by a schema's names.
import type { Cell } from '../cells/cells'
import { Shape } from '../generated/kernels'
import { matchNames } from '../table/names'
import { shapesOf } from '../text/shapes'
import { isData, isWords, valueShapes, wordsOverValues, type Row } from './sample'
import { isMissing } from './tokeniser'

const filledIn = ({ cells }: Row): Cell[] => cells.filter(cell => !isMissing(cell))

export const isYear = ({ text }: Cell): boolean => /^(19|20)\d\d$/.test(text)

const TIMES = Shape.Date | Shape.Timestamp

/** A budget has a column for each month. `below` are the shapes of the column's values. */
const isDateOverNumbers = ({ text }: Cell, below: number): boolean =>
  (shapesOf(text) & TIMES) !== 0 && (below & Shape.Number) !== 0 && (below & TIMES) === 0

const commonestWidth = (rows: readonly Row[]): number => {
  const widths = rows.map(row => row.cells.length)
  const count = (width: number): number => widths.filter(other => other === width).length
  return widths.reduce((best, width) => (count(width) >= count(best) ? width : best))
}

const isTitle = (row: Row, next: Row | undefined, width: number): boolean => {
  const { cells, text } = row
  const sparse = filledIn(row).length <= width / 2
  if (cells.length !== width) return sparse || text.startsWith('#') || (cells.length < width && !!next?.afterBlank)
  // A narrow header may leave its first column, an index, without a name.
  return sparse && (width > 3 || !isMissing(cells[0]!))
}

/** The first row, unless it is clearly a title and a later one clearly a header. */
const headerBelowTitle = (rows: readonly Row[], delimiter: string): number => {
  const width = commonestWidth(rows)
  const index = rows.findIndex((row, index) => !isTitle(row, rows[index + 1], width))
  const header = rows[index]
  const isName = (cell: Cell, at: number): boolean =>
    !isData(cell) || (at > 0 && (isYear(cell) || isDateOverNumbers(cell, valueShapes(rows.slice(index + 1), at))))
  if (!header?.cells.every(isName)) return 0
  // One column of texts such as a|b looks like a title over two columns of text.
  const couldBeOneColumn = delimiter !== ',' && !rows.slice(index + 1).some(row => row.cells.some(isData))
  return couldBeOneColumn && rows[0]!.cells.length === 1 && !header.afterBlank ? 0 : index
}

/** Whether a row has nothing but different names, over rows as wide that have numbers or dates. */
export const headsTable = (rows: readonly Row[], index: number): boolean => {
  const row = rows[index]!
  const names = filledIn(row)
  const distinct = new Set(names.map(({ text }) => text)).size === names.length
  if (names.length < 2 || !distinct || !row.cells.slice(0, names.length).every(isWords)) return false
  const below = rows.slice(index + 1)
  const fits = ({ cells }: Row): boolean => cells.length >= names.length && cells.slice(names.length).every(isMissing)
  return below.filter(fits).length > below.length / 2 && !!wordsOverValues(row, below)?.length
}

/** `Account name:,Everyday` */
const isLabelled = ({ cells: [label, value] }: Row): boolean => /:\s*$/.test(label!.text) && !value?.text.endsWith(':')

/** The header below a preamble of labelled values, or of rows that are set apart and are not the table's shape. */
const headerBelowPreamble = (rows: readonly Row[], first: number): number | undefined => {
  if (isMissing(rows[first]!.cells[0]!)) return undefined
  const index = rows.findIndex((row, index) => {
    if (index <= first || !(row.afterBlank || isLabelled(rows[index - 1]!)) || isLabelled(row)) return false
    const names = filledIn(row).length
    const isApart = (above: Row): boolean => filledIn(above).length < names || above.cells.length > row.cells.length
    const isPreamble = (above: Row): boolean => isLabelled(above) || (row.afterBlank && isApart(above))
    return rows.slice(first, index).every(isPreamble) && headsTable(rows, index)
  })
  return index < 0 ? undefined : index
}

export const headerByLook = (rows: readonly Row[], delimiter: string): number => {
  const index = headerBelowTitle(rows, delimiter)
  return headerBelowPreamble(rows, index) ?? index
}

/** The row that has most of a schema's `names`, unless the one at `byLook` will do; and how many of them it has. */
export const headerByNames = (
  rows: readonly Row[],
  names: readonly string[],
  byLook: number,
): { readonly index: number; readonly matches: number } => {
  const matchesIn = ({ cells }: Row): number =>
    matchNames(
      names,
      cells.map(cell => cell.text),
    ).filter(match => match.length > 0).length
  const matches = rows.map(matchesIn)
  const most = Math.max(...matches)
  // One name among many is as likely a value that happens to spell it.
  const index = most > matches[byLook]! && most >= names.length / 2 ? matches.indexOf(most) : byLook
  return { index, matches: matches[index]! }
}

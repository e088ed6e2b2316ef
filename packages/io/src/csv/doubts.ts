// Without a schema, nothing but a file's look says what it holds. These are the looks that often mislead.
import { isNumber } from '@twinframe/core/schema/schema'
import type { Cell } from '../cells/cells'
import { describeName, describeValue } from '@twinframe/core/schema/user-value'
import { Shape } from '../generated/kernels'
import type { FileColumn } from '../table/file'
import { MARK_SHAPES } from '../text/evidence'
import { isValue, shapesOf } from '../text/shapes'
import type { CsvTable } from './arrangement'
import { headsTable, isYear } from './header-row'
import { skipSubheader, subheaderOf, type HeadedTable } from './margins'
import { valueShapes, type Row } from './sample'
import { isMissing } from './tokeniser'

const familyOf = (shapes: number): number =>
  shapes & Shape.Timestamp ? Shape.Date : shapes & (Shape.Number | Shape.Date)

/** pandas numbers its columns from 0, as the writers do a tuple's, and people number theirs from 1 after one with a name. */
const areOrdinals = (names: readonly Cell[], width: number): boolean => {
  const first = Number(names[0]!.text)
  const counts = names.length > 1 && names.every(({ text }, at) => text === String(first + at))
  return counts && (first === 0 || (first === 1 && names.length < width))
}

/** Whether the header has a number over each column of numbers, and a date over each of dates. */
const headerIsLikeData = (header: readonly Cell[], rows: readonly Row[]): boolean => {
  if (!header.some(({ text }) => isValue(shapesOf(text))) || areOrdinals(header, header.length)) return false
  const values = header.flatMap((cell, position) => {
    const own = shapesOf(cell.text)
    const below = rows.length > 0 ? valueShapes(rows, position) : isValue(own) ? own : 0
    const alike = isValue(own) && (familyOf(own) === familyOf(below) || ((own | below) & Shape.NeedsSchema) !== 0)
    return below && !isMissing(cell) ? { cell, position, alike } : []
  })
  if (values.length === 0 || !values.every(({ alike }) => alike)) return false
  const namesYear = ({ cell, position }: (typeof values)[number]): boolean =>
    isYear(cell) && !(rows.length > 0 && rows.every(({ cells }) => cells[position] && isYear(cells[position])))
  return (
    !values.every(namesYear) &&
    !areOrdinals(
      values.map(({ cell }) => cell),
      header.length,
    )
  )
}

const UNIT = /^\s*[[(].*[\])]\s*$|^\s*[°%€$£]/

/** What may be wrong with the row that was taken for the header. `rows` are the first below it. */
export const doubtsOfHeader = (table: HeadedTable, rows: readonly Row[]): string[] => {
  const { header, headerLine } = table.arrangement
  const { header: hasHeader, skipLines, skipAfterHeader } = table.options
  if (hasHeader === undefined && headerIsLikeData(header, rows))
    return [`line ${headerLine}: the header looks like data. If the file has none, set the option header to false.`]
  if (hasHeader === false) return []
  const isOwnHeader = ({ cells }: Row): boolean => cells[0]!.text === header[0]!.text
  const apart = rows.findIndex(({ afterBlank }, index) => afterBlank && index > 0)
  if (skipLines === undefined && apart > 0 && !isOwnHeader(rows[apart]!) && headsTable(rows, apart)) {
    const { line } = rows[apart]!
    return [`line ${line}: another table seems to begin. To read that one, set the option skipLines to ${line - 1}.`]
  }
  const subheader = skipAfterHeader === undefined ? subheaderOf(rows) : undefined
  // One word in a column of numbers is more often a value that is not known.
  const words = new Set(subheader?.words.map(({ text }) => text))
  if (!subheader || isOwnHeader(rows[0]!) || !(words.size > 1 || [...words].some(word => UNIT.test(word)))) return []
  return [
    `line ${rows[0]!.line}: the first row has words where the others have numbers or dates, which makes those columns ` +
      `text. If it belongs to the header, ${skipSubheader(table, subheader.lastLine)}.`,
  ]
}

/** What a column of numbers may be instead, with a value that suggests it. */
const otherReading = (texts: readonly string[], shapes: number, { options }: CsvTable): string | undefined => {
  const example = (pattern: RegExp): string => describeValue(texts.find(text => pattern.test(text)) ?? '12E3')
  if (shapes & Shape.BareExponent && !(shapes & MARK_SHAPES))
    return `${example(/e/i)} is read as a number with an exponent, but may be a code`

  const isList = (text: string): boolean => /^[1-9]\d\d(?:,[1-9]\d\d)*$/.test(text) && !text.endsWith('00')
  if (!options.decimal && texts.every(isList) && texts.some(text => text.includes(',')))
    return `${example(/,/)} is read as one number, but may be a list`

  const shortened = /^\d[.,]\d{3,5}E\+(?:1[1-9]|2\d)$/
  const areIdentifiers = texts.every(text => /^\d{11,}$|^\d(?:[.,]\d{1,5})?E\+[12]\d$/.test(text))
  if (areIdentifiers && texts.some(text => shortened.test(text)))
    return `${example(shortened)} is read as a number, but may be an identifier whose last digits are gone`
  return undefined
}

/** Warns of what may be wrong with the columns that were inferred. `rows` are the table's first. */
export const warnOfDoubts = (
  table: CsvTable,
  rows: readonly Row[],
  columns: readonly FileColumn[],
  shapes: readonly number[],
): void => {
  const ofColumns = columns.flatMap(({ name, position, schema }) => {
    if (!isNumber(schema)) return []
    const texts = rows.map(({ cells }) => cells[position]?.text.trim() ?? '').filter(text => /\d/.test(text))
    const doubt = otherReading(texts, shapes[position]!, table)
    return doubt ? `column ${describeName(name)}: ${doubt}. The option schema can make the column text.` : []
  })
  for (const doubt of [...doubtsOfHeader(table, rows), ...ofColumns])
    table.text.warn(`${table.text.input.name}, ${doubt}`)
}

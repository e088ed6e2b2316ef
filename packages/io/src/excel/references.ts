// How Excel names the places of a sheet. Here, rows count from 1 as Excel's do, and columns from 0.

export const SHEET = { rows: 1_048_576, columns: 16_384 } as const

/** A rectangle of cells, with its edges. */
export interface Area {
  readonly top: number
  readonly left: number
  readonly bottom: number
  readonly right: number
}

export const WHOLE_SHEET: Area = { top: 1, left: 0, bottom: SHEET.rows, right: SHEET.columns - 1 }

const LETTERS = 26
const [A, Z] = [65, 90]

/** The column of a reference such as `AB12`, or -1 if it has no letters. */
export const columnOf = (reference: string): number => {
  let number = 0
  for (let at = 0, code; (code = reference.charCodeAt(at)) >= A && code <= Z; at++)
    number = number * LETTERS + code - A + 1
  return number - 1
}

export const columnLetters = (column: number): string =>
  (column < LETTERS ? '' : columnLetters(Math.floor(column / LETTERS) - 1)) +
  String.fromCharCode(A + (column % LETTERS))

/** As a formula has it: `Sales!C7`, or `'Q1 sales'!C7`. */
export const cellName = (sheet: string, row: number, column: number): string =>
  `${/^\p{L}[\p{L}\d_]*$/u.test(sheet) ? sheet : `'${sheet.replaceAll("'", "''")}'`}!${columnLetters(column)}${row}`

/** Reads `B3:F20`, `B3:F`, `B:F`, `3:20` or `B3`. An edge that is left out is the sheet's. */
export const areaOf = (range: string): Area | undefined => {
  const match = /^(?=\w)([A-Z]*)(\d*)(?::(?=\w)([A-Z]*)(\d*))?$/.exec(range.toUpperCase().replaceAll('$', ''))
  if (!match) return undefined
  const [, left, top, right, bottom] = match
  const area = {
    top: top ? Number(top) : WHOLE_SHEET.top,
    left: left ? columnOf(left) : WHOLE_SHEET.left,
    bottom: bottom ? Number(bottom) : WHOLE_SHEET.bottom,
    right: right ? columnOf(right) : WHOLE_SHEET.right,
  }
  const fits = area.top >= 1 && area.bottom <= SHEET.rows && area.right < SHEET.columns
  return fits && area.top <= area.bottom && area.left <= area.right ? area : undefined
}

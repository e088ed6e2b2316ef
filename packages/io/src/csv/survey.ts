import type { Watch } from '../bytes/input'
import { Shape } from '../generated/kernels'
import { isText } from '../text/shapes'
import { blocksOf, type CsvTable } from './blocks'

/** What a pass over a whole file finds in its well-formed rows. */
export interface Survey {
  /** By the columns' positions; 0 for those that were not asked about. */
  readonly shapes: readonly number[]
  readonly rows: number
  /** The first row of nothing but delimiters, which the survey leaves out, and whether another kind of row follows. */
  readonly blank?: { readonly line: number; readonly beforeData: boolean }
}

/** With `untilText`, a column that has turned out to be text is only watched for missing values. */
export const survey = async (
  table: CsvTable,
  positions: readonly number[],
  untilText: boolean,
  watch: Watch,
): Promise<Survey> => {
  const shapes = table.arrangement.header.map(() => 0)
  let [rows, lastLine] = [0, 0]
  let blankLine: number | undefined
  for await (const block of blocksOf(table, { keepBlank: false, keepMalformed: false }, watch)) {
    const { cells } = block
    blankLine ??= block.firstBlankLine
    if (cells.count === 0) continue
    rows += cells.count
    lastLine = block.locate(cells.count - 1).line
    for (const position of positions) {
      const known = shapes[position]!
      cells.load(position, true)
      if (untilText && isText(known)) shapes[position] = known | (cells.markPresent() > 0 ? Shape.Missing : 0)
      else shapes[position] = cells.shapes(known, untilText)
    }
  }
  return { shapes, rows, blank: blankLine ? { line: blankLine, beforeData: blankLine < lastLine } : undefined }
}

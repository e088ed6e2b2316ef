import type { Watch } from '../bytes/input'
import { Flaw } from '../generated/kernels'
import { BATCH_ROWS } from '../limits'
import type { Fault, Part } from '../table/file'
import { textChunks, type TextInput } from '../text/encoding'
import { Workspace } from '../workspace'
import { FLAWS, isMissing, type Arrangement } from './arrangement'
import { Cells } from './cells'
import type { CsvOptions } from './options'
import { Tokeniser } from './tokeniser'

export interface CsvTable {
  readonly text: TextInput
  readonly options: CsvOptions
  readonly arrangement: Arrangement
}

/** Which records count as rows. */
export interface Selection {
  readonly keepBlank: boolean
  /** Whether a malformed record takes a row's place and a fault, or is passed over. */
  readonly keepMalformed: boolean
}

/** Some rows of the table, which last until the next block is asked for. */
export interface Block extends Required<Pick<Part, 'locate'>> {
  readonly cells: Cells
  readonly faults: Fault[]
  /** The line of the first row of nothing but delimiters that was passed over. */
  readonly firstBlankLine: number | undefined
}

const problemOf = (tokeniser: Tokeniser, record: number, arrangement: Arrangement): string | undefined => {
  const { header, trailingDelimiter } = arrangement
  const [width, flaw] = [tokeniser.width(record), FLAWS[tokeniser.flaw(record)]]
  if (flaw) return flaw
  if (width === header.length - 1 && isMissing(header[width]!)) return undefined
  if (width === header.length + 1 && trailingDelimiter && isMissing(tokeniser.cell(record, width - 1))) return undefined
  return `expected ${header.length} ${header.length === 1 ? 'field' : 'fields'}, but found ${width}`
}

const select = (tokeniser: Tokeniser, cells: Cells, arrangement: Arrangement, selection: Selection): Block => {
  const rows = new Int32Array(cells.workspace.buffer, cells.address.rows, BATCH_ROWS)
  const { length: width } = arrangement.header
  const faults: Fault[] = []
  let firstBlankLine: number | undefined
  let [record, count] = [0, 0]
  while (record < tokeniser.count && tokeniser.line(record) <= arrangement.headerLine) record++

  for (; record < tokeniser.count; record++) {
    const flaw = tokeniser.flaw(record)
    const regular = tokeniser.width(record) === width
    if (flaw === Flaw.Blank) {
      if (!regular) continue
      if (!selection.keepBlank) {
        firstBlankLine ??= tokeniser.line(record)
        continue
      }
    } else if (flaw !== Flaw.None || !regular) {
      if (tokeniser.width(record) === 1 && isMissing(tokeniser.cell(record, 0))) continue
      const problem = problemOf(tokeniser, record, arrangement)
      if (problem && !selection.keepMalformed) continue
      if (problem) faults.push({ row: count, problem })
    }
    rows[count++] = tokeniser.address(record)
  }

  cells.count = count
  const locate: Block['locate'] = row => {
    const record = tokeniser.recordAt(rows[row]!)
    return { line: tokeniser.line(record), text: tokeniser.text(record) }
  }
  return { cells, faults, firstBlankLine, locate }
}

/** One pass over a table's rows. */
export async function* blocksOf(table: CsvTable, selection: Selection, watch: Watch): AsyncGenerator<Block> {
  const workspace = await Workspace.acquire()
  try {
    const tokeniser = new Tokeniser(workspace, table.text.input.name, table.arrangement.dialect)
    const cells = new Cells(workspace, tokeniser, table.options)
    for await (const block of tokeniser.blocks(textChunks(table.text, watch)))
      yield select(block, cells, table.arrangement, selection)
  } finally {
    workspace.release()
  }
}

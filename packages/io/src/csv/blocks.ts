import { BATCH_ROWS } from '../bytes/limits'
import { concatBytes, textOf } from '../bytes/sequence'
import type { Workspace } from '../bytes/workspace'
import type { Keep } from '../cells/cells'
import { Flaw } from '../generated/kernels'
import type { Fault, Warn } from '../table/file'
import type { Split } from '../text/splits'
import { FLAWS, type CsvTable } from './arrangement'
import { Fields } from './fields'
import { Strays, type StrayWatch } from './strays'
import { isMissing, Tokeniser } from './tokeniser'

/** All that it takes to cut a table's text into rows. */
export type TableLayout = Pick<CsvTable, 'options' | 'arrangement'>

/** The same, with what it takes to tell the user about them. */
export interface NamedTable extends TableLayout {
  readonly text: { readonly input: { readonly name: string }; readonly warn: Warn }
}

/** Which records count as rows. */
export interface Selection {
  readonly keepBlank: boolean
  /** Whether a malformed record takes a row's place and a fault, or is passed over. */
  readonly keepMalformed: boolean
  /** The fields that even a short row must have, since the last of them may not be null. */
  readonly neededFields: number
}

/** Some rows of the table, which last until the next block is asked for. */
export interface Block {
  /** The line that a row starts on, and its text. */
  readonly locate: (row: number) => { readonly line: number; readonly text: string }
  readonly cells: Fields
  readonly faults: Fault[]
  /** The line of the first row of nothing but delimiters that was passed over. */
  readonly firstBlankLine: number | undefined
  readonly repeatsHeader: (row: number) => boolean
  /** The text from a row to the end of the file, unless that is more than `limit` bytes. */
  readonly textFrom: (row: number, limit: number) => string | undefined
}

const problemOf = (
  tokeniser: Tokeniser,
  record: number,
  table: TableLayout,
  selection: Selection,
): string | undefined => {
  const { header, trailingDelimiter, dialect } = table.arrangement
  const { shortRows, escape } = table.options
  const [width, flaw] = [tokeniser.width(record), FLAWS[tokeniser.flaw(record)]]
  const withAdvice = (problem: string): string =>
    escape === undefined &&
    [dialect.quote, dialect.delimiter].some(mark => mark && tokeniser.text(record).includes(`\\${mark}`))
      ? `${problem}; if a backslash makes the next character plain text, set the option escape to it`
      : problem
  if (flaw) return withAdvice(flaw)
  if (width === header.length - 1 && isMissing(header[width]!)) return undefined
  if (width === header.length + 1 && trailingDelimiter && isMissing(tokeniser.cell(record, width - 1))) return undefined
  const problem = `expected ${header.length} ${header.length === 1 ? 'field' : 'fields'}, but found ${width}`
  if (width > header.length || shortRows === 'error') return withAdvice(problem)
  if (!shortRows) return `${problem}; if the others are null, set the option shortRows to 'null'`
  return width < selection.neededFields ? `${problem}, and one that it lacks may not be null` : undefined
}

/** A line of nothing but spaces, or of the Ctrl-Z that ends a DOS file. */
const isEmptyLine = (tokeniser: Tokeniser, record: number): boolean => {
  const cell = tokeniser.width(record) === 1 ? tokeniser.cell(record, 0) : undefined
  return cell !== undefined && (isMissing(cell) || cell.text === '\x1a')
}

const select = ({ tokeniser, cells, strays, table, selection }: BlockCutter, rest: Split['rest']): Block => {
  const { arrangement, options } = table
  const rows = new Int32Array(cells.workspace.buffer, cells.rows, BATCH_ROWS)
  const { length: width } = arrangement.header
  const faults: Fault[] = []
  let firstBlankLine: number | undefined
  let [record, count] = [0, 0]
  while (record < tokeniser.count && tokeniser.line(record) <= arrangement.linesAbove) record++
  strays.checkQuotes(record)
  const repeats = strays.repeatedHeaders(record)
  const skipsRepeats = options.repeatedHeaders === 'skip' && repeats.size > 0

  for (; record < tokeniser.count; record++) {
    if (skipsRepeats && repeats.has(record)) continue
    const flaw = tokeniser.flaw(record)
    const regular = tokeniser.width(record) === width
    if (flaw === Flaw.Blank) {
      if (!regular) continue
      if (!selection.keepBlank) {
        firstBlankLine ??= tokeniser.line(record)
        continue
      }
    } else if (flaw !== Flaw.None || !regular) {
      if (isEmptyLine(tokeniser, record)) continue
      const problem = problemOf(tokeniser, record, table, selection)
      if (problem && !selection.keepMalformed) continue
      if (problem) faults.push({ row: count, problem })
    }
    rows[count++] = tokeniser.address(record)
  }

  cells.count = count
  cells.scratch = tokeniser.scratch
  const recordOf = (row: number): number => tokeniser.recordAt(rows[row]!)
  return {
    cells,
    faults,
    firstBlankLine,
    locate: row => ({ line: tokeniser.line(recordOf(row)), text: tokeniser.text(recordOf(row)) }),
    repeatsHeader: row => repeats.has(recordOf(row)),
    textFrom: (row, limit) => {
      const own = tokeniser.bytesFrom(recordOf(row))
      return rest && own.length + rest.length <= limit ? textOf(concatBytes([own, rest])) : undefined
    },
  }
}

/** Cuts the splits of one pass over a table into blocks of rows. It takes over the rest of a workspace. */
export class BlockCutter {
  readonly tokeniser: Tokeniser
  readonly cells: Fields
  readonly strays: Strays

  constructor(
    workspace: Workspace,
    readonly table: NamedTable,
    readonly selection: Selection,
    { watching, keep }: { readonly watching?: StrayWatch; readonly keep?: Keep } = {},
  ) {
    this.tokeniser = new Tokeniser(workspace, table.text.input.name, table.arrangement.dialect)
    this.cells = new Fields(workspace, table.options, keep)
    this.strays = new Strays(workspace, this.tokeniser, table, watching)
  }

  *push({ text, rest }: Pick<Split, 'text' | 'rest'>, final = false): Generator<Block, undefined> {
    const blocks = this.tokeniser.push(text, final)
    while (!blocks.next().done) yield select(this, rest)
  }

  end(): Iterable<Block> {
    return this.push({ text: new Uint8Array(0), rest: new Uint8Array(0) }, true)
  }
}

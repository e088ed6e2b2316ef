import { fileError } from '../file-error'
import { Flaw, Shape } from '../generated/kernels'
import { LIMITS, TOO_MANY_COLUMNS } from '../limits'
import { matchNames } from '../table/names'
import { textChunks, type TextInput } from '../text/encoding'
import { shapesOf } from '../text/shapes'
import { Workspace } from '../workspace'
import type { CsvOptions } from './options'
import { Tokeniser, type Cell, type Dialect } from './tokeniser'

/** Where a file's table is, and how its fields are set apart. */
export interface Arrangement {
  readonly dialect: Dialect
  /** The header's cells, or without a header the first row's. */
  readonly header: readonly Cell[]
  /** Records that start on this line or before are not data. */
  readonly headerLine: number
  /** Whether anything but blank lines was passed over to reach the header. */
  readonly skippedTitle: boolean
  /** Whether rows end with a delimiter that the header lacks. */
  readonly trailingDelimiter: boolean
  readonly bytesPerRow: number
}

interface Row {
  readonly cells: readonly Cell[]
  readonly line: number
  readonly text: string
  readonly flaw: Flaw
  readonly afterBlank: boolean
}

export const DELIMITERS = [',', ';', '\t', '|']

export const FLAWS: Partial<Record<Flaw, string>> = {
  [Flaw.TextAfterQuote]: "a quoted field goes on after its closing quote (if quotes are plain text, set quote to '')",
  [Flaw.UnclosedQuote]: 'a quote is never closed (the file may be cut short)',
  [Flaw.TooManyCells]: TOO_MANY_COLUMNS,
}

const SAMPLE = { rows: 100, characters: 2 ** 20 }
const SEPARATOR_LINE = /^"?sep=([\t -~])"?[,;\t]*$/i

/** The first rows that are not blank. */
const sample = async (text: TextInput, dialect: Dialect, skipLines: number): Promise<Row[]> => {
  const workspace = await Workspace.acquire()
  try {
    const tokeniser = new Tokeniser(workspace, text.input.name, dialect)
    const rows: Row[] = []
    let [characters, afterBlank] = [0, false]
    for await (const block of tokeniser.blocks(textChunks(text)))
      for (let record = 0; record < block.count; record++) {
        const row = { line: block.line(record), text: block.text(record), flaw: block.flaw(record) }
        const blank = row.line <= skipLines || row.flaw === Flaw.Blank || row.text.trim() === ''
        if (!blank) {
          const cells = Array.from({ length: block.width(record) }, (_, at) => block.cell(record, at))
          rows.push({ ...row, cells, afterBlank })
          if (rows.length === SAMPLE.rows || (characters += row.text.length) > SAMPLE.characters) return rows
        }
        afterBlank = blank
      }
    return rows
  } finally {
    workspace.release()
  }
}

export const isMissing = ({ text, quoted }: Cell): boolean => !quoted && text.trim() === ''

const isData = ({ text }: Cell): boolean => (shapesOf(text) & (Shape.Number | Shape.Date | Shape.Timestamp)) !== 0

const commonestWidth = (rows: readonly Row[]): number => {
  const widths = rows.map(row => row.cells.length)
  const count = (width: number): number => widths.filter(other => other === width).length
  return widths.reduce((best, width) => (count(width) >= count(best) ? width : best))
}

const isTitle = ({ cells, text }: Row, next: Row | undefined, width: number): boolean => {
  const sparse = cells.filter(cell => !isMissing(cell)).length <= width / 2
  if (cells.length !== width) return sparse || text.startsWith('#') || (cells.length < width && !!next?.afterBlank)
  // A narrow header may leave its first column, an index, without a name.
  return sparse && (width > 3 || !isMissing(cells[0]!))
}

/** The first row, unless it is clearly a title and a later one clearly a header. */
const headerByLook = (rows: readonly Row[], delimiter: string): number => {
  const width = commonestWidth(rows)
  const index = rows.findIndex((row, index) => !isTitle(row, rows[index + 1], width))
  const header = rows[index]
  if (!header || header.cells.some((cell, at) => isData(cell) && (at === 0 || !/^(19|20)\d\d$/.test(cell.text))))
    return 0
  // One column of texts such as a|b looks like a title over two columns of text.
  const couldBeOneColumn = delimiter !== ',' && !rows.slice(index + 1).some(row => row.cells.some(isData))
  return couldBeOneColumn && rows[0]!.cells.length === 1 && !header.afterBlank ? 0 : index
}

interface Candidate {
  readonly dialect: Dialect
  readonly rows: readonly Row[]
  readonly index: number
  /** Reasons to prefer it, the weightiest first. */
  readonly merits: readonly number[]
}

const assess = (dialect: Dialect, rows: readonly Row[], names: readonly string[], fixed: boolean): Candidate => {
  const matchesIn = ({ cells }: Row): number =>
    matchNames(
      names,
      cells.map(cell => cell.text),
    ).filter(match => match.length > 0).length
  const matches = rows.slice(0, fixed ? 1 : undefined).map(matchesIn)
  const byLook = fixed ? 0 : headerByLook(rows, dialect.delimiter)
  const most = Math.max(...matches)
  // One name among many is as likely a value that happens to spell it.
  const index = most > matches[byLook]! && most >= names.length / 2 ? matches.indexOf(most) : byLook
  const width = rows[index]!.cells.length
  const table = rows.slice(index)
  const fits = ({ cells, flaw }: Row): boolean =>
    flaw === Flaw.None && (cells.length === width || (cells.length === width + 1 && isMissing(cells[width]!)))
  const regularity = table.filter(fits).length / table.length
  return { dialect, rows, index, merits: [matches[index]!, Number(width > 1), regularity, -index, width] }
}

const better = (best: Candidate, other: Candidate): Candidate => {
  const deciding = best.merits.findIndex((merit, at) => merit !== other.merits[at])
  return deciding >= 0 && other.merits[deciding]! > best.merits[deciding]! ? other : best
}

const spacesFollowDelimiters = ({ rows, index }: Candidate): boolean => {
  const [header, ...data] = rows.slice(index)
  const spaced = ({ text, quoted }: Cell): boolean => !quoted && text.startsWith(' ')
  const inData = data.every(({ cells: [, second] }) => !second || second.quoted || isMissing(second) || spaced(second))
  return header!.cells.length > 1 && header!.cells.slice(1).every(spaced) && inData
}

/** Tries each delimiter on the first rows. `names` are the schema's, if there is one. Undefined for an empty file. */
export const arrangementOf = async (
  text: TextInput,
  options: CsvOptions,
  names: readonly string[],
): Promise<Arrangement | undefined> => {
  const { quote = '"', header: hasHeader = true } = options
  const fixed = !hasHeader || options.skipLines !== undefined
  const plain = (delimiter: string): Dialect => ({ delimiter, quote, skipSpaces: false })

  const firstDelimiter = options.delimiter ?? ','
  const firstRows = await sample(text, plain(firstDelimiter), options.skipLines ?? 0)
  const [first] = firstRows
  const mayDeclare = first?.line === 1 && !names.includes(first.cells[0]!.text)
  const declared = mayDeclare ? SEPARATOR_LINE.exec(first.text)?.[1] : undefined
  const skipLines = declared ? 1 : (options.skipLines ?? 0)
  const given = options.delimiter ?? declared

  const candidateFor = async (dialect: Dialect): Promise<Candidate[]> => {
    const known = !declared && !dialect.skipSpaces && dialect.delimiter === firstDelimiter
    const rows = known ? firstRows : await sample(text, dialect, skipLines)
    if (rows.length === 0) return []
    const candidate = assess(dialect, rows, hasHeader ? names : [], fixed)
    const spaced = !dialect.skipSpaces && spacesFollowDelimiters(candidate)
    return spaced ? candidateFor({ ...dialect, skipSpaces: true }) : [candidate]
  }
  const candidates: Candidate[] = []
  // A semicolon is always tried, for one column of numbers with decimal commas.
  const isPossible = (mark: string): boolean => ',;'.includes(mark) || firstRows.some(row => row.text.includes(mark))
  for (const delimiter of given ? [given] : DELIMITERS.filter(isPossible))
    candidates.push(...(await candidateFor(plain(delimiter))))
  if (candidates.length === 0) return undefined

  const { dialect, rows, index } = candidates.reduce(better)
  const { cells, line, flaw } = rows[index]!
  if (cells.length > LIMITS.columns) throw fileError(text.input.name, TOO_MANY_COLUMNS, { line })
  if (hasHeader && flaw !== Flaw.None) throw fileError(text.input.name, `in the header, ${FLAWS[flaw]}`, { line })
  const data = rows.slice(index + 1)
  const trails = (row: Row): boolean => row.cells.length === cells.length + 1 && isMissing(row.cells.at(-1)!)
  return {
    dialect,
    header: cells,
    headerLine: hasHeader ? line : skipLines,
    skippedTitle: index > 0,
    trailingDelimiter: data.filter(trails).length > data.length / 2,
    bytesPerRow: rows.reduce((sum, row) => sum + row.text.length + 1, 0) / rows.length,
  }
}

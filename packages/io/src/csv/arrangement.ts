// Works out from a CSV file's first rows what the options leave open: its delimiter, how it escapes quotes, and where
// its table begins.
import type { Cell } from '../cells/cells'
import { fileError } from '../bytes/file-error'
import { Escaping, Flaw } from '../generated/kernels'
import { LIMITS, TOO_MANY_COLUMNS } from '../bytes/limits'
import { headerByLook, headerByNames } from './header-row'
import { sample, type CsvFile, type Row } from './sample'
import { isMissing, type Dialect } from './tokeniser'

/** Where a file's table is, and how its fields are set apart. */
export interface Arrangement {
  readonly dialect: Dialect
  /** The header's cells, or without a header the first row's. */
  readonly header: readonly Cell[]
  readonly headerLine: number
  /** Records that start in these first lines are not data. */
  readonly linesAbove: number
  /** Whether anything but blank lines was passed over to reach the header. */
  readonly skippedTitle: boolean
  /** Whether rows end with a delimiter that the header lacks. */
  readonly trailingDelimiter: boolean
  readonly bytesPerRow: number
}

export interface CsvTable extends CsvFile {
  readonly arrangement: Arrangement
}

/** The first rows of a table's data. They are read again, since a dataset of many files should not keep them all. */
export const firstRowsOf = (table: CsvTable): Promise<Row[]> =>
  sample(table, table.arrangement.dialect, table.arrangement.linesAbove)

export const DELIMITERS = [',', ';', '\t', '|']

export const FLAWS: Partial<Record<Flaw, string>> = {
  [Flaw.TextAfterQuote]:
    "a quoted field goes on after its closing quote (if quotes are plain text, set the option quote to '')",
  [Flaw.UnclosedQuote]: 'a quote is never closed (the file may be cut short)',
  [Flaw.TooManyCells]: TOO_MANY_COLUMNS,
}

const SEPARATOR_LINE = /^"?sep=([\t -~])"?[,;\t]*$/i

interface Candidate {
  readonly dialect: Dialect
  readonly rows: readonly Row[]
  readonly index: number
  /** The share of the table's rows that are well formed and as wide as its header. */
  readonly regularity: number
  /** Reasons to prefer it, the weightiest first. */
  readonly merits: readonly number[]
}

const assess = (dialect: Dialect, rows: readonly Row[], names: readonly string[], fixed: boolean): Candidate => {
  const byLook = fixed ? 0 : headerByLook(rows, dialect.delimiter)
  const { index, matches } = headerByNames(fixed ? rows.slice(0, 1) : rows, names, byLook)
  const width = rows[index]!.cells.length
  const table = rows.slice(index)
  const fits = ({ cells, flaw }: Row): boolean =>
    flaw === Flaw.None && (cells.length === width || (cells.length === width + 1 && isMissing(cells[width]!)))
  const regularity = table.filter(fits).length / table.length
  return { dialect, rows, index, regularity, merits: [matches, Number(width > 1), regularity, -index, width] }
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

const hasFlaws = ({ rows }: Candidate): boolean => rows.some(({ flaw }) => flaw !== Flaw.None)

/** A file that is sound as it stands keeps its backslashes, since a quoted Windows path may end in one. */
const mayEscapeQuotes = ({ dialect, rows, regularity }: Candidate): boolean =>
  dialect.quote !== '' && regularity < 1 && rows.some(({ text }) => text.includes(`\\${dialect.quote}`))

const mends = (escaped: Candidate, plain: Candidate): boolean =>
  !hasFlaws(escaped) && (hasFlaws(plain) || escaped.regularity > plain.regularity)

const escapeOf = ({ escape, quote = '"' }: CsvFile['options']): Dialect['escape'] =>
  escape && escape !== quote ? { character: escape, where: Escaping.Everywhere } : undefined

/**
 * Tabs are usually asked for by a file's name alone, and names can be wrong. Another delimiter is taken if only that
 * finds the schema's fields. Otherwise the file may really have one column.
 */
const inPlaceOfTabs = ({ text }: CsvFile, tabs: Candidate, other: Candidate): Candidate => {
  const [[named], [matches, several]] = [tabs.merits, other.merits]
  if (named! > 0 || !several) return tabs
  if (matches! > 0) return other
  if (other.regularity > 1 / 2 && other.index === 0)
    text.warn(
      `${text.input.name} is read as one column, since it has no tabs. ` +
        `If "${other.dialect.delimiter}" sets its fields apart, set the option delimiter to that.`,
    )
  return tabs
}

/** Without a header, and where rows may be short, a table is as wide as its schema or as its widest row. */
const widest = (rows: readonly Row[], names: readonly string[]): Cell[] => {
  const length = Math.min(Math.max(names.length, ...rows.map(({ cells }) => cells.length)), LIMITS.columns)
  return Array.from({ length }, (_, at) => rows[0]!.cells[at] ?? { text: '', quoted: false })
}

/** Tries each delimiter on the first rows. `names` are the schema's, if there is one. Undefined for an empty file. */
export const arrangementOf = async (file: CsvFile, names: readonly string[]): Promise<Arrangement | undefined> => {
  const { text, options } = file
  const { quote = '"', header: hasHeader = true, skipAfterHeader = 0 } = options
  const fixed = !hasHeader || options.skipLines !== undefined
  const plain = (delimiter: string): Dialect => ({ delimiter, quote, escape: escapeOf(options), skipSpaces: false })

  const firstDelimiter = options.delimiter ?? ','
  const skipped = (options.skipLines ?? 0) + (hasHeader ? 0 : skipAfterHeader)
  const firstRows = await sample(file, plain(firstDelimiter), skipped)
  const [first] = firstRows
  const mayDeclare = first?.line === 1 && !names.includes(first.cells[0]!.text)
  const declared = mayDeclare ? SEPARATOR_LINE.exec(first.text)?.[1] : undefined
  const skipLines = declared ? 1 : skipped
  const given = options.delimiter ?? declared

  const candidateFor = async (dialect: Dialect): Promise<Candidate[]> => {
    const isPlain = !dialect.skipSpaces && dialect.escape?.where !== Escaping.InQuotes
    const known = !declared && isPlain && dialect.delimiter === firstDelimiter
    const rows = known ? firstRows : await sample(file, dialect, skipLines)
    if (rows.length === 0) return []
    const candidate = assess(dialect, rows, hasHeader ? names : [], fixed)
    const spaced = !dialect.skipSpaces && spacesFollowDelimiters(candidate)
    if (spaced) return candidateFor({ ...dialect, skipSpaces: true })
    if (options.escape !== undefined || dialect.escape || !mayEscapeQuotes(candidate)) return [candidate]
    const [escaped] = await candidateFor({ ...dialect, escape: { character: '\\', where: Escaping.InQuotes } })
    return [escaped && mends(escaped, candidate) ? escaped : candidate]
  }
  const candidates: Candidate[] = []
  // A semicolon is always tried, for one column of numbers with decimal commas.
  const isPossible = (mark: string): boolean => ',;'.includes(mark) || firstRows.some(row => row.text.includes(mark))
  const lacksTabs = options.delimiter === '\t' && !isPossible('\t')
  const possible = DELIMITERS.filter(isPossible)
  const delimiters = given ? [given, ...(lacksTabs ? possible : [])] : possible
  for (const delimiter of delimiters) candidates.push(...(await candidateFor(plain(delimiter))))
  if (candidates.length === 0) return undefined

  const best = candidates.reduce(better)
  const { dialect, rows, index } = lacksTabs ? inPlaceOfTabs(file, candidates[0]!, best) : best
  const { cells, line, lastLine, flaw } = rows[index]!
  if (cells.length > LIMITS.columns) throw fileError(text.input.name, TOO_MANY_COLUMNS, { line })
  if (hasHeader && flaw !== Flaw.None) throw fileError(text.input.name, `in the header, ${FLAWS[flaw]}`, { line })
  const linesAbove = hasHeader ? lastLine + skipAfterHeader : skipLines
  const data = rows.slice(index + 1).filter(row => row.line > linesAbove)
  const trails = (row: Row): boolean => row.cells.length === cells.length + 1 && isMissing(row.cells.at(-1)!)
  return {
    dialect,
    header: hasHeader || options.shortRows !== 'null' ? cells : widest(rows, names),
    headerLine: line,
    linesAbove,
    skippedTitle: index > 0,
    trailingDelimiter: data.filter(trails).length > data.length / 2,
    bytesPerRow: rows.reduce((sum, row) => sum + row.text.length + 1, 0) / rows.length,
  }
}

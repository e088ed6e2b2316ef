import { formatTable } from '@twinframe/core/dataset/table'
import { recordSchema, simple } from '@twinframe/core/schema/schema'
import { isDecimal, isRecord } from '@twinframe/core/schema/user-value'
import { alignInAnyOrder, alignInOrder, isPair } from './align'
import { toCode } from './code'

/** One of two results, with what a report calls it. */
export interface Side {
  readonly name: string
  readonly rows: readonly unknown[]
}

export interface Sameness {
  readonly ordered: boolean
  /** A text that two rows share exactly when they count as the same. */
  readonly identify: (row: unknown) => string
}

const CONTEXT_ROWS = 2
const MOST_LINES = 30
const CELL_WIDTH = 200

const hasFields = (row: unknown): row is Record<string, unknown> =>
  isRecord(row) && !isDecimal(row) && Object.keys(row).length > 0

/** A row's cells by heading. A tuple is spread down to its records, so that a join shows each side's columns. */
const cellsOf = (row: unknown, prefix = ''): [heading: string, cell: string][] => {
  const heading = (name: string | number): string => (prefix === '' ? String(name) : `${prefix}.${name}`)
  if (Array.isArray(row) && row.length > 0) return row.flatMap((part, index) => cellsOf(part, heading(index)))
  if (hasFields(row)) return Object.entries(row).map(([name, part]) => [heading(name), toCode(part)])
  return [[prefix || 'value', toCode(row)]]
}

const table = (lines: readonly { readonly mark: string; readonly cells: Map<string, string> }[]): string => {
  const headings = [...new Set(lines.flatMap(({ cells }) => [...cells.keys()]))]
  const schema = recordSchema(['', ...headings].map(name => ({ name, schema: simple('string', true) })))
  const stored = (cell = ''): string | null => (cell === 'null' ? null : cell)
  const rows = lines.map(({ mark, cells }) => [mark, ...headings.map(heading => stored(cells.get(heading)))])
  return formatTable(schema, rows, { width: CELL_WIDTH })
}

export const countOfRows = ({ length }: readonly unknown[]): string => `${length} ${length === 1 ? 'row' : 'rows'}`

/** A table of the rows that only one side has, among their neighbours, or undefined if there are none. */
export const diffRows = (first: Side, second: Side, { ordered, identify }: Sameness): string | undefined => {
  const [ours, theirs] = [first.rows.map(row => identify(row)), second.rows.map(row => identify(row))]
  const pairings = (ordered ? alignInOrder : alignInAnyOrder)(ours, theirs)
  if (pairings.every(isPair)) return undefined

  const near = pairings.filter(
    (_, line) => !pairings.slice(Math.max(0, line - CONTEXT_ROWS), line + CONTEXT_ROWS + 1).every(isPair),
  )
  const lines = near.slice(0, MOST_LINES).map(({ first: left, second: right }) => ({
    mark: `${left === undefined ? '+' : right === undefined ? '-' : ' '} ${left ?? right}`,
    cells: new Map(cellsOf(left === undefined ? second.rows[right!] : first.rows[left])),
  }))
  const unshown = near.slice(MOST_LINES).filter(pairing => !isPair(pairing))
  return [
    `- ${first.name}: ${countOfRows(first.rows)}`,
    `+ ${second.name}: ${countOfRows(second.rows)}`,
    table(lines),
    ...(unshown.length > 0 ? [`The difference goes on for ${countOfRows(unshown)} more.`] : []),
    ...(ordered && alignInAnyOrder(ours, theirs).every(isPair) ? ['The rows are the same, in another order.'] : []),
  ].join('\n')
}

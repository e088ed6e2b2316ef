// Reads a whole file into the engine's memory, with the columns that a survey has found and its bad rows set aside.
import { readFile, rejectedCount, type RejectedRow } from 'twinframe/io'
import { codecOf, type Column, type Rows } from './columns'
import { engine } from './engine'
import { withOption, type Request } from './request'
import { survey, type Survey } from './survey'

export interface Table {
  /** The user's request, with the path to a JSON document's rows if the page has found one. */
  readonly request: Request
  readonly columns: readonly Column[]
  readonly leftOut: Survey['leftOut']
  /** Cached, so that each summary starts from memory. Release them when the table is done with. */
  readonly rows: Rows
  readonly rowCount: number
  readonly badRowCount: number
  readonly firstBadRows: readonly RejectedRow[]
  readonly warnings: readonly string[]
}

const KEPT_BAD_ROWS = 200

/** In a document such as `{ "data": [...] }`, the rows are in its first list. */
async function readFirstList(request: Request, lists: Survey['lists'], signal: AbortSignal): Promise<Table> {
  const table = await readTable(withOption(request, 'path', lists[0]), signal)
  const [first, ...others] = lists.map(path => `"${path.join('.')}"`)
  const passedOver = others.length > 0 ? `, and not under ${others.join(' or ')}` : ''
  const warning = `The rows are taken to be under ${first}${passedOver}. The option path says otherwise.`
  return { ...table, warnings: [warning, ...table.warnings] }
}

export async function readTable(request: Request, signal: AbortSignal): Promise<Table> {
  const { file, options } = request
  const warnings = new Set<string>()
  const onWarning = (message: string): void => void warnings.add(message)
  const { columns, leftOut, lists } = await survey(request, signal, onWarning)
  if (lists.length > 0 && !options.path) return readFirstList(request, lists, signal)
  if (columns.length === 0) throw new Error(`${file.name} has no column of text, numbers or dates.`)

  const firstBadRows: RejectedRow[] = []
  const rejects = (row: RejectedRow): void => {
    if (firstBadRows.length < KEPT_BAD_ROWS) firstBadRows.push(row)
  }
  const schema = codecOf(columns)
  const checked = await readFile(await engine, file, { ...options, schema, signal, onWarning, rejects })
  const rows = await checked.cache({ signal })
  const [rowCount, badRowCount] = [await rows.count(), rejectedCount(checked)]
  return { request, columns, leftOut, rows, rowCount, badRowCount, firstBadRows, warnings: [...warnings] }
}

// The page's flow: a file is read into a table, a question is asked of the table, and each control starts one of the two.
import { codeFor } from './data/code'
import { firstQuestion } from './data/first-question'
import { carriedOver, type Question } from './data/question'
import { formatFor, type Request } from './data/request'
import { sheetsOf } from './data/sheets'
import { summarise } from './data/summary'
import { readTable, type Table } from './data/table'
import { showBadRows } from './view/bad-rows'
import { fill, part } from './view/dom'
import { showFailure, showGroups } from './view/groups'
import { showError, showWarnings } from './view/notices'
import { showProgram } from './view/program'
import { showQuestion } from './view/question'
import { showPanel, type Reading } from './view/reading'
import { onFiles, showSize, showStatus } from './view/source'

/** All that the page remembers of one file. */
interface Visit {
  request: Request
  /** The last reading that succeeded. */
  table?: Table
  /** The user's last question, which is asked again when the file is read in another way. */
  asked?: Question
}

let latest = new AbortController()
let releaseRows: (() => Promise<void>) | undefined

/** Each thing that the user asks for cancels the one before. */
function begin(): AbortSignal {
  latest.abort()
  latest = new AbortController()
  return latest.signal
}

const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error))

async function answer(visit: Visit, table: Table, question: Question, signal: AbortSignal): Promise<void> {
  const ask = (next: Question): void => {
    visit.asked = next
    void answer(visit, table, next, begin())
  }
  showQuestion(question, table.columns, ask)
  try {
    const summary = await summarise(table.rows, question, signal)
    signal.throwIfAborted()
    showGroups(summary, question, ask)
    showProgram(codeFor(table, question, summary.groupCount))
  } catch (error) {
    if (signal.aborted) return
    showFailure(messageOf(error), question)
    showProgram(codeFor(table, question, Infinity))
  }
}

async function read(visit: Visit, remarks: readonly string[] = []): Promise<void> {
  const [{ request }, signal] = [visit, begin()]
  const amend: Reading['amend'] = change => {
    visit.request = change(visit.request)
    void read(visit)
  }
  showStatus(request.file, 'Reading…')
  part('results').inert = true
  void releaseRows?.()
  releaseRows = undefined

  const sheets = formatFor(request) === 'xlsx' ? await sheetsOf(request.file) : []
  try {
    const table = await readTable(request, signal)
    if (signal.aborted) return await table.rows.release()
    releaseRows = () => table.rows.release()
    visit.table = table
    const question = carriedOver(visit.asked, table.columns) ?? (await firstQuestion(table, signal))
    await answer(visit, table, question, signal)
    signal.throwIfAborted()

    const reading: Reading = { request: table.request, columns: table.columns, sheets, amend }
    showSize(table)
    showWarnings([...remarks, ...table.warnings], reading)
    showBadRows(table, reading)
    showPanel(reading)
    part('results').hidden = part('results').inert = false
  } catch (error) {
    if (signal.aborted) return
    const reading: Reading = { request, columns: visit.table?.columns ?? [], sheets, amend }
    showStatus(request.file, 'Not read')
    showError(messageOf(error), reading)
    showPanel(reading)
    part('results').hidden = part('bad-rows').hidden = true
  }
}

onFiles(([file, ...others]) => {
  if (!file) return
  // These have controls for the last file, which would bring it back.
  fill('notices')
  part('bad-rows').hidden = part('reading').hidden = true
  const remarks = others.length > 0 ? [`The page reads one file at a time, and has taken ${file.name}.`] : []
  void read({ request: { file, options: {}, types: new Map() } }, remarks)
})

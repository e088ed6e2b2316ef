// The summary: a table with a bar in each row, and below it how much of the whole it shows.
import { FIRST_LIMIT, isTime, type Question } from '../data/question'
import type { Group, Summary } from '../data/summary'
import { element, fill } from './dom'
import { counted, formatCount, formatterFor } from './numbers'
import { inWords, valueLabel } from './question'

/** The most rows that one click adds to the table. */
const MOST_ADDED = 1000

/** Bars start from zero, on whichever side of it they lie. NaN and the infinities have none. */
function barsFor(groups: readonly Group[]): HTMLElement[] {
  const values = groups.map(({ value }) => Number(value)).map(value => (Number.isFinite(value) ? value : 0))
  const [low, high] = [Math.min(0, ...values), Math.max(0, ...values)]
  const share = (value: number): string => `${(100 * value) / (high - low || 1)}%`
  return values.map(value => {
    const bar = element('div', { className: value < 0 ? 'bar negative' : 'bar' })
    Object.assign(bar.style, { marginLeft: share(Math.min(0, value) - low), width: share(Math.abs(value)) })
    return bar
  })
}

const keyCell = (key: unknown): HTMLElement =>
  key === null || key === ''
    ? element('th', { scope: 'row', className: 'faint' }, key === null ? '(no value)' : '(empty text)')
    : element('th', { scope: 'row', title: String(key) }, String(key))

function showTable(groups: readonly Group[], question: Question): void {
  const [bars, format] = [barsFor(groups), formatterFor(groups.map(({ value }) => value))]
  const heading = (text: string, className = ''): HTMLElement => element('th', { scope: 'col', className }, text)
  const head = element(
    'tr',
    {},
    heading(question.group?.name ?? ''),
    element('td', { className: 'track', ariaHidden: 'true' }),
    heading(valueLabel(question), 'value'),
    question.measure && heading('Rows', 'rows'),
  )
  const body = groups.map(({ key, value, rows }, index) =>
    element(
      'tr',
      {},
      keyCell(key),
      element('td', { className: 'track', ariaHidden: 'true' }, bars[index]),
      element('td', { className: 'value' }, format(value)),
      question.measure && element('td', { className: 'rows' }, formatCount(rows)),
    ),
  )
  fill('groups', element('thead', {}, head), element('tbody', {}, ...body))
}

function extent({ groups, groupCount }: Summary, { group, period }: Question): string {
  if (!group) return 'Choose a column to group by.'
  const all = counted(groupCount, isTime(group) ? period : 'group')
  if (groups.length === groupCount) return groupCount > 1 ? `All ${all}` : all
  return `The ${isTime(group) ? 'first' : 'top'} ${formatCount(groups.length)} of ${all}`
}

export function showGroups(summary: Summary, question: Question, ask: (question: Question) => void): void {
  const { groups, groupCount } = summary
  const button = (id: string, text: string, limit: number): HTMLElement =>
    element('button', { id, type: 'button', onclick: () => ask({ ...question, limit }) }, text)
  const hidden = groupCount - groups.length
  const more = hidden > MOST_ADDED ? `Show ${formatCount(MOST_ADDED)} more` : `Show all ${formatCount(groupCount)}`

  fill('caption', inWords(question))
  fill('time', `${Math.ceil(summary.milliseconds)} ms`)
  showTable(groups, question)
  fill('shown', extent(summary, question))
  // The last button has the same id whatever it says, so the focus stays on it.
  fill(
    'more',
    groups.length > FIRST_LIMIT && button(hidden > 0 ? 'fewer' : 'extent', 'Show fewer', FIRST_LIMIT),
    hidden > 0 && button('extent', more, groups.length + MOST_ADDED),
  )
}

/** A query can fail on rows that were read well, as when a total is too large for its type. */
export function showFailure(message: string, question: Question): void {
  fill('caption', inWords(question))
  fill('shown', message)
  for (const id of ['time', 'groups', 'more']) fill(id)
}

// Errors and warnings, each with the controls that it asks for. A control that has been set stays after its message has
// gone, so that the answer can be seen and changed, and the arrow keys can step through its choices.
import type { Column } from '../data/columns'
import { element, fill, part } from './dom'
import { optionField, optionsNamedIn, settingsFor, typeField, type Reading } from './reading'
import type { SettingName } from './settings'

const asksForType = (message: string, { name }: Column): boolean =>
  message.includes('option schema') && [name, JSON.stringify(name)].some(text => message.includes(`column ${text}:`))

const fields = (controls: readonly HTMLElement[]): HTMLElement => element('div', { className: 'fields' }, ...controls)

function showNotices(role: 'alert' | 'note', messages: readonly string[], reading: Reading, title?: string): void {
  const { request, columns } = reading
  const placed = new Set<unknown>()
  const once = (subject: unknown): boolean => !placed.has(subject) && Boolean(placed.add(subject))
  const controls = (options: readonly SettingName[], typed: readonly Column[]): HTMLElement[] => [
    ...options.filter(once).map(name => optionField('notices', name, reading)),
    ...typed.filter(once).map(column => typeField('notices', column, reading)),
  ]

  const notices = messages.map(message => {
    const text = element('p', {}, title && element('strong', {}, title), message)
    const typed = columns.filter(column => asksForType(message, column))
    return element(
      'div',
      { className: 'notice', role },
      text,
      fields(controls(optionsNamedIn(message, request), typed)),
    )
  })
  const answers = controls(
    settingsFor(request).filter(name => name in request.options),
    columns.filter(({ name }) => request.types.has(name)),
  )
  fill('notices', ...notices, answers.length > 0 && fields(answers))
}

/** A doubt about a column's type is over once the user has chosen one. */
export function showWarnings(warnings: readonly string[], reading: Reading): void {
  const chosen = reading.columns.filter(({ name }) => reading.request.types.has(name))
  const standing = warnings.filter(message => !chosen.some(column => asksForType(message, column)))
  showNotices('note', standing, reading)
}

/** An error that names no option opens the panel that has them all. */
export function showError(message: string, reading: Reading): void {
  const isQuestion = optionsNamedIn(message, reading.request).length > 0
  showNotices(
    'alert',
    [message],
    reading,
    isQuestion ? 'A question about this file' : 'The file cannot be read this way',
  )
  if (!isQuestion) part<HTMLDetailsElement>('reading').open = true
}

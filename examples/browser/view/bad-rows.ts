import type { RejectedRow } from 'twinframe/io'
import type { Table } from '../data/table'
import { element, fill, part } from './dom'
import { counted, formatCount } from './numbers'
import { optionField, optionsNamedIn, typeField, type Reading } from './reading'

const SHOWN_CHARACTERS = 300

function badRow({ line, row, reason, text = '' }: RejectedRow): HTMLElement {
  const place = line === undefined ? `Row ${row + 1}` : `Line ${line}`
  const start = text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}…` : text
  return element('li', {}, element('b', {}, place), element('span', {}, reason), start && element('code', {}, start))
}

/** Lists the rows that were set aside, under the controls that might let them in. */
export function showBadRows({ request, columns, badRowCount, firstBadRows }: Table, reading: Reading): void {
  const reasons = firstBadRows.map(({ reason }) => reason).join('\n')
  const atFault = new Set(firstBadRows.map(({ column }) => column))
  const cut = firstBadRows.length < badRowCount ? ` These are the first ${formatCount(firstBadRows.length)}.` : ''
  fill('bad-rows-title', counted(badRowCount, 'bad row'))
  fill('bad-rows-note', `Left out of the summary.${cut}`)
  fill('bad-rows-list', ...firstBadRows.map(badRow))
  fill(
    'bad-rows-remedies',
    ...optionsNamedIn(reasons, request).map(name => optionField('bad-rows', name, reading)),
    ...columns.filter(({ path }) => atFault.has(path[0])).map(column => typeField('bad-rows', column, reading)),
  )
  part('bad-rows').hidden = badRowCount === 0
}

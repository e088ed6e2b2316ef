// The controls for how a file is read, and the panel that has them all.
import { TYPES, type ColumnType } from '../data/column-types'
import type { Column } from '../data/columns'
import { formatFor, withOption, withType, type Request } from '../data/request'
import { fill, part } from './dom'
import { choiceField, textField } from './fields'
import { SETTINGS, type Setting, type SettingName } from './settings'

/** What the controls show, and where their changes go. */
export interface Reading {
  readonly request: Request
  readonly sheets: readonly string[]
  /** Those of the last reading that succeeded. */
  readonly columns: readonly Column[]
  readonly amend: (change: (request: Request) => Request) => void
}

/** A control may be in several places at once, so its id begins with its place. */
type Place = 'notices' | 'bad-rows' | 'panel'

export function optionField(place: Place, name: SettingName, { request, sheets, amend }: Reading): HTMLElement {
  const setting: Setting = SETTINGS[name]
  const value: unknown = request.options[name]
  const field = { id: `${place}-${name}`, label: setting.label }
  const set = (chosen: unknown): void => amend(latest => withOption(latest, name, chosen))
  if ('parse' in setting) {
    const text = [value ?? ''].flat().join(name === 'path' ? '.' : ', ')
    const onChange = (typed: string): void => set(typed === '' ? undefined : setting.parse(typed))
    return textField({ ...field, value: text, onChange }, setting.placeholder)
  }
  const unset = place === 'panel' || value !== undefined ? 'Automatic' : 'Choose…'
  const choices = name === 'sheet' ? sheets.map(sheet => [sheet, sheet] as const) : setting.choices
  return choiceField({ ...field, value, onChange: set }, [[undefined, unset], ...choices])
}

export function typeField(place: Place, column: Column, { request, columns, amend }: Reading): HTMLElement {
  const id = `${place}-column-${columns.indexOf(column)}`
  const label = place === 'panel' ? column.name : `Read ${column.name} as`
  const value = request.types.get(column.name) ?? column.type
  const onChange = (type: ColumnType): void => amend(latest => withType(latest, column.name, type))
  const choices = [...new Set([...Object.values(TYPES), value])].map(type => [type, type.label] as const)
  return choiceField({ id, label, value, onChange }, choices)
}

/** The options that the file's reader takes. */
export function settingsFor(request: Request): SettingName[] {
  const format = formatFor(request)
  return (Object.keys(SETTINGS) as SettingName[]).filter(name => {
    const { formats }: Setting = SETTINGS[name]
    return !format || !formats || formats.includes(format)
  })
}

/** A reader's message names the option that settles it, as in "set the option dateOrder to…". */
export const optionsNamedIn = (message: string, request: Request): SettingName[] =>
  settingsFor(request).filter(name => new RegExp(`option ${name}\\b`).test(message))

export function showPanel(reading: Reading): void {
  const { request, columns } = reading
  fill('options', ...settingsFor(request).map(name => optionField('panel', name, reading)))
  fill('types', ...columns.map(column => typeField('panel', column, reading)))
  part('types-title').hidden = columns.length === 0
  part('reading').hidden = false
}

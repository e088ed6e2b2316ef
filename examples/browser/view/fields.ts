// Labelled controls. Each has an id, by which it keeps the focus when the page is drawn again.
import { element } from './dom'

export type Choices<Value> = readonly (readonly [value: Value, label: string])[]

export const choicesOf = <const Key extends string>(labels: Record<Key, string>): Choices<Key> =>
  Object.entries(labels) as [Key, string][]

interface Field<Value> {
  readonly id: string
  readonly label: string
  readonly value: Value
  readonly onChange: (value: Value) => void
}

const labelled = (label: string, control: HTMLElement): HTMLElement =>
  element('div', { className: 'field' }, element('label', { htmlFor: control.id, title: label }, label), control)

export function choiceField<Value>({ id, label, value, onChange }: Field<Value>, choices: Choices<Value>): HTMLElement {
  const select = element('select', { id }, ...choices.map(([, text]) => new Option(text)))
  select.selectedIndex = choices.findIndex(([choice]) => choice === value)
  select.onchange = () => onChange(choices[select.selectedIndex]![0])
  return labelled(label, select)
}

export function textField({ id, label, value, onChange }: Field<string>, placeholder: string): HTMLElement {
  const input = element('input', { id, value, placeholder, autocapitalize: 'off', spellcheck: false })
  input.onchange = () => onChange(input.value.trim())
  return labelled(label, input)
}

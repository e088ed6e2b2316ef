// A report is sent to people and kept in logs, so it shows no credentials: not in an address, and not in a parameter.
import { isRecord } from '@twinframe/core/schema/user-value'

const SECRET_NAME =
  /passw(or)?d|passphrase|secret|token|credential|authori[sz]ation|salt|(api|access|private|signing).?key/i

const HIDDEN = '(hidden)'

/** A shorter value would be found in text that has nothing to do with it. */
const SHORTEST_SOUGHT = 4

/** Text without the user, the password and the query of any address in it, or the password of a connection string. */
export const withoutCredentials = (text: string): string =>
  text
    .replace(/(:\/\/)\S*@/g, '$1')
    .replace(/(:\/\/[^\s?;#]*)[?;#][^\s)'"]+/g, '$1')
    .replace(/\b(password|pwd)=[^\s;]+/gi, `$1=${HIDDEN}`)

/** A JSON value with each of its strings changed. */
export const mapTexts = (value: unknown, change: (text: string) => string): unknown => {
  if (typeof value === 'string') return change(value)
  if (Array.isArray(value)) return value.map(part => mapTexts(part, change))
  if (!isRecord(value)) return value
  return Object.fromEntries(Object.entries(value).map(([name, part]) => [name, mapTexts(part, change)]))
}

const asJson = (_: string, value: unknown): unknown =>
  typeof value === 'bigint' ? String(value) : value instanceof Map || value instanceof Set ? [...value] : value

/** The parameters as they may be shown, and the means to take the secret ones out of any other text. */
export const hideSecrets = (params: unknown): { shown: unknown; conceal: (text: string) => string } => {
  const secrets: string[] = []
  const hide = (name: string, value: unknown): unknown => {
    if (!SECRET_NAME.test(name)) return value
    mapTexts(value, text => (text.length >= SHORTEST_SOUGHT && secrets.push(text), text))
    return HIDDEN
  }
  const shown: unknown = JSON.parse(JSON.stringify(params ?? null, asJson), hide)
  secrets.sort((a, b) => b.length - a.length)
  const conceal = (text: string): string => secrets.reduce((rest, secret) => rest.replaceAll(secret, HIDDEN), text)
  return { shown: mapTexts(shown, text => withoutCredentials(conceal(text))), conceal }
}

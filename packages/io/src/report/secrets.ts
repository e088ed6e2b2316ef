// A report is sent to people and kept in logs, so it shows no credentials: not in an address, and not in a parameter.
import { printable } from '@twinframe/core/printable'
import { isRecord } from '@twinframe/core/schema/user-value'

const SECRET_NAME =
  /passw(or)?d|passphrase|secret|token|credential|authori[sz]ation|salt|(api|access|private|signing).?key/i

/** These count only as whole words of a name, since `passengers` and `author` are no secrets. */
const SECRET_WORD = /(?<![a-z])(pass|pwd|auth)(?![a-z])/i

const isSecretName = (name: string): boolean =>
  SECRET_NAME.test(name) || SECRET_WORD.test(name.replace(/([a-z])([A-Z])/g, '$1 $2'))

/** Whether a value is JSON text with a secret member, as a parameter is until it has been decoded. It may be malformed. */
const holdsSecret = (value: unknown): boolean =>
  typeof value === 'string' &&
  [...value.matchAll(/[{,]\s*["']?([\w-]+)["']?\s*:/g)].some(([, name]) => isSecretName(name!))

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

const textsIn = (value: unknown): string[] =>
  typeof value === 'object'
    ? Object.values(value ?? {}).flatMap(textsIn)
    : typeof value === 'boolean'
      ? []
      : [String(value)]

/** A secret as it stands, between quotes, and in an address. */
const spellingsOf = (secret: string): string[] => [
  secret,
  JSON.stringify(secret).slice(1, -1),
  printable(JSON.stringify(secret)).slice(1, -1),
  encodeURIComponent(secret.replace(/\p{Surrogate}/gu, '\uFFFD')),
]

/** Hides a secret, and also its beginning where a message has cut it short. */
const without = (text: string, secret: string): string =>
  text.replaceAll(secret, HIDDEN).replace(/[^…]*…|[^…]+/g, part => {
    if (!part.endsWith('…')) return part
    for (let length = Math.min(secret.length, part.length); length >= SHORTEST_SOUGHT; length--)
      if (part.endsWith(`${secret.slice(0, length)}…`)) return `${part.slice(0, -length - 1)}${HIDDEN}…`
    return part
  })

/** The parameters as they may be shown, and the means to take the secret ones out of any other text. */
export const hideSecrets = (params: unknown): { shown: unknown; conceal: (text: string) => string } => {
  const secrets: string[] = []
  const hide = (name: string, value: unknown): unknown => {
    if (!isSecretName(name) && !holdsSecret(value)) return value
    const sought = textsIn(value).filter(text => text.length >= SHORTEST_SOUGHT && text !== HIDDEN)
    secrets.push(...new Set(sought.flatMap(spellingsOf)))
    return HIDDEN
  }
  const shown: unknown = JSON.parse(JSON.stringify(params ?? null, asJson), hide)
  secrets.sort((a, b) => b.length - a.length)
  const conceal = (text: string): string => secrets.reduce(without, text)
  return { shown: mapTexts(shown, text => withoutCredentials(conceal(text))), conceal }
}

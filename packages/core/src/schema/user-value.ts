import type { Decimal } from 'decimal.js'
import { printable } from '../printable'

// Values may come from another realm, such as jest's sandbox, where `instanceof` says no.
const tagOf = (value: unknown): string => Object.prototype.toString.call(value)

export const isDate = (value: unknown): value is Date => tagOf(value) === '[object Date]'
export const isMap = (value: unknown): value is Map<unknown, unknown> => tagOf(value) === '[object Map]'
export const isSet = (value: unknown): value is Set<unknown> => tagOf(value) === '[object Set]'
export const isBytes = (value: unknown): value is Uint8Array => tagOf(value) === '[object Uint8Array]'
export const isVector = (value: unknown): value is Float64Array => tagOf(value) === '[object Float64Array]'
/** As `Decimal.isDecimal`, which would have Node load that library for a program that has no decimals. */
export const isDecimal = (value: unknown): value is Decimal =>
  (value as { toStringTag?: unknown } | null | undefined)?.toStringTag === '[object Decimal]'

/** Whether a value is an object with fields, and not a built-in such as an array, a `Map` or a promise. */
export const isRecord = (value: unknown): value is Record<string, unknown> => tagOf(value) === '[object Object]'

/** Sets a property whatever its name: assigning to `__proto__` would set the prototype. */
export const setField = (record: Record<string, unknown>, name: string, value: unknown): void => {
  if (name !== '__proto__') record[name] = value
  else Object.defineProperty(record, name, { value, enumerable: true, writable: true, configurable: true })
}

const quoted = (text: string): string => printable(JSON.stringify(text))

/** Unicode has one letter, the vertical tilde, that no identifier may have. */
const IDENTIFIER = /^(?!\d)(?:(?!\u2e2f)[\p{L}\d_$])+$/u

/** A property name as it would be written in an object literal. */
export const describeName = (name: string): string => (IDENTIFIER.test(name) ? name : quoted(name))

const SHOWN = { characters: 80, parts: 8, depth: 3 }

/** A user's value as it would be written in code, cut short enough for a message. */
export const describeValue = (value: unknown, depth = 0): string => {
  const list = <T>(parts: readonly T[], show: (part: T) => string): string => {
    const shown = depth < SHOWN.depth ? parts.slice(0, SHOWN.parts).map(show) : []
    return [...shown, ...(shown.length < parts.length ? ['…'] : [])].join(', ')
  }
  const inner = (part: unknown): string => describeValue(part, depth + 1)

  if (typeof value === 'string') {
    return quoted(value.length > SHOWN.characters ? `${value.slice(0, SHOWN.characters)}…` : value)
  }
  if (typeof value === 'bigint') return `${value}n`
  if (typeof value === 'function') return 'a function'
  if (typeof value !== 'object' || value === null) return Object.is(value, -0) ? '-0' : String(value)
  if (Array.isArray(value)) return `[${list(value, inner)}]`
  if (isDate(value)) return Number.isNaN(value.getTime()) ? 'an invalid Date' : `Date(${value.toISOString()})`
  if (isDecimal(value)) return `Decimal(${value.toString()})`
  if (isMap(value)) return `Map(${list([...value], ([key, part]) => `${inner(key)} => ${inner(part)}`)})`
  if (!isRecord(value)) return `an instance of ${tagOf(value).slice('[object '.length, -1)}`
  const fields = list(Object.entries(value), ([name, part]) => `${describeName(name)}: ${inner(part)}`)
  return fields === '' ? '{}' : `{ ${fields} }`
}

import { elementOf, isExact, isFloating, type Schema } from '../schema/schema'
import { MILLISECONDS_PER_DAY, type Value } from '../schema/value'
import { dayOf, parseIsoTime } from './clock'
import { partsOf, sameShape, storedAlike, widens } from './coercion'
import { digitsAsDecimal, fit, parseDigits, rescale, scaleOf, tenTo } from './exact'
import { textOf } from './text'

/** A way from one type to another. */
export interface Conversion {
  /** Whether every value has a counterpart. */
  readonly safe: boolean
  /** Takes a value that is not null, and gives undefined if it has no counterpart. */
  readonly convert: (value: never) => Value | undefined
}

const safe = (convert: Conversion['convert']): Conversion => ({ safe: true, convert })
const partial = (convert: Conversion['convert']): Conversion => ({ safe: false, convert })

const narrowed = (value: number, to: Schema): number => (to.kind === 'float' ? Math.fround(value) : value)

const largest = (schema: Schema): bigint => {
  if (schema.kind === 'decimal') return tenTo(schema.precision) - 1n
  return schema.kind === 'long' ? 2n ** 63n - 1n : BigInt(Number.MAX_SAFE_INTEGER)
}

const fromExact = (from: Schema, to: Schema): Conversion | undefined => {
  const scale = scaleOf(from)
  if (to.kind === 'boolean') return safe((value: number | bigint) => Number(value) !== 0)
  if (isFloating(to))
    return safe((value: number | bigint) => narrowed(Number(scale ? `${value}e-${scale}` : value), to))
  if (!isExact(to)) return undefined
  const convert = (value: number | bigint) =>
    fit(to.kind === 'decimal' ? rescale(BigInt(value), scale, to.scale) : BigInt(value) / tenTo(scale), to)
  return { safe: convert(largest(from)) !== undefined, convert }
}

const textAsDecimal = (text: string, to: Schema & { kind: 'decimal' }): bigint | undefined => {
  const digits = parseDigits(text)
  return digits && digitsAsDecimal(digits, to)
}

const fromFloating = (to: Schema): Conversion | undefined => {
  if (to.kind === 'boolean') return safe((value: number) => value !== 0)
  if (isFloating(to)) return safe((value: number) => narrowed(value, to))
  if (to.kind === 'decimal') return partial((value: number) => textAsDecimal(String(value), to))
  if (!isExact(to)) return undefined
  return partial((value: number) => (Number.isFinite(value) ? fit(BigInt(Math.trunc(value)), to) : undefined))
}

const BOOLEAN_WORDS = new Map([
  ...['true', 't', 'yes', 'y', '1'].map(word => [word, true] as const),
  ...['false', 'f', 'no', 'n', '0'].map(word => [word, false] as const),
])

const parseFloating = (text: string): number | undefined => {
  if (/^[+-]?inf(inity)?$/i.test(text)) return text.startsWith('-') ? -Infinity : Infinity
  if (/^nan$/i.test(text)) return NaN
  return parseDigits(text) && Number(text)
}

const parserFor = (to: Schema): ((text: string) => Value | undefined) | undefined => {
  switch (to.kind) {
    case 'boolean':
      return text => BOOLEAN_WORDS.get(text.toLowerCase())
    case 'int':
    case 'long':
      return text => (/^[+-]?\d+$/.test(text) ? fit(BigInt(text), to) : undefined)
    case 'float':
    case 'double':
      return text => {
        const value = parseFloating(text)
        return value && narrowed(value, to)
      }
    case 'decimal':
      return text => textAsDecimal(text, to)
    case 'date':
      return text => (parseIsoTime(text) === undefined ? undefined : dayOf(parseIsoTime(text.slice(0, 10))!))
    case 'timestamp':
      return parseIsoTime
    default:
      return undefined
  }
}

const fromString = (to: Schema): Conversion | undefined => {
  if (to.kind === 'binary') return safe((text: string) => Uint8Array.from(new TextEncoder().encode(text)))
  const parse = parserFor(to)
  return parse && partial((text: string) => parse(text.trim()))
}

const decodeUtf8 = (bytes: Uint8Array): string | undefined => {
  try {
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes)
  } catch {
    return undefined
  }
}

const fromBoolean = (to: Schema): Conversion | undefined => {
  if (isFloating(to)) return safe(Number)
  const convert = (value: boolean) => fit(BigInt(value) * tenTo(scaleOf(to)), to)
  return isExact(to) ? { safe: convert(true) !== undefined, convert } : undefined
}

/** A part that is null stays so if its new type allows that, and otherwise fails the whole value. */
const partConversion = (from: Schema, to: Schema): Conversion | undefined => {
  const present = conversion(from, to)
  return (
    present && {
      safe: present.safe && (to.nullable || !from.nullable),
      convert: value => (value !== null ? present.convert(value) : to.nullable ? null : undefined),
    }
  )
}

const nested = (from: Schema, to: Schema): Conversion | undefined => {
  // Only a widening leaves a map's keys distinct and in order.
  if (from.kind === 'map' && to.kind === 'map' && !widens(from.key, to.key)) return undefined
  const inside = (schema: Schema) => (schema.kind === 'map' ? [elementOf(schema)] : partsOf(schema))
  const targets = inside(to)
  const parts = inside(from).map((part, index) => partConversion(part, targets[index]!))
  if (!parts.every(part => part !== undefined)) return undefined
  return {
    safe: parts.every(part => part.safe),
    convert: (values: never[]) => {
      const converted = values.map((value, index) => parts[from.kind === 'struct' ? index : 0]!.convert(value))
      return converted.every(value => value !== undefined) ? converted : undefined
    },
  }
}

/** How to cast between two types, or undefined if there is no such cast. */
export const conversion = (from: Schema, to: Schema): Conversion | undefined => {
  if (from.kind === 'null' || storedAlike(from, to)) return safe(value => value)
  if (from.kind === 'array' || from.kind === 'map' || from.kind === 'struct') {
    return sameShape(from, to) ? nested(from, to) : undefined
  }
  if (from.kind === 'binary') return to.kind === 'string' ? partial(decodeUtf8) : undefined
  if (to.kind === 'string') return safe(value => textOf(value, from))
  if (isExact(from)) return fromExact(from, to)
  if (isFloating(from)) return fromFloating(to)
  if (from.kind === 'string') return fromString(to)
  if (from.kind === 'boolean') return fromBoolean(to)
  if (from.kind === 'date')
    return to.kind === 'timestamp' ? safe((day: number) => day * MILLISECONDS_PER_DAY) : undefined
  return to.kind === 'date' ? safe(dayOf) : undefined
}

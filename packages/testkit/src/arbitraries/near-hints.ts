import { Decimal } from 'decimal.js'
import fc, { type Arbitrary } from 'fast-check'
import { daysFromCivil, daysInMonth } from '@twinframe/core/schema/calendar'
import { isFloating, isNumber } from '@twinframe/core/schema/schema'
import { DATE_RANGE, TIMESTAMP_RANGE, type Value } from '@twinframe/core/schema/value'
import type { Hint } from './hints'
import { MILLISECONDS_PER_DAY, type ScalarType } from './scalars'

/** Wide enough for any 38 digits on either side of the point. */
const Exact = Decimal.clone({ precision: 80 })

/** fast-check takes its choices as arguments, of which a call can have only so many. */
const MOST_HINTS = 5000

const numbersIn = (hints: readonly Hint[]): Decimal[] =>
  hints
    .filter(({ value, schema }) => isNumber(schema) && Number.isFinite(Number(value)))
    .map(({ value, schema }) => new Exact(String(value)).div(`1e${schema.kind === 'decimal' ? schema.scale : 0}`))

const numberAs = (number: Decimal, type: ScalarType): Value[] => {
  if (isFloating(type)) return [number.toNumber()]
  const unscaled = BigInt(number.mul(`1e${type.kind === 'decimal' ? type.scale : 0}`).toFixed(0))
  if (type.kind === 'int') return [Number(unscaled)].filter(Number.isSafeInteger)
  const limit = type.kind === 'decimal' ? 10n ** BigInt(type.precision) : 2n ** 63n
  return -limit < unscaled && unscaled < limit ? [unscaled] : []
}

const among = (values: readonly Value[]): Arbitrary<Value>[] => (values.length > 0 ? [fc.constantFrom(...values)] : [])

/** Instants whose year, month, day or hour is one of the numbers, for conditions such as `day.year().eq(2019)`. */
const instantsWithParts = (numbers: readonly number[]): Arbitrary<number>[] => {
  const inRange = (min: number, max: number): number[] => numbers.filter(part => part >= min && part <= max)
  const part = (min: number, max: number): Arbitrary<number> =>
    fc.oneof(fc.integer({ min, max }), ...inRange(min, max).map(value => fc.constant(value)))
  const years = inRange(1000, 9999)
  if (years.length === 0 && inRange(1, 31).length === 0) return []
  const parts = fc.tuple(fc.constantFrom(...(years.length > 0 ? years : [2025])), part(1, 12), part(1, 31), part(0, 23))
  return [
    parts.map(([year, month, day, hour]) => {
      const days = daysFromCivil(year, month, Math.min(day, daysInMonth(year, month)))
      return (days + hour / 24) * MILLISECONDS_PER_DAY
    }),
  ]
}

const times = (
  hints: readonly Hint[],
  unit: number,
  { min, max }: { min: number; max: number },
): Arbitrary<Value>[] => {
  const instants = hints.flatMap(({ value, schema: { kind } }) =>
    kind === 'date' || kind === 'timestamp' ? [(value as number) * (kind === 'date' ? MILLISECONDS_PER_DAY : 1)] : [],
  )
  const beside = instants.flatMap(instant => [0, 1, -1].map(step => Math.floor(instant / unit) + step))
  const parts = numbersIn(hints).map(Number).filter(Number.isInteger)
  return [
    ...among(beside.filter(time => time >= min && time <= max)),
    ...instantsWithParts(parts).map(instant => instant.map(time => Math.floor(Math.round(time) / unit))),
  ]
}

const candidates = (type: ScalarType, hints: readonly Hint[]): Arbitrary<Value>[] => {
  if (type.kind === 'date') return times(hints, MILLISECONDS_PER_DAY, DATE_RANGE)
  if (type.kind === 'timestamp') return times(hints, 1, TIMESTAMP_RANGE)
  if (isNumber(type)) {
    const beside = numbersIn(hints).flatMap(number => [number, number, number.add(1), number.sub(1), number.mul(2)])
    return among(beside.flatMap(number => numberAs(number, type)))
  }
  const same = hints.filter(({ schema }) => schema.kind === type.kind).map(({ value }) => value)
  if (type.kind !== 'string') return among(same)
  const around = (same as string[]).flatMap(text => [`${text}a`, `a${text}`, text.toUpperCase()])
  return among([...same, ...same, ...same, ...same, ...around])
}

/** Stored values of a type that are, or are next to, those that a pipeline mentions; undefined if it mentions none. */
export const nearHints = (type: ScalarType, hints: readonly Hint[]): Arbitrary<Value> | undefined => {
  const choices = candidates(type, hints.slice(0, MOST_HINTS))
  return choices.length > 0 ? fc.oneof(...choices) : undefined
}

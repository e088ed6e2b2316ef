import fc, { type Arbitrary } from 'fast-check'
import { daysFromCivil } from '@twinframe/core/schema/calendar'
import { FINE_TIME_RANGES, TICKS_PER_MILLISECOND } from '@twinframe/core/schema/fine-times'
import type { DecimalType, SimpleType, TimeUnit } from '@twinframe/core/schema/schema'
import { DATE_RANGE, TIMESTAMP_RANGE, type Value } from '@twinframe/core/schema/value'

export type ScalarType = SimpleType | DecimalType

/** Where a type's stored values are drawn from. */
export interface Pools {
  /** So few that they recur, within an input and across inputs. */
  readonly common: readonly Value[]
  /** What everyday data has, on which arithmetic does not overflow. */
  readonly ordinary: Arbitrary<Value>
  /** Limits, and values that code tends to get wrong. */
  readonly edges: readonly Value[]
  readonly any: Arbitrary<Value>
}

export const MILLISECONDS_PER_DAY = 86_400_000

const SMALL = [0, 1, 2, 3]
const AROUND_32_BITS = [-1, 2 ** 31 - 1, 2 ** 31, -(2 ** 31), -(2 ** 31) - 1, 2 ** 32]
const everyday = fc.oneof(fc.integer({ min: -10, max: 30 }), fc.integer({ min: -500, max: 5000 }))

const ints: Pools = {
  common: SMALL,
  ordinary: everyday,
  edges: [...AROUND_32_BITS, Number.MAX_SAFE_INTEGER, Number.MIN_SAFE_INTEGER],
  any: fc.oneof(fc.integer(), fc.maxSafeInteger()),
}

const longs: Pools = {
  common: SMALL.map(BigInt),
  ordinary: everyday.map(BigInt),
  edges: [...AROUND_32_BITS.map(BigInt), 2n ** 53n + 1n, 2n ** 63n - 1n, -(2n ** 63n)],
  any: fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
}

const SPECIAL_NUMBERS = [NaN, -0, Infinity, -Infinity, -0.5, 0.1, 2.5, 1.015, 2 ** 31, 2 ** 53, -(2 ** 63), 1e21, 1e-7]

const doubles: Pools = {
  common: [...SMALL, 0.5],
  ordinary: fc.oneof(
    everyday,
    fc.integer({ min: -5000, max: 200_000 }).map(cents => cents / 100),
  ),
  edges: [...SPECIAL_NUMBERS, Number.MAX_VALUE, -Number.MAX_VALUE, Number.MIN_VALUE],
  any: fc.double(),
}

const floats: Pools = {
  common: doubles.common,
  ordinary: doubles.ordinary.map(value => Math.fround(value as number)),
  edges: [...SPECIAL_NUMBERS, 3.4028234e38, 1.4e-45].map(Math.fround),
  any: fc.float(),
}

const decimals = ({ precision, scale }: DecimalType): Pools => {
  const [one, most] = [10n ** BigInt(scale), 10n ** BigInt(precision) - 1n]
  const fitting = (values: readonly bigint[]): bigint[] => values.filter(value => -most <= value && value <= most)
  const step = 10n ** BigInt(Math.max(0, scale - 2))
  return {
    common: fitting([...SMALL.map(value => BigInt(value) * one), one / 2n]),
    ordinary: fc.bigInt({ min: -5000n, max: 200_000n }).map(cents => (cents * step) % (most + 1n)),
    edges: fitting([1n, -1n, most, -most, -one / 2n, 2n ** 31n, 2n ** 63n, -(2n ** 63n) - 1n, 2n ** 64n]),
    any: fc.bigInt({ min: -most, max: most }),
  }
}

/** Text that parses as something, for casts and for refinements. */
const FORMATTED = [
  ...['1', '-2', ' 3 ', '1.5', '1e3', 'NaN', 'true', 'null', '[1,2]', '{"a":1,"b":["x"]}', 'AB', 'USD', 'YQ==', '6162'],
  ...['2025-06-30', '2025-06-30T12:00:00.000Z', 'ada@example.com', 'https://example.com/a?b=1'],
  '123e4567-e89b-42d3-a456-426614174000',
]

/** fast-check takes some milliseconds to list the graphemes, so this waits until it is needed. */
const strings = (): Pools => ({
  common: ['a', 'b', 'ab', ''],
  ordinary: fc.oneof(
    fc.string({ unit: fc.constantFrom(...'abcAB 01,-'), maxLength: 14 }),
    fc.constantFrom(...FORMATTED),
  ),
  edges: [
    ...['😀', 'a😀b', '👩‍👩‍👧', 'é', 'e\u0301', 'ß', 'İ', 'ΑΣ', '\uffff', '\ud800', '\ufeffa', '\0', 'a\0', ' a\t', '\n'],
    ...['%', '\\', `"'`, '__proto__', 'abcdefgh', 'abcdefghi', 'ab'.repeat(40)],
  ],
  any: fc.oneof(fc.string({ unit: 'binary' }), fc.string({ unit: 'grapheme' }), fc.string({ maxLength: 40 })),
})

let stringPools: Pools | undefined

const bytes = (...values: number[]): Uint8Array => new Uint8Array(values)

const binaries: Pools = {
  common: [bytes(), bytes(97), bytes(97, 98), bytes(0)],
  ordinary: fc.uint8Array({ maxLength: 4 }),
  edges: [bytes(255), bytes(128), bytes(0, 0), bytes(97, 0), bytes(0xc3, 0x28), bytes(0xf0, 0x9f, 0x98, 0x80)],
  any: fc.uint8Array({ maxLength: 40, size: 'max' }),
}

const NEW_YEAR = daysFromCivil(2025, 1, 1)

const dates: Pools = {
  common: SMALL.map(days => NEW_YEAR + days - 1),
  ordinary: fc.integer({ min: -800, max: 800 }).map(days => NEW_YEAR + days),
  edges: [0, -1, daysFromCivil(2024, 2, 29), daysFromCivil(1900, 2, 28), daysFromCivil(1582, 10, 10)].concat(
    Object.values(DATE_RANGE),
  ),
  any: fc.integer(DATE_RANGE),
}

/** When the clocks go forward in Europe, and back in the United States. */
const CLOCK_CHANGES = [Date.UTC(2025, 2, 30, 1), Date.UTC(2025, 10, 2, 6)]

const timestamps: Pools = {
  common: [0, 1, -1, MILLISECONDS_PER_DAY].map(time => NEW_YEAR * MILLISECONDS_PER_DAY + time),
  ordinary: fc
    .oneof(
      everyday.map(minutes => minutes * 60_000),
      fc.integer({ min: -5e10, max: 5e10 }),
    )
    .map(time => NEW_YEAR * MILLISECONDS_PER_DAY + time),
  edges: [0, -1, ...CLOCK_CHANGES, ...Object.values(TIMESTAMP_RANGE)],
  any: fc.integer(TIMESTAMP_RANGE),
}

const only = (...values: Value[]): Pools => {
  const any = fc.constantFrom(...values)
  return { common: values, ordinary: any, edges: values, any }
}

const POOLS = {
  null: only(null),
  boolean: only(false, true),
  int: ints,
  long: longs,
  float: floats,
  double: doubles,
  binary: binaries,
  date: dates,
  timestamp: timestamps,
}

/** Common times are a tick apart, so that a pipeline which loses the last digits shows it. */
const fineTimes = (unit: TimeUnit): Pools => {
  const [ticks, range] = [TICKS_PER_MILLISECOND[unit], FINE_TIME_RANGES[unit]]
  const ticksAt = (time: Value): bigint => BigInt(time as number) * ticks
  return {
    common: SMALL.map(tick => ticksAt(timestamps.common[0]!) + BigInt(tick - 1)),
    ordinary: fc
      .tuple(timestamps.ordinary, fc.bigInt({ min: 0n, max: ticks - 1n }))
      .map(([time, rest]) => ticksAt(time) + rest),
    edges: [0n, -1n, ...CLOCK_CHANGES.map(ticksAt), range.min, range.max],
    any: fc.bigInt(range),
  }
}

export const poolsOf = (type: ScalarType): Pools => {
  if (type.kind === 'decimal') return decimals(type)
  if (type.kind === 'string') return (stringPools ??= strings())
  return type.timeUnit ? fineTimes(type.timeUnit) : POOLS[type.kind]
}

// Most codecs of io-ts-types are plain `t.Type`s, which have no tag and keep their parts in closures. So each is known
// by what it does with a few trial values, and is matched with a codec of the same values that does show its parts.
import { Decimal } from 'decimal.js'
import { isLeft, isRight } from 'fp-ts/lib/Either.js'
import * as O from 'fp-ts/lib/Option.js'
import * as t from 'io-ts'
import { binary, date, decimal, float, int, long, option, timestamp, timestampMicros, timestampNanos } from './codecs'
import type { Codec } from './codecs'
import { withValidate } from './own-decoding'
import { isRecord } from './user-value'

/** By name, the codec of the same values, and an input that the named one decodes to such a value. */
const SCALARS = new Map<string, readonly [t.Mixed, unknown]>([
  ['DateFromISOString', [timestamp, '2025-06-30T00:00:00.000Z']],
  ['DateFromNumber', [timestamp, 1]],
  ['DateFromUnixTime', [timestamp, 1]],
  ['Date', [timestamp, new Date(1)]],
  ['NumberFromString', [t.number, '1.5']],
  ['IntFromString', [int, '1']],
  ['BigIntFromString', [long, '1']],
  ['BooleanFromString', [t.boolean, 'true']],
  ['BooleanFromNumber', [t.boolean, 1]],
])

/** A name without the wrappers that leave a codec's type as it is. */
const bareName = (name: string): string => name.replace(/^(?:(?:withFallback|fromNullable)\()+(.*?)\)+$/, '$1')

const scalarLike = (codec: t.Mixed): t.Mixed | undefined => {
  const [same, input] = SCALARS.get(bareName(codec.name)) ?? []
  const decoded = same && codec.decode(input)
  return decoded && isRight(decoded) && same.is(decoded.right) ? same : undefined
}

/** A value that no codec with a column type takes. */
const MISFIT = Symbol('misfit')

/** The codecs directly inside one that refuse their parts of an input, by key: io-ts names them in its errors. */
const refusers = (codec: t.Mixed, input: unknown): Map<string, t.Mixed> => {
  const result = codec.validate(input, [])
  const entries = isLeft(result) ? result.left.flatMap(({ context }) => context.slice(0, 1)) : []
  return new Map(entries.map(({ key, type }) => [key, type as t.Mixed]))
}

const nonEmptyArrayLike = (codec: t.Mixed): t.Mixed | undefined => {
  const element = refusers(codec, [MISFIT]).get('0')
  if (!element || isRight(codec.decode([]))) return undefined
  return t.refinement(t.array(element), codec.is, codec.name)
}

const NAMED: readonly t.Mixed[] = [
  ...[t.string, t.number, t.boolean, t.bigint, t.Int],
  ...[int, long, float, date, timestamp, timestampMicros, timestampNanos, binary],
] as t.Mixed[]

/** Values by which a brand, or a codec under a name of its own, shows its type. */
const SAMPLES: readonly (readonly [t.Mixed, readonly unknown[]])[] = [
  [t.string, ['a', 'A', '1', 'ada@example.com', 'https://example.com', '123e4567-e89b-42d3-a456-426614174000']],
  [t.number, [1, 0, -1, 0.5, 100]],
  [t.boolean, [true, false]],
  [long, [1n, 0n, -1n]],
  [timestamp, [new Date('2025-06-30')]],
] as [t.Mixed, unknown[]][]

const scalarInside = (codec: t.Mixed): t.Mixed | undefined => {
  const name = bareName(/^Option<(.*)>$/.exec(codec.name)?.[1] ?? '')
  const holds = (value: unknown): boolean => codec.is(O.some(value))
  const digits = /^decimal\((\d+), (\d+)\)$/.exec(name)
  if (digits && holds(new Decimal(0))) return decimal(Number(digits[1]), Number(digits[2])) as t.Mixed
  const named = NAMED.find(known => known.name === name) ?? SCALARS.get(name)?.[0]
  if (named) return named
  const quoted = /^"[^"\\]*"( \| "[^"\\]*")*$/.test(name)
    ? Array.from(name.matchAll(/"([^"]*)"/g), ([, key]) => key!)
    : []
  if (quoted.length > 0 && quoted.every(holds)) return t.keyof(Object.fromEntries(quoted.map(key => [key, null])))
  const fitting = SAMPLES.filter(([, values]) => values.some(holds))
  // A dictionary takes a `Date` for an empty one.
  return fitting.length === 1 && !holds({}) ? fitting[0]![0] : undefined
}

const recordInside = (codec: t.Mixed): t.Mixed | undefined => {
  const asked = new Set<string>()
  const answer = (_: object, key: string | symbol): unknown =>
    typeof key === 'string' && asked.add(key) ? MISFIT : undefined
  const props = refusers(codec, new Proxy({}, { get: answer }))
  if (props.size === 0 || props.size !== asked.size) return undefined
  const required = refusers(codec, {})
  const fields = Array.from(props, ([name, field]) =>
    required.has(name) || isRight(field.decode(undefined)) ? t.type({ [name]: field }) : t.partial({ [name]: field }),
  )
  return fields.length === 1 ? fields[0] : t.intersection(fields as unknown as [t.Mixed, t.Mixed])
}

/** Longer than any tuple, so that only an array refuses every element. */
const LONG_ARRAY = 100

/** The name of no field, so that only a dictionary refuses its value. */
const UNLIKELY_KEY = '\0'

/** The codec inside an `optionFromNullable`, or one of the same type. It adds no step of its own to an error's path. */
const inside = (codec: t.Mixed): t.Mixed | undefined => {
  const members = [...refusers(codec, MISFIT).values()] as [t.Mixed, t.Mixed]
  if (members.length > 0) {
    const isIntersection = codec.name.includes(`(${members.map(({ name }) => name).join(' & ')})`)
    if (isIntersection) return t.intersection(members)
    return codec.name.includes(`(${members.map(({ name }) => name).join(' | ')})`) ? t.union(members) : undefined
  }
  const elements = [...refusers(codec, new Array(LONG_ARRAY).fill(MISFIT)).values()]
  if (elements.length === LONG_ARRAY) return t.array(elements[0]!)
  if (elements.length > 0) return t.tuple(elements as [t.Mixed])
  const values = refusers(codec, { [UNLIKELY_KEY]: MISFIT }).get(UNLIKELY_KEY)
  if (values) return codec.name.includes('[K in string]') ? t.record(t.string, values) : undefined
  return recordInside(codec) ?? scalarInside(codec)
}

/** What is inside may have checks or decoding of its own, which no trial shows. So every value goes through the codec. */
const optionLike = (codec: t.Mixed): t.Mixed | undefined => {
  const value = codec.is(O.none) && codec.encode(O.none) === null && inside(codec)
  if (!value) return undefined
  const nullableForm = (input: unknown): unknown => {
    const bare = isRecord(input) && input._tag === 'Some' ? input.value : input
    return codec.is(input) ? codec.encode(input) : bare
  }
  return withValidate(option(value), (input, context) => codec.validate(nullableForm(input), context))
}

const recognise = (codec: t.Mixed): t.Mixed | undefined => {
  for (const like of [scalarLike, optionLike, nonEmptyArrayLike]) {
    try {
      const same = like(codec)
      if (same) return same
    } catch {
      // A codec that throws at a trial value is not that one.
    }
  }
  return undefined
}

const equivalents = new WeakMap<Codec, t.Mixed | undefined>()

/** For a codec of io-ts-types, one with the same values whose parts can be read. */
export const equivalentOf = (codec: Codec): t.Mixed | undefined => {
  if (!equivalents.has(codec)) equivalents.set(codec, recognise(codec as t.Mixed))
  return equivalents.get(codec)
}

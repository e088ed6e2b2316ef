// Generates values of a codec with fast-check, by building an arbitrary for each of the codec's parts.
import fc, { type Arbitrary } from 'fast-check'
import { isRight } from 'fp-ts/lib/Either.js'
import { none, some } from 'fp-ts/lib/Option.js'
import type * as t from 'io-ts'
import { SchemaError } from '@twinframe/core/errors'
import { hashKey } from '@twinframe/core/schema/ordering'
import { STORED_TAG, type Codec, type Storage } from '@twinframe/core/schema/codecs'
import { decoder } from '@twinframe/core/schema/decode'
import { encoder } from '@twinframe/core/schema/encode'
import { schemaOf } from '@twinframe/core/schema/from-codec'
import { equivalentOf } from '@twinframe/core/schema/io-ts-types'
import { limitsOf, type Limits } from '@twinframe/core/schema/limits'
import { describePath } from '@twinframe/core/schema/misfit'
import { decodesItself } from '@twinframe/core/schema/own-decoding'
import { simple, type Schema } from '@twinframe/core/schema/schema'
import { isRecord } from '@twinframe/core/schema/user-value'
import type { Value } from '@twinframe/core/schema/value'
import type { Hint } from './hints'
import { nearHints } from './near-hints'
import { poolsOf, type ScalarType } from './scalars'
import { withinLimits } from './within-limits'

/** A place in a codec, and what is wanted of the values there. */
export interface Place {
  /** Whether limits, NaN and odd text come up, which make many pipelines fail. */
  readonly awkward: boolean
  readonly hints: readonly Hint[]
  readonly path: readonly (string | number)[]
  /** An arbitrary to use here, or a record of them for the fields. */
  readonly override?: unknown
  /** How many recursive codecs lie above. */
  readonly depth: number
  /** What a refinement asks of the length of the collection that is here. */
  readonly limits?: Limits
}

/** Told by its methods, since it may come from another copy of fast-check. */
export const isArbitrary = (value: unknown): value is Arbitrary<unknown> =>
  isRecord(value) && typeof value.generate === 'function' && typeof value.shrink === 'function'

const at = ({ path, override, limits: _limits, ...place }: Place, step: string | number): Place => ({
  ...place,
  path: [...path, step],
  override: override && Object.hasOwn(override, step) ? (override as Record<string, unknown>)[step] : undefined,
})

/** Each choice with its weight. A failure shrinks toward the first. */
const weighted = <T>(...choices: [number, Arbitrary<T> | false | undefined][]): Arbitrary<T> =>
  fc.oneof(
    { withCrossShrink: true },
    ...choices.flatMap(([weight, arbitrary]) => (arbitrary ? [{ weight, arbitrary }] : [])),
  )

const scalars = (schema: Schema<ScalarType>, { awkward, hints, path }: Place): Arbitrary<unknown> => {
  const { common, ordinary, edges, any } = poolsOf(schema)
  const ownHints = hints.filter(({ fields }) => fields.includes(String(path.at(-1))))
  return weighted<Value>(
    [10, fc.constantFrom(...common)],
    [4, ordinary],
    [18, nearHints(schema, ownHints)],
    [3, nearHints(schema, hints)],
    [5, awkward && fc.constantFrom(...edges)],
    [2, awkward && any],
  ).map(decoder(schema))
}

const simpleValues = (kind: 'boolean' | 'double' | 'long' | 'string' | 'int', place: Place): Arbitrary<unknown> =>
  scalars(simple(kind) as Schema<ScalarType>, place)

const REFUSED = Symbol('refused')
const TRIALS = { numRuns: 12, seed: 0 }
const SEARCH = { numRuns: 3000, seed: 0 }

/**
 * The candidates that `accept` turns into a value, rather than refuse or throw at. Filtering for what is rare would never
 * end, so there the values are drawn from those that one search finds.
 */
const accepted = (
  { name }: Codec,
  place: Place,
  candidates: (place: Place) => Arbitrary<unknown>,
  accept: (candidate: never) => unknown,
): Arbitrary<unknown> => {
  const outcomes = (where: Place): Arbitrary<unknown> =>
    candidates(where).map(candidate => {
      try {
        return accept(candidate as never)
      } catch {
        return REFUSED
      }
    })
  const isValue = (outcome: unknown): boolean => outcome !== REFUSED
  const usual = outcomes(place)
  if (fc.sample(usual, TRIALS).filter(isValue).length >= TRIALS.numRuns / 4) return usual.filter(isValue)
  const found = fc.sample(outcomes({ ...place, awkward: true }), SEARCH).filter(isValue)
  if (found.length > 0) return fc.constantFrom(...found)
  const column = describePath(place.path)
  const message = `found no value of ${name} for ${column || 'the whole'}; give a fast-check arbitrary for it in overrides`
  throw new SchemaError('arbitraryRows', [{ message, column, expected: name }])
}

const DEEPEST_RECURSION = 3

class TooDeep {}

/** The values of a codec that may be left out, as a recursive one must be in the end. */
const unlessTooDeep = (codec: Codec, place: Place): Arbitrary<unknown> | undefined => {
  try {
    return valuesOf(codec, place)
  } catch (thrown) {
    if (thrown instanceof TooDeep) return undefined
    throw thrown
  }
}

const lengths = ({ awkward, limits: { minLength = 0, maxLength = Infinity } = {} }: Place) => ({
  minLength,
  maxLength: Math.max(minLength, Math.min(maxLength, minLength + (awkward ? 6 : 3))),
})

/** The place of a collection's elements. */
const inside = (place: Place): Place => ({ ...place, limits: undefined })

const lists = (element: Arbitrary<unknown> | undefined, place: Place): Arbitrary<unknown[]> =>
  element ? fc.array(element, lengths(place)) : fc.constant([])

const entries = (key: Codec, value: Codec, place: Place): Arbitrary<[unknown, unknown][]> => {
  const [schema, values] = [schemaOf(key), unlessTooDeep(value, inside(place))]
  if (!values) return fc.constant([])
  return fc.uniqueArray(fc.tuple(valuesOf(key, { ...inside(place), override: undefined }), values), {
    ...lengths(place),
    selector: ([name]) => hashKey(schema)(encoder(schema)(name)),
  })
}

const ABSENT = Symbol('absent')

const records = (props: Readonly<Record<string, Codec>>, place: Place, isPartial = false): Arbitrary<unknown> => {
  const fields = Object.entries(props).map(([name, codec]) => {
    const inner = at(place, name)
    if (!isPartial || isArbitrary(inner.override)) return valuesOf(codec, inner)
    return weighted([1, fc.constant(ABSENT)], [3, unlessTooDeep(codec, inner)])
  })
  return fc
    .tuple(...fields)
    .map(values => Object.keys(props).map((name, index) => [name, values[index]] as const))
    .map(pairs => Object.fromEntries(pairs.filter(([, value]) => value !== ABSENT)))
}

const unions = (members: readonly t.Mixed[], place: Place): Arbitrary<unknown> => {
  const choices = members.map((member): [number, Arbitrary<unknown> | undefined] => [
    member.is(null) || member.is(undefined) ? 1 : 4,
    unlessTooDeep(member, place),
  ])
  if (choices.every(([, values]) => !values)) throw new TooDeep()
  return weighted(...choices)
}

const storedValues = (codec: Codec, storage: Storage, place: Place): Arbitrary<unknown> => {
  switch (storage.as) {
    case 'schema':
      return storage.schema.kind === 'array'
        ? lists(simpleValues('double', place), place).map(numbers => new Float64Array(numbers as number[]))
        : scalars(storage.schema as Schema<ScalarType>, place)
    case 'map':
      return entries(storage.key, storage.value, place).map(pairs => new Map(pairs))
    case 'option':
      return weighted<unknown>([1, fc.constant(none)], [4, unlessTooDeep(storage.value, place)?.map(some)])
    case 'custom': {
      const { carries, base, fromBase, toBase } = storage
      return accepted(
        codec,
        place,
        where => valuesOf(carries ?? base, where),
        candidate => {
          const value = (carries ? candidate : fromBase(candidate)) as never
          return base.is(toBase(value)) ? value : REFUSED
        },
      )
    }
  }
}

/** The parts that one kind of io-ts codec or another has. */
interface Parts extends t.Mixed {
  readonly _tag?: string
  readonly type: t.Mixed
  readonly types: readonly t.Mixed[]
  readonly props: t.Props
  readonly domain: t.Mixed
  readonly codomain: t.Mixed
  readonly value: unknown
  readonly keys: object
  readonly storage: Storage
}

/** Values of a codec. It is the codec that is walked, not its schema, since `json` and parameters take any codec. */
export const valuesOf = (codec: Codec, place: Place): Arbitrary<unknown> => {
  if (isArbitrary(place.override)) return place.override
  const candidates = (where: Place): Arbitrary<unknown> => valuesOfKind(codec as Parts, where)
  if (!decodesItself(codec)) return candidates(place)
  const { decode, encode } = codec as Parts
  return accepted(codec, place, candidates, candidate =>
    isRight(decode(candidate)) || isRight(decode(encode(candidate))) ? candidate : REFUSED,
  )
}

/** The kind of scalar that a refinement is of, if it is of one. Inside `json`, it may have no schema. */
const kindOf = (codec: Parts): string => {
  if (codec._tag === 'RefinementType') return kindOf(codec.type as Parts)
  if (codec._tag === STORED_TAG && codec.storage.as === 'schema') return codec.storage.schema.kind
  return { StringType: 'string', NumberType: 'double' }[codec._tag ?? ''] ?? 'other'
}

/** Candidates for a refinement: its base's values, and if it says what it asks, others that are aimed at that. */
const refinable = (codec: Parts, place: Place): Arbitrary<unknown> => {
  if (codec.type.name === 'number' && schemaOf(codec).kind === 'int') return simpleValues('int', place)
  const limits = limitsOf(codec)
  if (!limits) return valuesOf(codec.type, place)
  return weighted([1, valuesOf(codec.type, { ...place, limits })], [2, withinLimits(kindOf(codec), limits)])
}

const valuesOfKind = (codec: Parts, place: Place): Arbitrary<unknown> => {
  const fitting = (candidates: (place: Place) => Arbitrary<unknown>): Arbitrary<unknown> =>
    accepted(codec, place, candidates, candidate => (codec.is(candidate) ? candidate : REFUSED))
  switch (codec._tag) {
    case 'NullType':
      return fc.constant(null)
    case 'UndefinedType':
    case 'VoidType':
      return fc.constant(undefined)
    case 'BooleanType':
      return simpleValues('boolean', place)
    case 'NumberType':
      return simpleValues('double', place)
    case 'BigIntType':
      return simpleValues('long', place)
    case 'StringType':
      return simpleValues('string', place)
    case 'LiteralType':
      return fc.constant(codec.value)
    case 'KeyofType':
      return fc.constantFrom(...Object.keys(codec.keys))
    case 'RefinementType':
      return fitting(where => refinable(codec, where))
    case 'ArrayType':
    case 'ReadonlyArrayType':
      return lists(unlessTooDeep(codec.type, inside(place)), place)
    case 'ReadonlyType':
    case 'ExactType':
      return valuesOf(codec.type, place)
    case 'RecursiveType':
      if (place.depth === DEEPEST_RECURSION) throw new TooDeep()
      return valuesOf(codec.type, { ...place, depth: place.depth + 1 })
    case 'InterfaceType':
    case 'PartialType':
      return records(codec.props, place, codec._tag === 'PartialType')
    case 'DictionaryType': {
      const names = schemaOf(codec.domain).refinement?.values
      return names
        ? records(Object.fromEntries(names.map(name => [name, codec.codomain])), place)
        : entries(codec.domain, codec.codomain, place).map(Object.fromEntries)
    }
    case 'TupleType':
      return fc.tuple(...codec.types.map((part, position) => valuesOf(part, at(place, position))))
    case 'UnionType':
      return unions(codec.types, place)
    case 'IntersectionType':
      return fitting(where =>
        fc
          .tuple(...codec.types.map(member => valuesOf(member, where)))
          .map(parts =>
            parts.every(isRecord) ? Object.fromEntries(parts.flatMap(Object.entries)) : parts.find(codec.is),
          ),
      )
    case STORED_TAG:
      return storedValues(codec, codec.storage, place)
    default: {
      const equivalent = equivalentOf(codec)
      if (equivalent) return fitting(where => valuesOf(equivalent, where))
      // A codec of the user's own making says nothing of its values, but it decodes them from JSON.
      return accepted(
        codec,
        place,
        where => fc.oneof(simpleValues('string', where), simpleValues('int', where), fc.jsonValue({ maxDepth: 1 })),
        candidate => {
          const decoded = codec.decode(candidate)
          return isRight(decoded) ? decoded.right : REFUSED
        },
      )
    }
  }
}

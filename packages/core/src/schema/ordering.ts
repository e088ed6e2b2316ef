import { elementOf, isFloating, partsOf, type Schema } from './schema'
import type { Value } from './value'

export type Comparator = (a: Value, b: Value) => number

type List = readonly Value[]

/** NaN equals NaN and is above Infinity; -0 equals 0. */
export const compareNumbers = (a: number, b: number): number =>
  a < b ? -1 : a > b ? 1 : a === b ? 0 : Number(Number.isNaN(a)) - Number(Number.isNaN(b))

/** Moves the surrogates, which stand for the highest code points, above every other UTF-16 unit. */
const unitRank = (unit: number): number => (unit >= 0xe000 ? unit - 0x800 : unit >= 0xd800 ? unit + 0x2000 : unit)

/** By code point, which is also the order of the strings' UTF-8 bytes. */
export const compareStrings = (a: string, b: string): number => {
  if (a === b) return 0
  const shared = Math.min(a.length, b.length)
  for (let index = 0; index < shared; index++) {
    const difference = unitRank(a.charCodeAt(index)) - unitRank(b.charCodeAt(index))
    if (difference !== 0) return difference
  }
  return a.length - b.length
}

const comparePrimitives = <T extends boolean | number | bigint>(a: T, b: T): number => (a < b ? -1 : a > b ? 1 : 0)

const lexicographic =
  (comparatorAt: (index: number) => Comparator) =>
  (a: ArrayLike<Value>, b: ArrayLike<Value>): number => {
    const shared = Math.min(a.length, b.length)
    for (let index = 0; index < shared; index++) {
      const order = comparatorAt(index)(a[index]!, b[index]!)
      if (order !== 0) return order
    }
    return a.length - b.length
  }

const comparePresent = (schema: Schema): ((a: never, b: never) => number) => {
  switch (schema.kind) {
    case 'float':
    case 'double':
      return compareNumbers
    case 'string':
      return compareStrings
    case 'binary':
      return lexicographic(() => comparePrimitives as Comparator)
    case 'array':
    case 'map': {
      const element = comparator(elementOf(schema))
      return lexicographic(() => element)
    }
    case 'struct': {
      const fields = partsOf(schema).map(comparator)
      return lexicographic(index => fields[index]!)
    }
    default:
      return comparePrimitives
  }
}

/** The total order of a type's stored values. Nulls, at any depth, are last and equal to each other. */
export const comparator = (schema: Schema): Comparator => {
  const compare = comparePresent(schema) as Comparator
  return (a, b) => (a === null || b === null ? Number(a === null) - Number(b === null) : compare(a, b))
}

/** What a `Map` or a `Set` compares by value. */
export type HashKey = null | boolean | number | bigint | string

/** Lengths and brackets keep the parts apart, whatever the strings contain. */
const serialise = (value: Value): string => {
  if (typeof value === 'string') return `${value.length}"${value}`
  if (value === null || typeof value !== 'object') return String(value)
  return `[${Array.from<Value, string>(value, serialise).join()}]`
}

/** Gives two values of a type the same key exactly when `comparator` finds them equal. */
export const hashKey = (schema: Schema): ((value: Value) => HashKey) =>
  ['struct', 'array', 'map', 'binary'].includes(schema.kind) ? serialise : value => value as HashKey

const holdsFloatingPoint = (schema: Schema): boolean => isFloating(schema) || partsOf(schema).some(holdsFloatingPoint)

const withoutNegativeZero = (value: Value): Value =>
  value === 0 ? 0 : Array.isArray(value) ? value.map(withoutNegativeZero) : value

/** Gives the form in which a value comes out as a key: with 0 for each -0. */
export const normalizer = (schema: Schema): ((value: Value) => Value) =>
  holdsFloatingPoint(schema) ? withoutNegativeZero : value => value

/** Gives each distinct value once, as a key, in order of first appearance. */
export const deduplicator = (schema: Schema): ((values: List) => Value[]) => {
  const keyOf = hashKey(schema)
  const normalize = normalizer(schema)
  return values => [...new Map(values.map(value => [keyOf(value), normalize(value)])).values()]
}

/** Turns entries into a stored map: in order of key, with the last value of each. */
export const entrySorter = (key: Schema): ((entries: readonly List[]) => List[]) => {
  const keyOf = hashKey(key)
  const normalize = normalizer(key)
  const compare = comparator(key)
  return entries =>
    [...new Map(entries.map(([name, value]) => [keyOf(name!), [normalize(name!), value!]])).values()].sort((a, b) =>
      compare(a[0]!, b[0]!),
    )
}

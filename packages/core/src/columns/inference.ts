// Infers a schema from JavaScript values, for rows and constants that come without a codec.
import { Decimal } from 'decimal.js'
import { DOUBLE } from '../functions/declaration'
import { mapSchema } from '../functions/maps'
import { describePath } from '../schema/misfit'
import {
  MAX_DECIMAL_PRECISION,
  arraySchema,
  decimalSchema,
  orNull,
  recordSchema,
  simple,
  type Schema,
} from '../schema/schema'
import { describeValue, isBytes, isDate, isDecimal, isMap, isRecord, isVector } from '../schema/user-value'

/** A schema that holds some values, and those values as it takes them: widened, and with null in each gap. */
export interface Inferred {
  readonly schema: Schema
  readonly values: readonly unknown[]
}

/** Values that no one schema holds. `row` is the position, among those first given, of the one that is at fault. */
export class Uninferable extends Error {
  constructor(
    readonly problem: string,
    readonly path: string,
    readonly row: number,
    readonly value: unknown,
  ) {
    super(problem)
  }
}

/** Where some values came from: the fields that lead to them, and each one's row. */
interface Place {
  readonly steps: readonly string[]
  readonly rowOf: (index: number) => number
}

const kindOf = (value: unknown) => {
  if (typeof value === 'number') return Number.isSafeInteger(value) && !Object.is(value, -0) ? 'int' : 'double'
  if (typeof value === 'string') return 'string'
  if (typeof value === 'boolean') return 'boolean'
  if (typeof value === 'bigint') return 'long'
  if (Array.isArray(value)) return 'array'
  if (isDate(value)) return 'timestamp'
  if (isDecimal(value)) return 'decimal'
  if (isBytes(value)) return 'binary'
  if (isVector(value)) return 'vector'
  if (isMap(value)) return 'map'
  return isRecord(value) ? 'record' : undefined
}

type Kind = NonNullable<ReturnType<typeof kindOf>>

const WIDER_THAN_INT: readonly Kind[] = ['double', 'long', 'decimal']

const refuse = (problem: string, values: readonly unknown[], index: number, { steps, rowOf }: Place): never => {
  throw new Uninferable(problem, describePath(steps), rowOf(index), values[index])
}

const commonKind = (values: readonly unknown[], place: Place): Kind | undefined => {
  let common: Kind | undefined
  let witness: unknown
  values.forEach((value, index) => {
    if (value === null) return
    const kind = kindOf(value) ?? refuse(`no column type holds ${describeValue(value)}`, values, index, place)
    if (kind === common || (kind === 'int' && common && WIDER_THAN_INT.includes(common))) return
    if (common && !(common === 'int' && WIDER_THAN_INT.includes(kind))) {
      refuse(
        `${describeValue(value)} (${kind}) does not mix with ${describeValue(witness)} (${common})`,
        values,
        index,
        place,
      )
    }
    common = kind
    witness = value
  })
  return common
}

const mapPresent = <From, To>(values: readonly unknown[], change: (value: From, index: number) => To): (To | null)[] =>
  values.map((value, index) => (value === null ? null : change(value as From, index)))

const inferDecimals = (given: readonly unknown[], place: Place): Inferred => {
  const values = mapPresent(given, (value: Decimal | number) => new Decimal(value))
  let [whole, scale] = [0, 0]
  values.forEach((value, index) => {
    if (value === null) return
    whole = Math.max(whole, value.e + 1)
    scale = Math.max(scale, value.decimalPlaces())
    if (!(whole + scale <= MAX_DECIMAL_PRECISION)) {
      refuse(`${describeValue(value)} does not fit a decimal of ${MAX_DECIMAL_PRECISION} digits`, values, index, place)
    }
  })
  return { schema: decimalSchema(whole + scale, scale), values }
}

/** Infers one schema for some parts of every value, and gives each value's parts back. */
const inferParts = <Whole>(values: readonly unknown[], partsOf: (whole: Whole) => readonly unknown[], place: Place) => {
  const lists = mapPresent(values, partsOf).map(list => list ?? [])
  const owners = lists.flatMap((list, index) => list.map(() => index))
  const { schema, values: flat } = infer(lists.flat(), { ...place, rowOf: index => place.rowOf(owners[index]!) })
  let end = 0
  return { schema, parts: lists.map(list => flat.slice(end, (end += list.length))) }
}

const inferRecords = (values: readonly unknown[], place: Place): Inferred => {
  const names = new Set<string>()
  mapPresent(values, (record: object) => Object.keys(record).forEach(name => names.add(name)))
  const fields = Array.from(names, name => {
    const fieldOf = (record: Record<string, unknown>) => [Object.hasOwn(record, name) ? record[name] : null]
    return { name, ...inferParts(values, fieldOf, { ...place, steps: [...place.steps, name] }) }
  })
  return {
    schema: recordSchema(fields.map(({ name, schema }) => ({ name, schema }))),
    values: mapPresent(values, (_, index) =>
      Object.fromEntries(fields.map(({ name, parts }) => [name, parts[index]![0]])),
    ),
  }
}

const inferMaps = (values: readonly unknown[], place: Place): Inferred => {
  const keys = inferParts(values, (map: Map<unknown, unknown>) => [...map.keys()], place)
  const entries = inferParts(values, (map: Map<unknown, unknown>) => [...map.values()], place)
  const withNullKey = keys.parts.findIndex(list => list.includes(null))
  if (withNullKey >= 0) refuse("a Map's key cannot be null", values, withNullKey, place)
  return {
    schema: mapSchema(keys.schema.kind === 'null' ? simple('string') : keys.schema, entries.schema),
    values: mapPresent(
      values,
      (_, index) => new Map(keys.parts[index]!.map((key, at) => [key, entries.parts[index]![at]])),
    ),
  }
}

const inferPresent = (values: readonly unknown[], place: Place): Inferred => {
  const kind = commonKind(values, place)
  switch (kind) {
    case 'long':
      return { schema: simple(kind), values: mapPresent(values, (value: number | bigint) => BigInt(value)) }
    case 'decimal':
      return inferDecimals(values, place)
    case 'vector':
      return { schema: { ...arraySchema(DOUBLE), form: 'vector' }, values }
    case 'array': {
      const { schema, parts } = inferParts(values, (elements: unknown[]) => Array.from(elements), place)
      return { schema: arraySchema(schema), values: mapPresent(values, (_, index) => parts[index]) }
    }
    case 'map':
      return inferMaps(values, place)
    case 'record':
      return inferRecords(values, place)
    default:
      return { schema: simple(kind ?? 'null'), values }
  }
}

const infer = (given: readonly unknown[], place: Place): Inferred => {
  const withNulls = Array.from(given, value => value ?? null)
  const { schema, values } = inferPresent(withNulls, place)
  return { schema: orNull(schema, withNulls.includes(null)), values }
}

/** The narrowest schema that holds all of some values. It throws `Uninferable` if there is none. */
export const inferSchema = (values: readonly unknown[]): Inferred => infer(values, { steps: [], rowOf: index => index })

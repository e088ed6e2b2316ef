// A field may have one value for a whole file, which the file itself does not hold: that of a partition's folder, the
// file's name, or the codec's default. A query can rule a file out by these without opening it.
import type { ColumnData } from '@twinframe/core/engine/batch'
import { valueReader } from '@twinframe/core/engine/column-data'
import type { FieldFilter, ReadRequest } from '@twinframe/core/engine/operations'
import { evaluate } from '@twinframe/core/expression/evaluate'
import type { Expression } from '@twinframe/core/expression/expression'
import { subexpressions } from '@twinframe/core/expression/traverse'
import { encoder } from '@twinframe/core/schema/encode'
import { comparator } from '@twinframe/core/schema/ordering'
import { decodedSchema, entry } from '@twinframe/core/schema/own-decoding'
import type { Field, Schema } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import { isSome } from 'fp-ts/lib/Option.js'
import { faultOf, type Fault } from './file'
import { isSpread } from './layout'
import { refined } from './refinements'
import { bytesDataOf, typedColumn } from './typed'

/** A stored value that has been through the field's codec. With a `fault`, every row of the file is bad. */
export interface Constant {
  readonly value: Value
  readonly fault?: Fault
}

/** For each of a schema's fields, its constant, if it has one. */
export type Constants = readonly (Constant | undefined)[]

/** `read` gives a stored value of the field's type, or throws a `Misfit`. */
export const constantOf = (field: Field, read: () => Value): Constant => {
  const faults: Fault[] = []
  let value: Value = null
  try {
    value = read()
  } catch (thrown) {
    faults.push(faultOf(thrown, 0, field.name))
  }
  const data = refined({ layout: 'values', values: [value] }, 1, field, faults)
  return { value: valueReader(data, field.schema)(0), fault: faults[0] }
}

/** What a field's codec makes of a missing value, if it has a default, as `withFallback` and `fromNullable` give it. */
export const defaultOf = ({ name, schema }: Field): Constant | undefined => {
  const decode = schema.refinement?.decode
  if (!decode) return undefined
  let value: unknown
  try {
    // A field of a `t.partial` stays absent, unless absence is just what its default is for, as zod's is.
    if (schema.missing === 'absent' && isSome(decode(null))) return undefined
    value = entry(schema)(undefined)
  } catch {
    return undefined
  }
  try {
    return value === undefined ? undefined : { value: encoder(decodedSchema(schema))(value) }
  } catch (thrown) {
    return { value: null, fault: faultOf(thrown, 0, name) }
  }
}

/** The constant for each of some rows, which adds to `faults` if it is bad. */
export const constantColumn = (
  { value, fault }: Constant,
  schema: Schema,
  length: number,
  faults: Fault[],
): ColumnData => {
  if (fault) for (let row = 0; row < length; row++) faults.push({ ...fault, row })
  if (typeof value === 'string')
    return { layout: 'dictionary', codes: new Uint8Array(length), entries: bytesDataOf([value]) }
  const one = value === null ? undefined : typedColumn([value], schema)
  if (one?.layout !== 'fixed') return { layout: 'values', values: new Array<Value>(length).fill(value) }
  const Numbers = one.values.constructor as Float64ArrayConstructor
  return { layout: 'fixed', values: new Numbers(length).fill(one.values[0] as number) }
}

/** A test of a row, and the fields that it looks at. */
interface Test {
  readonly fields: readonly number[]
  readonly holds: (row: readonly Value[]) => boolean
}

const filterTest = ({ field, min, max, oneOf, isNull }: FieldFilter, schema: Schema): Test => {
  const compare = comparator(schema)
  const admits = (value: Value): boolean =>
    (min === undefined || compare(value, min) >= 0) &&
    (max === undefined || compare(value, max) <= 0) &&
    (oneOf?.some(other => compare(value, other) === 0) ?? true)
  return { fields: [field], holds: row => (row[field] === null ? Boolean(isNull) : !isNull && admits(row[field]!)) }
}

const conditionTest = (condition: Expression): Test => {
  const parts = [...subexpressions([condition])]
  let test: ReturnType<typeof evaluate> | undefined
  return {
    fields: parts.flatMap(part => (part.kind === 'field' && part.struct.kind === 'input' ? part.index : [])),
    holds: row => {
      try {
        return (test ??= evaluate(condition))(row) === true
      } catch {
        // The engine fails on this file's rows in the same way, unless an earlier condition drops them.
        return true
      }
    },
  }
}

/** Whether a query may need any row of a file with some constants. */
export const fileTest = (schema: Schema, request: ReadRequest): ((constants: Constants) => boolean) => {
  const { filters = [], conditions = [] } = request
  // The codec of a whole row may turn its fields into any others.
  if (!isSpread(schema) || schema.custom || schema.refinement?.decode) return () => true
  const tests = [
    ...filters.map(filter => filterTest(filter, schema.fields[filter.field]!.schema)),
    ...conditions.map(conditionTest),
  ]
  return constants => {
    const row = constants.map(constant => constant?.value ?? null)
    const isKnown = (field: number): boolean => constants[field] !== undefined && !constants[field].fault
    return tests.every(({ fields, holds }) => !fields.every(isKnown) || holds(row))
  }
}

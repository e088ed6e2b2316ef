import type { Decimal } from 'decimal.js'
import type { NamesIn, Spanned } from '../columns/unions'
import type { Batch, ColumnData } from '../engine/batch'
import { valueReader } from '../engine/column-data'
import { claimHeap } from '../memory/heap'
import { claimingDecoder, shallowBytes } from '../memory/heap-size'
import { ArrayBuilder, mapAll } from '../memory/large-arrays'
import type { Schema } from '../schema/schema'
import type { Value } from '../schema/value'

/** A column's values: numbers and bigints that cannot be null in a typed array, and the rest in a plain one. */
export type ValuesOf<A> = [A] extends [number] ? Float64Array : [A] extends [bigint] ? BigInt64Array : A[]

type Indivisible = Date | Decimal | Uint8Array | Float64Array | ReadonlyMap<unknown, unknown>

type FieldColumns<A> = { -readonly [Name in keyof A]-?: ValuesOf<A[Name]> } & {}

/** What `toColumns` gives: a column for each field of a record or a tuple, and one column for any other row. */
export type ColumnsOf<A> = [A] extends [Indivisible | { readonly _tag: 'None' | 'Some' }]
  ? A[]
  : [A] extends [readonly unknown[]]
    ? number extends A['length']
      ? A[]
      : { -readonly [Position in keyof A]: ValuesOf<A[Position]> }
    : [A] extends [number | bigint | string | boolean]
      ? ValuesOf<A>
      : [A] extends [object]
        ? [NamesIn<A>] extends [keyof A]
          ? FieldColumns<A>
          : FieldColumns<Spanned<A, null | undefined>>
        : A[]

const lengthOf = (batches: readonly Batch[]): number => batches.reduce((sum, batch) => sum + batch.length, 0)

const holdsBigInts = (values: ArrayLike<unknown>): boolean => typeof values[0] === 'bigint'

const packed = <Target extends Float64Array | BigInt64Array>(
  target: Target,
  batches: readonly Batch[],
  schema: Schema,
): Target => {
  let start = 0
  for (const { data, length } of batches) {
    if (data.layout === 'fixed' && holdsBigInts(data.values) === holdsBigInts(target)) {
      target.set(data.values.subarray(0, length) as never, start)
    } else {
      const read = valueReader(data, schema)
      for (let row = 0; row < length; row++) target[start + row] = read(row) as number | bigint
    }
    start += length
  }
  return target
}

const column = (batches: readonly Batch[], schema: Schema): unknown => {
  const isBare = !schema.nullable && !schema.custom
  if (isBare && schema.kind === 'long') return packed(new BigInt64Array(lengthOf(batches)), batches, schema)
  if (isBare && (schema.kind === 'int' || schema.kind === 'float' || schema.kind === 'double')) {
    return packed(new Float64Array(lengthOf(batches)), batches, schema)
  }
  const [decode, bytesEach] = [claimingDecoder(schema), shallowBytes(schema)]
  const values = new ArrayBuilder(lengthOf(batches))
  for (const { data, length } of batches) {
    const read = valueReader(data, schema)
    for (let row = 0; row < length; row++) {
      claimHeap(bytesEach)
      values.push(decode(read(row)))
    }
  }
  return values.array
}

const fieldOf = (data: ColumnData, index: number): ColumnData => {
  if (data.layout === 'struct') return data.fields[index]!
  const { values: rows } = data as { values: readonly Value[] }
  return { layout: 'values', values: mapAll(rows, row => (row as readonly Value[])[index] as Value) }
}

export const toColumns = (batches: readonly Batch[], schema: Schema): unknown => {
  if (schema.kind !== 'struct' || schema.nullable || schema.custom) return column(batches, schema)
  const columns = schema.fields.map((field, index) =>
    column(
      batches.map(({ data, length }) => ({ data: fieldOf(data, index), length })),
      field.schema,
    ),
  )
  if (schema.form === 'tuple') return columns
  return Object.fromEntries(schema.fields.map(({ name }, index) => [name, columns[index]]))
}

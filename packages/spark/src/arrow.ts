import type { Batch, ColumnData } from '@twinframe/core/engine/batch'
import { elementOf, type Schema } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import * as arrow from '@uwdata/flechette'
import { fieldName } from './sql/types'

// Rows cross the connection as one Arrow column, `data`, of the type that `sqlType` names.

/** One of Arrow's arrays, as flechette holds it. */
interface ArrowArray {
  readonly type: arrow.DataType
  readonly length: number
  readonly nullCount: number
  readonly validity: Uint8Array
  readonly values?: ArrayBufferView
  readonly offsets?: Int32Array
  readonly children?: readonly ArrowArray[]
}

const packBits = (values: readonly Value[], isSet: (value: Value) => boolean): Uint8Array => {
  const bits = new Uint8Array(Math.ceil(values.length / 8))
  values.forEach((value, row) => (bits[row >> 3]! |= Number(isSet(value)) << (row & 7)))
  return bits
}

const unpackBits = (bits: Uint8Array, length: number): Uint8Array =>
  new Uint8Array(length).map((_, row) => (bits[row >> 3]! >> (row & 7)) & 1)

const offsetsOf = (parts: readonly ArrayLike<unknown>[]): Int32Array => {
  const offsets = new Int32Array(parts.length + 1)
  parts.forEach((part, row) => (offsets[row + 1] = offsets[row]! + part.length))
  return offsets
}

const layoutOf = (values: readonly Value[], schema: Schema): Omit<ArrowArray, 'length' | 'nullCount' | 'validity'> => {
  const numbers = (): number[] => values.map(Number)
  const integers = (): bigint[] => values.map(value => BigInt((value ?? 0) as number | bigint))
  switch (schema.kind) {
    case 'null':
      return { type: arrow.nullType() }
    case 'boolean':
      return { type: arrow.bool(), values: packBits(values, value => value === true) }
    case 'int':
    case 'long':
      return { type: arrow.int64(), values: new BigInt64Array(integers()) }
    case 'float':
      return { type: arrow.float32(), values: new Float32Array(numbers()) }
    case 'double':
      return { type: arrow.float64(), values: new Float64Array(numbers()) }
    case 'date':
      return { type: arrow.dateDay(), values: new Int32Array(numbers()) }
    case 'timestamp': {
      const type = arrow.timestamp(arrow.TimeUnit.MICROSECOND, 'UTC')
      return { type, values: new BigInt64Array(integers().map(time => time * 1000n)) }
    }
    case 'decimal': {
      const words = new BigInt64Array(integers().flatMap(unscaled => [unscaled, unscaled >> 64n]))
      return { type: arrow.decimal(schema.precision, schema.scale), values: words }
    }
    case 'string':
    case 'binary': {
      const parts = values.map(value => Buffer.from((value ?? '') as string))
      const type = schema.kind === 'string' ? arrow.utf8() : arrow.binary()
      return { type, offsets: offsetsOf(parts), values: Buffer.concat(parts) }
    }
    case 'array':
    case 'map': {
      const lists = values.map(value => (value ?? []) as readonly Value[])
      const elements = arrayOf(lists.flat(), elementOf(schema))
      return { type: arrow.list(elements.type), offsets: offsetsOf(lists), children: [elements] }
    }
    case 'struct': {
      const column = (index: number): Value[] =>
        values.map(value => (value as readonly Value[] | null)?.[index] ?? null)
      const children = schema.fields.map((field, index) => arrayOf(column(index), field.schema))
      return { type: arrow.struct(children.map(({ type }, index) => arrow.field(fieldName(index), type))), children }
    }
  }
}

const arrayOf = (values: readonly Value[], schema: Schema): ArrowArray => ({
  length: values.length,
  nullCount: values.filter(value => value === null).length,
  validity: packBits(values, value => value !== null),
  ...layoutOf(values, schema),
})

/** Stored values as a stream of one record batch, since some servers read no further. */
export const toArrow = (values: readonly Value[], schema: Schema): Uint8Array => {
  const array = arrayOf(values, schema)
  const data = new arrow.Column([array as unknown as arrow.Batch<unknown>], array.type)
  return arrow.tableToIPC(arrow.tableFromColumns({ data }), { format: 'stream' })!
}

const columnData = (
  { length, nullCount, values, offsets, children, ...array }: ArrowArray,
  schema: Schema,
): ColumnData => {
  if (schema.kind === 'null') return { layout: 'values', values: new Array<Value>(length).fill(null) }
  const validity = nullCount > 0 ? unpackBits(array.validity, length) : undefined
  switch (schema.kind) {
    case 'boolean':
      return { layout: 'fixed', validity, values: unpackBits(values as Uint8Array, length) }
    case 'timestamp':
      return { layout: 'fixed', validity, values: (values as BigInt64Array).map(time => time / 1000n) }
    case 'decimal':
      return { layout: 'wide', validity, words: new BigInt64Array(values!.buffer, values!.byteOffset, 2 * length) }
    case 'string':
    case 'binary':
      return { layout: 'bytes', validity, offsets: offsets!, bytes: values as Uint8Array }
    case 'array':
    case 'map':
      return { layout: 'list', validity, offsets: offsets!, elements: columnData(children![0]!, elementOf(schema)) }
    case 'struct':
      return {
        layout: 'struct',
        validity,
        fields: schema.fields.map((field, index) => columnData(children![index]!, field.schema)),
      }
    default:
      return { layout: 'fixed', validity, values: values as Float64Array }
  }
}

/** The batches in a stream of results. */
export const fromArrow = (stream: Uint8Array, schema: Schema): Batch[] =>
  arrow
    .tableFromIPC(stream)
    .getChildAt(0)
    .data.map(array => ({ length: array.length, data: columnData(array as unknown as ArrowArray, schema) }))

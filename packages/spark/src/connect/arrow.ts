import type { Batch } from '@twinframe/core/engine/batch'
import {
  arraySchema,
  decimalSchema,
  elementOf,
  orNull,
  recordSchema,
  storedPartsOf,
  type Schema,
} from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import type { ArrowArray } from '@twinframe/io/arrow/array'
import { encodeStream } from '@twinframe/io/arrow/export'
import { importArray } from '@twinframe/io/arrow/import'
import { someLevel } from '@twinframe/io/table/layout'
import { tableFromIPC } from '@uwdata/flechette'
import { fieldName } from '../sql/types'

// Rows cross the connection as one Arrow column, `data`.

/** Spark refuses Arrow's timestamps in milliseconds, but casts a decimal number of seconds exactly. */
const SECONDS = decimalSchema(15, 3, true)

const sentSchema = (schema: Schema): Schema => {
  if (schema.kind === 'timestamp') return SECONDS
  if (schema.kind === 'array' || schema.kind === 'map') return arraySchema(sentSchema(elementOf(schema)), true)
  if (schema.kind !== 'struct') return orNull(schema)
  return orNull(
    recordSchema(storedPartsOf(schema).map((part, index) => ({ name: fieldName(index), schema: sentSchema(part) }))),
  )
}

export const holdsTimestamps = (schema: Schema): boolean => someLevel(schema, ({ kind }) => kind === 'timestamp')

const sentValue = (schema: Schema): ((value: Value) => Value) => {
  if (!holdsTimestamps(schema)) return value => value
  const parts = storedPartsOf(schema).map(sentValue)
  return value => {
    if (value === null) return null
    if (schema.kind === 'timestamp') return BigInt(value as number)
    return (value as readonly Value[]).map((part, index) => parts[schema.kind === 'struct' ? index : 0]!(part))
  }
}

/** Stored values as a stream of one record batch, since some servers read no further. Any timestamps need a cast. */
export const toArrow = (rows: readonly Value[], schema: Schema): Uint8Array =>
  encodeStream(
    [{ name: 'data', schema: sentSchema(schema) }],
    [{ length: rows.length, columns: [{ layout: 'values', values: rows.map(sentValue(schema)) }] }],
  )

/** The batches in a stream of results. No query gives a time finer than a millisecond. */
export const fromArrow = (stream: Uint8Array): Batch[] => {
  const table = tableFromIPC(stream)
  return table.getChildAt(0).data.map(array => ({
    length: array.length,
    data: importArray(array as unknown as ArrowArray, table.schema.fields[0]!, () => undefined),
  }))
}

import type { Batch, ColumnData } from '@twinframe/core/engine/batch'
import { elementOf, type Field, type Schema, type StructType } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'

/** Whether a row's fields are a file's columns. Any other row is the file's one column. */
export const isSpread = (row: Schema): row is Schema<StructType> =>
  row.kind === 'struct' && row.form !== 'box' && !row.nullable

export const SINGLE_COLUMN = 'value'

export const fileFieldsOf = (row: Schema): readonly Field[] =>
  isSpread(row) ? row.fields : [{ name: SINGLE_COLUMN, schema: row }]

/** A struct's fields, in whichever of its two layouts it comes. Under a null, they are null too. */
export const fieldsOfStruct = (data: ColumnData, count: number): ColumnData[] => {
  if (data.layout === 'struct') return data.fields as ColumnData[]
  const rows = (data as { readonly values: readonly (readonly Value[] | null)[] }).values
  return Array.from({ length: count }, (_, index) => ({
    layout: 'values',
    values: rows.map(row => row?.[index] ?? null),
  }))
}

export const fileColumnsOf = ({ data }: Batch, row: Schema): ColumnData[] =>
  isSpread(row) ? fieldsOfStruct(data, row.fields.length) : [data]

/** Whether a schema, or any of its parts at any depth, has something. */
export const someLevel = (schema: Schema, has: (level: Schema) => unknown): boolean => {
  if (has(schema)) return true
  if (schema.kind === 'struct') return schema.fields.some(field => someLevel(field.schema, has))
  return (schema.kind === 'array' || schema.kind === 'map') && someLevel(elementOf(schema), has)
}

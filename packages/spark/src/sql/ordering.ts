import type { Schema } from '@twinframe/core/schema/schema'
import { someLevel } from '@twinframe/io/table/layout'
import { structOf } from './literals'
import type { Whole } from './term'
import { fieldName, isFloating, contentsOf } from './types'

export interface OrderKey {
  readonly value: Whole
  readonly descending: boolean
  readonly nullsFirst: boolean
}

export const ascending = (value: Whole): OrderKey => ({ value, descending: false, nullsFirst: false })

/** Whether Spark orders a schema's values as twinframe does. Inside structs and arrays it puts nulls first. */
export const ordersAlike = (schema: Schema): boolean =>
  !contentsOf(schema).some(part => someLevel(part, ({ nullable }) => nullable))

const nullsLast = (value: Whole, depth: number): string =>
  value.schema.nullable ? structOf([`${value.sql} IS NULL`, sortable(value, depth)]) : sortable(value, depth)

/** An expression that Spark orders as twinframe orders the value, and that is null where the value is. */
export const sortable = ({ schema, sql }: Whole, depth = 0): string => {
  if (ordersAlike(schema)) return sql
  const parts = contentsOf(schema)
  if (schema.kind !== 'struct') {
    const element = `sorted${depth}`
    return `transform(${sql}, ${element} -> ${nullsLast({ schema: parts[0]!, sql: element }, depth + 1)})`
  }
  const fields = parts.map((part, index) => nullsLast({ schema: part, sql: `${sql}.${fieldName(index)}` }, depth))
  return `if(${sql} IS NULL, NULL, ${structOf(fields)})`
}

export const orderList = (keys: readonly OrderKey[]): string =>
  keys
    .map(key => `${sortable(key.value)} ${key.descending ? 'DESC' : 'ASC'} NULLS ${key.nullsFirst ? 'FIRST' : 'LAST'}`)
    .join(', ')

/** A window's `PARTITION BY` and `ORDER BY`. Spark ranks only in an order, so without keys all rows are made to tie. */
export const windowClauses = (partitionBy: readonly Whole[], keys: readonly OrderKey[]): string => {
  const partitions = partitionBy.length === 0 ? '' : `PARTITION BY ${partitionBy.map(key => key.sql).join(', ')} `
  return `${partitions}ORDER BY ${orderList(keys) || 'NULL'}`
}

/** The value as a key, in which each -0 is 0. Spark sees to that only where its optimiser keeps the grouping. */
export const asKey = ({ schema, sql }: Whole, depth = 0): string => {
  if (!someLevel(schema, isFloating)) return sql
  if (isFloating(schema)) return `(${sql} + ${schema.kind}(0))`
  const parts = contentsOf(schema)
  if (schema.kind !== 'struct') {
    const element = `keyed${depth}`
    return `transform(${sql}, ${element} -> ${asKey({ schema: parts[0]!, sql: element }, depth + 1)})`
  }
  const fields = parts.map((part, index) => asKey({ schema: part, sql: `${sql}.${fieldName(index)}` }, depth))
  return `if(${sql} IS NULL, NULL, ${structOf(fields)})`
}

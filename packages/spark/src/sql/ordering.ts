import { isFloating, storedPartsOf, type Schema } from '@twinframe/core/schema/schema'
import { someLevel } from '@twinframe/io/table/layout'
import { fieldAt, structOf } from './literals'
import { isNull, list, raw, sql, type Sql } from './node'
import type { Whole } from './term'

export interface OrderKey {
  readonly value: Whole
  readonly descending: boolean
  readonly nullsFirst: boolean
}

export const ascending = (value: Whole): OrderKey => ({ value, descending: false, nullsFirst: false })

/** Whether Spark orders a schema's values as twinframe does. Inside structs and arrays it puts nulls first. */
export const ordersAlike = (schema: Schema): boolean =>
  !storedPartsOf(schema).some(part => someLevel(part, ({ nullable }) => nullable))

const nullsLast = (value: Whole, depth: number): Sql =>
  value.schema.nullable ? structOf([isNull(value.node), sortable(value, depth)]) : sortable(value, depth)

/** An expression that Spark orders as twinframe orders the value, and that is null where the value is. */
export const sortable = ({ schema, node }: Whole, depth = 0): Sql => {
  if (ordersAlike(schema)) return node
  const parts = storedPartsOf(schema)
  if (schema.kind !== 'struct') {
    const element = sql`sorted${depth}`
    return sql`transform(${node}, ${element} -> ${nullsLast({ schema: parts[0]!, node: element }, depth + 1)})`
  }
  const fields = parts.map((part, index) => nullsLast({ schema: part, node: fieldAt(node, index) }, depth))
  return sql`if(${isNull(node)}, NULL, ${structOf(fields)})`
}

const orderItem = ({ value, descending, nullsFirst }: OrderKey): Sql =>
  sql`${sortable(value)} ${descending ? sql`DESC` : sql`ASC`} NULLS ${nullsFirst ? sql`FIRST` : sql`LAST`}`

export const orderList = (keys: readonly OrderKey[]): Sql => list(keys.map(orderItem))

/** A window's `PARTITION BY` and `ORDER BY`. Spark ranks only in an order, so without keys all rows are made to tie. */
export const windowClauses = (partitionBy: readonly Whole[], keys: readonly OrderKey[]): Sql => {
  const partitions = partitionBy.length === 0 ? sql`` : sql`PARTITION BY ${list(partitionBy.map(key => key.node))} `
  return sql`${partitions}ORDER BY ${keys.length > 0 ? orderList(keys) : sql`NULL`}`
}

/** The value as a key, in which each -0 is 0. Spark sees to that only where its optimiser keeps the grouping. */
export const asKey = ({ schema, node }: Whole, depth = 0): Sql => {
  if (!someLevel(schema, isFloating)) return node
  if (isFloating(schema)) return sql`(${node} + ${raw(schema.kind)}(0))`
  const parts = storedPartsOf(schema)
  if (schema.kind !== 'struct') {
    const element = sql`keyed${depth}`
    return sql`transform(${node}, ${element} -> ${asKey({ schema: parts[0]!, node: element }, depth + 1)})`
  }
  const fields = parts.map((part, index) => asKey({ schema: part, node: fieldAt(node, index) }, depth))
  return sql`if(${isNull(node)}, NULL, ${structOf(fields)})`
}

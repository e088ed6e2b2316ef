import type * as op from '@twinframe/core/engine/operations'
import { orderList, type OrderKey } from './ordering'

/** What narrows or arranges a table's rows. Each uses only that table's columns. */
export interface Clauses {
  readonly where?: string
  readonly orderBy?: readonly OrderKey[]
  readonly limit?: number
}

/** A `SELECT` in parts, so that it can be sent as SQL or as Spark Connect's relations. */
export interface Select extends Clauses {
  readonly items: readonly string[]
  readonly from: string
  readonly join?: { readonly type: op.Join['type']; readonly table: string; readonly on: string }
  /** Set where the items are aggregates, and then there is no order or limit. Without keys, all rows are one group. */
  readonly groupBy?: readonly string[]
}

const JOINS: Readonly<Record<op.Join['type'], string>> = {
  inner: 'JOIN',
  left: 'LEFT JOIN',
  right: 'RIGHT JOIN',
  full: 'FULL JOIN',
  semi: 'LEFT SEMI JOIN',
  anti: 'LEFT ANTI JOIN',
}

/** A `SELECT` needs a column even where only the number of rows matters. */
export const atLeastOne = (items: readonly string[]): readonly string[] =>
  items.length > 0 ? items : ['true AS nothing']

export const selectSql = ({ items, from, join, where, groupBy = [], orderBy = [], limit }: Select): string => {
  const line = atLeastOne(items).join(', ')
  return [
    line.length <= 100 ? `SELECT ${line}` : `SELECT\n  ${items.join(',\n  ')}`,
    `FROM ${from}`,
    join && `${JOINS[join.type]} ${join.table} ON ${join.on}`,
    where && `WHERE ${where}`,
    groupBy.length > 0 && `GROUP BY ${groupBy.join(', ')}`,
    orderBy.length > 0 && `ORDER BY ${orderList(orderBy)}`,
    limit !== undefined && `LIMIT ${limit}`,
  ]
    .filter(Boolean)
    .join('\n')
}

import type * as op from '@twinframe/core/engine/operations'
import { evaluate } from '@twinframe/core/expression/evaluate'
import type { SortKey } from '@twinframe/core/expression/expression'
import { comparator } from '@twinframe/core/functions/ordering'
import type { Value } from '@twinframe/core/schema/value'
import type { Rows } from './groups'

/** A row, with its position in the input and the values of its sort keys. */
export interface Sortable {
  readonly row: Value
  readonly position: number
  readonly keys: readonly Value[]
}

export const withSortKeys = (rows: Rows, keys: readonly SortKey[]): Sortable[] => {
  const computes = keys.map(key => evaluate(key.expression))
  return rows.map((row, position) => ({ row, position, keys: computes.map(compute => compute(row)) }))
}

export const keyOrder = ({ expression, descending, nullsFirst }: SortKey): ((a: Value, b: Value) => number) => {
  const compare = comparator(expression.schema)
  return (a, b) => {
    if (a === null || b === null) return (Number(a === null) - Number(b === null)) * (nullsFirst ? -1 : 1)
    return descending ? compare(b, a) : compare(a, b)
  }
}

export const rowOrder = (keys: readonly SortKey[]): ((a: Sortable, b: Sortable) => number) => {
  const orders = keys.map(keyOrder)
  return (a, b) => orders.reduce((verdict, order, index) => verdict || order(a.keys[index]!, b.keys[index]!), 0)
}

/** How many items come before the first that fails `holds`, which must be true of some first items and no others. */
export const countWhile = <Item>(sorted: readonly Item[], holds: (item: Item) => boolean): number => {
  let [low, high] = [0, sorted.length]
  while (low < high) {
    const middle = (low + high) >>> 1
    if (holds(sorted[middle]!)) low = middle + 1
    else high = middle
  }
  return low
}

export const orderBy = (rows: Rows, { keys }: op.OrderBy): Rows =>
  withSortKeys(rows, keys)
    .sort(rowOrder(keys))
    .map(({ row }) => row)

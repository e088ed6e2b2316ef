import type * as op from '@twinframe/core/engine/operations'
import type { SortKey } from '@twinframe/core/expression/expression'
import { Projection, restricted, UNMOVABLE } from '../query/projection'
import type { Query, Subquery } from '../query/query'
import { ascending, type OrderKey } from '../sql/ordering'
import { booleanTerm, wholeOf, type SqlTerm } from '../sql/term'
import { compute } from './compute'

/** Spark counts a limit in 32 bits. */
const LARGEST_LIMIT = 2 ** 31 - 1

/** Sort keys whose values are `terms`, as columns of a projection. */
export const orderKeys = (projection: Projection, keys: readonly SortKey[], terms: readonly SqlTerm[]): OrderKey[] =>
  keys.map(({ expression: { schema }, descending, nullsFirst }, index) => ({
    value: projection.column({ ...wholeOf(terms[index]!), schema }, 'order'),
    descending,
    nullsFirst,
  }))

/** Ties keep the order that they had. */
export const orderBy = (query: Query, input: Subquery, { keys }: op.OrderBy): Subquery => {
  const { projection, terms } = compute(
    query,
    input,
    keys.map(key => key.expression),
  )
  const order = [...orderKeys(projection, keys, terms), ...input.order]
  return { ...projection.finish('ordered'), order }
}

/** The same rows in an order that means nothing, but whose first rows Spark can find only by reading them all. */
const inAnyOrder = (query: Query, input: Subquery): Subquery => {
  const projection = new Projection(query, input)
  const key = projection.column(booleanTerm(UNMOVABLE), 'order')
  return { ...projection.finish('ordered'), order: [ascending(key)] }
}

/** `drains` is for an input that must run to its end, since it has a guard. */
export const limit = (query: Query, input: Subquery, { count }: op.Limit, drains: boolean): Subquery => {
  if (count > LARGEST_LIMIT) return input
  const rows = drains && input.order.length === 0 ? inAnyOrder(query, input) : input
  return { ...restricted(query, rows, 'limited', { orderBy: rows.order, limit: count }), order: input.order }
}

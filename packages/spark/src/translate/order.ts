import type * as op from '@twinframe/core/engine/operations'
import type { SortKey } from '@twinframe/core/expression/expression'
import type { OrderKey } from '../sql/ordering'
import { restricted, type Projection } from '../sql/projection'
import type { Query, Relation } from '../sql/query'
import { wholeOf, type Term } from '../sql/term'
import { compute } from './compute'

/** Spark counts a limit in 32 bits. */
const LARGEST_LIMIT = 2 ** 31 - 1

/** Sort keys whose values are `terms`, as columns of a projection. */
export const orderKeys = (projection: Projection, keys: readonly SortKey[], terms: readonly Term[]): OrderKey[] =>
  keys.map(({ expression: { schema }, descending, nullsFirst }, index) => ({
    value: projection.column({ ...wholeOf(terms[index]!), schema }, 'order'),
    descending,
    nullsFirst,
  }))

/** Ties keep the order that they had. */
export const orderBy = (query: Query, input: Relation, { keys }: op.OrderBy): Relation => {
  const { projection, terms } = compute(
    query,
    input,
    keys.map(key => key.expression),
  )
  const order = [...orderKeys(projection, keys, terms), ...input.order]
  return { ...projection.finish('ordered'), order }
}

export const limit = (query: Query, input: Relation, { count }: op.Limit): Relation =>
  count > LARGEST_LIMIT ? input : restricted(query, input, 'limited', { orderBy: input.order, limit: count })

import type * as op from '@twinframe/core/engine/operations'
import { evaluateAggregate } from '@twinframe/core/expression/evaluate'
import { group, keyOf, type Rows } from './groups'

export const aggregate = (rows: Rows, { keys, aggregates }: op.Aggregate): Rows => {
  const computes = aggregates.map(evaluateAggregate)
  const groups = keys.length === 0 ? [{ key: [], members: rows }] : [...group(rows, keyOf(keys)).values()]
  return groups.map(({ key, members }) => [...key, ...computes.map(compute => compute(members))])
}

import type { URIS } from 'fp-ts/HKT'
import type { Origin } from '../../errors'
import { describeValue } from '../../schema/user-value'
import { mistake, originOf, resolve, subsetOf, type Relation } from '../relation'

export const orderBy = <F extends URIS>(rows: Relation<F>, selectors: readonly unknown[]): Relation<F> => {
  const origin = originOf('orderBy')
  const keys = resolve(rows, origin, resolver => resolver.sortKeys(selectors))
  if (keys.length === 0) throw mistake(origin, 'give at least one column to order by')
  return subsetOf(rows, 'orderBy', { schema: rows.schema, origin, keys })
}

export const requireCount = (count: number, origin: Origin): void => {
  if (Number.isSafeInteger(count) && count >= 0) return
  throw mistake(origin, `the number of rows must be a whole number, 0 or more, but it is ${describeValue(count)}`)
}

export const limit = <F extends URIS>(rows: Relation<F>, count: number, origin = originOf('limit')): Relation<F> => {
  if (count === Infinity) return rows
  requireCount(count, origin)
  return subsetOf(rows, 'limit', { schema: rows.schema, origin, count })
}

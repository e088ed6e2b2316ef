import type { URIS } from 'fp-ts/HKT'
import { halving } from '../../expression/balance'
import { literal, type NamedExpression } from '../../expression/build'
import type { Expression } from '../../expression/expression'
import { simple } from '../../schema/schema'
import { mistake, originOf, project, resolve, tracedTo, type Relation } from '../relation'
import { partsOfRow, substituteFields } from '../rows'
import { expressionsOf, groupKeys, reduce } from './aggregate'
import { distinctRecord } from './columns'
import { union } from './union'

/** Several groupings of one dataset. */
export interface Subtotals {
  readonly verb: 'rollup' | 'cube'
  readonly keys: readonly NamedExpression[]
  /** Each grouping, as SQL's `grouping_id`: a bit for each key, the first one highest, set if the key is left out. */
  readonly groupingIds: readonly number[]
  /** The column that shows a row's grouping id, if one is wanted. */
  readonly idColumn?: string
}

/** A cube of this many keys has 4,096 groupings, which is all that Spark allows. */
const MOST_KEYS = { cube: 12, rollup: 30 }

export const subtotals = <F extends URIS>(
  verb: 'rollup' | 'cube',
  rows: Relation<F>,
  selectors: readonly unknown[],
): Subtotals => {
  const keys = groupKeys(verb, rows, selectors)
  if (keys.length > MOST_KEYS[verb]) {
    throw mistake(originOf(verb), `there can be at most ${MOST_KEYS[verb]} keys, but there are ${keys.length}`)
  }
  const groupingIds =
    verb === 'cube'
      ? Array.from({ length: 2 ** keys.length }, (_, id) => id)
      : Array.from({ length: keys.length + 1 }, (_, leftOut) => 2 ** leftOut - 1)
  return { verb, keys, groupingIds }
}

export const aggregateSubtotals = <F extends URIS>(
  rows: Relation<F>,
  { verb, keys, groupingIds, idColumn }: Subtotals,
  selectors: readonly unknown[],
): Relation<F> => {
  const origin = originOf('aggregate')
  // A key is null in some of the rows, which its type in the callback does not say, so the callback may not use it.
  const { aggregates, columns } = resolve(rows, origin, resolver => resolver.aggregation(selectors, [], true))

  // What goes wrong in running these steps is the doing of the verb that asked for so many groups.
  const steps = { ...origin, verb }
  const groupings = groupingIds.map(id => {
    const kept = keys.filter((_, index) => ((id >> (keys.length - 1 - index)) & 1) === 0)
    const groups = reduce(rows, expressionsOf(kept), aggregates, steps)
    const parts = partsOfRow(groups.schema)
    const keyValue = (key: NamedExpression): Expression =>
      parts[kept.indexOf(key)] ?? literal(null, key.expression.schema)
    const result = [
      ...keys.map(key => ({ name: key.name, expression: keyValue(key) })),
      ...(idColumn === undefined ? [] : [{ name: idColumn, expression: literal(id, simple('int')) }]),
      ...columns.map(({ name, expression }) => ({
        name,
        expression: substituteFields(expression, parts.slice(kept.length)),
      })),
    ]
    return project(groups, distinctRecord(result, origin), steps)
  })
  // The grand total comes last, and has every key nullable, so its schema holds the rows of all.
  const all = halving(groupings, (first, second) => union(first, second, groupings.at(-1)!.schema, steps))
  return tracedTo(all, rows, 'reshaped')
}

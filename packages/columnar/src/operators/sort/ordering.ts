// What sorts and windows share: their keys as columns, and the dropping of rows that come too late to be wanted.
import type { Expression, SortKey } from '@twinframe/core/expression/expression'
import { evaluateLeaf } from '../../expressions/evaluate'
import { evaluateKey } from '../../keys/comparable'
import { KeyIndex } from '../../keys/key-index'
import { orderKey } from '../../keys/order-key'
import { type ColumnId, newId } from '../../plan/column'
import { type Pipeline, withStage } from '../../program/pipeline'
import type { Query } from '../../program/query'
import { drain } from '../../program/run'
import type { Scope } from '../../program/scope'
import { materialise } from '../../tables/materialise'
import type { Table } from '../../tables/table'
import type { Vector } from '../../vectors/vector'
import { Cutoffs } from './cutoffs'
import { keepLeaders, mergeLeaders } from './leaders'
import type { Key } from './levels'
import type { ColumnKey } from './normalise'

export interface Ordering {
  readonly partitionBy?: readonly Expression[]
  readonly orderBy: readonly SortKey[]
  /** Only this many rows of each partition are wanted. */
  readonly limit?: number
}

/** Heaps cost more for each row that they keep than a sort does, so they are for limits well under the input's size. */
const LEADERS_RATIO = 8
const MOST_LEADERS = 2 ** 24

async function leadersOf(
  query: Query,
  input: Pipeline,
  keys: readonly ColumnKey[],
  ids: readonly ColumnId[],
  limit: number,
): Promise<Pipeline> {
  const region = query.createRegion()
  const keysIn = (scope: Scope, partitions: boolean): Key[] =>
    keys.filter(key => Boolean(key.partitions) === partitions).map(key => ({ ...key, vector: scope.get(key.id) }))
  const partsIn = (scope: Scope): Vector[] => keysIn(scope, true).map(key => key.vector)
  const cutoffs = new Cutoffs(region)
  const lanes = await drain(query, input, all => {
    const index = KeyIndex.forLane(all, all.program.region, partsIn(all), input.maxRows)
    const { scope, raise } = cutoffs.screen(all, index.slotsOf(all, partsIn(all)), keysIn(all, false))
    const groups = index.insert(scope, partsIn(scope))
    return keepLeaders(scope, region, {
      ids: groups,
      keys: keysIn(scope, false),
      limit: Math.max(limit, 1),
      columns: ids.map(id => [id, scope.get(id)]),
      afterEach: leaders => raise?.(groups, leaders),
    })
  })
  return mergeLeaders(
    query,
    lanes.map(finish => finish()),
    region,
  )
}

/** A flat table of some columns and the keys to sort it by. It has every row within the limit, in the input's order. */
export async function holdForSorting(
  query: Query,
  input: Pipeline,
  columns: readonly ColumnId[],
  { partitionBy = [], orderBy, limit = Infinity }: Ordering,
): Promise<{ table: Table; keys: ColumnKey[] }> {
  const isLimited = limit <= MOST_LEADERS && limit * LEADERS_RATIO <= input.maxRows
  const keys = [
    ...partitionBy.map(expression => ({ expression, partitions: true, id: newId() })),
    ...orderBy.map(key => ({ ...key, partitions: false, id: newId() })),
  ]
  const keyed = withStage(input, (scope: Scope) => {
    for (const { id, expression, partitions } of keys) {
      const vector = partitions ? evaluateKey(scope, expression) : evaluateLeaf(scope, expression)
      scope.define(id, partitions ? vector : orderKey(scope, vector, expression.schema))
    }
    return scope
  })
  const ids = [...columns, ...keys.map(key => key.id)]
  const rows = isLimited ? await leadersOf(query, keyed, keys, ids, limit) : keyed
  return { table: await materialise(query, rows, ids, { flat: true }), keys }
}

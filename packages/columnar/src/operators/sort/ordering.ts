// What sorts and windows share: their keys as columns, and the dropping of rows that come too late to be wanted.
import type { Expression, SortKey } from '@twinframe/core/expression/expression'
import { evaluateLeaf } from '../../compute/expressions/evaluate'
import { withKeys } from '../../compute/expressions/keys'
import { KeyIndex } from '../../compute/keys/key-index'
import { isList, orderKey } from '../../compute/keys/order-key'
import type { Intake } from '../../compute/spill/portions'
import { materialise } from '../../compute/tables/materialise'
import { TableSpace } from '../../compute/tables/table-space'
import type { Owned } from '../../memory/owner'
import { idsOf, isColumn, type PlanColumn } from '../../plan/column'
import type { Sorting } from '../../plan/nodes'
import { type Pipeline, withStage } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import { drain } from '../../runtime/run'
import type { VectorBatch } from '../../runtime/vector-batch'
import { growthFor } from '../../runtime/workspace'
import { type ColumnId, newId } from '../../storage/column-id'
import type { Table } from '../../storage/table'
import type { Vector } from '../../storage/vector'
import { Cutoffs } from './cutoffs'
import type { Key } from './levels'
import type { ColumnKey } from './normalise'
import { keepTopK, mergeTopK } from './top-k'

export interface Ordering {
  readonly partitionBy?: readonly Expression[]
  readonly orderBy: readonly SortKey[]
}

export interface Limiting extends Sorting {
  /** Only this many rows of each partition are wanted. */
  readonly limit?: number
}

async function topKOf(
  query: Query,
  input: Owned<Pipeline>,
  keys: readonly ColumnKey[],
  ids: readonly ColumnId[],
  limit: number,
): Promise<Owned<Pipeline>> {
  const space = new TableSpace(query.createOwner())
  const keysIn = (batch: VectorBatch, partitions: boolean): Key[] =>
    keys.filter(key => Boolean(key.partitions) === partitions).map(key => ({ ...key, vector: batch.get(key.id) }))
  const partsIn = (batch: VectorBatch): Vector[] => keysIn(batch, true).map(key => key.vector)
  const cutoffs = new Cutoffs(space.region)
  const lanes = await drain(query, input, all => {
    const index = KeyIndex.forLane(all, all.program.region, partsIn(all), input.maxRows)
    const { batch, raise } = cutoffs.screen(all, index.slotsOf(all, partsIn(all)), keysIn(all, false))
    const groups = index.insert(batch, partsIn(batch))
    return keepTopK(batch, space, {
      ids: groups,
      keys: keysIn(batch, false),
      limit: Math.max(limit, 1),
      columns: ids.map(id => [id, batch.get(id)]),
      afterEach: topK => raise?.(groups, topK),
    })
  })
  input.owner.release()
  return mergeTopK(
    query,
    lanes.map(finish => finish()),
    space.owner,
  )
}

/** The pipeline with a column for each key. Those that partition it come first. */
export function withSortKeys(
  input: Owned<Pipeline>,
  { partitionBy = [], orderBy }: Ordering,
): { pipeline: Owned<Pipeline>; keys: (ColumnKey & Pick<Expression, 'schema'>)[] } {
  const partitioned = withKeys(input, partitionBy)
  const isReady = (expression: Expression): expression is PlanColumn =>
    isColumn(expression) && !isList(expression.schema)
  const order = orderBy.map(key => ({
    ...key,
    schema: key.expression.schema,
    id: isReady(key.expression) ? key.expression.id : newId(),
  }))
  const stage = (batch: VectorBatch): VectorBatch => {
    for (const { id, expression } of order)
      if (!isReady(expression)) batch.define(id, orderKey(batch, evaluateLeaf(batch, expression), expression.schema))
    return batch
  }
  const keys = [...partitioned.keys.map(({ id, schema }) => ({ id, schema, partitions: true })), ...order]
  return { pipeline: withStage(partitioned.pipeline, stage), keys }
}

/** Takes rows in as a flat table of some columns and the keys. It has every row within the limit, in the input's order. */
export function sortingIntake(
  query: Query,
  { maxRows }: Pipeline,
  columns: readonly ColumnId[],
  keys: readonly ColumnKey[],
  { limit = Infinity, topKFrom }: Limiting,
): Intake<Owned<Table>> {
  const isLimited = topKFrom !== undefined && maxRows >= topKFrom
  if (topKFrom !== undefined) query.profile?.noteChoice(query.operator, isLimited ? 'top-k' : 'radix sort')
  const ids = [...new Set([...columns, ...idsOf(keys)])]
  return {
    ids,
    growth: growthFor(ids.length),
    take: async rows =>
      materialise(query, isLimited ? await topKOf(query, rows, keys, ids, limit) : rows, ids, { flat: true }),
  }
}

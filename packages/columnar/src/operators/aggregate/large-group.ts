// One group whose kept rows do not fit in memory. Each holistic aggregate makes do with fewer, found by way of the disk.
import { buildAggregate, literal } from '@twinframe/core/expression/build'
import { aggregateSteps } from '@twinframe/core/expression/evaluate'
import type { AggregateCall } from '@twinframe/core/expression/expression'
import type { AggregateName } from '@twinframe/core/functions/aggregates'
import { simple } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import { hostValues } from '../../compute/boundary/host-values'
import { isList } from '../../compute/keys/order-key'
import { loadRows } from '../../compute/spill/read'
import { spill, tablesOf } from '../../compute/spill/write'
import { materialise } from '../../compute/tables/materialise'
import type { Owned } from '../../memory/owner'
import { newColumn, type PlanColumn } from '../../plan/column'
import { intoPipeline, type Pipeline, pipelineOver } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import { drain } from '../../runtime/run'
import type { ColumnId } from '../../storage/column-id'
import { leavesOf } from '../../storage/leaves'
import { rowsIn } from '../../storage/spilled'
import { excerpts, flatTable } from '../../storage/table'
import { sortByColumns } from '../sort/sort'
import { aggregateRows } from './aggregate'
import { type AggregationNode, Holistic } from './aggregation'

/** An aggregate, and the rows of its one group. */
export interface LargeGroup {
  readonly holistic: Holistic
  readonly rows: Owned<Pipeline>
}

type Shrinker = (query: Query, group: LargeGroup) => Promise<LargeGroup>

const columnOf = (id: ColumnId, schema: PlanColumn['schema']): PlanColumn => ({ ...newColumn(schema, 'value'), id })

function distinct(
  query: Query,
  rows: Owned<Pipeline>,
  columns: readonly PlanColumn[],
  mayReorder: boolean,
  aggregates: AggregationNode['aggregates'] = [],
): Promise<Owned<Pipeline>> {
  const keys = columns.map(column => ({ column, expression: column }))
  return aggregateRows(
    query,
    { keys, aggregates, isGlobal: false, mayReorder },
    rows,
    columns.map(({ id }) => id),
  )
}

/** An aggregate whose result is known. It is the first of one row. */
function settled(query: Query, { computed }: Holistic, result: Value): LargeGroup {
  const { call } = computed
  const first: AggregateCall = { ...call, name: 'first', operands: [literal(result, call.schema)], filter: undefined }
  return {
    holistic: new Holistic({ ...computed, call: first }),
    rows: { ...pipelineOver(flatTable(1, [])), owner: query.createOwner() },
  }
}

const countDistinct: Shrinker = async (query, { holistic, rows }) => {
  const leaves = leavesOf(holistic.computed.call.operands[0]!.schema)
  const columns = holistic.operands.keys.map(({ id }, leaf) => columnOf(id, leaves[leaf]!.schema))
  const values = await distinct(query, rows, columns, true)
  const total = query.region.allocate(BigInt64Array.BYTES_PER_ELEMENT, 0)
  await drain(query, values, batch => batch.program.call('tallyRows', batch.rows, total))
  values.owner.release()
  return settled(query, holistic, Number(query.heap.view(BigInt64Array, total, 1)[0]))
}

/** The elements are packed, and equal ones have equal bytes. */
const collectSet: Shrinker = async (query, { holistic: { computed, operands }, rows }) => ({
  holistic: new Holistic(
    { ...computed, call: { ...computed.call, name: 'collectList' } },
    { ...operands, keys: [], columns: operands.values },
  ),
  rows: await distinct(query, rows, [columnOf(operands.values[0]!, simple('binary'))], false),
})

/** A quantile lies between two neighbours in sorted order. */
const quantile: Shrinker = async (query, { holistic, rows }) => {
  const [{ call }, { values }] = [holistic.computed, holistic.operands]
  const sorted = await spill(query, await sortByColumns(query, rows, values, [{ id: values[0]! }]), values)
  const position = Math.max(rowsIn(sorted) - 1, 0) * (call.options.fraction as number)
  const neighbours = await loadRows(query, sorted, [
    Math.floor(position),
    Math.min(Math.ceil(position) + 1, rowsIn(sorted)),
  ])
  sorted.owner.release()
  const options = { ...call.options, fraction: position - Math.floor(position) }
  return { holistic: holistic.overKeptRows({ ...call, options }), rows: intoPipeline(neighbours) }
}

/** The commonest value is the first, once the values are counted and sorted. */
const mode: Shrinker = async (query, { holistic, rows }) => {
  const { values, keys, columns } = holistic.operands
  const leaves = leavesOf(holistic.computed.call.schema).map(({ schema }) => schema)
  const distinctBy = [
    ...values.map((id, leaf) => columnOf(id, leaves[leaf]!)),
    ...keys.map(({ id }, leaf) => columnOf(id, isList(leaves[leaf]!) ? simple('binary') : leaves[leaf]!)),
  ]
  const tally = newColumn(simple('int'), 'tally')
  const counted = await distinct(query, rows, distinctBy, true, [
    { call: buildAggregate('count', []) as AggregateCall, outputs: [tally] },
  ])
  const sorted = await sortByColumns(query, counted, columns, [{ id: tally.id, descending: true }, ...keys], {
    limit: 1,
    topKFrom: 0,
  })
  return { holistic, rows: intoPipeline(await materialise(query, sorted, columns, { limit: 1 })) }
}

/** For an aggregate that takes its values one after another, and keeps none. */
const inTurn: Shrinker = async (query, { holistic, rows }) => {
  const [{ call }, { values }] = [holistic.computed, holistic.operands]
  const state = aggregateSteps(call).start()
  for await (const table of tablesOf(query, rows, values)) {
    for (let start = 0, size = query.settings.morselSize; start < table.rows; start += size) {
      const some = excerpts(table, [[start, Math.min(start + size, table.rows)]])
      for (const value of await hostValues(query, some, values, call.operands[0]!.schema)) state.add([value])
    }
    table.owner.release()
  }
  return settled(query, holistic, state.result())
}

/** The others keep one row as they go, or give a list that is as large as their rows. */
const SHRINKERS: Partial<Record<AggregateName, Shrinker>> = {
  countDistinct,
  collectSet,
  quantile,
  mode,
  fold: inTurn,
  product: inTurn,
  exponentialAvg: inTurn,
}

/** An aggregate over fewer rows that has the same result. */
export const shrinkLargeGroup: Shrinker = async (query, group) =>
  (await SHRINKERS[group.holistic.computed.call.name]?.(query, group)) ?? group

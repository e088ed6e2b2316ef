// Aggregates whose groups do not fit in memory. Each portion of the input is grouped as usual, and what the lanes then
// hold goes to disk: a row of states for each group, and the rows that each holistic aggregate has kept. So a key with
// many rows costs one row for each portion. Each partition's states are then combined, and its kept rows taken in again.
import { numberRows } from '../../compute/keys/clusters'
import { streamSpilled } from '../../compute/spill/read'
import { attach } from '../../compute/tables/attach'
import { materialise } from '../../compute/tables/materialise'
import { TableWriter } from '../../compute/tables/table-writer'
import type { Owned } from '../../memory/owner'
import { idsOf, type PlanColumn } from '../../plan/column'
import { intoPipeline, type Pipeline, withStage } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import { drain } from '../../runtime/run'
import type { VectorBatch } from '../../runtime/vector-batch'
import type { ColumnId } from '../../storage/column-id'
import { flatTable, renamed, type Table } from '../../storage/table'
import { eachPartition, type Partition, Partitions } from '../partition/partitions'
import { newOrdinal, numbering, reassemble, shareFor } from '../partition/reassemble'
import type { Aggregation, Holistic } from './aggregation'
import { eachGroup, type Grouping, groupRows, stateId, stateIdsOf } from './grouping'
import { GROUP, placeGroups } from './holistic'
import type { GroupingPlan, LaneGroups } from './lane-groups'
import { shrinkLargeGroup } from './large-group'

/** Writes what each holistic aggregate has kept, with its group's keys, and gives the groups as a flat table. */
async function spillKeptRows(
  query: Query,
  aggregation: Aggregation,
  grouping: Grouping,
  targets: readonly Partitions[],
): Promise<Owned<Table>> {
  const { lanes, indexes, holistic } = grouping
  const deciding = idsOf(aggregation.deciding)
  if (holistic.length === 0) indexes.release()
  const groups = await materialise(query, eachGroup(grouping), [...idsOf(aggregation.keys), ...stateIdsOf(lanes)], {
    flat: true,
  })
  if (holistic.length === 0) return groups
  const places = await placeGroups(query, groups, deciding, lanes, indexes)
  const keys = renamed(
    groups,
    deciding.map(id => [id, id]),
  )
  const withGroupKeys = (batch: VectorBatch): VectorBatch => {
    attach(batch, keys, { positions: batch.get(GROUP).values })
    return batch
  }
  for (const [index, aggregate] of holistic.entries()) {
    const rows = withStage(await aggregate.keptRows(places), withGroupKeys)
    const { columns } = aggregation.holistic[index]!.operands
    await targets[index]!.add(await materialise(query, rows, [...deciding, ...columns], { flat: true }))
  }
  indexes.release()
  return groups
}

/** Groups rows of states like a lane's. A group's ordinal is read from its first row, as a key that decides nothing. */
function combining(
  aggregation: Aggregation,
  { states, finishers }: LaneGroups,
  ordinals: readonly PlanColumn[],
): GroupingPlan {
  const keys = [...aggregation.keys, ...ordinals].map(column => ({ column, expression: column }))
  return {
    keys,
    deciding: keys.filter(({ column }) => aggregation.deciding.includes(column)),
    addStates(members, combined) {
      states.columns.forEach((state, position) =>
        combined.combine(state, members, members.batch.get(stateId(position)).values),
      )
      return finishers
    },
  }
}

/** Writes a holistic aggregate's result for each of a flat table's groups, from the rows that were kept for it. */
async function finishHolistic(
  query: Query,
  holistic: Holistic,
  rows: Owned<Pipeline>,
  { table, keys }: { readonly table: Table; readonly keys: readonly ColumnId[] },
  results: TableWriter<ColumnId>,
): Promise<void> {
  // The keys are distinct, so each group's id is its position.
  const { index, ids, count, owner } = await numberRows(query, table, keys)
  const aggregate = holistic.start(query, rows)
  const lanes = await drain(query, rows, batch => {
    const vectors = keys.map(id => batch.get(id))
    aggregate.addLane(batch, keys.length > 0 ? index.lookup(batch, vectors, () => true) : undefined)
  })
  rows.owner.release()
  await aggregate.finish(
    lanes.map(() => ({ count, positions: ids })),
    results,
  )
  owner.release()
}

async function finishPartition(
  query: Query,
  aggregation: Aggregation,
  plan: GroupingPlan,
  { tables: [states, ...kept], fits }: Partition,
): Promise<Owned<Pipeline>> {
  const grouping = await groupRows(query, streamSpilled(query, states!), plan, [])
  grouping.indexes.release()
  const groups = aggregation.withRunningResults(grouping)
  if (kept.length === 0) return groups
  const columns = [...aggregation.runningColumns, ...plan.keys.map(key => key.column.id)]
  const table = await materialise(query, groups, columns, { flat: true })
  const results = new TableWriter<ColumnId>(table.owner, table.rows)
  for (const [index, holistic] of aggregation.holistic.entries()) {
    const whole = { holistic: holistic.overKeptRows(), rows: streamSpilled(query, kept[index]!) }
    const { holistic: rest, rows } = fits ? whole : await shrinkLargeGroup(query, whole)
    const keys = fits ? idsOf(aggregation.deciding) : []
    await finishHolistic(query, rest, rows, { table, keys }, results)
  }
  return intoPipeline({ ...flatTable(table.rows, [...table.columns, ...results.columns]), owner: table.owner })
}

export async function aggregateOnDisk(
  query: Query,
  aggregation: Aggregation,
  portions: AsyncIterable<Grouping>,
): Promise<Owned<Pipeline>> {
  const { node, deciding, holistic, columns } = aggregation
  const ordinals = node.mayReorder || deciding.length === 0 ? [] : [newOrdinal()]
  const withOrdinals = numbering(query, ordinals)
  const [states, ...kept] = [undefined, ...holistic].map(() => new Partitions(query, deciding))
  let [plan, count]: [GroupingPlan | undefined, number] = [undefined, 0]
  for await (const grouping of portions) {
    plan ??= combining(aggregation, grouping.lanes[0]!, ordinals)
    const groups = await spillKeptRows(query, aggregation, grouping, kept)
    count += groups.rows
    await states!.add(withOrdinals(groups))
  }
  if (count === 0 && node.isGlobal) return { ...aggregation.overNoRows(), owner: query.createOwner() }
  async function* results(): AsyncGenerator<Owned<Pipeline>> {
    for await (const partition of eachPartition(query, [states!, ...kept], { share: shareFor(ordinals) }))
      yield await finishPartition(query, aggregation, plan!, partition)
  }
  return { ...(await reassemble(query, results(), columns, ordinals)), maxRows: count }
}

// This folder groups rows and aggregates them. Each lane numbers the keys that it sees and keeps a state for each group
// (`lane-groups.ts`), and the lanes are merged at the end (`merge.ts`). An aggregate such as a sum needs only that
// small state (`running.ts`). One such as a median needs the group's rows themselves (`holistic.ts`), and a
// count of distinct values needs an index of them (`distinct-count.ts`). If all that outgrows memory, it goes to disk
// (`spilling.ts`).
import { hold } from '../../compute/spill/portions'
import { materialise } from '../../compute/tables/materialise'
import { TableWriter } from '../../compute/tables/table-writer'
import type { Owned } from '../../memory/owner'
import { idsOf } from '../../plan/column'
import type { AggregateNode } from '../../plan/nodes'
import { intoPipeline, type Opener, type Pipeline } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import type { ColumnId } from '../../storage/column-id'
import { flatTable } from '../../storage/table'
import { Aggregation, type AggregationNode } from './aggregation'
import { type Grouping, groupRows } from './grouping'
import { placeGroups } from './holistic'
import { aggregateOnDisk } from './spilling'

/** Indexes and lists of states double as they grow, and the groups are then copied once. */
const GROWTH = 3.5

async function results(query: Query, aggregation: Aggregation, grouping: Grouping): Promise<Owned<Pipeline>> {
  const { lanes, table, indexes, holistic } = grouping
  if (table.rows === 0 && aggregation.node.isGlobal)
    return { ...aggregation.overNoRows(), owner: table.owner.adopt(indexes) }
  const groups = aggregation.withRunningResults(grouping)
  if (holistic.length === 0) {
    indexes.release()
    return groups
  }
  const flat = await materialise(query, groups, aggregation.runningColumns, { flat: true })
  const places = await placeGroups(query, flat, idsOf(aggregation.deciding), lanes, indexes)
  const writer = new TableWriter<ColumnId>(flat.owner, flat.rows)
  for (const aggregate of holistic) await aggregate.finish(places, writer)
  indexes.release()
  return intoPipeline({ ...flatTable(flat.rows, [...flat.columns, ...writer.columns]), owner: flat.owner })
}

/** Aggregates any number of rows, of which it reads some columns. */
export async function aggregateRows(
  query: Query,
  node: AggregationNode,
  input: Owned<Pipeline>,
  ids: readonly ColumnId[],
): Promise<Owned<Pipeline>> {
  const aggregation = new Aggregation(node, input.dependencies)
  const take = (rows: Owned<Pipeline>): Promise<Grouping> =>
    groupRows(
      query,
      rows,
      aggregation.plan,
      aggregation.holistic.map(one => one.start(query, rows)),
    )
  const inMemory = (whole: Grouping): Promise<Owned<Pipeline>> => results(query, aggregation, whole)
  if (node.keys.length === 0 && aggregation.holistic.length === 0) return inMemory(await take(input))
  return hold(query, input, {
    ids,
    growth: GROWTH,
    take,
    inMemory,
    onDisk: portions => aggregateOnDisk(query, aggregation, portions),
  })
}

export const openAggregate: Opener<AggregateNode> = async (query, node, open) =>
  aggregateRows(query, node, await open(node.inputs[0]), idsOf(node.inputs[0].columns))

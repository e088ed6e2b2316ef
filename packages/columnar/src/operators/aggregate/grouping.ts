// One pass of the aggregate operator over rows that fit in memory, up to the point where its results are made.
import { TableSpace } from '../../compute/tables/table-space'
import { keepRows } from '../../compute/vectors/subsets'
import type { Owned, Owner } from '../../memory/owner'
import { intoPipeline, type Pipeline, withStage } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import { drain } from '../../runtime/run'
import type { VectorBatch } from '../../runtime/vector-batch'
import { type ColumnId, newId } from '../../storage/column-id'
import type { Table } from '../../storage/table'
import { maskOf } from '../../storage/vector'
import type { HolisticAggregate } from './holistic'
import { type GroupingPlan, LaneGroups } from './lane-groups'
import { ALIVE, mergeLanes } from './merge'

export interface Grouping {
  readonly lanes: readonly LaneGroups[]
  /** All the lanes' groups in order, with their keys and states. */
  readonly table: Owned<Table>
  /** Holds the lanes' indexes of keys. */
  readonly indexes: Owner
  /** With the rows that they have kept. */
  readonly holistic: readonly HolisticAggregate[]
}

const STATE_IDS: ColumnId[] = []

/** The column of a state, by its position among a lane's. */
export const stateId = (position: number): ColumnId => (STATE_IDS[position] ??= newId())

export const stateIdsOf = ([lane]: readonly LaneGroups[]): ColumnId[] =>
  lane!.states.columns.map((_, position) => stateId(position))

/** The input is released. */
export async function groupRows(
  query: Query,
  input: Owned<Pipeline>,
  plan: GroupingPlan,
  holistic: readonly HolisticAggregate[],
): Promise<Grouping> {
  const indexes = query.createOwner()
  const memory = { index: indexes.createRegion(), groups: new TableSpace(query.createOwner()) }
  const lanes = await drain(query, input, batch => {
    const groups = new LaneGroups(query, plan, batch, memory, input.maxRows)
    for (const aggregate of holistic) aggregate.addLane(batch, groups.ids)
    return groups
  })
  input.owner.release()
  return { lanes, indexes, holistic, table: await mergeLanes(query, lanes, stateIdsOf(lanes), memory.groups) }
}

/** Each group once, after a stage that sees all the lanes' groups. It takes the grouping's table over. */
export const eachGroup = ({ lanes, table }: Grouping, stage?: (batch: VectorBatch) => void): Owned<Pipeline> =>
  withStage(
    intoPipeline(table),
    batch => {
      stage?.(batch)
      return lanes.length === 1 ? batch : keepRows(batch, maskOf(batch.get(ALIVE)))
    },
    { keepsRows: lanes.length === 1 },
  )

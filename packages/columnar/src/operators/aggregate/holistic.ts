// The aggregates that have no running form. As batches go by, each lane keeps only the rows that can matter to one: the
// best of each group, or each distinct value, or else all. When the groups are known, those rows are sorted by group.
import type { AggregateCall } from '@twinframe/core/expression/expression'
import { KeyIndex } from '../../compute/keys/key-index'
import { keepInBlocks, materialise } from '../../compute/tables/materialise'
import { TableSpace } from '../../compute/tables/table-space'
import { type TableWriter, writeOutputs } from '../../compute/tables/table-writer'
import { integerConstant } from '../../compute/vectors/constants'
import { type Address, type Span, Storage } from '../../generated/kernels'
import type { Owned, Owner } from '../../memory/owner'
import type { Region } from '../../memory/region'
import { widthOf } from '../../memory/widths'
import type { Computed } from '../../plan/nodes'
import { intoPipeline, type Pipeline, pipelineOver } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import { drain } from '../../runtime/run'
import type { VectorBatch } from '../../runtime/vector-batch'
import { type ColumnId, newId } from '../../storage/column-id'
import { flatTable, renamed, type Table } from '../../storage/table'
import { cluster } from '../sort/clustered'
import { placeVector } from '../sort/search'
import { placesOf } from '../sort/sort-rows'
import { keepTopK, mergeTopK } from '../sort/top-k'
import type { LaneGroups } from './lane-groups'
import { type AggregateInputs, picksOneRow, wantsDistinct } from './operands'
import { overRanges } from './over-ranges'

/** At first a lane's own id for a group, and later the group's position in the result. */
export const GROUP = newId()

/** Where each of a lane's groups is among the results. */
export interface LanePlaces {
  readonly count: number
  readonly positions: Address
}

/** One aggregate, from the input's batches to its column of results. */
export interface HolisticAggregate {
  /** With one group there are no ids. */
  addLane(batch: VectorBatch, ids?: Span): void
  finish(places: readonly LanePlaces[], results: TableWriter<ColumnId>): Promise<void>
  /** In place of `finish`: the rows that can matter to it, in order, with their operands and their `GROUP`. */
  keptRows(places: readonly LanePlaces[]): Promise<Owned<Pipeline>>
}

/** Rows that lanes keep. */
interface RowCollector {
  /** Adds a lane's steps, and gives a way to see its rows once they have run. */
  readonly addLane: (batch: VectorBatch) => () => Table
  /** All the lanes' rows, in order. */
  readonly merge: () => Promise<Owned<Pipeline>>
}

function keepBest(query: Query, call: AggregateCall, { keys, columns }: AggregateInputs): RowCollector {
  const space = new TableSpace(query.createOwner())
  const lanes: (() => Table)[] = []
  return {
    addLane(batch) {
      const request = {
        ids: batch.get(GROUP).values,
        keys: keys.map(key => ({ ...key, vector: batch.get(key.id) })),
        limit: 1,
        prefersLater: call.name === 'last',
        columns: [GROUP, ...columns].map(id => [id, batch.get(id)] as const),
      }
      return lanes[lanes.push(keepTopK(batch, space, request)) - 1]!
    },
    merge: () =>
      mergeTopK(
        query,
        lanes.map(rows => rows()),
        space.owner,
      ),
  }
}

/** The rows that are the first in their lane to have their values of some columns, and the index of those values. */
export function firstOfEach(
  batch: VectorBatch,
  columns: readonly ColumnId[],
  region: Region,
  maxRows: number,
): { firsts: VectorBatch; index: KeyIndex } {
  const { program } = batch
  const keys = columns.map(id => batch.get(id))
  const index = KeyIndex.forLane(batch, region, keys, maxRows)
  const [ids, rows, positions] = [index.insert(batch, keys), program.region.rows(), program.span(Storage.Int32)]
  program.call('selectFirsts', batch.rows, ids, index.distinct, program.region.rows(), positions, rows)
  return { firsts: batch.select(rows, { positions, subsetOf: batch.rows }), index }
}

function keepAll(query: Query, input: Pipeline, call: AggregateCall, { keys, columns }: AggregateInputs): RowCollector {
  const { sink, finish } = keepInBlocks(query, [GROUP, ...columns], {})
  const lanes: ReturnType<typeof sink>[] = []
  return {
    addLane(batch) {
      const pair = [GROUP, ...keys.map(key => key.id)]
      const kept = wantsDistinct(call) ? firstOfEach(batch, pair, batch.program.region, input.maxRows).firsts : batch
      const lane = sink(kept, batch)
      lanes.push(lane)
      return () => finish([lane])
    },
    merge: async () => intoPipeline(finish(lanes)),
  }
}

/** An aggregate that is computed from the rows that were kept, once they are in order of their groups. */
export class OverKeptRows implements HolisticAggregate {
  private readonly collector: RowCollector
  private readonly lanes: (() => Table)[] = []

  constructor(
    private readonly query: Query,
    input: Pipeline,
    private readonly computed: Computed<AggregateCall>,
    private readonly operands: AggregateInputs,
  ) {
    const { call } = computed
    this.collector = picksOneRow(call)
      ? keepBest(query, call, this.operands)
      : keepAll(query, input, call, this.operands)
  }

  addLane(batch: VectorBatch, ids?: Span): void {
    const own = batch.select(batch.rows)
    own.define(GROUP, ids ? placeVector(ids) : integerConstant(batch.program, 0))
    this.lanes.push(this.collector.addLane(this.operands.select(own)))
  }

  async keptRows(places: readonly LanePlaces[]): Promise<Owned<Pipeline>> {
    for (const [lane, rows] of this.lanes.entries()) await renumber(this.query, rows(), places[lane]!.positions)
    return this.collector.merge()
  }

  async finish(places: readonly LanePlaces[], results: TableWriter<ColumnId>): Promise<void> {
    const { query, operands } = this
    const { call, outputs } = this.computed
    const all = await materialise(query, await this.keptRows(places), [GROUP, ...operands.columns], { flat: true })
    const { table, rangesOf } = await cluster(query, all, { id: GROUP, count: results.rows }, [], operands.columns)

    const over = await overRanges({ query, call, operands, table, slides: false, owner: table.owner })
    const write = (batch: VectorBatch): void =>
      writeOutputs(results, batch, outputs, over(batch, rangesOf(batch, placesOf(batch))))
    // A morsel is as many groups as have a morsel's worth of rows.
    const morselSize = Math.ceil((query.settings.morselSize * results.rows) / Math.max(table.rows, results.rows, 1))
    const schedule = table.rows < query.settings.parallelRows ? {} : { morselSize }
    await drain(query, pipelineOver(flatTable(results.rows, [])), write, schedule)
    table.owner.release()
  }
}

/** Turns a lane's own ids of groups into positions among the results, in place. */
export function renumber(query: Query, rows: Table, positions: Address): Promise<unknown> {
  return drain(query, pipelineOver(renamed(rows, [[GROUP, GROUP]])), batch => {
    const { values } = batch.get(GROUP)
    batch.program.call('gather', batch.rows, values, batch.program.spanAt(Storage.Int32, positions), values)
  })
}

/** Finds each lane's groups in a flat table of them all. The owner holds the result. */
export async function placeGroups(
  query: Query,
  table: Table,
  keys: readonly ColumnId[],
  lanes: readonly LaneGroups[],
  owner: Owner,
): Promise<LanePlaces[]> {
  const region = owner.createRegion()
  const places = lanes.map(({ count }) => ({ count, positions: region.allocate(count * widthOf(Storage.Int32)) }))
  await drain(query, pipelineOver(table), batch => {
    const vectors = keys.map(id => batch.get(id))
    for (const [lane, { index }] of lanes.entries()) {
      const ids = index.lookup(batch, vectors, () => true)
      batch.program.call('notePositions', batch.program.scan, ids, places[lane]!.positions)
    }
  })
  return places
}

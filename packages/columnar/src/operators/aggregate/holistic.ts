// The aggregates that have no running form. As batches go by, each lane keeps only the rows that can matter to one: the
// best of each group, or each distinct value, or else all. When the groups are known, those rows are sorted by group.
import type { AggregateCall } from '@twinframe/core/expression/expression'
import { Storage } from '../../generated/kernels'
import { KeyIndex } from '../../keys/key-index'
import type { Address } from '../../memory/heap'
import { type ColumnId, newId } from '../../plan/column'
import type { Computed } from '../../plan/nodes'
import { borrowing, type Pipeline, pipelineOver } from '../../program/pipeline'
import type { Query } from '../../program/query'
import { drain } from '../../program/run'
import type { Scope } from '../../program/scope'
import { Filling, fillOutputs } from '../../tables/filling'
import { keepInBlocks, materialise } from '../../tables/materialise'
import { flatTable, renamed, type Table } from '../../tables/table'
import { integerConstant } from '../../vectors/constants'
import { type Span, widthOf } from '../../vectors/vector'
import { cluster } from '../sort/clustered'
import { keepLeaders, mergeLeaders } from '../sort/leaders'
import { placeVector } from '../sort/search'
import { placesOf } from '../sort/sort-rows'
import type { LaneGroups } from './lane-groups'
import { type Operands, operandsOf, picksOneRow, wantsDistinct } from './operands'
import { overRanges } from './over-ranges'

/** At first a lane's own id for a group, and later the group's position in the result. */
const GROUP = newId()

/** Rows that lanes keep. */
interface Keeper {
  /** Adds a lane's steps, and gives a way to see its rows once they have run. */
  readonly addLane: (scope: Scope) => () => Table
  /** All the lanes' rows, in order. */
  readonly merge: () => Promise<Pipeline>
}

function keepBest(query: Query, call: AggregateCall, { keys, columns }: Operands): Keeper {
  const region = query.createRegion()
  const lanes: (() => Table)[] = []
  return {
    addLane(scope) {
      const contest = {
        ids: scope.get(GROUP).values,
        keys: keys.map(key => ({ ...key, vector: scope.get(key.id) })),
        limit: 1,
        prefersLater: call.name === 'last',
        columns: [GROUP, ...columns].map(id => [id, scope.get(id)] as const),
      }
      return lanes[lanes.push(keepLeaders(scope, region, contest)) - 1]!
    },
    merge: () =>
      mergeLeaders(
        query,
        lanes.map(rows => rows()),
        region,
      ),
  }
}

/** The rows that are the first in their lane to have their values of some columns. */
function firstOfEach(scope: Scope, columns: readonly ColumnId[], maxRows: number): Scope {
  const { program } = scope
  const keys = columns.map(id => scope.get(id))
  const index = KeyIndex.forLane(scope, program.region, keys, maxRows)
  const [ids, rows, positions] = [index.insert(scope, keys), program.region.rows(), program.span(Storage.Int32)]
  program.call('selectFirsts', scope.rows, ids, index.distinct, program.region.rows(), positions, rows)
  return scope.select(rows, { positions, subsetOf: scope.rows })
}

function keepAll(query: Query, input: Pipeline, call: AggregateCall, { keys, columns }: Operands): Keeper {
  const { sink, finish } = keepInBlocks(query, borrowing(input), [GROUP, ...columns], {})
  const lanes: ReturnType<typeof sink>[] = []
  return {
    addLane(scope) {
      const kept = wantsDistinct(call) ? firstOfEach(scope, [GROUP, ...keys.map(key => key.id)], input.maxRows) : scope
      const lane = sink(kept, scope)
      lanes.push(lane)
      return () => finish([lane])
    },
    merge: async () => pipelineOver(finish(lanes)),
  }
}

/** One aggregate, from the input's batches to its column of results. */
export class Holistic {
  private readonly operands: Operands
  private readonly keeper: Keeper
  private readonly lanes: (() => Table)[] = []

  constructor(
    private readonly query: Query,
    input: Pipeline,
    private readonly computed: Computed<AggregateCall>,
  ) {
    const { call } = computed
    this.operands = operandsOf(call)
    this.keeper = picksOneRow(call) ? keepBest(query, call, this.operands) : keepAll(query, input, call, this.operands)
  }

  /** With one group there are no ids. */
  addLane(scope: Scope, ids?: Span): void {
    const own = scope.select(scope.rows)
    own.define(GROUP, ids ? placeVector(ids) : integerConstant(scope.program, 0))
    this.lanes.push(this.keeper.addLane(this.operands.select(own)))
  }

  /** `positions` has, for each lane, where each of its groups is among the results. */
  async finish(positions: readonly Address[], results: Filling<ColumnId>): Promise<void> {
    const { query, operands } = this
    const { call, outputs } = this.computed
    for (const [lane, rows] of this.lanes.entries()) await renumber(query, rows(), positions[lane]!)
    const all = await materialise(query, await this.keeper.merge(), [GROUP, ...operands.columns], { flat: true })
    const { table, rangesOf } = await cluster(query, all, { id: GROUP, count: results.rows }, [], operands.columns)

    const regions = [...table.regions]
    const over = await overRanges({ query, call, operands, table, slides: false, regions })
    const write = (scope: Scope): void =>
      fillOutputs(results, scope, outputs, over(scope, rangesOf(scope, placesOf(scope))))
    // A morsel is as many groups as have a morsel's worth of rows.
    const morselSize = Math.ceil((query.settings.morselSize * results.rows) / Math.max(table.rows, results.rows, 1))
    const schedule = table.rows < query.settings.parallelRows ? {} : { morselSize }
    await drain(query, pipelineOver(flatTable(results.rows, [], regions)), write, schedule)
  }
}

function renumber(query: Query, rows: Table, positions: Address): Promise<unknown> {
  return drain(query, borrowing(pipelineOver(renamed(rows, [[GROUP, GROUP]]))), scope => {
    const { values } = scope.get(GROUP)
    scope.program.call('gather', scope.rows, values, scope.program.spanAt(Storage.Int32, positions), values)
  })
}

/** The groups, with the results of the holistic aggregates beside their other columns. */
export async function withHolistic(
  query: Query,
  groups: Pipeline,
  { keys, others }: { readonly keys: readonly ColumnId[]; readonly others: readonly ColumnId[] },
  lanes: readonly LaneGroups[],
  aggregates: readonly Holistic[],
): Promise<Pipeline> {
  const region = query.createRegion()
  const positions = lanes.map(({ count }) => region.allocate(count * widthOf(Storage.Int32)))
  const table = await materialise(query, groups, [...keys, ...others], { flat: true })
  await drain(query, borrowing(pipelineOver(table)), scope => {
    const vectors = keys.map(id => scope.get(id))
    for (const [lane, { index }] of lanes.entries()) {
      const ids = index.lookup(scope, vectors, () => true)
      scope.program.call('notePositions', scope.program.scan, ids, positions[lane]!)
    }
  })
  const results = new Filling<ColumnId>(query.createRegion(), table.rows)
  for (const aggregate of aggregates) await aggregate.finish(positions, results)
  query.release([region])
  return pipelineOver(flatTable(table.rows, [...table.columns, ...results.columns], [...table.regions, results.region]))
}

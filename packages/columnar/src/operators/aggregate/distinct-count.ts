// `countDistinct`. Each lane indexes the pairs of a group and a value that it sees, and keeps a row for each new pair. A
// pair counts in the first lane that has it, which the later lanes find out by looking in the earlier ones' indexes.
import type { AggregateCall } from '@twinframe/core/expression/expression'
import { type KeyIndex, NO_ROW } from '../../compute/keys/key-index'
import { keepInBlocks, materialise } from '../../compute/tables/materialise'
import { positionsTable } from '../../compute/tables/picked'
import { type TableWriter, writeOutputs } from '../../compute/tables/table-writer'
import { integerConstant } from '../../compute/vectors/constants'
import { without } from '../../compute/vectors/masks'
import { keepRows } from '../../compute/vectors/subsets'
import { type Address, type Span, Storage } from '../../generated/kernels'
import { offsetBy } from '../../memory/address'
import type { Owned, Owner } from '../../memory/owner'
import { widthOf } from '../../memory/widths'
import type { Computed } from '../../plan/nodes'
import { intoPipeline, type Pipeline, pipelineOver } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import { drain } from '../../runtime/run'
import type { VectorBatch } from '../../runtime/vector-batch'
import { INT32 } from '../../storage/bounds'
import { type ColumnId, newId } from '../../storage/column-id'
import { beside, concatenated, flatColumn, type Table } from '../../storage/table'
import { maskOf } from '../../storage/vector'
import { placeVector } from '../sort/search'
import { placesOf } from '../sort/sort-rows'
import { firstOfEach, GROUP, type HolisticAggregate, type LanePlaces, renumber } from './holistic'
import type { AggregateInputs } from './operands'

/** The column that says which of a lane's pairs no earlier lane is known to have. */
const IS_FIRST = newId()
const COUNT = newId()
const WORD = widthOf(Storage.Int32)

interface Lane {
  readonly index: KeyIndex
  /** Whether the index has the groups' ids. With one group, it has only the values. */
  readonly isGrouped: boolean
  readonly pairs: () => Owned<Table>
}

/** A lane's pairs, with the bytes behind their `IS_FIRST`. */
interface Marked {
  readonly table: Table
  readonly marks: Address
}

export class DistinctCount implements HolisticAggregate {
  private readonly values: readonly ColumnId[]
  private readonly owner: Owner
  private readonly lanes: Lane[] = []

  constructor(
    private readonly query: Query,
    private readonly input: Pipeline,
    private readonly computed: Computed<AggregateCall>,
    private readonly operands: AggregateInputs,
  ) {
    this.values = this.operands.keys.map(key => key.id)
    this.owner = query.createOwner()
  }

  addLane(batch: VectorBatch, ids?: Span): void {
    const { query, values, lanes } = this
    const own = batch.select(batch.rows)
    own.define(GROUP, ids ? placeVector(ids) : integerConstant(batch.program, 0))
    const keys = ids ? [GROUP, ...values] : values
    const { index, firsts } = firstOfEach(
      this.operands.select(own),
      keys,
      this.owner.createRegion(),
      this.input.maxRows,
    )
    // The first lane has nowhere to look its values up, so it keeps them only if they may have to go to disk.
    const needsValues = lanes.length > 0 || (this.input.pieces && query.machine.disk)
    const { sink, finish } = keepInBlocks(query, needsValues ? [GROUP, ...values] : [GROUP], {})
    const blocks = sink(firsts, firsts)
    lanes.push({ index, isGrouped: ids !== undefined, pairs: () => finish([blocks]) })
  }

  /** A pair comes once for each lane that has seen it. */
  async keptRows(places: readonly LanePlaces[]): Promise<Owned<Pipeline>> {
    const { query, lanes, values } = this
    this.owner.release()
    const tables = lanes.map(({ pairs }) => pairs())
    for (const [lane, table] of tables.entries()) await renumber(query, table, places[lane]!.positions)
    const all = { ...concatenated(tables), owner: query.createOwner().adopt(...tables.map(table => table.owner)) }
    // Each lane's text has its own region, of which the table names only the first.
    return intoPipeline(
      await materialise(query, intoPipeline(all), [GROUP, ...values], { copiesAll: true, flat: true }),
    )
  }

  async finish(places: readonly LanePlaces[], results: TableWriter<ColumnId>): Promise<void> {
    const { query, lanes, owner } = this
    const region = owner.createRegion()
    const marked = lanes.map(({ pairs }): Marked => {
      const table = pairs()
      owner.adopt(table.owner)
      const marks = region.allocate(table.rows, 1)
      return { table: beside(table, [[IS_FIRST, flatColumn({ storage: Storage.Byte }, marks)]]), marks }
    })
    for (const [lane, { table }] of marked.entries()) await renumber(query, table, places[lane]!.positions)
    for (let lane = 0; lane + 1 < lanes.length; lane++)
      await this.strikeOut(lanes[lane]!, places[lane]!, results.rows, marked.slice(lane + 1))

    // The kernel counts each group's rows two places on.
    const offsets = region.allocate((results.rows + 2) * WORD, 0)
    const count = (all: VectorBatch): unknown => {
      const batch = keepRows(all, maskOf(all.get(IS_FIRST)))
      return batch.program.call('countMembers', batch.rows, batch.get(GROUP).values, offsets)
    }
    for (const { table } of marked) await drain(query, pipelineOver(table), count, { lanes: 1 })
    const pairs = marked.reduce((total, { table }) => total + table.rows, 0)
    await drain(query, pipelineOver(positionsTable(COUNT, offsetBy(offsets, 2 * WORD), results.rows, pairs)), batch =>
      writeOutputs(results, batch, this.computed.outputs, [batch.get(COUNT)]),
    )
    owner.release()
  }

  /** Unmarks the later lanes' pairs that a lane has too. Their groups are positions among the results by now. */
  private async strikeOut(lane: Lane, places: LanePlaces, groups: number, later: readonly Marked[]): Promise<void> {
    const { query } = this
    const scratch = query.createOwner()
    const laneIds = scratch.createRegion().allocate(groups * WORD, NO_ROW)
    await drain(query, pipelineOver(positionsTable(GROUP, places.positions, places.count, groups)), batch => {
      const target = batch.program.spanAt(Storage.Int32, laneIds)
      batch.program.call('scatter', batch.rows, batch.get(GROUP).values, placesOf(batch), target)
    })
    for (const { table, marks } of later)
      await drain(query, pipelineOver(table), batch => {
        const { program, rows } = batch
        const ids = { storage: Storage.Int32, bounds: INT32, values: program.spanAt(Storage.Int32, laneIds) }
        const group = lane.isGrouped ? [batch.gather(ids, { positions: batch.get(GROUP).values })] : []
        const found = lane.index.lookup(batch, [...group, ...this.values.map(id => batch.get(id))], () => true)
        const isShared = batch.produce(Storage.Byte, 'isFound', rows, found)
        program.call('storeInPlace', program.scan, without(batch, maskOf(batch.get(IS_FIRST)), isShared), marks)
      })
    scratch.release()
  }
}

// The aggregates that have a running form, over frames. The form says what to accumulate and how to finish, as it does
// for groups; here what it accumulates is laid out in window order, and then slid over.
import type { AggregateCall } from '@twinframe/core/expression/expression'
import { evaluateLeaf } from '../../compute/expressions/evaluate'
import { TableWriter } from '../../compute/tables/table-writer'
import { allRows } from '../../compute/vectors/constants'
import { isTrue } from '../../compute/vectors/masks'
import type { Accumulator, Address, Mask, Span } from '../../generated/kernels'
import type { Owner } from '../../memory/owner'
import type { Region } from '../../memory/region'
import { widthOf } from '../../memory/widths'
import { pipelineOver } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import { drain } from '../../runtime/run'
import type { VectorBatch } from '../../runtime/vector-batch'
import { flatTable, type StoredColumn, type Table } from '../../storage/table'
import type { Bounds, Vector } from '../../storage/vector'
import type { OverRanges } from '../aggregate/over-ranges'
import { type Finisher, runningForm } from '../aggregate/running'
import { type Members, membersWhere, States, STORAGES } from '../aggregate/states'
import { allPlaces, type Ranges } from '../sort/search'
import { placesOf } from '../sort/sort-rows'

interface Slide {
  readonly accumulator: Accumulator
  readonly operands: readonly StoredColumn[]
  /** The rows that take part, unless all do. */
  readonly mask?: StoredColumn
  readonly bounds?: Bounds
}

/** The states of some rows outside a table, which are in all its frames. */
export interface Carry {
  /** The rows in the whole partition, by which the states are chosen. */
  readonly maxRows: number
  /** There are none until there are such rows. */
  readonly states: readonly Address[]
}

/** The id of a member is its place. */
class FrameStates extends States {
  readonly slides: Slide[] = []
  private readonly laidOut = new Map<string, StoredColumn>()

  constructor(
    private readonly all: VectorBatch,
    private readonly table: Table,
    private readonly writer: TableWriter<number>,
    private readonly carry?: Carry,
  ) {
    super(writer.space.region, all.rows, carry?.maxRows ?? table.rows)
  }

  override add(accumulator: Accumulator, members: Members, spans: readonly Span[], bounds?: Bounds): number {
    const mask = members.batch === this.all ? undefined : this.layOut(members, allRows(this.all.program, true))
    const operands = spans.map(span => this.layOut(members, span))
    return this.slides.push({ accumulator, operands, mask, bounds }) - 1
  }

  /** A frame can lose its last value again, so it is counted in full. */
  override presence(members: Members, mask?: Mask): number {
    return this.count(members, mask)
  }

  over(batch: VectorBatch, { starts, ends }: Ranges, position: number): Vector {
    const { accumulator, operands, mask, bounds } = this.slides[position]!
    const { program } = batch
    const [values = mask, others] = operands
    const storage = STORAGES[accumulator]
    const columns = [
      values && program.spanAt(values.storage, values.values[0]!),
      others?.values[0],
      mask?.values[0],
    ] as const
    const [first, second, third] = columns
    const slider = batch.remember(`slider ${accumulator} ${columns}`, () =>
      program.heap.kernels.newSlider(program.region.address, widthOf(storage), first ?? 0, second ?? 0, third ?? 0),
    )
    const slid = batch.produce(storage, 'slide', accumulator, batch.rows, starts, ends, slider)
    const carried = this.carry?.states[position]
    return {
      storage,
      bounds,
      values: carried ? batch.produce(storage, 'mergeIntoEach', accumulator, batch.rows, slid, carried) : slid,
    }
  }

  private layOut({ batch, ids }: Members, values: Span): StoredColumn {
    const { all, table, laidOut } = this
    const isWhole = batch === all
    const source = isWhole && [...table.columns].find(([id]) => all.get(id).values === values)
    if (source) return source[1]
    const key = `${batch.rows} ${values}`
    if (!laidOut.has(key)) {
      const vector = { storage: batch.program.heap.kernels.storageOf(values), values }
      laidOut.set(
        key,
        this.writer.write(batch, laidOut.size, vector, isWhole ? undefined : ids, isWhole ? undefined : 0),
      )
    }
    return laidOut.get(key)!
  }
}

async function layOutStates(
  query: Query,
  call: AggregateCall,
  table: Table,
  owner: Owner,
  carry?: Carry,
): Promise<{ states: FrameStates; finish: Finisher }> {
  const writer = new TableWriter<number>(owner, table.rows)
  const [lane] = await drain(query, pipelineOver(table), batch => {
    const states = new FrameStates(batch, table, writer, carry)
    const filter = call.filter && isTrue(batch, evaluateLeaf(batch, call.filter))
    return { states, finish: runningForm(call)!(call, membersWhere({ batch, ids: placesOf(batch) }, filter), states) }
  })
  return lane!
}

/** The table is flat and in window order. The result is not null over no rows. */
export async function sliding(
  query: Query,
  call: AggregateCall,
  table: Table,
  owner: Owner,
  carry?: Carry,
): Promise<OverRanges> {
  const { states, finish } = await layOutStates(query, call, table, owner, carry)
  return (batch, ranges) => [finish(batch, position => states.over(batch, ranges, position))]
}

/** A carry with all of a flat table's rows added. Its states are put in the region. */
export async function carryOver(
  query: Query,
  call: AggregateCall,
  table: Table,
  carry: Carry,
  region: Region,
): Promise<Carry> {
  const scratch = query.createOwner()
  const { states } = await layOutStates(query, call, table, scratch, carry)
  const [totals] = await drain(query, pipelineOver(flatTable(1, [])), batch =>
    states.slides.map((_, position) => {
      const { storage, values } = states.over(batch, allPlaces(batch, table.rows), position)
      const total = carry.states[position] ?? region.allocate(widthOf(storage))
      batch.program.call('storeInPlace', batch.program.scan, values, total)
      return total
    }),
  )
  scratch.release()
  return { ...carry, states: totals! }
}

// The external sort: sorted runs on disk, and their merge. The merge has no comparisons of its own. The first row of each
// block is its fence, and sorting the fences gives the order in which the blocks are needed. The next few are read and
// sorted in memory, and every row before the last one's fence is then in its final place.
//
//   run 0:  | a c d | h k m | …        read  a c d · b e f · g i p · h k m     give  a b c d e f g
//   run 1:  | b e f | g i p | …        each run's last block is read again with the next few
//
// Blocks are laid side by side in order of their runs, and the sort is stable, so rows that tie keep that order.
import { footprintOfBlocks, load, streamSpilled } from '../../compute/spill/read'
import { createStore, tablesOf, writeTable } from '../../compute/spill/write'
import { materialiseBorrowed } from '../../compute/tables/materialise'
import { picked } from '../../compute/tables/picked'
import { Storage } from '../../generated/kernels'
import { offsetBy } from '../../memory/address'
import type { Owned, Owner } from '../../memory/owner'
import { widthOf } from '../../memory/widths'
import { type Pipeline, streamOf } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import { freeBytes, waysFor } from '../../runtime/workspace'
import type { ColumnId } from '../../storage/column-id'
import { type Block, type Encodings, rowsIn, spilledEncodings, type SpillStore } from '../../storage/spilled'
import { excerpts, renamed, type RowRange, type Table } from '../../storage/table'
import type { ColumnKey } from './normalise'
import { sortRows } from './sort-rows'

interface SortedRun {
  readonly blocks: readonly Block[]
  /** These have a row for each block. */
  readonly fences: readonly Block[]
}

/** A block, with its place among all the runs' blocks. */
interface Placed {
  readonly block: Block
  readonly run: number
  readonly place: number
}

/** A step of the merge reads this many blocks for each run, so that those which it reads twice count for little. */
const BLOCKS_PER_RUN = 8
/** A step with a smaller footprint than this would not keep the threads busy. */
const SMALLEST_STEP = 2 ** 25

/** Runs of rows that are each in order of the same keys. */
export class SortedRuns {
  private readonly runs: SortedRun[] = []
  private readonly owner: Owner
  private readonly store: SpillStore
  private readonly fenceStore: SpillStore

  /** The encodings must have the keys. */
  constructor(
    private readonly query: Query,
    private readonly encodings: Encodings,
    private readonly keys: readonly ColumnKey[],
  ) {
    this.owner = query.createOwner()
    this.store = createStore(query, this.owner, encodings)
    this.fenceStore = createStore(query, this.owner, new Map(keys.map(({ id }) => [id, encodings.get(id)!])))
  }

  /** For rows that are encoded as those of a table. */
  static like(query: Query, table: Table, keys: readonly ColumnKey[]): SortedRuns {
    return new SortedRuns(query, spilledEncodings(table), keys)
  }

  /** Writes rows that are in order as a run, and releases them. */
  async add(rows: Owned<Pipeline>): Promise<void> {
    const { query } = this
    const keyIds = [...this.fenceStore.encodings!.keys()].map(id => [id, id] as const)
    const [blocks, fences]: [Block[][], Block[][]] = [[], []]
    for await (const table of tablesOf(query, rows, [...this.encodings.keys()])) {
      blocks.push(await writeTable(query, this.store, table))
      let end = 0
      const firsts = blocks.at(-1)!.map(({ rows }): RowRange => [(end += rows) - rows, end - rows + 1])
      fences.push(await writeTable(query, this.fenceStore, excerpts(renamed(table, keyIds), firsts)))
      table.owner.release()
    }
    if (blocks.some(some => some.length > 0)) this.runs.push({ blocks: blocks.flat(), fences: fences.flat() })
  }

  /** All the rows in order. Where runs are too many to merge at once, they are first merged into fewer. */
  async merged(): Promise<Owned<Pipeline>> {
    const { query, runs } = this
    const ways = waysFor(query.settings)
    if (runs.length <= ways) {
      const rows = this.merge(runs)
      this.owner.release()
      return rows
    }
    query.settings.onSpill?.('merge pass')
    const fewer = new SortedRuns(query, this.encodings, this.keys)
    for (let first = 0; first < runs.length; first += ways) await fewer.add(this.merge(runs.slice(first, first + ways)))
    this.owner.release()
    return fewer.merged()
  }

  private merge(runs: readonly SortedRun[]): Owned<Pipeline> {
    const { query, store, fenceStore } = this
    const blocks = runs.flatMap(run => run.blocks)
    if (runs.length <= 1) return streamSpilled(query, { store, blocks })
    const owner = query.createOwner().onRelease(store.file.retain()).onRelease(fenceStore.file.retain())
    const { operator } = query
    return { ...streamOf(store.shape, () => this.steps(runs, operator), owner), maxRows: rowsIn({ blocks }) }
  }

  private async inOrderOfFences(runs: readonly SortedRun[]): Promise<Placed[]> {
    const { query } = this
    const all = runs.flatMap(({ blocks }, run) => blocks.map(block => ({ block, run })))
    const fences = await load(query, { store: this.fenceStore, blocks: runs.flatMap(run => run.fences) })
    const sorted = await sortRows(query, fences, this.keys)
    const order = Array.from(query.heap.view(Uint32Array, sorted.positions, all.length), place => ({
      ...all[place]!,
      place,
    }))
    sorted.owner.adopt(fences.owner).release()
    return order
  }

  private async *steps(runs: readonly SortedRun[], operator: Query['operator']): AsyncGenerator<Owned<Table>> {
    const { query, store, keys } = this
    query.enter(operator)
    const order = await this.inOrderOfFences(runs)
    const usual = footprintOfBlocks(order.map(({ block }) => block)) / order.length
    const ample = Math.max(BLOCKS_PER_RUN * runs.length * usual, SMALLEST_STEP)
    // Each run's last block so far, and how many of these blocks' rows have been given.
    let [open, given]: [Placed[], number] = [[], 0]
    for (let next = 0; next < order.length;) {
      query.enter(operator)
      const step = [...open]
      // However little is free, a step reads more new blocks than old ones, or the merge would take quadratic time.
      let room = Math.max(Math.min(freeBytes(query) / 2, ample), 2 * runs.length * usual)
      room -= footprintOfBlocks(open.map(({ block }) => block))
      do {
        step.push(order[next++]!)
        room -= footprintOfBlocks([step.at(-1)!.block])
      } while (next < order.length && room > 0)
      const last = step.at(-1)!
      step.sort((a, b) => a.place - b.place)
      const blocks = step.map(({ block }) => block)
      const table = await load(query, { store, blocks })
      const sorted = await sortRows(query, table, keys)
      const fence = rowsIn({ blocks: blocks.slice(0, step.indexOf(last)) })
      const end =
        next < order.length ? query.heap.view(Uint32Array, sorted.positions, table.rows).indexOf(fence) : table.rows
      const rows = picked(table, offsetBy(sorted.positions, given * widthOf(Storage.Int32)), end - given)
      const piece = await materialiseBorrowed(query, rows, [...table.columns.keys()] as ColumnId[])
      sorted.owner.adopt(table.owner).release()
      open = step.filter(({ run }, index) => run !== step[index + 1]?.run)
      given = end - (table.rows - rowsIn({ blocks: open.map(({ block }) => block) }))
      yield piece
    }
  }
}

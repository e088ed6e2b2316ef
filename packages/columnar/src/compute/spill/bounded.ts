// Memory is looked at between the pieces of a stream, so no one piece may give more rows than there is room for. Large
// tables are cut into slices. Where a join may multiply even a few rows beyond that, its output is cut instead.
import { type List, type Span, Storage } from '../../generated/kernels'
import { NOWHERE } from '../../memory/address'
import type { Owned } from '../../memory/owner'
import { widthOf } from '../../memory/widths'
import { exchange, type Outlet } from '../../runtime/exchange'
import { type Pipeline, streamOf } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import { Run } from '../../runtime/run'
import type { VectorBatch } from '../../runtime/vector-batch'
import { freeBytes } from '../../runtime/workspace'
import type { ColumnId } from '../../storage/column-id'
import { excerpts, flatColumn, flatTable, type Table } from '../../storage/table'
import { isTransient } from '../../storage/vector'

/** What text that must be copied is taken to need, beyond its view. */
const TEXT_BYTES = 32
const WIDEST_VALUE = widthOf(Storage.Text) + TEXT_BYTES
const USUAL_VALUE = 24
const LARGEST_CUT = 2 ** 22

/** A table without rows, whose columns are encoded as a pipeline's are. It is found by building a lane that never runs. */
export function shapeOf(query: Query, pipeline: Pipeline, ids: readonly ColumnId[]): Table {
  const [vectors] = new Run(query, pipeline, batch => ids.map(id => batch.get(id)), {}).end()
  return flatTable(
    0,
    vectors!.map((vector, index) => [ids[index]!, flatColumn(vector, NOWHERE, vector.validity && NOWHERE)]),
  )
}

const rowBytesOf = ({ columns }: Table): number =>
  [...columns.values()].reduce(
    (sum, column) => sum + widthOf(column.storage) + (isTransient(column) ? TEXT_BYTES : 0),
    1,
  )

/** Whether all of a pipeline's rows fit in so many bytes, as far as can be told without running it. */
export function surelyFits(query: Query, pipeline: Pipeline, ids: readonly ColumnId[], bytes: number): boolean {
  const { maxRows } = pipeline
  if (maxRows * (ids.length * WIDEST_VALUE + 1) <= bytes) return true
  return maxRows <= bytes && maxRows * rowBytesOf(shapeOf(query, pipeline, ids)) <= bytes
}

/** Gathers a lane's rows until their values take so many bytes. */
function outletOf(batch: VectorBatch, ids: readonly ColumnId[], bytes: number): Outlet<Table> {
  const { program, rows } = batch
  const { region, heap } = program
  const [arena, total, lists] = [region.arena(), region.rows(), [] as List[]]
  const gathered = (storage: Storage, span: Span): List => {
    lists.push(region.list(storage))
    program.call('append', rows, span, lists.at(-1)!)
    return lists.at(-1)!
  }
  const columns = ids.map(id => {
    const vector = batch.get(id)
    const kept = isTransient(vector)
      ? batch.produce(Storage.Text, 'keepText', rows, vector.values, arena)
      : vector.values
    return {
      id,
      vector,
      values: gathered(vector.storage, kept),
      validity: vector.validity && gathered(Storage.Byte, vector.validity),
    }
  })
  program.call('pauseWhenFull', rows, total, region.words(lists), lists.length, bytes)
  return {
    read: () =>
      heap.kernels.countOf(total) === 0
        ? undefined
        : flatTable(
            heap.kernels.countOf(total),
            columns.map(({ id, vector, values, validity }) => [
              id,
              flatColumn(vector, heap.dataOf(values), validity && heap.dataOf(validity)),
            ]),
          ),
    clear() {
      heap.kernels.setCount(total, 0)
      heap.kernels.resetArena(arena)
      for (const list of lists) heap.kernels.resetList(list, 0)
    },
  }
}

/** The pipeline's output as a stream of small pieces, at the cost of a copy. */
function cutOutput(query: Query, input: Owned<Pipeline>, ids: readonly ColumnId[]): Owned<Pipeline> {
  const { operator, settings } = query
  const bytes = Math.ceil(Math.min(freeBytes(query) / (64 * settings.threads), LARGEST_CUT))
  async function* pieces(): AsyncGenerator<Owned<Table>> {
    query.enter(operator)
    for await (const table of exchange(query, input, batch => outletOf(batch, ids, bytes)))
      yield { ...table, owner: query.createOwner() }
  }
  const { maxRows, dependencies } = input
  return { ...streamOf(shapeOf(query, input, ids), pieces, input.owner), maxRows, dependencies }
}

/** The same pipeline as a stream, none of whose pieces has more than so many rows. */
function inSlices(query: Query, input: Owned<Pipeline>, mostRows: () => number): Owned<Pipeline> {
  async function* pieces(): AsyncGenerator<Owned<Table>> {
    for await (const table of input.pieces?.() ?? [{ ...input.table, owner: query.createOwner() }]) {
      let start = 0
      // Pieces are released in order, so the last slice keeps the table for all of them.
      for (let rows = mostRows(); start + rows < table.rows; start += rows, rows = mostRows())
        yield { ...excerpts(table, [[start, start + rows]]), owner: query.createOwner() }
      yield start === 0 ? table : { ...excerpts(table, [[start, table.rows]]), owner: table.owner }
    }
  }
  return { ...input, pieces, readsAhead: input.readsAhead || !input.pieces }
}

/** Some columns of a pipeline, as a stream in which no piece gives more than a part of the free memory's worth of rows. */
export function bounded(query: Query, input: Owned<Pipeline>, columns: readonly ColumnId[]): Owned<Pipeline> {
  const ids = [...new Set(columns)]
  const room = (): number => freeBytes(query) / 4 / (USUAL_VALUE * Math.max(ids.length, 1))
  const canSlice = !input.fanOut || input.fanOut === 1 || room() / input.fanOut >= query.settings.morselSize
  const rows = canSlice ? input : cutOutput(query, input, ids)
  // Memory is looked at a slice late, so slices are smaller than they might be.
  return inSlices(query, rows, () => Math.ceil(room() / Math.max(rows.fanOut ?? 1, 4)))
}

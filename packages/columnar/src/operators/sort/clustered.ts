import { picked } from '../../compute/tables/picked'
import { TableWriter } from '../../compute/tables/table-writer'
import { stored } from '../../compute/vectors/convert'
import { type Address, type Span, Storage } from '../../generated/kernels'
import type { Owned } from '../../memory/owner'
import { widthOf } from '../../memory/widths'
import { pipelineOver } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import { drain } from '../../runtime/run'
import type { Settings } from '../../runtime/settings'
import type { VectorBatch } from '../../runtime/vector-batch'
import type { ColumnId } from '../../storage/column-id'
import { flatTable, type Table } from '../../storage/table'
import type { ColumnKey } from './normalise'
import type { Ranges } from './search'
import { sortRows } from './sort-rows'
import { scattering } from './split'

/** Rows in order of their groups. */
export interface Clustered {
  /** Flat. Its owner also holds what `rangesOf` reads. */
  readonly table: Owned<Table>
  /** Where each group's rows start, and then where the last's end, in 32 bits. */
  readonly offsets: Address
  /** Each group's rows. `NO_ROW` has none. */
  readonly rangesOf: (batch: VectorBatch, groups: Span) => Ranges
}

const MORSELS_PER_THREAD = { fewest: 2, most: 8 }
/** With this many rows of each group in a morsel, its counts cost nothing to speak of. */
const AMPLE_ROWS = 32

/** More morsels keep the threads evenly busy. But each counts every group, so it should have a row of each at least. */
function morselsFor({ threads, parallelRows }: Settings, rows: number, groups: number): number {
  if (rows < parallelRows) return 1
  const wanted = Math.max(MORSELS_PER_THREAD.fewest * threads, rows / groups / AMPLE_ROWS)
  return Math.max(Math.floor(Math.min(wanted, MORSELS_PER_THREAD.most * threads, rows / groups)), 1)
}

/** Some columns of a flat table, sorted by a column of group ids below `count` and then by keys. The table is released. */
export async function cluster(
  query: Query,
  table: Owned<Table>,
  groups: { readonly id: ColumnId; readonly count: number },
  keys: readonly ColumnKey[],
  columns: readonly ColumnId[],
): Promise<Clustered> {
  const { heap, settings } = query
  const { rows } = table
  const writer = new TableWriter<ColumnId>(query.createOwner(), rows)
  const morselSize = Math.max(Math.ceil(rows / morselsFor(settings, rows, groups.count)), 1)
  const [morsels, digits] = [Math.max(Math.ceil(rows / morselSize), 1), groups.count + 1]
  const counts = table.owner.createRegion().allocate(morsels * digits * widthOf(Storage.Int32), 0)
  const all = pipelineOver(table)
  const count = (batch: VectorBatch): unknown => {
    const words = stored(batch, batch.get(groups.id), Storage.Int64).values
    return batch.program.call('countMorselDigits', batch.program.scan, words, 0n, 0, digits, counts)
  }
  await drain(query, all, count, { morselSize })
  heap.kernels.startMorselDigits(counts, morsels, digits, 0)
  const offsets = writer.space.region.words(heap.view(Uint32Array, counts, digits))

  const write = (batch: VectorBatch, places?: Span): void =>
    columns.forEach(id => writer.write(batch, id, batch.get(id), places))
  if (keys.length === 0) {
    const destinations = (batch: VectorBatch): Span =>
      batch.produce(Storage.Int32, 'placesByDigit', batch.program.scan, batch.get(groups.id).values, digits, counts)
    await drain(query, all, batch => write(batch, destinations(batch)), scattering(query, morselSize))
  } else {
    const sorted = await sortRows(query, table, [{ id: groups.id, partitions: true }, ...keys])
    await drain(query, picked(table, sorted.positions, rows), batch => write(batch))
    sorted.owner.release()
  }
  table.owner.release()
  return {
    table: { ...flatTable(rows, writer.columns), owner: writer.owner },
    offsets,
    rangesOf(batch, ids) {
      const [starts, ends] = [batch.program.span(Storage.Int32), batch.program.span(Storage.Int32)]
      batch.program.call('memberRanges', batch.rows, ids, offsets, starts, ends)
      return { starts, ends }
    },
  }
}

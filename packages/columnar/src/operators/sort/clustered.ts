import { Storage } from '../../generated/kernels'
import type { ColumnId } from '../../plan/column'
import { borrowing, pipelineOver } from '../../program/pipeline'
import type { Query } from '../../program/query'
import { drain } from '../../program/run'
import type { Scope } from '../../program/scope'
import type { Settings } from '../../settings'
import { Filling } from '../../tables/filling'
import { picked } from '../../tables/picked'
import { flatTable, type Table } from '../../tables/table'
import { stored } from '../../vectors/convert'
import { type Span, widthOf } from '../../vectors/vector'
import type { ColumnKey } from './normalise'
import type { Ranges } from './search'
import { sortRows } from './sort-rows'
import { scattering } from './split'

/** Rows in order of their groups. */
export interface Clustered {
  /** Flat. Its regions also hold what `rangesOf` reads. */
  readonly table: Table
  /** Each group's rows. `NO_ROW` has none. */
  readonly rangesOf: (scope: Scope, groups: Span) => Ranges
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

/** Some columns of a flat table, sorted by a column of group ids below `count` and then by keys. The table is freed. */
export async function cluster(
  query: Query,
  table: Table,
  groups: { readonly id: ColumnId; readonly count: number },
  keys: readonly ColumnKey[],
  columns: readonly ColumnId[],
): Promise<Clustered> {
  const { heap, settings } = query
  const { rows } = table
  const [region, temporary] = [query.createRegion(), query.createRegion()]
  const morselSize = Math.max(Math.ceil(rows / morselsFor(settings, rows, groups.count)), 1)
  const [morsels, digits] = [Math.max(Math.ceil(rows / morselSize), 1), groups.count + 1]
  const counts = temporary.allocate(morsels * digits * widthOf(Storage.Int32), 0)
  const all = borrowing(pipelineOver(table))
  const count = (scope: Scope): unknown => {
    const words = stored(scope, scope.get(groups.id), Storage.Int64).values
    return scope.program.call('countMorselDigits', scope.program.scan, words, 0n, 0, digits, counts)
  }
  await drain(query, all, count, { morselSize })
  heap.kernels.startMorselDigits(counts, morsels, digits, 0)
  const offsets = region.words(heap.view(Uint32Array, counts, digits))

  const filling = new Filling<ColumnId>(region, rows)
  const write = (scope: Scope, places?: Span): void =>
    columns.forEach(id => filling.write(scope, id, scope.get(id), places))
  if (keys.length === 0) {
    const destinations = (scope: Scope): Span =>
      scope.produce(Storage.Int32, 'placesByDigit', scope.program.scan, scope.get(groups.id).values, digits, counts)
    await drain(query, all, scope => write(scope, destinations(scope)), scattering(query, morselSize))
  } else {
    const sorted = await sortRows(query, table, [{ id: groups.id, partitions: true }, ...keys])
    await drain(query, { ...picked(table, sorted.positions, rows), regions: [sorted.region] }, scope => write(scope))
  }
  query.release([temporary, ...table.regions])
  return {
    table: flatTable(rows, filling.columns, [region]),
    rangesOf(scope, ids) {
      const [starts, ends] = [scope.program.span(Storage.Int32), scope.program.span(Storage.Int32)]
      scope.program.call('memberRanges', scope.rows, ids, offsets, starts, ends)
      return { starts, ends }
    },
  }
}

import { Storage } from '../../generated/kernels'
import type { ColumnId } from '../../plan/column'
import { borrowing, pipelineOver } from '../../program/pipeline'
import type { Query } from '../../program/query'
import { drain } from '../../program/run'
import type { Scope } from '../../program/scope'
import { materialise } from '../../tables/materialise'
import { picked } from '../../tables/picked'
import type { Table } from '../../tables/table'
import { type Span, widthOf } from '../../vectors/vector'
import type { ColumnKey } from './normalise'
import type { Ranges } from './search'
import { sortRows } from './sort-rows'

/** Rows in order of their groups. */
export interface Clustered {
  /** Flat. Its regions also hold what `rangesOf` reads. */
  readonly table: Table
  /** Each group's rows. `NO_ROW` has none. */
  readonly rangesOf: (scope: Scope, groups: Span) => Ranges
}

/** Some columns of a flat table, sorted by a column of group ids below `count` and then by keys. The table is freed. */
export async function cluster(
  query: Query,
  table: Table,
  groups: { readonly id: ColumnId; readonly count: number },
  keys: readonly ColumnKey[],
  columns: readonly ColumnId[],
): Promise<Clustered> {
  const sorted = await sortRows(query, table, [{ id: groups.id, partitions: true }, ...keys])
  const ordered = await materialise(query, picked(table, sorted.positions, table.rows), columns, { flat: true })
  const width = widthOf(Storage.Int32)
  const counts = ordered.regions[0]!.allocate((groups.count + 2) * width, 0)
  const count = (scope: Scope): unknown =>
    scope.program.call('countMembers', scope.rows, scope.get(groups.id).values, counts)
  await drain(query, borrowing(pipelineOver(table)), count, { lanes: 1 })
  query.heap.kernels.accumulateOffsets(counts, groups.count + 2)
  query.release([sorted.region, ...table.regions])
  return {
    table: ordered,
    rangesOf(scope, ids) {
      const [starts, ends] = [scope.program.span(Storage.Int32), scope.program.span(Storage.Int32)]
      scope.program.call('memberRanges', scope.rows, ids, counts + width, starts, ends)
      return { starts, ends }
    },
  }
}

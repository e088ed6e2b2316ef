// This folder puts rows in order, for `orderBy` and for the operators that need sorted rows. Keys are first normalised
// into words that compare as unsigned integers (`levels.ts`), and a radix sort then orders the rows' positions
// (`sorter.ts`). Where only the first few rows are wanted, heaps drop the others as they go by (`top-k.ts`). Rows that
// do not fit in memory are sorted a portion at a time, and merged from disk (`merge.ts`).
import { hold } from '../../compute/spill/portions'
import type { Owned } from '../../memory/owner'
import { idsOf } from '../../plan/column'
import type { SortNode } from '../../plan/nodes'
import type { Opener, Pipeline } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import type { ColumnId } from '../../storage/column-id'
import { SortedRuns } from './merge'
import type { ColumnKey } from './normalise'
import { type Limiting, sortingIntake, withSortKeys } from './ordering'
import { sortedRows } from './sort-rows'

/** Some columns of any number of rows, in order of others. If they spill, more than `limit` rows may come out. */
export const sortByColumns = (
  query: Query,
  input: Owned<Pipeline>,
  columns: readonly ColumnId[],
  keys: readonly ColumnKey[],
  limiting: Limiting = {},
): Promise<Owned<Pipeline>> =>
  hold(query, input, {
    ...sortingIntake(query, input, columns, keys, limiting),
    inMemory: table => sortedRows(query, table, columns, keys, limiting.limit),
    async onDisk(portions) {
      let runs: SortedRuns | undefined
      for await (const table of portions) {
        runs ??= SortedRuns.like(query, table, keys)
        await runs.add(await sortedRows(query, table, [...table.columns.keys()], keys, limiting.limit))
      }
      return runs!.merged()
    },
  })

export const openSort: Opener<SortNode> = async (query, node, open) => {
  const { pipeline, keys } = withSortKeys(await open(node.inputs[0]), { orderBy: node.keys })
  return sortByColumns(query, pipeline, idsOf(node.columns), keys, node)
}

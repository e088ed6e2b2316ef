import { copyOf } from '../compute/keys/dictionaries'
import { materialise } from '../compute/tables/materialise'
import { materialiseMeasured } from '../compute/tables/tighten'
import type { Owned } from '../memory/owner'
import { idsOf, type PlanColumn } from '../plan/column'
import type { Pipeline } from '../runtime/pipeline'
import type { Query } from '../runtime/query'
import type { ColumnId } from '../storage/column-id'
import type { StoredColumn, Table } from '../storage/table'
import type { Dictionary } from '../storage/vector'
import { compact } from './compact'

/** A pipeline's rows as a table that shares no memory with any other, so that it can outlive the query. */
export async function detach(
  query: Query,
  pipeline: Owned<Pipeline>,
  leaves: readonly PlanColumn[],
): Promise<Owned<Table>> {
  const ids = idsOf(leaves)
  // The optimiser estimates from the bounds, so they must be exact. Those of a compacted stream are already.
  const table = pipeline.pieces
    ? await materialise(query, await compact(query, pipeline, leaves), ids, { copiesAll: true, flat: true })
    : await materialiseMeasured(query, pipeline, ids, ids, { copiesAll: true })
  const copies = new Map<Dictionary, Dictionary>()
  const columns = new Map<ColumnId, StoredColumn>()
  for (const [id, column] of table.columns) {
    const { dictionary } = column
    if (dictionary && !copies.has(dictionary))
      copies.set(dictionary, await copyOf(query, dictionary, table.owner.createRegion()))
    columns.set(id, { ...column, dictionary: dictionary && copies.get(dictionary) })
  }
  return { ...table, columns }
}

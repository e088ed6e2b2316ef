import { NO_ROW } from '../../compute/keys/key-index'
import { materialiseBorrowed } from '../../compute/tables/materialise'
import { positionsTable } from '../../compute/tables/picked'
import { filled } from '../../compute/vectors/convert'
import { allValid } from '../../compute/vectors/masks'
import { type Mask, Storage } from '../../generated/kernels'
import type { Owned } from '../../memory/owner'
import type { Inequality } from '../../plan/nodes'
import { pipelineOver, withStage } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import type { VectorBatch } from '../../runtime/vector-batch'
import { newId } from '../../storage/column-id'
import { flatTable, type Table } from '../../storage/table'
import { cluster } from '../sort/clustered'
import { placeVector, type Ranges } from '../sort/search'
import { placesOf } from '../sort/sort-rows'
import type { BuildSide } from './build-side'
import { comparable } from './comparable'

export const [BUILD_ROW, FIRST, SECOND] = [newId(), newId(), newId()]
const KEY = newId()

/** The build side's rows by key, and within a key by a value. Rows that have a null to compare are left out. */
export interface SortedSide {
  /** Flat, with `BUILD_ROW` and the right's values of one or two inequalities, as `FIRST` and `SECOND`. */
  readonly table: Owned<Table>
  /** The rows with each probe row's key, or none for a row that is not `wanted`. */
  readonly rangesOf: (probe: VectorBatch, wanted: Mask | undefined) => Ranges
}

export async function sortSide(
  query: Query,
  { table, numbering, lookup }: BuildSide,
  inequalities: readonly Inequality[],
  descending = false,
): Promise<SortedSide> {
  const { rows, count, ids } = numbering
  const keyed = flatTable(rows, [...table.columns, ...positionsTable(KEY, ids, rows, count).columns])
  const columns = [BUILD_ROW, FIRST, SECOND].slice(0, 1 + inequalities.length)
  const stage = (batch: VectorBatch): VectorBatch => {
    const values = inequalities.map(inequality => comparable(batch, inequality, 'right'))
    const known = allValid(batch, values)
    for (const [index, vector] of [placeVector(placesOf(batch)), ...values].entries())
      batch.define(columns[index]!, { ...vector, validity: undefined, constant: undefined })
    return known === undefined ? batch : batch.where(known)
  }
  const pipeline = withStage(pipelineOver(keyed), stage, { keepsRows: false })
  const known = await materialiseBorrowed(query, pipeline, [KEY, ...columns], { flat: true })
  const clustered = await cluster(query, known, { id: KEY, count }, [{ id: FIRST, descending }], columns)
  return {
    table: clustered.table,
    rangesOf(probe, wanted) {
      const keys = { storage: Storage.Int32, values: lookup(probe), validity: wanted }
      return clustered.rangesOf(probe, filled(probe, keys, NO_ROW))
    },
  }
}

// A table that is stored in the order of its ids shows, at little cost, that the id decides all its other columns.
import { Storage } from '../../generated/kernels'
import { NOWHERE, offsetBy } from '../../memory/address'
import type { Heap } from '../../memory/heap'
import { widthOf } from '../../memory/widths'
import type { Dependency } from '../../runtime/pipeline'
import type { StoredColumn, Table } from '../../storage/table'

/** A cached table's columns outlast its queries, so each is looked through only once. */
const ascending = new WeakMap<StoredColumn, boolean>()

function ascends({ kernels }: Heap, { segments }: Table, { storage, values }: StoredColumn): boolean {
  const width = widthOf(storage)
  let before = NOWHERE
  for (const [segment, rows] of segments.entries()) {
    if (rows === 0) continue
    if (!kernels.ascend(rows, width, values[segment]!, before)) return false
    before = offsetBy(values[segment]!, (rows - 1) * width)
  }
  return true
}

const mayBeUnique = ({ storage, bounds, validity }: StoredColumn, rows: number): boolean =>
  (storage === Storage.Int32 || storage === Storage.Int64) && !validity && bounds!.max - bounds!.min >= rows - 1

/** A dependency for each column that may prove to ascend. */
export function dependenciesIn(heap: Heap, table: Table): Dependency[] {
  const dependents = [...table.columns.keys()]
  return [...table.columns].flatMap(([id, column]) => {
    const holds = (): boolean => {
      if (!ascending.has(column)) ascending.set(column, ascends(heap, table, column))
      return ascending.get(column)!
    }
    return mayBeUnique(column, table.rows) ? { key: [id], dependents, holds } : []
  })
}

import { Storage } from '../generated/kernels'
import type { Address } from '../memory/heap'
import type { Region } from '../memory/region'
import type { ColumnId } from '../plan/column'
import type { Outputs } from '../plan/nodes'
import type { Scope } from '../program/scope'
import { type Span, type Vector, widthOf } from '../vectors/vector'
import { lasting } from './materialise'
import { flatColumn, type StoredColumn } from './table'

/** Flat columns that lanes fill together. The first lane to write one decides its encoding, on which all agree. */
export class Filling<Key> {
  readonly columns = new Map<Key, StoredColumn>()

  constructor(
    readonly region: Region,
    readonly rows: number,
  ) {}

  /** Writes a batch at some positions, or else at the scan's. Rows that are never written hold the byte `fill`. */
  write(scope: Scope, key: Key, source: Vector, positions?: Span, fill?: number): StoredColumn {
    const { program } = scope
    const vector = lasting(scope, source)
    const allocate = (storage: Storage): Address => this.region.allocate(this.rows * widthOf(storage), fill)
    const column =
      this.columns.get(key) ?? flatColumn(vector, allocate(vector.storage), vector.validity && allocate(Storage.Byte))
    this.columns.set(key, column)
    const store = (storage: Storage, span: Span, target: Address): unknown =>
      positions === undefined
        ? program.call('storeInPlace', program.scan, span, target)
        : program.call('scatter', scope.rows, positions, span, program.spanAt(storage, target))
    store(vector.storage, vector.values, column.values[0]!)
    if (vector.validity) store(Storage.Byte, vector.validity, column.validity![0]!)
    return column
  }
}

/** Writes the leaves of a value to those of its columns that are needed. One that cannot be null keeps no validity. */
export function fillOutputs(
  filling: Filling<ColumnId>,
  scope: Scope,
  outputs: Outputs,
  leaves: readonly Vector[],
  positions?: Span,
): void {
  outputs.forEach((column, leaf) => {
    const vector = leaves[leaf]!
    if (column)
      filling.write(scope, column.id, column.schema.nullable ? vector : { ...vector, validity: undefined }, positions)
  })
}

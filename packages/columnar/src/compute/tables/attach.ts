import { Storage } from '../../generated/kernels'
import type { Program } from '../../runtime/program'
import type { Selection, VectorBatch } from '../../runtime/vector-batch'
import type { StoredColumn, Table } from '../../storage/table'
import { type Vector, vectorOf } from '../../storage/vector'

/** A flat column as a vector, to gather from. */
export const wholeVector = (program: Program, column: StoredColumn): Vector =>
  vectorOf(
    column,
    program.spanAt(column.storage, column.values[0]!),
    column.validity && program.spanAt(Storage.Byte, column.validity[0]!),
  )

/** Gives each row of a batch the columns of one row of a flat table. */
export function attach(batch: VectorBatch, table: Table, via: Selection): void {
  for (const [id, column] of table.columns) batch.define(id, wholeVector(batch.program, column), via)
}

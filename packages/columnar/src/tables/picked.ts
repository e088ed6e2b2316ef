import { Storage } from '../generated/kernels'
import type { Address } from '../memory/heap'
import { newId } from '../plan/column'
import { type Pipeline, pipelineOver, withStage } from '../program/pipeline'
import { between } from '../vectors/bounds'
import { attach, flatColumn, flatTable, type Table } from './table'

/** A table of `count` 32-bit positions or ids below `limit`, as one column. */
export const positionsTable = (id: number, positions: Address, count: number, limit: number): Table =>
  flatTable(count, [[id, flatColumn({ storage: Storage.Int32, bounds: between(0, limit) }, positions)]])

/** The rows of a flat table at some positions, in their order. The table and the positions are only borrowed. */
export function picked(table: Table, positions: Address, count: number): Pipeline {
  const id = newId()
  return withStage(pipelineOver(positionsTable(id, positions, count, table.rows)), scope => {
    attach(scope, table, { positions: scope.get(id).values })
    return scope
  })
}

// Ordinals: numbering the rows that go into partitions, and putting the partitions' results back in that order.
import { orNull, simple } from '@twinframe/core/schema/schema'
import { widestEncodings } from '../../compute/spill/write'
import { Storage } from '../../generated/kernels'
import type { Owned } from '../../memory/owner'
import { widthOf } from '../../memory/widths'
import { newColumn, type PlanColumn } from '../../plan/column'
import type { Pipeline } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import { between } from '../../storage/bounds'
import { beside, flatColumn, type Table } from '../../storage/table'
import type { Encoding } from '../../storage/vector'
import { SortedRuns } from '../sort/merge'
import { type Branch, chain } from '../streaming/union'

export const ORDINAL_ENCODING: Encoding = { storage: Storage.Int64, bounds: between(0, Number.MAX_SAFE_INTEGER) }

export const newOrdinal = (): PlanColumn => newColumn(simple('int'), 'ordinal')

/** The table with a column that counts its rows up from `first`. */
export function numbered(query: Query, table: Owned<Table>, { id }: PlanColumn, first: number): Owned<Table> {
  const region = table.owner.createRegion()
  const address = region.allocate(table.rows * widthOf(Storage.Int64))
  query.heap.kernels.countUpWide(table.rows, first, address)
  return { ...beside(table, [[id, flatColumn(ORDINAL_ENCODING, address, undefined, region)]]), owner: table.owner }
}

/** Gives a way to number tables that follow each other, if there is an ordinal to number them by. */
export function numbering(query: Query, [ordinal]: readonly PlanColumn[]): (table: Owned<Table>) => Owned<Table> {
  let end = 0
  return table => (ordinal ? numbered(query, table, ordinal, (end += table.rows) - table.rows) : table)
}

/**
 * The partitions' results as one stream. Each must be in order of the ordinals, among which null comes last. Without
 * ordinals any order will do, and each result is computed only when its rows are wanted.
 */
export async function reassemble(
  query: Query,
  results: AsyncIterable<Owned<Pipeline>>,
  columns: readonly PlanColumn[],
  ordinals: readonly PlanColumn[],
): Promise<Owned<Pipeline>> {
  if (ordinals.length === 0) {
    const nullable = columns.map(column => ({ ...column, schema: orNull(column.schema) }))
    const { operator } = query
    async function* branches(): AsyncGenerator<Branch> {
      query.enter(operator)
      for await (const rows of results) yield { open: async () => rows, parts: nullable }
    }
    return chain(query, nullable, branches())
  }
  const keys = ordinals.map(({ id }) => ({ id }))
  const runs = new SortedRuns(query, widestEncodings([...columns, ...ordinals]), keys)
  for await (const rows of results) await runs.add(rows)
  return runs.merged()
}

/** Results that are computed as they are wanted must leave room for the operator that wants them. */
export const shareFor = (ordinals: readonly PlanColumn[]): number => (ordinals.length === 0 ? 0.5 : 1)

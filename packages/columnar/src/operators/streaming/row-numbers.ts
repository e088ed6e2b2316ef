// A window that only numbers all its rows, as they come, need not hold or sort them. The numbers become one more column
// of the table that the rows flow from, or of each piece of a stream. That works only if the steps so far keep every
// row, so any other pipeline is first run a piece at a time, into a stream that does.
import { orNull } from '@twinframe/core/schema/schema'
import { surelyFits } from '../../compute/spill/bounded'
import { materialise } from '../../compute/tables/materialise'
import { Storage } from '../../generated/kernels'
import type { Owned, Owner } from '../../memory/owner'
import { widthOf } from '../../memory/widths'
import { idsOf, type PlanColumn } from '../../plan/column'
import { present, type WindowNode } from '../../plan/nodes'
import { intoPipeline, type Opener, type Pipeline } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import { freeBytes } from '../../runtime/workspace'
import { between, storageFor } from '../../storage/bounds'
import { beside, flatColumn, type Table } from '../../storage/table'
import { chain } from './union'

/** More bytes than this are not worth holding only to number their rows. */
const LARGEST_HELD = 2 ** 26

export const onlyNumbersRows = ({ partitionBy, orderBy, calls, limit }: WindowNode): boolean =>
  partitionBy.length + orderBy.length === 0 &&
  limit === undefined &&
  calls.every(({ call }) => call.kind === 'ranking' && call.name === 'rowNumber')

/** The same rows, from a pipeline that gives one for each row of its tables. */
async function keepingRows(
  query: Query,
  input: Owned<Pipeline>,
  columns: readonly PlanColumn[],
): Promise<Owned<Pipeline>> {
  if (input.keepsRows) return input
  if (!input.pieces && surelyFits(query, input, idsOf(columns), Math.min(freeBytes(query) / 4, LARGEST_HELD)))
    return intoPipeline(await materialise(query, input, idsOf(columns)))
  // After an outer join, a column may have nulls that its type does not show.
  const padded = columns.map(column => ({ ...column, schema: orNull(column.schema) }))
  const stream = chain(query, padded, [{ open: async () => input, parts: padded }])
  stream.owner.adopt(input.owner)
  return { ...stream, maxRows: input.maxRows }
}

export const openRowNumbers: Opener<WindowNode> = async (query, { inputs: [below], calls }, open) => {
  const input = await keepingRows(query, await open(below), below.columns)
  const ids = idsOf(calls.flatMap(({ outputs }) => present(outputs)))
  const { pieces } = input
  const bounds = between(1, Math.max(Math.min(pieces ? input.maxRows : input.table.rows, Number.MAX_SAFE_INTEGER), 1))
  const storage = storageFor(bounds)

  const numbered = (table: Table, first: number, owner: Owner): Table => {
    const region = owner.createRegion()
    const values = region.allocate(table.rows * widthOf(storage))
    if (storage === Storage.Int32) query.heap.kernels.countUp(table.rows, first, values)
    else query.heap.kernels.countUpWide(table.rows, first, values)
    const column = flatColumn({ storage, bounds }, values, undefined, pieces ? undefined : region)
    return beside(
      table,
      ids.map(id => [id, column]),
    )
  }
  async function* numberedPieces(): AsyncGenerator<Owned<Table>> {
    let next = 1
    for await (const piece of pieces!()) {
      const first = next
      next += piece.rows
      yield { ...numbered(piece, first, piece.owner), owner: piece.owner }
    }
  }
  return { ...input, table: numbered(input.table, 1, input.owner), pieces: pieces && numberedPieces }
}

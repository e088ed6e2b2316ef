// A window that only numbers all its rows, as they come, need not hold or sort them. The numbers become one more column
// of the table that the rows flow from, or of each piece of a stream. That works only if the steps so far keep every
// row, so any other pipeline is first run a piece at a time, into a stream that does.
import { orNull } from '@twinframe/core/schema/schema'
import { materialise } from '../../compute/tables/materialise'
import { Storage } from '../../generated/kernels'
import type { Owned, Owner } from '../../memory/owner'
import { widthOf } from '../../memory/widths'
import { idsOf, type PlanColumn } from '../../plan/column'
import { present, type WindowNode } from '../../plan/nodes'
import { intoPipeline, type Opener, type Pipeline } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import { between, storageFor } from '../../storage/bounds'
import { beside, flatColumn, rowsBetween, type Table } from '../../storage/table'
import { chain } from './union'

const MORSELS_PER_PIECE = 32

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
  const { table } = input
  const size = MORSELS_PER_PIECE * query.settings.morselSize
  if (!input.pieces && table.rows <= size) return intoPipeline(await materialise(query, input, idsOf(columns)))
  async function* slices(): AsyncGenerator<Owned<Table>> {
    for (let start = 0; start < table.rows; start += size) yield query.own(rowsBetween(table, start, start + size))
  }
  const branch = { ...input, pieces: input.pieces ?? slices }
  // After an outer join, a column may have nulls that its type does not show.
  const padded = columns.map(column => ({ ...column, schema: orNull(column.schema) }))
  const stream = chain(query, padded, [{ open: async () => branch, parts: padded }])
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
    else countUpInHalves(query.heap.view(Uint32Array, values, 2 * table.rows), first)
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

/** Writes 64-bit integers as their low and high words, which is many times as fast as making a `BigInt` of each. */
function countUpInHalves(words: Uint32Array, first: number): void {
  for (let word = 0, number = first; word < words.length; word += 2, number++) {
    words[word] = number
    words[word + 1] = number / 2 ** 32
  }
}

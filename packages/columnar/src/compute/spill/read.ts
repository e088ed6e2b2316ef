import { Storage } from '../../generated/kernels'
import type { Owned } from '../../memory/owner'
import { widthOf } from '../../memory/widths'
import { type Pipeline, streamOf } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import { footprintOf, freeBytes } from '../../runtime/workspace'
import type { ColumnId } from '../../storage/column-id'
import { type Block, rowsIn, type SpilledTable } from '../../storage/spilled'
import {
  flatColumn,
  flatTable,
  renamed,
  type RowRange,
  sliced,
  type StoredColumn,
  type Table,
} from '../../storage/table'

/** The footprint of the largest piece that a stream reads at a time. */
const LARGEST_PIECE = 2 ** 25

/** The system reads some blocks while this thread decodes another. */
const READS_AT_ONCE = 8

/** All the rows, as a flat table. */
export async function load(query: Query, { store, blocks }: SpilledTable): Promise<Owned<Table>> {
  const { heap } = query
  const [owner, scratch, rows] = [query.createOwner(), query.createOwner(), rowsIn({ blocks })]
  const [region, textRegion, packedRegion] = [owner.createRegion(), owner.createRegion(), scratch.createRegion()]
  const columns = [...store.encodings!].map(([id, encoding]): [ColumnId, StoredColumn] => {
    const text = encoding.storage === Storage.Text ? [textRegion] : undefined
    const values = region.allocate(rows * widthOf(encoding.storage))
    const validity = store.masked.has(id) ? region.allocate(rows) : undefined
    return [id, flatColumn({ ...encoding, text }, values, validity, region)]
  })
  const targets = packedRegion.words(
    columns.flatMap(([, { storage, values, validity }]) => [storage, widthOf(storage), values[0]!, validity?.[0] ?? 0]),
  )
  const read = async ({ rows, offset, bytes, textBytes, checksum }: Block, first: number): Promise<void> => {
    const size = bytes - textBytes
    const [packed, text] = [packedRegion.allocate(size), textRegion.allocate(textBytes)]
    await store.file.read([heap.view(Uint8Array, packed, size), heap.view(Uint8Array, text, textBytes)], offset)
    if (!heap.kernels.decodeBlock(rows, packed, size, text, textBytes, checksum, targets, columns.length, first))
      throw store.file.damaged()
    heap.kernels.free(packed)
  }
  await query.writes.finish(store.file)
  let [next, end] = [0, 0]
  const readInTurn = async (): Promise<void> => {
    for (let block = blocks[next++]; block; block = blocks[next++]) await read(block, (end += block.rows) - block.rows)
  }
  // Every read must be over before a failure lets the memory go.
  const readers = await Promise.allSettled(Array.from({ length: Math.min(READS_AT_ONCE, blocks.length) }, readInTurn))
  for (const reader of readers) if (reader.status === 'rejected') throw reader.reason
  scratch.release()
  return { ...flatTable(rows, columns), owner }
}

/** A range of the rows, as a flat table. */
export async function loadRows(
  query: Query,
  { store, blocks }: SpilledTable,
  [start, end]: RowRange,
): Promise<Owned<Table>> {
  let [first, skipped] = [0, 0]
  while (first < blocks.length && skipped + blocks[first]!.rows <= start) skipped += blocks[first++]!.rows
  let last = first
  for (let reached = skipped; reached < end;) reached += blocks[last++]!.rows
  const table = await load(query, { store, blocks: blocks.slice(first, last) })
  return { ...sliced(table, start - skipped, end - skipped), owner: table.owner }
}

export const footprintOfBlocks = (blocks: readonly Block[]): number =>
  blocks.reduce((sum, { rows, loadedBytes }) => sum + footprintOf(rows, loadedBytes), 0)

/** The table in parts that follow each other, each of at most some footprint, or else of one block. */
export function partsOf({ store, blocks }: SpilledTable, most: number): SpilledTable[] {
  const parts: Block[][] = []
  let room = 0
  for (const block of blocks) {
    const footprint = footprintOfBlocks([block])
    if (parts.length === 0 || footprint > room) {
      parts.push([])
      room = most
    }
    parts.at(-1)!.push(block)
    room -= footprint
  }
  return parts.map(part => ({ store, blocks: part }))
}

/** Reads the rows back a piece at a time. With `ids`, it has only some columns: each pair is a new id and an old one. */
export function streamSpilled(
  query: Query,
  table: SpilledTable,
  ids?: readonly (readonly [ColumnId, ColumnId])[],
): Owned<Pipeline> {
  const { operator } = query
  const wanted = (all: Table): Table => (ids ? renamed(all, ids) : all)
  async function* pieces(): AsyncGenerator<Owned<Table>> {
    for (const part of partsOf(table, Math.min(freeBytes(query) / 8, LARGEST_PIECE))) {
      query.enter(operator)
      const piece = await load(query, part)
      yield { ...wanted(piece), owner: piece.owner }
    }
  }
  const owner = query.createOwner().onRelease(table.store.file.retain())
  return { ...streamOf(wanted(table.store.shape), pieces, owner), maxRows: rowsIn(table), readsAhead: true }
}

/** `streamSpilled`, for a stream that takes the table over. */
export function intoStream(query: Query, table: Owned<SpilledTable>): Owned<Pipeline> {
  const stream = streamSpilled(query, table)
  table.owner.release()
  return stream
}

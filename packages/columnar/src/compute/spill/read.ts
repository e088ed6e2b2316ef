import { type Address, Storage } from '../../generated/kernels'
import { addressOf, offsetBy } from '../../memory/address'
import type { Owned } from '../../memory/owner'
import type { Region } from '../../memory/region'
import { widthOf } from '../../memory/widths'
import { type Pipeline, streamOf } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import { footprintOf, freeBytes } from '../../runtime/workspace'
import type { ColumnId } from '../../storage/column-id'
import { type Block, rowsIn, type SpilledTable, type SpillStore } from '../../storage/spilled'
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

/** Reads a block's columns straight to their places in a flat table, from a row on. */
async function readBlock(
  { heap }: Query,
  { file }: SpillStore,
  block: Block,
  { columns }: Table,
  row: number,
  textRegion: Region,
): Promise<void> {
  const { rows } = block
  const [parts, views]: [Uint8Array[], Address[]] = [[], []]
  for (const [id, { storage, values, validity }] of columns) {
    const start = offsetBy(values[0]!, row * widthOf(storage))
    parts.push(heap.view(Uint8Array, start, rows * widthOf(storage)))
    if (storage === Storage.Text) views.push(start)
    if (block.masked.has(id)) parts.push(heap.view(Uint8Array, offsetBy(validity![0]!, row), rows))
    else if (validity) heap.kernels.fillBytes(offsetBy(validity[0]!, row), 1, rows)
  }
  const textBytes = parts.reduce((rest, part) => rest - part.length, block.bytes)
  const text = textRegion.allocate(textBytes)
  parts.push(heap.view(Uint8Array, text, textBytes))
  await file.read(parts, block.offset)
  const sum = parts.reduce((sofar, part) => heap.kernels.checksum(sofar, addressOf(part), part.length), 0)
  if (sum >>> 0 !== block.checksum) throw file.damaged()
  for (const start of views) heap.kernels.rebaseText(rows, start, text)
}

/** All the rows, as a flat table. */
export async function load(query: Query, { store, blocks }: SpilledTable): Promise<Owned<Table>> {
  const [owner, rows] = [query.createOwner(), rowsIn({ blocks })]
  const [region, textRegion] = [owner.createRegion(), owner.createRegion()]
  const columns = [...store.encodings!].map(([id, encoding]): [ColumnId, StoredColumn] => {
    const text = encoding.storage === Storage.Text ? [textRegion] : undefined
    const values = region.allocate(rows * widthOf(encoding.storage))
    return [
      id,
      flatColumn({ ...encoding, text }, values, store.masked.has(id) ? region.allocate(rows) : undefined, region),
    ]
  })
  const table = flatTable(rows, columns)
  let end = 0
  // Every read must be over before a failure lets the memory go.
  const reads = await Promise.allSettled(
    blocks.map(block => readBlock(query, store, block, table, (end += block.rows) - block.rows, textRegion)),
  )
  for (const read of reads) if (read.status === 'rejected') throw read.reason
  return { ...table, owner }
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
  blocks.reduce((sum, { rows, bytes }) => sum + footprintOf(rows, bytes), 0)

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

import { type Address, Storage } from '../../generated/kernels'
import { SpillFile } from '../../memory/disk'
import type { Owned, Owner } from '../../memory/owner'
import { widthOf } from '../../memory/widths'
import type { PlanColumn } from '../../plan/column'
import { type Pipeline, pipelineOver } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import { drain } from '../../runtime/run'
import type { VectorBatch } from '../../runtime/vector-batch'
import { blockBytesFor, freeBytes } from '../../runtime/workspace'
import type { ColumnId } from '../../storage/column-id'
import { widestEncoding } from '../../storage/leaves'
import { type Block, type Encodings, spilledEncodings, type SpilledTable, SpillStore } from '../../storage/spilled'
import { excerpts, type RowRange, type StoredColumn, type Table } from '../../storage/table'
import { materialise, materialiseBorrowed } from '../tables/materialise'
import { encodedAs } from '../vectors/convert'
import { portionsOf } from './portions'

/** A block is one batch, whose vectors should stay in the cache. */
const MOST_BLOCK_ROWS = 2 ** 13
const USUAL_ROW_BYTES = 64
/** The most that is encoded before it is written. */
const LARGEST_WRITE = 2 ** 23
/** The kernel's structure, as its words. */
type Encoded = [columns: Address, columnBytes: number, text: Address, textBytes: number, checksum: number]
const ENCODED_WORDS = 5
/** Rows that are only on their way to disk are held in portions of a small part of the memory. */
const PASSING_GROWTH = 8

/** A new file, which lasts as long as its owner, or any stream that reads it. */
export function createStore(query: Query, owner: Owner, encodings?: Encodings): SpillStore {
  const file = new SpillFile(query.machine.disk!, query.operator.origin)
  owner.onRelease(file.retain())
  return new SpillStore(file, encodings)
}

/** For rows that come from different programs, each of which may encode them in its own way. */
export const widestEncodings = (columns: readonly Pick<PlanColumn, 'id' | 'schema'>[]): Encodings =>
  new Map(columns.map(({ id, schema }) => [id, widestEncoding(schema)]))

function meanTextSize(
  { heap: { kernels } }: Query,
  table: Table,
  { storage, dictionary, values }: StoredColumn,
): number {
  if (dictionary) return kernels.textSize(dictionary.size, dictionary.entries) / Math.max(dictionary.size, 1)
  if (storage !== Storage.Text) return 0
  const total = table.segments.reduce((sum, rows, segment) => sum + kernels.textSize(rows, values[segment]!), 0)
  return total / Math.max(table.rows, 1)
}

/** About what one of a table's rows takes in a store. */
function rowBytesOf(query: Query, store: SpillStore, table: Table): number {
  const encodings = [...(store.encodings ??= spilledEncodings(table))]
  return encodings.reduce(
    (sum, [id, { storage }]) => sum + widthOf(storage) + meanTextSize(query, table, table.columns.get(id)!),
    1,
  )
}

/** Writes each of a table's segments as a block. */
async function writeSegments(query: Query, store: SpillStore, table: Table): Promise<Block[]> {
  const { heap, settings } = query
  const scratch = query.createOwner()
  const region = scratch.createRegion()
  const results = region.allocate(table.segments.length * ENCODED_WORDS * widthOf(Storage.Int32))
  const encode = (batch: VectorBatch): void => {
    const { program } = batch
    const spans = [...store.encodings!].flatMap(([id, encoding]) => {
      const { values, validity } = encodedAs(batch, batch.get(id), encoding)
      if (validity) store.masked.add(id)
      return [values, validity ?? 0]
    })
    program.call('encodeBlock', program.scan, program.region.words(spans), spans.length / 2, region.address, results)
  }
  const size = table.segments.reduce((most, rows) => Math.max(most, rows), 1)
  const lanes = table.rows < settings.morselSize ? 1 : undefined
  await drain(query, pipelineOver(table), encode, { morselSize: size, batchSize: size, lanes })

  const words = heap.view(Uint32Array, results, table.segments.length * ENCODED_WORDS)
  const width = [...store.encodings!.values()].reduce((sum, { storage }) => sum + widthOf(storage), store.masked.size)
  const views: Uint8Array[] = []
  let end = store.file.size
  const blocks = table.segments.map((rows, index): Block => {
    const [columns, columnBytes, text, textBytes, checksum] = words.subarray(
      index * ENCODED_WORDS,
    ) as unknown as Encoded
    views.push(heap.view(Uint8Array, columns, columnBytes), heap.view(Uint8Array, text, textBytes))
    const bytes = columnBytes + textBytes
    return { rows, offset: (end += bytes) - bytes, bytes, textBytes, loadedBytes: rows * width + textBytes, checksum }
  })
  query.countSpilled(end - store.file.size)
  await query.writes.append(store.file, views, scratch)
  if (query.shouldYield) await query.yieldToEventLoop()
  return blocks
}

/** Cuts runs of rows that follow each other into ranges of nearly equal size, none larger than `most`. */
function evenRanges(sizes: readonly number[], most: number): RowRange[] {
  let end = 0
  return sizes.flatMap(rows => {
    const [start, count] = [(end += rows) - rows, Math.ceil(rows / most)]
    const edge = (index: number): number => start + Math.floor((rows * index) / count)
    return Array.from({ length: count }, (_, index): RowRange => [edge(index), edge(index + 1)])
  })
}

const blockRowsFor = (query: Query, rowBytes: number): number =>
  Math.min(Math.ceil(blockBytesFor(query) / rowBytes), MOST_BLOCK_ROWS)

/** Writes a table's rows in order. No block is empty, or has rows from two of the table's segments. */
export async function writeBySegment(query: Query, store: SpillStore, table: Table): Promise<Block[]> {
  const rowBytes = rowBytesOf(query, store, table)
  const ranges = evenRanges(table.segments, blockRowsFor(query, rowBytes))
  const rowsAtOnce = Math.min(freeBytes(query) / 8, LARGEST_WRITE) / rowBytes
  const blocks: Block[] = []
  for (let first = 0, end = 1; first < ranges.length; first = end++) {
    while (end < ranges.length && ranges[end]![1] - ranges[first]![0] <= rowsAtOnce) end++
    for (const block of await writeSegments(query, store, excerpts(table, ranges.slice(first, end)))) blocks.push(block)
  }
  return blocks
}

/** Writes a table's rows in order. Where its segments are small, they are first put together. */
export async function writeTable(query: Query, store: SpillStore, table: Table): Promise<Block[]> {
  const fewest = blockRowsFor(query, USUAL_ROW_BYTES) / 2
  if (table.segments.length <= 1 + table.rows / fewest) return writeBySegment(query, store, table)
  const flat = await materialiseBorrowed(query, pipelineOver(table), [...table.columns.keys()], { flat: true })
  const blocks = await writeBySegment(query, store, flat)
  flat.owner.release()
  return blocks
}

/** A pipeline's rows as tables, each of which takes a small part of the memory. There is at least one. */
export async function* tablesOf(
  query: Query,
  rows: Owned<Pipeline>,
  ids: readonly ColumnId[],
  flat = false,
): AsyncGenerator<Owned<Table>> {
  const take = (portion: Owned<Pipeline>): Promise<Owned<Table>> => materialise(query, portion, ids, { flat })
  for await (const { taken } of portionsOf(query, rows, { ids, growth: PASSING_GROWTH, take })) yield taken
}

/** Writes tables one after another, and releases each. There must be at least one, unless the store has its encodings. */
export async function spillTables(
  query: Query,
  tables: AsyncIterable<Owned<Table>>,
  encodings?: Encodings,
): Promise<Owned<SpilledTable>> {
  const owner = query.createOwner()
  const [store, blocks] = [createStore(query, owner, encodings), [] as Block[]]
  for await (const table of tables) {
    for (const block of await writeTable(query, store, table)) blocks.push(block)
    table.owner.release()
  }
  await query.writes.finish(store.file)
  return { store, blocks, owner }
}

/** Writes some columns of a pipeline's rows, and releases it. */
export const spill = (query: Query, rows: Owned<Pipeline>, ids: readonly ColumnId[]): Promise<Owned<SpilledTable>> =>
  spillTables(query, tablesOf(query, rows, ids))

// The task that encodes some leaves of a row group as column chunks.
//
//   chunk:       | dictionary page, if that saves room | data page | data page | … |
//   data page:   | header | compressed: repetition levels | definition levels | plain values, or bits and packed codes |
import type { Task, TaskMemory } from '@twinframe/core/engine/threads'
import { Workspace } from '../../bytes/workspace'
import { openCodec, type PortableCodec } from '../../codecs/load'
import { load } from '../../runs/load'
import { Encoding } from '../metadata'
import { boundsOf, type Bounds } from './bounds'
import type { Leaf } from './leaves'
import { bitsFor, Levels, packedBytes } from './levels'
import { Pages } from './pages'
import { Values, type Dictionary } from './values'

export interface Paging {
  readonly codec?: PortableCodec
  readonly level?: number
  /** About how large a page is before it is compressed. */
  readonly pageBytes: number
}

export interface ChunksInput {
  readonly rows: number
  readonly leaves: readonly Leaf[]
  readonly paging: Paging
}

export interface EncodedChunk {
  readonly bytes: Uint8Array
  /** As it would be without compression. */
  readonly size: number
  /** Where the first data page starts, which is 0 unless there is a dictionary. */
  readonly dataStart: number
  /** The values, and the nulls and empty lists among them. */
  readonly entries: number
  readonly nulls: number
  readonly bounds?: Bounds
}

/** What a level or a code counts for in the size of a page. */
const ENTRY_BYTES = 2

/** One way to encode the values of data pages. */
interface ValueEncoding {
  readonly encoding: Encoding
  mostBytes(start: number, count: number): number
  write(start: number, count: number, out: number): number
}

const plainEncoding = (values: Values): ValueEncoding => ({
  encoding: Encoding.Plain,
  mostBytes: (start, count) => values.plainBytes(start, count),
  write: (start, count, out) => values.writePlain(values.slotAt(start), count, out),
})

const dictionaryEncoding = ({ entries: { workspace, count: distinct }, codes }: Dictionary): ValueEncoding => ({
  encoding: Encoding.RunsDictionary,
  mostBytes: (_, count) => 1 + packedBytes(count, distinct - 1),
  write(start, count, out) {
    const bits = (workspace.bytesAt(out, 1)[0] = bitsFor(distinct - 1))
    return workspace.kernels.packRuns(codes + 4 * start, count, bits, out + 1) >>> 0
  },
})

const encodeChunk = async (
  workspace: Workspace,
  leaf: Leaf,
  { rows, paging }: ChunksInput,
  memory: TaskMemory,
): Promise<EncodedChunk> => {
  const levels = await Levels.load(workspace, leaf.steps, memory)
  const validity = await load(workspace, leaf.values.validity, memory)
  const values = await Values.load(workspace, leaf, validity, memory)
  // Spark and DuckDB take NaN to be above every number, yet skip a row group by bounds that must leave it out.
  const hasNaN = await values.unifyNaNs(memory)
  const dictionary = await values.dictionary(memory)
  const bounds = hasNaN ? undefined : await boundsOf(dictionary?.entries ?? values, memory)

  const codec = paging.codec && (await openCodec(paging.codec))
  const pages = new Pages(workspace, codec, paging.level, memory.pause !== undefined)
  if (dictionary) {
    const { entries } = dictionary
    const write = (out: number): number => entries.writePlain(entries.slotAt(0), entries.count, out)
    await pages.addDictionary(entries.plainBytes(), out => ({ entries: entries.count, end: write(out) }))
  }
  const dataStart = pages.storedSize
  const coder = dictionary ? dictionaryEncoding(dictionary) : plainEncoding(values)
  let [row, written, entries] = [0, 0, 0]

  const measure = (length: number) => {
    const extent = levels.extentOf(row, row + length)
    const slots = extent.end - extent.start
    const count = validity ? workspace.kernels.countOnes(validity + extent.start, slots) : slots
    const valueBytes = coder.mostBytes(written, count)
    return { length, extent, count, valueBytes, weight: valueBytes + ENTRY_BYTES * extent.mostEntries }
  }
  const usualLength = Math.ceil(rows / Math.ceil(measure(rows).weight / paging.pageBytes))
  while (row < rows) {
    await memory.pause?.()
    // A page ends with a row, and is shorter where the rows are large.
    let page = measure(Math.min(usualLength, rows - row))
    while (page.weight > 2 * paging.pageBytes && page.length > 1) page = measure(page.length >> 1)
    const { length, extent, count, valueBytes } = page
    await pages.addData(coder.encoding, levels.mostBytes(extent) + valueBytes, out => {
      const start = levels.write(row, length, extent, out)
      entries += start.entries
      return { entries: start.entries, end: coder.write(written, count, start.end) }
    })
    ;[row, written] = [row + length, written + count]
  }
  return { bytes: memory.copy(pages.bytes), size: pages.size, dataStart, entries, nulls: entries - written, bounds }
}

export const encodeChunks: Task<ChunksInput, EncodedChunk[]> = {
  name: 'encodeChunks',
  script: async () => (await import('../../generated/workers/write-parquet')).script,
  async run(input, memory) {
    const workspace = await Workspace.acquire()
    try {
      const [start, chunks] = [workspace.allocate(0), [] as EncodedChunk[]]
      for (const leaf of input.leaves) {
        chunks.push(await encodeChunk(workspace, leaf, input, memory))
        workspace.freeFrom(start)
      }
      return chunks
    } finally {
      workspace.release()
    }
  },
}

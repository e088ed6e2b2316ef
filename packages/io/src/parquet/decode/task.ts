import type { Task } from '@twinframe/core/engine/threads'
import { ensure } from '../../bytes/file-error'
import { Workspace } from '../../bytes/workspace'
import type { Decompressor } from '../../codecs/codec'
import { lz4Legacy } from '../../codecs/light'
import { openCodec } from '../../codecs/load'
import { Codec } from '../metadata'
import { assemble } from './assemble'
import { copyOut, countOf, WRONG_ROWS, type Decoder, type Vector } from './decoder'
import { readLeaf, type LeafData } from './leaf'
import { applyCondition, applyToMarked, markAll, select, selectionOf, type Selection } from './selection'
import type { DecodedSplit, Filter, Leaf, Rows, Split } from './split'
import { converted, type Values } from './values'

/** The engine filters the rows again, so it pays to leave some out only if no more than this share of them remains. */
const WORTH_SELECTING = 0.5

/** Once no more than this share of the rows remains, a filter is quicker to test on those alone. */
const SPARSE = 1 / 6

/** Takes the marks off the rows that fail a filter, of which `left` remain. It gives the leaf as it is to be kept. */
const applyFilter = (decoder: Decoder, filter: Filter, stored: LeafData, marks: Vector, left: number): LeafData => {
  const isSparse = left <= SPARSE * marks.count && !stored.levels.definitions
  // Converting may change values in place, so a dictionary, which selected rows share, is converted first and once.
  const data = isSparse && !stored.codes ? stored : converted(decoder, filter.leaf, stored)
  if (isSparse) applyToMarked(decoder, data, filter, marks)
  else applyCondition(decoder, data as LeafData<Values>, filter.condition, marks)
  return data
}

/** Reads the filters' columns into `read`, until no row is left. */
const selectRows = async (
  decoder: Decoder,
  split: Split,
  read: Map<number, LeafData>,
): Promise<Selection | undefined> => {
  const marks = markAll(decoder, split.end - split.start)
  let left = marks.count
  for (let next = 0; next < split.filters.length && left > 0; next++) {
    const filter = split.filters[next]!
    const { leaf } = filter
    const stored = read.get(leaf.index) ?? (await readLeaf(decoder, leaf, split.chunks.get(leaf.index)!, split))
    read.set(leaf.index, applyFilter(decoder, filter, stored, marks, left))
    left = countOf(decoder, marks, 1)
  }
  return left <= WORTH_SELECTING * marks.count ? selectionOf(decoder, marks, left) : undefined
}

/** Gives a leaf's selected rows. Those that no filter has read are read only from the first such row to the last. */
const readerOf = (
  decoder: Decoder,
  split: Split,
  filtered: ReadonlyMap<number, LeafData>,
  selection: Selection | undefined,
  positions: Int32Array | undefined,
): ((leaf: Leaf) => Promise<LeafData<Values>>) => {
  const first = positions?.[0] ?? 0
  const rows: Rows = positions ? { start: split.start + first, end: split.start + positions.at(-1)! + 1 } : split
  return async leaf => {
    const whole = filtered.get(leaf.index)
    const data = whole ?? (await readLeaf(decoder, leaf, split.chunks.get(leaf.index)!, rows))
    return converted(decoder, leaf, selection ? select(decoder, leaf, data, selection, whole ? 0 : first) : data)
  }
}

const decode = async (decoder: Decoder, split: Split): Promise<DecodedSplit> => {
  const { workspace } = decoder
  const filtered = new Map<number, LeafData>()
  const selection = split.filters.length > 0 ? await selectRows(decoder, split, filtered) : undefined
  if (selection?.positions.count === 0) return { length: 0, columns: [] }
  const positions = selection && copyOut(decoder, Int32Array, selection.positions)
  const length = positions?.length ?? split.end - split.start
  const read = readerOf(decoder, split, filtered, selection, positions)
  const columns: DecodedSplit['columns'][number][] = []
  while (columns.length < split.columns.length) {
    const top = workspace.allocate(0)
    const column = await assemble(decoder, split.columns[columns.length]!, read)
    ensure(column.length === length, WRONG_ROWS)
    columns.push({ data: column.data, isCut: column.isCut })
    workspace.freeFrom(top)
  }
  return { length, columns, positions }
}

export const decodeSplit: Task<Split, DecodedSplit> = {
  name: 'decodeSplit',
  script: async () => (await import('../../generated/workers/parquet-reader')).script,
  async run(split, memory) {
    const decompressors = new Map<Codec, Decompressor>([[Codec.Lz4Legacy, lz4Legacy]])
    for (const [codec, portable] of split.codecs) decompressors.set(codec, await openCodec(portable))
    const workspace = await Workspace.acquire()
    try {
      return await decode({ workspace, memory, decompressors }, split)
    } finally {
      workspace.release()
    }
  },
}

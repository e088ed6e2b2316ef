// Rows whose number is not known beforehand. Each lane writes them to blocks of its own, so none is ever moved.
import { type Address, type List, type Span, Storage } from '../../generated/kernels'
import { addressesIn, offsetBy } from '../../memory/address'
import type { Heap } from '../../memory/heap'
import type { Region } from '../../memory/region'
import { widthOf } from '../../memory/widths'
import type { VectorBatch } from '../../runtime/vector-batch'
import type { ColumnId } from '../../storage/column-id'
import type { StoredColumn, Table } from '../../storage/table'
import type { Vector } from '../../storage/vector'

/** One lane's lists: its segments, and for each column the addresses of its blocks. */
export interface Blocks {
  readonly region: Region
  readonly segments: List
  readonly columns: readonly {
    readonly id: ColumnId
    readonly vector: Vector
    readonly values: List
    readonly validity?: List
  }[]
}

const SEGMENT_FIELDS = 4

/** Adds the steps that keep a batch's rows of some vectors. */
export function fillBlocks(
  { program, rows }: VectorBatch,
  region: Region,
  vectors: readonly (readonly [ColumnId, Vector])[],
): Blocks {
  const segments = region.list(Storage.Record, SEGMENT_FIELDS * widthOf(Storage.Int32))
  const store = program.heap.kernels.newStore(region.address, segments)
  program.call('placeBatch', rows, program.scan, store)
  const keep = (span: Span): List => {
    const blocks = region.list(Storage.Int32)
    program.call('storeColumn', rows, store, span, blocks)
    return blocks
  }
  const columns = vectors.map(([id, vector]) => ({
    id,
    vector,
    values: keep(vector.values),
    validity: vector.validity && keep(vector.validity),
  }))
  return { region, segments, columns }
}

function segmentsOf(
  heap: Heap,
  lane: Blocks,
): { lane: Blocks; morsel: number; block: number; offset: number; rows: number }[] {
  const count = heap.kernels.lengthOf(lane.segments)
  const words = heap.view(Uint32Array, heap.dataOf(lane.segments), count * SEGMENT_FIELDS)
  return Array.from({ length: count }, (_, index) => {
    const at = index * SEGMENT_FIELDS
    return { lane, morsel: words[at]!, block: words[at + 1]!, offset: words[at + 2]!, rows: words[at + 3]! }
  })
}

/** The lanes' rows in order. No segment is empty, or has rows from two morsels. */
export function tableOfBlocks(heap: Heap, lanes: readonly Blocks[]): Table {
  const segments = lanes.flatMap(lane => segmentsOf(heap, lane)).sort((a, b) => a.morsel - b.morsel)
  const addresses = (index: number, part: 'values' | 'validity', width: number): Address[] => {
    const blocksOf = (list: List): ArrayLike<Address> =>
      addressesIn(heap.view(Uint32Array, heap.dataOf(list), heap.kernels.lengthOf(list)))
    const blocks = new Map(lanes.map(lane => [lane, blocksOf(lane.columns[index]![part]!)]))
    return segments.map(({ lane, block, offset }) => offsetBy(blocks.get(lane)![block]!, offset * width))
  }
  const columns = lanes[0]!.columns.map(({ id, vector }, index): [ColumnId, StoredColumn] => {
    const values = addresses(index, 'values', widthOf(vector.storage))
    const validity = vector.validity ? addresses(index, 'validity', 1) : undefined
    const { storage, bounds, dictionary, text } = vector
    return [id, { storage, bounds, dictionary, text, region: lanes[0]!.region, values, validity }]
  })
  const sizes = segments.map(segment => segment.rows)
  return { rows: sizes.reduce((a, b) => a + b, 0), segments: sizes, columns: new Map(columns) }
}

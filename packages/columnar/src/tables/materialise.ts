// Runs a pipeline into a table. Where it keeps every row of a table in memory, columns that pass through are borrowed
// and the others are written in place. Otherwise each lane fills blocks of its own, which become segments.
import { Storage } from '../generated/kernels'
import type { Address, Heap } from '../memory/heap'
import type { Region } from '../memory/region'
import type { ColumnId } from '../plan/column'
import type { Sink } from '../program/lane'
import { borrowing, type Pipeline, pipelineOver } from '../program/pipeline'
import type { Query } from '../program/query'
import { drain, drainNow, type Schedule } from '../program/run'
import type { Scope } from '../program/scope'
import { encodingOf, type Span, type Vector, widthOf } from '../vectors/vector'
import { cutInto, flatColumn, type StoredColumn, type Table } from './table'

export interface Keeping extends Schedule {
  /** Whether the table must be one segment. */
  readonly flat?: boolean
  /** Whether it must own all its values and text, rather than borrow any. Dictionaries stay borrowed. */
  readonly owned?: boolean
  /** The most rows to keep. The pipeline stops once it has given them. */
  readonly limit?: number
}

interface Keeper<State> {
  readonly sink: Sink<State>
  readonly finish: (lanes: State[]) => Table
}

/** A vector whose text lasts as long as the query, or else has been copied into a region that is to own it. */
export function lasting(scope: Scope, vector: Vector, owner?: Region): Vector {
  if (vector.storage !== Storage.Text || !(vector.transient || owner)) return vector
  const arena = (owner ?? scope.program.query.region).arena()
  const values = scope.produce(Storage.Text, 'keepText', scope.rows, vector.values, arena)
  return { storage: Storage.Text, values, validity: vector.validity }
}

function keepInPlace(query: Query, pipeline: Pipeline, ids: readonly ColumnId[], keeping: Keeping): Keeper<void> {
  const { table } = pipeline
  const region = query.createRegion()
  const columns = new Map<ColumnId, StoredColumn>()
  const segments = keeping.flat ? [table.rows] : table.segments
  const canBorrow = !keeping.owned && segments.length === table.segments.length
  let hasBorrowed = false
  const allocate = (vector: Vector): StoredColumn => {
    const values = region.allocate(table.rows * widthOf(vector.storage))
    return cutInto(segments, flatColumn(vector, values, vector.validity && region.allocate(table.rows)))
  }
  const sink: Sink<void> = (scope, scanned) => {
    const { program } = scope
    const sources = new Map([...table.columns].map(([id, column]) => [scanned.get(id), column]))
    for (const id of ids) {
      const source = canBorrow && !scope.get(id).transient && sources.get(scope.get(id))
      if (source) {
        hasBorrowed = true
        columns.set(id, source)
        continue
      }
      const vector = lasting(scope, scope.get(id), keeping.owned ? region : undefined)
      const column = columns.get(id) ?? allocate(vector)
      columns.set(id, column)
      program.call('storeInPlace', program.scan, vector.values, column.values[0]!)
      if (vector.validity) program.call('storeInPlace', program.scan, vector.validity, column.validity![0]!)
    }
  }
  const finish = (): Table => {
    if (!hasBorrowed) query.release(pipeline.regions)
    return { rows: table.rows, segments, columns, regions: [region, ...(hasBorrowed ? pipeline.regions : [])] }
  }
  return { sink, finish }
}

/** One lane's lists: its segments, and for each column the addresses of its blocks. */
interface Blocks {
  readonly segments: Span
  readonly columns: readonly { readonly vector: Vector; readonly values: Span; readonly validity?: Span }[]
}

const SEGMENT_FIELDS = 4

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

export function keepInBlocks(
  query: Query,
  pipeline: Pipeline,
  ids: readonly ColumnId[],
  keeping: Keeping,
): Keeper<Blocks> {
  const { heap } = query
  const region = query.createRegion()
  const sink = (all: Scope): Blocks => {
    const { program } = all
    const wanted = keeping.limit === undefined ? undefined : program.region.rows(Math.min(keeping.limit, 2 ** 32 - 1))
    const scope = wanted ? all.select(program.region.rows()) : all
    if (wanted) program.call('takeWanted', all.rows, wanted, scope.rows)
    const segments = region.list(Storage.Record, SEGMENT_FIELDS * widthOf(Storage.Int32))
    const store = heap.kernels.newStore(region.address, segments)
    program.call('placeBatch', scope.rows, program.scan, store)
    const keep = (span: Span): Span => {
      const blocks = region.list(Storage.Int32)
      program.call('storeColumn', scope.rows, store, span, blocks)
      return blocks
    }
    const columns = ids.map(id => {
      const vector = lasting(scope, scope.get(id), keeping.owned ? region : undefined)
      return { vector, values: keep(vector.values), validity: vector.validity && keep(vector.validity) }
    })
    if (wanted) program.call('haltIfEmpty', wanted)
    return { segments, columns }
  }
  const finish = (lanes: Blocks[]): Table => {
    query.release(pipeline.regions)
    const segments = lanes.flatMap(lane => segmentsOf(heap, lane)).sort((a, b) => a.morsel - b.morsel)
    const addresses = (index: number, part: 'values' | 'validity', width: number): Address[] => {
      const blocksOf = (list: Span): Uint32Array =>
        heap.view(Uint32Array, heap.dataOf(list), heap.kernels.lengthOf(list))
      const blocks = new Map(lanes.map(lane => [lane, blocksOf(lane.columns[index]![part]!)]))
      return segments.map(({ lane, block, offset }) => blocks.get(lane)![block]! + offset * width)
    }
    const columns = lanes[0]!.columns.map(({ vector }, index): [ColumnId, StoredColumn] => {
      const values = addresses(index, 'values', widthOf(vector.storage))
      const validity = vector.validity ? addresses(index, 'validity', 1) : undefined
      return [ids[index]!, { ...encodingOf(vector), values, validity }]
    })
    const sizes = segments.map(segment => segment.rows)
    return { rows: sizes.reduce((a, b) => a + b, 0), segments: sizes, columns: new Map(columns), regions: [region] }
  }
  return { sink, finish }
}

/** The rows of a pipeline, in order, as a table of the given columns. What the pipeline read is freed or taken over. */
export async function materialise(
  query: Query,
  pipeline: Pipeline,
  columns: readonly ColumnId[],
  keeping: Keeping = {},
): Promise<Table> {
  const ids = [...new Set(columns)]
  if (pipeline.keepsRows && !pipeline.pieces && keeping.limit === undefined) {
    const { sink, finish } = keepInPlace(query, pipeline, ids, keeping)
    return finish(await drain(query, borrowing(pipeline), sink, keeping))
  }
  const { sink, finish } = keepInBlocks(query, pipeline, ids, keeping)
  const table = finish(
    await drain(query, borrowing(pipeline), sink, keeping.limit === undefined ? keeping : { lanes: 1 }),
  )
  return keeping.flat ? materialise(query, pipelineOver(table), ids, keeping) : table
}

/** `materialise` into a flat table, at once, for a small pipeline that keeps its rows. */
export function materialiseNow(query: Query, pipeline: Pipeline, ids: readonly ColumnId[]): Table {
  const { sink, finish } = keepInPlace(query, pipeline, ids, { flat: true })
  return finish(drainNow(query, borrowing(pipeline), sink))
}

// This folder moves rows between pipelines and tables. Operators use it for whatever they must hold whole. This file
// runs a pipeline into a table. Where it keeps every row of a table in memory, columns that pass through are shared
// and the others are written in place. Otherwise each lane fills blocks of its own, which become segments.
import type { Owned } from '../../memory/owner'
import { widthOf } from '../../memory/widths'
import type { Sink } from '../../runtime/lane'
import { intoPipeline, type Pipeline } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import { drain, drainNow, type Schedule } from '../../runtime/run'
import type { VectorBatch } from '../../runtime/vector-batch'
import type { ColumnId } from '../../storage/column-id'
import { cutInto, flatColumn, regionsOf, type StoredColumn, type Table } from '../../storage/table'
import { isTransient, type Vector } from '../../storage/vector'
import { type Blocks, fillBlocks, tableOfBlocks } from './blocks'
import { TableSpace } from './table-space'

export interface MaterialiseOptions extends Schedule {
  /** Whether the table must be one segment. */
  readonly flat?: boolean
  /** Whether it must copy all its values and text, rather than share any. Dictionaries are still shared. */
  readonly copiesAll?: boolean
  /** The most rows to keep. The pipeline stops once it has given them. */
  readonly limit?: number
  /** Whether the pipeline runs on past the limit, although no more of its rows are kept. */
  readonly drains?: boolean
}

interface TableSink<State> {
  readonly sink: Sink<State>
  readonly finish: (lanes: State[]) => Owned<Table>
}

function keepInPlace(
  query: Query,
  pipeline: Pipeline,
  ids: readonly ColumnId[],
  options: MaterialiseOptions,
): TableSink<void> {
  const { table } = pipeline
  const space = new TableSpace(query.createOwner(), options.copiesAll)
  const { owner, region } = space
  const columns = new Map<ColumnId, StoredColumn>()
  const segments = options.flat ? [table.rows] : table.segments
  const canShare = !options.copiesAll && segments.length === table.segments.length
  const allocate = (vector: Vector): StoredColumn => {
    const values = region.allocate(table.rows * widthOf(vector.storage))
    return cutInto(segments, flatColumn(vector, values, vector.validity && region.allocate(table.rows), region))
  }
  const sink: Sink<void> = (batch, scanned) => {
    const { program } = batch
    const sources = new Map([...table.columns].map(([id, column]) => [scanned.get(id), column]))
    for (const id of ids) {
      const source = canShare ? sources.get(batch.get(id)) : undefined
      if (source?.region && !isTransient(source)) {
        owner.hold(regionsOf(source))
        columns.set(id, source)
        continue
      }
      const vector = space.keep(batch, id, batch.get(id))
      const column = columns.get(id) ?? allocate(vector)
      columns.set(id, column)
      program.call('storeInPlace', program.scan, vector.values, column.values[0]!)
      if (vector.validity) program.call('storeInPlace', program.scan, vector.validity, column.validity![0]!)
    }
  }
  return { sink, finish: () => ({ rows: table.rows, segments, columns, owner }) }
}

export function keepInBlocks(query: Query, ids: readonly ColumnId[], options: MaterialiseOptions): TableSink<Blocks> {
  const space = new TableSpace(query.createOwner(), options.copiesAll)
  const sink = (all: VectorBatch): Blocks => {
    const { program } = all
    const wanted = options.limit === undefined ? undefined : program.region.rows(Math.min(options.limit, 2 ** 32 - 1))
    const batch = wanted ? all.select(program.region.rows()) : all
    if (wanted) program.call('takeWanted', all.rows, wanted, batch.rows)
    const blocks = fillBlocks(
      batch,
      space.region,
      ids.map(id => [id, space.keep(batch, id, batch.get(id))]),
    )
    if (wanted && !options.drains) program.call('haltIfEmpty', wanted)
    return blocks
  }
  return { sink, finish: lanes => ({ ...tableOfBlocks(query.heap, lanes), owner: space.owner }) }
}

/** The rows of a pipeline, in order, as a table of the given columns. The pipeline is released. */
export async function materialise(
  query: Query,
  pipeline: Owned<Pipeline>,
  columns: readonly ColumnId[],
  options: MaterialiseOptions = {},
): Promise<Owned<Table>> {
  const ids = [...new Set(columns)]
  const fill = async <State>({ sink, finish }: TableSink<State>, schedule: Schedule): Promise<Owned<Table>> => {
    const table = finish(await drain(query, pipeline, sink, schedule))
    pipeline.owner.release()
    return table
  }
  if (pipeline.keepsRows && !pipeline.pieces && options.limit === undefined)
    return fill(keepInPlace(query, pipeline, ids, options), options)
  const table = await fill(keepInBlocks(query, ids, options), options.limit === undefined ? options : { lanes: 1 })
  return options.flat && table.segments.length !== 1 ? materialise(query, intoPipeline(table), ids, options) : table
}

/** `materialise` for a pipeline whose memory is someone else's, and stays so. */
export const materialiseBorrowed = (
  query: Query,
  pipeline: Pipeline,
  columns: readonly ColumnId[],
  options?: MaterialiseOptions,
): Promise<Owned<Table>> => materialise(query, { ...pipeline, owner: query.createOwner() }, columns, options)

/** Copies a small pipeline that keeps its rows into a flat table, at once. */
export function materialiseNow(query: Query, pipeline: Pipeline, ids: readonly ColumnId[]): Owned<Table> {
  const { sink, finish } = keepInPlace(query, pipeline, ids, { flat: true, copiesAll: true })
  return finish(drainNow(query, pipeline, sink))
}

// A window over rows that are in memory.
import { operandsOf } from '@twinframe/core/expression/traverse'
import { materialiseBorrowed } from '../../compute/tables/materialise'
import { picked, positionsTable } from '../../compute/tables/picked'
import { TableWriter, writeOutputs } from '../../compute/tables/table-writer'
import { Mark } from '../../generated/kernels'
import type { Owned } from '../../memory/owner'
import { idsOf } from '../../plan/column'
import type { WindowNode } from '../../plan/nodes'
import { columnsIn } from '../../plan/rows'
import { pipelineOver } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import { drain } from '../../runtime/run'
import type { VectorBatch } from '../../runtime/vector-batch'
import { type ColumnId, newId } from '../../storage/column-id'
import { cutInto, flatTable, renamed, type StoredColumn, type Table } from '../../storage/table'
import type { ColumnKey } from '../sort/normalise'
import { sortRows } from '../sort/sort-rows'
import { derive, type Ordered, prepare, type Sweep } from './calls'
import { distancesOf, Frames, measurable } from './frames'

const [POSITION, MEASURE] = [newId(), newId()]

/** The sizes of runs of whole partitions, each at least a morsel but for the last. */
function wholePartitions(marks: Uint8Array, morselSize: number): number[] {
  const [rows, sizes]: [number, number[]] = [marks.length - 1, []]
  for (let start = 0; start < rows; start += sizes.at(-1)!)
    sizes.push(marks.indexOf(Mark.NewPartition, Math.min(start + morselSize, rows)) - start)
  return sizes
}

async function measureKeys(ordered: Ordered, { orderBy, frame }: Windowing, id: ColumnId): Promise<StoredColumn> {
  const table = await derive(ordered, [MEASURE], batch => {
    batch.define(MEASURE, measurable(batch, batch.get(id), orderBy[0]!, frame))
    return batch
  })
  return table.columns.get(MEASURE)!
}

/** What a window computes. */
export interface Windowing extends Pick<WindowNode, 'frame' | 'calls' | 'orderBy'>, Pick<Ordered, 'carry'> {}

/** Some columns of a flat table, with the results of the calls beside them. The table is released. */
export async function windowOver(
  query: Query,
  node: Windowing,
  table: Owned<Table>,
  keys: readonly ColumnKey[],
  carried: readonly ColumnId[],
): Promise<Owned<Table>> {
  const { frame, calls, orderBy, carry } = node
  const read = idsOf(columnsIn(calls.flatMap(({ call }) => operandsOf(call))))
  const { rows } = table

  const { positions, marks, owner } = await sortRows(query, table, keys, { marked: true })
  const allMarks = query.heap.view(Uint8Array, marks, rows + 1)
  allMarks[0] = allMarks[rows] = Mark.NewPartition
  const axis = distancesOf(frame).length > 0 ? keys.slice(-1).map(key => key.id) : []
  const gathered = await materialiseBorrowed(query, picked(table, positions, rows), [...read, ...axis], { flat: true })
  const ordered = { query, table: gathered, frame, carry, owner: owner.adopt(gathered.owner) }
  const column = axis.length > 0 && (await measureKeys(ordered, node, axis[0]!))
  const sweeps: Sweep[] = []
  // A scan sets up every column of its table, so each call is shown only those that it reads.
  for (const { call } of calls) {
    const own = idsOf(columnsIn(operandsOf(call))).map(id => [id, id] as const)
    sweeps.push(await prepare({ ...ordered, table: renamed(gathered, own) }, call))
  }

  const results = new TableWriter<ColumnId>(query.createOwner(), rows)
  const sweep = (batch: VectorBatch): void => {
    const frames = new Frames(
      batch,
      marks,
      frame,
      column ? { key: orderBy[0]!, vector: batch.get(axis[0]!), column } : undefined,
    )
    calls.forEach(({ outputs }, index) =>
      writeOutputs(results, batch, outputs, sweeps[index]!(frames), batch.get(POSITION).values),
    )
  }
  const segments = wholePartitions(allMarks, query.settings.morselSize)
  const columns = [...gathered.columns, ...positionsTable(POSITION, positions, rows, rows).columns]
  const partitions = {
    rows,
    segments,
    columns: new Map(columns.map(([id, whole]) => [id, cutInto(segments, whole)])),
  }
  await drain(query, pipelineOver(partitions), sweep, {
    morselSize: rows,
    lanes: rows < query.settings.parallelRows ? 1 : undefined,
  })

  const kept = carried.map(id => [id, table.columns.get(id)!] as const)
  const output = query.own(flatTable(rows, [...kept, ...results.columns]))
  owner.adopt(table.owner, results.owner).release()
  return output
}

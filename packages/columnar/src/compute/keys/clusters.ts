import { type Address, Storage } from '../../generated/kernels'
import type { Owned } from '../../memory/owner'
import type { Region } from '../../memory/region'
import { widthOf } from '../../memory/widths'
import { pipelineOver } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import { drain } from '../../runtime/run'
import type { VectorBatch } from '../../runtime/vector-batch'
import { type ColumnId, newId } from '../../storage/column-id'
import { only, sliced, type Table } from '../../storage/table'
import { positionsTable } from '../tables/picked'
import { tighten } from '../tables/tighten'
import { directSlotsFor, KeyIndex, rankedKeysFor } from './key-index'

/** A table's rows, each with the id of its key. Ids count up in order of first appearance. */
export interface Numbering {
  readonly index: KeyIndex
  readonly rows: number
  /** How many distinct keys there are. */
  readonly count: number
  /** A 32-bit id for each row. */
  readonly ids: Address
  readonly region: Region
}

/** The rows of key `k`, in their order, are `members[offsets[k]]` up to `members[offsets[k + 1]]`. */
export interface Clusters {
  readonly offsets: Address
  readonly members: Address
}

const ID = newId()
const ID_WIDTH = widthOf(Storage.Int32)

/** An empty index for a table's keys, and room for its rows' ids. */
async function prepare(
  query: Query,
  table: Table,
  keys: readonly ColumnId[],
  lookups: number,
): Promise<Owned<Omit<Numbering, 'count'>>> {
  const owner = query.createOwner()
  const region = owner.createRegion()
  const encodings = keys.map(id => table.columns.get(id)!).map(column => ({ ...column, nullable: !!column.validity }))
  const source = { rows: table.rows, mostRanked: rankedKeysFor(query.settings, table.rows) }
  const index = new KeyIndex(region, encodings, directSlotsFor(query.settings, table.rows + lookups), source)
  const { ranking } = index
  if (ranking) {
    const mark = (batch: VectorBatch): void =>
      ranking.mark(
        batch,
        keys.map(id => batch.get(id)),
      )
    await drain(query, pipelineOver(table), mark, { lanes: 1 })
    ranking.finish()
  }
  return { index, rows: table.rows, ids: region.allocate(table.rows * ID_WIDTH), region, owner }
}

async function numberInOrder(
  query: Query,
  measured: Table,
  keys: readonly ColumnId[],
  lookups = 0,
): Promise<Owned<Numbering>> {
  const numbering = await prepare(query, measured, keys, lookups)
  const { index, ids } = numbering
  await drain(
    query,
    pipelineOver(measured),
    batch => {
      const vectors = keys.map(id => batch.get(id))
      batch.program.call('storeInPlace', batch.program.scan, index.insert(batch, vectors), ids)
    },
    { lanes: 1 },
  )
  return { ...numbering, count: query.heap.kernels.countOf(index.distinct) }
}

/** The key columns must be in their comparable form. */
export async function numberRows(query: Query, table: Table, keys: readonly ColumnId[]): Promise<Owned<Numbering>> {
  return numberInOrder(query, await tighten(query, only(table, keys), keys), keys)
}

export async function startsUnique(query: Query, table: Table, keys: readonly ColumnId[]): Promise<boolean> {
  const { count, rows, owner } = await numberInOrder(
    query,
    sliced(table, 0, Math.min(table.rows, query.settings.morselSize)),
    keys,
  )
  owner.release()
  return count === rows
}

/**
 * `numberRows` for a flat table whose keys may well be unique, as a join's often are. Ids are then positions, so all
 * threads can fill the index. If a key turns out to repeat, one thread starts again. `lookups` is about how many
 * rows will be looked up later.
 */
export async function numberLikelyUniqueRows(
  query: Query,
  given: Table,
  keys: readonly ColumnId[],
  lookups: number,
): Promise<Owned<Numbering>> {
  const table = await tighten(query, only(given, keys), keys)
  if (table.rows >= query.settings.parallelRows && (await startsUnique(query, table, keys))) {
    const numbering = await prepare(query, table, keys, lookups)
    const parallelBuild = numbering.index.parallelBuild(table.rows)
    if (parallelBuild)
      await drain(query, pipelineOver(table), batch => {
        const { program } = batch
        parallelBuild.insert(
          batch,
          keys.map(id => batch.get(id)),
        )
        program.call(
          'storeInPlace',
          program.scan,
          batch.produce(Storage.Int32, 'scanPositions', program.scan),
          numbering.ids,
        )
      })
    if (parallelBuild?.hasSucceeded()) return { ...numbering, count: table.rows }
    numbering.owner.release()
  }
  return numberInOrder(query, table, keys, lookups)
}

/** The result lasts as long as the numbering's region. */
export async function clusterRows(query: Query, { rows, count, ids, region }: Numbering): Promise<Clusters> {
  const offsets = region.allocate((count + 2) * ID_WIDTH, 0)
  const members = region.allocate(rows * ID_WIDTH)
  const pipeline = pipelineOver(positionsTable(ID, ids, rows, count))
  await drain(query, pipeline, batch => batch.program.call('countMembers', batch.rows, batch.get(ID).values, offsets), {
    lanes: 1,
  })
  query.heap.kernels.accumulateOffsets(offsets, count + 2)
  await drain(
    query,
    pipeline,
    batch => batch.program.call('placeMembers', batch.program.scan, batch.get(ID).values, offsets, members),
    { lanes: 1 },
  )
  return { offsets, members }
}

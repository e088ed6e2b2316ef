// This folder holds the operators that pass rows on in the order in which they come, with no index and no sort. The
// scan is where every pipeline starts: it copies an array into a table, shares a cached table, or streams a file piece
// by piece.
import type * as op from '@twinframe/core/engine/operations'
import { loadBatch, widenPieces } from '../../compute/boundary/external'
import { streamShape } from '../../compute/boundary/table-builder'
import { dependenciesIn } from '../../compute/keys/unique-columns'
import { hold } from '../../compute/spill/portions'
import { streamSpilled } from '../../compute/spill/read'
import { spillTables } from '../../compute/spill/write'
import { materialise } from '../../compute/tables/materialise'
import { Storage } from '../../generated/kernels'
import type { Owned } from '../../memory/owner'
import { widthOf } from '../../memory/widths'
import { idsOf } from '../../plan/column'
import type { Outputs, ScanNode, Share } from '../../plan/nodes'
import { intoPipeline, type Opener, type Pipeline, streamOf, withStage } from '../../runtime/pipeline'
import { Loan } from '../../runtime/loan'
import type { Query } from '../../runtime/query'
import { between, storageFor } from '../../storage/bounds'
import { fieldLeaves } from '../../storage/leaves'
import type { SpilledTable } from '../../storage/spilled'
import { flatColumn, flatTable, renamed, type Table } from '../../storage/table'
import { ingest } from './ingest'
import { filtersOf } from './key-filters'

const MORSELS_PER_PIECE = 32
/** A piece of a range has at most one row for so many bytes of the memory limit. */
const LIMIT_PER_ROW = 128

function streamRange(
  query: Query,
  { start, end }: Extract<op.Source, { kind: 'range' }>,
  [column]: Outputs,
): Owned<Pipeline> {
  const bounds = between(start, Math.max(start, end - 1))
  const storage = storageFor(bounds)
  const piece = (first: number, rows: number): Owned<Table> => {
    const owner = query.createOwner()
    const address = owner.createRegion().allocate(rows * widthOf(storage))
    if (storage === Storage.Int32) query.heap.kernels.countUp(rows, first, address)
    else query.heap.kernels.countUpWide(rows, first, address)
    return { ...flatTable(rows, column ? [[column.id, flatColumn({ storage, bounds }, address)]] : []), owner }
  }
  const size = Math.min(
    MORSELS_PER_PIECE * query.settings.morselSize,
    Math.ceil(query.settings.memoryLimit / LIMIT_PER_ROW),
  )
  async function* pieces(): AsyncGenerator<Owned<Table>> {
    for (let first = start; first < end; first += size) yield piece(first, Math.min(size, end - first))
  }
  const shape = piece(start, 0)
  return { ...streamOf(shape, pieces, shape.owner), maxRows: Math.max(end - start, 0) }
}

function streamExternal(query: Query, node: ScanNode, source: op.ExternalSource): Owned<Pipeline> {
  const { schema } = source
  const { outputs, limit } = node
  const fields =
    schema.kind === 'struct'
      ? schema.fields.flatMap((_, index) => (fieldLeaves(schema, index, outputs).some(Boolean) ? [index] : []))
      : undefined
  async function* pieces(): AsyncGenerator<Owned<Table>> {
    const onProgress = (fraction: number): void => void (query.streamFraction = fraction)
    const threads = new Loan(query.machine, (worker, time) => query.profile?.charge(node, worker, time))
    const onSkip = (rows: number): void => query.profile?.noteSkipped(node, rows)
    const filters = filtersOf(query, node)
    const { signal, action } = query.options
    const request = { fields, filters, limit, borrows: true, threads, signal, action, onProgress, onSkip }
    try {
      for await (const batch of source.batches({ ...request, conditions: node.rowConditions })) {
        query.enter(node)
        yield loadBatch(query, outputs, schema, batch, threads)
      }
    } finally {
      await threads.close()
    }
    query.streamFraction = undefined
  }
  return withStage(
    streamOf(streamShape(outputs), pieces, query.createOwner()),
    scanned => widenPieces(scanned, outputs),
    {
      readsAhead: true,
    },
  )
}

/** A pipeline over the wanted columns of rows that others read too. */
function sharing(
  query: Query,
  rows: Table | SpilledTable,
  outputs: Outputs,
  idOf: (leaf: number) => number,
): Owned<Pipeline> {
  const ids = outputs.flatMap((column, leaf) => (column ? [[column.id, idOf(leaf)] as const] : []))
  return 'blocks' in rows ? streamSpilled(query, rows, ids) : intoPipeline(query.own(renamed(rows, ids)))
}

/** A shared step's rows stay while its readers work, so they may take only a part of the memory. */
const SHARED_GROWTH = 4

function runShared(query: Query, rows: Owned<Pipeline>, { node }: Share): Promise<Owned<Table | SpilledTable>> {
  const ids = idsOf(node.columns)
  return hold<Owned<Table>, Owned<Table | SpilledTable>>(query, rows, {
    ids,
    growth: SHARED_GROWTH,
    take: portion => materialise(query, portion, ids),
    inMemory: table => table,
    onDisk: portions => spillTables(query, portions),
  })
}

export const openScan: Opener<ScanNode> = async (query, node, open) => {
  const { source, outputs } = node
  if (source.kind === 'shared') {
    const { share } = source
    const shared = await query.remember(share, 'table', async () => ({
      rows: await runShared(query, await open(share.node), share),
      readersToCome: share.readers,
    }))
    const pipeline = sharing(query, shared.rows, outputs, leaf => share.columns[leaf]!.id)
    if (--shared.readersToCome === 0) shared.rows.owner.release()
    return pipeline
  }
  if (source.kind === 'held') {
    const { table, spilled } = source.held
    const pipeline = sharing(query, spilled ?? table, outputs, leaf => leaf)
    return { ...pipeline, isSource: true, dependencies: spilled ? [] : dependenciesIn(query.heap, pipeline.table) }
  }
  if (source.kind === 'external') return { ...streamExternal(query, node, source.operation), isSource: true }
  const { operation } = source
  if (operation.kind === 'range') return { ...streamRange(query, operation, outputs), isSource: true }
  return ingest(query, operation, outputs)
}

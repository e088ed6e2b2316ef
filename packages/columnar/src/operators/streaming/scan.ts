// This folder holds the operators that pass rows on in the order in which they come, with no index and no sort. The
// scan is where every pipeline starts: it copies an array into a table, shares a cached table, or streams a file piece
// by piece.
import type * as op from '@twinframe/core/engine/operations'
import { encoder } from '@twinframe/core/schema/encode'
import { dataError, Misfit, within } from '@twinframe/core/schema/misfit'
import type { StructType } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import { loadBatch, widenPieces } from '../../compute/boundary/external'
import type { HostLeaf } from '../../compute/boundary/host-leaf'
import { stagerFor, type WholeSource } from '../../compute/boundary/stager'
import { isCoded, streamShape, TableBuilder } from '../../compute/boundary/table-builder'
import { dependenciesIn } from '../../compute/keys/unique-columns'
import { materialise } from '../../compute/tables/materialise'
import { Storage } from '../../generated/kernels'
import type { Owned } from '../../memory/owner'
import { widthOf } from '../../memory/widths'
import { idsOf } from '../../plan/column'
import type { Outputs, ScanNode } from '../../plan/nodes'
import { intoPipeline, type Opener, type Pipeline, streamOf, withStage } from '../../runtime/pipeline'
import { Loan } from '../../runtime/loan'
import type { Query } from '../../runtime/query'
import { between, storageFor } from '../../storage/bounds'
import { fieldLeaves } from '../../storage/leaves'
import { flatColumn, flatTable, renamed, type Table } from '../../storage/table'
import { filtersOf } from './key-filters'

type Source<Kind> = Extract<op.Source, { kind: Kind }>
type SourceStager = (offset: number, count: number) => readonly (HostLeaf | undefined)[]

function checked(encode: (value: unknown) => Value, { origin }: op.Source, field?: string) {
  return (value: unknown, row: number): Value => {
    try {
      return encode(value)
    } catch (thrown) {
      if (field !== undefined) within(field, thrown)
      throw thrown instanceof Misfit ? dataError(thrown, origin, row) : thrown
    }
  }
}

function stageRows(query: Query, source: Source<'rows'>, whole: WholeSource): SourceStager {
  const stage = stagerFor(query, source.schema, checked(encoder(source.schema), source), whole)
  return (offset, count) => stage(source.rows, offset, count)
}

function stageColumns(query: Query, source: Source<'columns'>, { capacity, modes }: WholeSource): SourceStager {
  const struct = source.schema as StructType
  const { fields } = struct
  const encoders = fields.map(({ name, schema }) => checked(encoder(schema), source, name))
  const stagers = fields.map(({ schema }, index) =>
    stagerFor(query, schema, encoders[index]!, { capacity, modes: fieldLeaves(struct, index, modes) }),
  )
  return (offset, count) => {
    try {
      return [undefined, ...stagers.flatMap((stage, index) => stage(source.columns[index]!, offset, count))]
    } catch (thrown) {
      // The error to give is the first row's, which may be in a later column.
      for (let row = offset; row < offset + count; row++)
        encoders.forEach((encode, index) => encode(source.columns[index]![row], row))
      throw thrown
    }
  }
}

/** Storing a batch takes a dozen calls for each column, whatever its length, so a source is stored in long ones. */
const BATCHES_AT_ONCE = 4

/** Every field of every row is checked, and only the needed ones are stored. */
async function ingest(query: Query, source: Source<'rows' | 'columns'>, outputs: Outputs): Promise<Owned<Table>> {
  const rows = source.kind === 'rows' ? source.rows.length : source.length
  const capacity = Math.min(rows, BATCHES_AT_ONCE * query.settings.batchSize)
  const modes = outputs.map(column => (!column ? 'dropped' : isCoded(query, column) ? 'guessed' : 'stored'))
  const whole = { capacity, modes }
  const stage = source.kind === 'rows' ? stageRows(query, source, whole) : stageColumns(query, source, whole)
  const table = new TableBuilder(query, outputs, rows, 'source')
  for (let offset = 0; offset < rows; offset += capacity) {
    const count = Math.min(capacity, rows - offset)
    table.append(stage(offset, count), count)
    if (query.shouldYield) await query.yieldToEventLoop(offset / rows, offset)
  }
  return table.finish()
}

const MORSELS_PER_PIECE = 32

function streamRange(query: Query, { start, end }: Source<'range'>, [column]: Outputs): Owned<Pipeline> {
  const bounds = between(start, Math.max(start, end - 1))
  const storage = storageFor(bounds)
  const piece = (first: number, rows: number): Owned<Table> => {
    const owner = query.createOwner()
    const address = owner.createRegion().allocate(rows * widthOf(storage))
    if (storage === Storage.Int32) query.heap.kernels.countUp(rows, first, address)
    else query.heap.view(BigInt64Array, address, rows).forEach((_, row, values) => (values[row] = BigInt(first + row)))
    return { ...flatTable(rows, column ? [[column.id, flatColumn({ storage, bounds }, address)]] : []), owner }
  }
  const size = MORSELS_PER_PIECE * query.settings.morselSize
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

/** A pipeline over the wanted columns of a table that others read too. */
function sharing(query: Query, table: Table, outputs: Outputs, idOf: (leaf: number) => number): Owned<Pipeline> {
  const ids = outputs.flatMap((column, leaf) => (column ? [[column.id, idOf(leaf)] as const] : []))
  return intoPipeline(query.own(renamed(table, ids)))
}

export const openScan: Opener<ScanNode> = async (query, node, open) => {
  const { source, outputs } = node
  if (source.kind === 'shared') {
    const { share } = source
    const shared = await query.remember(share, 'table', async () => ({
      table: await materialise(query, await open(share.node), idsOf(share.node.columns)),
      readersToCome: share.readers,
    }))
    const pipeline = sharing(query, shared.table, outputs, leaf => share.columns[leaf]!.id)
    if (--shared.readersToCome === 0) shared.table.owner.release()
    return pipeline
  }
  if (source.kind === 'held') {
    const pipeline = sharing(query, source.held.table, outputs, leaf => leaf)
    return { ...pipeline, isSource: true, dependencies: dependenciesIn(query.heap, pipeline.table) }
  }
  if (source.kind === 'external') return { ...streamExternal(query, node, source.operation), isSource: true }
  const { operation } = source
  if (operation.kind === 'range') return { ...streamRange(query, operation, outputs), isSource: true }
  const table = await ingest(query, operation, outputs)
  query.rowsRead += table.rows
  return intoPipeline(table)
}

// Copies a user's array into the engine. Every field of every row is checked, and only the needed ones are stored.
import type * as op from '@twinframe/core/engine/operations'
import { encoder } from '@twinframe/core/schema/encode'
import { dataError, Misfit, within } from '@twinframe/core/schema/misfit'
import type { StructType } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import type { HostLeaf } from '../../compute/boundary/host-leaf'
import { stagerFor, type WholeSource } from '../../compute/boundary/stager'
import { isCoded, TableBuilder } from '../../compute/boundary/table-builder'
import { intoStream } from '../../compute/spill/read'
import { spillTables, widestEncodings } from '../../compute/spill/write'
import type { Owned } from '../../memory/owner'
import { type Outputs, present } from '../../plan/nodes'
import { intoPipeline, type Pipeline } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import { freeBytes } from '../../runtime/workspace'
import { fieldLeaves, leafValues } from '../../storage/leaves'
import type { RowRange, Table } from '../../storage/table'

type Source<Kind = 'rows' | 'columns'> = Extract<op.Source, { kind: Kind }>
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

const lengthOf = (source: Source): number => (source.kind === 'rows' ? source.rows.length : source.length)

async function store(query: Query, source: Source, outputs: Outputs, [start, end]: RowRange): Promise<Owned<Table>> {
  const capacity = Math.min(end - start, BATCHES_AT_ONCE * query.settings.batchSize)
  const modes = outputs.map(column => (!column ? 'dropped' : isCoded(query, column) ? 'guessed' : 'stored'))
  const whole = { capacity, modes }
  const stage = source.kind === 'rows' ? stageRows(query, source, whole) : stageColumns(query, source, whole)
  const table = new TableBuilder(query, outputs, end - start, 'source')
  for (let offset = start; offset < end; offset += capacity) {
    const count = Math.min(capacity, end - offset)
    table.append(stage(offset, count), count)
    if (query.shouldYield) await query.yieldToEventLoop(offset / lengthOf(source), offset - start)
  }
  query.rowsRead += end - start
  return table.finish()
}

const VALUE_BYTES = 8
const SAMPLED_ROWS = 32
/** An array is not sampled if it would fit even with rows of this size. */
const HUGE_ROW = 2 ** 18

function storedBytes(value: Value): number {
  if (typeof value === 'string' || value instanceof Uint8Array) return VALUE_BYTES + value.length
  return Array.isArray(value) ? value.reduce((sum: number, part) => sum + storedBytes(part), VALUE_BYTES) : VALUE_BYTES
}

/** About what the needed part of a row takes, going by a few. */
function rowBytesOf(source: Source, outputs: Outputs): number {
  const { schema } = source
  const encoders =
    source.kind === 'rows' ? [encoder(schema)] : (schema as StructType).fields.map(field => encoder(field.schema))
  const valueAt = (row: number): Value =>
    source.kind === 'rows'
      ? encoders[0]!(source.rows[row])
      : encoders.map((encode, field) => encode(source.columns[field]![row]))
  let total = 0
  for (let sample = 0; sample < SAMPLED_ROWS; sample++) {
    try {
      const leaves = leafValues(schema, valueAt(Math.floor((sample * lengthOf(source)) / SAMPLED_ROWS)))
      total += storedBytes(leaves.filter((_, leaf) => outputs[leaf]))
    } catch {
      // A bad row is reported when its turn comes.
    }
  }
  return Math.max(total / SAMPLED_ROWS, VALUE_BYTES)
}

/** An array that would take much of the memory goes to disk, a part at a time. */
export async function ingest(query: Query, source: Source, outputs: Outputs): Promise<Owned<Pipeline>> {
  const [rows, room] = [lengthOf(source), freeBytes(query) / 2]
  const fitting = !query.machine.disk || rows * HUGE_ROW <= room ? rows : room / rowBytesOf(source, outputs)
  if (rows <= fitting) return intoPipeline(await store(query, source, outputs, [0, rows]))
  async function* parts(): AsyncGenerator<Owned<Table>> {
    for (let start = 0, size = Math.ceil(fitting / 4); start < rows; start += size)
      yield await store(query, source, outputs, [start, Math.min(start + size, rows)])
  }
  return intoStream(query, await spillTables(query, parts(), widestEncodings(present(outputs))))
}

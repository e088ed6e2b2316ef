// The task that encodes a run as a record batch of Arrow's IPC format.
import type { Task, TaskMemory } from '@twinframe/core/engine/threads'
import { isFloating, storedPartsOf, type Schema } from '@twinframe/core/schema/schema'
import { viewOf } from '../bytes/sequence'
import { Workspace } from '../bytes/workspace'
import { Stored } from '../generated/kernels'
import { load } from '../runs/load'
import { isWide, type RunColumn, type RunInput } from '../runs/run'

export interface RecordBatch {
  readonly bytes: Uint8Array
  readonly bodySize: number
}

/** One of an array's buffers, which is written when its place is known. That may spoil the bytes after it. */
interface Buffer {
  readonly size: number
  write(out: number): unknown
}

/** An array's length and its number of nulls. */
type FieldNode = readonly [length: number, nulls: number]

const NO_BUFFER: Buffer = { size: 0, write: () => undefined }
/** Of Message.fbs and Schema.fbs. */
const [RECORD_BATCH, VERSION_5] = [3, 4]

const padded = (size: number): number => Math.ceil(size / 8) * 8

/** The buffers of an array, apart from its validity. */
const valueBuffers = (workspace: Workspace, schema: Schema, length: number, slots: number, text: number): Buffer[] => {
  const { kernels } = workspace
  const copied = (size: number): Buffer[] => [
    { size, write: out => new Uint8Array(workspace.buffer).copyWithin(out, slots, slots + size) },
  ]
  const narrowed = (size: number, stored: Stored): Buffer[] => [
    { size, write: out => kernels.writePlain(slots, length, stored, 0, 0, out) },
  ]
  switch (schema.kind) {
    case 'struct':
      return []
    case 'array':
    case 'map':
      return copied(4 * (length + 1))
    case 'string':
    case 'binary':
      return [
        { size: 4 * (length + 1), write: out => kernels.writeOffsets(slots, length, out) },
        { size: kernels.sumLengths(slots, length), write: out => kernels.joinCells(slots, length, text, out) },
      ]
    case 'boolean':
      return narrowed(Math.ceil(length / 8), Stored.Boolean)
    case 'date':
      return narrowed(4 * length, Stored.Int32)
    case 'float':
      return narrowed(4 * length, Stored.Float)
    case 'decimal':
      if (isWide(schema)) return copied(16 * length)
      return [{ size: 16 * length, write: out => kernels.widenSlots(slots, length, out) }]
    default:
      return copied(8 * length)
  }
}

/**
 * What comes before a message's body: a prefix, and a FlatBuffer with the tables `Message` and `RecordBatch`.
 *
 *   | 0xFFFFFFFF | size | root | vtable | message | vtable | batch | nodes | the buffers' starts and sizes |
 */
const headOf = (rows: number, nodes: readonly FieldNode[], places: readonly number[], bodySize: number): Uint8Array => {
  const message = { vtable: 12, table: 24, header: 28, bodySize: 32, version: 40, kind: 42, end: 44 }
  const batch = { vtable: 44, table: 56, nodes: 60, length: 64, buffers: 72, end: 76 }
  const [nodesAt, placesAt] = [80, 88 + 16 * nodes.length]
  const head = new Uint8Array(placesAt + 8 * places.length)
  const view = viewOf(head)
  const point = (from: number, to: number): void => view.setInt32(from, to - from, true)
  const longs = (at: number, numbers: readonly number[]): void =>
    new BigInt64Array(head.buffer, at).set(numbers.map(BigInt))
  const vtable = ({ vtable, table, end }: Record<'vtable' | 'table' | 'end', number>, slots: number[]): void => {
    new Uint16Array(head.buffer, vtable).set([4 + 2 * slots.length, ...[end, ...slots].map(at => at - table)])
    view.setInt32(table, table - vtable, true)
  }
  const vector = (slot: number, at: number, numbers: readonly number[]): void => {
    point(slot, at - 4)
    view.setInt32(at - 4, numbers.length / 2, true)
    longs(at, numbers)
  }
  new Int32Array(head.buffer).set([-1, head.length - 8])
  point(8, message.table)
  vtable(message, [message.version, message.kind, message.header, message.bodySize])
  ;[head[message.version], head[message.kind]] = [VERSION_5, RECORD_BATCH]
  point(message.header, batch.table)
  longs(message.bodySize, [bodySize])
  vtable(batch, [batch.length, batch.nodes, batch.buffers])
  longs(batch.length, [rows])
  vector(batch.nodes, nodesAt, nodes.flat())
  vector(batch.buffers, placesAt, places)
  return head
}

const encode = async (workspace: Workspace, { rows, schema }: RunInput, memory: TaskMemory): Promise<RecordBatch> => {
  const [{ kernels }, nodes, buffers] = [workspace, [] as FieldNode[], [] as Buffer[]]
  const addParts = async ({ parts }: RunColumn, schema: Schema): Promise<void> => {
    for (const [at, part] of storedPartsOf(schema).entries()) await add(parts[at]!, part)
  }
  const add = async (column: RunColumn, schema: Schema): Promise<void> => {
    const { length } = column
    if (schema.kind === 'null') return void nodes.push([length, length])
    const validity = await load(workspace, column.validity, memory)
    const [slots, text] = [await load(workspace, column.slots, memory), await load(workspace, column.text, memory)]
    const nulls = validity ? length - kernels.countOnes(validity, length) : 0
    if (nulls > 0 && slots && column.parts.length === 0)
      kernels.clearNullSlots(slots, length, validity, isWide(schema) ? 16 : 8)
    if (isFloating(schema)) kernels.unifyNaNs(slots, length)
    const bitmap = { size: Math.ceil(length / 8), write: (out: number) => kernels.packValidity(validity, length, out) }
    nodes.push([length, nulls])
    buffers.push(nulls > 0 ? bitmap : NO_BUFFER, ...valueBuffers(workspace, schema, length, slots, text))
    await addParts(column, schema)
  }
  await addParts(rows, schema)

  let bodySize = 0
  const places = buffers.flatMap(({ size }) => [(bodySize += padded(size)) - padded(size), size])
  const head = headOf(rows.length, nodes, places, bodySize)
  const start = workspace.allocate(head.length + bodySize)
  workspace.bytesAt(start, head.length).set(head)
  let out = start + head.length
  for (const { size, write } of buffers) {
    write(out)
    workspace.bytesAt(out, padded(size)).fill(0, size)
    out += padded(size)
    await memory.pause?.()
  }
  return { bytes: memory.copy(workspace.bytesAt(start, out - start)), bodySize }
}

/** The run is a struct of the file's columns. */
export const encodeRecordBatch: Task<RunInput, RecordBatch> = {
  name: 'encodeRecordBatch',
  script: async () => (await import('../generated/workers/write-arrow')).script,
  async run(input, memory) {
    const workspace = await Workspace.acquire()
    try {
      return await encode(workspace, input, memory)
    } finally {
      workspace.release()
    }
  },
}

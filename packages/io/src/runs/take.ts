import type { BytesData, ColumnData } from '@twinframe/core/engine/batch'
import { storedPartsOf, type Schema } from '@twinframe/core/schema/schema'
import { takeRows, wordsOf } from '../table/rows'
import { isWide, type RunColumn } from './run'

const NO_BYTES = new Uint8Array(0)
/** Up to this length, a loop copies bytes sooner than a call does. */
const SHORT_TEXT = 48

const takeTexts = (cells: Int32Array, text: Uint8Array, rows: Int32Array): BytesData => {
  const offsets = new Int32Array(rows.length + 1)
  for (let at = 0; at < rows.length; at++)
    offsets[at + 1] = offsets[at]! + cells[2 * rows[at]! + 1]! - cells[2 * rows[at]!]!
  const bytes = new Uint8Array(offsets[rows.length]!)
  for (let at = 0, to = 0; at < rows.length; to = offsets[++at]!) {
    const end = cells[2 * rows[at]! + 1]!
    let from = cells[2 * rows[at]!]!
    if (end - from > SHORT_TEXT) bytes.set(text.subarray(from, end), to)
    else while (from < end) bytes[to++] = text[from++]!
  }
  return { layout: 'bytes', offsets, bytes }
}

const takeLists = (starts: Int32Array, elements: RunColumn, element: Schema, rows: Int32Array): ColumnData => {
  const offsets = new Int32Array(rows.length + 1)
  rows.forEach((row, at) => (offsets[at + 1] = offsets[at]! + starts[row + 1]! - starts[row]!))
  const positions = new Int32Array(offsets[rows.length]!)
  rows.forEach((row, at) => {
    for (let to = offsets[at]!, from = starts[row]!; to < offsets[at + 1]!;) positions[to++] = from++
  })
  return { layout: 'list', offsets, elements: takeFromRun(elements, element, positions) }
}

const takePresent = ({ slots = NO_BYTES, text = NO_BYTES, parts }: RunColumn, schema: Schema, rows: Int32Array) => {
  const { buffer, byteOffset, length } = slots
  const schemas = storedPartsOf(schema)
  switch (schema.kind) {
    case 'null':
      return { layout: 'fixed', values: new Uint8Array(rows.length) } as const
    case 'struct':
      return { layout: 'struct', fields: parts.map((part, at) => takeFromRun(part, schemas[at]!, rows)) } as const
    case 'array':
    case 'map':
      return takeLists(wordsOf(slots), parts[0]!, schemas[0]!, rows)
    case 'string':
    case 'binary':
      return takeTexts(wordsOf(slots), text, rows)
    case 'float':
    case 'double':
      return takeRows({ layout: 'fixed', values: new Float64Array(buffer, byteOffset, length / 8) }, rows)
  }
  const integers = new BigInt64Array(buffer, byteOffset, length / 8)
  if (schema.kind === 'boolean')
    return { layout: 'fixed', values: Uint8Array.from(rows, row => slots[8 * row]!) } as const
  return takeRows(isWide(schema) ? { layout: 'wide', words: integers } : { layout: 'fixed', values: integers }, rows)
}

/** A copy of some of a run's rows, in the given order, which a writer takes as it does an engine's batch. */
export const takeFromRun = (column: RunColumn, schema: Schema, rows: Int32Array): ColumnData => {
  const data = takePresent(column, schema, rows)
  if (!column.validity) return data
  const validity = new Uint8Array(rows.length)
  for (let at = 0; at < rows.length; at++) validity[at] = column.validity[rows[at]!]!
  return { ...data, validity } as ColumnData
}

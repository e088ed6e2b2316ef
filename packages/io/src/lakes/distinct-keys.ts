// Finds the rows of a run that have the same keys, by their bytes, so that only one row of each group is ever decoded.
import type { Schema } from '@twinframe/core/schema/schema'
import { isWide, type RunColumn } from '../runs/run'
import { wordsOf } from '../table/rows'

/** A scalar column as bytes. Each row has a cell of its start and its end, and a null's end is before its start. */
interface KeyBytes {
  readonly bytes: Uint8Array
  readonly cells: Int32Array
}

const bytesOfKey = ({ length, validity, slots, text }: RunColumn, schema: Schema): KeyBytes => {
  const [isText, width] = [schema.kind === 'string', isWide(schema) ? 16 : 8]
  const cells = isText ? wordsOf(slots!).slice() : new Int32Array(2 * length)
  for (let row = 0; row < length; row++) {
    if (validity?.[row] === 0) cells[2 * row + 1] = cells[2 * row]! - 1
    else if (!isText) cells[2 * row + 1] = (cells[2 * row] = row * width) + width
  }
  return { bytes: (isText ? text : slots) ?? new Uint8Array(0), cells }
}

const FNV_PRIME = 0x01000193
/** V8 keeps an integer of 30 bits without allocating. */
const SMALL_INTEGER = 2 ** 30 - 1

const hashOf = (keys: readonly KeyBytes[], row: number): number => {
  let hash = 0
  for (const { bytes, cells } of keys) {
    const end = cells[2 * row + 1]!
    hash = Math.imul(hash ^ (end - cells[2 * row]!), FNV_PRIME)
    for (let at = cells[2 * row]!; at < end; at++) hash = Math.imul(hash ^ bytes[at]!, FNV_PRIME)
  }
  return hash & SMALL_INTEGER
}

const areSame = (keys: readonly KeyBytes[], a: number, b: number): boolean => {
  for (const { bytes, cells } of keys) {
    const end = cells[2 * a + 1]!
    let at = cells[2 * a]!
    let other = cells[2 * b]!
    if (end - at !== cells[2 * b + 1]! - other) return false
    while (at < end) if (bytes[at++] !== bytes[other++]) return false
  }
  return true
}

/** Gives, for each row in turn, the first row with the same keys. */
export const firstRowFinder = (
  columns: readonly RunColumn[],
  schemas: readonly Schema[],
): ((row: number) => number) => {
  const keys = columns.map((column, at) => bytesOfKey(column, schemas[at]!))
  const firstRows = new Map<number, number>()
  return row => {
    for (let hash = hashOf(keys, row); ; hash++) {
      const first = firstRows.get(hash)
      if (first === undefined) firstRows.set(hash, row)
      if (first === undefined || areSame(keys, first, row)) return first ?? row
    }
  }
}

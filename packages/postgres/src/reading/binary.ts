// Makes columns of values in PostgreSQL's binary format, which no setting of the session changes. Numbers are big-endian.
import type { ColumnData } from '@twinframe/core/engine/batch'
import { viewOf } from '@twinframe/io/bytes/sequence'
import { wordsOf } from '@twinframe/io/table/rows'
import type { RowBlock } from '../wire/row-blocks'

/** One column's values, where they lie among the rows. */
export interface Cells {
  readonly bytes: Uint8Array
  readonly view: DataView
  readonly starts: Int32Array
  /** Negative for a null. */
  readonly sizes: Int32Array
}

/** Takes a value that no column can hold, or the `Misfit` that its conversion threw. */
export interface Refusals {
  value(row: number, value: unknown, advice?: string): void
  misfit(row: number, thrown: unknown): void
}

/** It gives no validity, and leaves anything in the place of a null or of a refused value. */
export type Decoder = (cells: Cells, refuse: Refusals) => ColumnData

export const SIZE_BYTES = 4

/** Goes through each row once, since a block is too large for the processor's nearest cache. */
const locate = (view: DataView, rows: readonly number[], starts: Int32Array, sizes: Int32Array): void => {
  const [count, end] = [rows.length, starts.length]
  for (let row = 0; row < count; row++) {
    let at = rows[row]!
    for (let cell = row; cell < end; cell += count) {
      const size = view.getInt32(at)
      at = (at + SIZE_BYTES) | 0
      starts[cell] = at
      sizes[cell] = size
      if (size > 0) at = (at + size) | 0
    }
  }
}

/** Finds the cells of each column, in block after block. They last until the next block. */
export const cellFinder = (columns: number): ((block: RowBlock) => Cells[]) => {
  let room = new Int32Array()
  return ({ bytes, starts: rows }) => {
    const count = columns * rows.length
    if (room.length < 2 * count) room = new Int32Array(3 * count)
    const [view, starts, sizes] = [viewOf(bytes), room.subarray(0, count), room.subarray(count, 2 * count)]
    locate(view, rows, starts, sizes)
    return Array.from({ length: columns }, (_, column) => {
      const span = [column * rows.length, (column + 1) * rows.length] as const
      return { bytes, view, starts: starts.subarray(...span), sizes: sizes.subarray(...span) }
    })
  }
}

/** Undefined if no value is null. */
export const validityOf = ({ sizes }: Cells): Uint8Array | undefined => {
  if (!sizes.includes(-1)) return undefined
  const validity = new Uint8Array(sizes.length)
  for (let row = 0; row < sizes.length; row++) validity[row] = sizes[row]! < 0 ? 0 : 1
  return validity
}

// Each loop sees one kind of array, which keeps it several times faster than one loop for all.

export const decodeBooleans: Decoder = ({ bytes, starts, sizes }) => {
  const values = new Uint8Array(starts.length)
  for (let row = 0; row < starts.length; row++) if (sizes[row]! > 0) values[row] = bytes[starts[row]!]!
  return { layout: 'fixed', values }
}

/** Integers of two or four bytes. */
const wordsIn = ({ view, starts, sizes }: Cells): Int32Array => {
  const words = new Int32Array(starts.length)
  for (let row = 0; row < starts.length; row++) {
    if (sizes[row] === 4) words[row] = view.getInt32(starts[row]!)
    else if (sizes[row] === 2) words[row] = view.getInt16(starts[row]!)
  }
  return words
}

/** Values of eight bytes, in this machine's order. */
const pairsIn = ({ view, starts, sizes }: Cells): ArrayBuffer => {
  const words = new Int32Array(2 * starts.length)
  for (let row = 0; row < starts.length; row++) {
    if (sizes[row]! < 0) continue
    words[2 * row] = view.getInt32(starts[row]! + 4)
    words[2 * row + 1] = view.getInt32(starts[row]!)
  }
  return words.buffer
}

export const decodeInts: Decoder = cells => ({ layout: 'fixed', values: wordsIn(cells) })
export const decodeLongs: Decoder = cells => ({ layout: 'fixed', values: new BigInt64Array(pairsIn(cells)) })
export const decodeFloats: Decoder = cells => ({ layout: 'fixed', values: new Float32Array(wordsIn(cells).buffer) })
export const decodeDoubles: Decoder = cells => ({ layout: 'fixed', values: new Float64Array(pairsIn(cells)) })

/** PostgreSQL counts from 2000, and uses the ends of an integer's range for the infinities. */
const EPOCH = { days: 10_957, milliseconds: 946_684_800_000, microseconds: 946_684_800_000_000n }
const [GREATEST_WORD, LEAST_WORD] = [2 ** 31 - 1, -(2 ** 31)]

const refuseInfinity = (refuse: Refusals, row: number, word: number): void =>
  refuse.value(row, word > 0 ? 'infinity' : '-infinity', 'years run from 1 to 9999')

export const decodeDates: Decoder = (cells, refuse) => {
  const values = wordsIn(cells)
  for (let row = 0; row < values.length; row++) {
    const days = values[row]!
    if (days === GREATEST_WORD || days === LEAST_WORD) refuseInfinity(refuse, row, days)
    else values[row] = days + EPOCH.days
  }
  return { layout: 'fixed', values }
}

const finiteTimesIn = (cells: Cells, refuse: Refusals): BigInt64Array => {
  const times = new BigInt64Array(pairsIn(cells))
  const words = wordsOf(times)
  for (let row = 0; row < times.length; row++) {
    const high = words[2 * row + 1]!
    if (high !== GREATEST_WORD && high !== LEAST_WORD) continue
    refuseInfinity(refuse, row, high)
    times[row] = 0n
  }
  return times
}

export const decodeMicroseconds: Decoder = (cells, refuse) => {
  const values = finiteTimesIn(cells, refuse)
  for (let row = 0; row < values.length; row++) values[row]! += EPOCH.microseconds
  return { layout: 'fixed', values }
}

/** 2^32 microseconds. Kept apart, these two keep every step of the division exact in doubles. */
const WORD = { milliseconds: 4_294_967, microseconds: 296 }

export const millisecondsDecoder =
  (onCut: () => void): Decoder =>
  (cells, refuse) => {
    const words = wordsOf(finiteTimesIn(cells, refuse))
    const values = new Float64Array(cells.starts.length)
    let isCut = false
    for (let row = 0; row < values.length; row++) {
      const high = words[2 * row + 1]!
      const microseconds = high * WORD.microseconds + (words[2 * row]! >>> 0)
      const milliseconds = Math.floor(microseconds / 1000)
      isCut ||= milliseconds * 1000 !== microseconds
      values[row] = high * WORD.milliseconds + milliseconds + EPOCH.milliseconds
    }
    if (isCut) onCut()
    return { layout: 'fixed', values }
  }

/** Below this, a loop copies faster than a call. */
const SHORT_BYTES = 48

/** Text or bytes. The server has checked that text is UTF-8. */
export const decodeBytes: Decoder = ({ bytes: source, view, starts, sizes }) => {
  const offsets = new Int32Array(starts.length + 1)
  for (let row = 0; row < starts.length; row++) offsets[row + 1] = offsets[row]! + Math.max(sizes[row]!, 0)
  const bytes = new Uint8Array(offsets[starts.length]!)
  const target = viewOf(bytes)
  for (let row = 0; row < starts.length; row++) {
    let from = starts[row]!
    let to = offsets[row]!
    const end = offsets[row + 1]!
    if (end - to > SHORT_BYTES) {
      bytes.set(source.subarray(from, from + end - to), to)
      continue
    }
    for (; to + 4 <= end; from += 4, to += 4) target.setInt32(to, view.getInt32(from, true), true)
    while (to < end) bytes[to++] = source[from++]!
  }
  return { layout: 'bytes', offsets, bytes }
}

const UUID_LENGTH = 36
const DASH = '-'.charCodeAt(0)

/** Each byte's two hexadecimal digits, with the first in the high half. */
const HEX_PAIRS = Uint16Array.from({ length: 256 }, (_, byte) =>
  Buffer.from(byte.toString(16).padStart(2, '0')).readUInt16BE(),
)

export const decodeUuids: Decoder = ({ bytes: source, starts, sizes }) => {
  const offsets = new Int32Array(starts.length + 1)
  const bytes = new Uint8Array(UUID_LENGTH * starts.length)
  const [target, pairs] = [viewOf(bytes), HEX_PAIRS]
  for (let row = 0, to = 0; row < starts.length; offsets[++row] = to) {
    const start = starts[row]!
    for (let at = 0, size = sizes[row]!; at < size; at += 2, to += 4) {
      if (at >= 4 && at <= 10) bytes[to++] = DASH
      target.setInt32(to, (pairs[source[start + at]!]! << 16) | pairs[source[start + at + 1]!]!)
    }
  }
  return { layout: 'bytes', offsets, bytes: bytes.subarray(0, offsets[starts.length]) }
}

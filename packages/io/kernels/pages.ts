import { copyText } from './strings'

const MAX_WIDTH = 32

/**
 * Decodes `count` integers of `width` bits from Parquet's mix of repeated and bit-packed runs. It returns false if the
 * bytes end too soon, or if any integer is `limit` or more.
 *
 *   repeated:   | length × 2: varint | value, in whole bytes |
 *   bit-packed: | groups × 2 + 1: varint | 8 values a group, lowest bit first |
 */
export function unpackRuns(at: usize, end: usize, width: i32, count: i32, limit: u32, values: usize): bool {
  if (width > MAX_WIDTH) return false
  const mask = ((<u64>1) << width) - 1
  const valuesEnd = values + ((<usize>count) << 2)
  while (values < valuesEnd) {
    let header: u32 = 0
    for (let shift = 0; ; shift += 7) {
      if (at >= end || shift >= 32) return false
      const byte = <u32>load<u8>(at++)
      header |= (byte & 0x7f) << shift
      if (byte < 0x80) break
    }
    const packed = (header & 1) == 1
    const length = min(<u64>(header >> 1) * (packed ? 8 : 1), <u64>((valuesEnd - values) >> 2))
    const size = ((packed ? length * width : <u64>width) + 7) >> 3
    if (size > <u64>(end - at)) return false
    const runEnd = values + ((<usize>length) << 2)
    const step = packed ? <u64>width : 0
    let largest: u32 = 0
    for (let bit: u64 = 0; values < runEnd; values += 4, bit += step) {
      const value = <u32>((load<u64>(at + <usize>(bit >> 3)) >> (bit & 7)) & mask)
      store<u32>(values, value)
      largest = max(largest, value)
    }
    if (largest >= limit) return false
    at += <usize>size
  }
  return true
}

/**
 * Turns `count` byte arrays, each after its 4-byte length, into Arrow's offsets and bytes, after the `total` bytes that
 * are there. It returns the new total, or -1 if they end too soon.
 */
export function splitByteArrays(at: usize, end: usize, count: i32, offsets: usize, bytes: usize, total: usize): i32 {
  store<u32>(offsets, <u32>total)
  for (let index = 0; index < count; index++) {
    if (end - at < 4) return -1
    const length = <usize>load<u32>(at)
    at += 4
    if (length > end - at) return -1
    copyText(bytes + total, at, length)
    at += length
    total += length
    store<u32>(offsets + ((<usize>index) << 2), <u32>total, 4)
  }
  return <i32>total
}

import { copyText } from './strings'

const MAX_WIDTH = 32
/** Four values of this width lie within one load of 8 bytes, wherever in its first byte they start. */
const MAX_WIDTH_OF_FOUR = 14

/** Fills `values` from bits that are packed lowest first, and returns the largest. */
function unpackBits(at: usize, width: i32, values: usize, valuesEnd: usize): u32 {
  const mask = ((<u64>1) << width) - 1
  let bit: u64 = 0
  let largests = i32x4.splat(0)
  for (; width <= MAX_WIDTH_OF_FOUR && values + 16 <= valuesEnd; values += 16, bit += 4 * width) {
    const bits = load<u64>(at + <usize>(bit >> 3)) >> (bit & 7)
    const shifted = i32x4(<i32>bits, <i32>(bits >> width), <i32>(bits >> (2 * width)), <i32>(bits >> (3 * width)))
    const four = v128.and(shifted, i32x4.splat(<i32>mask))
    v128.store(values, four)
    largests = i32x4.max_u(largests, four)
  }
  let largest = <u32>(
    max(
      max(i32x4.extract_lane(largests, 0), i32x4.extract_lane(largests, 1)),
      max(i32x4.extract_lane(largests, 2), i32x4.extract_lane(largests, 3)),
    )
  )
  for (; values < valuesEnd; values += 4, bit += width) {
    const value = <u32>((load<u64>(at + <usize>(bit >> 3)) >> (bit & 7)) & mask)
    store<u32>(values, value)
    largest = max(largest, value)
  }
  return largest
}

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
    const first = <u32>(load<u64>(at) & mask)
    if (length > 0 && (packed ? unpackBits(at, width, values, runEnd) : first) >= limit) return false
    if (!packed) for (; values < runEnd; values += 16) v128.store(values, i32x4.splat(first))
    values = runEnd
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

import { copyText } from './strings'

const MAX_WIDTH = 32
/** A value of this width lies within 4 bytes, wherever in the first it starts. */
const MAX_WIDTH_IN_LANE = 25

/** For four values that start at these bits, the swizzle that brings each one's bytes into its lane. */
// @inline
function bytesFrom(bits: v128): v128 {
  return i32x4.add(i32x4.mul(i32x4.shr_u(bits, 3), i32x4.splat(0x01010101)), i32x4.splat(0x03020100))
}

/** Lanes cannot be shifted by different amounts, so each is multiplied by the power of two that puts its value on top. */
// @inline
function liftsFrom(bits: v128, width: i32): v128 {
  const powers = i8x16(i8(128), 64, 32, 16, 8, 4, 2, 1, 0, 0, 0, 0, 0, 0, 0, 0)
  const lifts = v128.and(i8x16.swizzle(powers, v128.and(bits, i32x4.splat(7))), i32x4.splat(0xff))
  return i32x4.shl(lifts, MAX_WIDTH_IN_LANE - width)
}

/** Fills `values` from bits that are packed lowest first, and returns the largest. Eight values take `width` bytes. */
function unpackBits(at: usize, width: i32, values: usize, valuesEnd: usize): u32 {
  const lowBits = i32x4.mul(i32x4(0, 1, 2, 3), i32x4.splat(width))
  const highBits = i32x4.add(lowBits, i32x4.splat((4 * width) & 7))
  const lowBytes = bytesFrom(lowBits)
  const highBytes = bytesFrom(highBits)
  const lowLifts = liftsFrom(lowBits, width)
  const highLifts = liftsFrom(highBits, width)
  let largests = i32x4.splat(0)
  if (width > 0 && width <= MAX_WIDTH_IN_LANE)
    for (; values + 32 <= valuesEnd; values += 32, at += width) {
      const low = i32x4.shr_u(i32x4.mul(i8x16.swizzle(v128.load(at), lowBytes), lowLifts), 32 - width)
      const high = i32x4.shr_u(i32x4.mul(i8x16.swizzle(v128.load(at + (width >> 1)), highBytes), highLifts), 32 - width)
      v128.store(values, low)
      v128.store(values, high, 16)
      largests = i32x4.max_u(largests, i32x4.max_u(low, high))
    }
  let largest = <u32>(
    max(
      max(i32x4.extract_lane(largests, 0), i32x4.extract_lane(largests, 1)),
      max(i32x4.extract_lane(largests, 2), i32x4.extract_lane(largests, 3)),
    )
  )
  const mask = ((<u64>1) << width) - 1
  for (let bit: u64 = 0; values < valuesEnd; values += 4, bit += width) {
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

// @inline
function lookUp<T>(codes: usize, row: u32, entries: usize, values: usize): void {
  store<T>(values + row * sizeof<T>(), load<T>(entries + load<u32>(codes + row * 4) * sizeof<T>()))
}

function lookUpAs<T>(codes: usize, count: u32, entries: usize, values: usize): void {
  for (; count >= 4; count -= 4, codes += 16, values += 4 * sizeof<T>()) {
    lookUp<T>(codes, 0, entries, values)
    lookUp<T>(codes, 1, entries, values)
    lookUp<T>(codes, 2, entries, values)
    lookUp<T>(codes, 3, entries, values)
  }
  for (let row: u32 = 0; row < count; row++) lookUp<T>(codes, row, entries, values)
}

/** Gives each code its entry, of 4 or 8 bytes. */
export function lookUpCodes(codes: usize, count: u32, entries: usize, width: u32, values: usize): void {
  if (width == 4) lookUpAs<u32>(codes, count, entries, values)
  else lookUpAs<u64>(codes, count, entries, values)
}

// From the values that a file stores to those that a batch holds.
import { cellAt, endOf, startOf } from '../cells'
import { putCell } from './encodings'

/** Turns 64-bit integers into 32-bit ones. It gives up, with false, at the first that does not fit. */
export function narrowLongs(longs: usize, count: u32, words: usize): bool {
  let index: u32 = 0
  for (; index + 4 <= count; index += 4) {
    const first = v128.load(longs + 8 * index)
    const second = v128.load(longs + 8 * index, 16)
    const lows = i32x4.shuffle(first, second, 0, 2, 4, 6)
    if (v128.any_true(v128.xor(i32x4.shuffle(first, second, 1, 3, 5, 7), i32x4.shr_s(lows, 31)))) return false
    v128.store(words + 4 * index, lows)
  }
  for (; index < count; index++) {
    const value = load<i64>(longs + 8 * index)
    if (value != <i32>value) return false
    store<i32>(words + 4 * index, <i32>value)
  }
  return true
}

/** Keeps the low byte of each 32-bit integer. */
export function narrowWords(words: usize, count: u32, bytes: usize): void {
  for (let index: u32 = 0; index < count; index++) store<u8>(bytes + index, load<u8>(words + 4 * index))
}

export function widenUnsigned(words: usize, count: u32, longs: usize): void {
  for (let index: u32 = 0; index < count; index++) store<u64>(longs + 8 * index, load<u32>(words + 4 * index))
}

/** Stores the least and the greatest of some integers of 4 or 8 bytes, as two doubles. Of none, both are 0. */
export function findExtent(values: usize, size: u32, count: u32, extent: usize): void {
  let least: i64 = count == 0 ? 0 : size == 4 ? <i64>load<i32>(values) : load<i64>(values)
  let greatest = least
  let leasts = i32x4.splat(<i32>least)
  let greatests = leasts
  let index: u32 = 0
  for (; size == 4 && index + 4 <= count; index += 4) {
    leasts = i32x4.min_s(leasts, v128.load(values + 4 * index))
    greatests = i32x4.max_s(greatests, v128.load(values + 4 * index))
  }
  for (; index < count; index++) {
    const value = size == 4 ? <i64>load<i32>(values + 4 * index) : load<i64>(values + 8 * index)
    least = min(least, value)
    greatest = max(greatest, value)
  }
  for (let lane = 0; size == 4 && lane < 4; lane++) {
    least = min<i64>(least, i32x4.extract_lane(leasts, 0))
    greatest = max<i64>(greatest, i32x4.extract_lane(greatests, 0))
    leasts = i32x4.shuffle(leasts, leasts, 1, 2, 3, 0)
    greatests = i32x4.shuffle(greatests, greatests, 1, 2, 3, 0)
  }
  store<f64>(extent, <f64>least)
  store<f64>(extent, <f64>greatest, 8)
}

/** The divisor is a constant wherever this is inlined, so the division becomes a multiplication. */
// @inline
function divideDown(ticks: usize, size: u32, count: u32, divisor: i64, milliseconds: usize): bool {
  let remainders: i64 = 0
  for (let index: u32 = 0; index < count; index++) {
    const value = load<i64>(ticks + size * index)
    const quotient = value / divisor
    const remainder = value - quotient * divisor
    store<i64>(milliseconds + 8 * index, quotient + (remainder >> 63))
    remainders |= remainder
  }
  return remainders != 0
}

/** Rounds microseconds or nanoseconds down to milliseconds, and says whether that cut any digit. */
export function cutToMilliseconds(ticks: usize, size: u32, count: u32, isNanoseconds: bool, milliseconds: usize): bool {
  if (isNanoseconds) return divideDown(ticks, size, count, 1_000_000, milliseconds)
  return divideDown(ticks, size, count, 1000, milliseconds)
}

const JULIAN_DAY_OF_1970: i64 = 2_440_588

/** Adds the day of each INT96, which follows 8 bytes for its time of day. */
export function addJulianDays(int96s: usize, count: u32, milliseconds: usize): void {
  for (let index: u32 = 0; index < count; index++, milliseconds += 8) {
    const day = <i64>load<i32>(int96s + 12 * index, 8) - JULIAN_DAY_OF_1970
    store<i64>(milliseconds, load<i64>(milliseconds) + day * 86_400_000)
  }
}

/** The last 8 bytes before `end` of a big-endian integer that has `left` bytes there. */
// @inline
function wordBefore(end: usize, left: usize): i64 {
  const bytes = min(left, 8)
  return bswap<i64>(load<i64>(end - bytes)) >> (64 - 8 * bytes)
}

/** Turns big-endian integers into little-endian ones of `size` bytes. It gives up, with false, if one does not fit. */
export function readBigEndian(cells: usize, count: u32, size: u32, values: usize): bool {
  for (let index: u32 = 0; index < count; index++) {
    const start = startOf(cellAt(cells, index))
    let end = endOf(cellAt(cells, index))
    let word: i64 = 0
    for (const last = values + size; values < last; values += 8, end -= min(end - start, 8)) {
      word = end > start ? wordBefore(end, end - start) : word >> 63
      store<i64>(values, word)
    }
    for (; end > start; end -= min(end - start, 8)) if (wordBefore(end, end - start) != word >> 63) return false
  }
  return true
}

export const enum Uuid {
  Characters = 36,
}

/** Points each cell at the text of its UUID. It returns false if one does not have 16 bytes. */
export function spellUuids(cells: usize, count: u32, out: usize): bool {
  const digits = i8x16(48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 97, 98, 99, 100, 101, 102)
  for (let index: u32 = 0; index < count; index++, out += Uuid.Characters) {
    const start = startOf(cellAt(cells, index))
    if (endOf(cellAt(cells, index)) - start != 16) return false
    const highs = i8x16.swizzle(digits, i8x16.shr_u(v128.load(start), 4))
    const lows = i8x16.swizzle(digits, v128.and(v128.load(start), i8x16.splat(15)))
    v128.store(out, i8x16.shuffle(highs, lows, 0, 16, 1, 17, 2, 18, 3, 19, 0, 4, 20, 5, 21, 0, 6, 22))
    v128.store(out, i8x16.shuffle(highs, lows, 7, 23, 0, 8, 24, 9, 25, 0, 10, 26, 11, 27, 12, 28, 13, 29), 16)
    v128.store(out, i8x16.shuffle(highs, lows, 14, 30, 15, 31, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0), 32)
    for (let hyphen = 8; hyphen < 24; hyphen += 5) store<u8>(out + hyphen, 0x2d)
    putCell(cells, index, out, out + Uuid.Characters)
  }
  return true
}

/** The cells' bytes in all. */
export function measureCells(cells: usize, count: u32): f64 {
  let total: u64 = 0
  for (let index: u32 = 0; index < count; index++) total += endOf(cellAt(cells, index)) - startOf(cellAt(cells, index))
  return <f64>total
}

// @inline
function continues(at: usize): bool {
  return (load<u8>(at) & 0xc0) == 0x80
}

/** Where the character at `at`, which is not ASCII, ends; or 0 if it is not UTF-8. */
// @inline
function afterCharacter(at: usize): usize {
  const lead = <u32>load<u8>(at)
  if (lead < 0xc2 || lead > 0xf4 || !continues(at + 1)) return 0
  if (lead < 0xe0) return at + 2
  // The first two bytes show a spelling that is too long, a surrogate, or a number beyond Unicode.
  const pair = (lead << 8) | load<u8>(at + 1)
  if (pair < 0xe0a0 || pair - 0xeda0 < 0x20 || pair - 0xf080 < 0x10 || pair >= 0xf490 || !continues(at + 2)) return 0
  return lead < 0xf0 ? at + 3 : continues(at + 3) ? at + 4 : 0
}

/** Whether each of some strings, which lie end to end from offset 0, is UTF-8. */
export function areUtf8(offsets: usize, count: u32, bytes: usize): bool {
  const end = bytes + load<u32>(offsets + 4 * count)
  v128.store(end, i8x16.splat(0))
  let isAscii = true
  for (let at = bytes; at < end;) {
    const highBits = i8x16.bitmask(v128.load(at))
    if (highBits == 0) at += 16
    else {
      isAscii = false
      for (at += ctz(highBits); load<i8>(at) < 0;) if ((at = afterCharacter(at)) == 0) return false
    }
  }
  for (let index: u32 = 0; !isAscii && index < count; index++)
    if (continues(bytes + load<u32>(offsets + 4 * index))) return false
  return true
}

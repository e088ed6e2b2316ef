// Marks the values that a filter may need, with a byte of 0 or 1 each. Ranges ascend, and include both their ends.
import { cellAt, endOf, startOf } from '../cells'

function markIntegersAs<T>(values: usize, count: u32, ranges: usize, rangeCount: u32, marks: usize): void {
  for (let index: u32 = 0; index < count; index++) {
    const value = <i64>load<T>(values + index * sizeof<T>())
    let range = ranges
    for (let left = rangeCount; left > 1; left -= left >> 1) {
      const middle = range + 16 * (left >> 1)
      range = select(middle, range, load<i64>(middle) <= value)
    }
    store<u8>(marks + index, u32(value >= load<i64>(range)) & u32(value <= load<i64>(range, 8)))
  }
}

// @inline
function areWithin(words: usize, least: v128, greatest: v128): v128 {
  const values = v128.load(words)
  return i32x4.eq(values, i32x4.min_s(i32x4.max_s(values, least), greatest))
}

/** For 32-bit integers and a range that has some of them, eight at a time. */
function markWords(words: usize, count: u32, least: i64, greatest: i64, marks: usize): void {
  const leasts = i32x4.splat(<i32>max<i64>(least, i32.MIN_VALUE))
  const greatests = i32x4.splat(<i32>min<i64>(greatest, i32.MAX_VALUE))
  for (let index: u32 = 0; index < count; index += 8, words += 32) {
    const halves = i16x8.narrow_i32x4_s(areWithin(words, leasts, greatests), areWithin(words + 16, leasts, greatests))
    v128.store64_lane(marks + index, i8x16.neg(i8x16.narrow_i16x8_s(halves, halves)), 0)
  }
}

/** For integers of 1, 4 or 8 bytes. There is at least one range, and each is two 64-bit integers. */
export function markIntegers(values: usize, size: u32, count: u32, ranges: usize, rangeCount: u32, marks: usize): void {
  if (size == 1) markIntegersAs<u8>(values, count, ranges, rangeCount, marks)
  else if (size == 4 && rangeCount == 1 && load<i64>(ranges) <= i32.MAX_VALUE && load<i64>(ranges, 8) >= i32.MIN_VALUE)
    markWords(values, count, load<i64>(ranges), load<i64>(ranges, 8), marks)
  else if (size == 4) markIntegersAs<i32>(values, count, ranges, rangeCount, marks)
  else markIntegersAs<i64>(values, count, ranges, rangeCount, marks)
}

// @inline
function bitAt(bitmap: usize, place: u32): u32 {
  return (load<u32>(bitmap + 4 * (place >> 5)) >> place) & 1
}

function markByBitmapAs<T>(values: usize, count: u32, first: i64, bitmap: usize, bits: u32, marks: usize): void {
  let index: u32 = 0
  if (sizeof<T>() == 4 && first >= i32.MIN_VALUE && first + bits <= i32.MAX_VALUE)
    for (const firsts = i32x4.splat(<i32>first), beyond = i32x4.splat(bits); index < count; index += 4) {
      const places = i32x4.min_u(i32x4.sub(v128.load(values + 4 * index), firsts), beyond)
      store<u8>(marks + index, bitAt(bitmap, i32x4.extract_lane(places, 0)))
      store<u8>(marks + index, bitAt(bitmap, i32x4.extract_lane(places, 1)), 1)
      store<u8>(marks + index, bitAt(bitmap, i32x4.extract_lane(places, 2)), 2)
      store<u8>(marks + index, bitAt(bitmap, i32x4.extract_lane(places, 3)), 3)
    }
  for (; index < count; index++)
    store<u8>(marks + index, bitAt(bitmap, <u32>min<u64>(<i64>load<T>(values + index * sizeof<T>()) - first, bits)))
}

/** For integers of 1, 4 or 8 bytes, and so many bits for those from `first` on. The bit after the last is cleared. */
export function markByBitmap(
  values: usize,
  size: u32,
  count: u32,
  first: i64,
  bitmap: usize,
  bits: u32,
  marks: usize,
): void {
  store<u8>(bitmap + (bits >> 3), (<u32>load<u8>(bitmap + (bits >> 3))) & ~(1 << (bits & 7)))
  if (size == 1) markByBitmapAs<u8>(values, count, first, bitmap, bits, marks)
  else if (size == 4) markByBitmapAs<i32>(values, count, first, bitmap, bits, marks)
  else markByBitmapAs<i64>(values, count, first, bitmap, bits, marks)
}

/** For floats or doubles. NaN is always marked. */
export function markFractions(values: usize, size: u32, count: u32, least: f64, greatest: f64, marks: usize): void {
  for (let index: u32 = 0; index < count; index++) {
    const value = size == 4 ? <f64>load<f32>(values + 4 * index) : load<f64>(values + 8 * index)
    store<u8>(marks + index, 1 ^ (u32(value < least) | u32(value > greatest)))
  }
}

function isAtMost(cell: usize, other: usize): bool {
  const length = endOf(cell) - startOf(cell)
  const otherLength = endOf(other) - startOf(other)
  const shared = min(length, otherLength)
  for (let done: usize = 0; done < shared; done += 8) {
    const word = load<u64>(startOf(cell) + done)
    const otherWord = load<u64>(startOf(other) + done)
    if (word == otherWord) continue
    if (done + <usize>(ctz(word ^ otherWord) >> 3) >= shared) break
    return bswap(word) < bswap(otherWord)
  }
  return length <= otherLength
}

/** There is at least one range, and each is two cells. With `isOpen`, they have no upper ends. */
export function markCells(cells: usize, count: u32, ranges: usize, rangeCount: u32, isOpen: bool, marks: usize): void {
  for (let index: u32 = 0; index < count; index++) {
    const cell = cellAt(cells, index)
    let range = ranges
    for (let left = rangeCount; left > 1; left -= left >> 1)
      if (isAtMost(range + 16 * (left >> 1), cell)) range += 16 * (left >> 1)
    store<u8>(marks + index, u32(isAtMost(range, cell) && (isOpen || isAtMost(cell, range + 8))))
  }
}

/** Keeps the marks of the rows whose byte in `others` is `wanted`. */
export function keepMarks(marks: usize, others: usize, wanted: u8, count: u32): void {
  for (let index: u32 = 0; index < count; index += 16) {
    const isWanted = i8x16.eq(v128.load(others + index), i8x16.splat(wanted))
    v128.store(marks + index, v128.and(v128.load(marks + index), isWanted))
  }
}

/** Gives the rows at some positions new marks. */
export function putMarks(marks: usize, positions: usize, others: usize, count: u32): void {
  for (let index: u32 = 0; index < count; index++)
    store<u8>(marks + load<u32>(positions + 4 * index), load<u8>(others + index))
}

/** For each pattern of four bits, the positions of those that are set. */
// prettier-ignore
const POSITIONS = memory.data<u32>([
  0, 0, 0, 0,   0, 0, 0, 0,   1, 0, 0, 0,   0, 1, 0, 0,
  2, 0, 0, 0,   0, 2, 0, 0,   1, 2, 0, 0,   0, 1, 2, 0,
  3, 0, 0, 0,   0, 3, 0, 0,   1, 3, 0, 0,   0, 1, 3, 0,
  2, 3, 0, 0,   0, 2, 3, 0,   1, 2, 3, 0,   0, 1, 2, 3,
], 16)

// @inline
function bitsOf(marks: usize): u32 {
  return i8x16.bitmask(i16x8.shl(v128.load(marks), 7))
}

/** Lists the rows that are marked, of which there are `marked`. */
export function listMarked(marks: usize, count: u32, marked: u32, positions: usize): void {
  const isSparse = marked < count >> 4
  for (let first: u32 = 0; first < count; first += 32) {
    let bits =
      (bitsOf(marks + first) | (bitsOf(marks + first + 16) << 16)) & (u32.MAX_VALUE >> (32 - min(count - first, 32)))
    if (isSparse) for (; bits != 0; bits &= bits - 1, positions += 4) store<u32>(positions, first + ctz(bits))
    else
      for (let row = first; row < first + 32; row += 4, bits >>= 4) {
        v128.store(positions, i32x4.add(v128.load(16 * (bits & 15), POSITIONS), i32x4.splat(row)))
        positions += 4 * popcnt(bits & 15)
      }
  }
}

// Totals by group. Without `ids`, every row is in group 0.
//
//   compensated sum:  | high: f64 | low: f64 |      low gathers what each addition to high rounded away
import { countSet } from '../vectors/masks'
import { addressAt, get, getMany, put, Rows, Span } from '../vectors/span'

// @inline
function addTo(totals: usize, id: u32, amount: i64): void {
  put<i64>(totals, id, get<i64>(totals, id) + amount)
}

export function countRows(count: u32, ids: usize, totals: usize): void {
  if (ids == 0) return addTo(totals, 0, count)
  let row: u32 = 0
  for (; row + 4 <= count; row += 4) {
    const groups = addressAt<u32>(ids, row)
    addTo(totals, get<u32>(groups, 0), 1)
    addTo(totals, get<u32>(groups, 1), 1)
    addTo(totals, get<u32>(groups, 2), 1)
    addTo(totals, get<u32>(groups, 3), 1)
  }
  for (; row < count; row++) addTo(totals, get<u32>(ids, row), 1)
}

function totalOf<T>(count: u32, values: usize): i64 {
  if (sizeof<T>() == 1) return countSet(values, count)
  let pair = i64x2.splat(0)
  let row: u32 = 0
  for (; row + 2 <= count; row += 2)
    pair = i64x2.add(pair, sizeof<T>() == 4 ? v128.load32x2_s(values + row * 4) : getMany<T>(values, row))
  return i64x2.extract_lane(pair, 0) + i64x2.extract_lane(pair, 1) + (row < count ? i64(get<T>(values, row)) : 0)
}

export function sumIntegers<T>(count: u32, ids: usize, values: usize, totals: usize): void {
  if (ids == 0) return addTo(totals, 0, totalOf<T>(count, values))
  let row: u32 = 0
  for (; row + 4 <= count; row += 4) {
    const groups = addressAt<u32>(ids, row)
    const amounts = addressAt<T>(values, row)
    addTo(totals, get<u32>(groups, 0), i64(get<T>(amounts, 0)))
    addTo(totals, get<u32>(groups, 1), i64(get<T>(amounts, 1)))
    addTo(totals, get<u32>(groups, 2), i64(get<T>(amounts, 2)))
    addTo(totals, get<u32>(groups, 3), i64(get<T>(amounts, 3)))
  }
  for (; row < count; row++) addTo(totals, get<u32>(ids, row), i64(get<T>(values, row)))
}

function areZeros(count: u32, words: usize): bool {
  let row: u32 = 0
  while (row + 2 <= count && !v128.any_true(getMany<i64>(words, row))) row += 2
  while (row < count && get<i64>(words, row) == 0) row++
  return row == count
}

export function sumWide<T>(count: u32, ids: usize, values: usize, totals: usize): void {
  // A sum that might wrap also totals its values' high words, and those of real amounts are mostly 0.
  if (sizeof<T>() == 8 && areZeros(count, values)) return
  for (let row: u32 = 0; row < count; row++) {
    const id = ids == 0 ? 0 : get<u32>(ids, row)
    // Words are quicker than vectors to store and load again, as each row of a large group must.
    const total = addressAt<v128>(totals, id)
    const low = sizeof<T>() == 16 ? get<i64>(values, 2 * row) : i64(get<T>(values, row))
    const high = sizeof<T>() == 16 ? get<i64>(values, 2 * row + 1) : low >> 63
    const sum = get<u64>(total, 0) + u64(low)
    put<u64>(total, 0, sum)
    put<i64>(total, 1, get<i64>(total, 1) + high + i64(sum < u64(low)))
  }
}

/** Knuth's two-sum. */
// @inline
export function addCompensated(total: usize, value: f64): void {
  const high = get<f64>(total, 0)
  const sum = high + value
  const added = sum - high
  put<f64>(total, 0, sum)
  put<f64>(total, 1, get<f64>(total, 1) + (high - (sum - added) + (value - added)))
}

// @inline
export function mergeCompensated(total: usize, high: f64, low: f64): void {
  addCompensated(total, high)
  put<f64>(total, 1, get<f64>(total, 1) + low)
}

const WORTH_SPLITTING: u32 = 64
/** Below this, no order of addition can overflow. */
export const SAFE_MAGNITUDE: f64 = 1e290

/** Adds an even number of values as two sums side by side, unless an overflow would make their order matter. */
function sumInPairs(count: u32, values: usize, total: usize): bool {
  let high = f64x2.splat(0)
  let low = high
  let magnitude = high
  for (let row: u32 = 0; row < count; row += 2) {
    const value = getMany<f64>(values, row)
    const sum = f64x2.add(high, value)
    const added = f64x2.sub(sum, high)
    low = f64x2.add(low, f64x2.add(f64x2.sub(high, f64x2.sub(sum, added)), f64x2.sub(value, added)))
    high = sum
    magnitude = f64x2.add(magnitude, f64x2.abs(value))
  }
  if (!i64x2.all_true(f64x2.lt(magnitude, f64x2.splat(SAFE_MAGNITUDE)))) return false
  mergeCompensated(total, f64x2.extract_lane(high, 0), f64x2.extract_lane(low, 0))
  mergeCompensated(total, f64x2.extract_lane(high, 1), f64x2.extract_lane(low, 1))
  return true
}

function sumByGroup(count: u32, ids: usize, values: usize, totals: usize): void {
  let row: u32 = 0
  for (; row + 4 <= count; row += 4) {
    const groups = addressAt<u32>(ids, row)
    const amounts = addressAt<f64>(values, row)
    addCompensated(addressAt<v128>(totals, get<u32>(groups, 0)), get<f64>(amounts, 0))
    addCompensated(addressAt<v128>(totals, get<u32>(groups, 1)), get<f64>(amounts, 1))
    addCompensated(addressAt<v128>(totals, get<u32>(groups, 2)), get<f64>(amounts, 2))
    addCompensated(addressAt<v128>(totals, get<u32>(groups, 3)), get<f64>(amounts, 3))
  }
  for (; row < count; row++) addCompensated(addressAt<v128>(totals, get<u32>(ids, row)), get<f64>(values, row))
}

export function sumDoubles(count: u32, ids: usize, values: usize, totals: usize): void {
  if (ids != 0) return sumByGroup(count, ids, values, totals)
  const paired = count >= WORTH_SPLITTING && sumInPairs(count & ~1, values, totals) ? count & ~1 : 0
  for (let row = paired; row < count; row++) addCompensated(totals, get<f64>(values, row))
}

// @inline
export function roundCompensated(total: usize): f64 {
  const sum = get<f64>(total, 0) + get<f64>(total, 1)
  return isFinite(sum) ? sum : get<f64>(total, 0)
}

export function finishSums(rows: Rows, totals: Span, out: Span): void {
  for (let row: u32 = 0, count = rows.count; row < count; row++)
    put<f64>(out.data, row, roundCompensated(totals.data + row * 16))
}

// Finds the least and the greatest of whole numbers, which may be stored as doubles.
//
//   bounds:  | least: i64 | greatest: i64 |
import { saturate } from './int128'
import { isAllSet, stretchMask } from './masks'
import { addressAt, get, getMany, isGiven, Mask, Optional, perRegister, put, Rows, Span, Storage } from './span'

/** The rows from `start`, one at a time. */
function measureEach<T>(start: u32, count: u32, source: usize, validity: usize, bounds: usize): void {
  let least = get<i64>(bounds, 0)
  let greatest = get<i64>(bounds, 1)
  for (let row = start; row < count; row++) {
    const value = sizeof<T>() == 16 ? saturate(get<v128>(source, row)) : i64(get<T>(source, row))
    if ((value < least || value > greatest) && (validity == 0 || get<bool>(validity, row))) {
      least = min(least, value)
      greatest = max(greatest, value)
    }
  }
  put<i64>(bounds, 0, least)
  put<i64>(bounds, 1, greatest)
}

// @inline
function lesser<T>(a: v128, b: v128): v128 {
  if (isFloat<T>()) return f64x2.pmin(a, b)
  return sizeof<T>() == 4 ? i32x4.min_s(a, b) : v128.bitselect(a, b, i64x2.lt_s(a, b))
}

// @inline
function greater<T>(a: v128, b: v128): v128 {
  if (isFloat<T>()) return f64x2.pmax(a, b)
  return sizeof<T>() == 4 ? i32x4.max_s(a, b) : v128.bitselect(a, b, i64x2.gt_s(a, b))
}

// @inline
function laneOf<T>(values: v128): i64 {
  return i64(v128.extract_lane<T>(values, 0))
}

/** Takes in each lane of a register, by turning it round. */
function measureLanes<T>(values: v128, bounds: usize): void {
  for (let lane: u32 = 0; lane < perRegister<T>(); lane++) {
    put<i64>(bounds, 0, min(get<i64>(bounds, 0), laneOf<T>(values)))
    put<i64>(bounds, 1, max(get<i64>(bounds, 1), laneOf<T>(values)))
    values = sizeof<T>() == 4 ? i32x4.shuffle(values, values, 1, 2, 3, 0) : i64x2.shuffle(values, values, 1, 0)
  }
}

/** A register of values, with `stand` in place of those that are null. */
// @inline
function knownAt<T>(values: usize, mask: usize, row: u32, stand: v128): v128 {
  return mask == 0 ? getMany<T>(values, row) : v128.bitselect(getMany<T>(values, row), stand, stretchMask<T>(mask, row))
}

/** Measures the rows from `first`, which is not null, four registers at a time. Gives the first row that is left over. */
// @inline
function measureMany<T>(first: u32, count: u32, source: usize, validity: usize, bounds: usize): u32 {
  const lanes = perRegister<T>()
  const stand = v128.splat<T>(get<T>(source, first))
  let least = stand
  let greatest = stand
  let row = first
  for (; row + 4 * lanes <= count; row += 4 * lanes) {
    const values = addressAt<T>(source, row)
    const mask = validity == 0 ? 0 : validity + row
    const a = knownAt<T>(values, mask, 0, stand)
    const b = knownAt<T>(values, mask, lanes, stand)
    const c = knownAt<T>(values, mask, 2 * lanes, stand)
    const d = knownAt<T>(values, mask, 3 * lanes, stand)
    least = lesser<T>(least, lesser<T>(lesser<T>(a, b), lesser<T>(c, d)))
    greatest = greater<T>(greatest, greater<T>(greater<T>(a, b), greater<T>(c, d)))
  }
  measureLanes<T>(least, bounds)
  measureLanes<T>(greatest, bounds)
  return row
}

function measureAs<T>(count: u32, source: usize, validity: usize, bounds: usize): void {
  let first: u32 = 0
  while (first < count && validity != 0 && !get<bool>(validity, first)) first++
  if (first == count) return
  const done =
    validity == 0 || isAllSet(validity, count)
      ? measureMany<T>(first, count, source, 0, bounds)
      : measureMany<T>(first, count, source, validity, bounds)
  measureEach<T>(done, count, source, validity, bounds)
}

/** Widens `bounds` to take in the values that are not null. */
export function measure(rows: Rows, values: Span, validity: Optional<Mask>, bounds: usize): void {
  const count = rows.count
  const source = values.data
  const mask = isGiven(validity) ? validity.data : 0
  if (values.storage == Storage.Int32) measureAs<i32>(count, source, mask, bounds)
  else if (values.storage == Storage.Int64) measureAs<i64>(count, source, mask, bounds)
  else if (values.storage == Storage.Double) measureAs<f64>(count, source, mask, bounds)
  else measureEach<v128>(0, count, source, mask, bounds)
}

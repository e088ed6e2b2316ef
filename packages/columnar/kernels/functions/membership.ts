import { get, Mask, Optional, put, Rows, Span, Storage } from '../vectors/span'
import { compareText, equalText, View } from '../vectors/text'

// @inline
function isAtMost(isText: bool, member: View, value: View): bool {
  return isText ? compareText(member, value) <= 0 : i64(member) <= i64(value)
}

/** The position of the last member that is at most a value, or 0 if none is. */
// @inline
function nearestTo(isText: bool, value: View, members: usize, size: u32): u32 {
  let first: u32 = 0
  for (let remaining = size; remaining > 1; remaining -= remaining >> 1) {
    const middle = first + (remaining >> 1)
    first = select<u32>(middle, first, isAtMost(isText, get<View>(members, middle), value))
  }
  return first
}

// @inline
function searchAs(isText: bool, count: u32, values: usize, members: usize, size: u32, target: usize): void {
  for (let row: u32 = 0; row < count; row++) {
    const value = get<View>(values, row)
    const nearest = get<View>(members, nearestTo(isText, value, members, size))
    put<bool>(target, row, isText ? equalText(nearest, value) : nearest == value)
  }
}

/** Whether each text, or each value's 64 bits as an integer, is among one or more members in ascending order. */
export function isAmong(rows: Rows, values: Span, members: usize, size: u32, out: Mask): void {
  if (values.storage == Storage.Text) searchAs(true, rows.count, values.data, members, size, out.data)
  else searchAs(false, rows.count, values.data, members, size, out.data)
}

// @inline
function placeAs(
  isText: bool,
  count: u32,
  values: usize,
  members: usize,
  size: u32,
  found: usize,
  target: usize,
): void {
  for (let row: u32 = 0; row < count; row++) {
    const value = get<View>(values, row)
    const position = nearestTo(isText, value, members, size)
    const nearest = get<View>(members, position)
    if (found != 0) put<bool>(found, row, isText ? equalText(nearest, value) : nearest == value)
    put<u32>(target, row, found != 0 ? position : position + u32(isAtMost(isText, nearest, value)))
  }
}

/**
 * How many of the members, as `isAmong` takes them, are at most each value. With `found`, it marks the values that are
 * among them, and gives their positions instead.
 */
export function placeAmong(
  rows: Rows,
  values: Span,
  members: usize,
  size: u32,
  found: Optional<Mask>,
  out: Span,
): void {
  const marks: usize = changetype<usize>(found) == 0 ? 0 : found.data
  if (values.storage == Storage.Text) placeAs(true, rows.count, values.data, members, size, marks, out.data)
  else placeAs(false, rows.count, values.data, members, size, marks, out.data)
}

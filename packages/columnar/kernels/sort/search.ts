// Finds where each of a batch of needles falls in its own stretch of a sorted column.
import { less128 } from '../vectors/int128'
import { get, put, Rows, Span, Storage } from '../vectors/span'
import { compareText } from '../vectors/text'

/** Flags. */
export const enum Search {
  Descending = 1,
  NullsFirst = 2,
  /** The place is after the values that equal the needle, and not before them. */
  PastTies = 4,
}

/** How far past the last needle's place the next is looked for first, since needles often come in order. */
const NEARBY: u32 = 8

/** Text is `u64`. */
// @inline
function isLess<T>(a: T, b: T): bool {
  if (sizeof<T>() == 16) return less128(a, b)
  else if (isSigned<T>()) return a < b
  else return compareText(a, b) < 0
}

// @inline
function comesBefore<T>(column: usize, validity: usize, place: u32, needle: T, flags: Search): bool {
  if (validity != 0 && !get<bool>(validity, place)) return (flags & Search.NullsFirst) != 0
  const value = get<T>(column, place)
  const isPastTies = (flags & Search.PastTies) != 0
  const isSwapped = ((flags & Search.Descending) != 0) != isPastTies
  return (isSwapped ? isLess<T>(needle, value) : isLess<T>(value, needle)) != isPastTies
}

function searchAs<T>(
  count: u32,
  column: usize,
  validity: usize,
  needles: usize,
  starts: usize,
  ends: usize,
  flags: Search,
  places: usize,
): void {
  let last: u32 = 0
  for (let row: u32 = 0; row < count; row++) {
    const needle = get<T>(needles, row)
    let low = get<u32>(starts, row)
    let high = get<u32>(ends, row)
    if (last > low && last + NEARBY < high && !comesBefore<T>(column, validity, last + NEARBY, needle, flags))
      if (comesBefore<T>(column, validity, last - 1, needle, flags)) {
        low = last
        high = last + NEARBY
      }
    while (low < high) {
      const middle = (low + high) >> 1
      const isBefore = comesBefore<T>(column, validity, middle, needle, flags)
      low = select<u32>(middle + 1, low, isBefore)
      high = select<u32>(high, middle, isBefore)
    }
    put<u32>(places, row, (last = low))
  }
}

/** The needles have the column's storage, which is that of an integer or of text. */
export function searchSorted(
  rows: Rows,
  column: usize,
  validity: usize,
  needles: Span,
  starts: Span,
  ends: Span,
  flags: Search,
  out: Span,
): void {
  const count = rows.count
  const storage = needles.storage
  const source = needles.data
  if (storage == Storage.Int32) searchAs<i32>(count, column, validity, source, starts.data, ends.data, flags, out.data)
  else if (storage == Storage.Int64)
    searchAs<i64>(count, column, validity, source, starts.data, ends.data, flags, out.data)
  else if (storage == Storage.Text)
    searchAs<u64>(count, column, validity, source, starts.data, ends.data, flags, out.data)
  else searchAs<v128>(count, column, validity, source, starts.data, ends.data, flags, out.data)
}

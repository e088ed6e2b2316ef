// Aggregates over ranges of rows that lie in order: a group's rows, or a frame's. A lane's ranges never move back, so
// each kernel carries on from the range before.
import { ASSERTING, checkRanges } from '../assertions'
import { Arena, create } from '../memory/arena'
import { allocateZeroed, Region } from '../memory/heap'
import { allocateList, Layout, PREFIX, writeOffsets } from '../lists/elements'
import { compareRows, Order } from '../sort/order'
import { Scan } from '../tables/scan'
import { extend, get, List, newList, NO_ROW, Optional, put, Rows, Span, Storage } from '../vectors/span'
import { addressOf, sizeOf, View, writeText } from '../vectors/text'
import { PlaceRange } from '../window/places'

@unmanaged
class RangeCursor extends PlaceRange {
  /** Some of the range's places, from `head` on. */
  places: List
  head: u32
  /** A 32-bit number for each distinct value. */
  tallies: usize
  result: u64
}

export function newRangeCursor(region: Region, distinct: u32): RangeCursor {
  const cursor = create<RangeCursor>(region)
  cursor.places = newList(region, Storage.Int32, 4)
  cursor.tallies = allocateZeroed(region, u64(distinct) * 4)
  return cursor
}

/** The first place of each range that none comes before in an order, or `NO_ROW`. It keeps those that may yet be. */
export function bestInRanges(rows: Rows, starts: Span, ends: Span, order: Order, cursor: RangeCursor, out: Span): void {
  const places = cursor.places
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    const start = get<u32>(starts.data, row)
    while (cursor.head < places.count && get<u32>(places.data, cursor.head) < start) cursor.head++
    if (cursor.head == places.count) cursor.head = places.count = 0
    for (cursor.end = max(cursor.end, start); cursor.end < get<u32>(ends.data, row); cursor.end++) {
      while (
        places.count > cursor.head &&
        compareRows(order, cursor.end, order, get<u32>(places.data, places.count - 1)) < 0
      )
        places.count--
      store<u32>(extend(places, 1), cursor.end)
    }
    put<u32>(out.data, row, places.count == 0 ? NO_ROW : get<u32>(places.data, cursor.head))
  }
}

/** `ids` numbers the value at each place. */
export function countDistinctInRanges(
  rows: Rows,
  starts: Span,
  ends: Span,
  ids: usize,
  cursor: RangeCursor,
  out: Span,
): void {
  if (ASSERTING) checkRanges(rows, starts, ends)
  const tallies = cursor.tallies
  let distinct = u32(cursor.result)
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    const start = get<u32>(starts.data, row)
    const end = get<u32>(ends.data, row)
    for (let place = cursor.start, stop = min(start, cursor.end); place < stop; place++) {
      const left = get<u32>(tallies, get<u32>(ids, place)) - 1
      put<u32>(tallies, get<u32>(ids, place), left)
      distinct -= u32(left == 0)
    }
    for (let place = max(cursor.end, start); place < end; place++) {
      const before = get<u32>(tallies, get<u32>(ids, place))
      put<u32>(tallies, get<u32>(ids, place), before + 1)
      distinct += u32(before == 0)
    }
    cursor.start = start
    cursor.end = end
    put<u32>(out.data, row, distinct)
  }
  cursor.result = distinct
}

/** A place of each range's commonest id, or `NO_ROW`. Of equally common ones, it is the first in an order. */
export function modesInRanges(
  rows: Rows,
  starts: Span,
  ends: Span,
  ids: usize,
  order: Order,
  cursor: RangeCursor,
  out: Span,
): void {
  const tallies = cursor.tallies
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    const start = get<u32>(starts.data, row)
    if (start != cursor.start) {
      for (let place = cursor.start; place < cursor.end; place++) put<u32>(tallies, get<u32>(ids, place), 0)
      cursor.start = cursor.end = start
      cursor.result = 0
    }
    // The result is the best place's tally, and `head` is that place.
    for (; cursor.end < get<u32>(ends.data, row); cursor.end++) {
      const tally = get<u32>(tallies, get<u32>(ids, cursor.end)) + 1
      put<u32>(tallies, get<u32>(ids, cursor.end), tally)
      const most = u32(cursor.result)
      if (tally < most || (tally == most && compareRows(order, cursor.end, order, cursor.head) >= 0)) continue
      cursor.result = tally
      cursor.head = cursor.end
    }
    put<u32>(out.data, row, cursor.result == 0 ? NO_ROW : cursor.head)
  }
}

/** How a double that starts as a range's first value takes in each later one. */
export const enum Recurrence {
  Product,
  ExponentialMean,
}

/** Only the mean has a use for `alpha`. */
export function recurInRanges(
  recurrence: Recurrence,
  rows: Rows,
  starts: Span,
  ends: Span,
  values: usize,
  alpha: f64,
  cursor: RangeCursor,
  out: Span,
): void {
  let state = reinterpret<f64>(cursor.result)
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    const start = get<u32>(starts.data, row)
    const end = get<u32>(ends.data, row)
    let place = start == cursor.start ? cursor.end : start
    for (; place < end; place++) {
      const value = get<f64>(values, place)
      if (place == start) state = value
      else state = recurrence == Recurrence.Product ? state * value : alpha * value + (1 - alpha) * state
    }
    cursor.start = start
    cursor.end = place
    put<f64>(out.data, row, state)
  }
  cursor.result = reinterpret<u64>(state)
}

function listOf(places: List, elements: usize, layout: Layout, arena: Arena): View {
  let size: u64 = 0
  for (let index: u32 = 0; index < places.count; index++)
    size += sizeOf(get<View>(elements, get<u32>(places.data, index)))
  const list = allocateList(arena, places.count, size)
  for (let index: u32 = 0, target = addressOf(list) + PREFIX; index < places.count; index++)
    target = writeText(target, get<View>(elements, get<u32>(places.data, index)))
  return writeOffsets(layout, list)
}

/** A list of each range's packed elements or, with `ids`, of the first with each id. Equal lists in a row share bytes. */
export function collectRanges(
  rows: Rows,
  starts: Span,
  ends: Span,
  elements: usize,
  layout: Layout,
  ids: Optional<usize>,
  cursor: RangeCursor,
  arena: Arena,
  out: Span,
): void {
  const places = cursor.places
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    const start = get<u32>(starts.data, row)
    if (start != cursor.start) {
      cursor.start = cursor.end = start
      cursor.result = places.count = 0
    }
    for (; cursor.end < get<u32>(ends.data, row); cursor.end++) {
      if (ids != 0) {
        const id = get<u32>(ids, cursor.end)
        if (get<u32>(cursor.tallies, id) == start + 1) continue
        put<u32>(cursor.tallies, id, start + 1)
      }
      store<u32>(extend(places, 1), cursor.end)
      cursor.result = 0
    }
    if (cursor.result == 0) cursor.result = listOf(places, elements, layout, arena)
    put<View>(out.data, row, cursor.result)
  }
}

/** Notes the scan's position under each id that is not `NO_ROW`. */
export function notePositions(scan: Scan, ids: Span, positions: usize): void {
  for (let row: u32 = 0, count = scan.count; row < count; row++) {
    const id = get<u32>(ids.data, row)
    if (id != NO_ROW) put<u32>(positions, id, scan.position + row)
  }
}

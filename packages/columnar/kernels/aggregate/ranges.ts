// Aggregates over ranges of rows that lie in order: a group's rows, or a frame's. A lane's ranges never move back, so
// each kernel carries on from the range before.
import { Arena, bump, create } from '../memory/arena'
import { allocateZeroed, Region } from '../memory/heap'
import { PREFIX } from '../lists/elements'
import { compareRows, Order } from '../sort/order'
import { Scan } from '../tables/scan'
import { extend, get, List, newList, NO_ROW, put, Rows, Span, Storage } from '../vectors/span'
import { addressOf, copyShort, sizeOf, View, viewOf } from '../vectors/text'
import { Stretch } from '../window/places'

@unmanaged
class Walk extends Stretch {
  /** Some of the range's places, from `head` on. */
  places: List
  head: u32
  /** A 32-bit number for each distinct value. */
  tallies: usize
  result: u64
}

export function newWalk(region: Region, distinct: u32): Walk {
  const walk = create<Walk>(region)
  walk.places = newList(region, Storage.Int32, 4)
  walk.tallies = allocateZeroed(region, u64(distinct) * 4)
  return walk
}

/** The first place of each range that none comes before in an order, or `NO_ROW`. It keeps those that may yet be. */
export function bestInRanges(rows: Rows, starts: Span, ends: Span, order: Order, walk: Walk, out: Span): void {
  const places = walk.places
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    const start = get<u32>(starts.data, row)
    while (walk.head < places.count && get<u32>(places.data, walk.head) < start) walk.head++
    if (walk.head == places.count) walk.head = places.count = 0
    for (walk.end = max(walk.end, start); walk.end < get<u32>(ends.data, row); walk.end++) {
      while (
        places.count > walk.head &&
        compareRows(order, walk.end, order, get<u32>(places.data, places.count - 1)) < 0
      )
        places.count--
      store<u32>(extend(places, 1), walk.end)
    }
    put<u32>(out.data, row, places.count == 0 ? NO_ROW : get<u32>(places.data, walk.head))
  }
}

/** `ids` numbers the value at each place. */
export function countDistinctInRanges(rows: Rows, starts: Span, ends: Span, ids: usize, walk: Walk, out: Span): void {
  const tallies = walk.tallies
  let distinct = u32(walk.result)
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    const start = get<u32>(starts.data, row)
    const end = get<u32>(ends.data, row)
    for (let place = walk.start, stop = min(start, walk.end); place < stop; place++) {
      const left = get<u32>(tallies, get<u32>(ids, place)) - 1
      put<u32>(tallies, get<u32>(ids, place), left)
      distinct -= u32(left == 0)
    }
    for (let place = max(walk.end, start); place < end; place++) {
      const before = get<u32>(tallies, get<u32>(ids, place))
      put<u32>(tallies, get<u32>(ids, place), before + 1)
      distinct += u32(before == 0)
    }
    walk.start = start
    walk.end = end
    put<u32>(out.data, row, distinct)
  }
  walk.result = distinct
}

function listOf(places: List, elements: usize, arena: Arena): View {
  let size: u64 = PREFIX
  for (let index: u32 = 0; index < places.count; index++)
    size += sizeOf(get<View>(elements, get<u32>(places.data, index)))
  const list = bump(arena, usize(min<u64>(size, u32.MAX_VALUE)))
  store<u32>(list, places.count)
  for (let index: u32 = 0, target = list + PREFIX; index < places.count; index++) {
    const element = get<View>(elements, get<u32>(places.data, index))
    copyShort(target, addressOf(element), sizeOf(element))
    target += sizeOf(element)
  }
  return viewOf(list, u32(size))
}

/** A list of each range's packed elements or, with `ids`, of the first with each id. Equal lists in a row share bytes. */
export function collectRanges(
  rows: Rows,
  starts: Span,
  ends: Span,
  elements: usize,
  ids: usize,
  walk: Walk,
  arena: Arena,
  out: Span,
): void {
  const places = walk.places
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    const start = get<u32>(starts.data, row)
    if (start != walk.start) {
      walk.start = walk.end = start
      walk.result = places.count = 0
    }
    for (; walk.end < get<u32>(ends.data, row); walk.end++) {
      if (ids != 0) {
        const id = get<u32>(ids, walk.end)
        if (get<u32>(walk.tallies, id) == start + 1) continue
        put<u32>(walk.tallies, id, start + 1)
      }
      store<u32>(extend(places, 1), walk.end)
      walk.result = 0
    }
    if (walk.result == 0) walk.result = listOf(places, elements, arena)
    put<View>(out.data, row, walk.result)
  }
}

/** Notes the scan's position under each id that is not `NO_ROW`. */
export function notePositions(scan: Scan, ids: Span, positions: usize): void {
  for (let row: u32 = 0, count = scan.count; row < count; row++) {
    const id = get<u32>(ids.data, row)
    if (id != NO_ROW) put<u32>(positions, id, scan.position + row)
  }
}

// Sorts within each list, by a merge sort of entries that hold each element beside its order key.
//
//   entry:  | key: View | element: View |
import { writeElementKeys } from '../keys/order-key'
import { Arena, bump, resetArena } from '../memory/arena'
import { get, put, Rows, Span } from '../vectors/span'
import { addressOf, compareText, sizeOf, View, writeText } from '../vectors/text'
import {
  allocateList,
  contentsOf,
  countIn,
  elementAt,
  endOf,
  Layout,
  PREFIX,
  viewBetween,
  writeOffsets,
} from './elements'

export const enum ListOrder {
  Ascending,
  Descending,
  /** For elements that may be null, which their first leaf then shows. */
  DescendingNullsLast,
}

const ENTRY_BYTES: u32 = 16

// @inline
function keyAt(entries: usize, index: u32): View {
  return get<View>(entries, index * 2)
}

// @inline
function elementIn(entries: usize, index: u32): View {
  return get<View>(entries, index * 2 + 1)
}

// @inline
function comesBefore(order: ListOrder, entries: usize, a: u32, b: u32): bool {
  const difference = compareText(keyAt(entries, a), keyAt(entries, b))
  const hasNull =
    order == ListOrder.DescendingNullsLast &&
    !(load<bool>(addressOf(elementIn(entries, a))) && load<bool>(addressOf(elementIn(entries, b))))
  return order == ListOrder.Ascending || hasNull ? difference < 0 : difference > 0
}

/** Sorts stably, and gives whichever of the two buffers then has the entries. */
function sorted(order: ListOrder, entries: usize, spare: usize, count: u32): usize {
  for (let run: u32 = 1; run < count; run *= 2) {
    for (let start: u32 = 0; start < count; start += run * 2) {
      const middle = min(start + run, count)
      const end = min(middle + run, count)
      for (let place = start, left = start, right = middle; place < end; place++) {
        const takesRight = right < end && (left == middle || comesBefore(order, entries, right, left))
        put<v128>(spare, place, get<v128>(entries, takesRight ? right++ : left++))
      }
    }
    const merged = spare
    spare = entries
    entries = merged
  }
  return entries
}

/** `shape` is that of `orderKeys`. Each batch's lists replace what the arena held. */
export function sortLists(
  order: ListOrder,
  rows: Rows,
  lists: Span,
  layout: Layout,
  shape: usize,
  scratch: Arena,
  arena: Arena,
  out: Span,
): void {
  resetArena(arena)
  for (let row: u32 = 0, rowCount = rows.count; row < rowCount; row++) {
    const list = get<View>(lists.data, row)
    const contents = contentsOf(list)
    const count = countIn(list)
    resetArena(scratch)
    const bytes = u64(count) * (ENTRY_BYTES * 2 + 1) + u64(sizeOf(contents)) * 2
    const entries = bump(scratch, usize(min<u64>(bytes, u32.MAX_VALUE)))
    const spare = entries + count * ENTRY_BYTES
    for (let index: u32 = 0, next = addressOf(contents), key = spare + count * ENTRY_BYTES; index < count; index++) {
      const element = elementAt(layout, next)
      const keyEnd = writeElementKeys(shape, next, 1, key)
      put<View>(entries, index * 2, viewBetween(key, keyEnd))
      put<View>(entries, index * 2 + 1, element)
      next = endOf(element)
      key = keyEnd
    }
    const inOrder = sorted(order, entries, spare, count)
    const result = allocateList(arena, count, sizeOf(contents))
    for (let index: u32 = 0, target = addressOf(result) + PREFIX; index < count; index++)
      target = writeText(target, elementIn(inOrder, index))
    put<View>(out.data, row, writeOffsets(layout, result))
  }
}

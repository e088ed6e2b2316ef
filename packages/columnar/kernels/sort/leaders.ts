// Keeps the first few rows of each group in some order, as batches go by. A kept row has a slot in lists of its levels
// and its columns, and each group has a heap of its slots with the last in order on top.
import { Arena, bump, create, newArena } from '../memory/arena'
import { Region } from '../memory/heap'
import { Scan } from '../tables/scan'
import { extend, get, isGiven, List, newList, put, Rows, Span, Storage } from '../vectors/span'
import { addressOf, copyShort, sizeOf, View, viewOf } from '../vectors/text'
import { compareRows, levelOf, Order, wordOf } from './order'

@unmanaged
class Group {
  /** The first word of the row on top of a full heap, inverted so that a new group's zero turns no row away. */
  threshold: u64
  heap: usize
  size: u32
}

/** Its `count` is the slots in use. */
@unmanaged
class Leaders extends Rows {
  limit: u32
  /** Its levels are lists, by slot. */
  kept: Order
  groups: List
  heaps: Arena
}

export function newLeaders(region: Region, limit: u32, kept: Order): Leaders {
  const leaders = create<Leaders>(region)
  leaders.limit = limit
  leaders.kept = kept
  leaders.groups = newList(region, Storage.Record, offsetof<Group>())
  leaders.heaps = newArena(region)
  return leaders
}

/** Lengthens a list with zeros. */
function growTo(list: List, count: u32): void {
  const added = count - list.count
  memory.fill(extend(list, added), 0, added * list.width)
}

export function growList(rows: Rows, list: List): void {
  if (rows.count > list.count) growTo(list, rows.count)
}

function addSlot(leaders: Leaders, group: Group): u32 {
  const size = group.size
  if ((size & (size - 1)) == 0 && size != 1) {
    const heap = bump(leaders.heaps, min(max<u32>(2 * size, 2), leaders.limit) * 4)
    if (size != 0) memory.copy(heap, group.heap, size * 4)
    group.heap = heap
  }
  for (let index: u32 = 0; index < leaders.kept.count; index++)
    extend(changetype<List>(levelOf(leaders.kept, index).values), 1)
  return leaders.count++
}

function siftUp(kept: Order, heap: usize, place: u32, slot: u32): void {
  while (place > 0 && compareRows(kept, slot, kept, get<u32>(heap, (place - 1) >> 1)) > 0) {
    put<u32>(heap, place, get<u32>(heap, (place - 1) >> 1))
    place = (place - 1) >> 1
  }
  put<u32>(heap, place, slot)
}

function siftDown(kept: Order, heap: usize, size: u32, slot: u32): void {
  let place: u32 = 0
  for (let child: u32 = 1; child < size; child = 2 * place + 1) {
    if (child + 1 < size && compareRows(kept, get<u32>(heap, child + 1), kept, get<u32>(heap, child)) > 0) child++
    if (compareRows(kept, slot, kept, get<u32>(heap, child)) > 0) break
    put<u32>(heap, place, get<u32>(heap, child))
    place = child
  }
  put<u32>(heap, place, slot)
}

/** Gives a row a new slot, or that of the row that it puts out. */
function admit(leaders: Leaders, group: Group, order: Order, row: u32): u32 {
  const kept = leaders.kept
  const isFull = group.size == leaders.limit
  const slot = isFull ? get<u32>(group.heap, 0) : addSlot(leaders, group)
  for (let index: u32 = 0; index < order.count; index++)
    put<u64>(levelOf(kept, index).values.data, slot, get<u64>(levelOf(order, index).values.data, row))
  if (isFull) siftDown(kept, group.heap, group.size, slot)
  else siftUp(kept, group.heap, group.size++, slot)
  if (group.size == leaders.limit) group.threshold = ~wordOf(levelOf(kept, 0), get<u32>(group.heap, 0), 0)
  return slot
}

/**
 * Lists the rows that get a slot, with their slots; of two that get the same, the later has it. No two rows may tie.
 * The batch is read backward, so that input which keeps improving replaces the leaders once a batch, and not once a row.
 */
export function contest(
  rows: Rows,
  ids: Span,
  order: Order,
  leaders: Leaders,
  winners: Rows,
  positions: Span,
  slots: Span,
): void {
  const first = levelOf(order, 0)
  const groups = leaders.groups
  let won: u32 = 0
  for (let row = rows.count; row-- > 0;) {
    const id = isGiven(ids) ? get<u32>(ids.data, row) : 0
    if (id >= groups.count) growTo(groups, id + 1)
    const group = changetype<Group>(groups.data + id * offsetof<Group>())
    const word = ~wordOf(first, row, 0)
    if (word < group.threshold) continue
    const needsAll = word == group.threshold && group.size == leaders.limit
    if (needsAll && compareRows(order, row, leaders.kept, get<u32>(group.heap, 0)) > 0) continue
    put<u32>(slots.data, won, admit(leaders, group, order, row))
    put<u32>(positions.data, won++, row)
  }
  winners.count = won
}

const REGISTER: u32 = 16

/** Copies text into its slot's own buffer, which is replaced only when it is too small. */
export function keepSlotText(rows: Rows, slots: Span, text: Span, buffers: List, arena: Arena, out: Span): void {
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    const slot = get<u32>(slots.data, row)
    const view = get<View>(text.data, row)
    let buffer = get<View>(buffers.data, slot)
    if (sizeOf(buffer) < sizeOf(view)) {
      const size = (max(sizeOf(view), 2 * sizeOf(buffer)) + REGISTER - 1) & ~(REGISTER - 1)
      put<View>(buffers.data, slot, (buffer = viewOf(bump(arena, size), size)))
    }
    copyShort(addressOf(buffer), addressOf(view), sizeOf(view))
    put<View>(out.data, row, viewOf(addressOf(buffer), sizeOf(view)))
  }
}

/** Leaves room for all that a join or an explode can make of one morsel. */
const ROW_BITS: u64 = 36

/** Numbers that rise with the order of rows, across all lanes. `next` is a word of the lane's own, at first 0. */
export function sequenceNumbers(rows: Rows, scan: Scan, next: usize, out: Span): void {
  const first = max(load<u64>(next), u64(scan.morsel) << ROW_BITS)
  for (let row: u32 = 0, count = rows.count, target = out.data; row < count; row++) put<u64>(target, row, first + row)
  store<u64>(next, first + rows.count)
}

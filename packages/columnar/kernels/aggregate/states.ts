// This folder holds the kernels of aggregates, over groups and over ranges of rows. An accumulator keeps a list of
// states, one for each group. None sees a null: its place is taken by a neutral value.
import { ASSERTING, checkPositions } from '../assertions'
import { Scan } from '../tables/scan'
import { add128 } from '../vectors/int128'
import { extend, get, isGiven, List, NO_ROW, Optional, put, Rows, Span, Storage } from '../vectors/span'
import { mergeMoments, Moments, sumMoments } from './moments'
import { countRows, mergeCompensated, sumDoubles, sumIntegers, sumWide } from './sums'

export const enum Accumulator {
  /** In 64 bits. Without values, it counts rows. */
  Sum,
  /** In 128 bits, wrapping. */
  WideSum,
  /** A count of set masks that only has to tell whether a group has any. */
  Presence,
  CompensatedSum,
  Least,
  Greatest,
  Moments,
}

function startStates(accumulator: Accumulator, states: usize, count: u32, width: u32): void {
  if (accumulator != Accumulator.Least && accumulator != Accumulator.Greatest) memory.fill(states, 0, count * width)
  else
    for (let id: u32 = 0; id < count; id++)
      put<i64>(states, id, accumulator == Accumulator.Least ? i64.MAX_VALUE : i64.MIN_VALUE)
}

/** `flip` is 0 for the least value, and -1 for the greatest, since inverting the bits reverses the order. */
function findExtremes<T>(flip: i64, count: u32, ids: usize, values: usize, states: usize): void {
  for (let row: u32 = 0; row < count; row++) {
    const id = ids == 0 ? 0 : get<u32>(ids, row)
    const value = i64(get<T>(values, row))
    const best = get<i64>(states, id)
    put<i64>(states, id, select<i64>(value, best, (value ^ flip) < (best ^ flip)))
  }
}

// @inline
function isSum(accumulator: Accumulator): bool {
  return accumulator == Accumulator.Sum || accumulator == Accumulator.Presence
}

function accumulateIntegers<T>(accumulator: Accumulator, count: u32, ids: usize, values: usize, states: usize): void {
  if (isSum(accumulator)) sumIntegers<T>(count, ids, values, states)
  else if (accumulator == Accumulator.WideSum) sumWide<T>(count, ids, values, states)
  else findExtremes<T>(accumulator == Accumulator.Least ? 0 : -1, count, ids, values, states)
}

/** Adds a batch to the states of its rows' groups. Without `groupIds` there is one group. */
export function accumulate(
  accumulator: Accumulator,
  rows: Rows,
  groupIds: Optional<Span>,
  values: Optional<Span>,
  others: Optional<Span>,
  groups: Rows,
  list: List,
): void {
  if (ASSERTING) {
    assert(list.count <= groups.count, 'there are more states than groups')
    if (isGiven(groupIds)) checkPositions(rows, groupIds, groups.count)
  }
  const added = groups.count - list.count
  startStates(accumulator, extend(list, added), added, list.width)
  const count = rows.count
  const ids = isGiven(groupIds) ? groupIds.data : 0
  const states = list.data
  if (count == 0) return
  if (!isGiven(values)) countRows(count, ids, states)
  else if (accumulator == Accumulator.Moments) sumMoments(count, ids, values.data, others.data, states)
  else if (values.storage == Storage.Double) sumDoubles(count, ids, values.data, states)
  else if (values.storage == Storage.Int128) sumWide<v128>(count, ids, values.data, states)
  else if (values.storage == Storage.Int64) accumulateIntegers<i64>(accumulator, count, ids, values.data, states)
  else if (values.storage == Storage.Int32) accumulateIntegers<i32>(accumulator, count, ids, values.data, states)
  else accumulateIntegers<u8>(accumulator, count, ids, values.data, states)
}

/** `accumulate` for a presence, which has nothing to do while no group's is 0. Those before `settled` are known not to be. */
export function notePresence(
  rows: Rows,
  groupIds: Optional<Span>,
  mask: Optional<Span>,
  groups: Rows,
  list: List,
  settled: Rows,
): void {
  while (settled.count < list.count && get<i64>(list.data, settled.count) != 0) settled.count++
  if (settled.count < groups.count) accumulate(Accumulator.Presence, rows, groupIds, mask, mask, groups, list)
}

/** Notes the morsel in which each new group was first seen. */
export function appendMorsel(rows: Rows, scan: Scan, morsels: List): void {
  const added = extend(morsels, rows.count)
  for (let row: u32 = 0; row < rows.count; row++) put<u32>(added, row, scan.morsel)
}

/** Where a group that two lanes both have is to live on. */
const enum Survivor {
  Nobody,
  Ours,
  Theirs,
}

/**
 * For some of our groups and the ids of the same keys in another lane: the lane that saw a group first keeps it, and
 * the other marks its own as dead.
 */
export function resolveDuplicates(
  rows: Rows,
  ourIds: Span,
  theirIds: Span,
  ourMorsels: usize,
  theirMorsels: usize,
  ourLives: usize,
  theirLives: usize,
  out: Span,
): void {
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    const ours = get<u32>(ourIds.data, row)
    const theirs = get<u32>(theirIds.data, row)
    let survivor = Survivor.Nobody
    if (theirs != NO_ROW && get<bool>(ourLives, ours) && get<bool>(theirLives, theirs)) {
      survivor = get<u32>(ourMorsels, ours) < get<u32>(theirMorsels, theirs) ? Survivor.Ours : Survivor.Theirs
      if (survivor == Survivor.Ours) put<bool>(theirLives, theirs, false)
      else put<bool>(ourLives, ours, false)
    }
    put<u8>(out.data, row, u8(survivor))
  }
}

// @inline
export function merge(accumulator: Accumulator, into: usize, other: usize): void {
  if (isSum(accumulator)) store<i64>(into, load<i64>(into) + load<i64>(other))
  else if (accumulator == Accumulator.WideSum) store<v128>(into, add128(load<v128>(into), load<v128>(other)))
  else if (accumulator == Accumulator.CompensatedSum) mergeCompensated(into, get<f64>(other, 0), get<f64>(other, 1))
  else if (accumulator == Accumulator.Least) store<i64>(into, min(load<i64>(into), load<i64>(other)))
  else if (accumulator == Accumulator.Greatest) store<i64>(into, max(load<i64>(into), load<i64>(other)))
  else mergeMoments(changetype<Moments>(into), changetype<Moments>(other))
}

/** A dead group's state is zeroed, so that no part of a total can be taken for an overflow. */
export function mergeStates(
  accumulator: Accumulator,
  rows: Rows,
  ourIds: Span,
  theirIds: Span,
  survivors: Span,
  ours: List,
  theirs: List,
): void {
  if (ASSERTING) {
    assert(ours.width == theirs.width, 'the lanes keep different states')
    checkPositions(rows, ourIds, ours.count)
  }
  const width = ours.width
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    const survivor = get<u8>(survivors.data, row)
    if (survivor == Survivor.Nobody) continue
    const our = ours.data + get<u32>(ourIds.data, row) * width
    const their = theirs.data + get<u32>(theirIds.data, row) * width
    const dead = select<usize>(their, our, survivor == Survivor.Ours)
    merge(accumulator, our + their - dead, dead)
    for (let offset: u32 = 0; offset < width; offset += 8) store<u64>(dead + offset, 0)
  }
}

/** `accumulate` for rows that are themselves states, of parts of their groups. */
export function combineStates(
  accumulator: Accumulator,
  rows: Rows,
  groupIds: Optional<Span>,
  parts: Span,
  groups: Rows,
  list: List,
): void {
  if (ASSERTING) assert(parts.width == list.width, 'the parts are states of another kind')
  const added = groups.count - list.count
  const width = list.width
  startStates(accumulator, extend(list, added), added, width)
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    const id = isGiven(groupIds) ? get<u32>(groupIds.data, row) : 0
    merge(accumulator, list.data + id * width, parts.data + row * width)
  }
}

/** Each row's state, together with one other. */
export function mergeIntoEach(accumulator: Accumulator, rows: Rows, states: Span, other: usize, out: Span): void {
  memory.copy(out.data, states.data, rows.count * out.width)
  for (let row: u32 = 0, count = rows.count; row < count; row++) merge(accumulator, out.data + row * out.width, other)
}

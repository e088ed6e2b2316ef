import { ASSERTING, checkPositions, checkSelection } from '../assertions'
import { isAllSet } from './masks'
import { addressAt, get, getMany, Mask, NO_ROW, perRegister, put, putMany, Rows, Span } from './span'

// @inline
function gatherFour<T>(positions: usize, source: usize, target: usize): void {
  put<T>(target, 0, get<T>(source, get<u32>(positions, 0)))
  put<T>(target, 1, get<T>(source, get<u32>(positions, 1)))
  put<T>(target, 2, get<T>(source, get<u32>(positions, 2)))
  put<T>(target, 3, get<T>(source, get<u32>(positions, 3)))
}

function gatherAs<T>(count: u32, selection: usize, source: usize, target: usize): void {
  let row: u32 = 0
  for (; row + 4 <= count; row += 4) gatherFour<T>(addressAt<u32>(selection, row), source, addressAt<T>(target, row))
  for (; row < count; row++) put<T>(target, row, get<T>(source, get<u32>(selection, row)))
}

/** `out[i] = source[selection[i]]` */
export function gather(rows: Rows, selection: Span, source: Span, out: Span): void {
  if (ASSERTING) checkSelection(rows, selection, source, out)
  if (out.width == 1) gatherAs<u8>(rows.count, selection.data, source.data, out.data)
  else if (out.width == 4) gatherAs<u32>(rows.count, selection.data, source.data, out.data)
  else if (out.width == 8) gatherAs<u64>(rows.count, selection.data, source.data, out.data)
  else if (out.width == 16) gatherAs<v128>(rows.count, selection.data, source.data, out.data)
  else
    for (let row: u32 = 0, width = out.width; row < rows.count; row++)
      memory.copy(out.data + row * width, source.data + get<u32>(selection.data, row) * width, width)
}

const RUN: u32 = 8

/** Copies whole registers wherever the selection skips nothing. */
function gatherRunsAs<T>(count: u32, selection: usize, source: usize, target: usize): void {
  let row: u32 = 0
  for (; row + RUN <= count; row += RUN) {
    const first = get<u32>(selection, row)
    if (get<u32>(selection, row + RUN - 1) - first == RUN - 1)
      for (let done: u32 = 0; done < RUN; done += perRegister<T>())
        putMany<T>(target, row + done, getMany<T>(source, first + done))
    else for (let at = row; at < row + RUN; at++) put<T>(target, at, get<T>(source, get<u32>(selection, at)))
  }
  for (; row < count; row++) put<T>(target, row, get<T>(source, get<u32>(selection, row)))
}

/** With more than one row in this many left out, runs are too short to look for. */
const NEARLY_ALL: u32 = 24

/** `gather` for a selection in ascending order, which borrows the source when that would give the same. */
export function gatherSubset(rows: Rows, all: Rows, selection: Span, source: Span, out: Span): void {
  if (ASSERTING) {
    assert(rows.count <= all.count, 'a subset has more rows than the whole')
    checkPositions(rows, selection, all.count)
  }
  const skipped = all.count - rows.count
  const isSame = skipped == 0 || (out.width == 1 && isAllSet(source.data, all.count))
  out.data = isSame ? source.data : out.home
  if (isSame) return
  const hasRuns = skipped * NEARLY_ALL < all.count
  if (hasRuns && out.width == 4) gatherRunsAs<u32>(rows.count, selection.data, source.data, out.data)
  else if (hasRuns && out.width == 8) gatherRunsAs<u64>(rows.count, selection.data, source.data, out.data)
  else gather(rows, selection, source, out)
}

const ZERO = memory.data<u64>([0, 0], 16)

function gatherOptionalAs<T>(count: u32, selection: usize, source: usize, target: usize): void {
  for (let row: u32 = 0; row < count; row++) {
    const index = get<u32>(selection, row)
    put<T>(target, row, load<T>(select<usize>(ZERO, source + (usize(index) << alignof<T>()), index == NO_ROW)))
  }
}

/** `gather`, with zero where the selection has `NO_ROW`. */
export function gatherOptional(rows: Rows, selection: Span, source: Span, out: Span): void {
  if (out.width == 1) gatherOptionalAs<u8>(rows.count, selection.data, source.data, out.data)
  else if (out.width == 4) gatherOptionalAs<u32>(rows.count, selection.data, source.data, out.data)
  else if (out.width == 8) gatherOptionalAs<u64>(rows.count, selection.data, source.data, out.data)
  else gatherOptionalAs<v128>(rows.count, selection.data, source.data, out.data)
}

function scatterAs<T>(count: u32, selection: usize, source: usize, target: usize): void {
  for (let row: u32 = 0; row < count; row++) put<T>(target, get<u32>(selection, row), get<T>(source, row))
}

/** `target[selection[i]] = source[i]` */
export function scatter(rows: Rows, selection: Span, source: Span, target: Span): void {
  if (ASSERTING) checkSelection(rows, selection, target, source)
  if (target.width == 1) scatterAs<u8>(rows.count, selection.data, source.data, target.data)
  else if (target.width == 4) scatterAs<u32>(rows.count, selection.data, source.data, target.data)
  else if (target.width == 8) scatterAs<u64>(rows.count, selection.data, source.data, target.data)
  else if (target.width == 16) scatterAs<v128>(rows.count, selection.data, source.data, target.data)
  else
    for (let row: u32 = 0, width = target.width; row < rows.count; row++)
      memory.copy(target.data + get<u32>(selection.data, row) * width, source.data + row * width, width)
}

export function copyValues(rows: Rows, source: Span, out: Span): void {
  memory.copy(out.data, source.data, rows.count * out.width)
}

export function clear(rows: Rows, out: Span): void {
  memory.fill(out.data, 0, rows.count * out.width)
}

/** `first`, `first + 1`, and so on. */
export function countUp(count: u32, first: u32, target: usize): void {
  let numbers = i32x4.add(i32x4(0, 1, 2, 3), i32x4.splat(first))
  for (let row: u32 = 0; row < count; row += 4) {
    putMany<u32>(target, row, numbers)
    numbers = i32x4.add(numbers, i32x4.splat(4))
  }
}

/** The mask of a selection's entries that are not `NO_ROW`. */
export function isFound(rows: Rows, selection: Span, out: Mask): void {
  const source = selection.data
  const target = out.data
  for (let row: u32 = 0, count = rows.count; row < count; row += 16) {
    const low = i16x8.narrow_i32x4_s(getMany<u32>(source, row), getMany<u32>(source, row + 4))
    const high = i16x8.narrow_i32x4_s(getMany<u32>(source, row + 8), getMany<u32>(source, row + 12))
    putMany<u8>(target, row, i8x16.neg(i8x16.ge_s(i8x16.narrow_i16x8_s(low, high), i8x16.splat(0))))
  }
}

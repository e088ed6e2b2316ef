// A mask is a byte per row, 0 or 1. Booleans and validity are both masks.
import { ASSERTING, checkAlike, checkRoom } from '../assertions'
import { Flow } from '../flow'
import { failRow } from '../host'
import { addressAt, get, getMany, Mask, put, putMany, Rows, Span } from './span'

export const enum Logic {
  And,
  Or,
  Xor,
  /** The first, and not the second. */
  AndNot,
}

/** It goes bit by bit, so it also serves for integers. */
export function combineMasks(logic: Logic, rows: Rows, left: Span, right: Span, out: Span): void {
  if (ASSERTING) checkAlike(left, right, out)
  const a = left.data
  const b = right.data
  const target = out.data
  for (let row: u32 = 0, count = rows.count * out.width; row < count; row += 16) {
    const x = getMany<u8>(a, row)
    const y = getMany<u8>(b, row)
    if (logic == Logic.And) putMany<u8>(target, row, v128.and(x, y))
    else if (logic == Logic.Or) putMany<u8>(target, row, v128.or(x, y))
    else if (logic == Logic.Xor) putMany<u8>(target, row, v128.xor(x, y))
    else putMany<u8>(target, row, v128.andnot(x, y))
  }
}

/** A bit for each of the sixteen rows from `row` that is set and before `count`. */
// @inline
function bitsAt(mask: usize, row: u32, count: u32): u32 {
  return u32(i8x16.bitmask(i16x8.shl(getMany<u8>(mask, row), 7))) & ((1 << min<u32>(count - row, 16)) - 1)
}

/** For each pattern of four bits, the positions of those that are set. */
// prettier-ignore
const POSITIONS = memory.data<u32>([
  0, 0, 0, 0,   0, 0, 0, 0,   1, 0, 0, 0,   0, 1, 0, 0,
  2, 0, 0, 0,   0, 2, 0, 0,   1, 2, 0, 0,   0, 1, 2, 0,
  3, 0, 0, 0,   0, 3, 0, 0,   1, 3, 0, 0,   0, 1, 3, 0,
  2, 3, 0, 0,   0, 2, 3, 0,   1, 2, 3, 0,   0, 1, 2, 3,
], 16)

// @inline
function selectFour(bits: u32, row: u32, selection: usize, selected: u32): u32 {
  putMany<u32>(selection, selected, i32x4.add(getMany<v128>(POSITIONS, bits & 15), i32x4.splat(row)))
  return selected + popcnt(bits & 15)
}

/** A bit for each of 64 rows. */
// @inline
function wordAt(mask: usize): u64 {
  const low = bitsAt(mask, 0, 64) | (bitsAt(mask, 16, 64) << 16)
  return u64(low) | (u64(bitsAt(mask, 32, 64) | (bitsAt(mask, 48, 64) << 16)) << 32)
}

/** Lists a word's lowest bit, or something to be written over if it has none. Gives the word without that bit. */
// @inline
function selectLowest(bits: u64, row: u32, selection: usize, index: u32): u64 {
  put<u32>(selection, index, row + u32(ctz(bits)))
  return bits & (bits - 1)
}

/** While no more than one row in this many is set, finding each costs less than looking at every four. */
const SPARSE: u32 = 8

/** Lists the rows whose mask is set. */
export function selectRows(rows: Rows, mask: Mask, selection: Span, selected: Rows): void {
  if (ASSERTING) checkRoom(rows, selection)
  const source = mask.data
  const target = selection.data
  const count = rows.count
  let total: u32 = 0
  let row: u32 = 0
  for (; row + 64 <= count && total * SPARSE <= row + 128; row += 64) {
    let bits = wordAt(source + row)
    let place = addressAt<u32>(target, total)
    total += u32(popcnt(bits))
    do {
      bits = selectLowest(selectLowest(bits, row, place, 0), row, place, 1)
      bits = selectLowest(selectLowest(bits, row, place, 2), row, place, 3)
      place = addressAt<u32>(place, 4)
    } while (bits != 0)
  }
  for (; row < count; row += 16) {
    const bits = bitsAt(source, row, count)
    total = selectFour(bits, row, target, total)
    total = selectFour(bits >> 4, row + 4, target, total)
    total = selectFour(bits >> 8, row + 8, target, total)
    total = selectFour(bits >> 12, row + 12, target, total)
  }
  selected.count = total
}

export function skipIfEmpty(rows: Rows): Flow {
  return rows.count == 0 ? Flow.Skip : Flow.Next
}

export function countSet(mask: usize, count: u32): u32 {
  let total: u32 = 0
  for (let row: u32 = 0; row < count; row += 16) total += popcnt(bitsAt(mask, row, count))
  return total
}

// @inline
function unlikeOne(mask: usize, row: u32): v128 {
  return v128.xor(getMany<u8>(mask, row), i8x16.splat(1))
}

/** As a validity often is, where it could have nulls and has none. Each byte must be 1: one under a null may be anything. */
export function isAllSet(mask: usize, count: u32): bool {
  let row: u32 = 0
  for (; row + 64 <= count; row += 64) {
    const bytes = mask + row
    const low = v128.or(unlikeOne(bytes, 0), unlikeOne(bytes, 16))
    if (v128.any_true(v128.or(low, v128.or(unlikeOne(bytes, 32), unlikeOne(bytes, 48))))) return false
  }
  for (; row + 16 <= count; row += 16) if (v128.any_true(unlikeOne(mask, row))) return false
  for (; row < count; row++) if (get<u8>(mask, row) != 1) return false
  return true
}

/** Fails on the first row whose mask is set. */
export function failWhere(rows: Rows, mask: Mask): void {
  for (let row: u32 = 0, count = rows.count; row < count; row += 16) {
    const bits = bitsAt(mask.data, row, count)
    if (bits != 0) failRow(row + ctz(bits))
  }
}

/** The mask of the rows from `row`, each byte stretched over a whole value of `T`. */
// @inline
export function stretchMask<T>(mask: usize, row: u32): v128 {
  const bytes = i8x16.neg(getMany<u8>(mask, row))
  if (sizeof<T>() == 1) return bytes
  const words = i32x4.extend_low_i16x8_s(i16x8.extend_low_i8x16_s(bytes))
  return sizeof<T>() == 4 ? words : i64x2.extend_low_i32x4_s(words)
}

function blendAs<T>(count: u32, mask: usize, set: usize, unset: usize, target: usize): void {
  for (let row: u32 = 0; row < count; row += 16 / u32(sizeof<T>())) {
    if (sizeof<T>() == 16) put<v128>(target, row, get<v128>(select<usize>(set, unset, get<bool>(mask, row)), row))
    else
      putMany<T>(target, row, v128.bitselect(getMany<T>(set, row), getMany<T>(unset, row), stretchMask<T>(mask, row)))
  }
}

/** Takes each row from one span where the mask is set, and from another where it is not. It may borrow the first. */
export function blend(rows: Rows, mask: Mask, set: Span, unset: Span, out: Span): void {
  if (ASSERTING) checkAlike(set, unset, out)
  const isSame = isAllSet(mask.data, rows.count)
  out.data = isSame ? set.data : out.home
  if (isSame) return
  if (out.width == 1) blendAs<u8>(rows.count, mask.data, set.data, unset.data, out.data)
  else if (out.width == 4) blendAs<u32>(rows.count, mask.data, set.data, unset.data, out.data)
  else if (out.width == 8) blendAs<u64>(rows.count, mask.data, set.data, unset.data, out.data)
  else blendAs<v128>(rows.count, mask.data, set.data, unset.data, out.data)
}

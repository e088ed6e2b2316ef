// Upper and lower case. ASCII is changed sixteen bytes at a time. Only the host has Unicode's tables, so it is asked about
// any other code point when that is first met, and the answer is kept.
import { writeInCase } from '../host'
import { Arena, bump, resetArena } from '../memory/arena'
import { allocateZeroed, Region } from '../memory/heap'
import { get, Mask, put, Rows, Span } from '../vectors/span'
import { addressOf, sizeOf, View, viewOf } from '../vectors/text'
import { sizeOfPoint } from './utf8'

@unmanaged
class Mapping {
  point: u32
  size: u32
  bytes: u64
}

/** One thread's mappings to one case. A code point's place is itself, modulo `PLACES`. */
export type CaseTable = usize

const PLACES: u32 = 1 << 13
/** A code point of two bytes can become three code points of two. */
const MOST_GROWTH: u64 = 3
/** The one code point whose lower case depends on its neighbours. */
const CAPITAL_SIGMA: u32 = 0x3a3
const LETTERS: i8 = 26
const CASE_BIT: i8 = 0x20

export function newCaseTable(region: Region): CaseTable {
  return allocateZeroed(region, PLACES * offsetof<Mapping>())
}

// @inline
function decode(address: usize, size: u32): u32 {
  let point = u32(load<u8>(address)) & (0x7f >> size)
  for (let index: u32 = 1; index < size; index++) point = (point << 6) | (load<u8>(address + index) & 0x3f)
  return point
}

// @inline
function mappingOf(table: CaseTable, point: u32, isUpper: bool): Mapping {
  const mapping = changetype<Mapping>(table + (point % PLACES) * offsetof<Mapping>())
  if (mapping.point != point) {
    mapping.size = writeInCase(point, isUpper, changetype<usize>(mapping) + offsetof<Mapping>('bytes'))
    mapping.point = point
  }
  return mapping
}

/** It leaves `undecided` the rows in which a capital sigma is to be lowered. */
export function changeCase(
  rows: Rows,
  texts: Span,
  isUpper: bool,
  table: CaseTable,
  arena: Arena,
  undecided: Mask,
  out: Span,
): void {
  resetArena(arena)
  const firstLetter = i8x16.splat(isUpper ? 0x61 : 0x41)
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    const text = get<View>(texts.data, row)
    const start = bump(arena, usize(min<u64>(MOST_GROWTH * sizeOf(text), u32.MAX_VALUE)))
    let target = start
    let hasSigma = false
    for (let source = addressOf(text), end = source + sizeOf(text); source < end;) {
      const bytes = v128.load(source)
      const isLetter = i8x16.lt_u(i8x16.sub(bytes, firstLetter), i8x16.splat(LETTERS))
      v128.store(target, v128.xor(bytes, v128.and(isLetter, i8x16.splat(CASE_BIT))))
      const taken = min<u32>(u32(end - source), 16)
      const notAscii = i8x16.bitmask(bytes) & ((1 << taken) - 1)
      if (notAscii == 0) {
        source += taken
        target += taken
        continue
      }
      source += ctz(notAscii)
      target += ctz(notAscii)
      const size = sizeOfPoint(load<u8>(source))
      const mapping = mappingOf(table, decode(source, size), isUpper)
      hasSigma = hasSigma || mapping.point == CAPITAL_SIGMA
      store<u64>(target, mapping.bytes)
      source += size
      target += mapping.size
    }
    arena.cursor = target
    put<bool>(undecided.data, row, hasSigma && !isUpper)
    put<View>(out.data, row, viewOf(start, u32(target - start)))
  }
}

const APOSTROPHE: u8 = 0x27

/** Title case for ASCII. It leaves `undecided` the rows that have anything else. */
export function capitaliseWords(rows: Rows, texts: Span, arena: Arena, undecided: Mask, out: Span): void {
  resetArena(arena)
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    const text = get<View>(texts.data, row)
    const target = bump(arena, sizeOf(text))
    let seen: u32 = 0
    for (let offset: u32 = 0, isInWord = false, wasWordByte = false; offset < sizeOf(text); offset++) {
      const byte = u32(load<u8>(addressOf(text) + offset))
      const lower = byte | CASE_BIT
      const isLetter = lower - 0x61 < u32(LETTERS)
      store<u8>(target + offset, isLetter ? (isInWord ? lower : lower ^ CASE_BIT) : byte)
      const isWordByte = isLetter || byte - 0x30 < 10
      isInWord = isWordByte || (wasWordByte && byte == APOSTROPHE)
      wasWordByte = isWordByte
      seen |= byte
    }
    put<bool>(undecided.data, row, seen >= 0x80)
    put<View>(out.data, row, viewOf(target, sizeOf(text)))
  }
}

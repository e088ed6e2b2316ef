// Code points in UTF-8: a first byte, then up to three that are each 10xxxxxx. Offsets are in bytes.
import { addressOf, equalText, sizeOf, View, viewOf } from '../vectors/text'

export const NOT_FOUND: u32 = u32.MAX_VALUE

// @inline
export function partOf(text: View, start: u32, end: u32): View {
  return viewOf(addressOf(text) + start, end - start)
}

// @inline
export function byteAt(text: View, offset: u32): u8 {
  return load<u8>(addressOf(text) + offset)
}

// @inline
export function isContinuation(byte: u8): bool {
  return (byte & 0xc0) == 0x80
}

/** The bytes in a code point, given the first of them. */
// @inline
export function sizeOfPoint(first: u8): u32 {
  return clz(~(u32(first) << 24)) + u32(first < 0x80)
}

/** A bit for each of sixteen bytes that starts a code point. As signed numbers, the others are those below -64. */
// @inline
export function pointStarts(bytes: v128): u32 {
  return i8x16.bitmask(i8x16.gt_s(bytes, i8x16.splat(-65)))
}

/** The same for the bytes from an offset, as far as the text goes. */
// @inline
function startsFrom(text: View, offset: u32): u32 {
  return pointStarts(v128.load(addressOf(text) + offset)) & ((1 << min<u32>(sizeOf(text) - offset, 16)) - 1)
}

// @inline
export function countPoints(text: View): u32 {
  let points: u32 = 0
  for (let offset: u32 = 0; offset < sizeOf(text); offset += 16) points += popcnt(startsFrom(text, offset))
  return points
}

/** The offset after so many code points from the start, or the end. */
// @inline
export function afterPoints(text: View, points: u32): u32 {
  for (let offset: u32 = 0; offset < sizeOf(text); offset += 16) {
    let starts = startsFrom(text, offset)
    if (points < popcnt(starts)) {
      if (points < ctz(~starts)) return offset + points
      for (; points > 0; points--) starts &= starts - 1
      return offset + ctz(starts)
    }
    points -= popcnt(starts)
  }
  return sizeOf(text)
}

/** The offset so many code points further on, or the end. */
// @inline
export function forward(text: View, offset: u32, points: u32): u32 {
  for (const size = sizeOf(text); points > 0 && offset < size; points--)
    do offset++
    while (offset < size && isContinuation(byteAt(text, offset)))
  return offset
}

/** The offset so many code points earlier, or the start. */
// @inline
export function backward(text: View, offset: u32, points: u32): u32 {
  for (; points > 0 && offset > 0; points--)
    do offset--
    while (offset > 0 && isContinuation(byteAt(text, offset)))
  return offset
}

// @inline
export function occursAt(text: View, part: View, offset: u32): bool {
  return equalText(viewOf(addressOf(text) + offset, sizeOf(part)), part)
}

/** The first offset from `start` at which a part occurs. Sixteen are tried at once, by its first and last bytes. */
export function find(text: View, part: View, start: u32): u32 {
  const size = sizeOf(part)
  if (size == 0) return start
  if (size > sizeOf(text)) return NOT_FOUND
  const first = i8x16.splat(byteAt(part, 0))
  const last = i8x16.splat(byteAt(part, size - 1))
  for (let offset = start, latest = sizeOf(text) - size; offset <= latest; offset += 16) {
    const address = addressOf(text) + offset
    const agree = v128.and(i8x16.eq(v128.load(address), first), i8x16.eq(v128.load(address + size - 1), last))
    for (let candidates = i8x16.bitmask(agree); candidates != 0; candidates &= candidates - 1) {
      const found = offset + ctz(candidates)
      if (found > latest) return NOT_FOUND
      if (occursAt(text, part, found)) return found
    }
  }
  return NOT_FOUND
}

/** An empty part counts as occurring nowhere. */
export function occurrences(text: View, part: View): u32 {
  if (sizeOf(part) == 0) return 0
  let total: u32 = 0
  for (let at = find(text, part, 0); at != NOT_FOUND; at = find(text, part, at + sizeOf(part))) total++
  return total
}

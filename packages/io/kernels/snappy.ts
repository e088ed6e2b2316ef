// Snappy is Parquet's usual codec, and so light that copying a page to a library and back costs more than decoding it.
//
//   block:    | size when decompressed: varint | element | element | …
//   literal:  | length - 1, or 59 + the bytes that hold it: 6 bits | 00 | length | the bytes
//   copy:     | distance: high 3 bits | length - 4: 3 bits | 01 | distance: low 8 bits |
//             | length - 1: 6 bits | 10 | distance: 16 bits |
//             | length - 1: 6 bits | 11 | distance: 32 bits |
import { findMatch, matchLength, MatchTable, repeat } from './matches'
import { copyText } from './strings'

const enum Element {
  Literal,
  NearCopy,
  Copy,
  FarCopy,
}

const LONGEST_IN_TAG: u32 = 60
const LONGEST_COPY: u32 = 64

/** The little-endian number in 1 to 4 bytes. */
// @inline
function numberAt(at: usize, bytes: u32): u32 {
  return load<u32>(at) & (u32.MAX_VALUE >> (32 - 8 * bytes))
}

// Most elements are short, and finding where each ends takes longer than copying it. So the input is surveyed a window
// at a time: every byte is decoded as if an element began there, sixteen at once, into these tables. An element that
// one vector cannot do has a step and a length of 0, and a literal has a distance of 0.
const WINDOW: u32 = 512
const SURVEYED: u32 = WINDOW + 16
const STEPS = memory.data(SURVEYED, 16)
/** The step of an element and that of the next, together. */
const PAIR_STEPS = memory.data(WINDOW, 16)
const LENGTHS = memory.data(SURVEYED, 16)
const DISTANCES = memory.data(2 * SURVEYED, 16)
/** A surveyed element gives at most 16 bytes for 2, and the survey checks distances only by their high bytes. */
const MOST_FROM_WINDOW: u32 = 8 * SURVEYED + 16
const LEAST_BEHIND: u32 = 256

// @inline
function bitsOf(bytes: v128, shift: i32, mask: i8): v128 {
  return v128.and(i16x8.shr_u(bytes, shift), i8x16.splat(mask))
}

/** Fills the tables for the window at `at`, before which so many bytes have been decompressed. */
function survey(at: usize, behind: u32): void {
  const highestHigh = i8x16.splat(<i8>min<u32>((behind >> 8) - 1, 255))
  const zeros = i8x16.splat(0)
  for (let place: u32 = 0; place < SURVEYED; place += 16) {
    const tags = v128.load(at + place)
    const elements = v128.and(tags, i8x16.splat(3))
    const isLiteral = i8x16.eq(elements, zeros)
    const isNear = i8x16.eq(elements, i8x16.splat(<i8>Element.NearCopy))
    const nearLengths = i8x16.add(bitsOf(tags, 2, 7), i8x16.splat(3))
    const lengths = i8x16.add(v128.bitselect(nearLengths, bitsOf(tags, 2, 63), isNear), i8x16.splat(1))
    const steps = i8x16.add(i8x16.add(elements, i8x16.splat(1)), v128.and(lengths, isLiteral))
    const lows = v128.andnot(v128.load(at + place, 1), isLiteral)
    const highs = v128.andnot(v128.bitselect(bitsOf(tags, 5, 7), v128.load(at + place, 2), isNear), isLiteral)
    // Each of these is above 0 where an element is too long, too far back, too near, or a far copy.
    const tooLong = i8x16.sub_sat_u(i8x16.max_u(lengths, steps), i8x16.splat(16))
    const tooFar = i8x16.sub_sat_u(highs, highestHigh)
    const tooNear = v128.and(i8x16.sub_sat_u(i8x16.splat(16), lows), v128.andnot(i8x16.eq(highs, zeros), isLiteral))
    const isFar = i8x16.sub_sat_u(elements, i8x16.splat(<i8>Element.Copy))
    const isSimple = i8x16.eq(v128.or(v128.or(tooLong, tooFar), v128.or(tooNear, isFar)), zeros)
    v128.store(place, v128.and(steps, isSimple), STEPS)
    v128.store(place, v128.and(lengths, isSimple), LENGTHS)
    const safeHighs = v128.and(highs, isSimple)
    const firsts = i8x16.shuffle(lows, safeHighs, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23)
    const lasts = i8x16.shuffle(lows, safeHighs, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31)
    v128.store(2 * place, firsts, DISTANCES)
    v128.store(2 * place, lasts, DISTANCES + 16)
  }
  for (let place: u32 = 0; place < WINDOW; place += 16) {
    const steps = v128.load(place, STEPS)
    const nexts = i8x16.add(steps, i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15))
    const beyond = i8x16.swizzle(v128.load(place, STEPS + 16), i8x16.sub(nexts, i8x16.splat(16)))
    v128.store(place, i8x16.add(steps, v128.or(i8x16.swizzle(steps, nexts), beyond)), PAIR_STEPS)
  }
}

/** Decompresses the element at a place in the window, and returns where its output ends. */
// @inline
function putSurveyed(window: usize, place: usize, out: usize): usize {
  const distance = <usize>load<u16>(2 * place, DISTANCES)
  v128.store(out, v128.load(select<usize>(out - distance, window + 1 + place, distance)))
  return out + <usize>load<u8>(place, LENGTHS)
}

/** A literal of one byte, and a copy of seven from eight back, without the literal's own byte. */
const NEXT_LONG: u32 = 0x080d0000
const NEXT_LONG_MASK: u32 = 0xffff00ff

/** Decompresses a block, and returns false unless it is valid and gives exactly `size` bytes. */
export function decompressSnappy(at: usize, end: usize, target: usize, size: u32): bool {
  let declared: u64 = 0
  for (let shift: u64 = 0, byte: u64 = 0x80; byte >= 0x80; shift += 7) {
    if (at >= end || shift >= 32) return false
    byte = load<u8>(at++)
    declared |= (byte & 0x7f) << shift
  }
  if (declared != size) return false

  const outEnd = target + size
  let out = target
  let window = at - WINDOW
  // Where literals are long, a survey would be mostly of their bytes.
  let lastLiteral: u32 = 0
  while (at < end) {
    const hasRoom = outEnd - out >= MOST_FROM_WINDOW
    if (
      at - window >= WINDOW &&
      lastLiteral < 16 &&
      hasRoom &&
      end - at > SURVEYED + 16 &&
      out - target >= LEAST_BEHIND
    )
      survey((window = at), <u32>(out - target))
    if (hasRoom) {
      let place = at - window
      while (place < WINDOW) {
        const step = <usize>load<u8>(place, PAIR_STEPS)
        if (step == 0) break
        out = putSurveyed(window, place + load<u8>(place, STEPS), putSurveyed(window, place, out))
        place += step
      }
      at = window + place
    }

    const tag = <u32>load<u8>(at++)
    const element = <Element>(tag & 3)
    let length = (tag >> 2) + 1
    if (element == Element.Literal) {
      if (length > LONGEST_IN_TAG) {
        const bytes = length - LONGEST_IN_TAG
        length = numberAt(at, bytes) + 1
        at += bytes
        if (at > end || length == 0) return false
      }
      if (length > end - at || length > outEnd - out) return false
      copyText(out, at, length)
      at += length
      out += length
      lastLiteral = length
      continue
    }
    const bytes: u32 = 1 << (element - 1)
    const isNear = element == Element.NearCopy
    const distance = numberAt(at, bytes) | select<u32>((tag >> 5) << 8, 0, isNear)
    length = select<u32>(((tag >> 2) & 7) + 4, length, isNear)
    at += bytes
    if (distance - 1 >= out - target || length > outEnd - out) return false
    if (distance != 8 || outEnd - out < LONGEST_COPY) {
      repeat(out, distance, length)
      out += length
      continue
    }
    // This is how 64-bit integers that repeat or ascend come out. Reading back what has just been written is slow, so
    // they are made in a register.
    const last = load<u64>(out - 8)
    for (let done = 0; done < <i32>LONGEST_COPY; done += 16) v128.store(out + done, i64x2.splat(last))
    out += length
    const upper = rotr<u64>(last, 8 * length) & ~(<u64>0xff)
    for (; (load<u32>(at) & NEXT_LONG_MASK) == NEXT_LONG && at + 4 <= end && out + 8 <= outEnd; at += 4, out += 8)
      store<u64>(out, upper | load<u8>(at, 1))
  }
  return at == end && out == outEnd
}

// @inline
function putLiteral(out: usize, at: usize, length: u32): usize {
  if (length == 0) return out
  const bytes: u32 = length <= LONGEST_IN_TAG ? 0 : (39 - clz(length - 1)) >> 3
  store<u8>(out, (bytes == 0 ? length - 1 : LONGEST_IN_TAG - 1 + bytes) << 2)
  store<u32>(out, length - 1, 1)
  copyText(out + 1 + bytes, at, length)
  return out + 1 + bytes + length
}

// @inline
function putCopies(out: usize, distance: u32, length: u32): usize {
  if (length < 12 && distance < 2048) {
    store<u16>(out, Element.NearCopy | ((length - 4) << 2) | ((distance >> 8) << 5) | (distance << 8))
    return out + 2
  }
  for (; length > 0; length -= min(length, LONGEST_COPY), out += 3)
    store<u32>(out, Element.Copy | ((min(length, LONGEST_COPY) - 1) << 2) | (distance << 8))
  return out
}

/** Compresses to `out`, and returns where it ended. */
export function compressSnappy(start: usize, end: usize, table: usize, out: usize): usize {
  memory.fill(table, 0, MatchTable.Bytes)
  let size = end - start
  for (; size >= 0x80; size >>= 7) store<u8>(out++, size | 0x80)
  store<u8>(out++, size)
  let at = start
  for (let match = findMatch(at, start, end, table); match != 0; match = findMatch(at, start, end, table)) {
    const distance = <u32>(match >> 32)
    const length = matchLength(<usize>match, distance, end)
    out = putCopies(putLiteral(out, at, <u32>match - at), distance, length)
    at = <usize>match + length
  }
  return putLiteral(out, at, end - at)
}

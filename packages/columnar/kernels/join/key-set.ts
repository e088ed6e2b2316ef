// The keys of one side of a join as a set of bits, which tells at little cost that a row of the other side cannot match.
// Integers that lie close together have a bit each. Other keys share bits by their hashes, as in a Bloom filter.
//
//   exact:   | least | least + 1 | … | greatest | always 0, for any other key |
//   hashed:  | 2^(64 - shift) bits                                            |
import { GOLDEN, hashText } from '../keys/hash'
import { create } from '../memory/arena'
import { allocateZeroed, Region } from '../memory/heap'
import { addressAt, get, getMany, Mask, put, putMany, Rows, Span, Storage } from '../vectors/span'
import { View } from '../vectors/text'

@unmanaged
class KeySet {
  bits: usize
  /** An integer outside these bounds is never let through. */
  least: i64
  greatest: i64
  size: u32
  /** 0 if it is exact. */
  shift: u32
}

/** Unless it `isExact`, the size is a power of two. */
export function newKeySet(region: Region, isExact: bool, least: i64, greatest: i64, size: u32): KeySet {
  const set = create<KeySet>(region)
  set.bits = allocateZeroed(region, u64(size >> 3) + 8)
  set.least = least
  set.greatest = greatest
  set.size = size
  set.shift = isExact ? 0 : 64 - ctz(size)
  return set
}

export function bitsOfKeySet(set: KeySet): usize {
  return set.bits
}

// @inline
function hashedPlace(word: u64, shift: u32): u32 {
  return u32((word * GOLDEN) >> shift)
}

// @inline
function bitAt(bits: usize, place: u32): u32 {
  return (get<u32>(bits, place >> 5) >> place) & 1
}

/** For one thread. The keys are text, or integers of 32 or 64 bits that lie within the set's bounds. */
export function addToKeySet(rows: Rows, keys: Span, set: KeySet): void {
  const source = keys.data
  const storage = keys.storage
  const bits = set.bits
  const least = set.least
  const shift = set.shift
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    let word = storage == Storage.Int32 ? i64(get<i32>(source, row)) : get<i64>(source, row)
    if (storage == Storage.Text) word = hashText(word)
    const place = shift == 0 ? u32(word - least) : hashedPlace(word, shift)
    put<u32>(bits, place >> 5, get<u32>(bits, place >> 5) | (1 << place))
  }
}

// @inline
function exactBit<Key>(keys: usize, row: u32, bits: usize, least: i64, size: u32): u32 {
  return bitAt(bits, u32(min<u64>(u64(i64(get<Key>(keys, row)) - least), size)))
}

/** The places of four keys whose distances from the least cannot wrap round into the set. */
// @inline
function placesOf(keys: usize, index: u32, least: v128, size: v128): v128 {
  return i32x4.min_u(i32x4.sub(getMany<i32>(keys, index), least), size)
}

/** The bytes that hold the bits at four places, each in its lane. */
// @inline
function bytesAt(bits: usize, places: v128): v128 {
  const offsets = i32x4.shr_u(places, 3)
  let bytes = v128.load32_zero(bits + i32x4.extract_lane(offsets, 0))
  bytes = v128.load32_lane(bits + i32x4.extract_lane(offsets, 1), bytes, 1)
  bytes = v128.load32_lane(bits + i32x4.extract_lane(offsets, 2), bytes, 2)
  return v128.load32_lane(bits + i32x4.extract_lane(offsets, 3), bytes, 3)
}

/** The low byte of each of sixteen lanes. */
// @inline
function lowBytes(a: v128, b: v128, c: v128, d: v128): v128 {
  const low = i32x4.splat(0xff)
  const first = i16x8.narrow_i32x4_u(v128.and(a, low), v128.and(b, low))
  return i8x16.narrow_i16x8_u(first, i16x8.narrow_i32x4_u(v128.and(c, low), v128.and(d, low)))
}

/** `exactBit` for sixteen keys. Lanes cannot each be shifted by their own count, so a table gives each bit's mask. */
// @inline
function sixteenExactBits(keys: usize, bits: usize, least: v128, size: v128): v128 {
  const a = placesOf(keys, 0, least, size)
  const b = placesOf(keys, 4, least, size)
  const c = placesOf(keys, 8, least, size)
  const d = placesOf(keys, 12, least, size)
  const bytes = lowBytes(bytesAt(bits, a), bytesAt(bits, b), bytesAt(bits, c), bytesAt(bits, d))
  const masks = i8x16.swizzle(i64x2.splat(0x8040201008040201), v128.and(lowBytes(a, b, c, d), i8x16.splat(7)))
  return i8x16.min_u(v128.and(bytes, masks), i8x16.splat(1))
}

function testIntegers<Key>(count: u32, keys: usize, set: KeySet, target: usize): void {
  const bits = set.bits
  const least = set.least
  const greatest = set.greatest
  const size = set.size
  const shift = set.shift
  let row: u32 = 0
  if (shift != 0)
    for (; row < count; row++) {
      const key = i64(get<Key>(keys, row))
      put<u8>(target, row, u8(bitAt(bits, hashedPlace(key, shift)) & u32(key >= least) & u32(key <= greatest)))
    }
  else if (sizeof<Key>() == 4 && least >= i32.MIN_VALUE && greatest <= i32.MAX_VALUE)
    for (const leasts = i32x4.splat(i32(least)), sizes = i32x4.splat(size); row + 16 <= count; row += 16)
      putMany<u8>(target, row, sixteenExactBits(addressAt<i32>(keys, row), bits, leasts, sizes))
  for (; row < count; row++) put<u8>(target, row, u8(exactBit<Key>(keys, row, bits, least, size)))
}

/** The mask of the rows whose key may be in the set. */
export function mayBeInKeySet(rows: Rows, keys: Span, set: KeySet, out: Mask): void {
  if (keys.storage == Storage.Int32) testIntegers<i32>(rows.count, keys.data, set, out.data)
  else if (keys.storage == Storage.Int64) testIntegers<i64>(rows.count, keys.data, set, out.data)
  else
    for (let row: u32 = 0, count = rows.count; row < count; row++)
      put<u8>(out.data, row, u8(bitAt(set.bits, hashedPlace(hashText(get<View>(keys.data, row)), set.shift))))
}

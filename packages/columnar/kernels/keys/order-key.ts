// Rewrites packed lists as bytes that compare as the lists do.
//
//   list:   | leaf | leaf | … | END |
//   leaf:   | PRESENT | value |  or  | NULL |      numbers are big-endian, with the sign bit flipped
//   text:   | bytes, with 0 written as 0 255 | 0 0 |
//
//   shape:  | leaves in an element | storage | shape if it is a list, or 0 | storage | …
import { Arena, bump, resetArena } from '../memory/arena'
import { get, isGiven, Mask, Optional, put, Rows, Span, Storage } from '../vectors/span'
import { addressOf, sizeOf, View, viewOf } from '../vectors/text'

const END: u8 = 0
const PRESENT: u8 = 1
const NULL: u8 = 2
const LENGTH_BYTES: u32 = 4
const SIGN: u64 = 1 << 63

/** A signed integer in the order of the doubles, and the same for equal ones. */
// @inline
export function orderedBits(value: f64): i64 {
  const bits = select<i64>(reinterpret<i64>(value + 0), 0x7ff8000000000000, value == value)
  return bits ^ i64(u64(bits >> 63) >> 1)
}

function writeNumber(storage: Storage, source: usize, target: usize): u32 {
  if (storage == Storage.Byte) {
    store<u8>(target, load<u8>(source))
    return 1
  }
  if (storage == Storage.Int32) {
    store<u32>(target, bswap<u32>(load<u32>(source) ^ u32(SIGN >> 32)))
    return 4
  }
  if (storage == Storage.Int128) {
    put<u64>(target, 0, bswap<u64>(get<u64>(source, 1) ^ SIGN))
    put<u64>(target, 1, bswap<u64>(get<u64>(source, 0)))
    return 16
  }
  const value = storage == Storage.Double ? orderedBits(load<f64>(source)) : load<i64>(source)
  store<u64>(target, bswap<u64>(u64(value) ^ SIGN))
  return 8
}

function writeText(source: usize, size: u32, target: usize): usize {
  for (let index: u32 = 0; index < size; index++) {
    const byte = get<u8>(source, index)
    store<u8>(target++, byte)
    if (byte == 0) store<u8>(target++, u8.MAX_VALUE)
  }
  store<u16>(target, 0)
  return target + 2
}

/** Some packed elements as a list's key, of at most twice their bytes and one more. Gives the address after it. */
export function writeElementKeys(shape: usize, source: usize, count: u32, target: usize): usize {
  for (let left = count; left > 0; left--)
    for (let leaf: u32 = 0; leaf < get<u32>(shape, 0); leaf++) {
      const isPresent = load<bool>(source++)
      store<u8>(target++, isPresent ? PRESENT : NULL)
      if (!isPresent) continue
      const storage = get<Storage>(shape, 1 + 2 * leaf)
      if (storage == Storage.Text) {
        const inner = get<usize>(shape, 2 + 2 * leaf)
        const size = load<u32>(source)
        source += LENGTH_BYTES
        target = inner != 0 ? writeList(inner, source, target) : writeText(source, size, target)
        source += size
      } else {
        const width = writeNumber(storage, source, target)
        source += width
        target += width
      }
    }
  store<u8>(target, END)
  return target + 1
}

function writeList(shape: usize, list: usize, target: usize): usize {
  return writeElementKeys(shape, list + LENGTH_BYTES, load<u32>(list), target)
}

/** The keys take the place of what the arena held. A null's is empty. */
export function orderKeys(
  rows: Rows,
  lists: Span,
  validity: Optional<Mask>,
  shape: usize,
  arena: Arena,
  out: Span,
): void {
  resetArena(arena)
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    const list = get<View>(lists.data, row)
    if (isGiven(validity) && !get<bool>(validity.data, row)) {
      put<View>(out.data, row, viewOf(addressOf(list), 0))
      continue
    }
    const start = bump(arena, 2 * sizeOf(list))
    arena.cursor = writeList(shape, addressOf(list), start)
    put<View>(out.data, row, viewOf(start, u32(arena.cursor - start)))
  }
}

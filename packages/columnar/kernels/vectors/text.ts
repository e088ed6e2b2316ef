// Strings, binary and packed lists are all text: a view of bytes that live elsewhere.
//
//   view:  | address: u32 | length: u32 |
import { Arena, bump, resetArena } from '../memory/arena'
import { get, put, Rows, Span } from './span'

export type View = u64

// @inline
export function viewOf(address: usize, length: u32): View {
  return u64(address) | (u64(length) << 32)
}

// @inline
export function addressOf(view: View): usize {
  return usize(view)
}

// @inline
export function sizeOf(view: View): u32 {
  return u32(view >> 32)
}

/** Up to eight bytes, with zeros in place of those past the end. */
// @inline
export function loadWord(address: usize, remaining: u32): u64 {
  return load<u64>(address) & select<u64>(u64.MAX_VALUE, (u64(1) << (u64(remaining) << 3)) - 1, remaining >= 8)
}

/** The first offset at which two runs of bytes differ, which is `size` or more if they do not. */
// @inline
function firstDifference(a: usize, b: usize, size: u32): u32 {
  for (let done: u32 = 0; done < size; done += 16) {
    const differences = i8x16.bitmask(i8x16.eq(v128.load(a + done), v128.load(b + done))) ^ 0xffff
    if (differences != 0) return done + ctz(differences)
  }
  return size
}

// @inline
export function equalText(a: View, b: View): bool {
  if (sizeOf(a) != sizeOf(b)) return false
  if (sizeOf(a) - 1 >= 16) return firstDifference(addressOf(a), addressOf(b), sizeOf(a)) >= sizeOf(a)
  // Up to sixteen bytes take no branch on what they hold, which could not be predicted.
  return ctz(~i8x16.bitmask(i8x16.eq(v128.load(addressOf(a)), v128.load(addressOf(b))))) >= i32(sizeOf(a))
}

/** Negative, zero or positive. The order of UTF-8 bytes is the order of code points. */
export function compareText(a: View, b: View): i32 {
  const shared = min(sizeOf(a), sizeOf(b))
  const offset = firstDifference(addressOf(a), addressOf(b), shared)
  if (offset < shared) return i32(load<u8>(addressOf(a) + offset)) - i32(load<u8>(addressOf(b) + offset))
  return i32(sizeOf(a) > sizeOf(b)) - i32(sizeOf(a) < sizeOf(b))
}

/** Copies whole registers, which is faster than `memory.copy` for short text, and may write past the end. */
// @inline
export function copyShort(target: usize, source: usize, size: u32): void {
  for (let done: u32 = 0; done < size; done += 16) v128.store(target + done, v128.load(source + done))
}

/** Gives the address after what it wrote. Like `copyShort`, it may write past that. */
// @inline
export function writeText(target: usize, text: View): usize {
  copyShort(target, addressOf(text), sizeOf(text))
  return target + sizeOf(text)
}

// @inline
export function copyText(arena: Arena, view: View): View {
  const address = bump(arena, sizeOf(view))
  copyShort(address, addressOf(view), sizeOf(view))
  return viewOf(address, sizeOf(view))
}

/** Copies text into an arena, so that it outlives the batch. The arena's cursor stays in a register meanwhile. */
export function keepText(rows: Rows, text: Span, arena: Arena, out: Span): void {
  const source = text.data
  const target = out.data
  let cursor = arena.cursor
  let end = arena.end
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    const view = get<View>(source, row)
    if (sizeOf(view) > end - cursor) {
      arena.cursor = cursor
      cursor = bump(arena, sizeOf(view))
      end = arena.end
    }
    put<View>(target, row, viewOf(cursor, sizeOf(view)))
    cursor = writeText(cursor, view)
  }
  arena.cursor = cursor
}

/** Views of text in Arrow's layout. */
export function viewOffsets(count: u32, offsets: usize, base: usize, out: usize): void {
  for (let row: u32 = 0; row < count; row++) {
    const start = get<u32>(offsets, row)
    put<View>(out, row, viewOf(base + start, get<u32>(offsets, row + 1) - start))
  }
}

/** Lays text end to end as Arrow does, in place of what the arena held, and gives the address of the first byte. */
export function joinText(count: u32, views: usize, arena: Arena, offsets: usize): usize {
  let total: u64 = 0
  for (let row: u32 = 0; row < count; row++) {
    put<u32>(offsets, row, u32(total))
    total += sizeOf(get<View>(views, row))
  }
  put<u32>(offsets, count, u32(total))
  resetArena(arena)
  const bytes = bump(arena, usize(min<u64>(total, u32.MAX_VALUE)))
  for (let row: u32 = 0; row < count; row++) {
    const view = get<View>(views, row)
    copyShort(bytes + get<u32>(offsets, row), addressOf(view), sizeOf(view))
  }
  return bytes
}

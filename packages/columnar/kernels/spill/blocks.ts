// This folder holds the kernels of spilling. A block is some rows in the form that goes to disk. It owns its text and
// holds no address, so it can be read back to anywhere.
//
//   block:  | values of column 0 | its validity, if any | values of column 1 | … | the bytes of all the text |
//
// The values of text are views, whose addresses count from the first byte of the block's text.
import { mix } from '../keys/hash'
import { allocate, Region } from '../memory/heap'
import { Scan } from '../tables/scan'
import { get, put, Span, Storage } from '../vectors/span'
import { addressOf, loadWord, sizeOf, View, viewOf, writeText } from '../vectors/text'

/** Where `encodeBlock` has put a block. */
@unmanaged
class Encoded {
  address: usize
  size: u32
  checksum: u32
}

/** Carries a checksum on over some more bytes. Four words are mixed at a time, so that their multiplications overlap. */
export function checksum(sofar: u32, address: usize, bytes: usize): u32 {
  const end = address + bytes
  let a = mix(sofar, bytes)
  let b: u64 = 1
  let c: u64 = 2
  let d: u64 = 3
  for (; end - address >= 32; address += 32) {
    a = mix(a, load<u64>(address))
    b = mix(b, load<u64>(address, 8))
    c = mix(c, load<u64>(address, 16))
    d = mix(d, load<u64>(address, 24))
  }
  for (; address < end; address += 8) a = mix(a, loadWord(address, u32(end - address)))
  return u32(mix(mix(mix(a, b), c), d))
}

/** The bytes of text that some views point to. */
export function textSize(count: u32, views: usize): f64 {
  let total: u64 = 0
  for (let row: u32 = 0; row < count; row++) total += sizeOf(get<View>(views, row))
  return f64(total)
}

/** Copies text to `cursor`, and writes its views relative to `base`. Gives the address after the text. */
function packText(count: u32, views: usize, target: usize, base: usize, cursor: usize): usize {
  for (let row: u32 = 0; row < count; row++) {
    const view = get<View>(views, row)
    store<View>(target + row * sizeof<View>(), viewOf(cursor - base, sizeOf(view)))
    cursor = writeText(cursor, view)
  }
  return cursor
}

/** Makes a block of a batch that is a whole morsel, and says where it is in that morsel's entry of `results`. */
export function encodeBlock(scan: Scan, spans: usize, spanCount: u32, region: Region, results: usize): void {
  const count = scan.count
  let fixedSize: u64 = 0
  let size: u64 = 0
  for (let index: u32 = 0; index < spanCount; index++) {
    const span = get<Span>(spans, index)
    fixedSize += u64(count) * span.width
    if (span.storage == Storage.Text) size += u64(textSize(count, span.data))
  }
  size += fixedSize
  const block = allocate(region, size)
  const text = block + usize(fixedSize)
  let sum: u32 = 0
  for (let index: u32 = 0, target = block, cursor = text; index < spanCount; index++) {
    const span = get<Span>(spans, index)
    if (span.storage == Storage.Text) cursor = packText(count, span.data, target, text, cursor)
    else memory.copy(target, span.data, count * span.width)
    sum = checksum(sum, target, count * span.width)
    target += count * span.width
  }
  const result = changetype<Encoded>(results + scan.morsel * offsetof<Encoded>())
  result.address = block
  result.size = u32(size)
  result.checksum = checksum(sum, text, usize(size - fixedSize))
}

/** Points the views of a block that has been read back at its text. */
export function rebaseText(count: u32, views: usize, text: usize): void {
  for (let row: u32 = 0; row < count; row++) {
    const view = get<View>(views, row)
    put<View>(views, row, viewOf(text + addressOf(view), sizeOf(view)))
  }
}

// This folder holds the kernels of spilling. A block is some rows in the form that goes to disk. It owns its text and
// holds no address, so it can be read back to anywhere. The system's copying costs more than packing does, so integers
// take only the bytes that their range within the block needs. Text is stored as its sizes, and a validity as integers.
//
//   block:     | values of column 0 | its validity | values of column 1 | … | the bytes of all the text |
//   integers:  | width: u8 | least: i64 | each value less the least, in `width` bytes … |
//   others:    | UNPACKED: u8 | the values as they are … |
import { mix } from '../keys/hash'
import { allocate, Region } from '../memory/heap'
import { Scan } from '../tables/scan'
import { get, isGiven, put, Span, Storage } from '../vectors/span'
import { loadWord, sizeOf, View, viewOf, writeText } from '../vectors/text'

/** Where `encodeBlock` has put a block's two parts. */
@unmanaged
class Encoded {
  columns: usize
  columnsSize: u32
  text: usize
  textSize: u32
  checksum: u32
}

/** A whole column that blocks are decoded into. It may have no validity. */
@unmanaged
class Target {
  storage: Storage
  width: u32
  values: usize
  validity: usize
}

const HEADER: u32 = 9
const UNPACKED: u8 = 255

/** Carries a checksum on over some more bytes. Four words are mixed at a time, so that their multiplications overlap. */
function checksum(sofar: u32, address: usize, bytes: usize): u32 {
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

/** Each value is stored as a whole word, which the next overlaps. Gives the address after the last. */
function pack<T>(count: u32, source: usize, stride: u32, target: usize): usize {
  const end = source + count * stride
  let least = i64.MAX_VALUE
  let greatest = i64.MIN_VALUE
  for (let at = source; at < end; at += stride) {
    least = min(least, i64(load<T>(at)))
    greatest = max(greatest, i64(load<T>(at)))
  }
  const width = u32(71 - clz(greatest - least)) >> 3
  store<u8>(target, width)
  store<i64>(target, least, 1)
  target += HEADER
  for (let at = source; at < end; at += stride, target += width) store<i64>(target, i64(load<T>(at)) - least)
  return target
}

function unpack<T>(count: u32, source: usize, stride: u32, target: usize): usize {
  const width = u32(load<u8>(source))
  const least = load<i64>(source, 1)
  const mask = width == 8 ? u64.MAX_VALUE : (u64(1) << (u64(width) << 3)) - 1
  source += HEADER
  for (const end = target + count * stride; target < end; target += stride, source += width)
    store<T>(target, least + i64(load<u64>(source) & mask))
  return source
}

function fitInWords(count: u32, values: usize): bool {
  for (let row: u32 = 0; row < count; row++)
    if (get<i64>(values, 2 * row + 1) != get<i64>(values, 2 * row) >> 63) return false
  return true
}

function packValues(count: u32, span: Span, target: usize): usize {
  const storage = span.storage
  if (storage == Storage.Byte) return pack<u8>(count, span.data, 1, target)
  if (storage == Storage.Int32) return pack<i32>(count, span.data, 4, target)
  if (storage == Storage.Text) return pack<u32>(count, span.data + 4, 8, target)
  if (storage == Storage.Int64 || (storage == Storage.Int128 && fitInWords(count, span.data)))
    return pack<i64>(count, span.data, span.width, target)
  store<u8>(target, UNPACKED)
  memory.copy(target + 1, span.data, count * span.width)
  return target + 1 + count * span.width
}

/** Of text, it fills in only the sizes. */
function unpackValues(count: u32, source: usize, storage: Storage, width: u32, target: usize): usize {
  if (load<u8>(source) == UNPACKED) {
    memory.copy(target, source + 1, count * width)
    return source + 1 + count * width
  }
  if (storage == Storage.Byte) return unpack<u8>(count, source, 1, target)
  if (storage == Storage.Int32) return unpack<i32>(count, source, 4, target)
  if (storage == Storage.Text) return unpack<u32>(count, source, 8, target + 4)
  const end = unpack<i64>(count, source, width, target)
  if (storage == Storage.Int128)
    for (let row: u32 = 0; row < count; row++) put<i64>(target, 2 * row + 1, get<i64>(target, 2 * row) >> 63)
  return end
}

const ALL_VALID = memory.data<u8>([1])

/**
 * Makes a block of a batch that is a whole morsel, and says where it is in that morsel's entry of `results`. `spans` has
 * two for each column: its values, and its validity or 0.
 */
export function encodeBlock(scan: Scan, spans: usize, columns: u32, region: Region, results: usize): void {
  const count = scan.count
  let room: u64 = sizeof<u64>()
  let size: u64 = 0
  for (let column: u32 = 0; column < columns; column++) {
    const values = get<Span>(spans, 2 * column)
    room += 2 * HEADER + u64(count) * (values.width + u32(isGiven(get<Span>(spans, 2 * column + 1))))
    if (values.storage == Storage.Text) size += u64(textSize(count, values.data))
  }
  const result = changetype<Encoded>(results + scan.morsel * offsetof<Encoded>())
  let target = (result.columns = allocate(region, room + size))
  let text = (result.text = target + usize(room))
  for (let column: u32 = 0; column < columns; column++) {
    const values = get<Span>(spans, 2 * column)
    const validity = get<Span>(spans, 2 * column + 1)
    target = packValues(count, values, target)
    target = isGiven(validity) ? packValues(count, validity, target) : pack<u8>(1, ALL_VALID, 1, target)
    if (values.storage == Storage.Text)
      for (let row: u32 = 0; row < count; row++) text = writeText(text, get<View>(values.data, row))
  }
  result.columnsSize = u32(target - result.columns)
  result.textSize = u32(size)
  result.checksum = checksum(checksum(0, result.columns, result.columnsSize), result.text, result.textSize)
}

/** Writes a block's rows to whole columns, from a row on. Its text stays where it is. It gives false for a wrong checksum. */
export function decodeBlock(
  count: u32,
  source: usize,
  sourceSize: u32,
  text: usize,
  textSize: u32,
  expected: u32,
  targets: usize,
  columns: u32,
  first: u32,
): bool {
  if (checksum(checksum(0, source, sourceSize), text, textSize) != expected) return false
  for (let column: u32 = 0; column < columns; column++) {
    const target = changetype<Target>(targets + column * offsetof<Target>())
    const values = target.values + first * target.width
    source = unpackValues(count, source, target.storage, target.width, values)
    source = target.validity != 0 ? unpack<u8>(count, source, 1, target.validity + first) : source + HEADER
    if (target.storage != Storage.Text) continue
    for (let row: u32 = 0; row < count; row++) {
      const size = sizeOf(get<View>(values, row))
      put<View>(values, row, viewOf(text, size))
      text += size
    }
  }
  return true
}

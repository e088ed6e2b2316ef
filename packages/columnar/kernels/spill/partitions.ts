// Deals rows out to partitions by a hash of their keys. Equal keys hash alike whatever their storage, so the two sides of
// a join agree. Another seed gives an unrelated hash, so the rows of one partition can be dealt out again.
import { GOLDEN, mix } from '../keys/hash'
import { get, isGiven, Mask, Optional, put, Rows, Span, Storage } from '../vectors/span'
import { addressOf, loadWord, sizeOf, View } from '../vectors/text'

// @inline
function withText(hash: u64, view: View): u64 {
  const size = sizeOf(view)
  hash = mix(hash, size)
  for (let done: u32 = 0; done < size; done += 8)
    hash = mix(mix(hash, loadWord(addressOf(view) + done, size - done)), 1)
  return hash
}

// @inline
function withValue(hash: u64, storage: Storage, values: usize, row: u32): u64 {
  if (storage == Storage.Text) return withText(hash, get<View>(values, row))
  if (storage == Storage.Byte) return mix(hash, get<u8>(values, row))
  if (storage == Storage.Int32) return mix(hash, i64(get<i32>(values, row)))
  if (storage != Storage.Int128) return mix(hash, get<u64>(values, row))
  const low = get<i64>(values, 2 * row)
  const high = get<i64>(values, 2 * row + 1)
  return high == low >> 63 ? mix(hash, low) : mix(mix(mix(hash, low), 1), high)
}

/** Adds one key to each row's hash. Doubles must be canonical. */
export function hashKey(rows: Rows, hashes: Span, values: Span, validity: Optional<Mask>, out: Span): void {
  const storage = values.storage
  const mask = isGiven(validity) ? validity.data : 0
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    const hash = get<u64>(hashes.data, row)
    const isNull = mask != 0 && !get<bool>(mask, row)
    put<u64>(out.data, row, isNull ? hash + GOLDEN : mix(withValue(hash, storage, values.data, row), 1))
  }
}

export function partitionsOfHashes(rows: Rows, hashes: Span, partitions: u32, out: Span): void {
  for (let row: u32 = 0, count = rows.count; row < count; row++)
    put<u32>(out.data, row, u32((((get<u64>(hashes.data, row) * GOLDEN) >> 32) * partitions) >> 32))
}

/** `first`, `first + 1`, and so on, in 64 bits. */
export function countUpWide(count: u32, first: f64, target: usize): void {
  for (let row: u32 = 0; row < count; row++) put<i64>(target, row, i64(first) + row)
}

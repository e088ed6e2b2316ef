// Where the possible keys are too many for a slot each, but not for a bit each, a key's slot is its rank among the keys
// that are present. All of those are marked first, and then counted.
//
//   ranks:  | a bit for each of keys 0 … 31 | how many keys come before | a bit for each of keys 32 … 63 | …
import { get, put, Rows, Span } from '../vectors/span'

/** For one thread. */
export function markKeys(rows: Rows, words: Span, ranks: usize): void {
  const source = words.data
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    const key = get<u32>(source, row)
    put<u32>(ranks, 2 * (key >> 5), get<u32>(ranks, 2 * (key >> 5)) | (1 << key))
  }
}

export function countRanks(ranks: usize, entries: u32): void {
  for (let entry: u32 = 0, before: u32 = 0; entry < entries; entry++) {
    put<u32>(ranks, 2 * entry + 1, before)
    before += popcnt(get<u32>(ranks, 2 * entry))
  }
}

/** Each key's rank, or `absent` if it was not marked. */
export function rankKeys(rows: Rows, words: Span, ranks: usize, absent: u32, out: Span): void {
  const source = words.data
  const target = out.data
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    const key = get<u32>(source, row)
    const bits = get<u32>(ranks, 2 * (key >> 5))
    const bit: u32 = 1 << key
    const rank = get<u32>(ranks, 2 * (key >> 5) + 1) + popcnt(bits & (bit - 1))
    put<u32>(target, row, select<u32>(rank, absent, (bits & bit) != 0))
  }
}

// Rows listed key by key, by a counting sort that keeps their order.
//
//   offsets:  | 0 | end of key 0 | end of key 1 | …
//   members:  | rows of key 0 … | rows of key 1 … | …
import { Scan } from '../tables/scan'
import { get, put, Rows, Span } from '../vectors/span'

/** Counts each key's rows two places on, so that placing them leaves every offset where it belongs. */
export function countMembers(rows: Rows, ids: Span, offsets: usize): void {
  const source = ids.data
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    const place = get<u32>(source, row) + 2
    put<u32>(offsets, place, get<u32>(offsets, place) + 1)
  }
}

export function accumulateOffsets(offsets: usize, count: u32): void {
  for (let index: u32 = 0, total: u32 = 0; index < count; index++)
    put<u32>(offsets, index, (total += get<u32>(offsets, index)))
}

export function placeMembers(scan: Scan, ids: Span, offsets: usize, members: usize): void {
  const source = ids.data
  for (let row: u32 = 0, count = scan.count, first = scan.position; row < count; row++) {
    const place = get<u32>(source, row) + 1
    const position = get<u32>(offsets, place)
    put<u32>(offsets, place, position + 1)
    put<u32>(members, position, first + row)
  }
}

/** The most rows that any one key has. */
export function largestCluster(offsets: usize, count: u32): u32 {
  let most: u32 = 0
  for (let key: u32 = 0; key < count; key++) most = max(most, get<u32>(offsets, key + 1) - get<u32>(offsets, key))
  return most
}

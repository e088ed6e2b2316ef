// Numbers keys in order of first appearance, where they are few enough to have a slot each.
//
//   slots:  | id of key 0 | id of key 1 | …      NO_ROW until the key is seen
import { get, NO_ROW, put, Rows, Span } from '../vectors/span'

export function insertDirect(rows: Rows, words: Span, slots: usize, distinct: Rows, out: Span): void {
  const source = words.data
  const target = out.data
  let next = distinct.count
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    const key = get<u32>(source, row)
    let id = get<u32>(slots, key)
    if (id == NO_ROW) put<u32>(slots, key, (id = next++))
    put<u32>(target, row, id)
  }
  distinct.count = next
}

/**
 * Lists the rows that brought a new key, given ids that count up in order of first appearance.
 * `seen` is the number of keys before this batch, and is brought up to date.
 */
export function selectFirsts(rows: Rows, ids: Span, distinct: Rows, seen: Rows, selection: Span, selected: Rows): void {
  const source = ids.data
  const target = selection.data
  const before = seen.count
  let next = before
  for (let row: u32 = 0, count = rows.count, last = distinct.count; row < count && next < last; row++) {
    put<u32>(target, next - before, row)
    next += u32(get<u32>(source, row) == next)
  }
  selected.count = next - before
  seen.count = next
}

// This folder holds the kernels of scalar functions on text, numbers and dates. Those in this file make new text. Each
// batch's text replaces what the arena held.
import {
  allocateList,
  contentsOf,
  countIn,
  elementAt,
  endOf,
  Layout,
  PREFIX,
  textOfLeaf,
  writeOffsets,
  writeTextLeaf,
} from '../lists/elements'
import { Arena, bump, resetArena } from '../memory/arena'
import { get, put, Rows, Span } from '../vectors/span'
import { addressOf, sizeOf, View, viewOf, writeText } from '../vectors/text'
import { backward, countPoints, find, forward, occurrences, partOf } from './utf8'

/** Makes room for a row's result, and gives its address. A size beyond 32 bits runs out of memory. */
// @inline
function place(arena: Arena, size: u64, out: Span, row: u32): usize {
  const address = bump(arena, usize(min<u64>(size, u32.MAX_VALUE)))
  put<View>(out.data, row, viewOf(address, u32(size)))
  return address
}

/** `parts` lists the spans to put end to end. */
export function concatenate(rows: Rows, parts: usize, partCount: u32, arena: Arena, out: Span): void {
  resetArena(arena)
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    let size: u64 = 0
    for (let part: u32 = 0; part < partCount; part++) size += sizeOf(get<View>(get<Span>(parts, part).data, row))
    let target = place(arena, size, out, row)
    for (let part: u32 = 0; part < partCount; part++)
      target = writeText(target, get<View>(get<Span>(parts, part).data, row))
  }
}

export function repeatTexts(rows: Rows, texts: Span, times: u32, arena: Arena, out: Span): void {
  resetArena(arena)
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    const text = get<View>(texts.data, row)
    let target = place(arena, u64(sizeOf(text)) * times, out, row)
    for (let done: u32 = 0; done < times && sizeOf(text) > 0; done++) target = writeText(target, text)
  }
}

export function reverseTexts(rows: Rows, texts: Span, arena: Arena, out: Span): void {
  resetArena(arena)
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    const text = get<View>(texts.data, row)
    let target = place(arena, sizeOf(text), out, row)
    for (let end = sizeOf(text); end > 0;) {
      const start = backward(text, end, 1)
      target = writeText(target, partOf(text, start, end))
      end = start
    }
  }
}

export function replaceParts(rows: Rows, texts: Span, parts: Span, replacements: Span, arena: Arena, out: Span): void {
  resetArena(arena)
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    const text = get<View>(texts.data, row)
    const part = get<View>(parts.data, row)
    const replacement = get<View>(replacements.data, row)
    let remaining = occurrences(text, part)
    put<View>(out.data, row, text)
    if (remaining == 0) continue
    let target = place(
      arena,
      u64(remaining) * sizeOf(replacement) + (sizeOf(text) - remaining * sizeOf(part)),
      out,
      row,
    )
    let start: u32 = 0
    for (; remaining > 0; remaining--) {
      const end = find(text, part, start)
      target = writeText(writeText(target, partOf(text, start, end)), replacement)
      start = end + sizeOf(part)
    }
    writeText(target, partOf(text, start, sizeOf(text)))
  }
}

/** Lists of the parts between separators, or of the code points if the separator is empty. */
export function splitTexts(rows: Rows, texts: Span, separators: Span, layout: Layout, arena: Arena, out: Span): void {
  resetArena(arena)
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    const text = get<View>(texts.data, row)
    const separator = get<View>(separators.data, row)
    const gap = sizeOf(separator)
    const parts = gap == 0 ? countPoints(text) : occurrences(text, separator) + 1
    const list = allocateList(arena, parts, u64(parts) * (1 + PREFIX) + (sizeOf(text) - (parts - 1) * gap))
    let target = addressOf(list) + PREFIX
    for (let part: u32 = 1, start: u32 = 0; part <= parts; part++) {
      const end = part == parts ? sizeOf(text) : gap == 0 ? forward(text, start, 1) : find(text, separator, start)
      target = writeTextLeaf(target, partOf(text, start, end))
      start = end + gap
    }
    put<View>(out.data, row, writeOffsets(layout, list))
  }
}

/** The strings of each list that are not null, with a separator between them. */
export function joinLists(rows: Rows, lists: Span, separators: Span, layout: Layout, arena: Arena, out: Span): void {
  resetArena(arena)
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    const list = get<View>(lists.data, row)
    const contents = contentsOf(list)
    const separator = get<View>(separators.data, row)
    const start = place(arena, u64(countIn(list)) * sizeOf(separator) + sizeOf(contents), out, row)
    let target = start
    for (
      let next = addressOf(contents), isFirst = true;
      next < endOf(contents);
      next = endOf(elementAt(layout, next))
    ) {
      if (!load<bool>(next)) continue
      target = writeText(isFirst ? target : writeText(target, separator), textOfLeaf(next))
      isFirst = false
    }
    put<View>(out.data, row, viewOf(start, u32(target - start)))
  }
}

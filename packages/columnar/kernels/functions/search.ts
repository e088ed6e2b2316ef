// Functions that read strings and make none: their results are numbers, masks, or views of their operands.
import { get, Mask, put, Rows, Span } from '../vectors/span'
import { addressOf, sizeOf, View } from '../vectors/text'
import { hasPointAt, PointSet } from './point-sets'
import {
  afterPoints,
  backward,
  byteAt,
  countPoints,
  find,
  forward,
  NOT_FOUND,
  occurrences,
  occursAt,
  partOf,
} from './utf8'

export function measureTexts(rows: Rows, texts: Span, inPoints: bool, out: Span): void {
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    const text = get<View>(texts.data, row)
    put<u32>(out.data, row, inPoints ? countPoints(text) : sizeOf(text))
  }
}

/** Where in a text. */
export const enum Side {
  Start = 1,
  End = 2,
  Either = 3,
}

/** With `Side.Either`, the part may be anywhere. */
export function hasParts(side: Side, rows: Rows, texts: Span, parts: Span, out: Mask): void {
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    const text = get<View>(texts.data, row)
    const part = get<View>(parts.data, row)
    const offset = side == Side.End ? sizeOf(text) - sizeOf(part) : 0
    if (side == Side.Either) put<bool>(out.data, row, find(text, part, 0) != NOT_FOUND)
    else put<bool>(out.data, row, sizeOf(part) <= sizeOf(text) && occursAt(text, part, offset))
  }
}

export function findParts(rows: Rows, texts: Span, parts: Span, out: Span): void {
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    const text = get<View>(texts.data, row)
    const offset = find(text, get<View>(parts.data, row), 0)
    put<i32>(out.data, row, offset == NOT_FOUND ? -1 : countPoints(partOf(text, 0, offset)))
  }
}

// @inline
function offsetOf(text: View, position: i64): u32 {
  const points = u32(min<u64>(abs(position), u32.MAX_VALUE))
  if (points >= sizeOf(text)) return position < 0 ? 0 : sizeOf(text)
  return position < 0 ? backward(text, sizeOf(text), points) : afterPoints(text, points)
}

/** The positions have 64 bits, and count from the end if they are negative. */
export function sliceTexts(rows: Rows, texts: Span, starts: Span, ends: Span, out: Span): void {
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    const text = get<View>(texts.data, row)
    const start = offsetOf(text, get<i64>(starts.data, row))
    put<View>(out.data, row, partOf(text, start, max(start, offsetOf(text, get<i64>(ends.data, row)))))
  }
}

/** Where the part at a position starts, as `splitTexts` divides a text, or `NOT_FOUND`. */
// @inline
function startOfPart(text: View, separator: View, position: i64): u32 {
  const gap = sizeOf(separator)
  if (position < 0) position += gap == 0 ? countPoints(text) : occurrences(text, separator) + 1
  if (u64(position) > u64(sizeOf(text))) return NOT_FOUND
  if (gap == 0) return u32(position) < countPoints(text) ? afterPoints(text, u32(position)) : NOT_FOUND
  let start: u32 = 0
  for (; position > 0; position--) {
    const end = find(text, separator, start)
    if (end == NOT_FOUND) return NOT_FOUND
    start = end + gap
  }
  return start
}

/** The positions have 64 bits, and count from the end if they are negative. `found` marks the texts that have such a part. */
export function pickParts(rows: Rows, texts: Span, separators: Span, positions: Span, found: Mask, out: Span): void {
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    const text = get<View>(texts.data, row)
    const separator = get<View>(separators.data, row)
    const start = startOfPart(text, separator, get<i64>(positions.data, row))
    put<bool>(found.data, row, start != NOT_FOUND)
    put<View>(out.data, row, partOf(text, 0, 0))
    if (start == NOT_FOUND) continue
    const end = sizeOf(separator) == 0 ? forward(text, start, 1) : min(find(text, separator, start), sizeOf(text))
    put<View>(out.data, row, partOf(text, start, end))
  }
}

/** Drops, from one side or both, the code points that are in a set. */
export function trimTexts(side: Side, rows: Rows, texts: Span, unwanted: PointSet, out: Span): void {
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    const text = get<View>(texts.data, row)
    let start: u32 = 0
    let end = sizeOf(text)
    while (side & Side.Start && start < end && hasPointAt(unwanted, addressOf(text) + start))
      start = forward(text, start, 1)
    while (side & Side.End && start < end) {
      const last = backward(text, end, 1)
      if (!hasPointAt(unwanted, addressOf(text) + last)) break
      end = last
    }
    put<View>(out.data, row, partOf(text, start, end))
  }
}

/** A byte that UTF-8 never has. */
export const enum Wildcard {
  AnyPoint = 0xff,
}

/** What lies between two `%` of a pattern. */
@unmanaged
class Piece {
  bytes: View
  /** Its bytes up to the first wildcard. */
  literal: View
}

/** Where a piece ends, if it fits the text from an offset. */
// @inline
function endOfPiece(text: View, piece: Piece, offset: u32): u32 {
  for (let index: u32 = 0, size = sizeOf(piece.bytes); index < size; index++) {
    const byte = byteAt(piece.bytes, index)
    if (offset == sizeOf(text)) return NOT_FOUND
    if (byte == Wildcard.AnyPoint) offset = forward(text, offset, 1)
    else if (byte != byteAt(text, offset++)) return NOT_FOUND
  }
  return offset
}

/** Where a piece ends, at the first place from an offset where it fits. */
function endOfFirstFit(text: View, piece: Piece, offset: u32): u32 {
  for (let start = find(text, piece.literal, offset); start != NOT_FOUND;) {
    const end = endOfPiece(text, piece, start)
    if (end != NOT_FOUND || start == sizeOf(text)) return end
    start = find(text, piece.literal, forward(text, start, 1))
  }
  return NOT_FOUND
}

// @inline
function pieceAt(pieces: usize, index: u32): Piece {
  return changetype<Piece>(pieces + index * offsetof<Piece>())
}

/** The first piece must fit at the start and the last at the end. Each other is best fitted as early as it can be. */
// @inline
function isLike(text: View, pieces: usize, count: u32): bool {
  let offset = endOfPiece(text, pieceAt(pieces, 0), 0)
  if (count == 1) return offset == sizeOf(text)
  for (let index: u32 = 1; index < count - 1 && offset != NOT_FOUND; index++)
    offset = endOfFirstFit(text, pieceAt(pieces, index), offset)
  const last = pieceAt(pieces, count - 1)
  const start = backward(text, sizeOf(text), countPoints(last.bytes))
  return offset <= start && endOfPiece(text, last, start) == sizeOf(text)
}

export function areLike(rows: Rows, texts: Span, pieces: usize, pieceCount: u32, out: Mask): void {
  for (let row: u32 = 0, count = rows.count; row < count; row++)
    put<bool>(out.data, row, isLike(get<View>(texts.data, row), pieces, pieceCount))
}

// Fetches parts of an input into memory that is used again, and that other threads can read without a copy.
import type { Input, Range } from './input'

/** Ranges that lie closer than this are read as one. */
const SMALL_GAP = { local: 2 ** 10, remote: 2 ** 13 }
const ALIGNMENT = 8
const HEADROOM = 1.25
const MAX_SPARE_BYTES = 2 ** 26

/** A shared buffer is freed only when every thread that saw it has collected its garbage, so few are made. */
const spares = { shared: [] as Uint8Array[], own: [] as Uint8Array[] }

const takeSpare = (list: Uint8Array[], size: number): Uint8Array | undefined => {
  const at = list.findIndex(({ length }) => length >= size)
  return at < 0 ? undefined : list.splice(at, 1)[0]
}

/** The list is in order of size. The largest that fit within the limit are kept. */
const giveBack = (list: Uint8Array[], buffer: Uint8Array): void => {
  list.push(buffer)
  list.sort((a, b) => a.length - b.length)
  while (list.reduce((sum, { length }) => sum + length, 0) > MAX_SPARE_BYTES)
    list.splice(list.at(-1)!.length > MAX_SPARE_BYTES ? -1 : 0, 1)
}

/** Ranges that cover the given ones, and for each of those, the one that it lies in. */
const coalesce = (ranges: readonly Range[], smallGap: number): { reads: Range[]; within: number[] } => {
  const reads: Range[] = []
  const within = ranges.map(() => 0)
  for (const [index, { start, size }] of [...ranges.entries()].sort(([, a], [, b]) => a.start - b.start)) {
    const last = reads.at(-1)
    const gap = last ? start - (last.start + last.size) : -1
    if (gap < 0 || gap >= smallGap) reads.push({ start, size })
    else reads[reads.length - 1] = { start: last!.start, size: last!.size + gap + size }
    within[index] = reads.length - 1
  }
  return { reads, within }
}

export interface Fetched {
  readonly parts: readonly Uint8Array[]
  /** Says that no thread will read the parts again. It need not be called. */
  readonly release: () => void
}

export const fetchRanges = async (input: Input, ranges: readonly Range[], isShared: boolean): Promise<Fetched> => {
  const { reads, within } = coalesce(ranges, SMALL_GAP[input.remote ? 'remote' : 'local'])
  const list = isShared ? spares.shared : spares.own
  const total = reads.reduce((sum, { size }) => sum + size + ALIGNMENT, 0)
  let [buffer, taken]: [Uint8Array | undefined, number] = [undefined, 0]
  const take = (size: number): Uint8Array => {
    buffer ??=
      takeSpare(list, total) ??
      new Uint8Array(new (isShared ? SharedArrayBuffer : ArrayBuffer)(Math.ceil(total * HEADROOM)))
    const start = taken
    taken += Math.ceil(size / ALIGNMENT) * ALIGNMENT
    return buffer.subarray(start, start + size)
  }
  const shared = (bytes: Uint8Array): Uint8Array => {
    if (!isShared || bytes.buffer === buffer?.buffer) return bytes
    const copy = take(bytes.length)
    copy.set(bytes)
    return copy
  }
  const contents = (
    await (input.readAll?.(reads, { take }) ??
      Promise.all(reads.map(({ start, size }) => input.read(start, size, { take }))))
  ).map(shared)
  const parts = ranges.map(({ start, size }, index) => {
    const offset = start - reads[within[index]!]!.start
    return contents[within[index]!]!.subarray(offset, offset + size)
  })
  return { parts, release: () => buffer && giveBack(list, buffer) }
}

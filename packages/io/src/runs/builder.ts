// Copies rows from batches to the end of a run. This is the one part of a write that cannot leave the calling thread.
import type { BytesData, DictionaryData, FixedData, WideData } from '@twinframe/core/engine/batch'
import { isFloating, storedPartsOf, type Schema } from '@twinframe/core/schema/schema'
import { viewOf } from '../bytes/sequence'
import { wordsOf } from '../table/rows'
import { GrowingBytes, type RunMemory } from './memory'
import { isWide, type RunColumn } from './run'
import type { TidyData } from './tidy'

const WORD = 2 ** 32

// Each of these loops sees one kind of array, which keeps it fast. They fill `words`, `step` to a value.

const fromBytes = (values: Uint8Array, words: Int32Array, step: number): void => {
  for (let row = 0, at = 0; row < values.length; row++, at += step) {
    words[at] = values[row]!
    words[at + 1] = 0
  }
}

const fromInts = (values: Int32Array, words: Int32Array, step: number): void => {
  for (let row = 0, at = 0; row < values.length; row++, at += step) {
    words[at] = values[row]!
    words[at + 1] = values[row]! >> 31
  }
}

const fromDoubles = (values: Float64Array, words: Int32Array, step: number): void => {
  for (let row = 0, at = 0; row < values.length; row++, at += step) {
    words[at] = values[row]! | 0
    words[at + 1] = Math.floor(values[row]! / WORD)
  }
}

const fromWords = (source: Int32Array, sourceStep: number, words: Int32Array, step: number): void => {
  for (let from = 0, at = 0; from < source.length; from += sourceStep, at += step) {
    words[at] = source[from]!
    words[at + 1] = source[from + 1]!
  }
}

const copyIntegers = (data: FixedData | WideData, start: number, end: number, words: Int32Array, step: 2 | 4): void => {
  const values = data.layout === 'wide' ? data.words.subarray(2 * start, 2 * end) : data.values.subarray(start, end)
  const sourceStep = data.layout === 'wide' ? 4 : 2
  // The tag names an array's class whichever realm it is from.
  switch (values[Symbol.toStringTag]) {
    case 'BigInt64Array':
      if (sourceStep === step) return words.set(wordsOf(values))
      fromWords(wordsOf(values), sourceStep, words, step)
      break
    case 'Uint8Array':
      fromBytes(values as Uint8Array, words, step)
      break
    case 'Int32Array':
      fromInts(values as Int32Array, words, step)
      break
    default:
      fromDoubles(values as Float64Array, words, step)
  }
  if (step === 4) for (let at = 0; at < words.length; at += 4) words[at + 2] = words[at + 3] = words[at + 1]! >> 31
}

/** `locate`, for rows that lie end to end and are not null. */
const locateAdjacent = (offsets: Int32Array, start: number, cells: Int32Array, shift: number): number => {
  let from = offsets[start]! + shift
  for (let row = start + 1, at = 0, end = cells.length; at < end; row++, at += 2) {
    cells[at] = from
    cells[at + 1] = from = offsets[row]! + shift
  }
  return from - shift - offsets[start]!
}

/** Fills in where each row lies among its source's bytes, plus `shift`, and returns the sum of their lengths. */
const locate = (data: BytesData | DictionaryData, start: number, cells: Int32Array, shift: number): number => {
  const { validity } = data
  if (data.layout === 'bytes' && !validity) return locateAdjacent(data.offsets, start, cells, shift)
  const [{ offsets }, codes] = data.layout === 'bytes' ? [data] : [data.entries, data.codes]
  let size = 0
  for (let row = start, at = 0; at < cells.length; row++, at += 2) {
    const isNull = validity !== undefined && validity[row] === 0
    const entry = codes === undefined ? row : codes[row]!
    const from = isNull ? 0 : offsets[entry]!
    const to = isNull ? 0 : offsets[entry + 1]!
    cells[at] = from + shift
    cells[at + 1] = to + shift
    size += to - from
  }
  return size
}

/** Copies the cells' bytes end to end, and points the cells at the copies, the first of which is at `base`. */
const copyEach = (cells: Int32Array, shift: number, source: DataView, target: DataView, base: number): void => {
  for (let at = 0, to = 0; at < cells.length; at += 2) {
    let from = (cells[at]! - shift) | 0
    const end = (cells[at + 1]! - shift) | 0
    cells[at] = base + to
    for (; from + 4 <= end; from += 4, to += 4) target.setInt32(to, source.getInt32(from, true), true)
    while (from < end) target.setUint8(to++, source.getUint8(from++))
    cells[at + 1] = base + to
  }
}

const copyTexts = (data: BytesData | DictionaryData, start: number, cells: Int32Array, text: GrowingBytes): void => {
  const { offsets, bytes } = data.layout === 'bytes' ? data : data.entries
  const [first, last] =
    data.layout === 'bytes' ? [offsets[start]!, offsets[start + cells.length / 2]!] : [0, offsets.at(-1) ?? 0]
  const base = text.size
  // V8 copies shared memory a byte at a time, unless the source and the target are aligned alike.
  const padding = (bytes.byteOffset + first - base) & 7
  const shift = base + padding - first
  const size = locate(data, start, cells, shift)
  // Most of a dictionary may belong to other rows, and much may lie under nulls.
  if (last - first > 2 * size) copyEach(cells, shift, viewOf(bytes), viewOf(text.extend(Uint8Array, size)), base)
  else text.extend(Uint8Array, padding + last - first).set(bytes.subarray(first, last), padding)
}

/** Builds one column of run after run, in the same memory. */
export class ColumnBuilder {
  length = 0
  private readonly validity: GrowingBytes | undefined
  private readonly slots: GrowingBytes
  private readonly text: GrowingBytes
  private readonly parts: readonly ColumnBuilder[]

  constructor(
    private readonly schema: Schema,
    memory: RunMemory,
    isInNullableStruct = false,
  ) {
    const mayBeNull = schema.nullable || isInNullableStruct
    this.validity = mayBeNull ? new GrowingBytes(memory) : undefined
    this.slots = new GrowingBytes(memory)
    this.text = new GrowingBytes(memory)
    this.parts = storedPartsOf(schema).map(
      part => new ColumnBuilder(part, memory, mayBeNull && schema.kind === 'struct'),
    )
  }

  append(data: TidyData, start: number, end: number): void {
    const validity = this.validity?.extend(Uint8Array, end - start)
    if (this.schema.kind === 'null') validity?.fill(0)
    else if (data.validity) validity?.set(data.validity.subarray(start, end))
    else validity?.fill(1)
    if (this.schema.kind !== 'null') this.appendSlots(data, start, end)
    this.length += end - start
  }

  /** The rows so far. Those that are appended next overwrite them. */
  take(): RunColumn {
    const { length, slots, text, parts } = this
    if (this.schema.kind === 'array' || this.schema.kind === 'map') slots.extend(Int32Array, 1)[0] = parts[0]!.length
    this.length = 0
    return {
      length,
      validity: this.validity?.take(),
      slots: slots.size > 0 ? slots.take() : undefined,
      text: text.size > 0 ? text.take() : undefined,
      parts: parts.map(part => part.take()),
    }
  }

  private appendSlots(data: TidyData, start: number, end: number): void {
    const { schema, slots, parts } = this
    const count = end - start
    switch (data.layout) {
      case 'struct':
        return parts.forEach((part, at) => part.append(data.fields[at]!, start, end))
      case 'list': {
        const [{ offsets }, starts] = [data, slots.extend(Int32Array, count)]
        const shift = parts[0]!.length - offsets[start]!
        for (let row = 0; row < count; row++) starts[row] = offsets[start + row]! + shift
        return parts[0]!.append(data.elements, offsets[start]!, offsets[end]!)
      }
      case 'bytes':
      case 'dictionary':
        return copyTexts(data, start, slots.extend(Int32Array, 2 * count), this.text)
    }
    if (isFloating(schema))
      return slots.extend(Float64Array, count).set((data as FixedData).values.subarray(start, end) as Float64Array)
    const step = isWide(schema) ? 4 : 2
    copyIntegers(data, start, end, slots.extend(Int32Array, step * count), step)
  }
}

// Finds the rows that a split's filters may need, and keeps only those rows of a leaf.
import { Layout } from '../../generated/kernels'
import { countOf, gather, newVector, sliceOf, spread, type Decoder, type Vector } from './decoder'
import type { LeafData } from './leaf'
import type { Condition, Filter, Leaf } from './split'
import { converted, type Values } from './values'

export interface Selection {
  /** A byte for each row of the split, which is 1 if the row is needed. */
  readonly marks: Vector
  readonly positions: Vector
}

const LONGS = { min: -(2n ** 63n), max: 2n ** 63n - 1n }

const asLong = (value: bigint): bigint => (value < LONGS.min ? LONGS.min : value > LONGS.max ? LONGS.max : value)

/** A bitmap is copied for each split, which pays only up to this many of its bytes for each value. */
const BITMAP_BYTES_PER_VALUE = 256

/** Marks integers by the part of a bitmap that they reach, and says whether it could. */
const markByBitmap = (
  { workspace }: Decoder,
  { address, size, count, extent }: Values,
  [min, max]: readonly [bigint, bigint],
  bitmap: Uint8Array,
  marks: Vector,
): boolean => {
  if (!extent?.every(Number.isSafeInteger)) return false
  const start = Math.max(Math.floor(Number(BigInt(extent[0]) - min) / 8), 0)
  const last = BigInt(extent[1]) < max ? BigInt(extent[1]) : max
  const first = min + 8n * BigInt(start)
  const bits = Math.max(Number(last - first) + 1, 0)
  const part = bitmap.subarray(start, start + Math.ceil(bits / 8))
  if (part.length > BITMAP_BYTES_PER_VALUE * count || 8 * part.length < bits) return false
  workspace.kernels.markByBitmap(address, size, count, asLong(first), workspace.addressOf(part), bits, marks.address)
  return true
}

/** Marks the values that meet a condition, unless the kernels cannot compare them. */
const markValues = (decoder: Decoder, values: Values, condition: Condition): Vector | undefined => {
  const { workspace } = decoder
  const [{ kernels }, { address, size, count, kind }] = [workspace, values]
  const marks = newVector(decoder, 1, count)
  if (condition.wants === 'fractions' && kind === 'fractions')
    kernels.markFractions(address, size, count, condition.least, condition.greatest, marks.address)
  else if (condition.wants === 'integers' && kind === 'integers') {
    if (condition.bitmap && markByBitmap(decoder, values, condition.ranges[0]!, condition.bitmap, marks)) return marks
    const ends = workspace.put(new Uint8Array(BigInt64Array.from(condition.ranges.flat(), asLong).buffer))
    kernels.markIntegers(address, size, count, ends, condition.ranges.length, marks.address)
  } else if (condition.wants === 'bytes' && kind === 'cells') {
    const { ranges } = condition
    const ends = newVector(decoder, Layout.CellBytes, 2 * ranges.length).address
    const cells = ranges.flat().flatMap((bytes = new Uint8Array(0)) => {
      const start = workspace.put(bytes)
      return [start, start + bytes.length]
    })
    new Uint32Array(workspace.buffer, ends, cells.length).set(cells)
    kernels.markCells(address, count, ends, ranges.length, Number(!ranges[0]![1]), marks.address)
  } else return undefined
  return marks
}

export const markAll = (decoder: Decoder, rows: number): Vector => {
  const marks = newVector(decoder, 1, rows)
  decoder.workspace.bytesAt(marks.address, rows).fill(1)
  return marks
}

/** Takes the marks off the rows that fail a condition. The leaf is not nested, so its levels are its validity. */
export const applyCondition = (decoder: Decoder, data: LeafData<Values>, condition: Condition, marks: Vector): void => {
  const keep = (others: Vector, wanted: number): void =>
    decoder.workspace.kernels.keepMarks(marks.address, others.address, wanted, marks.count)
  const { definitions } = data.levels
  if (condition.wants === 'null') return keep(definitions ?? marks, 0)
  const ofValues = markValues(decoder, data.values, condition)
  if (ofValues) keep(spread(decoder, data.codes ? gather(decoder, ofValues, data.codes) : ofValues, definitions), 1)
  else if (definitions) keep(definitions, 1)
}

export const selectionOf = (decoder: Decoder, marks: Vector, marked = countOf(decoder, marks, 1)): Selection => {
  const positions = newVector(decoder, 4, marked)
  decoder.workspace.kernels.listMarked(marks.address, marks.count, positions.count, positions.address)
  return { marks, positions }
}

/** The selected rows of a leaf that was read from the split's row `first` on. Its levels are used up. */
export const select = (decoder: Decoder, leaf: Leaf, data: LeafData, selection: Selection, first: number): LeafData => {
  const { levels, values, codes } = data
  const taken = (all: Vector, positions: Vector): Omit<LeafData, 'levels'> => {
    if (leaf.form === 'levels') return { values }
    const some = gather(decoder, all, positions)
    return codes ? { values, codes: some } : { values: { ...values, ...some } }
  }
  const all = codes ?? values
  const { positions, marks } = selection
  if (!levels.definitions)
    return { levels: { count: positions.count }, ...taken(sliceOf(all, -first, first + all.count), positions) }

  const ofValues = newVector(decoder, 4, levels.count)
  const count = decoder.workspace.kernels.selectLevels(
    levels.repetitions?.address ?? 0,
    levels.definitions.address,
    levels.count,
    leaf.presentLevel,
    marks.address + first,
    ofValues.address,
  )
  const [repetitions, definitions] = [levels.repetitions, levels.definitions].map(kept => kept && { ...kept, count })
  const present = countOf(decoder, definitions!, leaf.presentLevel)
  return { levels: { count, repetitions, definitions }, ...taken(all, { ...ofValues, count: present }) }
}

/** `applyCondition` that looks only at the rows that are still marked, for a leaf with a value in every row. */
export const applyToMarked = (decoder: Decoder, data: LeafData, { leaf, condition }: Filter, marks: Vector): void => {
  const selection = selectionOf(decoder, marks)
  const { address, count } = selection.positions
  const kept = markAll(decoder, count)
  applyCondition(decoder, converted(decoder, leaf, select(decoder, leaf, data, selection, 0)), condition, kept)
  decoder.workspace.kernels.putMarks(marks.address, address, kept.address, count)
}

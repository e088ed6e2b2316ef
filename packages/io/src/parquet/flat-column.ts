import type { ColumnData } from '@twinframe/core/engine/batch'
import { int32, timestamp, TimeUnit, Type } from '@uwdata/flechette'
import { type ArrowArray, type ArrowField, type ArrowType } from '../arrow/array'
import { decoded, importArray } from '../arrow/import'
import { concatBytes, viewOf } from '../bytes/sequence'
import { ensure } from '../file-error'
import { withNulls } from '../table/rows'
import { MILLISECONDS_PER_DAY } from '../text/dates'
import { copyOut, lookUpNumbers, readCodes, readLevels } from './codes'
import { ELEMENT, Physical, Repetition, type TopColumn } from './metadata'
import type { Decoder, Page } from './pages'

// Most columns are numbers or strings, plain or coded by a dictionary. parquet-wasm would spell out every value of
// them; here a dictionary's strings stay coded, and its numbers are converted once each.

export interface FlatColumn {
  readonly physical: Physical
  readonly optional: boolean
  /** The column's field, with the type whose layout its stored values have. */
  readonly field: ArrowField
}

const WIDTHS: Partial<Record<Physical, number>> = {
  [Physical.Int32]: 4,
  [Physical.Int64]: 8,
  [Physical.Int96]: 12,
  [Physical.Float]: 4,
  [Physical.Double]: 8,
}

const storedType = (physical: Physical, type: ArrowType): ArrowType | undefined => {
  if (physical === Physical.ByteArray)
    return type.typeId === Type.Utf8 || type.typeId === Type.Binary ? type : undefined
  if (physical === Physical.Int96) return timestamp(TimeUnit.MICROSECOND)
  if (!WIDTHS[physical] || type.typeId === Type.Null) return undefined
  if (type.typeId === Type.Decimal) return { ...type, bitWidth: physical === Physical.Int32 ? 32 : 64 }
  return type.typeId === Type.Int && type.bitWidth < 32 ? int32() : type
}

export const flatColumnOf = (
  { elements: [element, ...children] }: TopColumn,
  field: ArrowField,
): FlatColumn | undefined => {
  const [physical, repetition] = [element!.number(ELEMENT.type), element!.number(ELEMENT.repetition)]
  const optional = repetition === Repetition.Optional
  if (physical === undefined || children.length > 0 || (!optional && repetition !== Repetition.Required))
    return undefined
  const type = storedType(physical, field.type)
  return type && { physical, optional, field: { ...field, type } }
}

const JULIAN_DAY_OF_1970 = 2_440_588

/** Spark's and Impala's timestamps: nanoseconds within a day, and then the Julian day. */
const microsecondsOf = (bytes: Uint8Array, length: number): BigInt64Array => {
  const view = viewOf(bytes)
  return BigInt64Array.from({ length }, (_, row) => {
    const day = BigInt(view.getInt32(12 * row + 8, true) - JULIAN_DAY_OF_1970)
    return day * BigInt(MILLISECONDS_PER_DAY * 1000) + view.getBigInt64(12 * row, true) / 1000n
  })
}

interface Plain {
  readonly bytes: Uint8Array
  readonly count: number
}

const byteArraysOf = (
  { workspace, recycler }: Decoder,
  parts: readonly Plain[],
  length: number,
): Partial<ArrowArray> => {
  ensure(
    parts.every(({ bytes, count }) => 4 * count <= bytes.length),
    'a page ends too soon',
  )
  const offsets = workspace.allocate(4 * (length + 1))
  const values = workspace.allocate(parts.reduce((sum, { bytes }) => sum + bytes.length, 0))
  let [row, size] = [0, 0]
  for (const { bytes, count } of parts) {
    const start = workspace.put(bytes)
    size = workspace.kernels.splitByteArrays(start, start + bytes.length, count, offsets + 4 * row, values, size)
    ensure(size >= 0, 'a page ends too soon')
    workspace.freeFrom(start)
    row += count
  }
  workspace.freeFrom(offsets)
  const { buffer } = workspace
  return { offsets: recycler.copy(buffer, offsets, 4 * (length + 1)), values: recycler.copy(buffer, values, size) }
}

/** Plain values from several pages, as one array. */
const plainArray = (decoder: Decoder, physical: Physical, parts: readonly Plain[], length: number): ArrowArray => {
  const width = WIDTHS[physical]
  if (!width) return { length, nullCount: 0, ...byteArraysOf(decoder, parts, length) }
  ensure(
    parts.every(({ bytes, count }) => width * count <= bytes.length),
    'a page ends too soon',
  )
  const exact = parts.map(({ bytes, count }) => bytes.subarray(0, width * count))
  const isAligned = exact.length === 1 && exact[0]!.byteOffset % width === 0
  const bytes = isAligned ? exact[0]! : concatBytes(exact, decoder.recycler)
  return { length, nullCount: 0, values: physical === Physical.Int96 ? microsecondsOf(bytes, length) : bytes }
}

export const decodeFlat = (
  decoder: Decoder,
  { physical, field }: FlatColumn,
  pages: readonly Page[],
  rows: number,
  onCut: () => void,
): ColumnData => {
  const { workspace } = decoder
  const dictionary = pages[0]?.holds === 'entries' ? pages[0] : undefined
  const data = pages.slice(dictionary ? 1 : 0)
  ensure(data.reduce((sum, page) => sum + page.count, 0) === rows, 'a column has the wrong number of rows')
  const { validity, counted } = readLevels(decoder, data, rows)

  // Plain values, to which a writer turns when its dictionary is full, count as further entries.
  const plain = [...(dictionary ? [dictionary] : []), ...counted.filter(page => page.holds !== 'codes')]
  const entryCount = plain.reduce((sum, page) => sum + page.count, 0)
  const entries = importArray(plainArray(decoder, physical, plain, entryCount), field, onCut)
  if (!dictionary && entryCount === rows) return entries

  const listed = dictionary?.count ?? 0
  const codes = readCodes(workspace, counted, { listed, all: entryCount }, rows, validity)
  const address = codes.byteOffset
  const column =
    entries.layout === 'fixed' && entryCount > 0
      ? lookUpNumbers(decoder, entries, codes)
      : decoded(entries, entryCount, copyOut(decoder, codes, address, rows), entryCount === dictionary?.count)
  workspace.freeFrom(address)
  return withNulls(column, validity)
}

import type { ColumnData } from '@twinframe/core/engine/batch'
import { int32, timestamp, TimeUnit, Type } from '@uwdata/flechette'
import type { ArrowArray, ArrowField, ArrowType } from '../arrow/array'
import { decoded, importArray } from '../arrow/import'
import { concatBytes, viewOf } from '../bytes/sequence'
import { ensure } from '../file-error'
import { gatherWords, withNulls } from '../table/rows'
import { MILLISECONDS_PER_DAY } from '../text/dates'
import type { Workspace } from '../workspace'
import { ELEMENT, Physical, Repetition, type TopColumn } from './metadata'
import type { Page } from './pages'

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

const byteArraysOf = (workspace: Workspace, parts: readonly Plain[], length: number): Partial<ArrowArray> => {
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
  return {
    offsets: new Int32Array(buffer, offsets, length + 1).slice(),
    values: new Uint8Array(buffer, values, size).slice(),
  }
}

/** Plain values from several pages, as one array. */
const plainArray = (workspace: Workspace, physical: Physical, parts: readonly Plain[], length: number): ArrowArray => {
  const width = WIDTHS[physical]
  if (!width) return { length, nullCount: 0, ...byteArraysOf(workspace, parts, length) }
  ensure(
    parts.every(({ bytes, count }) => width * count <= bytes.length),
    'a page ends too soon',
  )
  const exact = parts.map(({ bytes, count }) => bytes.subarray(0, width * count))
  const bytes = exact.length === 1 ? exact[0]! : concatBytes(exact)
  return { length, nullCount: 0, values: physical === Physical.Int96 ? microsecondsOf(bytes, length) : bytes }
}

/** A view of `count` unpacked integers below `limit`, which lasts until the workspace is next used. */
const unpack = (workspace: Workspace, runs: Uint8Array, width: number, count: number, limit: number): Int32Array => {
  const start = workspace.put(runs)
  const values = workspace.allocate(4 * count)
  workspace.freeFrom(start)
  ensure(workspace.kernels.unpackRuns(start, start + runs.length, width, count, limit, values), 'a page is not valid')
  return new Int32Array(workspace.buffer, values, count)
}

/** Whether the levels begin with one run of 1 that covers the page, as they do where no row is null. */
const isFull = (levels: Uint8Array, count: number): boolean => {
  let [header, at] = [0, 0]
  do header += (levels[at]! & 127) * 128 ** at
  while (levels[at++]! >= 128)
  return header % 2 === 0 && header / 2 >= count && levels[at] === 1
}

/** Moves the codes of the rows that are not null from the front to those rows. */
const spread = (codes: Int32Array, present: number, validity: Uint8Array): void => {
  for (let row = codes.length - 1; row >= 0; row--) codes[row] = validity[row] ? codes[--present]! : 0
}

/** Small integers take their codes' place, since fresh memory costs more than the look-up itself. */
const lookUpInPlace = (entries: ColumnData, codes: Int32Array): ColumnData | undefined => {
  if (entries.layout !== 'fixed' || !(entries.values instanceof Int32Array)) return undefined
  gatherWords(entries.values, codes, codes)
  return { layout: 'fixed', values: codes }
}

export const decodeFlat = (
  workspace: Workspace,
  { physical, field }: FlatColumn,
  pages: readonly Page[],
  rows: number,
  onCut: () => void,
): ColumnData => {
  const dictionary = pages[0]?.holds === 'entries' ? pages[0] : undefined
  const data = pages.slice(dictionary ? 1 : 0)
  ensure(data.reduce((sum, page) => sum + page.count, 0) === rows, 'a column has the wrong number of rows')

  let validity: Uint8Array | undefined
  let row = 0
  const counted = data.map((page): Page => {
    const { levels, count } = page
    row += count
    if (!levels || isFull(levels, count)) return page
    const bits = unpack(workspace, levels, 1, count, 2)
    ;(validity ??= new Uint8Array(rows).fill(1)).set(bits, row - count)
    let present = 0
    for (let at = 0; at < count; at++) present += bits[at]!
    return { ...page, count: present }
  })

  // Plain values, to which a writer turns when its dictionary is full, count as further entries.
  const plain = [...(dictionary ? [dictionary] : []), ...counted.filter(page => page.holds !== 'codes')]
  const entryCount = plain.reduce((sum, page) => sum + page.count, 0)
  const entries = importArray(plainArray(workspace, physical, plain, entryCount), field, onCut)
  if (!dictionary && entryCount === rows) return entries

  const codes = new Int32Array(rows)
  let [present, nextEntry] = [0, dictionary?.count ?? 0]
  for (const { holds, count, bytes } of counted) {
    if (holds !== 'codes') for (let at = 0; at < count; at++) codes[present + at] = nextEntry++
    else codes.set(unpack(workspace, bytes.subarray(1), bytes[0] ?? 0, count, dictionary?.count ?? 0), present)
    present += count
  }
  if (validity) spread(codes, present, validity)
  const column = lookUpInPlace(entries, codes) ?? decoded(entries, entryCount, codes, entryCount === dictionary?.count)
  return withNulls(column, present < rows ? validity : undefined)
}

import type { BytesData, ColumnData, DictionaryData, FixedData } from '@twinframe/core/engine/batch'
import { toValues } from '@twinframe/core/engine/column-data'
import { Type, type DictionaryType } from '@uwdata/flechette'
import { isAscii, isContinuationByte, validTextOf } from '../bytes/sequence'
import { ensure } from '../bytes/file-error'
import { nullColumn, sliceRows, takeRows, withNulls } from '../table/rows'
import { bytesDataOf, typedColumn } from '../table/typed'
import { childrenOf, elementsOf, type ArrowArray, type ArrowField } from './array'
import { integersOf, scalarsOf, unpackBits, uuidsOf } from './scalars'
import { isUuid, schemaOfField } from './types'

/** An array of nulls has no buffer whose size would show its length to be false. */
const MAX_NULLS = 2 ** 27

const positionsOf = (array: ArrowArray, bitWidth: number, signed: boolean): Int32Array => {
  const { values } = integersOf(array, bitWidth, signed) as FixedData
  ensure(values && !(values instanceof BigInt64Array), 'a column is larger than 2 GiB')
  return values instanceof Float64Array ? new Int32Array(values) : (values as Int32Array)
}

/** Checked to ascend from 0 or more to `limit` or less. */
const offsetsOf = ({ offsets, length }: ArrowArray, isLarge: boolean, limit: number): Int32Array => {
  if (length === 0) return new Int32Array(1)
  const all = positionsOf({ values: offsets, length: length + 1, nullCount: 0 }, isLarge ? 64 : 32, true)
  let ascending = all[0]! >= 0 && all[length]! <= limit
  for (let row = 0; row < length; row++) if (all[row]! > all[row + 1]!) ascending = false
  ensure(ascending, 'offsets are out of order')
  return all
}

const evenOffsets = (length: number, stride: number, limit: number): Int32Array => {
  ensure(stride >= 0 && length * stride <= limit && length <= Math.max(limit, MAX_NULLS), 'a buffer is too short')
  return Int32Array.from({ length: length + 1 }, (_, row) => row * stride)
}

const allBytes = ({ values }: ArrowArray): Uint8Array => elementsOf(Uint8Array, values, values?.byteLength ?? 0)

/** A view is 16 bytes: a length, and then either the bytes themselves or a prefix, a buffer and a place in it. */
const viewedBytes = (array: ArrowArray, validity: Uint8Array | undefined): BytesData => {
  const words = elementsOf(Int32Array, array.values, 4 * array.length)
  const views = allBytes(array)
  const bytesAt = (row: number): Uint8Array | undefined => {
    const size = validity?.[row] === 0 ? 0 : words[4 * row]!
    const [source, start] =
      size <= 12 ? [views, 16 * row + 4] : [array.data?.[words[4 * row + 2]!], words[4 * row + 3]!]
    return source && start >= 0 && size >= 0 && start + size <= source.length
      ? source.subarray(start, start + size)
      : undefined
  }
  const parts = Array.from({ length: array.length }, (_, row) => bytesAt(row))
  ensure(!parts.includes(undefined), 'a view points outside its buffer')
  return bytesDataOf(parts as Uint8Array[])
}

const checkedText = (data: BytesData, validity: Uint8Array | undefined): BytesData => {
  const { offsets, bytes } = data
  const whole =
    isAscii(bytes) || (validTextOf(bytes) !== undefined && !offsets.some(at => isContinuationByte(bytes[at])))
  if (whole) return data
  const isText = (row: number): boolean => validTextOf(bytes.subarray(offsets[row], offsets[row + 1])) !== undefined
  for (let row = 0; row < offsets.length - 1; row++)
    ensure(validity?.[row] === 0 || isText(row), 'a string is not UTF-8')
  return data
}

/** A column that is given as positions among entries. Strings stay that way if that is the smaller form. */
const decoded = (entries: ColumnData, count: number, codes: DictionaryData['codes'], distinct: boolean): ColumnData =>
  distinct && entries.layout === 'bytes' && !entries.validity && count > 0 && count <= codes.length
    ? { layout: 'dictionary', codes, entries }
    : takeRows(entries, codes)

/** Batches share a dictionary, so its entries are kept for as long as the same field asks for them. */
const dictionaries = new WeakMap<object, { readonly field: ArrowField; readonly entries: ColumnData }>()

const dictionaryColumn = (
  array: ArrowArray,
  field: ArrowField,
  validity: Uint8Array | undefined,
  onCut: () => void,
) => {
  const { dictionary: type, indices } = field.type as DictionaryType
  const { dictionary } = array
  ensure(dictionary, 'a dictionary is missing')
  const count = dictionary.data.reduce((sum, part) => sum + part.length, 0)
  if (dictionaries.get(dictionary)?.field !== field) {
    const schema = schemaOfField(field)!
    const parts = dictionary.data.map(part => importArray(part, { ...field, type }, onCut))
    const values = () => parts.flatMap((part, index) => toValues(part, schema, dictionary.data[index]!.length))
    // Only text is worth a typed layout, and a number that is out of its type's range would not survive one.
    const joined = (): ColumnData =>
      parts[0]?.layout === 'bytes' ? typedColumn(values(), schema) : { layout: 'values', values: values() }
    dictionaries.set(dictionary, { field, entries: parts.length === 1 ? parts[0]! : joined() })
  }
  const given = positionsOf(array, indices.bitWidth, indices.signed)
  const codes = validity ? given.map((code, row) => code * validity[row]!) : given
  let inRange = true
  for (let row = 0; row < codes.length; row++) if (codes[row]! >>> 0 >= count && validity?.[row] !== 0) inRange = false
  ensure(inRange, 'a code is not in its dictionary')
  return decoded(dictionaries.get(dictionary)!.entries, count, codes, true)
}

const presentColumn = (
  array: ArrowArray,
  field: ArrowField,
  validity: Uint8Array | undefined,
  onCut: () => void,
): ColumnData => {
  const { type } = field
  const { length, children = [] } = array
  const child = (index: number): ColumnData => importArray(children[index]!, childrenOf(type)[index]!, onCut)
  const bytesAt = (offsets: Int32Array) =>
    sliceRows({ layout: 'bytes', offsets, bytes: allBytes(array) }, 0, length) as BytesData
  const listAt = (offsets: Int32Array) => sliceRows({ layout: 'list', offsets, elements: child(0) }, 0, length)
  switch (type.typeId) {
    case Type.Utf8:
    case Type.LargeUtf8:
      return checkedText(bytesAt(offsetsOf(array, type.typeId === Type.LargeUtf8, allBytes(array).length)), validity)
    case Type.Binary:
    case Type.LargeBinary:
      return bytesAt(offsetsOf(array, type.typeId === Type.LargeBinary, allBytes(array).length))
    case Type.Utf8View:
      return checkedText(viewedBytes(array, validity), validity)
    case Type.BinaryView:
      return viewedBytes(array, validity)
    case Type.FixedSizeBinary:
      return isUuid(field) ? uuidsOf(array) : bytesAt(evenOffsets(length, type.stride, allBytes(array).length))
    case Type.List:
    case Type.LargeList:
    case Type.Map:
      return listAt(offsetsOf(array, type.typeId === Type.LargeList, children[0]!.length))
    case Type.FixedSizeList:
      return listAt(evenOffsets(length, type.stride, children[0]!.length))
    case Type.Struct:
      ensure(
        children.every(field => field.length >= length),
        'a field is shorter than its struct',
      )
      return { layout: 'struct', fields: children.map((_, index) => sliceRows(child(index), 0, length)) }
    case Type.Dictionary:
      return dictionaryColumn(array, field, validity, onCut)
    default:
      return scalarsOf(array, field, validity, onCut)
  }
}

/**
 * An Arrow array in a batch's layouts, as the type that `schemaOfField` gives. It throws if the buffers contradict each
 * other. The values may still be null or out of range where a schema forbids it, and a map's keys out of order.
 */
export const importArray = (array: ArrowArray, field: ArrowField, onCut: () => void): ColumnData => {
  if (field.isOmitted || field.type.typeId === Type.Null) {
    ensure(array.length <= MAX_NULLS, 'a column of nulls is too long')
    return nullColumn(array.length)
  }
  const validity = array.nullCount !== 0 ? unpackBits(array.validity, array) : undefined
  return withNulls(presentColumn(array, field, validity, onCut), validity)
}

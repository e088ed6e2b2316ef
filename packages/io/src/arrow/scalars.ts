import type { BytesData, ColumnData, FixedData } from '@twinframe/core/engine/batch'
import { MILLISECONDS_PER_DAY } from '@twinframe/core/schema/value'
import { DateUnit, Precision, Type } from '@uwdata/flechette'
import { ensure } from '../bytes/file-error'
import { wordsOf } from '../table/rows'
import { bytesDataOf } from '../table/typed'
import { printClock } from '../text/print'
import { elementsOf, type ArrowArray, type ArrowField } from './array'
import { multiplied, rescaled, timestampsOf, UNITS_PER_SECOND } from './timestamps'

const fixed = (values: FixedData['values']): FixedData => ({ layout: 'fixed', values })

export const unpackBits = (bitmap: ArrayBufferView | undefined, { length, firstBit = 0 }: ArrowArray): Uint8Array => {
  const bits = elementsOf(Uint8Array, bitmap, Math.ceil((firstBit + length) / 8))
  const bytes = new Uint8Array(length)
  for (let row = 0, bit = firstBit; row < length; row++, bit++) bytes[row] = (bits[bit >>> 3]! >> (bit & 7)) & 1
  return bytes
}

/** Signed integers of two or four words each as single words, if all are that small. */
const narrowed = (words: Int32Array, width: number): Int32Array | undefined => {
  const small = new Int32Array(words.length / width)
  for (let row = 0, at = 0; row < small.length; row++, at += width) {
    const sign = (small[row] = words[at]!) >> 31
    if (words[at + 1] !== sign || (width === 4 && (words[at + 2] !== sign || words[at + 3] !== sign))) return undefined
  }
  return small
}

export const integersOf = ({ values, length }: ArrowArray, bitWidth: number, signed: boolean): ColumnData => {
  if (bitWidth === 8)
    return fixed(
      new Int32Array(signed ? elementsOf(Int8Array, values, length) : elementsOf(Uint8Array, values, length)),
    )
  if (bitWidth === 16)
    return fixed(
      new Int32Array(signed ? elementsOf(Int16Array, values, length) : elementsOf(Uint16Array, values, length)),
    )
  if (bitWidth === 32)
    return fixed(
      signed ? elementsOf(Int32Array, values, length) : new Float64Array(elementsOf(Uint32Array, values, length)),
    )
  const longs = elementsOf(BigInt64Array, values, (length * bitWidth) / 64)
  const small = narrowed(wordsOf(longs), bitWidth / 32)
  if (small && (signed || small.every(value => value >= 0))) return fixed(small)
  if (signed) return bitWidth === 64 ? fixed(longs) : { layout: 'wide', words: longs }
  const words = new BigInt64Array(2 * length)
  longs.forEach((value, row) => (words[2 * row] = value))
  return { layout: 'wide', words }
}

const DECIMAL256_LONGS = 4

/** Decimals of 256 bits. They are rare, so they are taken one by one. */
const hugeDecimalsOf = ({ values, length }: ArrowArray): ColumnData => {
  const longs = elementsOf(BigUint64Array, values, DECIMAL256_LONGS * length)
  const valueAt = (row: number): bigint =>
    longs.subarray(DECIMAL256_LONGS * row, DECIMAL256_LONGS * (row + 1)).reduceRight((high, low) => (high << 64n) | low)
  return { layout: 'values', values: Array.from({ length }, (_, row) => BigInt.asIntN(256, valueAt(row))) }
}

const daysOf = (array: ArrowArray, { rebase }: ArrowField): FixedData => {
  const days = elementsOf(Int32Array, array.values, array.length)
  return fixed(rebase ? days.map(day => rebase(day * MILLISECONDS_PER_DAY) / MILLISECONDS_PER_DAY) : days)
}

const halfToFloat = (half: number): number => {
  const [sign, exponent, fraction] = [half >> 15 ? -1 : 1, (half >> 10) & 31, (half & 1023) / 1024]
  if (exponent === 31) return fraction ? NaN : sign * Infinity
  return sign * (exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15))
}

const floatsOf = ({ values, length }: ArrowArray, precision: number): FixedData => {
  if (precision === Precision.DOUBLE) return fixed(elementsOf(Float64Array, values, length))
  if (precision === Precision.SINGLE) return fixed(elementsOf(Float32Array, values, length))
  return fixed(Float32Array.from(elementsOf(Uint16Array, values, length), halfToFloat))
}

/** Times of day as text, such as `09:30:00.25`, since no type holds them. */
const clocksOf = (array: ArrowArray, bitWidth: number, perSecond: number): BytesData => {
  const times =
    bitWidth === 32 ? elementsOf(Int32Array, array.values, array.length) : rescaled(array, 1, 1, undefined).values
  const fraction = (time: number): string => `.${String(perSecond + (time % perSecond)).slice(1)}`.replace(/\.?0*$/, '')
  return bytesDataOf(Array.from(times, time => printClock(Math.floor(time / perSecond)) + fraction(time)))
}

export const uuidsOf = ({ values, length }: ArrowArray): BytesData => {
  const bytes = elementsOf(Uint8Array, values, 16 * length)
  const hexadecimal = (row: number): string =>
    Array.from(bytes.subarray(16 * row, 16 * row + 16), byte => byte.toString(16).padStart(2, '0')).join('')
  return bytesDataOf(
    Array.from({ length }, (_, row) => hexadecimal(row).replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-')),
  )
}

/** A column of one of Arrow's fixed-width types, without its nulls. */
export const scalarsOf = (
  array: ArrowArray,
  field: ArrowField,
  validity: Uint8Array | undefined,
  onCut: () => void,
): ColumnData => {
  const { type } = field
  if (field.factor) return multiplied(array, field.factor)
  switch (type.typeId) {
    case Type.Bool:
      return fixed(unpackBits(array.values, array))
    case Type.Int:
      return integersOf(array, type.bitWidth, type.signed)
    case Type.Decimal:
      return type.bitWidth === 256 ? hugeDecimalsOf(array) : integersOf(array, type.bitWidth, true)
    case Type.Duration:
      return integersOf(array, 64, true)
    case Type.Float:
      return floatsOf(array, type.precision)
    case Type.Time:
      return clocksOf(array, type.bitWidth, UNITS_PER_SECOND[type.unit])
    case Type.Date:
      if (type.unit === DateUnit.DAY) return daysOf(array, field)
      return fixed(rescaled(array, 1, 1, validity).values.map(time => Math.floor(time / MILLISECONDS_PER_DAY)))
    default:
      ensure(type.typeId === Type.Timestamp, 'a type is not supported')
      return timestampsOf(array, field, type.unit, validity, onCut)
  }
}

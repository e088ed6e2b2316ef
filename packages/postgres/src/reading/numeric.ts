// A `numeric` is sent as digits in base 10,000, with no zeros at either end. Each box is two bytes.
//
//   │ count of digits │ weight: the power of the first │ sign │ places to show │ digit │ digit │ …
import { decimalSchema, MAX_DECIMAL_PRECISION } from '@twinframe/core/schema/schema'
import { typedColumn } from '@twinframe/io/table/typed'
import { Decimal } from 'decimal.js'
import type { Decoder, Refusals } from './binary'

const [WEIGHT, SIGN, DIGITS] = [2, 4, 8]
const NEGATIVE = 0x4000
const NOT_FINITE: Readonly<Record<number, number>> = { 0xc000: NaN, 0xd000: Infinity, 0xf000: -Infinity }

const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`))
const TOO_LARGE = 10n ** BigInt(MAX_DECIMAL_PRECISION)

/** The power of ten that the last digit stands for. */
const exponentAt = (view: DataView, start: number): number =>
  4 * (view.getInt16(start + WEIGHT) - view.getUint16(start) + 1)

/** The unscaled value, if doubles can work it out exactly. Otherwise it is not a safe integer. */
const smallValueAt = (view: DataView, start: number, scale: number): number => {
  const sign = view.getUint16(start + SIGN)
  const end = start + DIGITS + 2 * view.getUint16(start)
  let digits = 0
  for (let at = start + DIGITS; at < end; at += 2) digits = digits * 10_000 + view.getUint16(at)
  const shift = exponentAt(view, start) + scale
  if (sign > NEGATIVE || digits > Number.MAX_SAFE_INTEGER || Math.abs(shift) >= POWERS_OF_TEN.length) return NaN
  const power = POWERS_OF_TEN[Math.abs(shift)]!
  const value = shift >= 0 ? digits * power : digits % power === 0 ? digits / power : NaN
  return sign === NEGATIVE ? -value : value
}

const valueAt = (view: DataView, start: number, scale: number, row: number, refuse: Refusals): bigint => {
  const sign = view.getUint16(start + SIGN)
  if (sign > NEGATIVE) return (refuse.value(row, NOT_FINITE[sign], 't.number and t.string hold it'), 0n)
  let digits = 0n
  for (let at = 0; at < view.getUint16(start); at++)
    digits = digits * 10_000n + BigInt(view.getUint16(start + DIGITS + 2 * at))
  const [signed, exponent] = [sign === NEGATIVE ? -digits : digits, exponentAt(view, start)]
  const power = 10n ** BigInt(Math.abs(exponent + scale))
  const isWhole = exponent + scale >= 0 || digits % power === 0n
  const value = exponent + scale >= 0 ? signed * power : signed / power
  if (isWhole && value < TOO_LARGE && value > -TOO_LARGE) return value
  refuse.value(row, new Decimal(`${signed}e${exponent}`), isWhole ? undefined : 'it has too many places')
  return 0n
}

/** Gives decimals of 38 digits with this scale, and rounds nothing. */
export const numericDecoder =
  (scale: number): Decoder =>
  ({ view, starts, sizes }, refuse) => {
    const values = new Float64Array(starts.length)
    let areSmall = true
    for (let row = 0; row < starts.length; row++) {
      if (sizes[row]! < 0) continue
      const value = (values[row] = smallValueAt(view, starts[row]!, scale))
      areSmall &&= Number.isSafeInteger(value)
    }
    if (areSmall) return { layout: 'fixed', values }
    const exact = Array.from(values, (value, row) =>
      Number.isSafeInteger(value) ? BigInt(value) : valueAt(view, starts[row]!, scale, row, refuse),
    )
    return typedColumn(exact, decimalSchema(MAX_DECIMAL_PRECISION, scale))
  }

import { Shape } from '../generated/kernels'

export type DecimalMark = '.' | ','

/** A number as it was written, without its separators. */
export interface Numeral {
  readonly sign: '' | '+' | '-'
  readonly whole: string
  readonly fraction: string | undefined
  readonly exponent: string | undefined
  /** What stood between the groups of digits. */
  readonly separator: string | undefined
}

/** Groups are of three digits, or in the Indian way of two and then three. */
const grammar = (mark: string, separator: string): RegExp =>
  new RegExp(
    `^([+\\-−]?)([1-9]\\d{0,2}([${separator} '’\u00a0\u2009\u202f])(?:(?:\\d{3}\\3)*|(?:\\d{2}\\3)+)\\d{3}|\\d*)` +
      `(?:[${mark}](\\d*))?(?:[eE]([+-]?\\d{1,4}))?$`,
  )

const GRAMMARS = { '.': grammar('.', ','), ',': grammar(',', '.') }

/** More than the digits of any double, and little enough that arithmetic on a numeral is quick. */
export const MAX_NUMERAL_LENGTH = 1100

export const readNumeral = (text: string, mark: DecimalMark): Numeral | undefined => {
  const match = text.length <= MAX_NUMERAL_LENGTH ? GRAMMARS[mark].exec(text) : null
  if (!match) return undefined
  const [, sign, grouped = '', separator, fraction, exponent] = match
  if (grouped === '' && !fraction) return undefined
  const whole = separator ? grouped.replaceAll(separator, '') : grouped
  return { sign: sign === '−' ? '-' : (sign as Numeral['sign']), whole, fraction, exponent, separator }
}

/** Whether a text that is a number with either mark is a different one with each. */
export const dependsOnMark = (text: string): boolean => /[.,]/.test(text)

export const toDouble = ({ sign, whole, fraction = '', exponent = '0' }: Numeral): number =>
  Number(`${sign}0${whole}.${fraction}e${exponent}`)

/** The number times 10^scale, or undefined if that is not whole. */
export const toScaled = ({ sign, whole, fraction = '', exponent = '0' }: Numeral, scale: number): bigint | undefined =>
  shifted(BigInt(`${sign}${whole}${fraction}`), scale + Number(exponent) - fraction.length)

/** An integer times 10^places, or undefined if that is not whole. */
const shifted = (integer: bigint, places: number): bigint | undefined => {
  const factor = 10n ** BigInt(Math.abs(places))
  if (places >= 0) return integer * factor
  return integer % factor === 0n ? integer / factor : undefined
}

export const readNotFinite = (text: string): number | undefined => {
  if (/^[+-]?nan$/i.test(text)) return NaN
  const sign = /^([+-]?)(?:inf|infinity|∞)$/i.exec(text)?.[1]
  return sign === undefined ? undefined : sign === '-' ? -Infinity : Infinity
}

const SHORTEST_TELEPHONE_NUMBER = 7

const magnitudeShapes = (numeral: Numeral): number => {
  const { sign, whole, fraction, exponent, separator } = numeral
  if (/^0\d/.test(whole) || !Number.isFinite(toDouble(numeral))) return Shape.Code
  if (exponent !== undefined) return Shape.Fraction
  if (!Number.isSafeInteger(Number(whole))) {
    const integer = fraction === undefined ? toScaled(numeral, 0) : undefined
    return integer !== undefined && BigInt.asIntN(64, integer) === integer ? Shape.Long : Shape.Code
  }
  if (fraction !== undefined) return Shape.Fraction
  if (whole.length <= 3) return whole === '0' ? 0 : Shape.Small
  if (sign === '+' && whole.length >= SHORTEST_TELEPHONE_NUMBER) return Shape.Code
  return separator === ' ' || separator === '.' ? Shape.Grouped : 0
}

const BARE_EXPONENT = /^(?:\d+E|\d\d+e|\de(?=0))\d+$/

const eitherShapes = (text: string): number =>
  (text.includes('.') ? Shape.EitherWithPoint : Shape.EitherWithComma) |
  (text.endsWith('0') ? Shape.EndsInZero : 0) |
  (text.endsWith('000') ? 0 : Shape.Thousandths)

/** A spreadsheet shows a number of 12 digits or more with an exponent, and saves what it shows: 4.00012E+15. */
const FEWEST_SHORTENED_DIGITS = 12

/** Whether a large number has an exponent in place of its last digits. A plain 1e+15 is taken to mean just that. */
export const looksShortened = (text: string, { whole, fraction = '', exponent = '0' }: Numeral): boolean =>
  whole.length + Number(exponent) >= FEWEST_SHORTENED_DIGITS &&
  Number(exponent) > fraction.length &&
  (fraction !== '' || text.includes('E'))

/** The shapes of a text as a number, or 0 if it is none. */
export const numberShapes = (text: string): number => {
  const withPoint = readNumeral(text, '.')
  const withComma = readNumeral(text, ',')
  if (withPoint && withComma) {
    if (dependsOnMark(text)) return Shape.Number | eitherShapes(text)
    return Shape.Number | magnitudeShapes(withPoint) | (BARE_EXPONENT.test(text) ? Shape.BareExponent : 0)
  }
  if (withPoint) return Shape.Number | Shape.NeedsPoint | magnitudeShapes(withPoint)
  if (withComma) return Shape.Number | Shape.NeedsComma | magnitudeShapes(withComma)
  return readNotFinite(text) === undefined ? 0 : Shape.NotFinite
}

const FULL_WIDTH_OFFSET = 0xfee0

/** East Asian keyboards type digits and signs as wide as their other characters: １２３． */
export const halfWidth = (text: string): string =>
  text.replace(/[\uff01-\uff5e]/g, wide => String.fromCharCode(wide.charCodeAt(0) - FULL_WIDTH_OFFSET))

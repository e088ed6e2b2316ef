import { MAX_DECIMAL_PRECISION, decimalSchema, type DecimalType, type Schema } from '../schema/schema'

const powersOfTen: bigint[] = []

export const tenTo = (exponent: number): bigint => (powersOfTen[exponent] ??= 10n ** BigInt(exponent))

export const magnitude = (value: bigint): bigint => (value < 0n ? -value : value)

export const ROUNDING_MODES = ['half-up', 'half-even', 'down', 'up', 'floor', 'ceil'] as const

/**
 * Which way an inexact result goes. `half-up` and `half-even` take the nearest value, and for a tie, the one away from
 * zero or the even one. `down` goes toward zero, `up` away from it, and `floor` and `ceil` toward an infinity.
 */
export type RoundingMode = (typeof ROUNDING_MODES)[number]

/**
 * `sticky` is for a result that will be rounded again. It goes toward zero, unless that would leave a last digit of 0 or
 * 5, so an inexact result is never taken for a tie.
 */
export const ROUNDINGS = [...ROUNDING_MODES, 'sticky'] as const

export type Rounding = (typeof ROUNDINGS)[number]

/** Whether an inexact quotient, which was cut toward zero, moves away from it. `pastHalf` has the sign of its fraction less a half. */
const goesAway = (rounding: Rounding, quotient: bigint, pastHalf: bigint, isNegative: boolean): boolean => {
  switch (rounding) {
    case 'half-up':
      return pastHalf >= 0n
    case 'half-even':
      return pastHalf > 0n || (pastHalf === 0n && quotient % 2n !== 0n)
    case 'down':
    case 'up':
      return rounding === 'up'
    case 'floor':
    case 'ceil':
      return isNegative === (rounding === 'floor')
    case 'sticky':
      return quotient % 5n === 0n
  }
}

export const divideRounding = (dividend: bigint, divisor: bigint, rounding: Rounding = 'half-up'): bigint => {
  const [quotient, remainder] = [dividend / divisor, dividend % divisor]
  if (remainder === 0n) return quotient
  const isNegative = dividend < 0n !== divisor < 0n
  const moves = goesAway(rounding, quotient, 2n * magnitude(remainder) - magnitude(divisor), isNegative)
  return moves ? quotient + (isNegative ? -1n : 1n) : quotient
}

/** An unscaled decimal at another scale. */
export const rescale = (unscaled: bigint, from: number, to: number, rounding?: Rounding): bigint =>
  to >= from ? unscaled * tenTo(to - from) : divideRounding(unscaled, tenTo(from - to), rounding)

export const scaleOf = (schema: Schema): number => (schema.kind === 'decimal' ? schema.scale : 0)

/** A whole or unscaled number as an int, a long or a decimal stores it, or undefined if it does not fit. */
export const fit = (value: bigint, schema: Schema): number | bigint | undefined => {
  if (schema.kind === 'decimal') return magnitude(value) < tenTo(schema.precision) ? value : undefined
  if (schema.kind === 'long') return BigInt.asIntN(64, value) === value ? value : undefined
  return Number.isSafeInteger(Number(value)) ? Number(value) : undefined
}

const MIN_ADJUSTED_SCALE = 6

/** Spark's rule for a result of over 38 digits: the integer digits are kept, at the cost of all but six decimals. */
export const adjustedDecimal = (precision: number, scale: number): Schema<DecimalType> =>
  precision <= MAX_DECIMAL_PRECISION
    ? decimalSchema(precision, scale)
    : decimalSchema(
        MAX_DECIMAL_PRECISION,
        Math.max(MAX_DECIMAL_PRECISION - (precision - scale), Math.min(scale, MIN_ADJUSTED_SCALE)),
      )

export const boundedDecimal = (precision: number, scale: number): Schema<DecimalType> =>
  decimalSchema(Math.min(precision, MAX_DECIMAL_PRECISION), Math.min(scale, MAX_DECIMAL_PRECISION))

/** A number in decimal notation: `unscaled` over ten to the power of `scale`, which may be negative. */
export interface Digits {
  readonly unscaled: bigint
  readonly scale: number
}

const DECIMAL_TEXT = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i

export const parseDigits = (text: string): Digits | undefined => {
  const match = DECIMAL_TEXT.exec(text)
  if (!match) return undefined
  const [, sign, whole, fraction = '', exponent = 0] = match
  return { unscaled: BigInt(`${sign}${whole}${fraction}`), scale: fraction.length - Number(exponent) }
}

/** The digits as a decimal of the given type, or undefined if they do not fit. A huge exponent costs nothing. */
export const digitsAsDecimal = ({ unscaled, scale }: Digits, type: Schema<DecimalType>): bigint | undefined => {
  const digitsKept = String(magnitude(unscaled)).length - scale + type.scale
  if (unscaled === 0n || digitsKept < 0) return 0n
  return digitsKept > type.precision ? undefined : (fit(rescale(unscaled, scale, type.scale), type) as bigint)
}

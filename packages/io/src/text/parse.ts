// Values as text, for the formats that have no types: this folder parses them, settles doubtful spellings and prints them.
import { scaleOf } from '@twinframe/core/functions/exact'
import type { DecimalType, Schema, SimpleType } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import { PERCENT, readAmount } from './amounts'
import { parseBytes } from './bytes'
import { dependsOnMark, looksShortened, readNotFinite, readNumeral, toDouble, toScaled, type Numeral } from './numbers'
import { isTime, parseTime } from './parse-time'
import { ambiguity, misfit, type Reading } from './reading'
import { isNullWord } from './shapes'

/** An integer as a value of an int, long or decimal type, or undefined if it is out of that type's range. */
const integerAs = (type: Schema, integer: bigint | undefined): Value | undefined => {
  if (integer === undefined) return undefined
  if (type.kind === 'int') return Number.isSafeInteger(Number(integer)) ? Number(integer) : undefined
  if (type.kind !== 'decimal') return BigInt.asIntN(64, integer) === integer ? integer : undefined
  return (integer < 0n ? -integer : integer) < 10n ** BigInt(type.precision) ? integer : undefined
}

const markAdvice = ({ decimal }: Reading): string =>
  `the decimal mark is taken to be '${decimal}'; the option decimal says otherwise`

/** The number in `bare`, which is all or part of `text`. */
const bareNumeralOf = (bare: string, text: string, schema: Schema, reading: Reading): Numeral | undefined => {
  const { decimal } = reading
  const [withPoint, withComma] = [readNumeral(bare, '.'), readNumeral(bare, ',')]
  if (decimal === undefined && withPoint && withComma && dependsOnMark(bare)) {
    const readings = `${toDouble(withPoint)} or ${toDouble(withComma)}`
    throw ambiguity(schema, text, `it could be ${readings}; set the option decimal to '.' or ','`)
  }
  const numeral = decimal === '.' ? withPoint : decimal === ',' ? withComma : (withPoint ?? withComma)
  if (numeral || !(withPoint ?? withComma)) return numeral
  throw misfit(schema, text, markAdvice(reading))
}

const numeralOf = (text: string, schema: Schema, reading: Reading): Numeral | undefined => {
  const plain = bareNumeralOf(text, text, schema, reading)
  const amount = plain ? undefined : readAmount(text)
  const numeral = amount ? bareNumeralOf(amount.bare, text, schema, reading) : plain
  if (!numeral) return undefined
  const unit = amount?.unit ?? ''
  if (unit === PERCENT && (schema.kind === 'int' || schema.kind === 'long'))
    throw misfit(schema, text, 'a percentage is a fraction: read it as a number or a decimal')
  const other = reading.clashingUnit?.(unit)
  if (other) throw misfit(schema, text, `the column mixes ${other} and ${unit}: read it as text, to keep them apart`)
  return unit === PERCENT ? { ...numeral, exponent: String(Number(numeral.exponent ?? 0) - 2) } : numeral
}

const parseExact = (text: string, schema: Schema, reading: Reading): Value | undefined => {
  const numeral = numeralOf(text, schema, reading)
  if (!numeral) return undefined
  const scaled = toScaled(numeral, scaleOf(schema))
  if (scaled === undefined && reading.isWritten && /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/.test(text))
    throw misfit(schema, text, markAdvice(reading))
  const value = integerAs(schema, scaled)
  if (value !== undefined && looksShortened(text, numeral)) reading.onShortened?.()
  return value
}

export const TRUTH = new Map([
  ...['true', 't', 'yes', 'y', '1', 'on', 'wahr', 'vrai'].map(word => [word, true] as const),
  ...['false', 'f', 'no', 'n', '0', 'off', 'falsch', 'faux'].map(word => [word, false] as const),
])

const parseDouble = (text: string, schema: Schema, reading: Reading): number | undefined => {
  const numeral = numeralOf(text, schema, reading)
  if (!numeral) return readNotFinite(text)
  const number = toDouble(numeral)
  if (!Number.isFinite(number)) return undefined
  return schema.kind === 'float' ? Math.fround(number) : number
}

const parseTrimmed = (text: string, schema: Schema, reading: Reading): Value | undefined => {
  if (isTime(schema)) return parseTime(text, schema, reading)
  switch (schema.kind) {
    case 'boolean':
      return TRUTH.get(text.toLowerCase())
    case 'float':
    case 'double':
      return parseDouble(text, schema, reading)
    case 'int':
    case 'long':
    case 'decimal':
      return parseExact(text, schema, reading)
    default:
      return undefined
  }
}

/** The stored value that a text spells. It throws a `Misfit` if there is none. */
export const parseScalar = (spelling: string, schema: Schema<SimpleType | DecimalType>, reading: Reading): Value => {
  if (schema.kind === 'string') return spelling
  // Any other word for null could be bytes, but their writers escape a backslash.
  if (spelling === '\\N' && schema.nullable) return null
  const text = spelling.trim()
  const value = schema.kind === 'binary' ? parseBytes(spelling, reading.binary) : parseTrimmed(text, schema, reading)
  if (value !== undefined) return value
  // NaN is how pandas writes a missing value of any type.
  if (schema.nullable && (isNullWord(text) || text.toLowerCase() === 'nan')) return null
  throw misfit(schema, spelling)
}

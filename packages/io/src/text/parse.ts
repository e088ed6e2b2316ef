import { describeSchema } from '@twinframe/core/schema/describe'
import { Misfit } from '@twinframe/core/schema/misfit'
import type { DecimalType, Schema, SimpleType } from '@twinframe/core/schema/schema'
import { TIMESTAMP_RANGE, type Value } from '@twinframe/core/schema/value'
import { bytesOf, concatBytes } from '../bytes/sequence'
import { MILLISECONDS_PER_DAY, readMoment, type Moment } from './dates'
import { dependsOnMark, readNotFinite, readNumeral, toDouble, toScaled, type Numeral } from './numbers'
import { isNullWord, type Conventions } from './shapes'

/** A value with two readings. It stops a read even if bad rows are being set aside, since the row is not at fault. */
export class Ambiguity extends Misfit {}

export interface Reading extends Conventions {
  /** Called when a timestamp is cut to the millisecond. */
  readonly onCut: () => void
}

export const misfit = (schema: Schema, value: unknown, advice?: string): Misfit =>
  new Misfit(describeSchema(schema), value, advice === undefined ? undefined : new Error(advice))

const ambiguity = (schema: Schema, text: string, advice: string): Ambiguity =>
  new Ambiguity(describeSchema(schema), text, new Error(advice))

/** An integer as a value of an int, long or decimal type, or undefined if it is out of that type's range. */
const integerAs = (type: Schema, integer: bigint | undefined): Value | undefined => {
  if (integer === undefined) return undefined
  if (type.kind === 'int') return Number.isSafeInteger(Number(integer)) ? Number(integer) : undefined
  if (type.kind !== 'decimal') return BigInt.asIntN(64, integer) === integer ? integer : undefined
  return (integer < 0n ? -integer : integer) < 10n ** BigInt(type.precision) ? integer : undefined
}

export const scaleOf = (type: Schema): number => (type.kind === 'decimal' ? type.scale : 0)

const numeralOf = (text: string, schema: Schema, { decimal }: Reading): Numeral | undefined => {
  const [withPoint, withComma] = [readNumeral(text, '.'), readNumeral(text, ',')]
  if (decimal === undefined && withPoint && withComma && dependsOnMark(text)) {
    const readings = `${toDouble(withPoint)} or ${toDouble(withComma)}`
    throw ambiguity(schema, text, `it could be ${readings}; set the option decimal to '.' or ','`)
  }
  const numeral = decimal === '.' ? withPoint : decimal === ',' ? withComma : (withPoint ?? withComma)
  if (numeral || !(withPoint ?? withComma)) return numeral
  throw misfit(schema, text, `the decimal mark is taken to be '${decimal}'; the option decimal says otherwise`)
}

const dayOf = (text: string, { days, shortYear }: Moment, schema: Schema, { dateOrder }: Reading): number => {
  if (dateOrder) {
    const advice = `dates are taken to have the ${dateOrder === 'dmy' ? 'day' : 'month'} first`
    if (days[dateOrder] === undefined) throw misfit(schema, text, `${advice}; the option dateOrder says otherwise`)
    return days[dateOrder]
  }
  const either = days.dmy !== undefined && days.mdy !== undefined && days.dmy !== days.mdy
  if (!either && !shortYear) return (days.dmy ?? days.mdy)!
  const doubt = shortYear ? 'its year has two digits' : 'either the day or the month could come first'
  throw ambiguity(schema, text, `${doubt}; set the option dateOrder to 'dmy' or 'mdy'`)
}

export const TRUTH = new Map([
  ...['true', 't', 'yes', 'y', '1', 'on', 'wahr', 'vrai'].map(word => [word, true] as const),
  ...['false', 'f', 'no', 'n', '0', 'off', 'falsch', 'faux'].map(word => [word, false] as const),
])

const parseMoment = (text: string, schema: Schema, reading: Reading): Value | undefined => {
  const moment = readMoment(text)
  if (!moment) return undefined
  const day = dayOf(text, moment, schema, reading)
  if (schema.kind === 'date') return moment.time || moment.cut ? undefined : day
  if (moment.cut) reading.onCut()
  const time = day * MILLISECONDS_PER_DAY + (moment.time ?? 0)
  return time >= TIMESTAMP_RANGE.min && time <= TIMESTAMP_RANGE.max ? time : undefined
}

const parseDouble = (text: string, schema: Schema, reading: Reading): number | undefined => {
  const numeral = numeralOf(text, schema, reading)
  if (!numeral) return readNotFinite(text)
  const number = toDouble(numeral)
  if (!Number.isFinite(number)) return undefined
  return schema.kind === 'float' ? Math.fround(number) : number
}

const parseTrimmed = (text: string, schema: Schema, reading: Reading): Value | undefined => {
  switch (schema.kind) {
    case 'boolean':
      return TRUTH.get(text.toLowerCase())
    case 'float':
    case 'double':
      return parseDouble(text, schema, reading)
    case 'int':
    case 'long':
    case 'decimal': {
      const numeral = numeralOf(text, schema, reading)
      return numeral && integerAs(schema, toScaled(numeral, scaleOf(schema)))
    }
    case 'date':
    case 'timestamp':
      return parseMoment(text, schema, reading)
    default:
      return undefined
  }
}

/** `\x00` stands for a byte, and any other character for its UTF-8. */
const parseBinary = (text: string): Uint8Array =>
  concatBytes(
    text
      .split(/\\x([\da-f]{2})/i)
      .map((part, index) => (index % 2 ? Uint8Array.of(parseInt(part, 16)) : bytesOf(part))),
  )

/** The stored value that a text spells. It throws a `Misfit` if there is none. */
export const parseScalar = (spelling: string, schema: Schema<SimpleType | DecimalType>, reading: Reading): Value => {
  if (schema.kind === 'string') return spelling
  if (schema.kind === 'binary') return parseBinary(spelling)
  const text = spelling.trim()
  const value = parseTrimmed(text, schema, reading)
  if (value !== undefined) return value
  // NaN is how pandas writes a missing value of any type.
  if (schema.nullable && (isNullWord(text) || text.toLowerCase() === 'nan')) return null
  throw misfit(schema, spelling)
}

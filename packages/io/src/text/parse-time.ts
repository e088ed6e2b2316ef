import { fineTimeOf, FRACTION_DIGITS } from '@twinframe/core/schema/fine-times'
import { timeUnitOf, type Schema } from '@twinframe/core/schema/schema'
import { MILLISECONDS_PER_DAY, TIMESTAMP_RANGE, type Value } from '@twinframe/core/schema/value'
import { readMoment, type Moment, type Time } from './dates'
import { readEpoch } from './epoch'
import { ambiguity, misfit, type Reading } from './reading'

/** Whether a type is a date, or a timestamp of any precision. */
export const isTime = (schema: Schema): boolean =>
  schema.kind === 'date' || schema.kind === 'timestamp' || timeUnitOf(schema) !== undefined

export const EPOCH_ADVICE = "if it counts from 1970, set the option epoch to its unit, such as 'seconds'"

const FIRST_PARTS = { dmy: 'day', mdy: 'month', ymd: 'year' }

const dayOf = (text: string, { days, shortYear }: Moment, schema: Schema, { dateOrder }: Reading): number => {
  if (dateOrder) {
    const advice = `dates are taken to have the ${FIRST_PARTS[dateOrder]} first`
    if (days[dateOrder] === undefined) throw misfit(schema, text, `${advice}; the option dateOrder says otherwise`)
    return days[dateOrder]
  }
  const day = days.dmy ?? days.mdy
  if (day === undefined) throw misfit(schema, text, "if the year comes first, set the option dateOrder to 'ymd'")
  if (shortYear)
    throw ambiguity(schema, text, "its year has two digits; set the option dateOrder to 'dmy', 'mdy' or 'ymd'")
  if (day === (days.mdy ?? day)) return day
  throw ambiguity(
    schema,
    text,
    "either the day or the month could come first; set the option dateOrder to 'dmy' or 'mdy'",
  )
}

const writtenTime = (text: string, schema: Schema, reading: Reading): Time | undefined => {
  // Six digits are a date only where the order of its parts is known.
  const moment = readMoment(reading.dateOrder ? text.replace(/^(\d\d)(\d\d)(\d\d)$/, '$1/$2/$3') : text)
  if (!moment) return undefined
  const { wholeSecond = 0, fraction = '' } = moment.time ?? {}
  const isMidnight = wholeSecond === 0 && !/[1-9]/.test(fraction)
  const day = dayOf(text, moment, schema, reading)
  if (schema.kind === 'date' && !isMidnight) return undefined
  return { wholeSecond: day * MILLISECONDS_PER_DAY + wholeSecond, fraction }
}

const valueOf = (
  text: string,
  { wholeSecond, fraction }: Time,
  schema: Schema,
  reading: Reading,
): Value | undefined => {
  if (wholeSecond < TIMESTAMP_RANGE.min || wholeSecond > TIMESTAMP_RANGE.max) return undefined
  const hasDigitsBeyond = (places: number): boolean => /[1-9]/.test(fraction.slice(places))
  if (schema.kind === 'date')
    return wholeSecond % MILLISECONDS_PER_DAY === 0 && !hasDigitsBeyond(0)
      ? wholeSecond / MILLISECONDS_PER_DAY
      : undefined
  const unit = timeUnitOf(schema)
  if (!unit) {
    if (hasDigitsBeyond(3)) reading.onCut()
    return wholeSecond + Number(fraction.slice(0, 3).padEnd(3, '0'))
  }
  const ticks = fineTimeOf(wholeSecond, fraction, unit)
  if (ticks !== undefined) return ticks
  const wayOut = unit === 'microsecond' ? ', which timestampNanos keeps' : ''
  const tooFine = hasDigitsBeyond(FRACTION_DIGITS[unit])
  throw misfit(schema, text, tooFine ? `it has digits below a ${unit}${wayOut}` : 'its years run from 1677 to 2262')
}

/** The stored value of a date or a timestamp of any precision, if the text is one. */
export const parseTime = (text: string, schema: Schema, reading: Reading): Value | undefined => {
  const { epoch } = reading
  const counted = epoch && readEpoch(text, epoch)
  // 20250131 is a count of seconds where a time is wanted, and what it seems where a date is.
  const written = counted && schema.kind !== 'date' ? undefined : writtenTime(text, schema, reading)
  const time = written ?? counted
  const value = time && valueOf(text, time, schema, reading)
  if (value !== undefined) return value
  if (counted) throw misfit(schema, text, `it is taken for ${epoch} since 1970; the option epoch says otherwise`)
  if (/^-?\d{9,}(?:\.\d+)?$/.test(text)) throw misfit(schema, text, EPOCH_ADVICE)
  if (/^\d{5}(?:[.,]\d+)?$/.test(text))
    throw misfit(schema, text, "if it is a spreadsheet's count of days, format the column as dates and export it again")
  return undefined
}

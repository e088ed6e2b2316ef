import { daysFromCivil, daysInMonth } from '@twinframe/core/schema/calendar'
import { Shape } from '../generated/kernels'
import { englishMonth } from './calendar-names'
import { respell } from './respell'

/** Whether 03/04/25 is the third of April, the fourth of March, or a day in 2003. */
export type DateOrder = 'dmy' | 'mdy' | 'ymd'

/** A time with all its digits. */
export interface Time {
  /** The whole seconds, in milliseconds. */
  readonly wholeSecond: number
  /** The digits after the point. */
  readonly fraction: string
}

/** A date, and perhaps a time, as it was written. */
export interface Moment {
  /** The day that it is in each order, if it is one. */
  readonly days: Readonly<Record<DateOrder, number | undefined>>
  /** From that day's start in UTC, if a time was given. */
  readonly time?: Time
  readonly dotted?: boolean
  /** Whether the year has two digits, and so might be the day. */
  readonly shortYear?: boolean
}

/** As POSIX has it, 69 is 1969 and 68 is 2068. */
const yearOf = (digits: string): number => Number(digits) + (digits.length > 2 ? 0 : Number(digits) < 69 ? 2000 : 1900)

const dayOf = (year: number, month: number, day: number): number | undefined =>
  year >= 1 && month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month)
    ? daysFromCivil(year, month, day)
    : undefined

const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /i
const DATES = [
  /^(?<year>\d{4})([-/.])(?<month>\d\d?)\2(?<day>\d\d?)/,
  /^(?<first>\d\d?)(?<separator>[-/.])(?<second>\d\d?)\k<separator>(?<year>\d{4}|\d\d)/,
  /^(?<day>\d\d?)(?:st|nd|rd|th|\.)?[- /]?(?<name>[a-z]{3,9})\.?,?[- /]?(?<year>\d{4}|\d\d)/i,
  /^(?<name>[a-z]{3,9})\.?[- ](?<day>\d\d?)(?:st|nd|rd|th)?,?[- ](?<year>\d{4})/i,
  /^(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)/,
]
const TIME =
  /^(?:T|,? +)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\s?([ap]m)? ?(?:Z|UTC|GMT)?(?:([+-])(\d\d)(?::?(\d\d))?)?$/i

const readTime = (text: string): Time | undefined => {
  const match = TIME.exec(text)
  if (!match) return undefined
  const [, hours, minutes, seconds = '0', fraction = '', half, sign, offsetHours = '0', offsetMinutes = '0'] = match
  const outOfRange = [minutes, seconds, offsetMinutes].some(part => Number(part) > 59) || Number(offsetHours) > 23
  if (outOfRange || Number(hours) > (half ? 12 : 23)) return undefined
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours)
  const offset = (Number(offsetHours) * 60 + Number(offsetMinutes)) * (sign === '-' ? -1 : 1)
  const whole = (hour * 60 + Number(minutes) - offset) * 60 + Number(seconds)
  return { wholeSecond: whole * 1000, fraction }
}

/** Reads the common spellings of a date with an optional time. Without an offset, a time is in UTC. */
export const readCommonMoment = (spelling: string): Moment | undefined => {
  const text = spelling.replace(WEEKDAY, '')
  const match = DATES.reduce<RegExpExecArray | null>((found, pattern) => found ?? pattern.exec(text), null)
  if (!match) return undefined
  const rest = text.slice(match[0].length)
  const time = rest === '' ? undefined : readTime(rest)
  if (rest !== '' && !time) return undefined

  const { year = '', name, first, second, separator, ...numbers } = match.groups!
  const [day = '', month] = first ? [first, second] : [numbers.day, name ? englishMonth(name) : numbers.month]
  const on = (year: string, month: unknown, day: unknown) => dayOf(yearOf(year), Number(month), Number(day))
  const shortYear = year.length === 2
  const dmy = on(year, month, day)
  const mdy = first ? on(year, first, second) : dmy
  const ymd = shortYear ? (day.length === 2 ? on(day, month, year) : undefined) : first ? undefined : dmy
  if ((dmy ?? mdy ?? ymd) === undefined) return undefined
  return { days: { dmy, mdy, ymd }, time, dotted: separator === '.', shortYear }
}

const readRareMoment = (text: string): Moment | undefined => readCommonMoment(respell(text) ?? '')

/** Reads any spelling of a date, for a column that a schema says is of dates. */
export const readMoment = (text: string): Moment | undefined => readCommonMoment(text) ?? readRareMoment(text)

const orderShapes = ({ days: { dmy, mdy }, dotted }: Moment): number => {
  if (dmy === mdy) return 0
  if (dmy === undefined || mdy === undefined) return mdy === undefined ? Shape.DayFirst : Shape.MonthFirst
  return dotted ? Shape.Dotted : Shape.EitherOrder
}

/** The shapes of a text as a date or a timestamp, or 0 if it is neither. */
export const momentShapes = (text: string): number => {
  const common = readCommonMoment(text)
  const moment = common ?? readRareMoment(text)
  if (!moment) return 0
  if (moment.shortYear) return Shape.NeedsSchema | Shape.Text
  return orderShapes(moment) | (common ? (moment.time ? Shape.Timestamp : Shape.Date) : Shape.NeedsSchema | Shape.Text)
}

import { daysFromCivil, daysInMonth } from '@twinframe/core/schema/calendar'
import { Shape } from '../generated/kernels'

/** Whether 03/04/2025 is the third of April, or the fourth of March. */
export type DateOrder = 'dmy' | 'mdy'

export const MILLISECONDS_PER_DAY = 86_400_000

/** A date, and perhaps a time, as it was written. */
export interface Moment {
  /** The day that it is in each order, if it is one. */
  readonly days: Readonly<Record<DateOrder, number | undefined>>
  /** Milliseconds from that day's start in UTC, if a time was given. */
  readonly time?: number
  /** Whether digits below a millisecond were cut off. */
  readonly cut?: boolean
  readonly dotted?: boolean
  /** Whether the year has two digits, and so might be the day. */
  readonly shortYear?: boolean
}

const MONTHS = 'january february march april may june july august september october november december'.split(' ')

const monthNamed = (name: string): number =>
  name.length < 3 ? 0 : MONTHS.findIndex(month => month.startsWith(name.toLowerCase())) + 1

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

const readTime = (text: string): Pick<Moment, 'time' | 'cut'> | undefined => {
  const match = TIME.exec(text)
  if (!match) return undefined
  const [, hours, minutes, seconds = '0', fraction = '', half, sign, offsetHours = '0', offsetMinutes = '0'] = match
  const outOfRange = [minutes, seconds, offsetMinutes].some(part => Number(part) > 59) || Number(offsetHours) > 23
  if (outOfRange || Number(hours) > (half ? 12 : 23)) return undefined
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours)
  const offset = (Number(offsetHours) * 60 + Number(offsetMinutes)) * (sign === '-' ? -1 : 1)
  const whole = (hour * 60 + Number(minutes) - offset) * 60 + Number(seconds)
  return { time: whole * 1000 + Number(fraction.slice(0, 3).padEnd(3, '0')), cut: /[1-9]/.test(fraction.slice(3)) }
}

/** Reads the common spellings of a date with an optional time. Without an offset, a time is in UTC. */
export const readMoment = (spelling: string): Moment | undefined => {
  const text = spelling.replace(WEEKDAY, '')
  const match = DATES.reduce<RegExpExecArray | null>((found, pattern) => found ?? pattern.exec(text), null)
  if (!match) return undefined
  const rest = text.slice(match[0].length)
  const time = rest === '' ? {} : readTime(rest)
  if (!time) return undefined

  const { year = '', month, name, day, first, second, separator } = match.groups!
  const on = (month: unknown, day: unknown): number | undefined => dayOf(yearOf(year), Number(month), Number(day))
  const dmy = first ? on(second, first) : on(name ? monthNamed(name) : month, day)
  const mdy = first ? on(first, second) : dmy
  if (dmy === undefined && mdy === undefined) return undefined
  return { days: { dmy, mdy }, ...time, dotted: separator === '.', shortYear: year.length === 2 }
}

/** The shapes of a text as a date or a timestamp, or 0 if it is neither. */
export const momentShapes = (text: string): number => {
  const moment = readMoment(text)
  if (!moment || moment.shortYear) return 0
  const { dmy, mdy } = moment.days
  const kind = moment.time === undefined ? Shape.Date : Shape.Timestamp
  if (dmy === mdy) return kind
  if (dmy === undefined || mdy === undefined) return kind | (mdy === undefined ? Shape.DayFirst : Shape.MonthFirst)
  return kind | (moment.dotted ? Shape.Dotted : Shape.EitherOrder)
}

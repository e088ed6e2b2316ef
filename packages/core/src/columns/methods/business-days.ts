// Business days are numbered from the first day of the year 1, which was a Monday, so that counting them is a subtraction
// and adding them a sum. The numbering takes two steps, each of which closes up some gaps:
//
//   days  ──(without each week's weekend)──▶  working days  ──(without the holidays)──▶  business days
import { convert, literal } from '../../expression/build'
import { widens } from '../../functions/coercion'
import { DATE, INT, mismatch } from '../../functions/declaration'
import { parseDate, type CalendarDate } from '../../schema/calendar'
import { describeValue, isSet } from '../../schema/user-value'
import { DATE_RANGE } from '../../schema/value'
import type { Builder, Methods } from '../builder'
import { hasOnly } from '../shapes'
import { settled, type HasTerm } from '../term'
import type { Nil, NullIn, Operand, Typed } from '../types'
import type { BooleanColumn } from './general'
import type { NumberColumn } from './numbers'
import type { DateColumn } from './times'

export const WEEKDAYS = ['monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday', 'sunday'] as const

/** A day of the week, in lower case. */
export type Weekday = (typeof WEEKDAYS)[number]

/** The days on which no business is done. */
export interface BusinessCalendar {
  /** In any order. Those that are repeated or fall on a weekend do no harm. */
  readonly holidays?: readonly CalendarDate[] | ReadonlySet<CalendarDate>
  /** Saturday and Sunday, unless given. */
  readonly weekend?: readonly Weekday[]
}

export interface BusinessDays {
  /** Whether this is on none of the days in `{ holidays, weekend }`. The weekend is Saturday and Sunday, unless given. */
  isBusinessDay<A>(this: Typed<A>, calendar?: BusinessCalendar): BooleanColumn<boolean | (A & Nil)>
  /** The business day that is so many after this date, or before it if negative. With 0, the first that is not before it. */
  addBusinessDays<A, O extends Operand<number>>(
    this: Typed<A>,
    count: O,
    calendar?: BusinessCalendar,
  ): DateColumn<CalendarDate | (A & Nil) | NullIn<O>>
  /** The business days from another date up to this one, with the first and without the last. Negative if this is the earlier. */
  diffBusinessDays<A, O extends Operand<CalendarDate>>(
    this: Typed<A>,
    earlier: O,
    calendar?: BusinessCalendar,
  ): NumberColumn<number | (A & Nil) | NullIn<O>>
}

const WEEK = WEEKDAYS.length

const ascending = (numbers: readonly number[]): number[] => [...new Set(numbers)].sort((a, b) => a - b)

/** The columns that number a calendar's business days. */
class Numbering {
  private readonly workingWeek: number
  /** As numbers of working days. */
  private readonly holidays: readonly number[]

  /** `weekend` counts from Monday, and `holidays` from the year 1. */
  constructor(
    private readonly build: Builder,
    private readonly weekend: readonly number[],
    holidays: readonly number[],
  ) {
    this.workingWeek = WEEK - weekend.length
    this.holidays = ascending(holidays)
      .filter(day => !weekend.includes(day % WEEK))
      .map(day => day - Math.floor(day / WEEK) * weekend.length - weekend.filter(off => off < day % WEEK).length)
  }

  /** The days from the first of the year 1 to a date. */
  dayOf(date: unknown): HasTerm {
    const first = settled(literal(DATE_RANGE.min, DATE))
    return this.build.call('timeDiff', [date, first], { unit: 'day' })
  }

  /** How many business days come before a day. */
  before(day: HasTerm): HasTerm {
    const working = this.byWeeks(day, WEEK, this.workingWeek, inWeek => this.closeUp(inWeek, this.weekend))
    return this.closeUp(working, this.holidays)
  }

  /** The business day before which so many others come. */
  dayAfter(count: HasTerm): HasTerm {
    const working = this.openUp(count, this.holidays)
    return this.byWeeks(working, this.workingWeek, WEEK, inWeek => this.openUp(inWeek, this.weekend))
  }

  private byWeeks(day: HasTerm, from: number, to: number, withinWeek: (day: HasTerm) => HasTerm): HasTerm {
    const { build } = this
    const weeks = build.call('intDiv', [day, from])
    return build.call('add', [build.call('mul', [weeks, to]), withinWeek(build.call('mod', [day, from]))])
  }

  /** How many numbers are below one, leaving out the gaps. */
  private closeUp(number: HasTerm, gaps: readonly number[]): HasTerm {
    const values = gaps.map(gap => gap + 1)
    return this.build.call('sub', [number, this.build.call('bucket', [number], { values })])
  }

  /** The number that is no gap, and has so many such numbers below it. */
  private openUp(count: HasTerm, gaps: readonly number[]): HasTerm {
    const values = gaps.map((gap, earlier) => gap - earlier)
    return this.build.call('add', [count, this.build.call('bucket', [count], { values })])
  }
}

const numberingOf = (build: Builder, calendar: unknown = {}): Numbering | string => {
  if (!hasOnly(calendar, 'holidays', 'weekend'))
    return `takes its calendar as { holidays, weekend }, but was given ${describeValue(calendar)}`
  const { holidays = [], weekend = ['saturday', 'sunday'] } = calendar
  const daysOff = Array.isArray(weekend) ? ascending(weekend.map(name => WEEKDAYS.indexOf(name as Weekday))) : [-1]
  if (daysOff.includes(-1) || daysOff.length === WEEK)
    return `takes a weekend of up to six days, such as ['friday', 'saturday'], but was given ${describeValue(weekend)}`
  if (!Array.isArray(holidays) && !isSet(holidays))
    return `takes an array of holidays, but was given ${describeValue(holidays)}`
  const given: unknown[] = [...holidays]
  const dates = given.map(day => (typeof day === 'string' ? parseDate(day) : undefined))
  if (dates.includes(undefined))
    return `takes holidays such as '2025-12-25', but was given ${describeValue(given[dates.indexOf(undefined)])}`
  return new Numbering(
    build,
    daysOff,
    dates.map(date => date! - DATE_RANGE.min),
  )
}

/** A column that is computed from a date's day in a calendar. */
const inCalendar = (
  build: Builder,
  self: unknown,
  calendar: unknown,
  compute: (days: Numbering, day: HasTerm) => HasTerm,
): HasTerm => {
  const days = numberingOf(build, calendar)
  if (typeof days === 'string') return build.refuse(days)
  const date = build.combine([self], ([operand]) =>
    widens(operand!.schema, DATE)
      ? convert(operand!, DATE)
      : `${mismatch('a date', [operand!.schema])}; toDate gives a timestamp's`,
  )
  return compute(days, days.dayOf(date))
}

export const businessDayMethods = {
  isBusinessDay: (build, self, calendar?: unknown) =>
    inCalendar(build, self, calendar, (days, day) =>
      build.call('lt', [days.before(day), days.before(build.call('add', [day, 1]))]),
    ),
  addBusinessDays: (build, self, count: unknown, calendar?: unknown) =>
    inCalendar(build, self, calendar, (days, day) => {
      const steps = build.combine([count], ([operand]) =>
        widens(operand!.schema, INT) ? convert(operand!, INT) : mismatch('an int as its count', [operand!.schema]),
      )
      // Going forward, the first business day from tomorrow on is already one step.
      const isForward = build.call('bucket', [steps], { values: [1] })
      const start = days.before(build.call('add', [day, isForward]))
      const end = days.dayAfter(build.call('add', [start, build.call('sub', [steps, isForward])]))
      return build.call('addTime', [self, build.call('sub', [end, day])], { unit: 'day' })
    }),
  diffBusinessDays: (build, self, earlier: unknown, calendar?: unknown) =>
    inCalendar(build, self, calendar, (days, day) =>
      build.call('sub', [days.before(day), days.before(days.dayOf(earlier))]),
    ),
} satisfies Methods<BusinessDays>

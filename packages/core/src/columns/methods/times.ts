import type { Options } from '../../expression/expression'
import { isFixedZone } from '../../functions/clock'
import { DATE, INT, TIMESTAMP, choiceOption, wholeOption } from '../../functions/declaration'
import { isDateUnit, type DateUnit, type TimePart, type TimeUnit } from '../../functions/times'
import type { CalendarDate } from '../../schema/calendar'
import type { Schema } from '../../schema/schema'
import type { Builder, Method, Methods } from '../builder'
import { choose } from '../cases'
import { holding, TERM, type HasTerm } from '../term'
import type { Nil, NullIn, Operand, Typed } from '../types'
import { businessDayMethods, WEEKDAYS, type BusinessDays, type Weekday } from './business-days'
import type { AnyColumn } from './general'
import type { NumberColumn } from './numbers'
import type { StringColumn } from './strings'

type Time<T, Nulls> = T extends Date ? TimestampColumn<T | Nulls> : DateColumn<T | Nulls>
type Count<A, O = never> = NumberColumn<number | (A & Nil) | NullIn<O>>

/** `Zone` is an optional time zone for timestamps, and nothing for dates. Without one, a timestamp is read in UTC. */
interface Calendar<T, Unit, Zone extends readonly unknown[]> {
  /** So many units later. Adding months keeps the day, or else gives the month's last. */
  add<A, O extends Operand<number>>(this: Typed<A>, count: O, unit: Unit, ...zone: Zone): Time<T, (A & Nil) | NullIn<O>>
  /** So many units earlier. */
  sub<A, O extends Operand<number>>(this: Typed<A>, count: O, unit: Unit, ...zone: Zone): Time<T, (A & Nil) | NullIn<O>>
  /** So many days later. */
  addDays<A, O extends Operand<number>>(this: Typed<A>, days: O, ...zone: Zone): Time<T, (A & Nil) | NullIn<O>>
  /** So many months later. */
  addMonths<A, O extends Operand<number>>(this: Typed<A>, months: O, ...zone: Zone): Time<T, (A & Nil) | NullIn<O>>
  /** The whole units, days unless given, from another time to this. */
  diff<A, O extends Operand<T>>(this: Typed<A>, earlier: O, unit?: Unit, ...zone: Zone): Count<A, O>
  /** The start of the unit in which this falls. Weeks start on Monday. */
  truncate<A>(this: Typed<A>, unit: Unit, ...zone: Zone): Time<T, A & Nil>
  /**
   * The start of the bucket of so many units in which this falls.
   *
   * @example r.at.timeBucket(15, 'minute')
   */
  timeBucket<A>(this: Typed<A>, count: number, unit: Unit, ...zone: Zone): Time<T, A & Nil>
  /** The start of the week, for weeks whose first day is the one named, such as `sunday`. */
  startOfWeek<A>(this: Typed<A>, firstDay: Weekday, ...zone: Zone): Time<T, A & Nil>
  /** The start of the fiscal year, given its first month, from 1. */
  startOfFiscalYear<A>(this: Typed<A>, firstMonth: number, ...zone: Zone): Time<T, A & Nil>
  /** The start of the fiscal quarter, given the fiscal year's first month. */
  startOfFiscalQuarter<A>(this: Typed<A>, firstMonth: number, ...zone: Zone): Time<T, A & Nil>
  /** The last day of the month. */
  endOfMonth<A>(this: Typed<A>, ...zone: Zone): DateColumn<CalendarDate | (A & Nil)>
  /** As text in a pattern, such as `yyyy-MM-dd HH:mm`. */
  format<A>(this: Typed<A>, pattern: string, ...zone: Zone): StringColumn<string | (A & Nil)>
}

interface DateParts<Zone extends readonly unknown[]> {
  /** The year. */
  year<A>(this: Typed<A>, ...zone: Zone): Count<A>
  /** The quarter, from 1. */
  quarter<A>(this: Typed<A>, ...zone: Zone): Count<A>
  /** The month, from 1. */
  month<A>(this: Typed<A>, ...zone: Zone): Count<A>
  /** The day of the month, from 1. */
  day<A>(this: Typed<A>, ...zone: Zone): Count<A>
  /** From 1 for Monday to 7 for Sunday. */
  dayOfWeek<A>(this: Typed<A>, ...zone: Zone): Count<A>
  /** The day of the year, from 1. */
  dayOfYear<A>(this: Typed<A>, ...zone: Zone): Count<A>
  /** The ISO week, from 1 to 53. */
  isoWeek<A>(this: Typed<A>, ...zone: Zone): Count<A>
  /** The year that the ISO week belongs to. */
  isoYear<A>(this: Typed<A>, ...zone: Zone): Count<A>
  /** The calendar year in which the fiscal year ends, given its first month: with 4, April 2025 is in 2026. */
  fiscalYear<A>(this: Typed<A>, firstMonth: number, ...zone: Zone): Count<A>
  /** The quarter of the fiscal year, from 1, given that year's first month. */
  fiscalQuarter<A>(this: Typed<A>, firstMonth: number, ...zone: Zone): Count<A>
  /** The month of the fiscal year, from 1, given that year's first month. */
  fiscalMonth<A>(this: Typed<A>, firstMonth: number, ...zone: Zone): Count<A>
}

interface ClockParts {
  /** The hour, from 0 to 23. */
  hour<A>(this: Typed<A>, zone?: string): Count<A>
  /** The minute. */
  minute<A>(this: Typed<A>, zone?: string): Count<A>
  /** The whole second. */
  second<A>(this: Typed<A>, zone?: string): Count<A>
  /** The millisecond within the second. */
  millisecond<A>(this: Typed<A>, zone?: string): Count<A>
}

export interface DateColumn<out A>
  extends AnyColumn<A>, Calendar<CalendarDate, DateUnit, []>, DateParts<[]>, BusinessDays {
  /** The instant at which the day starts, in a zone or UTC. */
  toTimestamp<A>(this: Typed<A>, zone?: string): TimestampColumn<Date | (A & Nil)>
}

export interface TimestampColumn<out A>
  extends AnyColumn<A>, Calendar<Date, TimeUnit, [zone?: string]>, DateParts<[zone?: string]>, ClockParts {
  /** The day on which this falls, in a zone or UTC. */
  toDate<A>(this: Typed<A>, zone?: string): DateColumn<CalendarDate | (A & Nil)>
  /** The milliseconds since 1970 began in UTC. */
  toEpochMilliseconds<A>(this: Typed<A>): Count<A>
  /** The whole seconds since 1970 began in UTC, rounded down. */
  toEpochSeconds<A>(this: Typed<A>): Count<A>
  /** The timestamp that reads in UTC as this does on a zone's clocks. */
  toZone<A>(this: Typed<A>, zone: string): TimestampColumn<Date | (A & Nil)>
  /** The instant at which a zone's clocks show what this reads in UTC. */
  fromZone<A>(this: Typed<A>, zone: string): TimestampColumn<Date | (A & Nil)>
}

export const EPOCH = new Date(0)

const onClocks = (build: Builder, time: unknown, zone?: string): unknown =>
  zone === undefined ? time : build.call('toZone', [time], { zone })

const offClocks = (build: Builder, time: HasTerm, zone?: string): HasTerm =>
  zone === undefined ? time : build.call('fromZone', [time], { zone })

/** Days and months follow a zone's clocks; an hour is an hour, whatever they do. */
const zoneFor = (unit: TimeUnit, zone?: string): string | undefined => (isDateUnit(unit) ? zone : undefined)

const changesOffset = (zone?: string): zone is string => zone !== undefined && !isFixedZone(zone)

const castTo = (build: Builder, time: unknown, target: Schema): HasTerm =>
  build.combine([time], build.calling('cast', { target }))

const partOf = (build: Builder, self: unknown, part: TimePart, zone?: string): HasTerm =>
  build.call('timePart', [onClocks(build, self, zone)], { part })

const part =
  (name: TimePart): Method =>
  (build, self, zone?: string) =>
    partOf(build, self, name, zone)

const add = (build: Builder, self: unknown, count: unknown, unit: TimeUnit, zone?: string): HasTerm => {
  const clocks = zoneFor(unit, zone)
  const moved = offClocks(build, build.call('addTime', [onClocks(build, self, clocks), count], { unit }), clocks)
  const { constant } = build.term(count)
  if (!changesOffset(clocks) || (constant && constant.value !== 0)) return moved
  // When the clocks go back they show an hour twice, and reading them again would give the first.
  return build.combine([moved], ([checked], context) =>
    context.resolve(choose(build, [[build.call('eq', [count, 0]), self]], holding({ resolve: () => checked! }))[TERM]),
  )
}

const diff = (build: Builder, self: unknown, earlier: unknown, unit: TimeUnit = 'day', zone?: string): HasTerm =>
  build.call(
    'timeDiff',
    [self, earlier].map(time => onClocks(build, time, zoneFor(unit, zone))),
    { unit },
  )

const truncate = (build: Builder, self: unknown, unit: TimeUnit, zone?: string): HasTerm =>
  changesOffset(zone)
    ? build.call('truncateInZone', [self], { unit, zone })
    : offClocks(build, build.call('truncateTime', [onClocks(build, self, zone)], { unit }), zone)

const toDate = (build: Builder, self: unknown, zone?: string): HasTerm =>
  castTo(build, onClocks(build, self, zone), DATE)

const timeBucket = (build: Builder, self: unknown, options: Options, zone?: string): HasTerm =>
  build.call('timeBucket', [self], zone === undefined ? options : { ...options, zone })

const startOfWeek: Method = (build, self, firstDay: Weekday, zone?: string) => {
  const problem = choiceOption({ 'first day': firstDay }, 'first day', WEEKDAYS)
  const options = { count: WEEKDAYS.length, unit: 'day', shift: WEEKDAYS.indexOf(firstDay) }
  return problem ? build.refuse(problem) : timeBucket(build, self, options, zone)
}

/** A method of fiscal years, which begin `shift` months after the calendar's. */
const fiscal =
  (define: (build: Builder, self: unknown, shift: number, zone?: string) => HasTerm): Method =>
  (build, self, firstMonth: number, zone?: string) => {
    const problem = wholeOption({ 'first month': firstMonth }, 'first month', 1, 12)
    return problem ? build.refuse(problem) : define(build, self, firstMonth - 1, zone)
  }

const startOfFiscal = (count: number): Method =>
  fiscal((build, self, shift, zone) => timeBucket(build, self, { count, unit: 'month', shift }, zone))

/** Which period of so many months of the fiscal year a time is in, from 1. */
const fiscalPeriod = (months: number): Method =>
  fiscal((build, self, shift, zone) => {
    const elapsed = build.call('mod', [build.call('add', [partOf(build, self, 'month', zone), 11 - shift]), 12])
    return build.call('add', [build.call('intDiv', [elapsed, months]), 1])
  })

const fiscalYear = fiscal((build, self, shift, zone) => {
  const endsNextYear = build.call('bucket', [partOf(build, self, 'month', zone)], {
    values: shift === 0 ? [] : [shift + 1],
  })
  return build.call('add', [partOf(build, self, 'year', zone), endsNextYear])
})

/** A number of seconds, of any type, as an int of milliseconds. */
const inMilliseconds = (build: Builder, seconds: unknown): HasTerm =>
  build.byType(build.call('mul', [seconds, 1000]), (count, { kind }) =>
    kind === 'int'
      ? count
      : build.combine([build.call('round', [count], { digits: 0 })], build.calling('castOrFail', { target: INT })),
  )

export const fromEpochSeconds = (build: Builder, count: unknown): HasTerm =>
  add(build, EPOCH, inMilliseconds(build, count), 'millisecond')

export const makeTimestamp = (
  build: Builder,
  year: unknown,
  month: unknown,
  day: unknown,
  hour: unknown = 0,
  minute: unknown = 0,
  second: unknown = 0,
  zone?: string,
): HasTerm => {
  const isBelow = (part: unknown, limit: number): HasTerm[] => [
    build.call('gte', [part, 0]),
    build.call('lt', [part, limit]),
  ]
  const isOnTheClock = build.logical('and', [...isBelow(hour, 24), ...isBelow(minute, 60), ...isBelow(second, 60)])
  const midnight = castTo(build, build.call('makeDate', [year, month, day]), TIMESTAMP)
  const toTheMinute = add(build, add(build, midnight, hour, 'hour'), minute, 'minute')
  const wallClock = add(build, toTheMinute, inMilliseconds(build, second), 'millisecond')
  return offClocks(build, choose(build, [[isOnTheClock, wallClock]], null), zone)
}

export const timeMethods = {
  ...businessDayMethods,
  year: part('year'),
  quarter: part('quarter'),
  month: part('month'),
  day: part('day'),
  dayOfWeek: part('dayOfWeek'),
  dayOfYear: part('dayOfYear'),
  isoWeek: part('isoWeek'),
  isoYear: part('isoYear'),
  hour: part('hour'),
  minute: part('minute'),
  second: part('second'),
  millisecond: part('millisecond'),
  add,
  sub: (build, self, count: unknown, unit: TimeUnit, zone?: string) =>
    add(build, self, typeof count === 'number' ? 0 - count : build.call('negate', [count]), unit, zone),
  addDays: (build, self, days: unknown, zone?: string) => add(build, self, days, 'day', zone),
  addMonths: (build, self, months: unknown, zone?: string) => add(build, self, months, 'month', zone),
  diff,
  truncate,
  timeBucket: (build, self, count: number, unit: TimeUnit, zone?: string) =>
    timeBucket(build, self, { count, unit }, zone),
  startOfWeek,
  startOfFiscalYear: startOfFiscal(12),
  startOfFiscalQuarter: startOfFiscal(3),
  fiscalYear,
  fiscalQuarter: fiscalPeriod(3),
  fiscalMonth: fiscalPeriod(1),
  endOfMonth: (build, self, zone?: string) => build.call('endOfMonth', [toDate(build, self, zone)]),
  format: (build, self, pattern: string, zone: string = 'UTC') => build.call('formatTime', [self], { pattern, zone }),
  toTimestamp: (build, self, zone?: string) => offClocks(build, castTo(build, self, TIMESTAMP), zone),
  toDate,
  toEpochMilliseconds: (build, self) => diff(build, self, EPOCH, 'millisecond'),
  toEpochSeconds: (build, self) => diff(build, truncate(build, self, 'second'), EPOCH, 'second'),
  toZone: (build, self, zone: string) => build.call('toZone', [self], { zone }),
  fromZone: (build, self, zone: string) => build.call('fromZone', [self], { zone }),
} satisfies Methods<Omit<DateColumn<unknown> & TimestampColumn<unknown>, keyof AnyColumn<unknown>>>

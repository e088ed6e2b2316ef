import { DATE, TIMESTAMP } from '../../functions/declaration'
import { isDateUnit, type DatePart, type DateUnit, type TimePart, type TimeUnit } from '../../functions/times'
import type { CalendarDate } from '../../schema/calendar'
import type { Schema } from '../../schema/schema'
import type { Builder, Method, Methods } from '../builder'
import type { HasTerm } from '../term'
import type { Column, Nil, NullIn, Operand } from '../types'
import type { AnyColumn } from './general'
import type { NumberColumn } from './numbers'
import type { StringColumn } from './strings'

type Count<A, O = never> = NumberColumn<number | (A & Nil) | NullIn<O>>

/** `Zone` is an optional time zone for timestamps, and nothing for dates. Without one, a timestamp is read in UTC. */
interface Calendar<A, T, Unit, Zone extends readonly unknown[]> {
  /** So many units later. Adding months keeps the day, or else gives the month's last. */
  add<O extends Operand<number>>(count: O, unit: Unit, ...zone: Zone): Column<T | (A & Nil) | NullIn<O>>
  /** So many units earlier. */
  sub<O extends Operand<number>>(count: O, unit: Unit, ...zone: Zone): Column<T | (A & Nil) | NullIn<O>>
  /** So many days later. */
  addDays<O extends Operand<number>>(days: O, ...zone: Zone): Column<T | (A & Nil) | NullIn<O>>
  /** So many months later. */
  addMonths<O extends Operand<number>>(months: O, ...zone: Zone): Column<T | (A & Nil) | NullIn<O>>
  /** The whole units, days unless given, from another time to this. */
  diff<O extends Operand<T>>(earlier: O, unit?: Unit, ...zone: Zone): Count<A, O>
  /** The start of the unit in which this falls. Weeks start on Monday. */
  truncate(unit: Unit, ...zone: Zone): Column<T | (A & Nil)>
  /** The last day of the month. */
  endOfMonth(...zone: Zone): DateColumn<CalendarDate | (A & Nil)>
  /** As text in a pattern, such as `yyyy-MM-dd HH:mm`. */
  format(pattern: string, ...zone: Zone): StringColumn<string | (A & Nil)>
}

/** Months and days count from 1, and so does `dayOfWeek`, from Monday. */
type Parts<A, Part extends string, Zone extends readonly unknown[]> = Record<Part, (...zone: Zone) => Count<A>>

export interface DateColumn<A> extends AnyColumn<A>, Calendar<A, CalendarDate, DateUnit, []>, Parts<A, DatePart, []> {
  /** The instant at which the day starts, in a zone or UTC. */
  toTimestamp(zone?: string): TimestampColumn<Date | (A & Nil)>
}

export interface TimestampColumn<A>
  extends AnyColumn<A>, Calendar<A, Date, TimeUnit, [zone?: string]>, Parts<A, TimePart, [zone?: string]> {
  /** The day on which this falls, in a zone or UTC. */
  toDate(zone?: string): DateColumn<CalendarDate | (A & Nil)>
  /** The milliseconds since 1970 began in UTC. */
  toEpochMilliseconds(): Count<A>
  /** The timestamp that reads in UTC as this does on a zone's clocks. */
  toZone(zone: string): TimestampColumn<Date | (A & Nil)>
  /** The instant at which a zone's clocks show what this reads in UTC. */
  fromZone(zone: string): TimestampColumn<Date | (A & Nil)>
}

export const EPOCH = new Date(0)

const onClocks = (build: Builder, time: unknown, zone?: string): unknown =>
  zone === undefined ? time : build.call('toZone', [time], { zone })

const offClocks = (build: Builder, time: HasTerm, zone?: string): HasTerm =>
  zone === undefined ? time : build.call('fromZone', [time], { zone })

/** Days and months follow a zone's clocks; an hour is an hour, whatever they do. */
const zoneFor = (unit: TimeUnit, zone?: string): string | undefined => (isDateUnit(unit) ? zone : undefined)

const castTo = (build: Builder, time: unknown, target: Schema): HasTerm =>
  build.combine([time], build.calling('cast', { target }))

const part =
  (part: TimePart): Method =>
  (build, self, zone?: string) =>
    build.call('timePart', [onClocks(build, self, zone)], { part })

const add = (build: Builder, self: unknown, count: unknown, unit: TimeUnit, zone?: string): HasTerm =>
  offClocks(
    build,
    build.call('addTime', [onClocks(build, self, zoneFor(unit, zone)), count], { unit }),
    zoneFor(unit, zone),
  )

const diff = (build: Builder, self: unknown, earlier: unknown, unit: TimeUnit = 'day', zone?: string): HasTerm =>
  build.call(
    'timeDiff',
    [self, earlier].map(time => onClocks(build, time, zoneFor(unit, zone))),
    { unit },
  )

const truncate = (build: Builder, self: unknown, unit: TimeUnit, zone?: string): HasTerm => {
  const local = onClocks(build, self, zone)
  const start = build.call('truncateTime', [local], { unit })
  if (zone === undefined || isDateUnit(unit)) return offClocks(build, start, zone)
  // Going back from the instant itself keeps apart the two hours that read the same when the clocks go back.
  return add(build, self, diff(build, start, local, 'millisecond'), 'millisecond')
}

const toDate = (build: Builder, self: unknown, zone?: string): HasTerm =>
  castTo(build, onClocks(build, self, zone), DATE)

export const timeMethods = {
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
    add(build, self, build.call('negate', [count]), unit, zone),
  addDays: (build, self, days: unknown, zone?: string) => add(build, self, days, 'day', zone),
  addMonths: (build, self, months: unknown, zone?: string) => add(build, self, months, 'month', zone),
  diff,
  truncate,
  endOfMonth: (build, self, zone?: string) => build.call('endOfMonth', [toDate(build, self, zone)]),
  format: (build, self, pattern: string, zone: string = 'UTC') => build.call('formatTime', [self], { pattern, zone }),
  toTimestamp: (build, self, zone?: string) => offClocks(build, castTo(build, self, TIMESTAMP), zone),
  toDate,
  toEpochMilliseconds: (build, self) => diff(build, self, EPOCH, 'millisecond'),
  toZone: (build, self, zone: string) => build.call('toZone', [self], { zone }),
  fromZone: (build, self, zone: string) => build.call('fromZone', [self], { zone }),
} satisfies Methods<Omit<DateColumn<unknown> & TimestampColumn<unknown>, keyof AnyColumn<unknown>>>

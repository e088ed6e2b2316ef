import { orNull, type Schema } from '../schema/schema'
import { MILLISECONDS_PER_DAY, TIMESTAMP_RANGE } from '../schema/value'
import type { Application, Options } from './application'
import {
  addMonths,
  dayOf,
  dayOfYear,
  findZone,
  firstInstantFrom,
  floorTo,
  inTimestampRange,
  instantAt,
  isoDayOfWeek,
  startOfDay,
  startOfRealDay,
  type Zone,
} from './clock'
import { widens } from './coercion'
import {
  DATE,
  INT,
  TIMESTAMP,
  checking,
  choiceOption,
  fixed,
  mismatch,
  operandSchema,
  scalar,
  wholeOption,
  withOptions,
  type Meaning,
  type Typing,
} from './declaration'
import { orFail } from './failure'

/** An ISO week belongs to the year in which its Thursday falls. */
const thursdayOf = (time: Date): Date => new Date(time.getTime() + (4 - isoDayOfWeek(time)) * MILLISECONDS_PER_DAY)

const DATE_PARTS = {
  year: (time: Date) => time.getUTCFullYear(),
  quarter: (time: Date) => Math.floor(time.getUTCMonth() / 3) + 1,
  month: (time: Date) => time.getUTCMonth() + 1,
  day: (time: Date) => time.getUTCDate(),
  dayOfWeek: isoDayOfWeek,
  dayOfYear,
  isoWeek: (time: Date) => Math.ceil(dayOfYear(thursdayOf(time)) / 7),
  isoYear: (time: Date) => thursdayOf(time).getUTCFullYear(),
}

const TIME_PARTS = {
  ...DATE_PARTS,
  hour: (time: Date) => time.getUTCHours(),
  minute: (time: Date) => time.getUTCMinutes(),
  second: (time: Date) => time.getUTCSeconds(),
  millisecond: (time: Date) => time.getUTCMilliseconds(),
}

export type TimePart = keyof typeof TIME_PARTS

const DATE_UNITS = {
  year: { months: 12 },
  quarter: { months: 3 },
  month: { months: 1 },
  week: { milliseconds: 7 * MILLISECONDS_PER_DAY },
  day: { milliseconds: MILLISECONDS_PER_DAY },
}

export const TIME_UNITS = {
  ...DATE_UNITS,
  hour: { milliseconds: 3_600_000 },
  minute: { milliseconds: 60_000 },
  second: { milliseconds: 1000 },
  millisecond: { milliseconds: 1 },
}

/** A step of the calendar. Weeks start on Monday. */
export type DateUnit = keyof typeof DATE_UNITS
/** A step of the calendar or the clock. */
export type TimeUnit = keyof typeof TIME_UNITS

export const isDateUnit = (unit: unknown): boolean => Object.hasOwn(DATE_UNITS, String(unit))

/** The milliseconds in one step of a stored date or timestamp. */
export const resolutionOf = (schema: Schema): number => (schema.kind === 'date' ? MILLISECONDS_PER_DAY : 1)

/** The unit of time that a call's options name. */
export const unitOf = ({ options }: Pick<Application, 'options'>) => TIME_UNITS[options.unit as TimeUnit]

/** The typing and examples of a function on dates or timestamps, with an option whose choices depend on which. */
const temporal = (option: 'part' | 'unit', signatureFor: (type: Schema) => [operands: Schema[], result: Schema]) => {
  const choicesFor = ({ kind }: Schema) =>
    Object.keys(
      option === 'part' ? (kind === 'date' ? DATE_PARTS : TIME_PARTS) : kind === 'date' ? DATE_UNITS : TIME_UNITS,
    )
  const signature: Typing = request => {
    const type = request.operands.some(({ kind }) => kind === 'date') ? DATE : TIMESTAMP
    if (!request.operands.some(operand => widens(operand, type)))
      return mismatch('a date or a timestamp', request.operands)
    return choiceOption(request.options, option, choicesFor(type)) ?? fixed(...signatureFor(type)).signature(request)
  }
  const examples = [DATE, TIMESTAMP].flatMap(type =>
    withOptions(signatureFor(type)[0], ...choicesFor(type).map(choice => ({ [option]: choice }))),
  )
  return { signature, examples }
}

/** 1970 began on a Thursday. */
const FIRST_MONDAY = 4 * MILLISECONDS_PER_DAY

const startOf = (instant: number, unit: (typeof TIME_UNITS)[TimeUnit]): number => {
  if (!('months' in unit)) return floorTo(instant - FIRST_MONDAY, unit.milliseconds) + FIRST_MONDAY
  const time = new Date(instant)
  return startOfDay(time.getUTCFullYear(), floorTo(time.getUTCMonth(), unit.months) + 1, 1)
}

/** Buckets of months are counted from the start of 2000, and others from its first Monday, as in DuckDB and TimescaleDB. */
const BUCKET_ORIGINS = { month: 2000 * 12, instant: startOfDay(2000, 1, 3) }

const MAX_BUCKET_UNITS = 100_000

/** A size and the start of some bucket: both in months since the year 0 began, or both in milliseconds. */
export interface Buckets {
  readonly inMonths: boolean
  readonly size: number
  readonly origin: number
}

export const bucketsOf = (call: Application): Buckets => {
  const [unit, { count, shift = 0 }] = [unitOf(call), call.options as { count: number; shift?: number }]
  const inMonths = 'months' in unit
  const [step, origin] = inMonths ? [unit.months, BUCKET_ORIGINS.month] : [unit.milliseconds, BUCKET_ORIGINS.instant]
  return { inMonths, size: count * step, origin: origin + shift * step }
}

const startOfBucket = (instant: number, { inMonths, size, origin }: Buckets): number => {
  if (!inMonths) return floorTo(instant - origin, size) + origin
  const time = new Date(instant)
  return startOfDay(0, floorTo(time.getUTCFullYear() * 12 + time.getUTCMonth() - origin, size) + origin + 1, 1)
}

/** The instant at which a period began on a zone's clocks, given a timestamp in it and how to find its start on them. */
const beginningInZone = (call: Application, startOnClocks: (wallClock: number) => number): Meaning => {
  const [zone, isOfDays] = [findZone(call.options.zone as string)!, isDateUnit(call.options.unit)]
  return orFail(call, (time: number) => {
    const offset = zone(time)
    const start = startOnClocks(time + offset)
    if (start < TIMESTAMP_RANGE.min - MILLISECONDS_PER_DAY) return undefined
    const keepsOffset = !isOfDays && zone(start - offset) === offset
    return inTimestampRange(keepsOffset ? start - offset : firstInstantFrom(start, zone))
  })
}

const wholeMonthsBetween = (later: number, earlier: number): number => {
  const monthOf = (time: Date) => time.getUTCFullYear() * 12 + time.getUTCMonth()
  const intoMonth = (time: Date) => time.getTime() - startOfDay(time.getUTCFullYear(), time.getUTCMonth() + 1, 1)
  const [end, start] = [new Date(later), new Date(earlier)]
  return monthOf(end) - monthOf(start) - Number(intoMonth(end) < intoMonth(start))
}

export const zoneMistake = ({ zone }: Options): string | undefined =>
  typeof zone === 'string' && findZone(zone)
    ? undefined
    : `takes a time zone such as Europe/Madrid or +05:30, but was given ${String(zone)}`

const zoneShift = (summary: string, shift: (time: number, zone: Zone) => number) =>
  scalar({
    summary,
    signature: checking(fixed([TIMESTAMP], TIMESTAMP).signature, zoneMistake),
    examples: withOptions([TIMESTAMP], { zone: 'America/New_York' }, { zone: 'Asia/Kolkata' }, { zone: '-03:30' }),
    canFail: () => true,
    meaning: call => {
      const zone = findZone(call.options.zone as string)!
      return orFail(call, (time: number) => inTimestampRange(shift(time, zone)))
    },
  })

/** A function that names no zone works in UTC. In another zone, it goes between `toZone` and `fromZone`. */
export const timeFunctions = {
  timePart: scalar({
    summary: 'One part of a date or timestamp. Months and days count from 1, and so does the week, from Monday.',
    ...temporal('part', type => [[type], INT]),
    meaning: call => {
      const [part, resolution] = [TIME_PARTS[call.options.part as TimePart], resolutionOf(operandSchema(call))]
      return (time: number) => part(new Date(time * resolution))
    },
  }),
  addTime: scalar({
    summary: "So many units later. Adding months keeps the day, or else gives the month's last.",
    ...temporal('unit', type => [[type, INT], type]),
    canFail: () => true,
    meaning: call => {
      const [unit, resolution] = [unitOf(call), resolutionOf(call.schema)]
      return orFail(call, (time: number, count: number) => {
        const start = time * resolution
        const end = inTimestampRange(
          'months' in unit ? addMonths(start, count * unit.months) : start + count * unit.milliseconds,
        )
        return end && end / resolution
      })
    },
  }),
  timeDiff: scalar({
    summary:
      'The whole units from the second operand to the first, cut toward zero. A month is whole once its day and time recur.',
    ...temporal('unit', type => [[type, type], INT]),
    meaning: call => {
      const [unit, resolution] = [unitOf(call), resolutionOf(operandSchema(call))]
      return (a: number, b: number) => {
        const [later, earlier] = [Math.max(a, b) * resolution, Math.min(a, b) * resolution]
        const units = Math.floor(
          'months' in unit ? wholeMonthsBetween(later, earlier) / unit.months : (later - earlier) / unit.milliseconds,
        )
        return a < b ? 0 - units : units
      }
    },
  }),
  truncateTime: scalar({
    summary: 'The start of the unit in which a date or timestamp falls. Weeks start on Monday.',
    ...temporal('unit', type => [[type], type]),
    meaning: call => {
      const [unit, resolution] = [unitOf(call), resolutionOf(call.schema)]
      return (value: number) => startOf(value * resolution, unit) / resolution
    },
  }),
  truncateInZone: scalar({
    summary:
      "The instant at which the unit that a timestamp falls in began, on a zone's clocks. An hour that they show twice is two hours.",
    signature: checking(
      fixed([TIMESTAMP], TIMESTAMP).signature,
      options => choiceOption(options, 'unit', Object.keys(TIME_UNITS)) ?? zoneMistake(options),
    ),
    examples: withOptions(
      [TIMESTAMP],
      { unit: 'hour', zone: 'Australia/Lord_Howe' },
      { unit: 'day', zone: 'America/New_York' },
      { unit: 'month', zone: 'Europe/Madrid' },
    ),
    canFail: () => true,
    meaning: call => beginningInZone(call, wallClock => startOf(wallClock, unitOf(call))),
  }),
  timeBucket: scalar({
    summary:
      "The start of the bucket of so many units in which a date or timestamp falls, on a zone's clocks if one is given. A shift moves every bucket by some units.",
    signature: request => {
      const { options, operands } = request
      const isZoned = 'zone' in options
      if (isZoned && operands[0]?.kind === 'date') return 'takes no time zone for a date'
      return (
        wholeOption(options, 'count', 1, MAX_BUCKET_UNITS) ??
        wholeOption({ shift: 0, ...options }, 'shift', 0, MAX_BUCKET_UNITS) ??
        (isZoned ? zoneMistake(options) : undefined) ??
        temporal('unit', type => [[type], type]).signature(request)
      )
    },
    examples: [
      ...[DATE, TIMESTAMP].flatMap(type =>
        withOptions(
          [type],
          { count: 2, unit: 'week' },
          { count: 7, unit: 'day', shift: 6 },
          { count: 12, unit: 'month', shift: 3 },
        ),
      ),
      ...withOptions(
        [TIMESTAMP],
        { count: 15, unit: 'minute' },
        { count: 50, unit: 'minute', zone: 'America/New_York' },
        { count: 6, unit: 'hour', zone: '+05:30' },
        { count: 2, unit: 'quarter', zone: 'Europe/Madrid' },
      ),
    ],
    canFail: () => true,
    meaning: call => {
      const [buckets, resolution] = [bucketsOf(call), resolutionOf(call.schema)]
      if ('zone' in call.options) return beginningInZone(call, wallClock => startOfBucket(wallClock, buckets))
      return orFail(call, (time: number) => {
        const start = inTimestampRange(startOfBucket(time * resolution, buckets))
        return start && start / resolution
      })
    },
  }),
  endOfMonth: scalar({
    summary: "The last day of a date's month.",
    ...fixed([DATE], DATE),
    meaning: () => (day: number) => {
      const time = new Date(day * MILLISECONDS_PER_DAY)
      return dayOf(startOfDay(time.getUTCFullYear(), time.getUTCMonth() + 2, 0))
    },
  }),
  makeDate: scalar({
    summary: 'The date with a year, month and day, or null if there is none.',
    ...fixed([INT, INT, INT], orNull(DATE)),
    meaning: () => (year: number, month: number, day: number) => {
      const start = startOfRealDay(year, month, day)
      return start === undefined ? null : dayOf(start)
    },
  }),
  toZone: zoneShift(
    "The timestamp that reads in UTC as the operand does on a zone's clocks.",
    (time, zone) => time + zone(time),
  ),
  fromZone: zoneShift(
    "The instant at which a zone's clocks show what the operand reads in UTC: the earlier of two, and later by the gap if they skip it.",
    instantAt,
  ),
}

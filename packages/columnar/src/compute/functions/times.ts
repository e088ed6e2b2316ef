import type { Call } from '@twinframe/core/expression/expression'
import { operandSchema } from '@twinframe/core/functions/declaration'
import type { fineTimeFunctions } from '@twinframe/core/functions/fine-times'
import {
  bucketsOf,
  isDateUnit,
  resolutionOf,
  TIME_UNITS,
  unitOf,
  type timeFunctions,
  type TimePart,
} from '@twinframe/core/functions/times'
import { TICKS_PER_MILLISECOND } from '@twinframe/core/schema/fine-times'
import { timeUnitOf } from '@twinframe/core/schema/schema'
import { DATE_RANGE, MILLISECONDS_PER_DAY } from '@twinframe/core/schema/value'
import { CalendarPart, Division } from '../../generated/kernels'
import type { VectorBatch } from '../../runtime/vector-batch'
import { between } from '../../storage/bounds'
import { boundsOf } from '../../storage/leaves'
import { maskVector, type Vector } from '../../storage/vector'
import { type Exact, exact } from '../vectors/exact'
import { both, not, nullUnless } from '../vectors/masks'
import { MONTH_NUMBERS, monthEnd, MONTHS_PER_YEAR, monthStart, roundedDown, Time } from './calendar'
import { failWhere, fitted } from './failure'
import { binary, type Family, type Implementation, unary } from './implementation'
import { Clocks } from './zones'

const DAYS_PER_WEEK = 7

const timeOf = (batch: VectorBatch, call: Call, vector: Vector): Time =>
  new Time(batch, exact(batch, vector), resolutionOf(operandSchema(call)))

const daysSinceMonday = (time: Time): Exact => time.elapsed.over(time.perDay).modulo(DAYS_PER_WEEK)

const daysIntoYear = (time: Time, batch: VectorBatch): Exact =>
  time.date.minus(monthStart(batch, time.part(CalendarPart.Year).times(MONTHS_PER_YEAR))).within(between(0, 365))

/** An ISO week belongs to the year in which its Thursday falls. */
function thursdayOf(time: Time, batch: VectorBatch): Time {
  const date = time.date.minus(daysSinceMonday(time)).plus(3)
  return new Time(batch, date.within(between(DATE_RANGE.min, DATE_RANGE.max)), MILLISECONDS_PER_DAY)
}

const onClock = (unit: 'hour' | 'minute' | 'second' | 'millisecond', perTurn: number) => (time: Time) =>
  time.elapsed.modulo(time.perDay).over(TIME_UNITS[unit].milliseconds).modulo(perTurn)

const PARTS: Readonly<Record<TimePart, (time: Time, batch: VectorBatch) => Exact>> = {
  year: time => time.part(CalendarPart.Year),
  quarter: time => time.part(CalendarPart.Month).plus(2).over(3),
  month: time => time.part(CalendarPart.Month),
  day: time => time.part(CalendarPart.Day),
  dayOfWeek: time => daysSinceMonday(time).plus(1),
  dayOfYear: (time, batch) => daysIntoYear(time, batch).plus(1),
  isoWeek: (time, batch) => daysIntoYear(thursdayOf(time, batch), batch).over(DAYS_PER_WEEK).plus(1),
  isoYear: (time, batch) => thursdayOf(time, batch).part(CalendarPart.Year),
  hour: onClock('hour', 24),
  minute: onClock('minute', 60),
  second: onClock('second', 60),
  millisecond: onClock('millisecond', 1000),
}

/** The same day and time in another month, or that month's last day if it is shorter. */
function inMonth(batch: VectorBatch, time: Time, months: Exact): Exact {
  const [sameDay, lastDay] = [
    monthStart(batch, months).plus(time.part(CalendarPart.Day)).minus(1),
    monthEnd(batch, months),
  ]
  const date = sameDay.unless(sameDay.is('gt', lastDay), lastDay)
  return date.times(time.perDay).plus(time.elapsed.modulo(time.perDay))
}

/** The last month is not whole until the earlier time's day and time of day recur in it. */
function wholeMonthsBetween(batch: VectorBatch, a: Time, b: Time): Exact {
  const months = a.monthNumber.minus(b.monthNumber)
  const fallsShort = (operator: 'lt' | 'gt'): Exact =>
    exact(batch, maskVector(both(batch, b.value.is(operator, a.value), a.intoMonth.is(operator, b.intoMonth))))
  return months.minus(fallsShort('lt')).plus(fallsShort('gt'))
}

function startOfUnit(batch: VectorBatch, call: Call, time: Time): Exact {
  const unit = unitOf(call)
  return 'months' in unit
    ? monthStart(batch, roundedDown(time.monthNumber, unit.months)).times(time.perDay)
    : roundedDown(time.elapsed, unit.milliseconds / time.resolution).plus(DATE_RANGE.min * time.perDay)
}

/** For a function from a timestamp to another, by a zone's clocks. It fails where that is out of range. */
const inZone =
  (shift: (time: Exact, clocks: Clocks, batch: VectorBatch, call: Call) => Exact): Implementation =>
  (batch, call, operands) => {
    const clocks = new Clocks(batch, call.options.zone as string)
    return fitted(batch, call, operands, shift(exact(batch, operands[0]![0]!), clocks, batch, call))
  }

const timeBucket: Implementation = (batch, call, operands) => {
  const { inMonths, size, origin } = bucketsOf(call)
  const [value, resolution] = [exact(batch, operands[0]![0]!), resolutionOf(call.schema)]
  const clocks = new Clocks(batch, (call.options.zone as string | undefined) ?? 'UTC')
  const offset = clocks.offsetAt(value)
  const time = new Time(batch, value.plus(offset), resolution)
  // A start that is too early on any clocks is refused here, so that the calendar and the zone are never asked about it.
  const atLeast = (steps: Exact, first: number | bigint): Exact => {
    if (steps.bounds.min >= first) return steps
    const isEarly = steps.is('lt', first)
    failWhere(batch, call, operands, isEarly)
    return steps.unless(isEarly, first).within(between(first, steps.bounds.max > first ? steps.bounds.max : first))
  }
  const bucketOf = (steps: Exact, step: number): Exact =>
    roundedDown(steps.minus(origin / step), size / step).plus(origin / step)
  const start = inMonths
    ? monthStart(batch, atLeast(bucketOf(time.monthNumber, 1), MONTH_NUMBERS.min)).times(time.perDay)
    : atLeast(bucketOf(time.value, resolution), (DATE_RANGE.min - 1) * time.perDay)
  return fitted(batch, call, operands, clocks.beginning(start, offset, isDateUnit(call.options.unit)))
}

export const timeImplementations: Family<typeof timeFunctions> = {
  timePart: unary(
    (batch, value, call) => PARTS[call.options.part as TimePart](timeOf(batch, call, value), batch).vector,
  ),
  addTime: (batch, call, operands) => {
    const [time, count, unit] = [timeOf(batch, call, operands[0]![0]!), exact(batch, operands[1]![0]!), unitOf(call)]
    if (!('months' in unit))
      return fitted(batch, call, operands, time.value.plus(count.times(unit.milliseconds / time.resolution)))
    const months = time.monthNumber.plus(count.times(unit.months))
    failWhere(batch, call, operands, months.beyond(MONTH_NUMBERS))
    return [inMonth(batch, time, months.within(MONTH_NUMBERS)).within(boundsOf(call.schema)!).vector]
  },
  timeDiff: binary((batch, left, right, call) => {
    const [a, b, unit] = [timeOf(batch, call, left), timeOf(batch, call, right), unitOf(call)]
    return 'months' in unit
      ? wholeMonthsBetween(batch, a, b).over(unit.months).vector
      : a.value.minus(b.value).over(unit.milliseconds / a.resolution).vector
  }),
  truncateTime: unary((batch, value, call) => startOfUnit(batch, call, timeOf(batch, call, value)).vector),
  timeBucket,
  endOfMonth: unary((batch, value, call) => monthEnd(batch, timeOf(batch, call, value).monthNumber).vector),
  makeDate: (batch, call, operands) => {
    const [year, month, day] = operands.flat().map(vector => exact(batch, vector)) as [Exact, Exact, Exact]
    const number = year.times(MONTHS_PER_YEAR).plus(month).minus(1)
    const months = number.within(MONTH_NUMBERS)
    const date = monthStart(batch, months).plus(day).minus(1)
    const faults = [month.beyond(between(1, MONTHS_PER_YEAR)), number.beyond(MONTH_NUMBERS), day.is('lt', 1)]
    const isReal = faults.reduce(
      (mask, fault) => both(batch, mask, fault && not(batch, fault)),
      date.is('lte', monthEnd(batch, months)),
    )
    return [nullUnless(batch, date.within(boundsOf(call.schema)!).vector, isReal)]
  },
  toZone: inZone((time, clocks) => time.plus(clocks.offsetAt(time))),
  fromZone: inZone((time, clocks) => clocks.instantAt(time)),
  truncateInZone: inZone((time, clocks, batch, call) => {
    const offset = clocks.offsetAt(time)
    const start = startOfUnit(batch, call, new Time(batch, time.plus(offset), 1))
    return clocks.beginning(start, offset, isDateUnit(call.options.unit))
  }),
}

export const fineTimeImplementations: Family<typeof fineTimeFunctions> = {
  castFineTime: (batch, call, operands) => {
    const unit = timeUnitOf(operandSchema(call))
    if (!unit || call.options.as === 'unsafeCast' || !['date', 'timestamp'].includes(call.schema.kind)) return undefined
    const ticksPerStep = TICKS_PER_MILLISECOND[unit] * BigInt(resolutionOf(call.schema))
    return fitted(batch, call, operands, exact(batch, operands[0]![0]!).over(ticksPerStep, Division.Floor))
  },
}

import type { URIS } from 'fp-ts/HKT'
import type { ComputationEngine } from '../engine/computation-engine'
import type { Origin } from '../errors'
import { input, literal } from '../expression/build'
import { addMonths, dayOf } from '../functions/clock'
import { DATE, INT } from '../functions/declaration'
import { isDateUnit, TIME_UNITS, type DateUnit } from '../functions/times'
import { civilFromDays, parseDate, type CalendarDate } from '../schema/calendar'
import { describeValue } from '../schema/user-value'
import { MILLISECONDS_PER_DAY } from '../schema/value'
import { Dataset } from './dataset'
import { mistake, project, sourceRelation } from './relation'
import { call } from './rows'
import { sourceOrigin } from './sources'

/** A number of days, a unit such as `'month'`, or several of a unit, such as `'2 weeks'`. */
export type DateStep = number | DateUnit | `${number} ${DateUnit}` | `${number} ${DateUnit}s`

const daysOf = (date: unknown, origin: Origin): number => {
  const days = typeof date === 'string' ? parseDate(date) : undefined
  if (days !== undefined) return days
  throw mistake(origin, `expected a date such as '2025-06-30', but got ${describeValue(date)}`)
}

const stepOf = (step: unknown, origin: Origin): { size: number; unit: DateUnit } => {
  const text = typeof step === 'number' ? `${step} day` : typeof step === 'string' ? step : ''
  const [, size = '1', unit] = /^(?:([1-9]\d{0,8}) )?([a-z]+?)s?$/.exec(text) ?? []
  if (isDateUnit(unit)) return { size: Number(size), unit: unit as DateUnit }
  const expected = "a whole number of days above 0, a unit such as 'month', or several, such as '2 weeks'"
  throw mistake(origin, `the step must be ${expected}, but it is ${describeValue(step)}`)
}

/** How many whole units can be added to one date without passing another. It is negative if that one is earlier. */
const unitsBetween = (first: number, last: number, unit: DateUnit): number => {
  const length = TIME_UNITS[unit]
  if ('milliseconds' in length) return Math.floor(((last - first) * MILLISECONDS_PER_DAY) / length.milliseconds)
  const [from, to] = [civilFromDays(first), civilFromDays(last)]
  const months = 12 * (to.year - from.year) + to.month - from.month
  const overshoots = dayOf(addMonths(first * MILLISECONDS_PER_DAY, months)) > last
  return Math.floor((overshoots ? months - 1 : months) / length.months)
}

/**
 * The dates from `first` up to and including `last`. Each is counted from `first`, so months that start from a 31st
 * give each month's last day.
 *
 * @example dateRange(engine, '2025-01-01', '2025-12-31', 'month').select(month => ({ month }))
 */
export const dateRange = <F extends URIS>(
  engine: ComputationEngine<F>,
  first: CalendarDate,
  last: CalendarDate,
  step: DateStep = 'day',
): Dataset<F, CalendarDate> => {
  const origin = sourceOrigin('dateRange', engine)
  const [start, { size, unit }] = [daysOf(first, origin), stepOf(step, origin)]
  const end = Math.max(Math.floor(unitsBetween(start, daysOf(last, origin), unit) / size) + 1, 0)
  const steps = sourceRelation(
    engine,
    { schema: INT, origin },
    engine.from({ kind: 'range', schema: INT, origin, start: 0, end }),
  )
  const units = call('mul', [input(INT), literal(size, INT)], origin)
  return new Dataset(
    project(steps, call('addTime', [literal(start, DATE), units], origin, { options: { unit } }), origin),
  )
}

// Dates and timestamps as exact integers. A month's number counts from January of the year 0.
import { MILLISECONDS_PER_DAY } from '@twinframe/core/functions/text'
import { civilFromDays, daysFromCivil } from '@twinframe/core/schema/calendar'
import { DATE_RANGE } from '@twinframe/core/schema/value'
import { CalendarPart, Storage } from '../generated/kernels'
import type { Scope } from '../program/scope'
import { between } from '../vectors/bounds'
import { Exact } from '../vectors/exact'
import type { Bounds } from '../vectors/vector'

export const MONTHS_PER_YEAR = 12

const monthNumber = (date: number | bigint): number => {
  const { year, month } = civilFromDays(Number(date))
  return year * MONTHS_PER_YEAR + month - 1
}

/** The numbers of the months that dates can be in. */
export const MONTH_NUMBERS = between(monthNumber(DATE_RANGE.min), monthNumber(DATE_RANGE.max))

const PART_BOUNDS: Readonly<Record<CalendarPart, (dates: Bounds) => Bounds>> = {
  [CalendarPart.Year]: ({ min, max }) => between(civilFromDays(Number(min)).year, civilFromDays(Number(max)).year),
  [CalendarPart.Month]: () => between(1, MONTHS_PER_YEAR),
  [CalendarPart.Day]: () => between(1, 31),
  [CalendarPart.MonthNumber]: ({ min, max }) => between(monthNumber(min), monthNumber(max)),
}

export function calendarPart(scope: Scope, part: CalendarPart, dates: Exact): Exact {
  const values = scope.produce(Storage.Int32, 'calendarParts', part, scope.rows, dates.spanIn(Storage.Int32))
  return new Exact(scope, Storage.Int32, values, PART_BOUNDS[part](dates.bounds))
}

export function monthStart(scope: Scope, months: Exact): Exact {
  const startOf = (month: bigint): number =>
    daysFromCivil(Math.floor(Number(month) / MONTHS_PER_YEAR), (Number(month) % MONTHS_PER_YEAR) + 1, 1)
  const values = scope.produce(Storage.Int32, 'monthStarts', scope.rows, months.spanIn(Storage.Int32))
  return new Exact(scope, Storage.Int32, values, between(startOf(months.bounds.min), startOf(months.bounds.max)))
}

export const monthEnd = (scope: Scope, months: Exact): Exact => monthStart(scope, months.plus(1)).minus(1)

/** The multiple of a step that is not above a number that is not negative. */
export const roundedDown = (value: Exact, step: number): Exact => value.over(step).times(step)

/** A date or a timestamp. */
export class Time {
  /** Its steps in a day. */
  readonly perDay: number

  /** `resolution` is the milliseconds in one of its steps. */
  constructor(
    private readonly scope: Scope,
    readonly value: Exact,
    readonly resolution: number,
  ) {
    this.perDay = MILLISECONDS_PER_DAY / resolution
  }

  /** The steps since the first midnight of the year 1, which was a Monday's. They are never negative. */
  get elapsed(): Exact {
    return this.value.minus(DATE_RANGE.min * this.perDay)
  }

  get date(): Exact {
    return this.perDay === 1 ? this.value : this.elapsed.over(this.perDay).plus(DATE_RANGE.min)
  }

  get monthNumber(): Exact {
    return this.part(CalendarPart.MonthNumber)
  }

  /** The steps since its month began. */
  get intoMonth(): Exact {
    return this.value.minus(monthStart(this.scope, this.monthNumber).times(this.perDay))
  }

  part(part: CalendarPart): Exact {
    return calendarPart(this.scope, part, this.date)
  }
}

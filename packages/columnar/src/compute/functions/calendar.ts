// Dates and timestamps as exact integers. A month's number counts from January of the year 0.
import { civilFromDays, daysFromCivil } from '@twinframe/core/schema/calendar'
import { DATE_RANGE, MILLISECONDS_PER_DAY } from '@twinframe/core/schema/value'
import { CalendarPart, Division, Storage } from '../../generated/kernels'
import type { VectorBatch } from '../../runtime/vector-batch'
import { between } from '../../storage/bounds'
import type { Bounds } from '../../storage/vector'
import { Exact } from '../vectors/exact'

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

function calendarPart(batch: VectorBatch, part: CalendarPart, dates: Exact): Exact {
  const values = batch.produce(Storage.Int32, 'calendarParts', part, batch.rows, dates.spanIn(Storage.Int32))
  return new Exact(batch, Storage.Int32, values, PART_BOUNDS[part](dates.bounds))
}

export function monthStart(batch: VectorBatch, months: Exact): Exact {
  const startOf = (month: bigint): number =>
    daysFromCivil(Math.floor(Number(month) / MONTHS_PER_YEAR), (Number(month) % MONTHS_PER_YEAR) + 1, 1)
  const values = batch.produce(Storage.Int32, 'monthStarts', batch.rows, months.spanIn(Storage.Int32))
  return new Exact(batch, Storage.Int32, values, between(startOf(months.bounds.min), startOf(months.bounds.max)))
}

export const monthEnd = (batch: VectorBatch, months: Exact): Exact => monthStart(batch, months.plus(1)).minus(1)

/** The greatest multiple of a step that is not above a number. */
export const roundedDown = (value: Exact, step: number): Exact => value.over(step, Division.Floor).times(step)

/** A date or a timestamp. */
export class Time {
  /** Its steps in a day. */
  readonly perDay: number

  /** `resolution` is the milliseconds in one of its steps. */
  constructor(
    private readonly batch: VectorBatch,
    readonly value: Exact,
    readonly resolution: number,
  ) {
    this.perDay = MILLISECONDS_PER_DAY / resolution
  }

  /** The steps since the first midnight of the year 1, which was a Monday's. Only a zone's clocks can be before that. */
  get elapsed(): Exact {
    return this.value.minus(DATE_RANGE.min * this.perDay)
  }

  get date(): Exact {
    return this.value.over(this.perDay, Division.Floor)
  }

  get monthNumber(): Exact {
    return this.part(CalendarPart.MonthNumber)
  }

  /** The steps since its month began. */
  get intoMonth(): Exact {
    return this.value.minus(monthStart(this.batch, this.monthNumber).times(this.perDay))
  }

  part(part: CalendarPart): Exact {
    return calendarPart(this.batch, part, this.date)
  }
}

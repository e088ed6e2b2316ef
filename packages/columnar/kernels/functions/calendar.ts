// Years are counted here from March, which puts the leap day last, and days from the first of March in the year 0.
import { get, put, Rows, Span } from '../vectors/span'

export const enum CalendarPart {
  Year,
  Month,
  Day,
  /** The months since January of the year 0. */
  MonthNumber,
}

const DAYS_BEFORE_1970: u32 = 719468
const DAYS_IN_400_YEARS: u32 = 146097
const DAYS_IN_4_YEARS: u32 = 1461
/** From March, the months' lengths repeat as 31, 30, 31, 30, 31. */
const DAYS_IN_5_MONTHS: u32 = 153
const MONTHS_BEFORE_MARCH: u32 = 2

// @inline
function daysBeforeMonth(monthsSinceMarch: u32): u32 {
  return (DAYS_IN_5_MONTHS * monthsSinceMarch + 2) / 5
}

// @inline
function partOf(part: CalendarPart, date: u32): u32 {
  // In quarters of a day, every century has one length, and so has every year within one.
  const quarters = 4 * (date + DAYS_BEFORE_1970) + 3
  const intoCentury = (quarters % DAYS_IN_400_YEARS) | 3
  const year = 100 * (quarters / DAYS_IN_400_YEARS) + intoCentury / DAYS_IN_4_YEARS
  const intoYear = (intoCentury % DAYS_IN_4_YEARS) / 4
  const monthsSinceMarch = (5 * intoYear + 2) / DAYS_IN_5_MONTHS
  const months = monthsSinceMarch + MONTHS_BEFORE_MARCH
  if (part == CalendarPart.Year) return year + u32(months >= 12)
  if (part == CalendarPart.Month) return (months % 12) + 1
  return part == CalendarPart.Day ? intoYear - daysBeforeMonth(monthsSinceMarch) + 1 : 12 * year + months
}

export function calendarParts(part: CalendarPart, rows: Rows, dates: Span, out: Span): void {
  const source = dates.data
  const target = out.data
  for (let row: u32 = 0, count = rows.count; row < count; row++)
    put<u32>(target, row, partOf(part, get<u32>(source, row)))
}

/** The date on which each month starts, given its number. */
export function monthStarts(rows: Rows, monthNumbers: Span, out: Span): void {
  const source = monthNumbers.data
  const target = out.data
  for (let row: u32 = 0, count = rows.count; row < count; row++) {
    const months = get<u32>(source, row) - MONTHS_BEFORE_MARCH
    const year = months / 12
    const daysBeforeYear = 365 * year + year / 4 - year / 100 + year / 400
    put<u32>(target, row, daysBeforeYear + daysBeforeMonth(months % 12) - DAYS_BEFORE_1970)
  }
}

/** A day in the proleptic Gregorian calendar. Months and days count from 1. */
export interface Civil {
  readonly year: number
  readonly month: number
  readonly day: number
}

/** A day, written `'2025-06-30'`. */
export type CalendarDate = `${number}-${number}-${number}`

// The arithmetic counts years from March, which puts the leap day last, in eras of 400 years, which all have one length.
const DAYS_PER_ERA = 146_097
const DAYS_FROM_MARCH_OF_YEAR_0_TO_1970 = 719_468

const daysBeforeYear = (yearOfEra: number): number =>
  yearOfEra * 365 + Math.floor(yearOfEra / 4) - Math.floor(yearOfEra / 100)

const daysBeforeMonth = (monthsSinceMarch: number): number => Math.floor((153 * monthsSinceMarch + 2) / 5)

const isLeapYear = (year: number): boolean => year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0)

export const daysInMonth = (year: number, month: number): number => {
  if (month === 2) return isLeapYear(year) ? 29 : 28
  return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31
}

/** The days from 1970-01-01 to the given day. */
export const daysFromCivil = (year: number, month: number, day: number): number => {
  const marchYear = month <= 2 ? year - 1 : year
  const era = Math.floor(marchYear / 400)
  const dayOfEra = daysBeforeYear(marchYear - era * 400) + daysBeforeMonth((month + 9) % 12) + day - 1
  return era * DAYS_PER_ERA + dayOfEra - DAYS_FROM_MARCH_OF_YEAR_0_TO_1970
}

export const civilFromDays = (days: number): Civil => {
  const shifted = days + DAYS_FROM_MARCH_OF_YEAR_0_TO_1970
  const era = Math.floor(shifted / DAYS_PER_ERA)
  const dayOfEra = shifted - era * DAYS_PER_ERA
  const leapDays = Math.floor(dayOfEra / 1460) - Math.floor(dayOfEra / 36_524) + Math.floor(dayOfEra / 146_096)
  const yearOfEra = Math.floor((dayOfEra - leapDays) / 365)
  const dayOfYear = dayOfEra - daysBeforeYear(yearOfEra)
  const monthsSinceMarch = Math.floor((5 * dayOfYear + 2) / 153)
  const month = ((monthsSinceMarch + 2) % 12) + 1
  return {
    year: era * 400 + yearOfEra + (month <= 2 ? 1 : 0),
    month,
    day: dayOfYear - daysBeforeMonth(monthsSinceMarch) + 1,
  }
}

const TWO_DIGITS = Array.from({ length: 100 }, (_, n) => String(n).padStart(2, '0'))

export const formatDate = (days: number): CalendarDate => {
  const { year, month, day } = civilFromDays(days)
  return `${TWO_DIGITS[Math.floor(year / 100)]}${TWO_DIGITS[year % 100]}-${TWO_DIGITS[month]}-${TWO_DIGITS[day]}` as CalendarDate
}

const ZERO = '0'.charCodeAt(0)

/** The number that some digits spell, or NaN if any is not a digit. */
const readDigits = (text: string, start: number, end: number): number => {
  let number = 0
  for (let position = start; position < end; position++) {
    const digit = text.charCodeAt(position) - ZERO
    if (digit < 0 || digit > 9) return NaN
    number = number * 10 + digit
  }
  return number
}

/** The days since 1970-01-01 of exactly `YYYY-MM-DD`, or undefined if the text is not a real day of the years 1 to 9999. */
export const parseDate = (text: string): number | undefined => {
  if (text.length !== 10 || text[4] !== '-' || text[7] !== '-') return undefined
  const year = readDigits(text, 0, 4)
  const month = readDigits(text, 5, 7)
  const day = readDigits(text, 8, 10)
  const real = year >= 1 && month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month)
  return real ? daysFromCivil(year, month, day) : undefined
}

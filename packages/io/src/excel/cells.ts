// What a cell holds, whichever way its workbook spells it.
import { formatDate } from '@twinframe/core/schema/calendar'
import { MILLISECONDS_PER_DAY, TIMESTAMP_RANGE } from '@twinframe/core/schema/value'
import { printClock } from '../text/print'
import type { NumberFormat } from './number-formats'

/** A day or an instant, in milliseconds since 1970. Excel has no time zones, so it is taken for UTC. */
export interface Moment {
  readonly kind: 'date' | 'timestamp'
  readonly time: number
}

/** A time of day, or a length of time. */
export interface Duration {
  readonly kind: 'duration'
  readonly days: number
}

/** A cell that no type can take. */
export interface Unreadable {
  readonly kind: 'unreadable'
  readonly text: string
  readonly problem: string
}

/** A bigint is a whole number that its writer gave with more digits than a double holds. Undefined is a blank. */
export type Cell = string | number | bigint | boolean | Moment | Duration | Unreadable | undefined

/** Excel keeps, shows and compares this many significant digits. */
export const DIGITS = 15

/** The serial number of 1970-01-01 in each of Excel's date systems. */
export const SERIAL_OF_1970 = { 1900: 25_569, 1904: 24_107 }

export type DateSystem = keyof typeof SERIAL_OF_1970

/** The 1900 system counts a 29 February 1900, which there never was. */
export const FALSE_LEAP_DAY = 60

export const momentOfSerial = (serial: number, system: DateSystem, kind: Moment['kind']): Moment | Unreadable => {
  const days = system === 1900 && serial < FALSE_LEAP_DAY ? serial + 1 : serial
  const time = Math.round((days - SERIAL_OF_1970[system]) * MILLISECONDS_PER_DAY)
  const exists = system === 1900 ? serial >= 1 && Math.floor(serial) !== FALSE_LEAP_DAY : serial >= 0
  if (exists && time <= TIMESTAMP_RANGE.max)
    return { kind: time % MILLISECONDS_PER_DAY === 0 ? kind : 'timestamp', time }
  return { kind: 'unreadable', text: String(serial), problem: `it is formatted as a date, but ${serial} is no day` }
}

/** A clock's format hides a number's whole days. So many of them are a date, and not a sum of hours. */
const LEAST_DATED_CLOCK = 10_000

/** What a number is, given its format. */
export const formatted = (number: number, format: NumberFormat, system: DateSystem): Cell => {
  switch (format.kind) {
    case 'digits':
      return Number.isSafeInteger(number) && number >= 0 && String(number).length < format.count
        ? String(number).padStart(format.count, '0')
        : number
    case 'duration':
      return { kind: 'duration', days: number }
    case 'clock':
      return number < LEAST_DATED_CLOCK
        ? { kind: 'duration', days: number }
        : momentOfSerial(number, system, 'timestamp')
    default:
      return momentOfSerial(number, system, format.kind)
  }
}

const printMilliseconds = (milliseconds: number): string =>
  printClock(milliseconds / 1000) + (milliseconds % 1000 ? `.${String(milliseconds % 1000).padStart(3, '0')}` : '')

/** A cell as text. A number has the digits that Excel would show, so 0.1 + 0.2 is `0.3`. */
export const textOfCell = (cell: Cell): string => {
  if (typeof cell === 'number') return String(Number.isSafeInteger(cell) ? cell : Number(cell.toPrecision(DIGITS)))
  if (typeof cell === 'boolean') return cell ? 'TRUE' : 'FALSE'
  if (typeof cell !== 'object') return String(cell ?? '')
  if (cell.kind === 'unreadable') return cell.text
  if (cell.kind === 'duration')
    return (cell.days < 0 ? '-' : '') + printMilliseconds(Math.round(Math.abs(cell.days) * MILLISECONDS_PER_DAY))
  const day = Math.floor(cell.time / MILLISECONDS_PER_DAY)
  return formatDate(day) + (cell.kind === 'date' ? '' : ` ${printMilliseconds(cell.time - day * MILLISECONDS_PER_DAY)}`)
}

/** Whether a cell shows nothing. */
export const isBlank = (cell: Cell): boolean => cell === undefined || (typeof cell === 'string' && cell.trim() === '')

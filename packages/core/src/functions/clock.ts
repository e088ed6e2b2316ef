import { daysInMonth } from '../schema/calendar'
import { MILLISECONDS_PER_DAY, TIMESTAMP_RANGE } from '../schema/value'

/** The instant at which a day starts in UTC. Months count from 1; a month or day out of range carries over. */
export const startOfDay = (year: number, month: number, day: number): number =>
  new Date(0).setUTCFullYear(year, month - 1, day)

/** As `startOfDay`, but undefined for a day that the calendar of years 1 to 9999 does not have. */
export const startOfRealDay = (year: number, month: number, day: number): number | undefined =>
  year >= 1 && year <= 9999 && month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month)
    ? startOfDay(year, month, day)
    : undefined

export const inTimestampRange = (instant: number): number | undefined =>
  instant >= TIMESTAMP_RANGE.min && instant <= TIMESTAMP_RANGE.max ? instant : undefined

export const floorTo = (value: number, step: number): number => value - (((value % step) + step) % step)

export const dayOf = (instant: number): number => floorTo(instant, MILLISECONDS_PER_DAY) / MILLISECONDS_PER_DAY

/** Reads `Z`, `+05`, `+0530` or `-03:30:52` as milliseconds ahead of UTC. */
export const parseOffset = (text: string): number | undefined => {
  if (text === 'Z') return 0
  const [, sign, hours, minutes = 0, seconds = 0] = /^([+-])([01]\d)(?::?([0-5]\d)(?::([0-5]\d))?)?$/.exec(text) ?? []
  if (!sign) return undefined
  const size = (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)) * 1000
  return sign === '-' ? 0 - size : size
}

/** How many milliseconds a zone's clocks are ahead of UTC at an instant. */
export type Zone = (instant: number) => number

const zones = new Map<string, Zone>([['UTC', () => 0]])

const namedZone = (timeZone: string): Zone | undefined => {
  try {
    const format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' })
    return instant => parseOffset(format.format(instant).split('GMT')[1]!.replace('\u2212', '-') || 'Z')!
  } catch {
    return undefined
  }
}

/** The zone with an IANA name, such as `Europe/Madrid`, or at a fixed offset, such as `+05:30`. */
export const findZone = (name: string): Zone | undefined => {
  const offset = parseOffset(name)
  const zone = zones.get(name) ?? (offset === undefined ? namedZone(name) : () => offset)
  if (zone) zones.set(name, zone)
  return zone
}

/** The instant at which a zone's clocks show a time: the earlier of two, and past the gap if they skip it. */
export const instantAt = (wallClock: number, zone: Zone): number => {
  const before = zone(wallClock - MILLISECONDS_PER_DAY)
  const after = zone(wallClock + MILLISECONDS_PER_DAY)
  return wallClock - ([before, after].find(offset => zone(wallClock - offset) === offset) ?? before)
}

/** The first instant at which a zone's clocks show a time or, if they skip it, the instant at which they do. */
export const firstInstantFrom = (wallClock: number, zone: Zone): number => {
  let late = instantAt(wallClock, zone)
  let early = wallClock - zone(late)
  while (late - early > 1) {
    const middle = Math.floor((early + late) / 2)
    if (middle + zone(middle) >= wallClock) late = middle
    else early = middle
  }
  return late
}

/** Whether a zone's offset never changes. */
export const isFixedZone = (name: string): boolean => name === 'UTC' || parseOffset(name) !== undefined

/** From 1 for Monday to 7 for Sunday. */
export const isoDayOfWeek = (time: Date): number => time.getUTCDay() || 7

export const dayOfYear = (time: Date): number => dayOf(time.getTime() - startOfDay(time.getUTCFullYear(), 1, 1)) + 1

/** The same day and time so many months on, or the last day of that month if it is shorter. */
export const addMonths = (instant: number, months: number): number => {
  const time = new Date(instant)
  const [year, month] = [time.getUTCFullYear(), time.getUTCMonth() + 1 + months]
  const day = Math.min(time.getUTCDate(), new Date(startOfDay(year, month + 1, 0)).getUTCDate())
  return startOfDay(year, month, day) + (instant - floorTo(instant, MILLISECONDS_PER_DAY))
}

const ISO_TIME =
  /^(\d{4})-(\d\d)-(\d\d)(?:[T ]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.(\d{1,9}))?)?(Z|[+-][\d:]+)?)?$/

/** Reads an ISO 8601 date with an optional time and offset. Digits below a millisecond are dropped. */
export const parseIsoTime = (text: string): number | undefined => {
  const [, year, month, day, hour = 0, minute = 0, second = 0, fraction = '', offset = 'Z'] = ISO_TIME.exec(text) ?? []
  const midnight = startOfRealDay(Number(year), Number(month), Number(day))
  const ahead = parseOffset(offset)
  if (midnight === undefined || ahead === undefined) return undefined
  const seconds = Number(hour) * 3600 + Number(minute) * 60 + Number(second)
  return inTimestampRange(midnight + seconds * 1000 + Number(fraction.padEnd(3, '0').slice(0, 3)) - ahead)
}

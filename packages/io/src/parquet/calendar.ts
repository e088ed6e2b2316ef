// Spark 2 counted days before 15 October 1582 in the Julian calendar, and later versions can be told to. Such a file's
// footer says so. Its dates and times are moved to those that have the same year, month, day and clock in ours.
import { dayOf, findZone, startOfDay, type Zone } from '@twinframe/core/functions/clock'
import { MILLISECONDS_PER_DAY } from '@twinframe/core/schema/value'

/** From one count of milliseconds since 1970 to another. */
export type Rebase = (instant: number) => number

const FIRST_GREGORIAN_DAY = startOfDay(1582, 10, 15)
/** Before this, Java's old time zones keep today's standard time, where the tz database has local mean time. */
const FIRST_ZONE_RULE = startOfDay(1900, 1, 1)
/** The Julian 1 March of the year 0. Years that start in March have their leap day last. */
const JULIAN_EPOCH = dayOf(startOfDay(0, 2, 28))
/** Every type's range starts well after this, so an earlier value is left to be refused as it is. */
const EARLIEST = startOfDay(0, 1, 1)

const fromJulian: Rebase = instant => {
  if (instant >= FIRST_GREGORIAN_DAY || instant < EARLIEST) return instant
  const days = dayOf(instant) - JULIAN_EPOCH
  const year = Math.floor((4 * days + 3) / 1461)
  const dayOfYear = days - Math.floor((1461 * year) / 4)
  return startOfDay(year, 3, 1 + dayOfYear) + (instant - dayOf(instant) * MILLISECONDS_PER_DAY)
}

const fromJulianIn = (zone: Zone): Rebase => {
  const standard = Math.min(zone(startOfDay(2025, 1, 1)), zone(startOfDay(2025, 7, 1)))
  return instant => {
    if (instant >= FIRST_ZONE_RULE || instant < EARLIEST) return instant
    const wallClock = fromJulian(instant + standard)
    return wallClock - zone(wallClock - standard)
  }
}

export interface Calendar {
  readonly dates?: Rebase
  readonly timestamps?: Rebase
  readonly int96?: Rebase
}

/** How to move each kind of value, given a way to look up the footer's keys. */
export const calendarOf = (valueOf: (key: string) => string | undefined): Calendar => {
  const spark = (key: string): string | undefined => valueOf(`org.apache.spark.${key}`)
  const version = spark('version')
  const isOld = (since: string, key: string): boolean =>
    version !== undefined && (version.localeCompare(since, 'en', { numeric: true }) < 0 || spark(key) !== undefined)
  const [dateTime, int96] = [isOld('3.0', 'legacyDateTime'), isOld('3.1', 'legacyINT96')]
  if (!dateTime && !int96) return {}
  const instants = fromJulianIn(findZone(spark('timeZone') ?? 'UTC') ?? (() => 0))
  return { ...(dateTime && { dates: fromJulian, timestamps: instants }), ...(int96 && { int96: instants }) }
}

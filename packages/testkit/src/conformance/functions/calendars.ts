import * as t from 'io-ts'
import {
  date,
  fromEpochSeconds,
  int,
  long,
  makeTimestamp,
  nullable,
  timestamp,
  type BusinessCalendar,
} from '@twinframe/core/index'
import { test, type Case } from '../case'
import { is, table } from './table'

const instants = (...texts: readonly string[]): Date[] => texts.map(text => new Date(`${text}Z`))

const NEW_YORK = 'America/New_York'

/** Christmas 2025 was a Thursday, and the 27th a Saturday. */
const CHRISTMAS: BusinessCalendar = { holidays: ['2026-01-01', '2025-12-25', '2025-12-26', '2025-12-27', '2025-12-25'] }

export const calendarFunctions: readonly Case[] = [
  table(
    'tests, adds and counts business days',
    nullable(date),
    ['2025-12-24', '2025-12-25', '2025-12-28', '1969-12-26', null],
    day => ({
      test: is(day.isBusinessDay(CHRISTMAS), true, false, false, true, null),
      noHolidays: is(day.isBusinessDay(), true, true, false, true, null),
      otherWeekend: is(day.isBusinessDay({ weekend: ['friday', 'saturday'] }), true, true, true, false, null),
      next: is(day.addBusinessDays(1, CHRISTMAS), '2025-12-29', '2025-12-29', '2025-12-29', '1969-12-29', null),
      rolled: is(day.addBusinessDays(0, CHRISTMAS), '2025-12-24', '2025-12-29', '2025-12-29', '1969-12-26', null),
      previous: is(day.addBusinessDays(-1, CHRISTMAS), '2025-12-23', '2025-12-24', '2025-12-24', '1969-12-25', null),
      byColumn: is(
        day.addBusinessDays(day.day().sub(21), CHRISTMAS),
        '2025-12-31',
        '2026-01-02',
        '2026-01-07',
        '1970-01-02',
        null,
      ),
      count: is(day.addDays(9).diffBusinessDays(day, CHRISTMAS), 4, 4, 5, 6, null),
      backwards: is(day.diffBusinessDays(day.addDays(2), CHRISTMAS), -1, 0, -1, -1, null),
    }),
  ),

  test("fails for a business day beyond the calendar's ends", async ({ of, fails }) => {
    await fails(
      of(date, ['0001-01-02']).select(day => day.addBusinessDays(-2)),
      /does not fit date/,
    )
    await fails(
      of(date, ['9999-12-31']).select(day => day.addBusinessDays(1)),
      /does not fit date/,
    )
  }),

  table(
    'finds buckets of time',
    nullable(timestamp),
    [...instants('2025-06-30T10:44:59.999', '1969-12-31T23:59:59.999'), null],
    at => ({
      minutes: is(at.timeBucket(15, 'minute'), ...instants('2025-06-30T10:30', '1969-12-31T23:45'), null),
      months: is(at.timeBucket(6, 'month'), ...instants('2025-01-01T00:00', '1969-07-01T00:00'), null),
      fortnights: is(at.toDate().timeBucket(2, 'week'), '2025-06-30', '1969-12-29', null),
      seconds: is(at.toEpochSeconds(), 1_751_280_299, -1, null),
    }),
  ),

  // The clocks jumped from 02:00 to 03:00 at 07:00 UTC in March, and went back from 02:00 to 01:00 at 06:00 in November.
  table(
    "finds buckets on a zone's clocks as they change",
    timestamp,
    instants('2025-03-09T07:10', '2025-11-02T05:40', '2025-11-02T06:40'),
    at => ({
      halfHours: is(
        at.timeBucket(30, 'minute', NEW_YORK),
        ...instants('2025-03-09T07:00', '2025-11-02T05:30', '2025-11-02T06:30'),
      ),
      twoHours: is(
        at.timeBucket(2, 'hour', NEW_YORK),
        ...instants('2025-03-09T07:00', '2025-11-02T04:00', '2025-11-02T04:00'),
      ),
      offset: is(
        at.timeBucket(6, 'hour', '+05:30'),
        ...instants('2025-03-09T06:30', '2025-11-02T00:30', '2025-11-02T06:30'),
      ),
      week: is(
        at.startOfWeek('sunday', NEW_YORK),
        ...instants('2025-03-09T05:00', '2025-11-02T04:00', '2025-11-02T04:00'),
      ),
      fiscal: is(
        at.startOfFiscalYear(4, NEW_YORK),
        ...instants('2024-04-01T04:00', '2025-04-01T04:00', '2025-04-01T04:00'),
      ),
    }),
  ),

  table(
    'starts weeks and fiscal years where it is told',
    nullable(date),
    ['2025-03-31', '2025-04-01', '2024-12-29', null],
    day => ({
      sunday: is(day.startOfWeek('sunday'), '2025-03-30', '2025-03-30', '2024-12-29', null),
      tuesday: is(day.startOfWeek('tuesday'), '2025-03-25', '2025-04-01', '2024-12-24', null),
      year: is(day.fiscalYear(4), 2025, 2026, 2025, null),
      calendarYear: is(day.fiscalYear(1), 2025, 2025, 2024, null),
      quarter: is(day.fiscalQuarter(4), 4, 1, 3, null),
      month: is(day.fiscalMonth(4), 12, 1, 9, null),
      yearStart: is(day.startOfFiscalYear(4), '2024-04-01', '2025-04-01', '2024-04-01', null),
      quarterStart: is(day.startOfFiscalQuarter(2), '2025-02-01', '2025-02-01', '2024-11-01', null),
    }),
  ),

  test('fails for a bucket that began before the year 1', async ({ of, fails }) => {
    await fails(
      of(date, ['0001-01-01']).select(day => day.startOfWeek('sunday')),
      /does not fit date/,
    )
    await fails(
      of(date, ['0001-03-01']).select(day => day.startOfFiscalYear(4)),
      /does not fit date/,
    )
  }),

  table(
    'makes timestamps of their parts',
    t.tuple([int, int, nullable(int), t.number]),
    [
      [3, 9, 2, 0],
      [11, 2, 1, 1.005],
      [2, 29, 0, 0],
      [1, 1, 24, 0],
      [1, 1, 0, 60],
      [1, 1, null, 0],
    ],
    ([month, day, hour, second]) => ({
      utc: is(
        makeTimestamp(2025, month, day, hour, 30, second),
        ...instants('2025-03-09T02:30', '2025-11-02T01:30:01.005'),
        null,
        null,
        null,
        null,
      ),
      zoned: is(
        makeTimestamp(2025, month, day, hour, 30, second, NEW_YORK),
        ...instants('2025-03-09T07:30', '2025-11-02T05:30:01.005'),
        null,
        null,
        null,
        null,
      ),
    }),
  ),

  table('reads epoch seconds of any type', nullable(int), [1_751_280_299, -1, null], seconds => ({
    int: is(fromEpochSeconds(seconds), ...instants('2025-06-30T10:44:59', '1969-12-31T23:59:59'), null),
    long: is(
      fromEpochSeconds(seconds.castOrFail(long)),
      ...instants('2025-06-30T10:44:59', '1969-12-31T23:59:59'),
      null,
    ),
    double: is(
      fromEpochSeconds(seconds.add(0.123)),
      ...instants('2025-06-30T10:44:59.123', '1969-12-31T23:59:59.123'),
      null,
    ),
  })),

  test('refuses calendars that mean nothing', async ({ of, refuses }) => {
    const days = of(date, [])
    await refuses(() => days.select(day => day.isBusinessDay({ holidays: ['2025-02-30'] })), /"2025-02-30"/)
    await refuses(() => days.select(day => day.isBusinessDay({ weekend: ['Sun' as never] })), /takes a weekend/)
    await refuses(() => days.select(day => day.addBusinessDays(1.5)), /an int as its count/)
    await refuses(() => days.select(day => day.fiscalYear(0)), /from 1 to 12 as its first month/)
    await refuses(() => days.select(day => day.timeBucket(0, 'day')), /as its count/)
  }),
]

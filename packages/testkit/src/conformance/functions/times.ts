import * as t from 'io-ts'
import {
  date,
  fromEpochMilliseconds,
  int,
  lit,
  long,
  makeDate,
  nullable,
  timestamp,
  timestampMicros,
  timestampNanos,
  toJson,
} from '@twinframe/core/index'
import { test, type Case } from '../case'
import { is, table } from './table'

const instants = (...texts: readonly string[]): Date[] => texts.map(text => new Date(`${text}Z`))

const NEW_YORK = 'America/New_York'

export const timeFunctions: readonly Case[] = [
  table(
    'can take dates apart, move them and measure between them',
    date,
    ['2024-01-31', '2021-01-03', '1969-12-29'],
    day => ({
      year: is(day.year(), 2024, 2021, 1969),
      quarter: is(day.quarter(), 1, 1, 4),
      month: is(day.month(), 1, 1, 12),
      day: is(day.day(), 31, 3, 29),
      dayOfWeek: is(day.dayOfWeek(), 3, 7, 1),
      dayOfYear: is(day.dayOfYear(), 31, 3, 363),
      isoWeek: is(day.isoWeek(), 5, 53, 1),
      isoYear: is(day.isoYear(), 2024, 2020, 1970),
      addDays: is(day.addDays(3), '2024-02-03', '2021-01-06', '1970-01-01'),
      addMonths: is(day.addMonths(1), '2024-02-29', '2021-02-03', '1970-01-29'),
      subQuarter: is(day.sub(1, 'quarter'), '2023-10-31', '2020-10-03', '1969-09-29'),
      days: is(day.diff('2021-01-01'), 1125, 2, -18631),
      weeks: is(day.diff('2021-01-09', 'week'), 159, 0, -2662),
      months: is(day.diff('2020-12-04', 'month'), 37, 0, -611),
      weekStart: is(day.truncate('week'), '2024-01-29', '2020-12-28', '1969-12-29'),
      quarterStart: is(day.truncate('quarter'), '2024-01-01', '2021-01-01', '1969-10-01'),
      endOfMonth: is(day.addMonths(1).endOfMonth(), '2024-02-29', '2021-02-28', '1970-01-31'),
      format: is(
        day.format("EEE d MMMM ''yy 'day' DDD"),
        "Wed 31 January '24 day 031",
        "Sun 3 January '21 day 003",
        "Mon 29 December '69 day 363",
      ),
    }),
  ),

  table(
    'can compare the year of a date, on either side of a constant',
    nullable(date),
    ['2023-12-31', '2024-01-01', '2024-12-31', '2025-01-01', null],
    day => ({
      eq: is(day.year().eq(2024), false, true, true, false, null),
      lt: is(day.year().lt(2024), true, false, false, false, null),
      lte: is(day.year().lte(2024), true, true, true, false, null),
      gt: is(day.year().gt(2024), false, false, false, true, null),
      gte: is(day.year().gte(2024), false, true, true, true, null),
      mirroredLt: is(lit(2024).lt(day.year()), false, false, false, true, null),
      mirroredLte: is(lit(2024).lte(day.year()), false, true, true, true, null),
      mirroredGt: is(lit(2024).gt(day.year()), true, false, false, false, null),
      mirroredGte: is(lit(2024).gte(day.year()), true, true, true, false, null),
      fraction: is(day.year().lt(2024.5), true, true, true, false, null),
    }),
  ),

  table(
    'can compare the year of a timestamp, to the ends of the calendar',
    timestamp,
    instants('0001-01-01T00:00', '1969-12-31T23:59:59.999', '1970-01-01T00:00', '9999-12-31T23:59:59.999'),
    at => ({
      first: is(at.year().eq(1), true, false, false, false),
      before: is(at.year().lte(1969), true, true, false, false),
      last: is(at.year().eq(9999), false, false, false, true),
      beforeAll: is(at.year().gt(0), true, true, true, true),
      afterAll: is(at.year().lt(10_000), true, true, true, true),
    }),
  ),

  table('reads timestamps in UTC', timestamp, instants('2025-06-30T13:45:10.123', '1969-12-31T23:59:59.999'), at => ({
    hour: is(at.hour(), 13, 23),
    minute: is(at.minute(), 45, 59),
    second: is(at.second(), 10, 59),
    millisecond: is(at.millisecond(), 123, 999),
    add: is(at.add(90, 'minute'), ...instants('2025-06-30T15:15:10.123', '1970-01-01T01:29:59.999')),
    addYear: is(at.add(-1, 'year'), ...instants('2024-06-30T13:45:10.123', '1968-12-31T23:59:59.999')),
    hours: is(at.diff(new Date('2025-06-30T12:46Z'), 'hour'), 0, -486468),
    truncate: is(at.truncate('hour'), ...instants('2025-06-30T13:00', '1969-12-31T23:00')),
    epoch: is(at.toEpochMilliseconds(), 1751291110123, -1),
    fromEpoch: is(fromEpochMilliseconds(at.millisecond()), new Date(123), new Date(999)),
    format: is(
      at.format('yyyy-MM-dd h:mm:ss.SSS a XXX'),
      '2025-06-30 1:45:10.123 PM Z',
      '1969-12-31 11:59:59.999 PM Z',
    ),
  })),

  table(
    "follows a zone's clocks as they change",
    timestamp,
    instants('2025-03-08T17:00', '2025-11-02T05:30', '2025-11-02T06:30'),
    at => ({
      hour: is(at.hour(NEW_YORK), 12, 1, 1),
      day: is(at.toDate('Pacific/Auckland'), '2025-03-09', '2025-11-02', '2025-11-02'),
      toZone: is(at.toZone('+05:30'), ...instants('2025-03-08T22:30', '2025-11-02T11:00', '2025-11-02T12:00')),
      nextDay: is(at.addDays(1, NEW_YORK), ...instants('2025-03-09T16:00', '2025-11-03T06:30', '2025-11-03T06:30')),
      dayStart: is(
        at.truncate('day', NEW_YORK),
        ...instants('2025-03-08T05:00', '2025-11-02T04:00', '2025-11-02T04:00'),
      ),
      hourStart: is(
        at.truncate('hour', NEW_YORK),
        ...instants('2025-03-08T17:00', '2025-11-02T05:00', '2025-11-02T06:00'),
      ),
      midnight: is(
        at.toDate().toTimestamp('Asia/Kolkata'),
        ...instants('2025-03-07T18:30', '2025-11-01T18:30', '2025-11-01T18:30'),
      ),
      format: is(at.format('HH:mmXXX', NEW_YORK), '12:00-05:00', '01:30-04:00', '01:30-05:00'),
    }),
  ),

  table(
    'takes the earlier of a repeated time, and moves a skipped one past the gap',
    t.string,
    ['02/11/2025 01:30', '09/03/2025 02:30', '31/04/2025 10:00', '01/01/2025 24:00'],
    text => ({
      parsed: is(
        text.parseTimestamp('dd/MM/yyyy HH:mm', NEW_YORK),
        ...instants('2025-11-02T05:30', '2025-03-09T07:30'),
        null,
        null,
      ),
      shifted: is(
        text.parseTimestamp('dd/MM/yyyy HH:mm').fromZone(NEW_YORK),
        ...instants('2025-11-02T05:30', '2025-03-09T07:30'),
        null,
        null,
      ),
      withOffset: is(
        text.concat('+01:00').parseTimestamp('d/M/yyyy H:mmXXX', NEW_YORK),
        ...instants('2025-11-02T00:30', '2025-03-09T01:30'),
        null,
        null,
      ),
      date: is(text.slice(0, 10).parseDate('dd/MM/yyyy'), '2025-11-02', '2025-03-09', null, '2025-01-01'),
      otherPattern: is(text.parseDate(), null, null, null, null),
    }),
  ),

  table(
    'leaves a time in a repeated hour where it is when nothing is added',
    t.tuple([timestamp, int]),
    instants('2025-11-02T05:30', '2025-11-02T06:30').map((at): [Date, number] => [at, 0]),
    ([at, none]) => ({
      days: is(at.addDays(0, NEW_YORK), ...instants('2025-11-02T05:30', '2025-11-02T06:30')),
      months: is(at.sub(none, 'month', NEW_YORK), ...instants('2025-11-02T05:30', '2025-11-02T06:30')),
      oneDay: is(at.addDays(none.add(1), NEW_YORK), ...instants('2025-11-03T06:30', '2025-11-03T06:30')),
    }),
  ),

  // At 15:30 UTC on 4 October, Lord Howe's clocks go from 02:00 to 02:30, and at 15:00 on 5 April from 02:00 to 01:30.
  // Chatham's go from 02:45 to 03:45 at 14:00 on 27 September.
  table(
    'truncates to the hour where the clocks change within one',
    timestamp,
    instants('2025-10-04T15:45', '2025-04-05T14:45', '2025-04-05T15:15', '2025-09-27T14:05'),
    at => ({
      lordHowe: is(
        at.truncate('hour', 'Australia/Lord_Howe'),
        ...instants('2025-10-04T15:30', '2025-04-05T14:00', '2025-04-05T14:00', '2025-09-27T13:30'),
      ),
      chatham: is(
        at.truncate('hour', 'Pacific/Chatham'),
        ...instants('2025-10-04T15:15', '2025-04-05T14:15', '2025-04-05T15:15', '2025-09-27T14:00'),
      ),
    }),
  ),

  table(
    'can cast times in microseconds and nanoseconds',
    timestampMicros,
    [1_738_311_300_000_001n, -1n, 253_402_300_799_999_999n],
    at => ({
      timestamp: is(
        at.castOrFail(timestamp),
        ...instants('2025-01-31T08:15', '1969-12-31T23:59:59.999', '9999-12-31T23:59:59.999'),
      ),
      date: is(at.castOrFail(date), '2025-01-31', '1969-12-31', '9999-12-31'),
      text: is(
        at.cast(t.string),
        '2025-01-31T08:15:00.000001Z',
        '1969-12-31T23:59:59.999999Z',
        '9999-12-31T23:59:59.999999Z',
      ),
      parsed: is(at.cast(t.string).castOrFail(timestampMicros), 1_738_311_300_000_001n, -1n, 253_402_300_799_999_999n),
      nanos: is(at.unsafeCast(timestampNanos), 1_738_311_300_000_001_000n, -1000n, null),
      cut: is(
        at.castOrFail(timestamp).castOrFail(timestampMicros),
        1_738_311_300_000_000n,
        -1000n,
        253_402_300_799_999_000n,
      ),
    }),
  ),

  table('casts one time to both fine units', t.tuple([date]), [['2025-01-03']], ([day]) => ({
    nanos: is(day.castOrFail(timestampNanos), 1_735_862_400_000_000_000n),
    micros: is(day.castOrFail(timestampMicros), 1_735_862_400_000_000n),
  })),

  table('writes and reads fine times in JSON as ISO text', t.tuple([timestampMicros]), [[1_000_001n]], ([at]) => ({
    written: is(toJson({ at, ticks: at.cast(long) }), '{"at":"1970-01-01T00:00:01.000001Z","ticks":1000001}'),
    read: is(at.toJson().fromJson(timestampNanos), 1_000_001_000n),
    atPath: is(toJson([at]).jsonPath('$[0]', timestampMicros), 1_000_001n),
    count: is(at.cast(long).toJson().fromJson(timestampMicros), null),
  })),

  table('takes a computed fine time for its count of ticks', t.tuple([date]), [['1970-01-02']], ([day]) => ({
    ticks: is(day.castOrFail(timestampMicros).asTyped(long), 86_400_000_000n),
  })),

  test('takes counts of ticks for times after a union with times', async ({ of, gives }) => {
    const times = of(long, [1n]).unionByName(of(timestampMicros, [2n, 1_000_000n]))
    await gives(
      times.where(at => at.unsafeCast(t.string).startsWith('1970-01-01T00:00:00.')),
      [1n, 2n],
    )
  }),

  table(
    'can make a date of its parts',
    t.tuple([int, int, int]),
    [
      [2024, 2, 29],
      [2023, 2, 29],
      [1, 1, 1],
      [2024, 13, 1],
    ],
    ([year, month, day]) => ({ date: is(makeDate(year, month, day), '2024-02-29', null, '0001-01-01', null) }),
  ),

  test('fails past the year 9999', ({ of, fails }) =>
    fails(
      of(date, ['9999-12-31']).select(day => day.addDays(1)),
      /9999-12-31/,
    )),
]

// The functions that DuckDB has too, or that a few lines of its SQL can spell out, on the same seeded rows.
import { DuckDBInstance } from '@duckdb/node-api'
import fc from 'fast-check'
import * as t from 'io-ts'
import {
  array,
  concatWith,
  date,
  Decimal,
  decimal,
  from,
  fromEpochSeconds,
  int,
  lit,
  makeTimestamp,
  nullable,
  timestamp,
} from 'twinframe'
import { describeEngines } from 'twinframe/testkit'

const DAY = 86_400_000
const dayText = day => new Date(day * DAY).toISOString().slice(0, 10)
const orNull = values => fc.option(values, { freq: 8 })
const texts = (units, maxLength) => fc.string({ unit: fc.constantFrom(...units), maxLength, size: 'max' })

const COLUMNS = {
  group: [int, 'BIGINT', fc.nat(11)],
  n: [nullable(int), 'BIGINT', orNull(fc.integer({ min: -9, max: 14 }))],
  amount: [
    nullable(decimal(9, 3)),
    'DECIMAL(9, 3)',
    orNull(fc.integer({ min: -1e6, max: 1e6 }).map(n => new Decimal(n).div(200))),
  ],
  text: [nullable(t.string), 'VARCHAR', orNull(texts(['a', 'Z', ',', ' ', 'é', 'e\u0301', 'Å', 'ø', 'й', '😀'], 80))],
  word: [nullable(t.string), 'VARCHAR', orNull(texts('abcd', 9).map(word => `a${word}`))],
  other: [t.string, 'VARCHAR', texts('abcd', 9)],
  day: [nullable(date), 'DATE', orNull(fc.integer({ min: 20_430, max: 20_470 }).map(dayText))],
  at: [nullable(timestamp), 'TIMESTAMP', orNull(fc.integer({ min: -1e12, max: 2e12 }).map(time => new Date(time)))],
  json: [
    t.string,
    'VARCHAR',
    fc
      .letrec(tie => ({
        value: fc.oneof(
          { maxDepth: 3 },
          fc.constantFrom(null, true, 12, 'é"'),
          fc.array(tie('value'), { maxLength: 2 }),
          tie('object'),
        ),
        object: fc.record({ a: tie('value'), b: tie('value') }, { requiredKeys: ['a'] }),
      }))
      .object.map(value => JSON.stringify(value)),
  ],
}
const each = pick => Object.fromEntries(Object.entries(COLUMNS).map(([name, column]) => [name, pick(column)]))
const Row = t.type({ id: int, ...each(([codec]) => codec) })
const rows = fc
  .sample(fc.record(each(([, , values]) => values)), { seed: 1, numRuns: 300, unbiased: true })
  .map((row, id) => ({ id, ...row }))

const calendar = { holidays: ['2025-12-25', '2025-12-26', '2025-12-28', '2026-01-01'], weekend: ['friday', 'sunday'] }
const OPEN_DAYS = `CREATE TABLE open AS SELECT range::DATE AS d FROM range(DATE '2025-09-01', DATE '2026-05-01', INTERVAL 1 DAY)
  WHERE isodow(d) NOT IN (5, 7) AND d NOT IN (${calendar.holidays.map(day => `DATE '${day}'`)})`

const SCALARS = {
  'sign(amount) * (round(abs(amount), 2) - (abs(amount) * 1000 % 20 = 5)::INT * 0.01)': r =>
    r.amount.round(2, 'half-even'),
  'round_even(n / 4, 1)': r => r.n.div(4).round(1, 'half-even'),
  'trunc(amount, 1)': r => r.amount.round(1, 'down'),
  'floor(amount * 100) / 100': r => r.amount.round(2, 'floor'),
  'if(amount IS NULL, NULL, least(greatest(amount, n), 100))': r => r.amount.clamp(r.n, 100),
  'if(n IS NULL, NULL, len(list_filter([-3, 0, 1, 10], lambda edge: edge <= n)))': r => r.n.bucket([-3, 0, 1, 10]),
  "format('{:,}', n * 1234567)": r => r.n.mul(1_234_567).format('#,##0'),
  amount: r => r.amount.format('$#,##0.0##;(#)', { decimal: ',' }).parseNumber(decimal(9, 3), { decimal: ',' }),
  'time_bucket(INTERVAL 35 MINUTE, "at")': r => r.at.timeBucket(35, 'minute'),
  'time_bucket(INTERVAL 10 DAY, "at")': r => r.at.timeBucket(10, 'day'),
  'time_bucket(INTERVAL 7 MONTH, "at")': r => r.at.timeBucket(7, 'month'),
  '(day - dayofweek(day)::INT)::VARCHAR': r => r.day.startOfWeek('sunday'),
  'year("at" + INTERVAL 3 MONTH)': r => r.at.fiscalYear(10),
  'quarter("at" + INTERVAL 3 MONTH)': r => r.at.fiscalQuarter(10),
  'floor(epoch("at"))': r => r.at.toEpochSeconds(),
  'epoch_ms((amount * 1000)::BIGINT)': r => fromEpochSeconds(r.amount),
  'make_timestamp(2024, "group" + 1, 29, n + 9, "group", 7.25)': r =>
    makeTimestamp(2024, r.group.add(1), 29, r.n.add(9), r.group, 7.25),
  'day IN (FROM open)': r => r.day.isBusinessDay(calendar),
  '(SELECT if(n > 0, list(d ORDER BY d) FILTER (d > day)[n], if(n = 0, min(d) FILTER (d >= day), list(d ORDER BY d) FILTER (d < day)[n])) FROM open)::VARCHAR':
    r => r.day.addBusinessDays(r.n, calendar),
  "if(day IS NULL, NULL, (SELECT count() FILTER (d < day) - count() FILTER (d < '2025-12-26') FROM open))": r =>
    r.day.diffBusinessDays('2025-12-26', calendar),
  'md5(text)': r => r.text.md5(),
  'sha256(text)': r => r.text.sha256(),
  "concat_ws('-', word, text, other)": r => concatWith('-', r.word, r.text, r.other),
  'nfc_normalize(text)': r => r.text.normalize(),
  'strip_accents(text)': r => r.text.stripAccents(),
  "split(text, ',')[n + (n >= 0)::INT]": r => r.text.splitPart(',', r.n),
  "MAP { 'ab': 1, 'a': 2, 'ad': 3 }[word]": r => r.word.mapThrough({ ab: 1, a: 2, ad: 3 }),
  'jaro_winkler_similarity(word, other)': r => r.word.jaroWinkler(r.other),
  "json ->> '$.a'": r => r.json.jsonPath('$.a'),
  "json ->> '$.a[#-1].b'": r => r.json.jsonPath('$.a[-1].b'),
}

const LIST = '[n, "group", -n * 2]'
const listOf = r => array(r.n, r.group, r.n.mul(-2))

const ARRAYS = {
  [`list_sum(${LIST})`]: r => listOf(r).arraySum(),
  [`list_min(${LIST})`]: r => listOf(r).arrayMin(),
  [`list_max(${LIST})`]: r => listOf(r).arrayMax(),
  [`(SELECT list(e ORDER BY e % 3 DESC NULLS LAST, i) FROM unnest(${LIST}) WITH ORDINALITY u(e, i))`]: r =>
    listOf(r).sortBy(e => e.mod(3), 'desc'),
}

const AGGREGATES = {
  'mode(n ORDER BY n)': r => r.n.mode(),
  'product(amount) FILTER (id < 100)': r => r.amount.product({ where: r.id.lt(100) }),
  'var_pop(amount)': r => r.amount.populationVariance(),
  'stddev_pop(n)': r => r.n.populationStddev(),
  'weighted_avg(n, id)': r => r.n.weightedAvg(r.id),
  "string_agg(word, ', ' ORDER BY n DESC NULLS LAST, day, id)": r =>
    r.word.joinStrings(', ', { orderBy: [r.n.desc(), r.day] }),
}

const WINDOWS = {
  'first(n IGNORE NULLS) OVER (w ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING)': r => r.n.backwardFill(),
  // DuckDB also carries the line on beyond the ends.
  'if(count(n) OVER w = 0 OR count(n) OVER (w ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING) = 0, NULL, fill(n::DOUBLE) OVER w)':
    r => r.n.interpolate(r.id),
  'list_reduce(list(n::DOUBLE) FILTER (n IS NOT NULL) OVER w, lambda mean, x: 0.3 * x + 0.7 * mean)': r =>
    r.n.exponentialAvg(0.3),
}

/** The method of largest remainders, for 100,003 units. */
const SHARES = `SELECT share + (row_number() OVER (PARTITION BY "group" ORDER BY rest DESC, id) <= 100003 - sum(share) OVER (PARTITION BY "group"))::INT
  FROM (SELECT *, 100003 * abs(n) // total AS share, 100003 * abs(n) % total AS rest FROM (SELECT *, sum(abs(n)) OVER (PARTITION BY "group") AS total FROM t))
  ORDER BY id`

let instance, connection
beforeAll(async () => {
  instance = await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false', threads: '1' })
  connection = await instance.connect()
  const cell = value => (value === null ? 'NULL' : `'${value instanceof Date ? value.toISOString() : value}'`)
  const columns = Object.entries(COLUMNS).map(([name, [, type]]) => `"${name}" ${type}`)
  await connection.run(`${OPEN_DAYS}; CREATE TABLE t (id BIGINT, ${columns});
    INSERT INTO t VALUES ${rows.map(row => `(${Object.values(row).map(cell)})`)}`)
})
afterAll(() => {
  connection.closeSync()
  instance.closeSync()
})

/** Numbers of every type are compared as doubles, to eleven digits. */
const comparable = value => {
  if (Array.isArray(value)) return value.map(comparable)
  const isNumber = typeof value === 'bigint' || typeof value === 'number' || Decimal.isDecimal(value)
  return isNumber ? Number(Number(value).toPrecision(11)) + 0 : value instanceof Date ? value.getTime() : value
}

const expectSame = async (dataset, sql) => {
  const expected = (await connection.runAndReadAll(sql)).getRowsJS().map(([value]) => comparable(value))
  expect(new Set(expected).size).toBeGreaterThan(1)
  expect((await dataset.collect()).map(comparable)).toEqual(expected)
}

describeEngines('as DuckDB gives', engine => {
  test.each(Object.entries({ ...SCALARS, ...ARRAYS }))('%s', (sql, column) =>
    expectSame(from(engine, Row, rows).select(column), `SELECT ${sql} FROM t ORDER BY id`),
  )

  test.each(Object.entries(AGGREGATES))('%s', (sql, column) =>
    expectSame(
      from(engine, Row, rows)
        .groupBy('group')
        .aggregate(r => ({ value: column(r) }))
        .orderBy('group')
        .select(r => r.value),
      `SELECT ${sql} FROM t GROUP BY "group" ORDER BY "group"`,
    ),
  )

  test.each(Object.entries(WINDOWS))('%s', (sql, column) =>
    expectSame(
      from(engine, Row, rows).select(r => column(r).over(w => w.partitionBy('group').orderBy('id'))),
      `SELECT ${sql} FROM t WINDOW w AS (PARTITION BY "group" ORDER BY id) ORDER BY id`,
    ),
  )

  test('shares by the largest remainders', () =>
    expectSame(
      from(engine, Row, rows).select(r => lit(100_003).allocate(r.n.abs()).over('group')),
      SHARES,
    ))
})

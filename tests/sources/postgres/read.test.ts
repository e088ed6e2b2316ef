import fc from 'fast-check'
import * as t from 'io-ts'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import {
  binary,
  date,
  Decimal,
  decimal,
  float,
  int,
  json,
  long,
  nullable,
  timestamp,
  timestampMicros,
  vector,
} from 'twinframe'
import { rejectedCount } from 'twinframe/io'
import { readPostgres } from 'twinframe/postgres'
import { describeSchema } from '@twinframe/core/schema/describe'
import { startProxy } from '../proxy'
import { database, ENGINES } from './database'

const { url, schema: namespace, sql, engines, client } = database()
const read = (options, engine = 'columnar', source = url) => readPostgres(engines[engine], source, options)
const valuesOf = async (query, codec, options = {}) =>
  (await read({ query, schema: t.type({ v: codec }), ...options })).select(r => r.v).collect()

beforeAll(() =>
  sql(`CREATE TYPE mood AS ENUM ('sad', 'happy');
    CREATE DOMAIN price AS numeric(6, 2);
    CREATE DOMAIN dear AS price;
    CREATE TYPE point3 AS (x float8, label text, blob bytea)`),
)

describe('types', () => {
  const UUID = '123e4567-e89b-12d3-a456-426614174000'
  const CASES: [type: string, literal: string, inferred: string, value: unknown][] = [
    ['boolean', 'true', 'boolean', true],
    ['smallint', '-32768', 'int', -32768],
    ['integer', '2147483647', 'int', 2147483647],
    ['bigint', '-9223372036854775808', 'long', -(2n ** 63n)],
    ['real', '0.1', 'float', Math.fround(0.1)],
    ['float8', '0.30000000000000004', 'double', 0.1 + 0.2],
    ['float8', 'NaN', 'double', NaN],
    ['numeric(10,2)', '-1234.5', 'decimal(10, 2)', new Decimal('-1234.5')],
    ['numeric(38,1)', `${'9'.repeat(37)}.9`, 'decimal(38, 1)', new Decimal(`${'9'.repeat(37)}.9`)],
    ['numeric(2,-3)', '12000', 'decimal(5, 0)', new Decimal(12000)],
    ['numeric(2,5)', '0.00012', 'decimal(5, 5)', new Decimal('0.00012')],
    ['numeric', '0.250', 'decimal(18, 3)', new Decimal('0.25')],
    ['numeric(60,0)', '1e30', 'decimal(38, 0)', new Decimal('1e30')],
    ['dear', '9.99', 'decimal(6, 2)', new Decimal('9.99')],
    ['money', '12.34', 'decimal(18, 2)', new Decimal('12.34')],
    ['text', '', 'string', ''],
    ['varchar(99)', `\ufeffé😀\\N\n"${'x'.repeat(60)}`, 'string', `\ufeffé😀\\N\n"${'x'.repeat(60)}`],
    ['char(3)', 'a', 'string', 'a  '],
    ['mood', 'sad', 'string', 'sad'],
    ['uuid', UUID.toUpperCase(), 'string', UUID],
    ['bytea', '\\x00ff5c', 'binary', Uint8Array.of(0, 255, 92)],
    ['date', '0001-01-02', 'date', '0001-01-02'],
    ['timestamptz', '9999-12-31 23:59:59.999+00', 'timestamp', new Date('9999-12-31T23:59:59.999Z')],
    ['timestamp', '0001-03-04 05:06:07.008', 'timestamp', new Date('0001-03-04T05:06:07.008Z')],
    ['time', '01:02:03.000004', 'string', '01:02:03.000004'],
    ['interval', 'P1Y2DT3H', 'string', '1 year 2 days 03:00:00'],
    ['daterange', '[2024-01-02,2024-03-04)', 'string', '[2024-01-02,2024-03-04)'],
    ['point', '(0.123456789012345,1)', 'string', '(0.123456789012345,1)'],
    ['jsonb', '{"b": 1.10, "a": null}', 'string', '{"a": null, "b": 1.10}'],
    ['json', 'null', 'string', 'null'],
    ['text[]', '{"",NULL,"NULL"}', 'Array<string | null>', ['', null, 'NULL']],
    ['int[]', '[5:6]={1,2}', 'Array<int | null>', [1, 2]],
    ['int[]', '{}', 'Array<int | null>', []],
    [
      'int[][]',
      '{{1,2,3},{4,5,NULL}}',
      'Array<Array<int | null>>',
      [
        [1, 2, 3],
        [4, 5, null],
      ],
    ],
    ['numeric[]', '{1.5,-0.001}', 'Array<decimal(18, 3) | null>', [new Decimal(1.5), new Decimal(-0.001)]],
    ['dear[]', '{1.5}', 'Array<decimal(6, 2) | null>', [new Decimal(1.5)]],
    ['mood[]', '{happy}', 'Array<string | null>', ['happy']],
    ['uuid[]', `{NULL,${UUID}}`, 'Array<string | null>', [null, UUID]],
    ['jsonb[]', '{"[1]"}', 'Array<string | null>', ['[1]']],
  ]
  beforeAll(async () => {
    await sql(`CREATE TABLE everything (${CASES.map(([type], at) => `c${at} ${type}`)})`)
    await sql(
      `INSERT INTO everything VALUES (${CASES.map((_, at) => `$${at + 1}`)})`,
      CASES.map(([, literal]) => literal),
    )
    await sql('INSERT INTO everything DEFAULT VALUES')
  })

  test.each(ENGINES)('each is inferred and read exactly, whatever the settings, on the %s engine', async engine => {
    const rows = await read({ table: 'everything' }, engine)
    expect(rows.schema.fields.map(({ schema }) => describeSchema(schema))).toEqual(
      CASES.map(([, , type]) => `${type} | null`),
    )
    expect((await rows.collect()).map(Object.values)).toEqual([
      CASES.map(([, , , value]) => value),
      CASES.map(() => null),
    ])
  })

  test('any numeric is read as the server prints it', async () => {
    const digits = fc.tuple(fc.bigInt(-(10n ** 20n), 10n ** 20n), fc.nat(20), fc.nat(9))
    const numbers = fc
      .sample(digits, { seed: 1, numRuns: 3000 })
      .map(([n, cut, places]) => `${n / 10n ** BigInt(cut)}e-${places}`)
    for (const some of [numbers, numbers.filter(text => text.length < 10)]) {
      const found = await valuesOf('SELECT unnest($1::numeric[]) AS v', decimal(38, 9), { values: [some] })
      expect(found.map(value => value.toFixed())).toEqual(some.map(text => new Decimal(text).toFixed()))
    }
  })

  test('a numeric that no decimal holds is inferred as text, or read as a double', async () => {
    const [query, onWarning] = ["SELECT unnest('{1.50,NaN,-Infinity}'::numeric[]) AS v", jest.fn()]
    expect(await (await read({ query, onWarning })).collect()).toEqual([
      { v: '1.50' },
      { v: 'NaN' },
      { v: '-Infinity' },
    ])
    expect(onWarning.mock.calls).toEqual([[expect.stringContaining('v has numbers that no decimal holds')]])
    expect(await valuesOf(query, t.number)).toEqual([1.5, NaN, -Infinity])
  })

  test('microseconds are kept, or cut with a warning', async () => {
    const [query, onWarning] = ["SELECT timestamptz '1969-12-31 23:59:59.999999+00' AS v", jest.fn()]
    expect(await valuesOf(query, timestampMicros)).toEqual([-1n])
    expect(await valuesOf(query, timestamp, { onWarning })).toEqual([new Date(-1)])
    expect(onWarning.mock.calls).toEqual([[expect.stringContaining('finer than a millisecond')]])
  })

  test('JSON and composites fill nested codecs', async () => {
    const query = `SELECT '{"n": 9007199254740993, "days": ["2024-02-29"], "x": 1}'::jsonb AS v`
    expect(await valuesOf(query, t.type({ n: long, days: t.array(date) }))).toEqual([
      { n: 2n ** 53n + 1n, days: ['2024-02-29'] },
    ])
    expect(await valuesOf(`SELECT '{"b": [1]}'::json AS v`, json(t.UnknownRecord))).toEqual([{ b: [1] }])
    const Point = t.type({ x: t.number, label: nullable(t.string), blob: binary })
    expect(
      await valuesOf(`SELECT ARRAY[ROW(0.1::float8 + 0.2, NULL, decode('0012', 'hex'))::point3] AS v`, t.array(Point)),
    ).toEqual([[{ x: 0.1 + 0.2, label: null, blob: Uint8Array.of(0, 18) }]])
    expect(await valuesOf("SELECT '{1,2.5}'::numeric[] AS v", vector)).toEqual([Float64Array.of(1, 2.5)])
  })

  test.each([
    ["'NaN'::numeric", decimal(5, 2), 'but found NaN'],
    ['1.005', decimal(5, 2), 'found Decimal(1.005) (it has too many places)'],
    ['1000.00', decimal(5, 2), 'expected decimal(5, 2)'],
    ['1e40', long, 'found Decimal(1e+40)'],
    ['9007199254740993', int, 'expected int'],
    ["date 'infinity'", date, 'found "infinity"'],
    ["date '0001-01-01 BC'", date, 'years run from 1 to 9999'],
    ["timestamp '-infinity'", timestamp, 'found "-infinity"'],
    ["timestamp '20000-01-01'", timestampMicros, 'years run from 1 to 9999'],
    ['NULL::text', t.string, 'but found null'],
    ["'{{1}}'::int[]", t.array(int), 'an array of 2 dimensions'],
    ["'{1,NULL}'::int[]", t.array(int), 'at [1], but found null'],
    ["'sad'::mood", t.literal('happy'), 'but found "sad"'],
    [`'{"a": "x"}'::json`, t.type({ a: int }), 'expected int at a'],
  ])('%s that does not fit is a bad row', async (value, codec, problem) => {
    const failure = await valuesOf(`SELECT ${value} AS v`, codec).catch(error => error)
    expect(failure).toMatchObject({ name: 'DataError', row: 0, column: 'v', message: expect.stringContaining(problem) })
  })
})

describe('tables and queries', () => {
  beforeAll(() =>
    sql(`CREATE TABLE "My ""x"";.t" (customer_id int NOT NULL, at date); INSERT INTO "My ""x"";.t" VALUES (7)`),
  )
  const table = [namespace, 'My "x";.t']

  test('names are data, and are matched as in files', async () => {
    expect(await (await read({ table, schema: t.type({ customerId: int }) })).collect()).toEqual([{ customerId: 7 }])
    expect(describeSchema((await read({ table })).schema)).toBe('{ customer_id: int, at: date | null }')
    expect(await (await read({ table })).count()).toBe(1)
  })

  test('parameters are data, in any zone', async () => {
    const query =
      'SELECT $1::text AS a, $2::timestamp AS a, $3::numeric AS c, $4::bytea AS d, $5::text[] AS e, $6::int8 AS f -- end'
    const values = ["'; --\\", new Date(0), new Decimal('1e-9'), Uint8Array.of(92), ['"\\', null], 2n ** 62n]
    const [row] = await (await read({ query, values })).collect()
    expect(Object.keys(row)).toEqual(['a', 'a_2', 'c', 'd', 'e', 'f'])
    expect(Object.values(row)).toEqual(values)
  })

  test.each([
    [{ table: 'Missing' }, 'there is no PostgreSQL table Missing'],
    [{ table, schema: t.type({ custmer_id: int, at: int }) }, /customer_id[^]*at is date, which cannot be read as int/],
    [{ table: 'x'.repeat(64) }, 'from 1 to 63 bytes'],
    [{ table, query: 'SELECT 1' }, 'either the option table or the option query'],
    [{ query: 'SELECT nothing' }, 'column "nothing" does not exist'],
    [{ query: 'SELECT $1', values: [new Map()] }, '$1 cannot be Map()'],
  ])('a mistake is refused at once: %#', async (options, message) => {
    await expect(read(options)).rejects.toThrow(message)
  })

  test('a column whose type has changed is not misread', async () => {
    await sql('CREATE TABLE changing AS SELECT 1 AS v')
    const datasets = [await read({ table: 'changing' }), await read({ query: 'TABLE changing;' })]
    await sql('ALTER TABLE changing ALTER v TYPE real')
    for (const rows of datasets) await expect(rows.collect()).rejects.toThrow('has changed since readPostgres')
  })

  test('rows of very different sizes all arrive, and progress is reported', async () => {
    await sql(`CREATE TABLE many AS SELECT n, repeat('x', CASE WHEN n BETWEEN 2000 AND 2020 THEN 3000000 ELSE n % 9 END) AS s
      FROM generate_series(1, 60000) n; ANALYZE many`)
    const [rows, onProgress] = [await read({ table: 'many' }), jest.fn()]
    const found = await rows.select(r => [r.n, r.s.length()]).collect({ onProgress })
    expect(found).toEqual(await sql('SELECT n, length(s) FROM many ORDER BY n'))
    expect(onProgress.mock.calls.some(([{ fraction }]) => fraction > 0 && fraction < 1)).toBe(true)
  })

  test('bad rows are set aside, each once, though the table changes', async () => {
    await sql("CREATE TABLE mixed AS SELECT * FROM (VALUES (1, 1.5), (2, 'NaN'), (3, 2)) AS v(id, amount)")
    const [schema, rejected] = [t.type({ id: int, amount: decimal(4, 1) }), []]
    const rows = await read({ table: 'mixed', schema, rejects: row => void rejected.push(row) })
    expect(await rows.select(r => r.id).collect()).toEqual([1, 3])
    await sql('UPDATE mixed SET amount = NULL WHERE id = 1; UPDATE mixed SET id = id WHERE id = 2')
    expect(await rows.count()).toBe(1)
    expect(rejected.map(({ text }) => text)).toEqual(['{"id":2,"amount":"NaN"}', '{"id":1,"amount":null}'])
    expect(rejectedCount(rows)).toBe(2)

    const folder = mkdtempSync(join(tmpdir(), 'twinframe-'))
    const rejects = join(folder, 'bad.jsonl')
    await (await read({ table: 'mixed', schema, rejects, onWarning: () => undefined })).collect()
    expect(
      readFileSync(rejects, 'utf8')
        .trim()
        .split('\n')
        .map(line => JSON.parse(line).column),
    ).toEqual(['amount', 'amount'])
    rmSync(folder, { recursive: true })
  })
})

describe('filters', () => {
  const Row = t.type({
    i: nullable(int),
    n: decimal(5, 2),
    d: t.number,
    f: float,
    narrowed: float,
    s: t.string,
    c: t.string,
    e: t.string,
    u: t.string,
    day: date,
    at: timestamp,
    fine: timestampMicros,
    b: t.boolean,
  })
  const uuid = n => `00000000-0000-0000-0000-00000000000${n}`
  const onWarning = () => undefined
  beforeAll(async () => {
    const [[collation]] = await sql(
      `SELECT coalesce(max(collname::text) FILTER (WHERE collname = 'en-x-icu'), 'default') FROM pg_collation`,
    )
    await sql(`CREATE TABLE filtered (i int, n numeric(5, 2), d float8, f real, narrowed float8, s text COLLATE "${collation}",
        c char(3), e mood, u uuid, day date, at timestamp, fine timestamptz, b boolean);
      INSERT INTO filtered VALUES
        (1, 1.25, 'NaN', 0.1, 0.1, 'a', 'a', 'sad', '${uuid(1)}', '2024-01-02', '1970-01-01 00:00:00.001999', '1970-01-01 00:00:00.000001Z', true),
        (NULL, -1, '-0', 0.2, 0.2, 'B', 'a b', 'happy', '${uuid('a')}', '2024-02-01', '1970-01-01 00:00:00.002', '1970-01-01Z', false),
        (3, 2, 'Infinity', 'NaN', 3, '😀', '', 'sad', '${uuid(3)}', '0001-01-01', '1969-12-31 23:59:59.9999', '1969-01-01Z', true)`)
  })

  test.each([
    ['integers', r => r.i.gte(2), 1, true],
    ['a list', r => r.i.isIn([1, 2 ** 40]), 1, true],
    ['null', r => r.i.isNull(), 1, true],
    ['decimals', r => r.n.lte(1.25), 2, true],
    ['NaN', r => r.d.gt(1e308), 2, true],
    ['zero', r => r.d.eq(0), 1, true],
    ['floats', r => r.f.gt(0.15), 2, false],
    ['a double that is read as a float', r => r.narrowed.isIn([Math.fround(0.1)]), 1, false],
    ['the order of text', r => r.s.lt('Z'), 1, true],
    ['text beyond 16 bits', r => r.s.gt('\uffff'), 1, true],
    ['text with quotes', r => r.s.isIn(['a', '\'\\"']), 1, true],
    ['text with a zero', r => r.s.gt('a\0'), 1, false],
    ['padding', r => r.c.gt('a'), 2, false],
    ['the order of an enum', r => r.e.gt('i'), 2, true],
    ['no value of an enum', r => r.e.isIn(['happy', 'other']), 1, true],
    ['a UUID', r => r.u.eq(uuid('a')), 1, true],
    ['no UUID', r => r.u.gt('0'), 3, false],
    ['dates', r => r.day.gte('2024-01-03'), 1, true],
    ['cut microseconds', r => r.at.eq(new Date(1)), 1, true],
    ['microseconds', r => r.fine.gte(1n), 1, true],
    ['booleans', r => r.b.not(), 1, true],
  ])('%s', async (_, condition, count, isPassedOn) => {
    const proxy = await startProxy(url)
    const expected = await (
      await read({ table: 'filtered', schema: Row, onWarning }, 'array')
    )
      .where(condition)
      .collect()
    expect(expected).toHaveLength(count)
    const rows = await read({ table: 'filtered', schema: Row, onWarning }, 'columnar', proxy.url)
    let answers = ''
    proxy.intercept = ({ from, bytes }) => void (from === 'server' && (answers += bytes))
    expect(await rows.where(condition).collect()).toEqual(expected)
    await proxy.close()
    const [, rowsSent] = [...answers.matchAll(/SELECT (\d+)\0/g)].at(-1)!
    if (isPassedOn) expect(Number(rowsSent)).toBe(count)
  })

  test('only the needed columns are asked for', async () => {
    const own = await client()
    const [rows, parse] = [
      await read({ table: 'filtered', schema: Row }, 'columnar', own),
      jest.spyOn(own.connection, 'parse'),
    ]
    await rows
      .where(r => r.i.isNull())
      .select(r => r.s)
      .collect()
    expect(parse.mock.calls.flat()).toContainEqual({ text: 'SELECT "i", "s" FROM "filtered" WHERE "i" IS NULL' })
  })

  test.each(['', 'PARTITION BY HASH (id)'])(
    'rows come in one order, with or without an index %s',
    async partitioning => {
      const table = partitioning ? 'parted' : 'whole'
      await sql(`CREATE TABLE ${table} (id int, k int, note int) ${partitioning}`)
      if (partitioning)
        await sql(
          [1, 0]
            .map(
              part =>
                `CREATE TABLE part${part} PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER ${part}) WITH (fillfactor = 50)`,
            )
            .join(';'),
        )
      else await sql('ALTER TABLE whole SET (fillfactor = 50)')
      // An update within a page leaves the index pointing at the row's old place.
      await sql(
        `INSERT INTO ${table} SELECT n, 20000 - n, 0 FROM generate_series(1, 20000) n; CREATE INDEX ON ${table} (k)`,
      )
      await sql(`UPDATE ${table} SET note = 1 WHERE k % 3 = 0 AND k < 40; ANALYZE ${table}`)
      const ids = async engine =>
        (await read({ table }, engine))
          .where(r => r.k.lt(40))
          .select(r => r.id)
          .collect()
      const expected = await ids('array')
      expect(expected).not.toEqual(expected.toSorted())
      expect(await ids('columnar')).toEqual(expected)
    },
  )
})

import * as t from 'io-ts'
import {
  binary,
  date,
  Decimal,
  decimal,
  float,
  from,
  int,
  json,
  long,
  mapOf,
  nullable,
  range,
  timestamp,
  timestampMicros,
  timestampNanos,
} from 'twinframe'
import { publish } from 'twinframe/io'
import { postgresTable, readPostgres, writePostgres } from 'twinframe/postgres'
import { stagePostgres } from '@twinframe/postgres/datasets/write'
import { database, ENGINES } from './database'

const { url, sql, engines } = database()
const Item = t.type({ id: nullable(int), name: nullable(t.string) })
const items = (...rows) =>
  from(
    engines.columnar,
    Item,
    rows.map(([id, name]) => ({ id, name })),
  )
const write = (rows, options) => writePostgres(rows, url, { table: 'items', ...options })
const stored = () => sql('SELECT id, name FROM items ORDER BY id')
const OLD = [
  [1, 'a'],
  [2, 'b'],
]

beforeEach(() =>
  sql(`DROP TABLE IF EXISTS items CASCADE;
    CREATE TABLE items (id int PRIMARY KEY, name text CHECK (name <> 'bad'), note text DEFAULT 'default');
    INSERT INTO items VALUES (1, 'a', 'kept'), (2, 'b', 'kept')`),
)

describe.each(ENGINES)('on the %s engine', engine => {
  test('a new table holds every type exactly', async () => {
    const TEXT = ' a,"b"\r\n\\.\n\\N😀'
    const CASES: [t.Any, string, unknown][] = [
      [t.boolean, 'boolean', false],
      [int, 'bigint', 2 ** 53 - 1],
      [long, 'bigint', -(2n ** 63n)],
      [float, 'real', Math.fround(0.1)],
      [t.number, 'double precision', 5e-324],
      [t.number, 'double precision', -0],
      [t.number, 'double precision', -Infinity],
      [decimal(38, 10), 'numeric(38,10)', new Decimal('-1234567890123456789012345678.0123456789')],
      [t.string, 'text', ''],
      [t.string, 'text', TEXT],
      [binary, 'bytea', Uint8Array.of(0, 92, 255)],
      [binary, 'bytea', new Uint8Array()],
      [date, 'date', '0001-02-03'],
      [timestamp, 'timestamp with time zone', new Date('1901-02-03T04:05:06.007Z')],
      [timestampMicros, 'timestamp with time zone', -1n],
      [t.array(nullable(t.string)), 'text[]', [TEXT, '', null, 'NULL', '{}']],
      [t.array(binary), 'bytea[]', [Uint8Array.of(34, 92)]],
      [t.array(timestamp), 'timestamp with time zone[]', [new Date(1)]],
      [t.array(t.array(int)), 'jsonb', [[1], [], [2, 3]]],
      [
        t.type({ n: long, x: t.number, b: binary, s: t.string }),
        'jsonb',
        { n: 2n ** 63n - 1n, x: NaN, b: Uint8Array.of(0, 49, 50), s: TEXT },
      ],
      [mapOf(int, decimal(30, 2)), 'jsonb', new Map([[1, new Decimal('1234567890123456789.01')]])],
      [json(t.UnknownRecord), 'jsonb', { a: [null, TEXT] }],
    ]
    const nameOf = at => `C "${at}"; --`
    const schema = t.type(Object.fromEntries(CASES.map(([codec], at) => [nameOf(at), nullable(codec)])))
    const rows = [true, false].map(has =>
      Object.fromEntries(CASES.map(([, , value], at) => [nameOf(at), has ? value : null])),
    )
    const table = `All "${engine}"; DROP TABLE items`
    await write(from(engines[engine], schema, rows), { table })
    expect(await (await readPostgres(engines[engine], url, { table, schema })).collect()).toEqual(rows)
    const types =
      'SELECT format_type(atttypid, atttypmod) FROM pg_attribute WHERE attrelid = quote_ident($1)::regclass AND attnum > 0 ORDER BY attnum'
    expect((await sql(types, [table])).flat()).toEqual(CASES.map(([, type]) => type))
  })

  test('no text in a lone column ends the data', async () => {
    const [table, texts] = [`lone_${engine}`, ['\\.', null, '', 'a,b', '\\.\n', 'last']]
    await write(from(engines[engine], nullable(t.string), texts), { table })
    expect((await sql(`SELECT value FROM ${table}`)).flat()).toEqual(texts)
  })
})

test('append, replace and upsert', async () => {
  await write(items([3, 'c']), {})
  await write(items([2, null], [4, 'd']), { mode: 'upsert', on: 'id' })
  await write(from(engines.array, t.type({ ID: int }), [{ ID: 4 }, { ID: 5 }]), { mode: 'upsert', on: ['ID'] })
  expect(await sql('TABLE items ORDER BY id')).toEqual([
    [1, 'a', 'kept'],
    [2, null, 'kept'],
    [3, 'c', 'default'],
    [4, 'd', 'default'],
    [5, null, 'default'],
  ])
  await write(items([1, 'new']), { mode: 'replace' })
  expect(await stored()).toEqual([[1, 'new']])
  await write(items(), { mode: 'replace' })
  expect(await stored()).toEqual([])
})

test.each([{ mode: 'upsert', on: 'id' }, { mode: 'replace' }])(
  'to %j twice changes nothing, from no table at all',
  async options => {
    await sql('DROP TABLE items')
    for (let time = 0; time < 2; time++) await write(items([1, 'a']), options)
    expect(await stored()).toEqual([['1', 'a']])
  },
)

test.each([
  [items.bind(null, [3, 'c'], [1, 'again']), {}, 'DataError', 'Key (id)=(1) already exists'],
  [items.bind(null, [3, 'bad']), { mode: 'replace' }, 'DataError', 'violates check constraint'],
  [items.bind(null, [2 ** 40, 'c']), { mode: 'replace' }, 'DataError', 'for type integer (column id: "1099511627776")'],
  [items.bind(null, [3, 'a\0']), {}, 'DataError', '0x00'],
  [
    items.bind(null, [3, 'c'], [3, 'd']),
    { mode: 'upsert', on: 'id' },
    'DataError',
    'the key (id) = ("3") is in more than one',
  ],
  [items.bind(null, [null, 'c']), { mode: 'upsert', on: 'id' }, 'DataError', 'the key (id) = (null) has a null'],
  [items.bind(null, [3, 'c']), { mode: 'upsert', on: 'name' }, 'SchemaError', 'a unique index on exactly (name)'],
  [items, { mode: 'upsert' }, 'SchemaError', 'needs the option on'],
  [items, { mode: 'upsert', on: 'di' }, 'SchemaError', 'di'],
  [() => items().select(r => ({ nmae: r.name })), { mode: 'replace' }, 'SchemaError', 'in PostgreSQL table items'],
  [
    () => items().select(r => ({ ['é'.repeat(32)]: r.name })),
    { table: 'fresh' },
    'SchemaError',
    "cannot be a column's name",
  ],
  [
    () => range(engines.columnar, -200_000, 1).select(n => ({ id: n.mul(n.intDiv(n)) })),
    { mode: 'replace' },
    'DataError',
    'zero',
  ],
  [
    () => range(engines.columnar, 0, 2 ** 40).select(n => ({ id: n.add(2 ** 31 - 10) })),
    {},
    'DataError',
    'out of range',
  ],
  [() => range(engines.columnar, 0, 1).select(n => ({ id: n.intDiv(n) })), { table: 'fresh' }, 'DataError', 'zero'],
])('a failure leaves everything as it was: %#', async (rows, options, name, message) => {
  await expect(write(rows(), options)).rejects.toMatchObject({ name, message: expect.stringContaining(message) })
  expect(await stored()).toEqual(OLD)
  expect(await sql("SELECT to_regclass('fresh')")).toEqual([[null]])
})

test.each<[string, t.Any, unknown, string, unknown]>([
  ['numeric(6,2)', decimal(6, 3), new Decimal('1.25'), '1.25', new Decimal('1.255')],
  ['numeric(6,2)', t.number, 0.1, '0.10', 0.1 + 0.2],
  ['numeric(6,2)', t.string, '1.500', '1.50', '1e-3'],
  ['money', t.number, 1.25, '"$1.25"', 1.255],
  ['numeric(6,-2)', int, 1200, '1200', 1250],
  ['numeric(6,2)[]', t.array(t.number), [1.5], '[1.50]', [1.555]],
  ['date', timestamp, new Date('2024-01-02'), '"2024-01-02"', new Date('2024-01-02T00:00:01Z')],
  ['timestamp(0)', timestamp, new Date(1000), '"1970-01-01T00:00:01"', new Date(1500)],
  ['timestamp', timestampNanos, 1000n, '"1970-01-01T00:00:00.000001"', 1n],
  ['timestamp', t.string, '2024-01-02T03:00:00+02:00', '"2024-01-02T01:00:00"', '01/02/2024'],
  ['date', t.string, '2024-01-02', '"2024-01-02"', '2024-01-02 03:00'],
])('a column of %s rounds and guesses nothing: %#', async (type, codec, good, asJson, bad) => {
  await sql(`DROP TABLE IF EXISTS exact; CREATE TABLE exact (v ${type})`)
  const put = (...values) =>
    write(
      from(
        engines.columnar,
        t.type({ v: codec }),
        values.map(v => ({ v })),
      ),
      { table: 'exact' },
    )
  await put(good)
  await expect(put(good, bad)).rejects.toMatchObject({ name: 'DataError', row: 1, column: 'v' })
  expect(await sql('SELECT to_json(v)::text FROM exact')).toEqual([[asJson]])
})

test("values go into a table's own types", async () => {
  await sql(`CREATE TYPE size AS ENUM ('S');
    CREATE TABLE own (id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, at timestamptz, s size, grid int[], docs jsonb[], doc json)`)
  const Row = t.type({
    id: int,
    at: date,
    s: t.string,
    grid: t.array(t.array(int)),
    docs: t.array(t.type({ a: t.string })),
    doc: t.string,
  })
  const rows = from(engines.columnar, Row, [
    { id: 9, at: '1970-01-02', s: 'S', grid: [[1], [2]], docs: [{ a: '"' }], doc: '[1]' },
  ])
  await write(rows, { table: 'own', mode: 'upsert', on: 'id' })
  expect(await sql('SELECT id, extract(epoch FROM at)::int, s, grid, docs, doc FROM own')).toEqual([
    [9, 86400, 'S', [[1], [2]], [{ a: '"' }], [1]],
  ])
})

test('a whole decimal goes into an integer column', async () => {
  const ids = (...texts) =>
    from(
      engines.array,
      t.type({ id: decimal(5, 2) }),
      texts.map(text => ({ id: new Decimal(text) })),
    )
  await write(ids('30'), {})
  await expect(write(ids('4.5'), {})).rejects.toThrow('"4.50"')
  expect(await stored()).toEqual([...OLD, [30, null]])
})

test('a view takes rows too', async () => {
  await sql('CREATE VIEW shown AS TABLE items')
  await write(items([3, 'c']), { table: 'shown' })
  expect(await stored()).toEqual([...OLD, [3, 'c']])
})

test("a replacement does not delete another table's rows", async () => {
  await sql('CREATE TABLE lines (item int REFERENCES items ON DELETE CASCADE); INSERT INTO lines VALUES (1)')
  await expect(write(items([1, 'a']), { mode: 'replace' })).rejects.toThrow('would also change lines')
  expect(await sql('TABLE lines')).toEqual([[1]])
})

test('of two replacements at once, one prevails', async () => {
  await Promise.all([3, 4, 5].map(id => write(items([id, 'x']), { mode: 'replace' })))
  expect(await stored()).toHaveLength(1)
})

test('a staged write is unseen, shuts no reader out, and has met its deferred constraints', async () => {
  const stage = rows => stagePostgres(rows, url, { table: 'items', mode: 'replace' })
  await sql('ALTER TABLE items ADD UNIQUE (name) DEFERRABLE INITIALLY DEFERRED')
  await expect(stage(items([3, 'c'], [4, 'c']))).rejects.toThrow('already exists')
  await (await stage(items([3, 'c']))).abort()
  const staged = await stage(items([4, 'd']))
  expect(await stored()).toEqual(OLD)
  await staged.commit()
  expect(await stored()).toEqual([[4, 'd']])
})

test('a job commits its tables only if every one can be written', async () => {
  await sql('DROP TABLE IF EXISTS copies')
  const targets = {
    copies: postgresTable(url, { table: 'copies' }),
    items: postgresTable(url, { table: 'items', mode: 'replace' }),
  }
  const run = rows => publish({ outputs: { copies: rows, items: rows } }, targets)
  const copies = () => sql("SELECT tablename FROM pg_tables WHERE tablename = 'copies'")

  await expect(run(items([3, 'bad']))).rejects.toThrow(/items/)
  expect([await stored(), await copies()]).toEqual([OLD, []])
  await run(items([3, 'c']))
  expect([await stored(), await copies()]).toEqual([[[3, 'c']], [['copies']]])
})

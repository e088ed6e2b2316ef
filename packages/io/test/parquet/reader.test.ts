import { readFileSync } from 'node:fs'
import fc from 'fast-check'
import * as t from 'io-ts'
import { date, decimal, describeSchema, from, int, nullable, range, SchemaError, timestamp } from 'twinframe'
import { readParquet, writeParquet } from 'twinframe/io'
import { arrayEngine } from 'twinframe/testkit'
import { mutationsOf, runs } from '../arbitraries'
import { comparable, duckdb, sqlText } from '../duckdb'
import { batchesOf, failure, quiet, rowsOrError, scratchFolder, sourceOf, written } from '../fixtures'

const { path } = scratchFolder()

let files = 0
const parquetOf = async (query: string, options = '') => {
  const file = path(`${files++}.parquet`)
  await duckdb(`COPY (${query}) TO ${sqlText(file)} (FORMAT parquet${options})`)
  return file
}

const rowsOf = async (source, options = {}) =>
  (await readParquet(arrayEngine, source, { ...quiet, ...options })).collect()

const MIXED = (rows: number) => `
  SELECT i, i % 7 few, (i % 300)::SMALLINT small, CASE WHEN i % 3 > 0 THEN i / 8 END sparse, 'k' || i % 5 code,
    CASE WHEN i % 5 > 0 THEN 'é' || i END "a.b", i % 2 = 0 even, (i / 100)::DECIMAL(9, 2) price,
    DATE '2025-01-01' + (i % 9)::INT "day", epoch_ms(i * 1001) "at", [i, NULL] list, {x: i % 2} record, NULL::INT blank
  FROM range(${rows}) t(i)`

test.each([
  "COMPRESSION 'snappy'",
  "COMPRESSION 'zstd'",
  "COMPRESSION 'gzip'",
  "COMPRESSION 'brotli'",
  "COMPRESSION 'lz4'",
  "COMPRESSION 'uncompressed'",
  'PARQUET_VERSION v2',
])('reads several row groups with %s', async option => {
  const file = await parquetOf(MIXED(2100), `, ROW_GROUP_SIZE 2048, ${option}`)
  expect(JSON.stringify(comparable(await rowsOf(file)))).toBe(
    JSON.stringify(comparable(await duckdb(`FROM ${sqlText(file)}`))),
  )
})

test.each(['snappy', 'zstd', 'gzip', 'brotli', 'lz4', 'none'] as const)(
  'writes row groups with %s that DuckDB can skip by their statistics',
  async compression => {
    const file = path(`${compression}.parquet`)
    await writeParquet(range(arrayEngine, 0, compression === 'snappy' ? 140_000 : 10), file, { compression })
    const groups = await duckdb(`SELECT stats_max_value AS last FROM parquet_metadata(${sqlText(file)})`)
    expect(groups.map(({ last }) => last)).toEqual(compression === 'snappy' ? ['131071', '139999'] : ['9'])
    expect(await duckdb(`SELECT count(*) n FROM ${sqlText(file)} WHERE value IN (9, 139999)`)).toEqual([
      { n: BigInt(groups.length) },
    ])
  },
)

test('reads a column whose writer gave up on its dictionary', async () => {
  const rows = Array.from({ length: 30_000 }, (_, at) => (at % 9 === 0 ? null : String(at).padEnd(60, '.')))
  const bytes = await written(target => writeParquet(from(arrayEngine, nullable(t.string), rows), target))
  expect((await rowsOf(bytes, { schema: nullable(t.string) })).join()).toBe(rows.join())
})

test('gives other programs’ types one that holds their values', async () => {
  const file = await parquetOf(
    `SELECT 18446744073709551615::UBIGINT a, 4294967295::UINTEGER b, TIME '09:30:00.25' c, UUID '00112233-4455-6677-8899-aabbccddeeff' d, 1::BIGINT e`,
  )
  const rows = await readParquet(arrayEngine, file)
  expect(describeSchema(rows.schema).replaceAll(' | null', '')).toBe(
    '{ a: decimal(20, 0), b: int, c: string, d: string, e: long }',
  )
  const [{ a, ...rest }] = await rows.collect()
  expect([a.toFixed(), rest]).toEqual([
    '18446744073709551615',
    { b: 4294967295, c: '09:30:00.25', d: '00112233-4455-6677-8899-aabbccddeeff', e: 1n },
  ])
})

test('cuts nanoseconds, with one warning that names the column', async () => {
  const file = await parquetOf(
    `SELECT TIMESTAMP_NS '1969-12-31 23:59:59.999999999' fine, TIMESTAMP '2025-01-01 00:00:00.5' coarse`,
  )
  const onWarning = jest.fn()
  expect(await rowsOf(file, { onWarning })).toEqual([
    { fine: new Date(-1), coarse: new Date('2025-01-01T00:00:00.5Z') },
  ])
  expect(onWarning.mock.calls).toEqual([[expect.stringContaining('column fine ')]])
})

test('converts to the schema’s types where that loses nothing', async () => {
  const file = await parquetOf(
    `SELECT 1::BIGINT A, 2.0::DOUBLE b, 1.5::DECIMAL(4, 1) c, DATE '2025-01-31' d, 'x'::BLOB e, {p: 1, q: 2} f, 3 g`,
  )
  const schema = t.type({
    a: int,
    b: int,
    c: decimal(9, 3),
    d: timestamp,
    e: t.string,
    f: t.type({ q: int }),
    g: t.number,
  })
  expect(comparable(await rowsOf(file, { schema }))).toEqual([
    { a: '1', b: '2', c: '1.5', d: '2025-01-31', e: 'x', f: { q: '2' }, g: '3' },
  ])
})

test.each([
  ['9007199254740992::BIGINT', int],
  ['NULL::INT', int],
  ['1.5::DOUBLE', int],
  ['100.5::DECIMAL(9, 1)', decimal(3, 1)],
  ["TIMESTAMP '2025-01-31 10:00:00'", date],
  ["DATE '10000-01-01'", date],
  ["TIMESTAMP 'infinity'", timestamp],
  ['[1, NULL]', t.array(int)],
])('refuses %s where the schema cannot hold it', async (value, codec) => {
  const file = await parquetOf(`SELECT ${value} v`)
  expect(await failure(rowsOf(file, { schema: t.type({ v: codec }) }))).toMatchObject({
    name: 'DataError',
    file,
    row: 0,
    column: 'v',
  })
})

test('lists every column that is missing or of another type', async () => {
  const file = await parquetOf(`SELECT 'x' a, INTERVAL 1 DAY b, 1 c`)
  const error = await failure(rowsOf(file, { schema: t.type({ a: int, c: t.array(int), d: int }) }))
  expect(error).toBeInstanceOf(SchemaError)
  expect(error.issues.map(issue => issue.column).sort()).toEqual(['a', 'c', 'd'])
  await expect(rowsOf(file)).rejects.toThrow('the column b is Interval, which no codec holds')
  expect(await rowsOf(file, { schema: t.type({ c: int }) })).toEqual([{ c: 1 }])
})

test('fetches only the columns that are needed, and keeps strings coded', async () => {
  const blob = new Blob([readFileSync(await parquetOf(MIXED(20_000)))])
  const source = await sourceOf(engine => readParquet(engine, blob))
  const slice = jest.spyOn(blob, 'slice')
  const [batch] = await batchesOf(source, { fields: [4] })
  expect(batch.data.fields.flatMap(field => field?.layout ?? [])).toEqual(['dictionary'])
  expect(slice.mock.calls.reduce((size, [start, end]) => size + end - start, 0)).toBeLessThan(blob.size / 20)
})

test('refuses a file that is cut short anywhere', async () => {
  const bytes = readFileSync(await parquetOf('SELECT 1 a'))
  for (let size = 0; size < bytes.length; size++)
    expect((await failure(rowsOf(bytes.subarray(0, size)))).name).toBe('DataError')
})

test.each(['uncompressed', 'snappy'])(
  'gives rows or a clear error for a damaged %s file, and reads the next one',
  async compression => {
    const bytes = readFileSync(await parquetOf(MIXED(40), `, COMPRESSION '${compression}'`))
    const before = await rowsOf(bytes)
    await fc.assert(
      fc.asyncProperty(mutationsOf(bytes), async damaged => void (await rowsOrError(rowsOf(damaged)))),
      runs(120),
    )
    expect(await rowsOf(bytes)).toEqual(before)
  },
)

test('refuses a record without fields before it writes anything', async () => {
  await expect(writeParquet(from(arrayEngine, t.type({ a: t.type({}) }), []), path('never.parquet'))).rejects.toThrow(
    'record without fields',
  )
})

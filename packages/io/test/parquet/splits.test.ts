// Row groups that are divided or put together, and small files that are begun early, on several threads.
import { createEngine } from '@twinframe/columnar/engine'
import { toValues } from '@twinframe/core/engine/column-data'
import * as t from 'io-ts'
import { count, int, nullable } from 'twinframe'
import { readParquet } from 'twinframe/io'
import { callingThread } from '../../src/bytes/jobs'
import { duckdb, sqlText } from '../duckdb'
import { batchesOf, failure, quiet, scratchFolder, sourceOf } from '../fixtures'

const { path } = scratchFolder()

let engine
beforeAll(async () => (engine = await createEngine({ threads: 2 })))
afterAll(() => engine.close())

const parquetOf = async (name: string, query: string, options = '') => {
  await duckdb(`COPY (${query}) TO ${sqlText(path(name))} (FORMAT parquet${options})`)
  return path(name)
}

const open = (file, options = {}) => sourceOf(reader => readParquet(reader, file, { ...quiet, ...options }))

test('divides a large row group in the middle of its pages', async () => {
  const columns = `(i * i % 101)::INT coded, CASE WHEN i % 3 > 0 THEN 'k' || i % 7 END sparse, i % 5 = 0 flag`
  const source = await open(
    await parquetOf('large.parquet', `SELECT ${columns} FROM range(270001) t(i)`, ', ROW_GROUP_SIZE 300000'),
  )
  const threads = callingThread(false)
  const start = jest.spyOn(threads, 'start')
  const rows = (await batchesOf(source, { threads })).flatMap(({ data, length }) =>
    toValues(data, source.schema, length),
  )
  expect(start).toHaveBeenCalledTimes(3)
  const wrong = rows.findIndex(
    ([coded, sparse, flag], i) =>
      coded !== (i * i) % 101 || sparse !== (i % 3 ? `k${i % 7}` : null) || flag !== (i % 5 === 0),
  )
  expect([rows.length, wrong]).toEqual([270_001, -1])
})

test('puts small row groups together, and keeps nested columns as columns', async () => {
  const query = `SELECT [{n: i}] list, MAP {'b': i, 'a': 0} "map", {a: i} record FROM range(20000) t(i)`
  const schema = t.type({
    list: t.array(t.type({ n: int })),
    map: t.record(t.string, int),
    record: t.partial({ a: int, absent: nullable(int) }),
  })
  const source = await open(await parquetOf('small.parquet', query, ', ROW_GROUP_SIZE 2048'), { schema })
  const batches = await batchesOf(source)
  expect(batches.map(({ length }) => length)).toEqual([16_384, 3616])
  const { fields } = batches[1].data
  expect(fields.map(({ layout }) => layout)).toEqual(['list', 'list', 'struct'])
  expect(toValues(fields[1], source.schema.fields[1].schema, 1)).toEqual([
    [
      ['a', 0],
      ['b', 16_384],
    ],
  ])
})

test('reads decimals as the doubles that their text would give', async () => {
  const values = ['0.1', '-2.675', '999999999999.999', '1234567890123456.789']
  for (const [at, value] of values.entries()) {
    const file = await parquetOf(`decimal-${at}.parquet`, `SELECT ${value}::DECIMAL(19, 3) v`)
    expect(await (await readParquet(engine, file, { schema: t.type({ v: t.number }) })).collect()).toEqual([
      { v: Number(value) },
    ])
  }
})

describe('many small files', () => {
  const schema = t.type({ n: int, text: t.string })
  const filesWith = (name: string, n: string) =>
    Promise.all(
      [0, 1, 2, 3, 4, 5].map(at =>
        parquetOf(
          `${name}-${at}.parquet`,
          `SELECT ${n} n, md5(i::TEXT) "text" FROM range(${at}000, ${at + 1}000) t(i)`,
        ),
      ),
    )

  test('are decoded at once, and come out in order', async () => {
    const files = await filesWith('good', 'i')
    const rows = await (await readParquet(engine, files, { schema })).collect()
    expect(rows.map(({ n }) => n).join()).toBe([...Array(6000).keys()].join())

    const threads = { ...callingThread(false), count: 2 }
    const start = jest.spyOn(threads, 'start')
    for await (const { length } of (await open(files)).batches({ threads })) if (length > 0) break
    expect(start).toHaveBeenCalledTimes(4)
  })

  test('fail at the first bad row, and leave no memory in use', async () => {
    const files = await filesWith('bad', 'CASE WHEN i NOT IN (1500, 2001) THEN i END')
    const rows = await readParquet(engine, files, { schema })
    const error = await failure(rows.aggregate(r => ({ rows: count(), last: r.n.max() })).collect())
    expect(error).toMatchObject({ name: 'DataError', file: files[1], row: 500 })
    expect(engine.memoryUsage().live).toBe(0)
  })
})

test.each(['zstd', 'gzip'])('reads a %s page that is too large to decompress in one turn', async codec => {
  const query = `SELECT CASE WHEN i % 9 > 0 THEN i || repeat('-', 1000) END line FROM range(3000) t(i)`
  const source = await open(await parquetOf(`${codec}.parquet`, query, `, COMPRESSION ${codec}`))
  const rows = (await batchesOf(source)).flatMap(({ data, length }) => toValues(data, source.schema, length))
  const wrong = rows.findIndex(([line], i) => line !== (i % 9 ? i + '-'.repeat(1000) : null))
  expect([rows.length, wrong]).toEqual([3000, -1])
})

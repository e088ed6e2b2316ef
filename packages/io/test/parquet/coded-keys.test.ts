// Each row group codes its strings by a dictionary of its own, and the columnar engine looks up each code only once.
import { createEngine } from '@twinframe/columnar/engine'
import * as t from 'io-ts'
import { count, from, int, nullable } from 'twinframe'
import { readParquet } from 'twinframe/io'
import { arrayEngine } from 'twinframe/testkit'
import { duckdb, sqlText } from '../duckdb'
import { scratchFolder } from '../fixtures'

const file = scratchFolder().path('keys.parquet')
const Row = t.type({ i: int, key: nullable(t.string), other: t.string })
const Label = t.type({ name: nullable(t.string), label: int })

const KEYS_BY_GROUP = [
  `'k' || i % 5`,
  `'k' || (9 - i % 7)`,
  `CASE WHEN i % 4 > 0 THEN 'k' || i % 3 END`,
  `NULL`,
  `'too many for a dictionary ' || i`,
  `CASE i % 3 WHEN 0 THEN '' WHEN 1 THEN 'k4' END`,
]

beforeAll(() => {
  const key = `CASE i // 2048 ${KEYS_BY_GROUP.map((key, group) => `WHEN ${group} THEN ${key}`).join(' ')} END`
  const query = `SELECT i::INT i, ${key} AS key, 'k' || i // 700 AS other FROM range(12000) t(i)`
  return duckdb(`COPY (${query}) TO ${sqlText(file)} (FORMAT parquet, ROW_GROUP_SIZE 2048)`)
})

const totals = r => ({ rows: count(), total: r.i.sum() })
const labelsOn = engine =>
  from(
    engine,
    Label,
    ['k4', '', null, 'k9', 'too many for a dictionary 9000', 'k4'].map((name, label) => ({ name, label })),
  )

const PIPELINES = {
  'a group': rows => rows.groupBy('key').aggregate(totals),
  'a group after a filter': rows =>
    rows
      .where(r => r.i.mod(5).gt(1))
      .groupBy('key')
      .aggregate(totals),
  'a group after a filter on its key': rows =>
    rows
      .where(r => r.key.neq('k1'))
      .groupBy('key')
      .aggregate(totals),
  'a group by two keys': rows => rows.groupBy('key', 'other').aggregate(totals),
  'a group over a union': rows =>
    rows
      .unionByName(rows.select(r => ({ i: r.i, key: r.other, other: r.other })))
      .groupBy('key')
      .aggregate(totals),
  'a group after a join that repeats and keeps rows': (rows, labels) =>
    rows
      .fullJoin(labels, (r, l) => r.i.mod(7).eq(l.label.mod(3)).and(l.label.lt(5)))
      .groupBy(([r]) => ({ key: r.key }))
      .aggregate(() => ({ rows: count() })),
  'a group that also reads its key': rows =>
    rows.groupBy('key').aggregate(r => ({ last: r.key.last(), all: r.key.countDistinct() })),
  'distinct keys': rows => rows.select(r => r.key).distinct(),
  'a join that probes': (rows, labels) => rows.leftJoin(labels, (r, l) => r.key.eq(l.name)),
  'a join that builds': (rows, labels) => labels.innerJoin(rows, (l, r) => l.name.eq(r.key)),
  'a sort': rows => rows.orderBy('key'),
  'a cache': async rows => (await rows.cache()).groupBy('key').aggregate(totals),
}

describe.each([1, 3])('on %d threads', threads => {
  let columnar
  beforeAll(async () => (columnar = await createEngine({ threads, batchSize: 64, morselSize: 512, parallelRows: 1 })))
  afterAll(() => columnar.close())

  test.each(Object.entries(PIPELINES))('%s gives the rows of the array engine', async (_, pipeline) => {
    const run = async engine =>
      (await pipeline(await readParquet(engine, file, { schema: Row }), labelsOn(engine))).collect()
    const expected = await run(arrayEngine)
    expect(expected.length).toBeGreaterThan(10)
    expect(await run(columnar)).toEqual(expected)
  })
})

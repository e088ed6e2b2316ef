// Real limits, with many times the data that they hold. The random pipelines only pretend that memory is short.
import * as t from 'io-ts'
import { createHash } from 'node:crypto'
import { aggregator, count, from, int, rank, range, ResourceError, rowNumber, when } from 'twinframe'
import { columnarEngine } from 'twinframe/columnar'
import { toValues } from 'twinframe/engine'
import { partsOf } from '@twinframe/core/dataset/internal'

const [ROWS, MEMORY_LIMIT] = [400_000, 6 * 2 ** 20]

let small, large
beforeAll(async () => {
  small = await columnarEngine({ threads: 2, memoryLimit: MEMORY_LIMIT, spill: true })
  large = await columnarEngine({ threads: 2, spill: false })
})
afterAll(() => Promise.all([small.close(), large.close()]))

/** A third of the rows have the key 0. */
const events = (engine, rows = ROWS) =>
  range(engine, 0, rows).select(n => ({
    n,
    key: when(n.mod(3).eq(0), 0).otherwise(n.mul(7919).mod(100_003)),
    amount: n.mul(104_729).mod(1009),
    text: n.mul(31).mod(250_007).cast(t.string).concat(' and some more text'),
  }))

const others = engine => events(engine).select(e => ({ m: e.n, other: e.key, note: e.text }))

/** Depends on every value, and on the order. */
async function digestOf(dataset) {
  const { engine, data, schema } = partsOf(dataset)
  const [hash, progress] = [createHash('md5'), { spilled: 0 }]
  let rows = 0
  for await (const batch of engine.batches(data, { onProgress: latest => Object.assign(progress, latest) })) {
    if (batch.length > 0) hash.update(`${JSON.stringify(toValues(batch.data, schema, batch.length)).slice(1, -1)},`)
    rows += batch.length
  }
  return { answer: { rows, hash: hash.digest('hex') }, spilled: progress.spilled }
}

const sequence = { empty: 0, concat: (total, next) => (total * 31 + next) % 1_000_003 }

const PIPELINES = {
  'a sort': engine => events(engine).orderBy('amount', 'text'),
  'a sort with a large limit': engine => events(engine).orderBy('text').limit(300_000),
  distinct: engine =>
    events(engine)
      .select(e => ({ text: e.text }))
      .distinct(),
  'set operations': engine => events(engine).except(events(engine, ROWS / 2)),
  'holistic aggregates, with a hot key': engine =>
    events(engine)
      .groupBy('key')
      .aggregate(e => ({
        texts: e.text.countDistinct(),
        median: e.amount.median(),
        last: e.text.last(),
        sum: e.n.sum(),
      })),
  'holistic aggregates of everything': engine =>
    events(engine).aggregate(e => ({
      texts: e.text.countDistinct(),
      median: e.n.median(),
      chain: aggregator(int, sequence)(e.amount),
    })),
  'a window, with a hot key': engine =>
    events(engine).withColumns(e => ({ sum: e.amount.sum().over(w => w.partitionBy(e.key).orderBy(e.text)) })),
  'windows without a partition': engine =>
    events(engine).withColumns(e => ({
      rank: rank().over(w => w.orderBy(e.n.mod(2))),
      running: e.amount.sum().over(w => w.orderBy(e.n.mod(2))),
      before: e.text.lag().over(w => w.orderBy(e.n.mod(2))),
    })),
  'the first row of each key': engine =>
    events(engine).where(e =>
      rowNumber()
        .over(w => w.partitionBy(e.text).orderByDesc(e.n))
        .eq(1),
    ),
  'a full join, with a hot key': engine =>
    events(engine)
      .fullJoin(others(engine), (e, o) => e.n.eq(o.other))
      .select(([e, o]) => ({ text: e.text, m: o.m })),
  'an as-of join without a key': engine =>
    events(engine)
      .asOfJoin(others(engine), (e, o) => e.key.gte(o.m.mod(200_000)))
      .select(([e, o]) => ({ n: e.n, note: o.note })),
  'a range join': engine =>
    events(engine, 50_000)
      .innerJoin(others(engine), (e, o) => o.m.gte(e.n.mul(7)).and(o.m.lt(e.n.mul(7).add(3))))
      .select(([e, o]) => ({ n: e.n, note: o.note })),
  'a sort of a cross join': engine =>
    events(engine, 700)
      .crossJoin(events(engine, 700))
      .select(([a, b]) => ({ sum: a.amount.add(b.amount), text: b.text }))
      .orderBy('sum'),
  'a reduction, with a hot key': engine =>
    events(engine)
      .groupByKey(e => e.key)
      .reduceGroups((a, b) => ({ ...b, amount: sequence.concat(a.amount, b.amount) })),
  'a shared step': engine => {
    const shared = events(engine).orderBy('amount')
    return shared.unionByName(shared.where(e => e.key.gt(0)))
  },
}

test.each(Object.keys(PIPELINES))('%s gives the rows that it gives in memory', async name => {
  const [onDisk, inMemory] = [await digestOf(PIPELINES[name](small)), await digestOf(PIPELINES[name](large))]
  expect(onDisk.answer).toEqual(inMemory.answer)
  expect(onDisk.spilled).toBeGreaterThan(0)
  expect(small.memoryUsage()).toMatchObject({ live: 0, spilled: 0 })
})

test('an array, a cache and a collected result may each be larger than the memory', async () => {
  const rows = Array.from({ length: 60_000 }, (_, id) => ({ id, text: `${id}`.padEnd(200, '.') }))
  const cached = await from(small, t.type({ id: int, text: t.string }), rows).cache()
  expect(small.memoryUsage().spilled).toBeGreaterThan(12e6)
  expect(await cached.where(r => r.id.eq(59_999)).collect()).toEqual([rows[59_999]])
  expect(JSON.stringify(await cached.collect())).toBe(JSON.stringify(rows))
  await cached.release()
  expect(small.memoryUsage()).toMatchObject({ live: 0, spilled: 0 })
})

test('a single value that is too large is refused, with its key', async () => {
  const lists = events(small, 3 * ROWS)
    .groupBy(e => ({ team: when(e.key.eq(0), 'red').otherwise(e.key.cast(t.string)) }))
    .aggregate(e => ({ texts: e.text.collectList(), rows: count() }))
  const error = await lists.collect().catch(thrown => thrown)
  expect(error).toBeInstanceOf(ResourceError)
  expect(error.message).toMatch(/^aggregate .*ran out of memory.*the key ['"]red['"]/)
  expect(small.memoryUsage()).toMatchObject({ live: 0, spilled: 0 })
})

test.each([false, true])('16 sorts that each fit alone can run at once (spill: %s)', async spill => {
  const engine = await columnarEngine({ memoryLimit: 2 ** 24, spill })
  const last = () =>
    events(engine, 60_000)
      .orderBy('text')
      .aggregate(e => ({ n: e.n.last() }))
      .collect()
  const [alone, together] = [await last(), await Promise.all(Array.from({ length: 16 }, last))]
  expect(together).toEqual(Array(16).fill(alone))
  await engine.close()
})

test('a query does not wait for ever on a stream whose reader is waiting for it', async () => {
  const sorted = events(small, 100_000).orderBy('n')
  for await (const rows of sorted.stream()) {
    expect(rows).not.toEqual([])
    expect(await sorted.aggregate(e => ({ n: e.n.last() })).collect()).toEqual([{ n: 99_999 }])
    break
  }
})

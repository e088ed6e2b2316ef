import * as t from 'io-ts'
import { count, decimal, definePipeline, from, int, long, nullable, range, rank, rowNumber } from 'twinframe'
import { Decimal } from 'decimal.js'
import { assertAgreement, Engines } from '../random/agreement'
import { Dice } from '../random/dice'

const ROWS = 9000
const dice = Dice.seeded(1)
const orNull = value => (dice.chance(0.02) ? null : value)
/** Half of all rows have the first key, a quarter the second, and so on. */
const skewed = () => Math.clz32(dice.between(1, 2 ** 31 - 1))

const Fact = t.type({
  id: int,
  hot: nullable(int),
  sparse: long,
  word: nullable(t.string),
  text: t.string,
  amount: nullable(t.number),
  price: decimal(12, 2),
  tags: t.array(int),
})
// Each column starts narrow and repetitive, and leaves that part of the way through.
const facts = Array.from({ length: ROWS }, (_, id) => ({
  id: id < 7000 ? id : id + 2 ** 40,
  hot: id < 2500 ? skewed() : orNull(skewed()),
  sparse: BigInt(dice.between(0, 5000)) << (id < 3000 ? 4n : 32n),
  word: orNull(id < 5000 ? `w${skewed()}` : `wörd ${dice.between(0, 4000)}`),
  text: `a prefix that many rows share ${dice.between(0, 6000)}`,
  amount: orNull(dice.between(-1e6, 1e6) / 100),
  price: new Decimal(dice.between(0, 1e9)).div(100),
  tags: id === 4000 ? dice.several(5000, 5000, skewed) : dice.several(0, 2, skewed),
}))
const inputs = { facts, others: facts.filter(({ id }) => id % 3 === 0).reverse() }

const totals = f => ({
  rows: count(),
  amount: f.amount.sum(),
  price: f.price.sum(),
  last: f.id.last(),
  most: f.text.max(),
})
const ids = pairs => pairs.select(([f, o]) => [f.id, o.id, o.word])

const pipelines = {
  'a filter and arithmetic': ({ facts }) =>
    facts.where(f => f.amount.gt(0)).select(f => [f.id.add(f.hot), f.word.upper()]),
  'groups of skewed keys': ({ facts }) =>
    facts.groupBy('hot').aggregate(f => ({ ...totals(f), middle: f.amount.median() })),
  'many groups of sparse keys': ({ facts }) => facts.groupBy('sparse').aggregate(totals),
  'many groups of several keys': ({ facts }) =>
    facts.groupBy('word', 'hot').aggregate(f => ({ n: f.sparse.countDistinct() })),
  'distinct text': ({ facts }) => facts.select('text').distinct(),
  'a full join on sparse keys': ({ facts, others }) => ids(facts.fullJoin(others, (f, o) => f.sparse.eq(o.sparse))),
  'a join on text': ({ facts, others }) => ids(facts.leftJoin(others, (f, o) => f.text.eq(o.text).and(f.id.neq(o.id)))),
  'a join in which one row has thousands of matches': ({ facts, others }) =>
    ids(others.limit(4).innerJoin(facts, (o, f) => o.hot.eq(f.hot))),
  'an as-of join': ({ facts, others }) =>
    ids(others.limit(100).asOfJoin(facts, (o, f) => o.hot.eq(f.hot).and(o.amount.gt(f.amount)))),
  'a sort with long ties': ({ facts }) => facts.orderBy(f => [f.hot.desc(), f.text]).select('id'),
  'the top rows': ({ facts }) => facts.orderBy('word', 'hot').limit(2100).select('id'),
  'windows over skewed partitions': ({ facts }) =>
    facts
      .withWindow(w =>
        w
          .partitionBy('hot')
          .orderBy('word')
          .rowsBetween(-5, 2)
          .call(f => [rowNumber(), rank(), f.amount.sum(), f.id.min()]),
      )
      .select(([f, results]) => [f.id, results]),
  'long lists': ({ facts }) => facts.explode('tags').select(([f, tag]) => [f.id, tag]),
  'plain functions over groups': ({ facts }) =>
    facts
      .select('id', 'hot')
      .groupByKey('hot')
      .mapGroups(t.array(int), (_, rows) => rows.map(({ id }) => id)),
}

const engines = new Engines()
afterAll(() => engines.close())

const ALONE = { threads: 1 }
const THREADED = { batchSize: 500, morselSize: 1000, parallelRows: 1, threads: 3 }

test.each(Object.entries(pipelines))('the engines agree on %s', async (_, run) => {
  const pipeline = definePipeline({ inputs: { facts: Fact, others: Fact }, run })
  await assertAgreement(await engines.with(ALONE), pipeline, inputs)
  await assertAgreement(await engines.with(THREADED), pipeline, inputs, { source: 'cached' })
})

test('keeps its answers while its memory and its hash tables grow', async () => {
  const engine = await engines.with({ threads: 2 })
  const kept = await from(engine, t.string, ['kept from before']).cache()
  const { reserved, live } = engine.memoryUsage()
  const keys = range(engine, 0, 600_000).select(n => ({ n, key: n.mod(300_000).mul(1_000_003).cast(t.string) }))
  const groups = keys.groupBy('key').aggregate(r => ({ gap: r.n.max().sub(r.n.min()) }))
  const joined = keys.innerJoin(groups, (l, r) => l.key.eq(r.key))
  const summary = joined.groupBy(([, group]) => ({ gap: group.gap })).aggregate(([l]) => ({ total: l.n.sum() }))

  expect(await summary.collect()).toEqual([{ gap: 300_000, total: 179_999_700_000 }])
  expect(engine.memoryUsage().reserved).toBeGreaterThan(4 * reserved)
  expect(engine.memoryUsage().live).toBe(live)
  expect(await kept.collect()).toEqual(['kept from before'])
})

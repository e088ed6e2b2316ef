import * as t from 'io-ts'
import { definePipeline, int, rank, rowNumber } from 'twinframe'
import { assertOrderIndependent } from 'twinframe/testkit'
import { failureOf } from './faulty-engine'

const Sale = t.type({ shop: t.string, id: int, amount: t.number })
const check = (run, options = {}) =>
  assertOrderIndependent(definePipeline({ inputs: { sales: Sale }, run: ({ sales }) => run(sales) }), {
    seed: 1,
    ...options,
  })

test.each([
  ['limit', sales => sales.where(s => s.id.gte(0)).limit(1)],
  ['limit', sales => sales.orderBy('shop').limit(1)],
  ['withWindow', sales => sales.withWindow(w => w.orderByAsc('amount').call(rowNumber))],
  ['aggregate', sales => sales.groupBy('shop').aggregate(s => ({ first: s.id.first() }))],
  ['distinctBy', sales => sales.distinctBy('shop')],
  ['reduceGroups', sales => sales.groupByKey('shop').reduceGroups(first => first)],
])('finds a dependence on order at %s, with two rows', async (verb, run) => {
  const failure = await failureOf(check(run))
  expect(failure.message).toMatch(`The result depends on the order of the input, first at ${verb} (`)
  expect(failure.message).toMatch(/const inputs = [^]*const reordered = [^]*│[^]*leave no ties[^]*Seed: 1/)
  expect(failure.inputs.sales).toHaveLength(2)
})

test('finds a dependence that reversing the input hides', async () => {
  const ends = sales => sales.aggregate(s => ({ ends: s.shop.first().length().add(s.shop.last().length()) }))
  await expect(check(ends)).rejects.toThrow(/depends on the order/)
})

test('blames the step whose dependence reaches the result', async () => {
  const run = sales =>
    sales
      .withWindow(w => w.orderByAsc('shop').call(rowNumber))
      .select(([sale]) => sale)
      .limit(1)
  await expect(check(run)).rejects.toThrow(/first at limit/)
})

test.each([
  ['ranks', sales => sales.withWindow(w => w.orderByAsc('amount').call(rank))],
  ['a limit after a full sort', sales => sales.select('shop', 'id').orderBy('shop', 'id').limit(3)],
  ['ties in the final order', sales => sales.orderBy('shop')],
  ['statistics', sales => sales.aggregate(s => ({ sum: s.amount.sum(), spread: s.amount.stddev().cast(t.string) }))],
])('passes %s', async (_, run) => {
  expect((await check(run)).runsWithRows).toBeGreaterThan(50)
})

test('passes a sum whose rounding alone depends on the order', async () => {
  const sales = [1e300, 1e-300, 1, -1e300, -1].map(amount => ({ shop: 'a', id: 0, amount }))
  const total = rows => rows.aggregate(s => ({ total: s.amount.sum() }))
  expect((await check(total, { samples: { sales } })).runsWithRows).toBe(100)
})

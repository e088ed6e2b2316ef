import * as t from 'io-ts'
import { count, from, int, rowNumber, trace } from 'twinframe'
import { arrayEngine } from 'twinframe/testkit'

const orders = from(arrayEngine, t.type({ id: int, customer: t.string, tags: t.array(t.string) }), [
  { id: 41, customer: 'Ada', tags: [] },
  { id: 42, customer: 'Ada', tags: ['a', 'b'] },
  { id: 43, customer: 'Bob', tags: ['a'] },
])
const homes = from(arrayEngine, t.type({ customer: t.string, city: t.string }), [
  { customer: 'Ada', city: 'Oslo' },
  { customer: 'Ada', city: 'Lima' },
])

const told = async (rows, ids, source = orders) =>
  String(await trace(rows, source, o => o.id.isIn(ids)))
    .replace(/ \(.*trace.test.ts:\d+\)/g, '')
    .split('\n')
    .slice(1, -1)

test('tells each step with its line and label, and gives the rows at the end', async () => {
  const joined = orders.named('staged').join(homes, { on: 'customer' })
  const result = joined.where(r => r.city.eq('Oslo')).select('id', 'city')
  const found = await trace(result, orders, o => o.id.eq(42))
  expect(String(found).replaceAll(__filename, '')).toBe(`from (:5): found 1 row
named "staged" (:22): passed 1 row
join (:22): multiplied 1 row into 2
where (:23): dropped 1 of 2 rows
select (:23): passed 1 row
The result has 1 row from them.`)
  expect(await found.rows.collect()).toEqual([{ id: 42, city: 'Oslo' }])
})

test('sees a row dropped where another is doubled', async () => {
  const both = ['dropped 1 of 2 rows, and multiplied 1 row into 2']
  const outcomes = async (rows, ids) => (await told(rows, ids)).map(line => line.split(': ')[1])
  expect(await outcomes(orders.join(homes, { on: 'customer' }), [42, 43])).toEqual(both)
  expect(await outcomes(homes.join(orders, { on: 'customer' }), [42, 43])).toEqual(both)
  expect(await outcomes(orders.explode('tags'), [41, 42])).toEqual(both)
  expect(
    await outcomes(
      orders.flatMap(t.string, o => o.tags),
      [41, 42],
    ),
  ).toEqual(both)
})

test('tells a verb as one step, however many it is made of', async () => {
  const latest = orders.where(o =>
    rowNumber()
      .over(w => w.partitionBy(o.customer).orderByDesc(o.id))
      .eq(1),
  )
  expect(await told(latest, [41])).toEqual(['where: dropped 1 row'])
  expect(await told(orders.distinctBy('customer').limit(9), [42])).toEqual(['distinctBy: dropped 1 row'])
  expect(
    await told(
      orders.rollup('customer').aggregate(() => ({ n: count() })),
      [42],
    ),
  ).toEqual(['rollup: grouped 1 row into 2'])
  const some = orders.groupByKey('customer').flatMapGroups(int, (_, rows) => (rows.length > 1 ? [0] : []))
  expect(await told(some, [41, 42, 43])).toEqual(['flatMapGroups: dropped 1 of 3 rows'])
})

test.each([{}, { unmatched: 'error' as const }])(
  'does not follow the right side of a semi join, with %j',
  async guards => {
    const known = homes.leftSemiJoin(orders, (h, o) => h.customer.eq(o.customer), guards)
    expect(await told(known, [41, 42])).toEqual(['leftSemiJoin: compared other rows with 2 rows'])
    const ada = orders.where(o => o.id.lt(43))
    const housed = ada.leftSemiJoin(homes, (o, h) => o.customer.lte(h.customer), guards)
    expect(await told(housed, [42], ada)).toEqual(['leftSemiJoin: passed 1 row'])
  },
)

test('follows every branch, and goes through caches, released or not', async () => {
  const [side, early] = [await homes.cache(), await orders.limit(1).cache()]
  const late = await orders.unionByName(early).join(side, { on: 'customer' }).cache()
  await Promise.all([side.release(), early.release()])
  expect(await told(late, [41])).toEqual([
    'limit: passed 1 row',
    'cache: passed 1 row',
    'unionByName: passed 2 rows',
    'join: multiplied 2 rows into 4',
    'cache: passed 4 rows',
  ])
})

test('says when no row meets the condition, and refuses a dataset that is not a source', async () => {
  expect(String(await trace(orders.limit(1), orders, o => o.id.eq(7)))).toMatch(/found 0 rows\nThe result has no row/)
  await expect(trace(orders, homes, h => h.city.eq(''))).rejects.toThrow('was not made from the second')
})

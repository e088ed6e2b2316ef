import * as t from 'io-ts'
import { count, from, int, lineage, nullable, range, rowNumber } from 'twinframe'
import { arrayEngine } from 'twinframe/testkit'

const Order = t.type({ id: int, customerId: int, amount: t.number, rate: t.number, tags: t.array(t.string) })
const Customer = t.type({ id: int, name: t.string, address: nullable(t.type({ city: t.string, zip: t.string })) })
const orders = from(arrayEngine, Order, [])
const customers = from(arrayEngine, Customer, [])

const brief = (rows, sources: object = { o: orders, c: customers }) => {
  const found = lineage(rows, { sources })
  const named = ({ source, column }) => `${source}.${column}`
  const verbs = opaque => opaque.map(place => `?${place.split(' ')[0]}`)
  return {
    ...Object.fromEntries(found.columns.map(c => [c.name, [...c.from.map(named), ...verbs(c.opaque)].join(' ')])),
    rows: [...found.rows.from.map(c => `${named(c)}:${c.uses}`), ...verbs(found.rows.opaque)].join(' '),
  }
}

test('keeps what is computed with apart from what filters, joins, groups and sorts', () => {
  const report = orders
    .where(o => o.id.gt(0))
    .join(customers, { on: { customerId: 'id' }, how: 'left', expect: 'many-to-one' })
    .groupBy(r => ({ city: r.address.city }))
    .aggregate(r => ({ total: r.amount.mul(r.rate).sum(), orders: count() }))
    .orderBy('total')
  expect(brief(report)).toEqual({
    city: 'c.address.city',
    total: 'o.amount o.rate',
    orders: '',
    rows: 'o.id:filter o.customerId:join o.amount:order o.rate:order c.id:join c.address.city:group',
  })
})

test('keeps columns apart through the verbs that carry whole rows', async () => {
  const small = orders.select('id', 'amount', 'rate')
  const own = { id: 'o.id', amount: 'o.amount', rate: 'o.rate' }
  expect(brief(small.distinctBy('id'))).toEqual({ ...own, rows: 'o.id:group' })
  expect(brief(small.upsert(small, { on: 'id' }))).toEqual({ ...own, rows: 'o.id:join' })
  expect(brief(await small.offset(1).cache())).toEqual({ ...own, rows: '' })
  expect(brief(small.unpivot(['amount', 'rate']))).toEqual({ id: 'o.id', name: '', value: 'o.amount o.rate', rows: '' })
})

test("gives a window's keys to its own column, and follows both sides of a union", () => {
  const shares = orders.select(o => ({ id: o.id, share: o.amount.sum().over('customerId') }))
  const more = customers.select(c => ({ id: c.id, share: c.name.length() }))
  expect(brief(shares.unionByName(more))).toEqual({ id: 'o.id c.id', share: 'o.customerId o.amount c.name', rows: '' })
  const latest = orders.where(o =>
    rowNumber()
      .over(w => w.partitionBy(o.customerId).orderByDesc(o.id))
      .eq(1),
  )
  expect(brief(latest.select('rate'))).toEqual({ rate: 'o.rate', rows: 'o.id:filter o.customerId:filter' })
})

test('spreads tuples, and gives nothing of a semi join but its keys', () => {
  const pairs = orders
    .leftSemiJoin(customers, (o, c) => o.customerId.lt(c.id))
    .select('id', 'tags')
    .explode('tags')
  expect(brief(pairs)).toEqual({
    '[0].id': 'o.id',
    '[0].tags': 'o.tags',
    '[1]': 'o.tags',
    rows: 'o.customerId:join o.tags:explode c.id:join',
  })
})

test('marks plain functions as opaque, with their lines', () => {
  const mapped = orders
    .select('id', 'rate')
    .filter(o => o.id > 0)
    .map(t.type({ twice: int }), o => ({ twice: o.id * 2 }))
  expect(brief(mapped)).toEqual({ twice: 'o.id o.rate ?map', rows: 'o.id:filter o.rate:filter ?filter' })
  expect(lineage(mapped).columns[0]!.opaque).toEqual([expect.stringMatching(/^map \(.*lineage.test.ts:\d+\)$/)])
})

test('calls a source by its label or its line, and tells apart two from one line', () => {
  expect(brief(orders.named('orders').select('id'), {})).toEqual({ id: 'orders.id', rows: '' })
  const [a, b] = [1, 2].map(end => range(arrayEngine, 0, end))
  expect(brief(a!.unionByName(b!), {})).toEqual({
    value: expect.stringMatching(/^range \(.*:\d+\)\.value range \(.*:\d+\) #2\.value$/),
    rows: '',
  })
})

test('takes a long pipeline', () => {
  let rows = orders.select('id')
  for (let step = 0; step < 6000; step++) rows = rows.limit(5)
  expect(brief(rows)).toEqual({ id: 'o.id', rows: '' })
})

test('refuses what is not a dataset', () => {
  expect(() => lineage(orders.cache() as never)).toThrow('must be a dataset, but it is a promise; await it')
  expect(() => lineage(orders, { sources: { o: [] as never } })).toThrow('the source "o" must be a dataset')
})

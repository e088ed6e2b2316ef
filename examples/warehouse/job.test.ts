import fc from 'fast-check'
import { Decimal, from } from 'twinframe'
import { arrayEngine, assertEnginesAgree, collectAllSync, runChecksSync } from 'twinframe/testkit'
import warehouse from './job'
import { Customer, Order, Product } from './schemas'

const order = (id: number, changes: Partial<Order> = {}): Order => ({
  ...{ id, updatedAt: new Date(0), day: '2025-01-10', customerId: 1, sku: 'TEA', quantity: 2, status: 'paid' },
  ...changes,
})
const tea = { sku: 'TEA', product: 'Tea', price: new Decimal('4.50') }
const ada = { customerId: 1, since: '2024-01-01', name: 'Ada', region: 'North' }

const build = (orders: Order[], customers: Customer[] = [ada], products = [tea]) =>
  warehouse.run(
    {
      orders: from(arrayEngine, Order, orders),
      customers: from(arrayEngine, Customer, customers),
      products: from(arrayEngine, Product, products),
    },
    { through: '2025-02-28' },
  )

test('a sale counts for the region that its customer was in on that day', () => {
  const moved = { ...ada, since: '2025-02-01', region: 'South' }
  const { outputs } = build([order(1), order(2, { day: '2025-02-01', quantity: 1 })], [moved, ada])
  const { byRegion, customerHistory } = collectAllSync(outputs)

  expect(byRegion).toEqual([
    { month: '2025-01', region: 'North', orders: 1, revenue: new Decimal(9) },
    { month: '2025-02', region: 'South', orders: 1, revenue: new Decimal(4.5) },
  ])
  expect(customerHistory.map(({ until }) => until)).toEqual([null, '2025-02-01'])
})

test('an order counts as it last stood', () => {
  const later = new Date(1)
  const corrected = [order(1, { updatedAt: later, quantity: 3 }), order(1)]
  const cancelled = [order(2), order(2, { updatedAt: later, status: 'cancelled' })]

  expect(collectAllSync(build([...corrected, ...cancelled]).outputs).sales).toMatchObject([{ id: 1, quantity: 3 }])
})

test('a bad order is set aside with every reason', () => {
  const { sales, invalid } = collectAllSync(build([order(1), order(2, { sku: 'JAM', quantity: 0 })]).outputs)

  expect(sales).toMatchObject([{ id: 1 }])
  expect(invalid).toMatchObject([{ id: 2, reasons: ['quantity is positive', 'product is known'] }])
})

test('a product that is listed twice, which would double its sales, fails a check', () => {
  const results = runChecksSync(build([order(1)], [ada], [tea, tea]).checks)

  expect(results.filter(({ passed }) => !passed)).toMatchObject([
    { label: 'sku is unique', rows: [{ sku: 'TEA', count: 2 }] },
  ])
})

test('the engines agree', async () => {
  // Few generated orders would name a known product and be early enough.
  const [sku, params] = [fc.constantFrom('TEA', 'JAM', 'MUG'), { through: '9999-12-31' } as const]
  const overrides = { orders: { sku, quantity: fc.integer({ min: -1, max: 9 }) }, products: { sku } }

  expect(await assertEnginesAgree(warehouse, { overrides, params, seed: 1 })).toMatchObject({ emptyOutputs: [] })
})

// Prints the median milliseconds to build and run a ten-verb pipeline on twenty rows, on the array engine.
import * as t from 'io-ts'
import assert from 'node:assert'
import { count, from, int, rowNumber } from 'twinframe'
import { arrayEngine, collectSync } from 'twinframe/testkit'

const Order = t.type({ id: int, customer: int, amount: t.number })
const Customer = t.type({ id: int, region: t.string })
const orders = Array.from({ length: 20 }, (_, id) => ({ id, customer: id % 7, amount: id * 1.5 }))
const customers = Array.from({ length: 5 }, (_, id) => ({ id, region: `region ${id % 2}` }))

function once() {
  const start = performance.now()
  const rows = collectSync(
    from(arrayEngine, Order, orders)
      .where(o => o.amount.gt(0))
      .withColumns(o => ({ taxed: o.amount.mul(1.2) }))
      .leftJoin(from(arrayEngine, Customer, customers), (o, c) => o.customer.eq(c.id))
      .select(([o, c]) => ({ ...o, region: c.region.orElse('unknown') }))
      .groupBy('region', 'customer')
      .aggregate(r => ({ orders: count(), total: r.taxed.sum() }))
      .withWindow(w => w.partitionBy('region').orderByDesc('total').call(rowNumber))
      .select(([r, place]) => ({ ...r, place }))
      .where(r => r.place.lte(2))
      .orderBy('region', 'place'),
  )
  const milliseconds = performance.now() - start
  assert.equal(rows.length, 6)
  return milliseconds
}

console.log(String(Array.from({ length: 201 }, once).sort((a, b) => a - b)[100]))

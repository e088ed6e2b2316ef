// A pipeline that uses both peers, io-ts and fp-ts, and plain functions beside columns.
import * as O from 'fp-ts/lib/Option.js'
import * as t from 'io-ts'
import { definePipeline, int, rank } from 'twinframe'

export const Customer = t.type({ id: int, name: t.string })
export const Order = t.type({ customerId: int, lines: t.array(t.type({ product: t.string, quantity: int })) })
const Purchase = t.type({ customer: t.string, product: t.string, quantity: int })

/** Each customer's products, ranked by how many they bought. */
export default definePipeline({
  inputs: { orders: Order, customers: Customer },
  run: ({ orders, customers }) =>
    orders
      .leftJoin(customers, (order, customer) => order.customerId.eq(customer.id))
      .flatMap(Purchase, ([order, customer]) =>
        order.lines.map(line => ({ ...line, customer: O.isSome(customer) ? customer.value.name : 'guest' })),
      )
      .groupByKey(p => [p.customer, p.product])
      .reduceGroups((a, b) => ({ ...a, quantity: a.quantity + b.quantity }))
      .map(Purchase, ([, total]) => total)
      .withWindow(w => w.partitionBy('customer').orderByDesc('quantity').call(rank))
      .select(([purchase, place]) => ({ ...purchase, place })),
})

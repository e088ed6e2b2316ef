import * as t from 'io-ts'
import { date, decimal, int, timestamp } from 'twinframe'

/** The till exports an order again each time it changes. */
export const Order = t.type({
  id: int,
  updatedAt: timestamp,
  day: date,
  customerId: int,
  sku: t.string,
  quantity: int,
  status: t.keyof({ paid: null, cancelled: null }),
})

/** A customer's details from some day on. */
export const Customer = t.type({ customerId: int, since: date, name: t.string, region: t.string })

export const Product = t.type({ sku: t.string, product: t.string, price: decimal(8, 2) })

export type Order = t.TypeOf<typeof Order>
export type Customer = t.TypeOf<typeof Customer>

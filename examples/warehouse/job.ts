import * as t from 'io-ts'
import { check, count, date, defineJob, quarantine, rowNumber, type Dataset, type URIS } from 'twinframe'
import { Customer, Order, Product } from './schemas'

/** Each order as it last stood. */
export const latest = <F extends URIS>(orders: Dataset<F, Order>) =>
  orders.where(o =>
    rowNumber()
      .over(w => w.partitionBy(o.id).orderByDesc(o.updatedAt))
      .eq(1),
  )

/** Each version of a customer, which holds from `since` until the day that the next one begins. */
export const history = <F extends URIS>(customers: Dataset<F, Customer>) =>
  customers.withColumns(c => ({ until: c.since.lead().over(w => w.partitionBy(c.customerId).orderByAsc(c.since)) }))

/** A tea shop's warehouse, as of the day `through`. */
export default defineJob({
  inputs: { orders: Order, customers: Customer, products: Product },
  params: t.type({ through: date }),
  run: ({ orders, customers, products }, { through }) => {
    const paid = latest(orders)
      .where(o => o.status.eq('paid').and(o.day.lte(through)))
      .named('paid')
    const { valid, invalid } = quarantine(paid.join(products, { on: 'sku', how: 'left' }), {
      'quantity is positive': o => o.quantity.gt(0),
      'product is known': o => o.product.isNotNull(),
    })

    const customerHistory = history(customers).named('customer history')
    const sales = valid
      .asOfJoin(customerHistory, (o, c) => o.customerId.eq(c.customerId).and(o.day.gte(c.since)))
      .select(([o, c]) => ({
        id: o.id,
        day: o.day,
        month: o.day.format('yyyy-MM'),
        region: c.region.orElse('Unknown'),
        product: o.product,
        quantity: o.quantity,
        amount: o.price.mul(o.quantity),
      }))
      .named('sales')

    const byRegion = sales
      .groupBy('month', 'region')
      .aggregate(s => ({ orders: count(), revenue: s.amount.sum() }))
      .orderBy('month', 'region')
    const byProduct = sales
      .groupBy('product')
      .aggregate(s => ({ sold: s.quantity.sum(), revenue: s.amount.sum() }))
      .orderBy(p => [p.revenue.desc(), p.product])

    return {
      outputs: { sales, customerHistory, byRegion, byProduct, invalid },
      checks: [
        check.unique(products, 'sku'),
        check.unique(customerHistory, 'customerId', 'since'),
        check.count(sales, { min: 1 }),
        check.none(invalid, 'few orders are set aside').allowing(5),
        check.each(sales, 'the customer is known', s => s.region.neq('Unknown')).orWarn(),
      ],
    }
  },
})

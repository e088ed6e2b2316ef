import { expectTypeOf } from 'expect-type'
import type { Option } from 'fp-ts/lib/Option.js'
import { count, rank, rowNumber, type Dataset, type URIS } from 'twinframe'
import * as g from 'twinframe/dynamic'
import { collectSync, type ArrayURI } from 'twinframe/testkit'

interface Order {
  id: number
  customerId: number | null
  amount: number
  updatedAt: Date
}
interface Customer {
  id: number
  name: string
  tier?: 'gold' | 'plain'
}
declare const orders: Dataset<ArrayURI, Order>
declare const customers: Dataset<ArrayURI, Customer>
declare const notes: Dataset<ArrayURI, { id: bigint; name: Option<string> }>
declare const dynamic: Dataset<ArrayURI, g.DynamicRow>
const rowOf = <A>(rows: Dataset<ArrayURI, A>): A => collectSync(rows)[0]!

// Flat joins.
const on = { customerId: 'id' } as const
expectTypeOf(rowOf(orders.join(customers, { on: { customerId: 'id' } }))).toEqualTypeOf<{
  id: number
  customerId: number | null
  amount: number
  updatedAt: Date
  name: string
  tier?: 'gold' | 'plain'
}>()
expectTypeOf(rowOf(orders.select('customerId').join(customers, { on, how: 'left' }))).toEqualTypeOf<{
  customerId: number | null
  name: string | null
  tier: 'gold' | 'plain' | null
}>()
expectTypeOf(rowOf(orders.select('customerId', 'amount').join(customers, { on, how: 'right' }))).toEqualTypeOf<{
  customerId: number
  amount: number | null
  name: string
  tier?: 'gold' | 'plain'
}>()
expectTypeOf(rowOf(customers.join(notes, { on: ['id'], how: 'full', suffix: '2' }))).toEqualTypeOf<{
  id: bigint
  name: string | null
  tier: 'gold' | 'plain' | null
  name2: string | null
}>()
expectTypeOf(rowOf(dynamic.join(customers, { on: 'id' }))).toEqualTypeOf<g.DynamicRow>()
orders.join(dynamic, { on: { customerId: 'key' } }).where(r => r.amount!.gt(r.anything!))
// @ts-expect-error a name that the right does not have
orders.join(customers, { on: 'customerId' })
// @ts-expect-error a name that the left does not have
orders.join(customers, { on: { customerId: 'id', client: 'name' } })
// @ts-expect-error a number and a string
orders.join(customers, { on: { id: 'name' }, suffix: '2' })
// @ts-expect-error a shared name with no suffix
customers.join(notes, { on: 'id' })

// Inline windows.
expectTypeOf(
  rowOf(
    orders.select(o => ({
      share: o.amount.div(o.amount.sum().over('customerId')),
      rows: count().over(),
      place: rank().over(w => w.partitionBy(o.customerId).orderByDesc('amount')),
      before: o.amount.sum().over(w => w.orderBy(o.id).rowsBetween(-2, -1)),
      latest: o.updatedAt.max().over(o.customerId, 'id').year(),
    })),
  ),
).toEqualTypeOf<{ share: number; rows: number; place: number; before: number | null; latest: number }>()
dynamic.withColumns({ a: g.over(g.sum('x'), 'key'), b: g.rank().over(w => w.orderBy('x').rowsBetween(1, 2)) })

// Generic steps.
const latest = <F extends URIS, A extends { id: number; updatedAt: Date }>(rows: Dataset<F, A>): Dataset<F, A> =>
  rows.where(r =>
    rowNumber()
      .over(w => w.partitionBy(r.id).orderByDesc(r.updatedAt))
      .eq(1),
  )
expectTypeOf(rowOf(orders.pipe(latest))).toEqualTypeOf<Order>()

const withNames = <F extends URIS, A extends { customerId: number | null }, B extends { id: number; name: string }>(
  rows: Dataset<F, A>,
  names: Dataset<F, B>,
) => {
  // @ts-expect-error a name outside the constraint
  rows.join(names, { on: { amount: 'id' } })
  return rows
    .join(names, { on: { customerId: 'id' }, how: 'left' })
    .where(r => r.name.length().gt(r.customerId))
    .orderBy('name')
}
expectTypeOf(rowOf(withNames(orders.select('customerId', 'amount'), customers))).toEqualTypeOf<{
  customerId: number | null
  amount: number
  name: string | null
  tier: 'gold' | 'plain' | null
}>()

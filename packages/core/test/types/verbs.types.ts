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

// Guards.
orders.join(customers, { on, expect: 'many-to-one', unmatched: 'error' })
orders.asOfJoin(orders, (a, b) => a.updatedAt.gt(b.updatedAt), { within: 1000, unmatched: 'error' })
// @ts-expect-error only an as-of join has a distance
orders.leftJoin(customers, (o, c) => o.id.eq(c.id), { within: 1 })

// The verbs that take nulls away, or bring them.
expectTypeOf(rowOf(customers.dropNulls('tier'))).toEqualTypeOf<{ id: number; name: string; tier: 'gold' | 'plain' }>()
expectTypeOf(rowOf(notes.dropNulls())).toEqualTypeOf<{ id: bigint; name: string }>()
expectTypeOf(rowOf(customers.fillNull({ tier: 'plain' })).tier).toEqualTypeOf<'gold' | 'plain'>()
expectTypeOf(rowOf(customers.fillNull({ tier: 'none' })).tier).toEqualTypeOf<string>()
expectTypeOf(rowOf(notes.fillNull({ id: 0, name: '' }))).toEqualTypeOf<{ id: bigint; name: string }>()
// @ts-expect-error a value of another type
orders.fillNull({ customerId: 'none' })
// @ts-expect-error no such column
orders.fillNull({ customerId: 0, client: 0 })
expectTypeOf(
  rowOf(customers.unionByName(orders.select({ id: 'customerId' }, 'amount'), { missing: 'null' })),
).toEqualTypeOf<{
  id: number | null
  name: string | null
  tier: 'gold' | 'plain' | null
  amount: number | null
}>()
// @ts-expect-error a shared column of two types
customers.unionByName(orders.select({ id: 'updatedAt' }), { missing: 'null' })
dynamic.dropNulls('a').fillNull({ b: 0 }).unionByName(dynamic, { missing: 'null' }).upsert(dynamic, { on: 'c' })

const byTier = customers.groupBy('name').pivot('tier', { best: 'gold', none: null })
expectTypeOf(rowOf(byTier.aggregate(c => c.id.max()))).toEqualTypeOf<{
  name: string
  best: number | null
  none: number | null
}>()

const refreshed = <F extends URIS, A extends { id: number }>(
  rows: Dataset<F, A>,
  changes: Dataset<F, A>,
): Dataset<F, A> => rows.upsert(changes, { on: 'id' }).offset(1).sample({ fraction: 0.5, seed: 1 }).named('some')
expectTypeOf(rowOf(refreshed(orders, orders))).toEqualTypeOf<Order>()

const tidied = <F extends URIS, A extends { a: number | null; b?: string }>(rows: Dataset<F, A>) =>
  rows
    .dropNulls('a')
    .fillNull({ b: '' })
    .withRowIndex('at')
    .unionByName(rows, { missing: 'null' })
    .dropNulls('a', 'b')
    .where(r => r.a.gt(r.at).and(r.b.neq('')))
declare const gappy: Dataset<ArrayURI, { a: number | null; b?: string; c: Date | null }>
expectTypeOf(rowOf(tidied(gappy))).toEqualTypeOf<{ a: number; b: string; c: Date | null; at: number | null }>()

import type { Decimal } from 'decimal.js'
import { expectTypeOf } from 'expect-type'
import { MonoidSum } from 'fp-ts/lib/number.js'
import type { Option } from 'fp-ts/lib/Option.js'
import * as t from 'io-ts'
import {
  aggregator,
  array,
  c,
  coalesce,
  col,
  colInt,
  colLong,
  colString,
  colStruct,
  concat,
  count,
  date,
  decimal,
  from,
  int,
  isNull,
  json,
  lit,
  long,
  mapOf,
  matchToType,
  nullable,
  option,
  row,
  rowNumber,
  struct,
  timestamp,
  udf,
  vector,
  when,
  windowFunction,
  type CalendarDate,
  type Column,
  type Dataset,
  type Ref,
  type RowOf,
  type URIS,
} from 'twinframe'
import * as g from 'twinframe/dynamic'
import { arrayEngine } from 'twinframe/testkit'

const Address = t.type({ city: t.string, floor: option(int) })
const Order = t.intersection([
  t.type({
    id: int,
    amount: t.number,
    discount: nullable(t.number),
    big: long,
    price: decimal(10, 2),
    name: t.string,
    status: t.keyof({ open: null, paid: null }),
    day: date,
    at: timestamp,
    paid: t.boolean,
    tags: t.array(t.string),
    lines: t.array(t.type({ count: int })),
    scores: mapOf(t.string, int),
    point: vector,
    address: option(Address),
    payment: json(t.union([t.type({ card: t.string }), t.type({ iban: t.string })])),
  }),
  t.partial({ note: t.string }),
])
type Order = t.TypeOf<typeof Order>

const orders = from(arrayEngine, Order, [])
declare const o: Ref<Order>
declare const valueOf: <R>(column: R) => RowOf<R>
declare const rowOf: <F extends URIS, A>(dataset: Dataset<F, A>) => A

// Nullability is exact.
expectTypeOf(valueOf(o.amount.add(1))).toEqualTypeOf<number>()
expectTypeOf(valueOf(o.amount.add(o.discount))).toEqualTypeOf<number | null>()
expectTypeOf(valueOf(o.discount.orElse(0))).toEqualTypeOf<number>()
expectTypeOf(valueOf(o.amount.orElse(o.discount))).toEqualTypeOf<number>()
expectTypeOf(valueOf(o.discount.gt(0).and(o.paid))).toEqualTypeOf<boolean | null>()
expectTypeOf(valueOf(o.discount.eqNullSafe(null))).toEqualTypeOf<boolean>()
expectTypeOf(valueOf(o.note)).toEqualTypeOf<string | null>()
expectTypeOf(valueOf(o.address.city.upper())).toEqualTypeOf<string | null>()
expectTypeOf(valueOf(coalesce(o.discount, o.amount))).toEqualTypeOf<number>()
expectTypeOf(valueOf(coalesce(o.discount, o.address.floor))).toEqualTypeOf<number | null>()
expectTypeOf(valueOf(concat(o.name, '!'))).toEqualTypeOf<string>()
expectTypeOf(valueOf(when(o.paid, 'yes').otherwise('no'))).toEqualTypeOf<string>()
expectTypeOf(valueOf(when(o.paid, 1))).toEqualTypeOf<number | null>()
expectTypeOf(valueOf(when(o.paid, null).otherwise(o.id))).toEqualTypeOf<number | null>()
expectTypeOf(valueOf(o.name.unsafeCast(int))).toEqualTypeOf<number | null>()
expectTypeOf(valueOf(o.name.castOrFail(int))).toEqualTypeOf<number>()
expectTypeOf(rowOf(orders.select(o => ({ a: o.name.slice(1), b: o.amount.log(), c: o.tags.slice(1) })))).toEqualTypeOf<{
  a: string
  b: number
  c: string[]
}>()

// Results keep their own types.
expectTypeOf(valueOf(o.id.mul(o.price))).toEqualTypeOf<Decimal>()
expectTypeOf(valueOf(o.id.add(o.big))).toEqualTypeOf<bigint>()
expectTypeOf(valueOf(o.big.div(2))).toEqualTypeOf<number>()
expectTypeOf(valueOf(o.day.addDays(1))).toEqualTypeOf<CalendarDate>()
expectTypeOf(valueOf(o.status.orElse('open'))).toEqualTypeOf<'open' | 'paid'>()
expectTypeOf(valueOf(when(o.paid, 0).otherwise(o.price))).toEqualTypeOf<Decimal>()
expectTypeOf(valueOf(lit('a'))).toEqualTypeOf<string>()
expectTypeOf(valueOf(array(o.id, o.discount))).toEqualTypeOf<(number | null)[]>()
expectTypeOf(valueOf(o.lines.transform(line => ({ twice: line.count.mul(2) })))).toEqualTypeOf<{ twice: number }[]>()
expectTypeOf(valueOf(o.lines.aggregate(0, (total, line) => total.add(line.count)))).toEqualTypeOf<number>()
expectTypeOf(valueOf(o.scores.get('a'))).toEqualTypeOf<number | null>()
expectTypeOf(valueOf(o.point.get(0))).toEqualTypeOf<number | null>()
expectTypeOf(valueOf(o.payment.first())).toEqualTypeOf<Order['payment']>()
expectTypeOf(valueOf(struct({ id: o.id }).getChild('id'))).toEqualTypeOf<number>()

// A record stands for its whole value until it is spread.
expectTypeOf(rowOf(orders.select(o => o))).toEqualTypeOf<Order>()
expectTypeOf(rowOf(orders.select(o => o.address))).toEqualTypeOf<{ city: string; floor: Option<number> } | null>()
expectTypeOf(rowOf(orders.select(o => ({ ...o.address })))).toEqualTypeOf<{
  city: string | null
  floor: number | null
}>()
expectTypeOf(rowOf(orders.select(o => [o.id, 'x', [o.paid, 1]]))).toEqualTypeOf<[number, string, [boolean, number]]>()

// Selectors and callbacks give flat records.
expectTypeOf(
  rowOf(orders.select('id', ['note'], new Set(['paid'] as const), { total: 'amount' }, colInt('n').add(1).as('next'))),
).toEqualTypeOf<{
  id: number
  note: string | null
  paid: boolean
  total: number
  next: number
}>()
expectTypeOf(rowOf(orders.select(orders.col('id'), colString('x')))).toEqualTypeOf<{ id: number; x: string }>()
expectTypeOf(rowOf(orders.select('id').withColumns(() => ({ source: 'id' })))).toEqualTypeOf<{
  id: number
  source: string
}>()
expectTypeOf(rowOf(orders.select('id', 'name').drop(o => o.name))).toEqualTypeOf<{ id: number }>()
expectTypeOf(rowOf(orders.groupBy(o => [o.id, o.address.city]).aggregate(count().as('n')))).toEqualTypeOf<{
  id: number
  city: string | null
  n: number
}>()

// An aggregate is null only where it may have no values.
const totals = (o: Ref<Order>) => ({
  rows: count(),
  mean: o.amount.sum().div(count()),
  filled: o.amount.sum().orElse(0),
  filtered: o.amount.max({ where: o.paid }),
  names: o.name.collectList(),
})
expectTypeOf(rowOf(orders.groupBy('id').aggregate(totals))).toEqualTypeOf<{
  id: number
  rows: number
  mean: number
  filled: number
  filtered: number | null
  names: string[]
}>()
expectTypeOf(rowOf(orders.aggregate(totals))).toEqualTypeOf<{
  rows: number
  mean: number | null
  filled: number
  filtered: number | null
  names: string[] | null
}>()
expectTypeOf(
  rowOf(orders.withWindow(w => w.call(o => [rowNumber(), o.id.lag(), o.id.lead(1, 0), o.id.sum()])))[1],
).toEqualTypeOf<[number, number | null, number, number]>()

// Users' own functions.
const label = udf(t.string, (id: number, note: string | null) => `${id} ${note}`)
const place = windowFunction(int, (values: readonly unknown[]) => values.map((_, at) => at))
expectTypeOf(valueOf(label(o.id, o.note))).toEqualTypeOf<string>()
expectTypeOf(valueOf(aggregator(int, MonoidSum)(o.discount))).toEqualTypeOf<number>()
expectTypeOf(rowOf(orders.withWindow(w => w.call(place)))[1]).toEqualTypeOf<number>()
expectTypeOf(valueOf(udf(t.tuple([int, t.literal('x')]), (n: number) => [n, 'x'])(o.id))).toEqualTypeOf<[number, 'x']>()
windowFunction(int, (values: readonly number[], ties) => values.map((value, at) => value + ties[at]!))(o.id)
// @ts-expect-error the result does not fit the codec
udf(int, (n: number) => `${n}`)
// @ts-expect-error the function does not take a null
label(o.discount, 'x')

// Helpers take and give columns.
const net = (gross: Column<number | null>): Column<number | null> => gross.div(1.2)
const present = <A>(column: Column<A>) => isNull(column).not()
net(o.amount)
net(o.discount)
present(o.name)
export const wider: [Column<string | null>, Column<string[] | null>] = [o.status, o.tags]
expectTypeOf(valueOf([o.amount, o.amount].reduce((a, b) => a.add(b)))).toEqualTypeOf<number>()
// @ts-expect-error a string is not a number
net(o.name)
// @ts-expect-error the column may be null
export const sure: Column<number> = o.discount

// Columns by name, and the dynamic layer.
expectTypeOf(valueOf(col('x', nullable(int)))).toEqualTypeOf<number | null>()
expectTypeOf(valueOf(c`x`(int).add(1))).toEqualTypeOf<number>()
expectTypeOf(valueOf(row.name(t.string))).toEqualTypeOf<string>()
expectTypeOf(valueOf(colStruct('person').getChild('age', int))).toEqualTypeOf<number>()
expectTypeOf(
  valueOf(
    matchToType('id')
      .caseType(int, id => id.orElse(0))
      .otherwise(-1),
  ),
).toEqualTypeOf<number>()
expectTypeOf(valueOf(g.upper('name').asTyped(t.string))).toEqualTypeOf<string>()
const loose = g.fromRecords(arrayEngine, [{ a: [1] }]).where(g.gt(g.size(g.transform('a', x => x.add(1))), 0))
expectTypeOf(rowOf(loose.select('a', g.lit(1).as('one')))).toEqualTypeOf<{ a: unknown; one: unknown }>()
expectTypeOf(rowOf(g.remove(loose, 'a').pipe(g.filter('a')).pipe(g.asTyped(Address)))).toEqualTypeOf<
  t.TypeOf<typeof Address>
>()
orders.where(g.gt('amount', 0)).where(o => o.amount.gt(g.col('discount')))

// @ts-expect-error a misspelt field
void o.amuont
// @ts-expect-error a number and a string
o.amount.eq('1')
// @ts-expect-error columns of different types
colInt('int').eq(colString('str'))
// @ts-expect-error not a member of the union
o.status.eq('payed')
// @ts-expect-error a string method on a number
o.amount.upper()
// @ts-expect-error a date has no hour
o.day.hour()
// @ts-expect-error a date is not a timestamp
o.at.gt(o.day)
// @ts-expect-error a long and a decimal do not mix
o.big.add(o.price)
// @ts-expect-error a number times a boolean
colInt('value').mul(lit(true))
// @ts-expect-error a number is not a string
concat('hi', 5)
// @ts-expect-error a long is not a string
concat(colLong('id'), 'jander')
// @ts-expect-error this cast can fail
o.name.cast(int)
// @ts-expect-error so can this
o.amount.cast(int)
// @ts-expect-error the branches differ
when(o.paid, 1).otherwise('no')
// @ts-expect-error only arrays of strings can be joined
o.lines.join(',')
// @ts-expect-error a record has no methods
o.address.isNull()
// @ts-expect-error a column is not a JavaScript number
void (o.amount > 0)
// @ts-expect-error a condition is a column
orders.where(o => o.amount)

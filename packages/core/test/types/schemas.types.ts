// A zod user's file, which imports neither io-ts nor fp-ts.
import { expectTypeOf } from 'expect-type'
import { z } from 'zod'
import { date, decimal, from, fromAsync, type CalendarDate, type Dataset, type Decimal, type URIS } from 'twinframe'
import { arrayEngine, collectSync as rowsOf } from 'twinframe/testkit'
import { asJson, fromZod, toZod } from 'twinframe/zod'

const Order = z.object({
  id: z.string().brand<'Order'>(),
  total: toZod(decimal(9, 2)),
  day: toZod(date),
  quantity: z.int().default(1),
  note: z.string().optional(),
})
const orders = from(arrayEngine, fromZod(Order), [])
expectTypeOf(rowsOf(orders)).toEqualTypeOf<z.output<typeof Order>[]>()

const large = <F extends URIS, A extends { total: Decimal }>(rows: Dataset<F, A>) => rows.where(r => r.total.gt(100))
expectTypeOf(
  rowsOf(
    orders
      .pipe(large)
      .where(o => o.id.eq('a'))
      .select(o => ({ year: o.day.year(), day: o.day, note: o.note })),
  ),
).toEqualTypeOf<{ year: number; day: CalendarDate; note: string | null }[]>()

// @ts-expect-error -- a zod schema is no codec
from(arrayEngine, Order, [])
// @ts-expect-error -- without decode, a decimal is no string
from(arrayEngine, fromZod(z.object({ total: Order.shape.total })), [{ total: '1.50' }])
expectTypeOf(from(arrayEngine, fromZod(Order), [{ total: '1.50' }], { decode: true })).toEqualTypeOf(orders)

declare const pages: AsyncGenerator<z.output<typeof Order>[]>
declare const unknowns: AsyncGenerator<unknown>
expectTypeOf(fromAsync(arrayEngine, fromZod(Order), () => pages)).resolves.toEqualTypeOf(orders)
expectTypeOf(fromAsync(arrayEngine, fromZod(Order), unknowns, { decode: true })).resolves.toEqualTypeOf(orders)
// @ts-expect-error -- only decode takes rows of any type
void fromAsync(arrayEngine, fromZod(Order), unknowns)

const Event = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('sale'), id: z.int(), count: z.int(), data: z.object({ x: z.int() }) }),
  z.object({ kind: z.literal('void'), id: z.int(), data: z.object({ y: z.string() }) }),
])
type Event = z.output<typeof Event>
const events = from(arrayEngine, fromZod(Event), [])

expectTypeOf(rowsOf(events.select(e => ({ kind: e.kind, id: e.id, count: e.count, x: e.data.x })))).toEqualTypeOf<
  { kind: 'sale' | 'void'; id: number; count: number | null; x: number | null }[]
>()
expectTypeOf(rowsOf(events.select(e => e))).toEqualTypeOf<Event[]>()
expectTypeOf(rowsOf(events.select('id', 'count'))).toEqualTypeOf<{ id: number; count: number | null }[]>()
expectTypeOf(rowsOf(events.select(({ data: _data, ...e }) => ({ ...e, next: e.id.add(1) })))).toEqualTypeOf<
  { kind: 'sale' | 'void'; id: number; count: number | null; next: number }[]
>()
expectTypeOf(rowsOf(events.drop('data').withColumns(e => ({ next: e.id.add(1) })))).toEqualTypeOf<
  ({ kind: 'sale'; id: number; count: number; next: number } | { kind: 'void'; id: number; next: number })[]
>()
expectTypeOf(events.toColumns()).resolves.toHaveProperty('count').toEqualTypeOf<(number | null | undefined)[]>()

// Verbs that take names take those of any member.
expectTypeOf(rowsOf(events.dropNulls('count'))).toEqualTypeOf<Extract<Event, { kind: 'sale' }>[]>()
expectTypeOf(rowsOf(events.drop('data').fillNull({ count: 0 }))).toEqualTypeOf<
  ({ kind: 'sale'; id: number; count: number } | { kind: 'void'; id: number; count: number })[]
>()
expectTypeOf(rowsOf(events.drop('data').rename({ count: 'sold' }))).toEqualTypeOf<
  ({ kind: 'sale'; id: number; sold: number } | { kind: 'void'; id: number })[]
>()
// @ts-expect-error -- no member has such a field
events.dropNulls('amount')
// @ts-expect-error -- no member has such a field
events.fillNull({ count: 0, amount: 0 })

// A name that one member shares with the other side of a join takes the suffix in every row.
const stock = from(arrayEngine, fromZod(z.object({ id: z.int(), count: z.string() })), [])
expectTypeOf(rowsOf(events.drop('data').join(stock, { on: 'id', suffix: 'Left' }))).toEqualTypeOf<
  ({ kind: 'sale'; id: number; count: number; countLeft: string } | { kind: 'void'; id: number; countLeft: string })[]
>()
// @ts-expect-error -- count is on both sides
events.join(stock, { on: 'id' })

// A side that may be missing is a plain record, and so is a union with missing columns.
expectTypeOf(rowsOf(stock.select('id').join(events.drop('data'), { on: 'id', how: 'left' }))).toEqualTypeOf<
  { id: number; kind: 'sale' | 'void' | null; count: number | null }[]
>()
expectTypeOf(rowsOf(events.drop('data').join(stock.select('id'), { on: 'id', how: 'full' }))).toEqualTypeOf<
  { id: number; kind: 'sale' | 'void' | null; count: number | null }[]
>()
expectTypeOf(rowsOf(events.drop('data').unionByName(stock.select('id'), { missing: 'null' }))).toEqualTypeOf<
  { id: number; kind: 'sale' | 'void' | null; count: number | null }[]
>()

const recent = <F extends URIS, A extends { id: number }>(rows: Dataset<F, A>) => rows.where(r => r.id.gt(0))
expectTypeOf(rowsOf(events.pipe(recent))).toEqualTypeOf<Event[]>()

// @ts-expect-error -- there is no such tag
events.where(e => e.kind.eq('sael'))
// @ts-expect-error -- no member has such a field
events.where(e => e.amount.gt(0))

const logs = from(arrayEngine, fromZod(z.object({ last: Event.nullable(), raw: asJson(Event) })), [])
expectTypeOf(
  rowsOf(logs.where(l => l.raw.isNotNull()).select(l => [l.last, l.last.id, l.last.isNull()])),
).toEqualTypeOf<[Event | null, number | null, boolean][]>()

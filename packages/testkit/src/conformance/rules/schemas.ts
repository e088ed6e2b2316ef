import { Decimal } from 'decimal.js'
import { none, some } from 'fp-ts/lib/Option.js'
import * as t from 'io-ts'
import { decimal, from, fromAsync, int, long, nullable, option, timestamp } from '@twinframe/core/index'
import { test, type Case } from '../case'

const Event = t.union([
  t.type({ kind: t.literal('sale'), id: int, amount: decimal(9, 2), coupon: option(t.string) }),
  t.type({ kind: t.literal('refund'), id: int, amount: decimal(9, 2), reason: nullable(t.string) }),
  t.type({ kind: t.keyof({ open: null, close: null }), id: int }),
])

const events: t.TypeOf<typeof Event>[] = [
  { kind: 'open', id: 1 },
  { kind: 'sale', id: 2, amount: new Decimal('10.50'), coupon: some('SPRING') },
  { kind: 'sale', id: 3, amount: new Decimal('4'), coupon: none },
  { kind: 'refund', id: 4, amount: new Decimal('1.25'), reason: null },
  { kind: 'close', id: 5 },
]

const Message = t.union([
  t.type({ type: t.literal(1), payload: t.type({ x: int, tags: t.array(t.type({ a: int })) }) }),
  t.type({ type: t.literal(2), payload: t.type({ y: t.string, tags: t.array(t.type({ b: nullable(int) })) }) }),
])

const messages: t.TypeOf<typeof Message>[] = [
  { type: 1, payload: { x: 7, tags: [{ a: 1 }] } },
  { type: 2, payload: { y: 'b', tags: [{ b: null }] } },
]

const Payment = t.type({ id: long, amount: decimal(9, 2), at: timestamp })
const encoded = { id: '9007199254740993', amount: '1.50', at: '2025-06-30T12:00:00.000Z' }
const payment = { id: 9007199254740993n, amount: new Decimal('1.5'), at: new Date('2025-06-30T12:00:00Z') }

export const schemas: readonly Case[] = [
  test('a tagged union comes back with only its own member’s fields', async ({ of, gives }) => {
    await gives(of(Event, events).unionByName(of(Event, events)).distinct(), events)
    await gives(
      of(Event, events).map(Event, event => event),
      events,
    )
    await gives(of(Message, messages), messages)
  }),

  test('a field that a member lacks is null, even if its object has one', async ({ of, gives }) => {
    const stray = { kind: 'open' as const, id: 6, amount: new Decimal(99) }
    await gives(
      of(Event, [...events, stray])
        .groupBy('kind')
        .aggregate(e => ({ total: e.amount.sum(), coupons: e.coupon.count() })),
      [
        { kind: 'open', total: null, coupons: 0 },
        { kind: 'sale', total: new Decimal('14.5'), coupons: 1 },
        { kind: 'refund', total: new Decimal('1.25'), coupons: 0 },
        { kind: 'close', total: null, coupons: 0 },
      ],
    )
    await gives(
      of(Message, messages).select(m => [m.payload.x, m.payload.y]),
      [
        [7, null],
        [null, 'b'],
      ],
    )
  }),

  test('a tagged union stays one as columns are added, dropped and renamed', ({ of, gives }) =>
    gives(
      of(Event, events)
        .where(e => e.id.gte(3))
        .withColumns(e => ({ next: e.id.add(1) }))
        .drop('id', 'amount')
        .rename({ kind: 'type' }),
      [
        { type: 'sale', coupon: none, next: 4 },
        { type: 'refund', reason: null, next: 5 },
        { type: 'close', next: 6 },
      ],
    )),

  test('a tagged union may be a field, an element or a key', async ({ of, gives }) => {
    const Log = t.type({ last: nullable(Event), all: t.array(Event) })
    const logs = of(Log, [
      { last: events[3]!, all: events },
      { last: null, all: [events[3]!] },
    ])
    await gives(
      logs.select(l => [l.last, l.last.id, l.last.isNull()]),
      [
        [events[3]!, 4, false],
        [null, null, true],
      ],
    )
    await gives(
      logs
        .explode('all')
        .select(([, event]) => event)
        .distinct(),
      events,
    )
  }),

  test('a value that is no member of its union is refused', async ({ of, fails }) => {
    await fails(
      of(Event, [{ kind: 'gift', id: 1 } as never]),
      /row 0 .* at kind: expected "sale" \| "refund" \| "open" \| "close"/,
    )
    await fails(
      of(Event, [events[0]!, { kind: 'refund', id: 1, reason: null } as never]),
      /row 1 .* at amount: expected decimal/,
    )
    const Flat = t.type({ type: int, x: nullable(int) })
    const Either = t.union([t.type({ type: t.literal(1), x: int }), t.type({ type: t.literal(2) })])
    await fails(of(Flat, [{ type: 1, x: null }]).asTyped(Either), /expected int at x, but got null/)
  }),

  test('a source decodes its codec’s JSON form', async ({ engine, gives, fails }) => {
    await gives(from(engine, Payment, [encoded], { decode: true }), [payment])
    await fails(
      from(engine, Payment, [encoded, { ...encoded, amount: '1.505' }], { decode: true }),
      /row 1 .* at amount: expected decimal\(9, 2\), but got "1.505"/,
    )
  }),

  test('pages that arrive over time can be used twice in a query', async ({ engine, gives }) => {
    async function* pages(): AsyncGenerator<unknown[]> {
      yield [encoded]
      yield []
      yield [{ ...encoded, amount: '2.25' }]
    }
    const payments = await fromAsync(engine, Payment, pages, { decode: true })
    await gives(
      payments
        .crossJoin(payments.aggregate(p => ({ total: p.amount.sum() })))
        .select(([p, all]) => all.total.sub(p.amount)),
      [new Decimal('2.25'), new Decimal('1.5')],
    )
  }),
]

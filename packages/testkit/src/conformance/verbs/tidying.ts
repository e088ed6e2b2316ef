import { none, some } from 'fp-ts/lib/Option.js'
import * as t from 'io-ts'
import { date, Decimal, decimal, int, nullable, option } from '@twinframe/core/index'
import { test } from '../case'
import { ann, bob, cat, MaybeInt, Person, Sale, sales } from '../fixtures'

const Gappy = t.intersection([
  t.type({ a: MaybeInt, b: option(t.string), place: nullable(t.type({ x: int, y: MaybeInt })) }),
  t.partial({ c: t.boolean }),
])
const place = { x: 1, y: null }
const gappy = [
  { a: 1, b: some('x'), place, c: true },
  { a: null, b: some('y'), place },
  { a: 3, b: none, place: null },
]

export const tidying = [
  test('can drop the rows that have nulls, and then has none in those columns', async ({ of, gives, same }) => {
    const rows = of(Gappy, gappy)
    await gives(rows.dropNulls('b', 'place'), [
      { a: 1, b: 'x', place, c: true },
      { a: null, b: 'y', place },
    ])
    await gives(rows.dropNulls(), [{ a: 1, b: 'x', place, c: true }])
    await gives(rows.dropNulls('a').asTyped(t.type({ a: int })), [{ a: 1 }, { a: 3 }])
    same(rows.dropNulls('a').select(r => r.a).schema.nullable, false)
  }),

  test("can fill nulls with constants of their columns' types", async ({ of, gives, refuses }) => {
    const rows = of(Gappy, gappy).drop('place')
    await gives(rows.fillNull({ a: 0, b: 'a', c: false }), [
      { a: 1, b: 'x', c: true },
      { a: 0, b: 'y', c: false },
      { a: 3, b: 'a', c: false },
    ])
    const dues = of(t.type({ day: nullable(date), sum: nullable(decimal(9, 2)) }), [{ day: null, sum: null }])
    await gives(dues.fillNull({ day: '2025-01-01', sum: 0.1 }), [{ day: '2025-01-01', sum: new Decimal('0.1') }])
    await refuses(() => rows.fillNull({ a: 'none' } as never), /filling "a" takes values of one type/)
    await refuses(() => rows.fillNull({ d: 0 } as never), /there is no column "d"/)
  }),

  test('can replace rows where they stand, and add new ones', async ({ of, gives }) => {
    const changes = [
      { id: 9, name: 'Ida', teamId: 10 },
      { id: 1, name: 'Anna', teamId: null },
    ]
    const rows = of(Person, [ann, bob, cat])
    await gives(rows.upsert(of(Person, changes), { on: 'id' }), [changes[1]!, bob, cat, changes[0]!])
    await gives(rows.upsert(of(Person, changes), { on: ['teamId'] }), [ann, changes[1]!, changes[0]!])
    await gives(of(Gappy, gappy).upsert(of(Gappy, [{ a: 1, b: none, place: null }]), { on: 'a' }), [
      { a: 1, b: none, place: null },
      ...gappy.slice(1),
    ])
  }),

  test('fails on two changes with one key, even a new one', async ({ of, fails }) => {
    const upserted = of(Person, [ann]).upsert(of(Person, [cat, bob, cat]), { on: 'id' })
    await fails(upserted, /^upsert.*several of the changes have the key \{ id: 3 \}/)
  }),

  test('can append rows that lack some columns, if asked to', async ({ of, gives, refuses }) => {
    const first = of(t.type({ id: int, old: option(t.string) }), [{ id: 1, old: some('x') }])
    const second = of(t.type({ tags: t.array(int), id: t.number }), [{ tags: [7], id: 2.5 }])
    await gives(first.unionByName(second, { missing: 'null' }), [
      { id: 1, old: 'x', tags: null },
      { id: 2.5, old: null, tags: [7] },
    ])
    const texts = of(t.type({ id: t.string }), [])
    await refuses(() => first.unionByName(texts as never, { missing: 'null' }), /id is int on the left, but string/)
  }),

  test('keeps a tagged union through the verbs that add to its rows or narrow them', async ({ of, gives }) => {
    const Event = t.union([
      t.type({ kind: t.literal('view'), id: MaybeInt }),
      t.type({ kind: t.literal('sale'), id: MaybeInt, note: nullable(t.string) }),
    ])
    const [view, sale] = [{ kind: 'view', id: 1 } as const, { kind: 'sale', id: 2, note: null } as const]
    const events = of(Event, [view, sale, { kind: 'view', id: null }]).dropNulls('id')
    const names = of(Person, [ann, bob]).drop('teamId')
    const named = [
      { ...view, name: 'Ann' },
      { ...sale, name: 'Bob' },
    ]
    await gives(events.join(names, { on: 'id', expect: 'one-to-one' }), named)
    await gives(
      names.join(events, { on: 'id' }).select(r => r.note),
      [null, null],
    )
    await gives(
      events
        .upsert(
          events.where(e => e.id.eq(2)),
          { on: 'id' },
        )
        .orderBy('id')
        .withRowIndex('at'),
      [
        { ...view, at: 0 },
        { ...sale, at: 1 },
      ],
    )
  }),

  test("can name a pivot's columns, and label a dataset", async ({ of, gives }) => {
    const years = of(Sale, sales)
      .named('sales')
      .groupBy('shop')
      .pivot('year', { before: 2024, now: 2025 })
      .aggregate(s => s.amount.sum())
    await gives(years, [
      { shop: 'north', before: 40, now: 5 },
      { shop: 'south', before: null, now: 7 },
    ])
  }),
]

import { none, some } from 'fp-ts/lib/Option.js'
import * as t from 'io-ts'
import { int, long, option } from '@twinframe/core/index'
import { test } from '../case'
import { ann, bob, cat, dan, eve, people, Person, Sale, sales } from '../fixtures'

const Team = t.type({ id: int, title: t.string })
const teams = [
  { id: 30, title: 'Legal' },
  { id: 10, title: 'Data' },
  { id: 20, title: 'Web' },
]

export const flatJoins = [
  test('can join by name into one record, in each of four ways', async ({ of, gives }) => {
    const [left, right, on] = [of(Person, people), of(Team, teams), { teamId: 'id' } as const]
    const [first, second, third] = [
      { ...ann, title: 'Web' },
      { ...cat, title: 'Data' },
      { ...dan, title: 'Web' },
    ]
    const everyone = [first, { ...bob, title: null }, second, third, { ...eve, title: null }]
    const legal = { id: null, name: null, teamId: 30, title: 'Legal' }
    await gives(left.join(right, { on }), [first, second, third])
    await gives(left.join(right, { on, how: 'left' }), everyone)
    await gives(left.join(right, { on, how: 'right' }), [
      { ...first, teamId: 20 },
      { ...second, teamId: 10 },
      { ...third, teamId: 20 },
      legal,
    ])
    await gives(left.join(right, { on, how: 'full' }), [...everyone, legal])
  }),

  test('can join on several names, and gives a shared name its suffix', async ({ of, gives }) => {
    const targets = of(Sale, [{ shop: 'north', year: 2024, amount: 50 }])
    await gives(of(Sale, sales).join(targets, { on: ['shop', 'year'], suffix: 'Target' }), [
      { shop: 'north', year: 2024, amount: 10, amountTarget: 50 },
      { shop: 'north', year: 2024, amount: 30, amountTarget: 50 },
    ])
  }),

  test("can merge a full join's keys of two types, and pads every kind of column with null", async context => {
    const { of, gives, same } = context
    const left = of(t.type({ id: int, a: option(int) }), [
      { id: 1, a: some(5) },
      { id: 2, a: none },
    ])
    const right = of(t.intersection([t.type({ id: long }), t.partial({ b: t.string })]), [
      { id: 2n },
      { id: 3n, b: 'x' },
    ])
    const joined = left.join(right, { on: 'id', how: 'full' })
    await gives(joined, [
      { id: 1n, a: 5, b: null },
      { id: 2n, a: null, b: null },
      { id: 3n, a: null, b: 'x' },
    ])
    same(joined.select(r => r.id).schema.nullable, false)
    await gives(left.join(right, { on: 'id' }), [{ id: 2, a: none }])
  }),

  test('refuses a flat join whose names or types do not fit', async ({ of, refuses }) => {
    const join = (options: object) => () => of(Person, people).join(of(Team, teams), options as never)
    await refuses(join({ on: 'teamId' }), /on the right side, there is no column "teamId"/)
    await refuses(join({ on: { id: 'title' } }), /^join: id is int on the left, but title is string on the right/)
    await refuses(join({ on: [] }), /on must name at least one column/)
    await refuses(join({ on: { name: 'title' } }), /both sides have "id"; give a suffix/)
    await refuses(join({ on: { name: 'title' }, suffix: '' }), /more than one column named "id"/)
    await refuses(join({ on: 'id', how: 'outer' }), /how must be 'inner' or 'left' or 'right' or 'full'/)
    await refuses(join({ on: 'id', type: 'left' }), /there is no option "type"/)
  }),
]

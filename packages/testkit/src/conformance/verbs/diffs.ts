import { none, some } from 'fp-ts/lib/Option.js'
import * as t from 'io-ts'
import { Decimal, decimal, diffRows, int, long, mapOf, nullable, option, trace } from '@twinframe/core/index'
import { orderedTest, test } from '../case'
import { ann, bob, cat, dan, eve, MaybeInt, people, Person, Sale, sales, Team, teams } from '../fixtures'

const added = <A>(after: A) => ({ change: 'added' as const, before: null, after, columns: [] })
const removed = <A>(before: A) => ({ change: 'removed' as const, before, after: null, columns: [] })
const changed = <A, B>(before: A, after: B, ...columns: string[]) => ({
  change: 'changed' as const,
  before,
  after,
  columns,
})

export const diffs = [
  test('can give the rows that were added, removed and changed, and no others', async ({ of, gives }) => {
    const [anna, bobby] = [
      { id: 1, name: 'Anna', teamId: null },
      { ...bob, teamId: 10 },
    ]
    const [before, after] = [of(Person, [ann, bob, cat, dan]), of(Person, [eve, dan, bobby, anna])]
    await gives(diffRows(before, after, { on: 'id' }), [
      changed(ann, anna, 'name', 'teamId'),
      changed(bob, bobby, 'teamId'),
      removed(cat),
      added(eve),
    ])
    await gives(diffRows(before, before, { on: 'id' }), [])
    await gives(diffRows(of(Person, []), of(Person, [ann]), { on: ['id', 'name', 'teamId'] }), [added(ann)])
  }),

  test('matches null and NaN in keys, and takes them and both zeros as unchanged', async ({ of, gives }) => {
    const Point = t.type({ a: MaybeInt, b: t.number, x: nullable(t.number) })
    const point = (a: number | null, b: number, x: number | null) => ({ a, b, x })
    const before = [point(null, 1, NaN), point(null, NaN, 1), point(1, NaN, null), point(1, -0, 0), point(2, 2, NaN)]
    const after = [point(null, 1, NaN), point(null, NaN, 2), point(1, NaN, null), point(1, 0, -0), point(2, 2, null)]
    await gives(diffRows(of(Point, before), of(Point, after), { on: ['a', 'b'] }), [
      changed(before[1]!, after[1]!, 'x'),
      changed(before[4]!, after[4]!, 'x'),
    ])
    const Key = t.type({ id: MaybeInt })
    await gives(diffRows(of(Key, [{ id: null }]), of(Key, []), { on: 'id' }), [removed({ id: null })])
  }),

  test('compares nested values whole, and their fields by name', async ({ of, gives }) => {
    const shared = { id: int, tags: t.array(nullable(t.number)), counts: mapOf(t.string, int), note: option(t.string) }
    const Before = t.type({ ...shared, place: nullable(t.type({ x: int, y: MaybeInt })) })
    const After = t.type({ place: nullable(t.type({ y: MaybeInt, x: int })), ...shared })
    const row = (id: number, parts: Partial<t.TypeOf<typeof Before>> = {}): t.TypeOf<typeof Before> => ({
      id,
      tags: [NaN, null],
      counts: new Map([['a', 1]]),
      note: none,
      place: { x: 1, y: null },
      ...parts,
    })
    const second = row(2, { tags: [null, NaN], place: { x: 1, y: 1 } })
    const third = row(3, { counts: new Map([['a', 2]]), note: some(''), place: null })
    await gives(diffRows(of(Before, [row(1), row(2), row(3)]), of(After, [row(1), second, third]), { on: 'id' }), [
      changed(row(2), second, 'tags', 'place'),
      changed(row(3), third, 'counts', 'note', 'place'),
    ])
  }),

  test('takes a column that one side lacks as null there', async ({ of, gives }) => {
    const before = [
      { id: 1, old: 5 },
      { id: 2, old: null },
      { id: 3, old: null },
    ]
    const after = [
      { key: 1, fresh: null },
      { key: 2, fresh: null },
      { key: 3, fresh: 7 },
    ]
    const sides = [
      of(t.type({ id: int, old: MaybeInt }), before),
      of(t.type({ key: int, fresh: MaybeInt }), after),
    ] as const
    await gives(diffRows(...sides, { on: { id: 'key' } }), [
      changed(before[0]!, after[0]!, 'old'),
      changed(before[2]!, after[2]!, 'fresh'),
    ])
  }),

  test('compares types that mix by value, and refuses others', async ({ of, gives, refuses }) => {
    const before = of(
      t.type({ id: int, sum: decimal(5, 1) }),
      [1, 2].map(id => ({ id, sum: new Decimal('1.5') })),
    )
    const after = [
      { id: 1n, sum: new Decimal('1.50') },
      { id: 2n, sum: new Decimal('1.51') },
    ]
    await gives(diffRows(before, of(t.type({ id: long, sum: decimal(9, 2) }), after), { on: 'id' }), [
      changed({ id: 2, sum: new Decimal('1.5') }, after[1]!, 'sum'),
    ])
    const texts = of(t.type({ id: int, sum: t.string }), [])
    await refuses(() => diffRows(before, texts, { on: 'id' }), /sum is decimal\(5, 1\) before, but string after/)
    await refuses(() => diffRows(before, texts, { on: 'di' as never }), /there is no column "di"/)
  }),

  test('fails on a key that either side repeats, even in rows that are alike', async ({ of, fails }) => {
    const [once, twice] = [of(Person, [ann, bob]), of(Person, [ann, bob, bob])]
    await fails(diffRows(twice, once, { on: 'id' }), /several rows of before have the key .*id: 2/)
    await fails(diffRows(once, twice, { on: 'teamId' }).limit(1), /several rows of after have the key .*teamId: null/)
  }),

  test('can trace rows through filters, joins and groups', async ({ of, gives, same }) => {
    const [staff, units] = [of(Person, people), of(Team, teams)]
    const sizes = units
      .join(staff.where(p => p.id.gt(1)).named('juniors'), { on: { id: 'teamId' }, suffix: '2' })
      .groupBy('title')
      .aggregate(r => ({ first: r.name.min() }))
    const { steps, rows } = await trace(sizes, staff, p => p.name.neq('Cat'))
    same(
      steps.map(({ verb, outcome, rowsIn, rowsOut, dropped }) => [verb, outcome, rowsIn, rowsOut, dropped]),
      [
        ['from', 'found', 4, 4, 0],
        ['where', 'dropped', 4, 3, 1],
        ['named', 'passed', 3, 3, 0],
        ['join', 'dropped', 3, 1, 2],
        ['aggregate', 'grouped', 1, 1, 0],
      ],
    )
    await gives(rows, [{ title: 'Web', first: 'Dan' }])
  }),

  orderedTest('can trace one of two rows that have become alike', async ({ of, same }) => {
    const source = of(Sale, sales)
    const shops = source.select('shop', 'year').limit(3)
    const outcomes = async (amount: number) =>
      (await trace(shops, source, s => s.amount.eq(amount))).steps.map(step => step.outcome)
    same(await outcomes(10), ['found', 'passed', 'passed'])
    same(await outcomes(30), ['found', 'passed', 'dropped'])
  }),
]

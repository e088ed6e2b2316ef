import * as N from 'fp-ts/lib/number.js'
import * as t from 'io-ts'
import { count, int, nullable } from '@twinframe/core/index'
import { orderedTest, test } from '../case'
import { MaybeInt, people, Person, Sale, sales, Team, teams } from '../fixtures'

const Sizes = t.tuple([MaybeInt, int, int])

export const groups = [
  test('can count groups, in order of first appearance, with null as a key', ({ of, gives }) =>
    gives(
      of(Person, people)
        .groupByKey(p => p.teamId)
        .count(),
      [
        [20, 2],
        [null, 1],
        [10, 1],
        [99, 1],
      ],
    )),

  test('can group by a record of columns, by a name and by a plain function', async ({ of, gives }) => {
    const rows = of(Sale, sales)
    await gives(rows.groupByKey(s => ({ shop: s.shop, late: s.year.gt(2024) })).count(), [
      [{ shop: 'north', late: false }, 2],
      [{ shop: 'south', late: true }, 2],
      [{ shop: 'north', late: true }, 1],
    ])
    await gives(rows.groupByKey('year').count(), [
      [2024, 2],
      [2025, 3],
    ])
    await gives(rows.groupByKey(t.string, s => s.shop.slice(0, 1)).count(), [
      ['n', 3],
      ['s', 2],
    ])
  }),

  test('can reduce groups with a function or a Semigroup', async ({ of, gives }) => {
    const keyed = of(int, [1, 2, 3, 5]).groupByKey(n => n.mod(2))
    await gives(
      keyed.reduceGroups((a, b) => a * b),
      [
        [1, 15],
        [0, 2],
      ],
    )
    await gives(keyed.reduceGroups(N.SemigroupSum), [
      [1, 9],
      [0, 2],
    ])
  }),

  test('can map and flatMap groups', async ({ of, gives }) => {
    const keyed = of(Sale, sales).groupByKey(s => s.shop)
    await gives(
      keyed.mapGroups(t.type({ shop: t.string, size: int }), (shop, rows) => ({ shop, size: rows.length })),
      [
        { shop: 'north', size: 3 },
        { shop: 'south', size: 2 },
      ],
    )
    await gives(
      keyed.flatMapGroups(int, (shop, rows) => (shop === 'south' ? rows.map(row => row.year) : [])),
      [2025, 2025],
    )
    await gives(
      of(int, [])
        .groupByKey(n => n)
        .mapGroups(int, n => n),
      [],
    )
  }),

  orderedTest("hands over a group's rows in their order", async ({ of, gives }) => {
    const keyed = of(t.string, ['bb', 'c', 'aa', 'a', 'cc']).groupByKey(text => text.length())
    await gives(
      keyed.mapGroups(t.string, (_, rows) => rows.join()),
      ['bb,aa,cc', 'c,a'],
    )
    await gives(
      keyed.reduceGroups((a, b) => `(${a}${b})`),
      [
        [2, '((bbaa)cc)'],
        [1, '(ca)'],
      ],
    )
  }),

  test("can cogroup, giving the left's keys and then the rest", ({ of, gives }) => {
    const byTeam = of(Person, people).groupByKey(p => p.teamId)
    return gives(
      byTeam.cogroup(
        of(Team, teams).groupByKey(team => team.id),
        Sizes,
        (id, left, right) => [[id, left.length, right.length]],
      ),
      [
        [20, 2, 1],
        [null, 1, 0],
        [10, 1, 1],
        [99, 1, 0],
        [30, 0, 1],
      ],
    )
  }),

  test('can aggregate groups into flat records', ({ of, gives }) =>
    gives(
      of(Sale, sales)
        .groupBy('shop')
        .aggregate(({ amount }) => ({
          rows: count(),
          known: amount.count(),
          total: amount.sum(),
          mean: amount.avg(),
          spread: amount.max().sub(amount.min()),
        })),
      [
        { shop: 'north', rows: 3, known: 3, total: 45, mean: 15, spread: 25 },
        { shop: 'south', rows: 2, known: 1, total: 7, mean: 7, spread: 0 },
      ],
    )),

  test('can group by computed columns, with no aggregate', ({ of, gives }) =>
    gives(
      of(Sale, sales)
        .groupBy(s => ({ large: s.amount.gte(10) }))
        .aggregate(),
      [{ large: true }, { large: false }, { large: null }],
    )),

  test('gives one row for an aggregate of no rows, and none for groups of them', async ({ of, gives }) => {
    await gives(
      of(Sale, []).aggregate(s => ({ rows: count(), total: s.year.sum() })),
      [{ rows: 0, total: null }],
    )
    await gives(
      of(Sale, [])
        .groupBy('shop')
        .aggregate(() => ({ rows: count() })),
      [],
    )
  }),

  test('can pivot one aggregate, or a record of them', async ({ of, gives }) => {
    const byShop = of(Sale, sales).groupBy('shop')
    await gives(
      byShop.pivot('year', [2024, 2025]).aggregate(s => s.amount.sum()),
      [
        { shop: 'north', 2024: 40, 2025: 5 },
        { shop: 'south', 2024: null, 2025: 7 },
      ],
    )
    await gives(
      byShop.pivot(s => s.amount, [10, null]).aggregate(s => ({ n: count(), next: s.year.max().add(1) })),
      [
        { shop: 'north', '10_n': 1, '10_next': 2025, null_n: 0, null_next: null },
        { shop: 'south', '10_n': 0, '10_next': null, null_n: 1, null_next: 2026 },
      ],
    )
  }),

  test('can unpivot, keeping nulls', ({ of, gives }) => {
    const budget = of(t.type({ q1: int, id: t.string, q2: nullable(t.number) }), [
      { q1: 1, id: 'a', q2: 0.5 },
      { q1: 3, id: 'b', q2: null },
    ])
    return gives(budget.unpivot(['q2', 'q1'], { name: 'quarter' }), [
      { id: 'a', quarter: 'q2', value: 0.5 },
      { id: 'a', quarter: 'q1', value: 1 },
      { id: 'b', quarter: 'q2', value: null },
      { id: 'b', quarter: 'q1', value: 3 },
    ])
  }),

  test('can roll up, from the finest groups to the grand total', async ({ of, gives }) => {
    await gives(
      of(Sale, sales)
        .rollup('shop', 'year')
        .aggregate(s => ({ total: s.amount.sum() })),
      [
        { shop: 'north', year: 2024, total: 40 },
        { shop: 'south', year: 2025, total: 7 },
        { shop: 'north', year: 2025, total: 5 },
        { shop: 'north', year: null, total: 45 },
        { shop: 'south', year: null, total: 7 },
        { shop: null, year: null, total: 52 },
      ],
    )
    await gives(
      of(Sale, [])
        .rollup('shop')
        .aggregate(() => ({ rows: count() })),
      [{ shop: null, rows: 0 }],
    )
  }),

  test('can cube, and tell a subtotal from a null key', ({ of, gives }) =>
    gives(
      of(Sale, sales.slice(-1))
        .cube('shop', 'amount')
        .withGroupingId('id')
        .aggregate(() => ({ rows: count() })),
      [
        { shop: 'south', amount: null, id: 0, rows: 1 },
        { shop: 'south', amount: null, id: 1, rows: 1 },
        { shop: null, amount: null, id: 2, rows: 1 },
        { shop: null, amount: null, id: 3, rows: 1 },
      ],
    )),

  test('can describe columns', ({ of, gives }) => {
    const Row = t.type({ n: MaybeInt, text: t.string, list: t.array(int) })
    const rows = [2, 4, null, 6].map(n => ({ n, text: n === 4 ? 'a' : 'b', list: [1] }))
    const blank = { mean: null, stddev: null, min: null, max: null }
    return gives(of(Row, rows).describe(), [
      { column: 'n', type: 'int | null', count: 3, nulls: 1, distinct: 3, mean: 4, stddev: 2, min: '2', max: '6' },
      { ...blank, column: 'text', type: 'string', count: 4, nulls: 0, distinct: 2, min: 'a', max: 'b' },
      { ...blank, column: 'list', type: 'Array<int>', count: 4, nulls: 0, distinct: 1 },
    ])
  }),
]

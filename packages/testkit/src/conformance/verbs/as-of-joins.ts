import { some } from 'fp-ts/lib/Option.js'
import * as t from 'io-ts'
import { int, nullable } from '@twinframe/core/index'
import { orderedTest, test } from '../case'
import { Coarse, coarse, Fine, fine, MaybeInt } from '../fixtures'

const Quote = t.type({ symbol: nullable(t.string), at: MaybeInt, price: int })
const quotes = [
  { symbol: 'x', at: 20, price: 2 },
  { symbol: 'x', at: 10, price: 1 },
  { symbol: 'y', at: 15, price: 9 },
  { symbol: 'x', at: null, price: 7 },
  { symbol: null, at: 1, price: 8 },
]
const Trade = t.type({ symbol: nullable(t.string), at: MaybeInt })
const trades = [
  ...[5, 10, 19, 25, null].map(at => ({ symbol: 'x', at })),
  { symbol: 'z', at: 30 },
  { symbol: null, at: 30 },
]

export const asOfJoins = [
  test('can join as of a time, in either direction, with or without ties', async ({ of, gives }) => {
    const expected = {
      gte: [null, 1, 1, 2, null, null, null],
      gt: [null, null, 1, 2, null, null, null],
      lte: [1, 1, 2, null, null, null, null],
      lt: [1, 2, 2, null, null, null, null],
    }
    for (const comparison of ['gte', 'gt', 'lte', 'lt'] as const) {
      const joined = of(Trade, trades).asOfJoin(of(Quote, quotes), (l, r) =>
        l.symbol.eq(r.symbol).and(l.at[comparison](r.at)),
      )
      await gives(
        joined.select(([trade, quote]) => ({ ...trade, price: quote.price })),
        trades.map((trade, row) => ({ ...trade, price: expected[comparison][row] ?? null })),
      )
    }
  }),

  test('can join as of a decimal that no one type holds with the other', async ({ of, gives }) => {
    const [wide, exact] = [of(Coarse, coarse), of(Fine, fine)]
    const expected = {
      gte: [null, null, '0', '1', '1.0000000001', '1.0000000001', '1.0000000001', null],
      lt: ['-0.5', '-0.5', '1', '1.0000000001', null, null, null, null],
    }
    for (const comparison of ['gte', 'lt'] as const) {
      await gives(
        wide.asOfJoin(exact, ([, a], [, b]) => a[comparison](b)).select(([[a], [b]]) => [a, b]),
        coarse.map(([label], row): [string, string | null] => [label, expected[comparison][row] ?? null]),
      )
    }
    await gives(
      exact.asOfJoin(wide, ([, a], [, b]) => a.gt(b)).select(([[a], [b]]) => [a, b]),
      [
        ['-0.5', '-1e30'],
        ['0', '-1e30'],
        ['1', '0'],
        ['1.0000000001', '1'],
        ['null', null],
      ],
    )
  }),

  test('can join as of a time with no key, and with conditions on one side', ({ of, gives }) =>
    gives(
      of(int, [16, 25, 30])
        .asOfJoin(of(Quote, quotes), (at, q) => q.at.lte(at).and(q.price.neq(9)).and(at.lt(30)))
        .select(([at, q]) => [at, q.price]),
      [
        [16, 1],
        [25, 2],
        [30, null],
      ],
    )),

  orderedTest('takes the last of equally near rows in an as-of join', async ({ of, gives }) => {
    const right = of(t.tuple([int, t.string]), [
      [1, 'a'],
      [3, 'b'],
      [1, 'c'],
      [3, 'd'],
    ])
    await gives(
      of(int, [2]).asOfJoin(right, (l, [r]) => l.gte(r)),
      [[2, some<[number, string]>([1, 'c'])]],
    )
    await gives(
      of(int, [2]).asOfJoin(right, (l, [r]) => l.lte(r)),
      [[2, some<[number, string]>([3, 'd'])]],
    )
  }),
]

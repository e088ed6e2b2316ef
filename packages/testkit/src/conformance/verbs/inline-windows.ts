import { count, rank, rowNumber, when } from '@twinframe/core/index'
import { test } from '../case'
import { MaybeInt, Sale, sales, Step, steps } from '../fixtures'

export const inlineWindows = [
  test('can compute several windows among the columns of one verb', async ({ of, gives }) => {
    const rows = of(Sale, sales).withColumns(s => {
      const total = s.amount.sum()
      return {
        rest: total.over('shop').sub(s.amount),
        year: total.over(s.shop, s.year),
        all: count().over(),
        spread: s.amount.max().sub(s.amount.min()).over('shop'),
      }
    })
    await gives(rows, [
      { shop: 'north', year: 40, amount: 10, rest: 35, all: 5, spread: 25 },
      { shop: 'south', year: 7, amount: 7, rest: 0, all: 5, spread: 0 },
      { shop: 'north', year: 5, amount: 5, rest: 40, all: 5, spread: 25 },
      { shop: 'north', year: 40, amount: 30, rest: 15, all: 5, spread: 25 },
      { shop: 'south', year: 7, amount: null, rest: null, all: 5, spread: 0 },
    ])
  }),

  test('can keep the top rows of each partition, ranking them before any other condition', async ({ of, gives }) => {
    const rows = of(Sale, sales)
    const place = rowNumber().over(w => w.partitionBy('shop').orderByDesc('amount'))
    await gives(rows.where(place.eq(1)), [sales[1]!, sales[3]!])
    await gives(
      rows.where(s => s.amount.lt(30).and(place.eq(1))),
      [sales[1]!],
    )
  }),

  test('can give an inline window a frame, which may be empty', async ({ of, gives }) => {
    const before = of(Step, steps(1, 2, 3, 4)).select(s => s.at.sum().over(w => w.orderBy(s.at).rowsBetween(-2, -1)))
    await gives(before, [null, 0, 1, 3])
  }),

  test("can use one window's result in the operands and the keys of another", async ({ of, gives }) => {
    const runs = of(Step, steps(5, 5, 7, 7, 7, 5)).select(s => {
      const isSame = s.value.eq(s.value.lag().over(w => w.orderBy(s.at)))
      const run = when(isSame, 0)
        .otherwise(1)
        .sum()
        .over(w => w.orderBy(s.at))
      return [s.at, run, count().over(run)]
    })
    await gives(runs, [
      [0, 1, 2],
      [1, 1, 2],
      [2, 2, 3],
      [3, 2, 3],
      [4, 2, 3],
      [5, 3, 1],
    ])
  }),

  test('can use an inline window on rows that are not records', async ({ of, gives }) => {
    const rows = of(MaybeInt, [3, null, 1, null])
    await gives(
      rows.where(n => count().over(n).gt(1)),
      [null, null],
    )
  }),

  test('refuses a window where there can be none, and a call that has none', async ({ of, refuses }) => {
    const rows = of(Sale, sales)
    await refuses(() => rows.orderBy(rank().over('shop')), /orderBy cannot take: compute it first in withColumns/)
    await refuses(() => rows.select(s => s.amount.over('shop')), /over needs an aggregate or a window function/)
    await refuses(() => rows.select(s => s.amount.sum()), /give it a window with over/)
    await refuses(() => rows.select(s => s.amount.sum().over('shpo')), /there is no column "shpo"/)
    await refuses(() => rows.select(() => count().over(w => w.rangeBetween(-1, 0))), /needs exactly one column/)
  }),
]

import { Decimal } from 'decimal.js'
import * as t from 'io-ts'
import {
  count,
  cumeDist,
  date,
  decimal,
  denseRank,
  int,
  long,
  nullable,
  ntile,
  percentRank,
  rank,
  rowNumber,
  timestamp,
  windowFunction,
} from '@twinframe/core/index'
import { orderedTest, test } from '../case'
import { ann, bob, cat, dan, eve, MaybeInt, people, Person, Sale, sales, Step, steps } from '../fixtures'

export const windows = [
  test('can number rows, keeping the order of the input', ({ of, gives }) =>
    gives(
      of(Person, people).withWindow(w =>
        w
          .partitionBy(p => p.teamId)
          .orderByDesc(p => p.name)
          .call(rowNumber),
      ),
      [
        [ann, 2],
        [bob, 1],
        [cat, 1],
        [dan, 1],
        [eve, 1],
      ],
    )),

  test('can chain partitionBy, orderByAsc and orderByDesc', async ({ of, gives }) => {
    const rows = of(Sale, sales)
    const partitioned = rows.withWindow(w =>
      w
        .partitionBy(s => s.shop)
        .partitionBy(s => s.year)
        .orderByAsc(s => s.amount)
        .call(rowNumber),
    )
    await gives(
      partitioned.select(([s, n]) => [s.amount, n]),
      [
        [10, 1],
        [7, 1],
        [5, 1],
        [30, 2],
        [null, 2],
      ],
    )
    const ordered = rows.withWindow(w =>
      w
        .orderByAsc(s => s.year)
        .orderByDesc(s => s.amount)
        .call(rowNumber),
    )
    await gives(
      ordered.select(([s, n]) => [s.amount, n]),
      [
        [10, 2],
        [7, 3],
        [5, 4],
        [30, 1],
        [null, 5],
      ],
    )
  }),

  orderedTest('numbers ties, and rows with no order, as they came', async ({ of, gives }) => {
    await gives(
      of(int, [7, 9, 7]).withWindow(w => w.orderByDesc(n => n).call(rowNumber)),
      [
        [7, 2],
        [9, 1],
        [7, 3],
      ],
    )
    await gives(
      of(int, [7, 9, 7]).withWindow(w => w.call(rowNumber)),
      [
        [7, 1],
        [9, 2],
        [7, 3],
      ],
    )
  }),

  test('can rank', async ({ of, gives }) => {
    const ranks = (values: number[]) =>
      of(int, values).withWindow(w => w.orderByAsc(n => n).call(() => [rank(), denseRank(), percentRank(), cumeDist()]))
    await gives(ranks([5, 5, 6, 1, 9]), [
      [5, [2, 2, 0.25, 0.6]],
      [5, [2, 2, 0.25, 0.6]],
      [6, [4, 3, 0.75, 0.8]],
      [1, [1, 1, 0, 0.2]],
      [9, [5, 4, 1, 1]],
    ])
    await gives(ranks([5]), [[5, [1, 1, 0, 1]]])
    await gives(ranks([]), [])
  }),

  test("gives ntile's spare rows to the first buckets", ({ of, gives }) =>
    gives(
      of(int, [1, 2, 3, 4, 5]).withWindow(w => w.orderByAsc(n => n).call(() => [ntile(3), ntile(9)])),
      [
        [1, [1, 1]],
        [2, [1, 2]],
        [3, [2, 3]],
        [4, [2, 4]],
        [5, [3, 5]],
      ],
    )),

  test("fills only the partition's edge with the default of lag and lead", ({ of, gives }) =>
    gives(
      of(Step, steps(1, null, 3))
        .withWindow(w =>
          w.orderByAsc('at').call(({ at, value }) => [value.lag(1, -1), value.lead(1, at), value.lead(2)]),
        )
        .select(([, shifted]) => shifted),
      [
        [-1, null, 3],
        [1, 3, null],
        [null, 2, null],
      ],
    )),

  test('can give the first, last and nth of a frame, and fill forward', ({ of, gives }) =>
    gives(
      of(Step, steps(null, 2, null, 4))
        .withWindow(w =>
          w
            .orderByAsc('at')
            .rowsBetween(0, 1)
            .call(({ value }) => [value.first(), value.last(), value.nth(1), value.forwardFill()]),
        )
        .select(([, values]) => values),
      [
        [2, 2, 2, null],
        [2, 2, null, 2],
        [4, 4, 4, 2],
        [4, 4, null, 4],
      ],
    )),

  test("frames from the start through the row's ties with an order, and the whole partition without", async ({
    of,
    gives,
  }) => {
    const numbers = of(int, [2, 1, 2, 5])
    await gives(
      numbers.withWindow(w => w.orderByAsc(n => n).call(n => n.sum())),
      [
        [2, 5],
        [1, 1],
        [2, 5],
        [5, 10],
      ],
    )
    await gives(
      numbers.withWindow(w => w.call(n => n.div(n.sum()))),
      [
        [2, 0.2],
        [1, 0.1],
        [2, 0.2],
        [5, 0.5],
      ],
    )
  }),

  test('can aggregate over frames of rows', async ({ of, gives }) => {
    const over = (start: number, end: number) =>
      of(Step, steps(4, null, 1, 7))
        .withWindow(w =>
          w
            .orderByAsc('at')
            .rowsBetween(start, end)
            .call(({ value }) => [count(), value.sum(), value.avg(), value.min(), value.max()]),
        )
        .select(([, totals]) => totals)
    await gives(over(-Infinity, 0), [
      [1, 4, 4, 4, 4],
      [2, 4, 4, 4, 4],
      [3, 5, 2.5, 1, 4],
      [4, 12, 4, 1, 7],
    ])
    await gives(over(-1, 1), [
      [2, 4, 4, 4, 4],
      [3, 5, 2.5, 1, 4],
      [3, 8, 4, 1, 7],
      [2, 8, 4, 1, 7],
    ])
    await gives(over(2, Infinity), [
      [2, 8, 4, 1, 7],
      [1, 7, 7, 7, 7],
      [0, null, null, null, null],
      [0, null, null, null, null],
    ])
    await gives(over(-3, -2), [
      [0, null, null, null, null],
      [0, null, null, null, null],
      [1, 4, 4, 4, 4],
      [2, 4, 4, 4, 4],
    ])
  }),

  test("gives the first of a frame's equal rows for minBy and maxBy", async ({ of, gives }) => {
    const prices = of(
      t.type({ day: int, price: int }),
      [2, 3, 1].map(day => ({ day, price: 5 })),
    )
    await gives(
      prices
        .withWindow(w => w.orderByAsc('day').call(r => ({ low: r.day.minBy(r.price), high: r.day.maxBy(r.price) })))
        .select(([, days]) => days),
      Array(3).fill({ low: 1, high: 1 }),
    )
    await gives(
      prices
        .orderBy('day')
        .withWindow(w => w.rowsBetween(0, 1).call(r => r.day.minBy(r.price)))
        .select(([, day]) => day),
      [1, 2, 3],
    )
  }),

  test('forgets an infinity or a huge value once it has left a moving frame', ({ of, gives }) => {
    const rows = [Infinity, 1, 1e300, 2, 3].map((x, at) => ({ at, x }))
    const moving = of(t.type({ at: int, x: t.number }), rows).withWindow(w =>
      w
        .orderByAsc('at')
        .rowsBetween(-1, 0)
        .call(r => r.x.sum()),
    )
    return gives(
      moving.select(([, sum]) => sum),
      [Infinity, Infinity, 1e300, 1e300, 5],
    )
  }),

  test('can frame by distance in either direction, in which a null reaches only its ties', async ({ of, gives }) => {
    const numbers = of(MaybeInt, [1, 2, 2, 5, null, null])
    await gives(
      numbers.withWindow(w =>
        w
          .orderByAsc(n => n)
          .rangeBetween(-1, 0)
          .call(() => count()),
      ),
      [
        [1, 1],
        [2, 3],
        [2, 3],
        [5, 1],
        [null, 2],
        [null, 2],
      ],
    )
    await gives(
      numbers.withWindow(w =>
        w
          .orderByDesc(n => n)
          .rangeBetween(-3, -1)
          .call(() => count()),
      ),
      [
        [1, 2],
        [2, 1],
        [2, 1],
        [5, 0],
        [null, 2],
        [null, 2],
      ],
    )
    await gives(
      numbers.withWindow(w =>
        w
          .orderByAsc(n => n)
          .rangeBetween(1, Infinity)
          .call(() => count()),
      ),
      [
        [1, 5],
        [2, 3],
        [2, 3],
        [5, 2],
        [null, 2],
        [null, 2],
      ],
    )
  }),

  test('measures distance in days, milliseconds and the units of each number', async ({ of, gives }) => {
    const near = <A, O>(codec: t.Type<A, O>, keys: readonly A[], distance: number) =>
      of(
        t.type({ key: codec as t.Type<unknown> }),
        keys.map(key => ({ key })),
      )
        .withWindow(w =>
          w
            .orderByAsc('key')
            .rangeBetween(-distance, 0)
            .call(() => count()),
        )
        .select(([, rows]) => rows)
    await gives(near(date, ['2024-02-28', '2024-03-01', '2024-03-04'], 2), [1, 2, 1])
    await gives(near(timestamp, [new Date(0), new Date(1000), new Date(2001)], 1000), [1, 2, 1])
    await gives(near(long, [-(2n ** 63n), 2n - 2n ** 63n, 2n ** 63n - 1n], 2), [1, 2, 1])
    await gives(
      near(
        decimal(4, 2),
        ['0.1', '0.3', '0.51'].map(text => new Decimal(text)),
        0.2,
      ),
      [1, 2, 1],
    )
    await gives(near(nullable(t.number), [0.25, 0.75, Infinity, NaN, NaN, null], 0.5), [1, 2, 1, 2, 2, 1])
  }),

  test("can call a user's window function, which sees ties", ({ of, gives }) => {
    const label = windowFunction(t.string, (values: readonly number[], ties) =>
      values.map((value, row) => `${value}: ${ties[row]} of ${values.length}`),
    )
    return gives(
      of(int, [3, 1, 2, 3])
        .withWindow(w =>
          w
            .partitionBy(n => n.mod(2))
            .orderByDesc(n => n)
            .call(n => label(n)),
        )
        .select(([, text]) => text),
      ['3: 0 of 3', '1: 1 of 3', '2: 0 of 1', '3: 0 of 3'],
    )
  }),

  test('fails clearly if a window function returns the wrong number of values', ({ of, fails }) => {
    const shortened = windowFunction(int, (values: readonly number[]) => values.slice(1))
    return fails(
      of(int, [1, 2]).withWindow(w => w.call(n => shortened(n))),
      /returned 1 for a partition of 2/,
    )
  }),
]

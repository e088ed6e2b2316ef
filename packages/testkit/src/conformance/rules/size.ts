import * as t from 'io-ts'
import { count, int, range, rowNumber } from '@twinframe/core/index'
import { test } from '../case'

/** Enough rows to cross the edges of batches and to make hash tables grow. */
const ROWS = 20_000

const upTo = <A>(length: number, row: (n: number) => A): A[] => Array.from({ length }, (_, n) => row(n))

export const size = [
  test('keeps many groups in order of first appearance', ({ engine, gives }) => {
    const keyed = range(engine, 0, ROWS).groupBy(n => ({
      key: n
        .negate()
        .mod(ROWS / 2)
        .cast(t.string),
    }))
    return gives(
      keyed.aggregate(n => ({ total: n.sum() })),
      upTo(ROWS / 2, n => ({ key: String(-n), total: 2 * n + ROWS / 2 })),
    )
  }),

  test('joins one row to many, and many to one', async ({ engine, of, gives }) => {
    const [many, few] = [range(engine, 0, ROWS), of(int, [1, 0])]
    const odd = upTo(ROWS / 2, n => 2 * n + 1)
    await gives(
      few.innerJoin(many, (l, r) => l.eq(r.mod(2))).select(([, n]) => n),
      [...odd, ...odd.map(n => n - 1)],
    )
    await gives(
      many.innerJoin(few, (l, r) => l.mod(3).eq(r)).aggregate(() => ({ rows: count() })),
      [{ rows: 13_334 }],
    )
  }),

  test('sorts many rows, and runs a window through them', async ({ engine, gives, givesInOrder }) => {
    const numbers = range(engine, 0, ROWS)
    await givesInOrder(
      numbers.orderBy(n => n.desc()),
      upTo(ROWS, n => ROWS - 1 - n),
    )
    await gives(
      numbers
        .withWindow(w =>
          w
            .orderByDesc(n => n)
            .rowsBetween(0, 1)
            .call(n => ({ place: rowNumber(), pair: n.sum() })),
        )
        .select(([, window]) => window),
      upTo(ROWS, n => ({ place: ROWS - n, pair: Math.max(0, 2 * n - 1) })),
    )
  }),

  test('hands a large group to a plain function whole', ({ engine, gives }) =>
    gives(
      range(engine, 0, ROWS)
        .flatMap(int, n => [n, n])
        .groupByKey(n => n.lt(1))
        .mapGroups(int, (_, rows) => rows.length),
      [2, 2 * ROWS - 2],
    )),
]

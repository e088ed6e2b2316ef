import * as t from 'io-ts'
import { count, nullable, rank } from '@twinframe/core/index'
import { test } from '../case'
import { MaybeInt } from '../fixtures'

const Truth = nullable(t.boolean)
const TRUTHS = [true, false, null]

export const nulls = [
  test('has three-valued logic', ({ of, gives }) =>
    gives(
      of(Truth, TRUTHS)
        .crossJoin(of(Truth, TRUTHS))
        .select(([a, b]) => [a, b, a.and(b), a.or(b), a.not()]),
      [
        [true, true, true, true, false],
        [true, false, false, true, false],
        [true, null, null, true, false],
        [false, true, false, true, true],
        [false, false, false, false, true],
        [false, null, false, null, true],
        [null, true, null, true, null],
        [null, false, false, null, null],
        [null, null, null, null, null],
      ],
    )),

  test('gives null for eq and isIn on null, but not for eqNullSafe', ({ of, gives }) =>
    gives(
      of(MaybeInt, [1, 2, null]).select(n => [n.eq(n), n.eqNullSafe(n), n.eqNullSafe(1), n.isIn([1, 3])]),
      [
        [true, true, true, true],
        [true, true, false, false],
        [null, true, false, null],
      ],
    )),

  test('has NaN equal to NaN and above Infinity, and -0 equal to 0', async ({ of, gives }) => {
    const numbers = of(t.number, [NaN, Infinity, -0])
    await gives(
      numbers.select(x => [x.eq(NaN), x.gt(Infinity), x.eq(0), x.lt(0)]),
      [
        [true, true, false, false],
        [false, false, false, false],
        [false, false, true, false],
      ],
    )
    await gives(
      numbers.innerJoin(of(t.number, [0, NaN]), (l, r) => l.eq(r)),
      [
        [NaN, NaN],
        [-0, 0],
      ],
    )
    await gives(
      numbers.aggregate(x => ({ low: x.min(), high: x.max() })),
      [{ low: 0, high: NaN }],
    )
  }),

  test('gives a key of -0 as 0, at any depth', async ({ of, gives }) => {
    const numbers = of(t.number, [-0, NaN, 0, NaN])
    await gives(numbers.distinct(), [0, NaN])
    await gives(
      numbers.groupBy(x => ({ x })).aggregate(() => ({ rows: count() })),
      [
        { x: 0, rows: 2 },
        { x: NaN, rows: 2 },
      ],
    )
    await gives(
      numbers.groupByKey(x => x).mapGroups(t.number, key => key),
      [0, NaN],
    )
    await gives(of(t.array(t.tuple([t.number])), [[[-0]], [[0]]]).distinct(), [[[0]]])
  }),

  test('sorts nulls last in both directions, unless told otherwise', async ({ of, givesInOrder }) => {
    const numbers = of(nullable(t.number), [1, null, NaN, -Infinity])
    await givesInOrder(
      numbers.orderBy(x => x),
      [-Infinity, 1, NaN, null],
    )
    await givesInOrder(
      numbers.orderBy(x => x.desc()),
      [NaN, 1, -Infinity, null],
    )
    await givesInOrder(
      numbers.orderBy(x => x.asc({ nulls: 'first' })),
      [null, -Infinity, 1, NaN],
    )
    await givesInOrder(
      numbers.orderBy(x => x.desc({ nulls: 'first' })),
      [null, NaN, 1, -Infinity],
    )
  }),

  test('partitions nulls together, and ranks them as ties', async ({ of, gives }) => {
    const numbers = of(MaybeInt, [null, 5, null])
    await gives(
      numbers.withWindow(w => w.partitionBy(n => n).call(() => count())),
      [
        [null, 2],
        [5, 1],
        [null, 2],
      ],
    )
    await gives(
      numbers.withWindow(w => w.orderByDesc(n => n).call(rank)),
      [
        [null, 2],
        [5, 1],
        [null, 2],
      ],
    )
  }),

  test('skips nulls in aggregates, giving 0 for a count of none and null for the others', ({ of, gives }) =>
    gives(
      of(MaybeInt, [null, null]).aggregate(n => ({
        count: n.count(),
        distinct: n.countDistinct(),
        sum: n.sum(),
        avg: n.avg(),
        min: n.min(),
        first: n.first(),
        stddev: n.stddev(),
      })),
      [{ count: 0, distinct: 0, sum: null, avg: null, min: null, first: null, stddev: null }],
    )),
]

import { Decimal } from 'decimal.js'
import * as t from 'io-ts'
import { date, decimal, int, lit, long, nullable, type WindowBuilder } from '@twinframe/core/index'
import { orderedTest, test, type Case } from '../case'
import { decimals } from './numbers'
import { is, table } from './table'

const Line = t.tuple([int, int, nullable(decimal(8, 2)), nullable(int)])

const line = (order: number, id: number, amount: string | null, weight: number | null): t.TypeOf<typeof Line> => [
  order,
  id,
  amount === null ? null : new Decimal(amount),
  weight,
]

export const windowFunctions: readonly Case[] = [
  table(
    'fills gaps from later rows and along lines, and smooths',
    t.tuple([t.string, date, nullable(int)]),
    [
      ['a', '2025-01-01', null],
      ['a', '2025-01-02', 10],
      ['a', '2025-01-03', null],
      ['b', '2025-01-04', null],
      ['a', '2025-01-10', -6],
      ['a', '2025-01-11', null],
    ],
    ([key, day, n]) => {
      const inOrder = (w: WindowBuilder<unknown>) => w.partitionBy(key).orderBy(day)
      return {
        backward: is(n.backwardFill().over(inOrder), 10, 10, -6, null, -6, null),
        byRow: is(n.interpolate().over(inOrder), null, 10, 2, null, -6, null),
        byDay: is(n.interpolate(day).over(inOrder), null, 10, 8, null, -6, null),
        exponential: is(n.exponentialAvg(0.25).over(inOrder), null, 10, 10, null, 6, 6),
        product: is(n.product().over(inOrder), null, 10, 10, null, -60, -60),
        mode: is(
          n.mode().over(w => inOrder(w).rowsBetween(-2, 0)),
          null,
          10,
          10,
          null,
          -6,
          -6,
        ),
      }
    },
  ),

  orderedTest('fills backward among ties in the order of the rows, whatever the frame', ({ of, gives }) =>
    gives(
      of(nullable(int), [null, 1, null, 2, null]).withWindow(w =>
        w.rowsBetween(-1, -1).call(n => [n.backwardFill(), n.sum()]),
      ),
      [
        [null, [1, null]],
        [1, [1, null]],
        [null, [2, 1]],
        [2, [2, null]],
        [null, [null, 2]],
      ],
    ),
  ),

  table(
    'shares an amount so that the cents add up',
    Line,
    [
      ...[2, 1, 0].map(id => line(1, id, '100', 1)),
      ...[0, 3, 7, null].map((weight, id) => line(2, id, '-0.05', weight)),
      ...[4, -1].map((weight, id) => line(3, id, '0.01', weight)),
      line(4, 0, '0', 0),
      line(5, 0, null, 1),
    ],
    ([order, id, amount, weight]) => {
      const shares = [
        ...decimals('33.33', '33.33', '33.34', '0', '-0.02', '-0.03'),
        null,
        ...decimals('0.01', '0', '0'),
        null,
      ]
      return {
        share: is(
          amount.allocate(weight).over(w => w.partitionBy(order).orderBy(id)),
          ...shares,
        ),
        byDoubles: is(
          amount.allocate(weight.div(10)).over(w => w.partitionBy(order).orderBy(id)),
          ...shares,
        ),
        evenly: is(
          lit(5)
            .castOrFail(long)
            .allocate(1)
            .over(w => w.partitionBy(order).orderByDesc(id)),
          2n,
          2n,
          1n,
          1n,
          1n,
          1n,
          2n,
          2n,
          3n,
          5n,
          5n,
        ),
      }
    },
  ),

  test('loses no amount that it cannot share', async ({ of, fails, refuses }) => {
    const shares = (...lines: t.TypeOf<typeof Line>[]) =>
      of(Line, lines).select(([order, , amount, weight]) => amount.allocate(weight).over(order))
    await fails(shares(line(1, 0, '1', 0), line(1, 1, '1', 0)), /add up to zero/)
    await fails(shares(line(1, 0, '1', 1), line(1, 1, '2', 1)), /one amount for each partition/)
    await refuses(() => of(t.number, []).select(x => x.allocate(1).over()), /smallest unit.*castOrFail/)
    await refuses(() => of(int, []).aggregate(n => ({ n: n.allocate(1) })), /is a window function/)
  }),
]

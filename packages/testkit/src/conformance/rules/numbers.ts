import { Decimal } from 'decimal.js'
import * as t from 'io-ts'
import { decimal, float, int, long } from '@twinframe/core/index'
import { test } from '../case'

const LARGEST = Number.MAX_SAFE_INTEGER

export const numbers = [
  test('divides as TypeScript does', ({ of, gives }) =>
    gives(
      of(t.tuple([int, int]), [
        [7, 2],
        [1, 0],
        [-1, 0],
        [0, 0],
      ]).select(([a, b]) => a.div(b)),
      [3.5, Infinity, -Infinity, NaN],
    )),

  test("gives mod the dividend's sign, and never an int of -0", ({ of, gives }) =>
    gives(
      of(t.tuple([int, int]), [
        [-7, 2],
        [7, -2],
        [-4, 2],
        [0, -1],
      ]).select(([a, b]) => [a.mod(b), a.mul(b)]),
      [
        [-1, -14],
        [1, -14],
        [0, -8],
        [0, 0],
      ],
    )),

  test('fails on exact division by zero, unless asked to try', async ({ of, gives, fails }) => {
    const [zero, money] = [of(int, [0]), of(decimal(5, 2), [new Decimal(0)])]
    await fails(zero.select(n => n.mod(n)))
    await fails(zero.select(n => n.intDiv(n)))
    await fails(money.select(d => d.div(d)))
    await gives(
      zero.select(n => n.tryDiv(n)),
      [null],
    )
    await gives(
      money.select(d => d.tryDiv(d)),
      [null],
    )
  }),

  test('fails when an int or a long overflows', async ({ of, gives, fails }) => {
    await gives(
      of(int, [LARGEST - 1, 2 ** 31 - 1]).select(n => n.add(1)),
      [LARGEST, 2 ** 31],
    )
    await fails(of(int, [LARGEST]).select(n => n.add(1)))
    await fails(of(long, [2n ** 62n]).select(n => n.mul(2)))
  }),

  test('overflows an integer sum only if its total does', async ({ of, gives, fails }) => {
    await gives(
      of(int, [LARGEST, LARGEST, 1, -LARGEST, -2]).aggregate(n => ({ sum: n.sum() })),
      [{ sum: LARGEST - 1 }],
    )
    await gives(
      of(long, [2n ** 62n, 2n ** 62n, -1n]).aggregate(n => ({ sum: n.sum() })),
      [{ sum: 2n ** 63n - 1n }],
    )
    await fails(of(int, [LARGEST, 1]).aggregate(n => ({ sum: n.sum() })))
  }),

  test('rounds half away from zero, on the shortest decimal text', async ({ of, gives }) => {
    await gives(
      of(t.number, [-4.5, 2.5, 0.49]).select(x => x.round()),
      [-5, 3, 0],
    )
    await gives(
      of(t.number, [1.015, -1.005]).select(x => x.round(2)),
      [1.02, -1.01],
    )
  }),

  test('computes with floats as doubles', ({ of, gives }) =>
    gives(
      of(float, [0.1]).select(x => x.mul(x)),
      [Math.fround(0.1) * Math.fround(0.1)],
    )),

  test('computes with decimals exactly, and with ints among them', ({ of, gives }) =>
    gives(
      of(decimal(5, 2), [new Decimal('0.1')]).select(d => [d.add(d).add(d), d.mul(d), d.add(1)]),
      [[new Decimal('0.3'), new Decimal('0.01'), new Decimal('1.1')]],
    )),

  test('mixes an int with any number, and needs a cast for a long with a double', async ({ of, gives, refuses }) => {
    const rows = of(t.tuple([int, t.number, long]), [[1, 0.5, 2n]])
    await gives(
      rows.select(([n, x, big]) => [n.add(x), big.add(n)]),
      [[1.5, 3n]],
    )
    await refuses(() => rows.select(([, x, big]) => big.add(x)), /cast/)
  }),

  test('compensates sums of doubles', async ({ of, gives }) => {
    const totals = (values: number[]) => of(t.number, values).aggregate(x => ({ sum: x.sum(), avg: x.avg() }))
    await gives(totals(Array<number>(10).fill(0.1)), [{ sum: 1, avg: 0.1 }])
    await gives(totals([1, Infinity, 2]), [{ sum: Infinity, avg: Infinity }])
    await gives(totals([Infinity, -Infinity]), [{ sum: NaN, avg: NaN }])
  }),

  test("gives the sample's standard deviation", ({ of, gives }) =>
    gives(
      of(int, [1, 3, 5]).aggregate(n => ({ stddev: n.stddev() })),
      [{ stddev: 2 }],
    )),
]

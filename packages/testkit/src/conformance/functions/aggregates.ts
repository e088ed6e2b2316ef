import { Decimal } from 'decimal.js'
import { MonoidProduct } from 'fp-ts/lib/number.js'
import { Monoid as Concatenation } from 'fp-ts/lib/string.js'
import * as t from 'io-ts'
import { aggregator, count, decimal, int, long, nullable, struct, type Ref } from '@twinframe/core/index'
import { orderedTest, test, type Case } from '../case'
import { is, transpose, type Answers } from './table'

const Reading = t.type({ group: int, x: nullable(int), y: t.number, name: t.string, price: nullable(decimal(6, 2)) })

/** A group of several values, a group of one, and a group of none. */
const readings = [
  { group: 0, x: null, y: 9, name: 'a', price: new Decimal('0.10') },
  { group: 0, x: 4, y: 1, name: 'b', price: new Decimal('0.20') },
  { group: 1, x: 5, y: 2, name: 'c', price: new Decimal('-1') },
  { group: 0, x: 1, y: 7, name: 'd', price: new Decimal('0.20') },
  { group: 2, x: null, y: 0, name: 'e', price: null },
  { group: 0, x: 4, y: 4, name: 'f', price: null },
  { group: 0, x: 11, y: 8, name: 'g', price: null },
]

const perGroup =
  (define: (row: Ref<t.TypeOf<typeof Reading>>) => Readonly<Record<string, Answers>>): Case['run'] =>
  ({ of, gives }) => {
    let expected: Record<string, unknown>[] = []
    const groups = of(Reading, readings)
      .groupBy('group')
      .aggregate(row => {
        const { columns, rows } = transpose(define(row))
        expected = rows
        return columns
      })
    return gives(
      groups,
      expected.map((answers, group) => ({ group, ...answers })),
    )
  }

const product = aggregator(t.number, MonoidProduct)
const joined = aggregator(t.string, Concatenation)

export const aggregateFunctions: readonly Case[] = [
  test(
    'can count, total and find extremes, skipping nulls',
    perGroup(({ x, y, name, price }) => ({
      rows: is(count(), 5, 1, 1),
      values: is(x.count(), 4, 1, 0),
      distinct: is(x.countDistinct(), 3, 1, 0),
      sum: is(x.sum(), 20, 5, null),
      sumOfLongs: is(x.castOrFail(long).sum(), 20n, 5n, null),
      sumOfDecimals: is(price.sum(), new Decimal('0.5'), new Decimal(-1), null),
      avg: is(x.avg(), 5, 5, null),
      avgOfDecimals: is(price.avg(), new Decimal('0.166667'), new Decimal(-1), null),
      min: is(x.min(), 1, 5, null),
      max: is(name.max(), 'g', 'c', 'e'),
      minBy: is(name.minBy(x), 'd', 'c', null),
      maxBy: is(struct({ name, x }).maxBy(y), { name: 'a', x: null }, { name: 'c', x: 5 }, { name: 'e', x: null }),
      maxOfValues: is(x.maxBy(y), 11, 5, null),
      any: is(x.gt(10).any(), true, false, null),
      all: is(x.gt(1).all(), false, true, null),
    })),
  ),

  test(
    'can give statistics',
    perGroup(({ x, y }) => ({
      variance: is(x.variance().round(9), 18, null, null),
      stddev: is(x.stddev().round(9), 4.242640687, null, null),
      covariance: is(x.covariance(y).round(9), 5, null, null),
      correlation: is(x.correlation(y).round(9), 0.372677996, null, null),
      withAConstant: is(x.correlation(y.mul(0)), null, null, null),
      median: is(x.median(), 4, 5, null),
      quantile: is(x.quantile(0.75), 5.75, 5, null),
    })),
  ),

  test(
    'can give modes, products, weighted means and the statistics of a population',
    perGroup(({ x, y, name, price }) => ({
      mode: is(x.mode(), 4, 5, null),
      lowestOfTies: is(name.mode({ where: x.isNotNull() }), 'b', 'c', null),
      ofZeros: is(y.sub(5).mul(0).mode(), 0, 0, 0),
      ofRecords: is(
        struct({ price }).mode(),
        { price: new Decimal('0.2') },
        { price: new Decimal(-1) },
        { price: null },
      ),
      product: is(x.negate().product(), 176, -5, null),
      weighted: is(x.weightedAvg(y), 5.75, 5, null),
      zeroWeights: is(y.weightedAvg(x.sub(5)), null, null, null),
      ofDecimals: is(price.weightedAvg(x.orElse(1)).round(4), new Decimal('0.1833'), new Decimal(-1), null),
      variance: is(x.populationVariance().round(9), 13.5, 0, null),
      stddev: is(x.populationStddev().round(9), 3.674234614, 0, null),
    })),
  ),

  test(
    'can join strings in an order',
    perGroup(({ x, y, name }) => ({
      descending: is(name.joinStrings('😀', { orderBy: y.desc() }), 'a😀g😀d😀f😀b', 'c', 'e'),
      nullsLast: is(name.joinStrings('', { orderBy: [x.desc(), y] }), 'gbfda', 'c', 'e'),
      nullsFirst: is(name.joinStrings('', { orderBy: [x.asc({ nulls: 'first' }), y.desc()] }), 'adfbg', 'c', 'e'),
      pastNulls: is(x.cast(t.string).joinStrings('+', { orderBy: x, where: y.gt(1) }), '1+4+11', '5', null),
    })),
  ),

  test(
    'can filter aggregates, and compute with them and with the keys',
    perGroup(({ group, x, y }) => ({
      rows: is(count({ where: x.gt(1) }), 3, 1, 0),
      sum: is(y.sum({ where: x.eq(4) }), 5, null, null),
      guarded: is(x.intDiv(x.sub(4)).sum({ where: x.neq(4) }), 1, 5, null),
      spread: is(x.max().sub(x.min()).orElse(-1), 10, 0, -1),
      withKey: is(count().add(group.mul(100)), 5, 101, 201),
      sorted: is(x.collectSet().sort(), [1, 4, 11], [5], null),
      monoid: is(product(x), 176, 5, 1),
    })),
  ),

  test('gives NaN for a statistic of an infinity, wherever that comes', async ({ of, gives }) => {
    const points = [
      { x: 6, y: 1 },
      { x: Infinity, y: 0 },
    ]
    for (const rows of [points, points.toReversed()])
      await gives(
        of(t.type({ x: t.number, y: t.number }), rows).aggregate(({ x, y }) => ({
          xy: x.covariance(y),
          yx: y.covariance(x),
          variance: x.variance(),
          stddev: x.stddev(),
          correlation: x.correlation(y),
        })),
        [{ xy: NaN, yx: NaN, variance: NaN, stddev: NaN, correlation: NaN }],
      )
  }),

  orderedTest(
    "takes a group's rows in order",
    perGroup(({ x, name }) => ({
      first: is(x.first(), 4, 5, null),
      last: is(name.last({ where: x.lt(10) }), 'f', 'c', null),
      firstOfTies: is(name.maxBy(x, { where: x.lt(10) }), 'b', 'c', null),
      list: is(x.collectList(), [4, 1, 4, 11], [5], null),
      set: is(x.collectSet(), [4, 1, 11], [5], null),
      joined: is(name.joinStrings('-'), 'a-b-d-f-g', 'c', 'e'),
      exponential: is(x.exponentialAvg(0.5), 7.125, 5, null),
      monoid: is(joined(name), 'abdfg', 'c', 'e'),
    })),
  ),
]

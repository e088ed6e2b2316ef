import { Decimal } from 'decimal.js'
import * as t from 'io-ts'
import { date, decimal, int, long, nullable } from '@twinframe/core/index'
import { test, type Case } from '../case'
import { decimals } from './numbers'
import { is, table } from './table'

export const moneyFunctions: readonly Case[] = [
  table('rounds decimals in each mode', decimal(8, 3), decimals('2.345', '-2.345', '2.355', '-0.001', '250'), x => ({
    halfUp: is(x.round(2, 'half-up'), ...decimals('2.35', '-2.35', '2.36', '0', '250')),
    halfEven: is(x.round(2, 'half-even'), ...decimals('2.34', '-2.34', '2.36', '0', '250')),
    down: is(x.round(2, 'down'), ...decimals('2.34', '-2.34', '2.35', '0', '250')),
    up: is(x.round(2, 'up'), ...decimals('2.35', '-2.35', '2.36', '-0.01', '250')),
    floor: is(x.round(2, 'floor'), ...decimals('2.34', '-2.35', '2.35', '-0.01', '250')),
    ceil: is(x.round(2, 'ceil'), ...decimals('2.35', '-2.34', '2.36', '0', '250')),
    morePlaces: is(x.round(5, 'up'), ...decimals('2.345', '-2.345', '2.355', '-0.001', '250')),
  })),

  table(
    'rounds doubles in each mode by their shortest text',
    nullable(t.number),
    [1.015, -0.125, 1.1, -0.001, NaN, null],
    x => ({
      halfEven: is(x.round(2, 'half-even'), 1.02, -0.12, 1.1, 0, NaN, null),
      down: is(x.round(2, 'down'), 1.01, -0.12, 1.1, 0, NaN, null),
      up: is(x.round(2, 'up'), 1.02, -0.13, 1.1, -0.01, NaN, null),
      floor: is(x.round(2, 'floor'), 1.01, -0.13, 1.1, -0.01, NaN, null),
      ceil: is(x.round(2, 'ceil'), 1.02, -0.12, 1.1, 0, NaN, null),
    }),
  ),

  table('rounds whole numbers to hundreds in each mode', int, [250, -350, 1], n => ({
    halfEven: is(n.round(-2, 'half-even'), 200, -400, 0),
    up: is(n.round(-2, 'up'), 300, -400, 100),
    floor: is(n.castOrFail(long).round(-2, 'floor'), 200n, -400n, 0n),
    tiny: is(n.castOrFail(decimal(20, 10)).round(-30, 'up'), ...decimals('1e30', '-1e30', '1e30')),
  })),

  // The product's type has six places, at which the first two rows are the same tie.
  table(
    'rounds a long product once in each mode',
    t.tuple([decimal(38, 10), decimal(20, 10)]),
    ['0.125', '0.1250000001', '-0.1200000001', '0.0000025'].map((text): [Decimal, Decimal] => [
      new Decimal(text),
      new Decimal(1),
    ]),
    ([a, b]) => ({
      halfEven: is(a.mul(b).round(2, 'half-even'), ...decimals('0.12', '0.13', '-0.12', '0')),
      lastPlace: is(a.mul(b).round(6, 'half-even'), ...decimals('0.125', '0.125', '-0.12', '0.000002')),
      up: is(a.mul(b).round(2, 'up'), ...decimals('0.13', '0.13', '-0.13', '0.01')),
      quotient: is(a.div(b).round(2, 'half-even'), ...decimals('0.12', '0.13', '-0.12', '0')),
    }),
  ),

  table(
    'clamps to bounds, of which a null is none',
    t.tuple([nullable(t.number), nullable(int)]),
    [
      [-5, 0],
      [12.5, 20],
      [7, null],
      [NaN, 1],
      [null, 1],
    ],
    ([x, bound]) => ({
      constants: is(x.clamp(0, 10), 0, 10, 7, NaN, null),
      column: is(x.clamp(bound, null), 0, 20, 7, NaN, null),
      crossed: is(x.clamp(bound, 15), 0, 15, 7, NaN, null),
      decimal: is(
        bound.castOrFail(decimal(5, 2)).clamp(0.5, 9.99),
        ...decimals('0.5', '9.99'),
        null,
        ...decimals('1', '1'),
      ),
    }),
  ),

  table(
    'puts values in buckets, each of which has its lower edge',
    nullable(t.number),
    [-0.5, -0, 9.99, 10, NaN, null],
    x => ({
      position: is(x.bucket([0, 10]), 0, 1, 1, 2, 2, null),
      negativeEdges: is(x.bucket([-2, -1, -0.5, -0.25]), 3, 4, 4, 4, 4, null),
      label: is(x.bucket([0, 10], ['refund', 'small', 'large']), 'refund', 'small', 'small', 'large', 'large', null),
      noEdges: is(x.bucket([]), 0, 0, 0, 0, 0, null),
      ofDecimals: is(x.unsafeCast(decimal(6, 2)).bucket([0, 9.995], [0, 0.1, 0.2]), 0, 0.1, 0.1, 0.2, null, null),
    }),
  ),

  table('puts dates in buckets, and clamps them', date, ['2024-12-31', '2025-01-01'], day => ({
    bucket: is(day.bucket(['2025-01-01'], ['old', 'new']), 'old', 'new'),
    clamp: is(day.clamp('2025-01-01', '2025-12-31'), '2025-01-01', '2025-01-01'),
  })),

  table(
    'writes numbers in patterns',
    nullable(decimal(12, 3)),
    [...decimals('1234567.895', '-1234.5', '-0.004'), null],
    x => ({
      grouped: is(x.format('#,##0.00'), '1,234,567.90', '-1,234.50', '0.00', null),
      accounting: is(x.format('$#,##0.00;($#,##0.00)'), '$1,234,567.90', '($1,234.50)', '$0.00', null),
      european: is(x.format('#,##0.0# €', { decimal: ',' }), '1.234.567,9 €', '-1.234,5 €', '0,0 €', null),
      lakhs: is(x.format('#,##,##0'), '12,34,568', '-1,235', '0', null),
      percentage: is(x.format('0.0%'), '123456789.5%', '-123450.0%', '-0.4%', null),
      padded: is(x.format("'No. '00000"), 'No. 1234568', '-No. 01235', 'No. 00000', null),
      double: is(x.cast(t.number).format('#.##'), '1234567.9', '-1234.5', '0', null),
    }),
  ),

  table(
    'reads numbers as people write them, and none that is in doubt',
    nullable(t.string),
    ['$1,234.50', '(12.00)', ' 7.5% ', '1,5', '1.234,5 €', '12,34,567-', '0,125', '1.5E+3', '--1', '', null],
    text => ({
      double: is(text.parseNumber(t.number), 1234.5, -12, 0.075, null, null, -1234567, null, 1500, null, null, null),
      int: is(text.parseNumber(int), null, -12, null, null, null, -1234567, null, 1500, null, null, null),
      european: is(
        text.parseNumber(decimal(8, 3), { decimal: ',' }),
        ...[null, null, null, ...decimals('1.5', '1234.5'), null, new Decimal('0.125'), null, null, null, null],
      ),
    }),
  ),

  test('refuses modes, bounds, edges and patterns that mean nothing', async ({ of, refuses }) => {
    const numbers = of(t.number, [])
    await refuses(() => numbers.select(x => x.round(2, 'bankers' as never)), /round takes one of half-up, half-even/)
    await refuses(() => numbers.select(x => x.clamp(5, 1)), /lower bound first/)
    await refuses(() => numbers.select(x => x.bucket([2, 1])), /ascending order/)
    await refuses(() => numbers.select(x => x.bucket([1], ['only'])), /takes 2 constant labels/)
    await refuses(() => numbers.select(x => x.format('#.##0,00')), /takes a pattern such as/)
    await refuses(() => numbers.select(x => x.format('0', { group: '.' })), /two different characters/)
  }),
]

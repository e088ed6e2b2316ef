import { Decimal } from 'decimal.js'
import * as t from 'io-ts'
import {
  and,
  binary,
  coalesce,
  date,
  decimal,
  greatest,
  int,
  isNull,
  least,
  lit,
  long,
  not,
  nullable,
  or,
  struct,
  when,
} from '@twinframe/core/index'
import type { Case } from '../case'
import { is, table } from './table'

export const comparisons: readonly Case[] = [
  table(
    'can compare, with NaN above Infinity and -0 equal to 0',
    t.tuple([nullable(t.number), t.number]),
    [
      [1, 2],
      [NaN, NaN],
      [NaN, Infinity],
      [-0, 0],
      [null, 1],
    ],
    ([a, b]) => ({
      eq: is(a.eq(b), false, true, false, true, null),
      neq: is(a.neq(b), true, false, true, false, null),
      lt: is(a.lt(b), true, false, false, false, null),
      lte: is(a.lte(b), true, true, false, true, null),
      gt: is(a.gt(b), false, false, true, false, null),
      gte: is(a.gte(b), false, true, true, true, null),
      eqNullSafe: is(a.eqNullSafe(b), false, true, false, true, false),
      eqNull: is(a.eqNullSafe(null), false, false, false, false, true),
      between: is(a.between(0, 1), true, false, false, true, null),
      isIn: is(a.isIn(0, NaN), false, true, true, true, null),
      isInNothing: is(a.isIn([]), false, false, false, false, null),
      isInColumns: is(a.isIn(1, b), true, true, false, true, null),
      isNull: is(a.isNull(), false, false, false, false, true),
      isNotNull: is(a.isNotNull(), true, true, true, true, false),
      isNaN: is(a.isNaN(), false, true, true, false, null),
      least: is(least(a, b), 1, NaN, Infinity, -0, 1),
      greatest: is(greatest(a, b, 1.5), 2, NaN, NaN, 1.5, 1.5),
      nullIf: is(b.nullIf(0), 2, NaN, Infinity, null, 1),
    }),
  ),

  table(
    'orders strings by code point, and bytes, arrays and records part by part',
    t.type({ text: t.string, bytes: binary, list: t.array(nullable(int)), point: t.type({ x: int, y: int }) }),
    [
      { text: '😀', bytes: Uint8Array.of(200), list: [1, null], point: { x: 1, y: 2 } },
      { text: 'Z', bytes: Uint8Array.of(1), list: [1], point: { x: 1, y: 3 } },
    ],
    r => ({
      text: is(r.text.gt('\uFFFD'), true, false),
      bytes: is(r.bytes.gt(Uint8Array.of(1, 0)), true, false),
      list: is(r.list.gt([1, 9]), true, false),
      record: is(struct(r.point).eq({ x: 1, y: 2 }), true, false),
      recordIsNull: is(isNull(r.point), false, false),
    }),
  ),

  table(
    'reads a constant as the type of its neighbour',
    t.type({ day: date, price: decimal(10, 2), id: long, huge: decimal(38, 0), fine: decimal(38, 37) }),
    [
      {
        day: '2025-06-30',
        price: new Decimal('0.10'),
        id: 2n ** 53n + 1n,
        huge: new Decimal('1e37'),
        fine: new Decimal('1.5'),
      },
      { day: '1969-12-31', price: new Decimal('3'), id: 3n, huge: new Decimal(1), fine: new Decimal(1) },
    ],
    r => ({
      day: is(r.day.gte('2025-01-01'), true, false),
      dayIn: is(r.day.isIn(new Set(['1969-12-31'] as const)), false, true),
      price: is(r.price.eq(0.1), true, false),
      priceIn: is(r.price.isIn(3, 0.101), false, true),
      id: is(r.id.gt(2n ** 53n), true, false),
      idAndInt: is(r.id.eq(3), false, true),
      beyond38Digits: is(r.huge.gt(r.fine), true, false),
      equalBeyond38Digits: is(r.huge.eq(r.fine), false, true),
      typed: is(lit('2024-02-29', date).year(), 2024, 2024),
    }),
  ),

  table(
    'can combine conditions in three-valued logic',
    t.tuple([nullable(t.boolean), nullable(t.boolean)]),
    [
      [true, null],
      [false, null],
      [null, true],
      [null, false],
    ],
    ([a, b]) => ({
      and: is(and(a, b), null, false, null, false),
      or: is(or(a, b), true, null, true, null),
      not: is(not(a), false, true, null, null),
      ofNone: is(and().and(or().not()), true, true, true, true),
    }),
  ),

  table('can choose by condition, by value and by presence', nullable(int), [0, 5, 50, null], n => ({
    when: is(when(n.gt(10), 'large').when(n.gt(0), 'small').otherwise('none'), 'none', 'small', 'large', 'none'),
    withoutOtherwise: is(when(n.gt(10), n), null, null, 50, null),
    widened: is(when(n.gt(10), n).otherwise(0.5), 0.5, 0.5, 50, 0.5),
    records: is(when(n.gt(10), { n }).otherwise({ n: 1 }), { n: 1 }, { n: 1 }, { n: 50 }, { n: 1 }),
    matches: is(
      n
        .matches()
        .when(0, 'empty')
        .when(size => size.lt(10), 'few')
        .otherwise('other'),
      'empty',
      'few',
      'other',
      'other',
    ),
    coalesce: is(coalesce(n.nullIf(0), n, -1), 0, 5, 50, -1),
  })),
]

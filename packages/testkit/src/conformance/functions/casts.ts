import { Decimal } from 'decimal.js'
import * as t from 'io-ts'
import { binary, date, decimal, float, int, long, nullable, struct, timestamp } from '@twinframe/core/index'
import { test, type Case } from '../case'
import { decimals } from './numbers'
import { is, table } from './table'

export const casts: readonly Case[] = [
  table(
    'can cast where nothing can fail',
    t.type({
      x: t.number,
      id: long,
      price: decimal(6, 2),
      flag: t.boolean,
      day: date,
      at: timestamp,
      list: t.array(int),
    }),
    [
      {
        x: 1e21,
        id: 2n ** 63n - 1n,
        price: new Decimal('-0.5'),
        flag: true,
        day: '0001-01-01',
        at: new Date(-1),
        list: [1],
      },
      {
        x: 0.1,
        id: 0n,
        price: new Decimal(12),
        flag: false,
        day: '2025-06-30',
        at: new Date('2025-06-30T12:00Z'),
        list: [],
      },
    ],
    r => ({
      doubleText: is(r.x.cast(t.string), '1e+21', '0.1'),
      doubleFloat: is(r.x.cast(float), Math.fround(1e21), Math.fround(0.1)),
      longText: is(r.id.cast(t.string), '9223372036854775807', '0'),
      longDouble: is(r.id.cast(t.number), 2 ** 63, 0),
      longFlag: is(r.id.cast(t.boolean), true, false),
      decimalText: is(r.price.cast(t.string), '-0.50', '12.00'),
      decimalDouble: is(r.price.cast(t.number), -0.5, 12),
      flagInt: is(r.flag.cast(int), 1, 0),
      flagText: is(r.flag.cast(t.string), 'true', 'false'),
      dayText: is(r.day.cast(t.string), '0001-01-01', '2025-06-30'),
      dayStart: is(r.day.cast(timestamp), new Date('0001-01-01T00:00Z'), new Date('2025-06-30T00:00Z')),
      atText: is(r.at.cast(t.string), '1969-12-31T23:59:59.999Z', '2025-06-30T12:00:00.000Z'),
      atDay: is(r.at.cast(date), '1969-12-31', '2025-06-30'),
      elements: is(r.list.cast(t.array(t.string)), ['1'], []),
    }),
  ),

  table(
    'reads numbers and booleans from text, or gives null',
    nullable(t.string),
    [' 1 ', '-2.555', '1e3', 'x', '', 'NaN', '9007199254740992', null],
    text => ({
      int: is(text.unsafeCast(int), 1, null, null, null, null, null, null, null),
      long: is(text.unsafeCast(long), 1n, null, null, null, null, null, 2n ** 53n, null),
      double: is(text.unsafeCast(t.number), 1, -2.555, 1000, null, null, NaN, 2 ** 53, null),
      decimal: is(text.unsafeCast(decimal(6, 2)), ...decimals('1', '-2.56', '1000'), null, null, null, null, null),
      boolean: is(text.unsafeCast(t.boolean), true, null, null, null, null, null, null, null),
    }),
  ),

  table(
    'reads ISO times from text, or gives null',
    t.string,
    ['2024-02-29', '2025-02-29', '2025-06-30 23:30:00.1239-02:00'],
    text => ({
      date: is(text.unsafeCast(date), '2024-02-29', null, '2025-06-30'),
      timestamp: is(
        text.unsafeCast(timestamp),
        new Date('2024-02-29T00:00Z'),
        null,
        new Date('2025-07-01T01:30:00.123Z'),
      ),
    }),
  ),

  table('cuts a double toward zero, and rounds it to a decimal', t.number, [-1.9, -0.5, 1.005, 1e18, Infinity], x => ({
    int: is(x.unsafeCast(int), -1, 0, 1, null, null),
    long: is(x.unsafeCast(long), -1n, 0n, 1n, 10n ** 18n, null),
    decimal: is(x.unsafeCast(decimal(4, 2)), ...decimals('-1.9', '-0.5', '1.01'), null, null),
  })),

  table(
    'casts a nested value whole or not at all',
    t.type({ list: t.array(t.string), id: int }),
    [
      { list: ['1', '2'], id: 1 },
      { list: ['1', 'x'], id: 2 },
    ],
    r => ({
      list: is(r.list.unsafeCast(t.array(int)), [1, 2], null),
      record: is(struct({ id: r.id }).castOrFail(t.type({ id: t.string })), { id: '1' }, { id: '2' }),
    }),
  ),

  table(
    'can turn bytes into base64, hex and UTF-8',
    binary,
    [Uint8Array.of(0xc3, 0xa9), Uint8Array.of(0xff), Uint8Array.of()],
    bytes => ({
      length: is(bytes.byteLength(), 2, 1, 0),
      base64: is(bytes.toBase64(), 'w6k=', '/w==', ''),
      hex: is(bytes.toHex(), 'c3a9', 'ff', ''),
      text: is(bytes.fromUtf8(), 'é', null, ''),
    }),
  ),

  table('can read bytes from base64, hex and UTF-8', t.string, ['0aFF', 'w6k=', 'é'], text => ({
    base64: is(text.fromBase64(), Uint8Array.of(0xd1, 0xa1, 0x45), Uint8Array.of(0xc3, 0xa9), null),
    hex: is(text.fromHex(), Uint8Array.of(10, 255), null, null),
    utf8: is(text.toUtf8().toHex(), '30614646', '77366b3d', 'c3a9'),
  })),

  test('fails castOrFail on the value that has no counterpart', ({ of, fails }) =>
    fails(
      of(t.string, ['1', 'seven']).select(text => text.castOrFail(int)),
      /castOrFail.*seven/,
    )),
]

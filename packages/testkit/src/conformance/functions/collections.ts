import { Decimal } from 'decimal.js'
import * as t from 'io-ts'
import {
  array,
  binary,
  date,
  decimal,
  int,
  long,
  mapFrom,
  mapOf,
  nullable,
  toJson,
  vector,
} from '@twinframe/core/index'
import type { Case } from '../case'
import { is, table } from './table'

const Payload = t.type({ id: long, price: decimal(20, 2), day: nullable(date), bytes: binary, tags: t.array(t.string) })

const payload = {
  id: 2n ** 63n - 1n,
  price: new Decimal('123456789012345678.90'),
  day: null,
  bytes: Uint8Array.of(255),
  tags: ['"\n'],
}

const PAYLOAD_TEXT =
  '{"id":9223372036854775807,"price":123456789012345678.90,"day":null,"bytes":"/w==","tags":["\\"\\n"]}'

export const collectionFunctions: readonly Case[] = [
  table(
    'can index, search, sort and combine arrays',
    nullable(t.array(nullable(int))),
    [[3, null, 1, 3], [], null],
    list => ({
      size: is(list.size(), 4, 0, null),
      get: is(list.get(2), 1, null, null),
      before: is(list.get(-1), null, null, null),
      at: is(list.at(-2), 1, null, null),
      contains: is(list.contains(1), true, false, null),
      indexOf: is(list.indexOf(3), 0, -1, null),
      slice: is(list.slice(1, -1), [null, 1], [], null),
      reverse: is(list.reverse(), [3, 1, null, 3], [], null),
      sort: is(list.sort(), [1, 3, 3, null], [], null),
      descending: is(list.sort('desc'), [3, 3, 1, null], [], null),
      distinct: is(list.distinct(), [3, null, 1], [], null),
      concat: is(list.concat([0.5]), [3, null, 1, 3, 0.5], [0.5], null),
      union: is(list.union([1, 2]), [3, null, 1, 2], [1, 2], null),
      intersect: is(list.intersect([null, 3]), [3, null], [], null),
      except: is(list.except([1]), [3, null], [], null),
      build: is(array(list.size(), 7), [4, 7], [0, 7], [null, 7]),
      flatten: is(array(list, [9]).flatten(), [3, null, 1, 3, 9], [9], [9]),
      join: is(list.transform(n => n.cast(t.string)).join('-'), '3-1-3', '', null),
    }),
  ),

  table(
    'can run column lambdas, which see the row and each other',
    t.type({ list: nullable(t.array(int)), step: int }),
    [
      { list: [1, 2, 3], step: 10 },
      { list: [], step: 0 },
      { list: null, step: 0 },
    ],
    ({ list, step }) => ({
      transform: is(
        list.transform((n, position) => n.mul(step).add(position)),
        [10, 21, 32],
        [],
        null,
      ),
      records: is(
        list.slice(0, 1).transform(n => ({ n, odd: n.mod(2).eq(1) })),
        [{ n: 1, odd: true }],
        [],
        null,
      ),
      nested: is(
        list.transform(n => list.filter(other => other.lt(n)).size()),
        [0, 1, 2],
        [],
        null,
      ),
      filter: is(
        list.filter(n => n.nullIf(1).gt(0)),
        [2, 3],
        [],
        null,
      ),
      exists: is(
        list.exists(n => n.gt(2)),
        true,
        false,
        null,
      ),
      unknown: is(
        list.exists(n => n.nullIf(1).gt(5)),
        null,
        false,
        null,
      ),
      forAll: is(
        list.forAll(n => n.gt(1)),
        false,
        true,
        null,
      ),
      aggregate: is(
        list.transform(n => n.add(1)).aggregate(0, (total, n) => total.add(n)),
        9,
        0,
        null,
      ),
      widening: is(
        list.aggregate(0, (total, n) => total.add(n.div(2))),
        3,
        0,
        null,
      ),
      becomingNull: is(
        list.aggregate(0, (total, n) => total.add(n.nullIf(2))),
        null,
        0,
        null,
      ),
      zipWith: is(
        list.zipWith([5, 6], (a, b) => a.add(b)),
        [6, 8, null],
        [null, null],
        null,
      ),
    }),
  ),

  table(
    'can total decimals and vectors',
    t.type({ lines: t.array(t.type({ price: decimal(6, 2), count: int })), point: vector }),
    [
      {
        lines: [
          { price: new Decimal('0.10'), count: 3 },
          { price: new Decimal('1.25'), count: 2 },
        ],
        point: Float64Array.of(3, 4),
      },
    ],
    r => ({
      total: is(
        r.lines.aggregate(0, (total, line) => total.add(line.price.mul(line.count))),
        new Decimal('2.8'),
      ),
      firstCount: is(r.lines.get(0).getChild('count'), 3),
      norm: is(r.point.aggregate(0, (total, x) => total.add(x.mul(x))).sqrt(), 5),
      stillAVector: is(r.point.reverse(), Float64Array.of(4, 3)),
    }),
  ),

  table(
    'can read and build maps',
    t.type({ scores: mapOf(t.string, nullable(int)), key: nullable(t.string) }),
    [
      {
        scores: new Map([
          ['b', null],
          ['a', 1],
        ]),
        key: 'a',
      },
      { scores: new Map(), key: null },
    ],
    ({ scores, key }) => ({
      size: is(scores.size(), 2, 0),
      get: is(scores.get(key), 1, null),
      has: is(scores.has('b'), true, false),
      keys: is(scores.keys(), ['a', 'b'], []),
      values: is(scores.values(), [1, null], []),
      entries: is(
        scores.entries(),
        [
          ['a', 1],
          ['b', null],
        ],
        [],
      ),
      back: is(
        scores
          .entries()
          .filter(([, score]) => score.isNotNull())
          .toMap(),
        new Map([['a', 1]]),
        new Map(),
      ),
      build: is(
        mapFrom(['z', 0], ['a', 1], [key, 2]),
        new Map([
          ['a', 2],
          ['z', 0],
        ]),
        new Map([
          ['a', 1],
          ['z', 0],
        ]),
      ),
    }),
  ),

  table(
    'writes JSON that keeps every digit',
    t.tuple([Payload, mapOf(int, t.number), t.record(t.string, t.boolean)]),
    [[payload, new Map([[1, NaN]]), { on: true }]],
    ([record, pairs, flags]) => ({
      record: is(toJson(record), PAYLOAD_TEXT),
      pairs: is(pairs.toJson(), '[[1,"NaN"]]'),
      flags: is(flags.toJson(), '{"on":true}'),
    }),
  ),

  table(
    'reads JSON that fits a codec, and gives null for the rest',
    t.string,
    [PAYLOAD_TEXT, '{"b": 2, "a": 1, "__proto__": 0}', '{"a": 1', '[1, 2.5]'],
    text => ({
      record: is(text.fromJson(Payload), payload, null, null, null),
      map: is(
        text.fromJson(mapOf(t.string, int)),
        null,
        new Map([
          ['__proto__', 0],
          ['a', 1],
          ['b', 2],
        ]),
        null,
        null,
      ),
      gaps: is(text.fromJson(t.type({ a: nullable(int) })), { a: null }, { a: 1 }, null, null),
      doubles: is(text.fromJson(t.array(t.number)), null, null, null, [1, 2.5]),
      ints: is(text.fromJson(t.array(int)), null, null, null, null),
    }),
  ),

  table(
    'totals an array, and finds its extremes',
    nullable(t.array(nullable(int))),
    [[3, null, -7, 5], [null], [], null],
    list => ({
      sum: is(list.arraySum(), 1, null, null, null),
      ofDoubles: is(list.transform(n => n.div(2)).arraySum(), 0.5, null, null, null),
      ofDecimals: is(
        list
          .transform(n => n.castOrFail(decimal(5, 2)))
          .arraySum()
          .cast(t.string),
        '1.00',
        null,
        null,
        null,
      ),
      ofLongDecimals: is(
        list
          .transform(n => n.castOrFail(decimal(30, 8)))
          .arraySum()
          .cast(t.string),
        '1.00000000',
        null,
        null,
        null,
      ),
      min: is(list.arrayMin(), -7, null, null, null),
      max: is(list.arrayMax(), 5, null, null, null),
      ofStrings: is(list.transform(n => n.cast(t.string)).arrayMin(), '-7', null, null, null),
    }),
  ),

  table(
    'sorts an array by a key, stably and with null keys last',
    nullable(t.array(t.tuple([t.string, nullable(int)]))),
    [
      [
        ['b', 2],
        ['n', null],
        ['😀', 1],
        ['a', 2],
      ],
      [],
      null,
    ],
    list => ({
      ascending: is(
        list.sortBy(([, n]) => n).transform(([name]) => name),
        ['😀', 'b', 'a', 'n'],
        [],
        null,
      ),
      descending: is(
        list.sortBy(([, n]) => n, 'desc').transform(([name]) => name),
        ['b', 'a', '😀', 'n'],
        [],
        null,
      ),
      twoKeys: is(
        list.sortBy(([name, n]) => [n, name]).transform(([name]) => name),
        ['😀', 'a', 'b', 'n'],
        [],
        null,
      ),
    }),
  ),
]

import { Decimal } from 'decimal.js'
import { none, some } from 'fp-ts/lib/Option.js'
import * as t from 'io-ts'
import { col } from '@twinframe/core/dynamic/index'
import {
  binary,
  custom,
  date,
  decimal,
  float,
  int,
  json,
  long,
  mapOf,
  nullable,
  option,
  timestamp,
  vector,
} from '@twinframe/core/index'
import { test, type Case } from '../case'
import { MaybeInt } from '../fixtures'

const Shape = t.union([t.type({ kind: t.literal('dot') }), t.type({ kind: t.literal('line'), drawn: timestamp })])
const Letters = custom(
  t.string,
  text => new Set(text),
  letters => [...letters].sort().join(''),
)
const Even = t.brand(int, (n): n is t.Branded<number, { readonly Even: symbol }> => n % 2 === 0, 'Even')

const carries = <A, O>(codec: t.Type<A, O>, values: readonly NoInfer<A>[], name = codec.name): Case =>
  test(`carries ${name} as a row, nested, and through a plain function`, async ({ of, gives }) => {
    await gives(of(codec, [...values, ...values]).distinct(), values)
    const Nested = t.type({ list: t.array(codec), maybe: option(t.tuple([codec])), map: mapOf(int, codec) })
    const nested = values.map(value => ({
      list: [value, ...values],
      maybe: some<[A]>([value]),
      map: new Map([[1, value]]),
    }))
    const all = [...nested, { list: [], maybe: none, map: new Map<number, A>() }]
    await gives(
      of(Nested, all).map(Nested, row => row),
      all,
    )
  })

const isKey = <A, O>(codec: t.Type<A, O>, values: readonly A[], name: string): Case =>
  test(`can group, join and order by ${name}`, async ({ of, gives, givesInOrder }) => {
    const Row = t.type({ rank: int, key: codec as t.Type<unknown> })
    const rows = values.map((key, rank) => ({ rank, key }))
    const [forwards, backwards] = [of(Row, rows), of(Row, rows.toReversed())]
    const groups = forwards.unionByName(backwards).groupByKey('key')
    await gives(
      groups.mapGroups(Row, (key, group) => ({ key, rank: group.length })),
      values.map(key => ({ key, rank: 2 })),
    )
    const joined = forwards.innerJoin(backwards.rename({ key: 'other' }), col('key').eqNullSafe(col('other')))
    await gives(
      joined.select(([l, r]) => l.rank.sub(r.rank)),
      rows.map(() => 0),
    )
    await givesInOrder(backwards.orderBy('key'), rows)
  })

/** The cases for one type, given some different values of it in ascending order. */
const casesFor = <A, O>(codec: t.Type<A, O>, values: readonly NoInfer<A>[], name = codec.name): Case[] => [
  carries(codec, values, name),
  isKey(codec, values, name),
]

const decimals = (...texts: string[]): Decimal[] => texts.map(text => new Decimal(text))
const bytes = (...lists: number[][]): Uint8Array[] => lists.map(list => new Uint8Array(list))

export const types = [
  ...casesFor(t.null, [null]),
  ...casesFor(t.boolean, [false, true]),
  ...casesFor(int, [1 - 2 ** 53, -(2 ** 31) - 1, 0, 2 ** 31, 2 ** 53 - 1]),
  ...casesFor(long, [-(2n ** 63n), -1n, 2n ** 53n, 2n ** 53n + 1n, 2n ** 63n - 1n]),
  ...casesFor(t.number, [-Infinity, -0.1, 0, Number.MIN_VALUE, Number.MAX_VALUE, Infinity, NaN]),
  ...casesFor(float, [-Infinity, 0.5, Math.fround(0.7), NaN]),
  ...casesFor(decimal(9, 2), decimals('-9999999.99', '0', '0.01', '1.5')),
  ...casesFor(
    decimal(38, 10),
    decimals(`-${'9'.repeat(28)}.${'9'.repeat(10)}`, '-1e-10', '1844674407.3709551616', '1e27'),
  ),
  ...casesFor(t.string, ['', '\0', ' ', 'A', 'a', 'a ', "it's \\ \n", 'é', '\ufeffx', '～', '😀']),
  ...casesFor(binary, bytes([], [0], [0, 0], [127], [128], [255, 1])),
  ...casesFor(date, ['0001-01-01', '1582-10-10', '1969-12-31', '2024-02-29', '9999-12-31']),
  ...casesFor(
    timestamp,
    ['0001-01-01T00:00:00Z', '1969-12-31T23:59:59.999Z', '9999-12-31T23:59:59.999Z'].map(text => new Date(text)),
  ),
  ...casesFor(t.keyof({ low: null, high: null }), ['high', 'low']),
  ...casesFor(Even, [2, 4].filter(Even.is)),
  ...casesFor(MaybeInt, [-1, 0, null]),
  carries(option(option(t.string)), [some(some('')), some(none), none]),
  ...casesFor(t.tuple([MaybeInt, t.string]), [
    [1, 'b'],
    [2, 'a'],
    [null, ''],
  ]),
  ...casesFor(nullable(t.type({ a: MaybeInt })), [{ a: 1 }, { a: null }, null]),
  ...casesFor(t.partial({ a: int, b: t.string }), [{ a: 1, b: 'x' }, { a: 1 }, {}]),
  ...casesFor(t.array(MaybeInt), [[], [1], [1, 2], [1, null], [2], [null]]),
  ...casesFor(t.array(t.array(t.string)), [[], [[]], [[], []], [['a'], ['b']], [['a', 'b']]]),
  ...casesFor(
    vector,
    [[], [0.5], [0.5, NaN]].map(list => new Float64Array(list)),
  ),
  ...casesFor(t.record(t.string, int), [{}, { a: 1 }, { a: 1, b: 0 }, { a: 2 }]),
  ...casesFor(mapOf(date, MaybeInt), [new Map(), new Map([['2025-01-01', 1]]), new Map([['2025-01-01', null]])]),
  ...casesFor(Letters, [new Set(''), new Set('ab'), new Set('b')], 'a custom type'),
  ...casesFor(json(Shape), [{ kind: 'line', drawn: new Date(0) }, { kind: 'dot' }], 'a tagged union as JSON'),

  test('drops the fields that are not in the codec', ({ of, gives }) => {
    const Row = t.readonly(t.intersection([t.strict({ a: int }), t.exact(t.type({ b: t.type({ c: t.Int }) }))]))
    const b = { c: 2 as t.Int }
    const wide = { a: 1, b: { ...b, d: 3 }, e: 4 }
    return gives(of(Row, [wide]), [{ a: 1, b }])
  }),

  test('settles values on entry: no -0 in an int, 32 bits in a float, no lone surrogate in a string', async ({
    of,
    gives,
  }) => {
    const Row = t.tuple([int, float, t.string, t.number])
    const settled: t.TypeOf<typeof Row> = [0, Math.fround(0.1), 'a\ufffd', -0]
    await gives(of(Row, [[-0, 0.1, 'a\ud800', -0]]), [settled])
    await gives(
      of(int, [1]).map(Row, () => [-0, 0.1, 'a\ud800', -0]),
      [settled],
    )
  }),

  test('compares maps and JSON by their contents, in whatever order they were written', async ({ of, gives }) => {
    const rows = [
      { a: 1, b: 2 },
      { b: 2, a: 1 },
    ]
    await gives(of(t.record(t.string, int), rows).distinct(), [{ a: 1, b: 2 }])
    await gives(of(json(t.UnknownRecord), rows).distinct(), [{ a: 1, b: 2 }])
    await gives(
      of(mapOf(int, int), [
        new Map([
          [2, 0],
          [1, 0],
        ]),
      ]),
      [
        new Map([
          [1, 0],
          [2, 0],
        ]),
      ],
    )
  }),
]

// Tagged unions and the codecs of io-ts-types, from their schemas to files and back.
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import fc from 'fast-check'
import { none, some } from 'fp-ts/lib/Option.js'
import * as t from 'io-ts'
import * as tt from 'io-ts-types'
import { date, Decimal, decimal, describeSchema, from, fromColumns, int, nullable, option } from 'twinframe'
import * as io from 'twinframe/io'
import { arbitraryRows } from 'twinframe/testkit'
import { useEngines } from '../engines'

const engines = useEngines()
const folder = mkdtempSync(join(tmpdir(), 'twinframe-schemas-'))
afterAll(() => rmSync(folder, { recursive: true }))

const bytes = text => new TextEncoder().encode(text)
const described = codec => describeSchema(from(engines.named('array'), codec, []).schema)
const kind = name => t.literal(name)

const Event = t.intersection([
  t.type({ id: int }),
  t.union([
    t.type({ kind: kind('sale'), amount: decimal(9, 2), coupon: option(t.string), data: t.type({ day: date }) }),
    t.type({ kind: kind('refund'), full: t.literal(true), reason: nullable(t.string) }),
    t.type({ kind: kind('refund'), full: t.literal(false), amount: decimal(9, 2), data: t.type({ n: int }) }),
    t.type({ kind: kind('ping') }),
  ]),
])

const Wire = t.type({
  at: tt.DateFromISOString,
  price: tt.NumberFromString,
  big: tt.BigIntFromString,
  note: tt.optionFromNullable(tt.NonEmptyString),
  until: tt.optionFromNullable(tt.DateFromISOString),
  lines: tt.nonEmptyArray(t.type({ n: tt.IntFromString })),
})

describe('schemas', () => {
  test.each([
    [
      t.union([t.type({ k: kind('a'), x: int }), t.null, t.type({ k: kind('b') })]),
      '{ k: "a", x: int } | { k: "b" } | null',
    ],
    [tt.option(int), 'Option<int>'],
    [tt.optionFromNullable(decimal(9, 2)), 'Option<decimal(9, 2)>'],
    [tt.optionFromNullable(t.keyof({ a: null, b: null })), 'Option<string>'],
    [tt.optionFromNullable(t.array(tt.NumberFromString)), 'Option<Array<double>>'],
    [tt.optionFromNullable(t.record(t.string, int)), 'Option<Record<string, int>>'],
    [tt.optionFromNullable(t.tuple([int, date])), 'Option<[int, date]>'],
    [
      tt.optionFromNullable(t.intersection([t.type({ a: int }), t.partial({ b: date })])),
      'Option<{ a: int, b?: date }>',
    ],
    [tt.optionFromNullable(t.strict({ a: int, b: nullable(date) }), 'Maybe'), 'Option<{ a: int, b: date | null }>'],
  ])('reads codec %#', (codec, text) => expect(described(codec)).toBe(text))

  test.each([
    [
      t.union([t.type({ k: kind('a'), x: int }), t.type({ k: kind('b'), x: date })]),
      /field x is int in one member and date in another/,
    ],
    [
      t.union([t.type({ a: int }), t.type({ b: int })]),
      /nor records that a field of literals tells apart; wrap it in json/,
    ],
    [tt.optionFromNullable(t.unknown), /use twinframe's option\(codec\)/],
    [tt.setFromArray(t.string, { compare: () => 0, equals: () => true }), /has no column type/],
  ])('refuses codec %#', (codec, message) => expect(() => described(codec)).toThrow(message))
})

describe.each(engines.names)('on the %s engine', name => {
  const read = async (reader, text, schema, options = {}) =>
    (await reader(engines.named(name), bytes(text), { schema, ...options })).collect()

  test.each([
    ['csv', io.writeCsv, io.readCsv],
    ['jsonl', io.writeJson, io.readJson],
    ['parquet', io.writeParquet, io.readParquet],
    ['arrow', io.writeArrow, io.readArrow],
  ])('generated rows come back from %s', async (extension, write, reader) => {
    const Nested = t.type({ last: nullable(Event), all: t.array(Event) })
    for (const schema of [Event, Nested, Wire]) {
      const generated = fc.sample(arbitraryRows(schema), { seed: 1, numRuns: 6 }).flat()
      const rows = from(
        engines.named(name),
        schema,
        generated.filter(row => !Number.isNaN(row.price)),
      )
      const path = join(folder, `rows.${extension}`)
      await write(rows, path)
      const back = await (await reader(engines.named(name), path, { schema })).collect()
      expect(back.length).toBeGreaterThan(10)
      expect(back.every(schema.is)).toBe(true)
      expect(back).toStrictEqual(await rows.collect())
    }
  })

  test('reads each member from its own keys, and sets aside what is no member', async () => {
    const lines = [
      '{"id":1,"kind":"ping","amount":5}',
      '{"id":2,"kind":"refund","full":true,"reason":null}',
      '{"id":3,"kind":"sale","data":{"day":"2025-06-30"}}',
      '{"id":4,"kind":"refund","full":false,"amount":1.5,"data":{"n":2}}',
    ].join('\n')
    await expect(read(io.readJson, lines, Event)).rejects.toThrow(
      /line 3.*expected decimal\(9, 2\) at amount, but found null/,
    )
    const rejects = jest.fn()
    expect(await read(io.readJson, lines, Event, { rejects })).toStrictEqual([
      { id: 1, kind: 'ping' },
      { id: 2, kind: 'refund', full: true, reason: null },
      { id: 4, kind: 'refund', full: false, amount: new Decimal(1.5), data: { n: 2 } },
    ])
    const rows = await io.readJson(engines.named(name), bytes(lines), { schema: Event, rejects })
    expect(await rows.select(e => e.amount).collect()).toEqual([null, null, new Decimal(1.5)])
  })

  test('a member’s own decoding applies to that member alone', async () => {
    const Counted = t.union([t.type({ k: kind('a'), n: tt.fromNullable(int, 7) }), t.type({ k: kind('b'), n: int })])
    expect(await read(io.readCsv, 'k,n\na,\nb,1\n', Counted)).toEqual([
      { k: 'a', n: 7 },
      { k: 'b', n: 1 },
    ])
    await expect(read(io.readCsv, 'k,n\nb,\n', Counted)).rejects.toThrow('expected int at n')
    const columns = fromColumns(engines.named(name), Event, { id: [1], kind: ['sale'], coupon: [none], reason: [null] })
    await expect(columns.collect()).rejects.toThrow('at amount')
  })

  test('reads the encoded forms of io-ts-types', async () => {
    const given = {
      at: '2025-06-30T12:00:00Z',
      price: '1.5',
      big: '9007199254740993',
      note: 'a',
      until: null,
      lines: [{ n: '2' }],
    }
    const row = {
      at: new Date(given.at),
      price: 1.5,
      big: 9007199254740993n,
      note: some('a'),
      until: none,
      lines: [{ n: 2 }],
    }
    expect(await read(io.readJson, JSON.stringify(given), Wire)).toEqual([row])
    expect(await from(engines.named(name), Wire, [given], { decode: true }).collect()).toEqual([row])
    await expect(read(io.readJson, JSON.stringify({ ...given, lines: [] }), Wire)).rejects.toThrow('NonEmptyArray')
    await expect(from(engines.named(name), Wire, [{ ...row, note: some('') }]).collect()).rejects.toThrow('at note')
  })

  test('a fallback does not replace a value that is decoded already', async () => {
    const Row = t.type({ n: tt.withFallback(tt.NumberFromString, 0) })
    expect(await read(io.readCsv, 'n\n1.5\nx\n', Row)).toEqual([{ n: 1.5 }, { n: 0 }])
  })
})

import fc from 'fast-check'
import * as t from 'io-ts'
import { binary, custom, date, decimal, float, from, int, json, long, mapOf, nullable } from 'twinframe'
import { option, SchemaError, timestamp, vector } from 'twinframe'
import { arbitraryRows, arrayEngine, collectSync } from 'twinframe/testkit'

const inputsOf = (codec, options?) => fc.sample(arbitraryRows(codec, options), { numRuns: 150, seed: 1 })
const valuesOf = (codec, options?) => inputsOf(codec, options).flat()

const Tree = t.recursion('Tree', self => t.type({ label: t.string, children: t.array(self) }))
const Payment = t.union([t.type({ kind: t.literal('card'), last: int }), t.type({ kind: t.literal('cash') })])
const Seconds = new t.Type(
  'Seconds',
  value => typeof value?.seconds === 'number',
  (input, context) => (Number.isInteger(input) ? t.success({ seconds: input }) : t.failure(input, context)),
  ({ seconds }) => seconds,
)

const codecs = {
  scalars: t.type({ a: t.boolean, b: int, c: long, d: t.number, e: float, f: t.string, g: binary, h: t.null }),
  times: t.tuple([date, timestamp]),
  decimals: t.tuple([decimal(1, 0), decimal(2, 2), decimal(12, 2), decimal(38, 0), decimal(38, 38)]),
  "io-ts's own numbers": t.tuple([t.Int, t.bigint]),
  literals: t.tuple([t.literal(3), t.keyof({ x: null, y: null }), t.union([t.literal('p'), t.literal('q')])]),
  collections: t.tuple([t.array(t.readonlyArray(int)), t.record(t.string, int), vector]),
  'maps whose keys can be equal without being identical': t.tuple([mapOf(t.number, int), mapOf(t.tuple([float]), int)]),
  'a record with listed keys': t.record(t.keyof({ x: null, y: null }), int),
  'every way to be missing': t.intersection([
    t.strict({ a: nullable(int), b: option(nullable(int)), c: t.union([int, t.undefined]) }),
    t.readonly(t.partial({ d: option(t.string) })),
  ]),
  'awkward names': t.type({ ['__proto__']: int, constructor: int, 2024: int, 'a.b': int }),
  refinements: t.tuple([t.brand(int, n => n > 0, 'Positive'), t.refinement(t.string, text => /^\w+@\w+\./.test(text))]),
  'a custom type that refuses most of its base': custom(t.string, text => new URL(text), String),
  'tagged unions, recursive types and codecs of their own in JSON': t.tuple([json(Payment), json(Tree), json(Seconds)]),
}

test.each(Object.entries(codecs))('gives varied rows that an engine takes for %s', (_, codec) => {
  const rows = valuesOf(codec)
  expect(collectSync(from(arrayEngine, codec, rows))).toHaveLength(rows.length)
  expect(collectSync(from(arrayEngine, codec, rows).distinct()).length).toBeGreaterThan(1)
})

test('brings up nulls, NaN, -0, limits, emoji and empty inputs', () => {
  expect(valuesOf(nullable(t.number))).toEqual(expect.arrayContaining([null, NaN, -0, Infinity, Number.MAX_VALUE]))
  expect(valuesOf(int)).toEqual(expect.arrayContaining([Number.MAX_SAFE_INTEGER, Number.MIN_SAFE_INTEGER]))
  expect(valuesOf(long)).toEqual(expect.arrayContaining([2n ** 63n - 1n, -(2n ** 63n)]))
  expect(valuesOf(date)).toEqual(expect.arrayContaining(['0001-01-01', '9999-12-31']))
  expect(valuesOf(t.string)).toEqual(expect.arrayContaining(['', '😀']))
  expect(inputsOf(int)).toContainEqual([])
})

test.each([int, t.number, t.string, date, long, decimal(9, 2)].map(codec => [codec.name, codec]))(
  'makes keys of %s collide across inputs in most runs',
  (_, codec) => {
    const pairs = fc.sample(fc.tuple(arbitraryRows(codec), arbitraryRows(codec)), { numRuns: 100, seed: 1 })
    const joining = pairs.filter(([left, right]) => left.some(key => right.map(String).includes(String(key))))
    expect(joining.length).toBeGreaterThan(50)
  },
)

test('takes overrides for fields at any depth', () => {
  const Order = t.type({ id: nullable(int), lines: t.array(t.type({ sku: t.string, count: int })) })
  const orders = valuesOf(Order, { overrides: { id: fc.constant(7), lines: { sku: fc.constant('tea') } } })
  const lines = orders.flatMap(order => order.lines)
  expect(new Set(orders.map(order => order.id))).toEqual(new Set([7]))
  expect(new Set(lines.map(line => line.sku))).toEqual(new Set(['tea']))
  expect(new Set(lines.map(line => line.count)).size).toBeGreaterThan(1)
})

test('keeps to the numbers of rows asked for', () => {
  expect(new Set(inputsOf(int, { minRows: 2, maxRows: 3 }).map(rows => rows.length))).toEqual(new Set([2, 3]))
  expect(() => arbitraryRows(int, { minRows: 3, maxRows: 2 })).toThrow(/minRows and maxRows/)
})

test('refuses an override of a field that is not there, or that is no arbitrary', () => {
  const Order = t.type({ amount: int })
  expect(() => arbitraryRows(Order, { overrides: { amuont: fc.nat() } })).toThrow(/did you mean "amount"/)
  expect(() => arbitraryRows(Order, { overrides: { amount: 5 } })).toThrow(/must be a fast-check arbitrary/)
})

test('asks for an override, rather than search for ever, where no value meets a refinement', () => {
  const Account = t.type({ iban: t.refinement(t.string, text => /^DE\d{20}$/.test(text), 'Iban') })
  expect(() => arbitraryRows(Account)).toThrow(SchemaError)
  expect(() => arbitraryRows(Account)).toThrow(/no value of Iban for iban; give a fast-check arbitrary/)
  const iban = `DE${'1'.repeat(20)}`
  expect(valuesOf(Account, { overrides: { iban: fc.constant(iban) } })[0]).toEqual({ iban })
})

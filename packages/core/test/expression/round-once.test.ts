import fc from 'fast-check'
import * as t from 'io-ts'
import { Decimal, decimal, describeSchema, from, int, long } from 'twinframe'
import { arrayEngine, collectSync } from 'twinframe/testkit'
import { useWarnings } from '../warnings'

const Exact = Decimal.clone({ precision: 200, rounding: Decimal.ROUND_DOWN })
const warnings = useWarnings()

const pairOf = (left, right, a = '1', b = '1') =>
  from(arrayEngine, t.tuple([left, right]), [[new Decimal(a), new Decimal(b)]])

test("rounds a sum's product once", () => {
  const amounts = from(arrayEngine, t.type({ amount: decimal(28, 2) }), [{ amount: new Decimal('1141.49') }])
  const total = amounts.aggregate(r => ({ total: r.amount.sum().mul(1.08345671).round(2) }))
  expect(collectSync(total)).toEqual([{ total: new Decimal('1236.75') }])
  expect(describeSchema(total.schema)).toBe('{ total: decimal(35, 2) | null }')
  expect(warnings()).toEqual([])
})

test('agrees with decimal.js on every way to round a result', () => {
  const types = fc.constantFrom([38, 2], [38, 10], [38, 18], [30, 8], [9, 8], [10, 2])
  // Runs of nines and fives put results just beside a tie.
  const digits = fc.string({
    unit: fc.constantFrom('0', '0000', '1', '4', '5', '9', '99999'),
    minLength: 1,
    maxLength: 6,
  })
  const operand = fc
    .tuple(types, fc.constantFrom('', '-'), fc.nat(9), digits)
    .map(([[precision, scale], sign, whole, fraction]) => ({
      codec: decimal(precision, scale),
      value: `${sign}${whole}.${fraction.slice(0, scale)}`,
    }))
  const operators = fc.constantFrom('add', 'sub', 'mul', 'div')
  const property = fc.property(operand, operand, operators, fc.nat(12), (a, b, operator, places) => {
    fc.pre(operator !== 'div' || Math.abs(Number(b.value)) > 1e-6)
    const exact = new Exact(a.value)[operator](b.value)
    const results = pairOf(a.codec, b.codec, a.value, b.value).select(([x, y]) => [
      x[operator](y).round(Math.min(places, 2)),
      x[operator](y).round(Math.min(places, 2), 'half-even'),
      x[operator](y).round(Math.min(places, 2), 'up'),
      x[operator](y).floor(),
      x[operator](y).ceil(),
      x[operator](y).castOrFail(decimal(30, places)),
      x[operator](y).castOrFail(long),
      ...(operator === 'mul' || operator === 'div' ? [x[operator](y, { scale: places })] : []),
    ])
    const to = (count, mode = Decimal.ROUND_HALF_UP) => exact.toDecimalPlaces(count, mode).add(0).toFixed()
    const expected = [
      to(Math.min(places, 2)),
      to(Math.min(places, 2), Decimal.ROUND_HALF_EVEN),
      to(Math.min(places, 2), Decimal.ROUND_UP),
      to(0, Decimal.ROUND_FLOOR),
      to(0, Decimal.ROUND_CEIL),
      to(places),
      to(0, Decimal.ROUND_DOWN),
      to(places),
    ]
    const [actual] = collectSync(results)
    expect(actual.map(value => new Exact(String(value)).toFixed())).toEqual(expected.slice(0, actual.length))
  })
  fc.assert(property, { seed: 1, numRuns: 1500 })
  expect(warnings()).toEqual([])
})

describe('at decimal(38, 18)', () => {
  const wide = pairOf(decimal(38, 18), decimal(38, 18), '0.0000004')

  test.each([
    ['a scale', ([a, b]) => a.mul(b, { scale: 18 })],
    ['a cast', ([a, b]) => a.mul(b).castOrFail(decimal(38, 18))],
    ['a cast to a double', ([a, b]) => a.mul(b).cast(t.number)],
    ['the scale of a quotient', ([a, b]) => a.div(b, { scale: 7 })],
  ])('%s keeps the digits', (_, column) => {
    expect(Number(collectSync(wide.select(column))[0])).toBe(0.0000004)
    expect(warnings()).toEqual([])
  })

  test.each([
    ['mul', 6, ([a, b]) => a.mul(b)],
    ['mul', 6, ([a, b]) => a.mul(b).round(10)],
    ['mul', 6, ([a, b]) => a.mul(b).negate().round(2)],
    ['add', 17, ([a, b]) => a.add(b)],
    ['div', 6, ([a, b]) => a.div(b)],
  ])('%s warns that it keeps %i places', (name, places, column) => {
    wide.select(column)
    expect(warnings()).toEqual([expect.stringMatching(`${name} \\(.*round-once.test.ts:\\d+\\).* to ${places} places`)])
  })

  test('the type is still the one that Spark gives', () => {
    expect(describeSchema(wide.select(([a, b]) => a.mul(b)).schema)).toBe('decimal(38, 6)')
  })

  test("an aggregate's operand warns too", () => {
    wide.aggregate(([a, b]) => ({ total: a.mul(b).sum() }))
    expect(warnings()).toHaveLength(1)
  })
})

test('says nothing of an ordinary quotient, unless it is rounded to places that it lacks', () => {
  const totals = pairOf(decimal(38, 2), decimal(38, 2))
  totals.select(([a, b]) => [a.div(b), a.add(b), a.mul(b)])
  expect(warnings()).toEqual([])
  totals.select(([a, b]) => a.div(b).round(8))
  expect(warnings()).toEqual([expect.stringContaining('div(other, { scale: 8 })')])
})

test.each([
  [/scale only with a decimal/, n => n.mul(2, { scale: 1 })],
  [/from 0 to 38/, n => n.castOrFail(decimal(5, 0)).mul(2, { scale: 39 })],
  [/also given { places: 1 }/, n => n.div(2, { places: 1 })],
])('refuses a scale that means nothing: %s', (message, column) => {
  expect(() => from(arrayEngine, int, []).select(column)).toThrow(message)
})

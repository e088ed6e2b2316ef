import { field, input, literal, tuple } from '@twinframe/core/expression/build'
import type { Expression } from '@twinframe/core/expression/expression'
import { DATE, DOUBLE, INT, LONG, TIMESTAMP } from '@twinframe/core/functions/declaration'
import { magnitude, ROUNDING_MODES, ROUNDINGS } from '@twinframe/core/functions/exact'
import { describeSchema } from '@twinframe/core/schema/describe'
import { decimalSchema, tupleSchema } from '@twinframe/core/schema/schema'
import { DATE_RANGE } from '@twinframe/core/schema/value'
import fc from 'fast-check'
import { call, checkAgreement, expectAgreement, run, useEngines } from './agreement'

const engines = useEngines()

const DECIMALS = [decimalSchema(38, 0), decimalSchema(38, 38), decimalSchema(19, 4), decimalSchema(1, 1)]
const named = <T>(cases: T[], name: (each: T) => string) => cases.map(each => [name(each), each] as const)

describe('decimals at the ends of precision and scale', () => {
  const pairs = DECIMALS.flatMap(left => DECIMALS.map(right => [left, right]))

  test.each(named(pairs, pair => pair.map(describeSchema).join(' with ')))('can calculate %s', async (_, types) => {
    for (const name of ['add', 'mul', 'div', 'mod', 'intDiv', 'lt'] as const)
      await checkAgreement(engines, types, operands => call(name, operands), 2)
  })

  test.each(named(DECIMALS, describeSchema))('can cast and round %s', async (_, type) => {
    for (const target of [DOUBLE, LONG, ...DECIMALS])
      await checkAgreement(engines, [type], operands => call('unsafeCast', operands, { target }), 3)
    for (const digits of [-340, -38, -37, 20, 340])
      await checkAgreement(engines, [type], operands => call('round', operands, { options: { digits } }), 2)
    for (const options of [
      { digits: -36, mode: 'up' },
      { digits: -340, mode: 'floor' },
      { digits: 0, mode: 'half-even' },
    ])
      await checkAgreement(engines, [type], operands => call('roundInMode', operands, { options }), 2)
  })

  test('can divide where a limb of the quotient is first estimated too high', async () => {
    const limbs = fc.array(fc.constantFrom(0n, 1n, 2n ** 31n - 1n, 2n ** 31n, 2n ** 32n - 1n), { maxLength: 4 })
    const numbers = limbs.map(parts => parts.reduce((value, limb) => (value << 32n) | limb, 0n) % 2n ** 126n)
    const rows = fc.sample(fc.tuple(numbers, numbers), { seed: 1, numRuns: 600 })
    const schema = tupleSchema([DECIMALS[0]!, DECIMALS[0]!])
    for (const name of ['mod', 'tryDiv'] as const)
      await expectAgreement(
        engines[0]!,
        { schema, rows },
        call(name, [field(input(schema), 0), field(input(schema), 1)]),
      )
  })

  test('can calculate on either side of each width that a batch can take', async () => {
    const powers = [0, 1, 31, 32, 33, 61, 62, 63, 64, 65, 95, 124, 125, 126].map(bits => 1n << BigInt(bits))
    const edges = powers.flatMap(power => [power, power - 1n, -power])
    const schema = tupleSchema([DECIMALS[0]!, DECIMALS[0]!])
    const operands = [field(input(schema), 0), field(input(schema), 1)]
    const data = { schema, rows: edges.flatMap(a => edges.map(b => [a, b])), isStreamed: true }
    // With one row to a batch, each pair has a width of its own.
    for (const name of ['add', 'mul', 'mod', 'tryDiv'] as const)
      await expectAgreement(engines[2]!, data, call(name, operands))
  })

  test.each(ROUNDINGS)('can divide 128 bits by 64, rounding %s', rounding => {
    const limbs = fc.oneof(fc.constantFrom(0n, 1n, 2n ** 31n, 2n ** 32n - 1n), fc.bigInt(0n, 2n ** 32n - 1n))
    const upTo = (bits: number) =>
      fc
        .tuple(fc.array(limbs, { minLength: 4, maxLength: 4 }), fc.nat(bits), fc.constantFrom(1n, -1n))
        .map(
          ([parts, fewer, sign]) =>
            sign * (parts.reduce((value, limb) => (value << 32n) | limb) >> BigInt(128 - bits + (fewer >> 1))),
        )
    const rows = fc.sample(fc.tuple(upTo(126), upTo(62)), { seed: 1, numRuns: 1500, unbiased: true })
    const schema = tupleSchema([DECIMALS[0]!, DECIMALS[0]!])
    const quotient = call('tryDiv', [field(input(schema), 0), field(input(schema), 1)], {
      options: { scale: 0, rounding },
    })
    return expectAgreement(engines[0]!, { schema, rows }, quotient)
  })

  test('can carry a price through discount and tax', () => {
    const [money, one] = [decimalSchema(15, 2), literal(1n, decimalSchema(1, 0))]
    const charge = ([price, discount, tax]: Expression[]) =>
      call('mul', [call('mul', [price!, call('sub', [one, discount!])]), call('add', [one, tax!])])
    return checkAgreement(engines, [money, money, money], charge, 20)
  })
})

test.each(ROUNDINGS)('divides exactly where doubles only just can, or cannot, rounding %s', async rounding => {
  const schema = tupleSchema([decimalSchema(18, 0), decimalSchema(18, 0)])
  const operands = [field(input(schema), 0), field(input(schema), 1)]
  for (const bits of [30n, 50n, 54n]) {
    const divisors = fc
      .tuple(fc.bigInt(-(1n << bits), 1n << bits), fc.bigInt(0n, bits))
      .map(([b, shift]) => b >> shift || 1n)
    const cases = fc.tuple(divisors, fc.constantFrom(1n, -1n), fc.boolean(), fc.bigInt(0n, 2n))
    // Each dividend is about as large as it can be, and next to a multiple of its divisor or to a half.
    const rows = fc.sample(cases, { seed: 1, numRuns: 300, unbiased: true }).map(([b, sign, isHalf, less]) => {
      const multiple = (((1n << bits) - 2n) / b) * b
      return [sign * (multiple - (isHalf ? magnitude(b) / 2n : 0n) + 1n - less), b]
    })
    await expectAgreement(engines[0]!, { schema, rows }, call('div', operands, { options: { scale: 0, rounding } }))
    await expectAgreement(engines[0]!, { schema, rows }, call('mod', operands))
  }
})

describe('rounding a double', () => {
  const round = (digits: number) => call('round', [input(DOUBLE)], { options: { digits } })

  test('goes by its shortest text', async () => {
    const rows = [1.015, -1.005, 1.0149999999999997, -0.001]
    expect(await run(engines[0]!, { schema: DOUBLE, rows }, round(2))).toEqual([1.02, -1.01, 1.01, 0])
  })

  test.each([0, 1, 2, 5, 9, 15, 22])('to %i places is right where a double has no digit to spare', digits => {
    const texts = fc.tuple(fc.bigInt(10n ** 14n, 10n ** 18n), fc.nat(3), fc.nat(99))
    const rows = fc
      .sample(texts, { seed: digits, numRuns: 1500, unbiased: true })
      .map(([whole, dropped, fraction]) => Number(`${whole / 10n ** BigInt(dropped + 1)}.${fraction}e-${digits}`))
    const inModes = ROUNDING_MODES.map(mode => call('roundInMode', [input(DOUBLE)], { options: { digits, mode } }))
    return expectAgreement(engines[0]!, { schema: DOUBLE, rows }, tuple([round(digits), ...inModes]))
  })
})

describe('the calendar', () => {
  const around = (date: string) => Array.from({ length: 800 }, (_, day) => Date.parse(date) / 86_400_000 + day)
  const days = ['0001-01-01', '1899-12-01', '1999-12-01', '9997-10-23'].flatMap(around)

  test.each(['year', 'month', 'day', 'isoWeek'])(
    'has the %s of each day around its ends and its odd leap years',
    part => {
      expect([days[0], days.at(-1)]).toEqual([DATE_RANGE.min, DATE_RANGE.max])
      const expression = call('timePart', [input(DATE)], { options: { part } })
      return expectAgreement(engines[0]!, { schema: DATE, rows: days }, expression)
    },
  )

  test('makes only real dates', () => {
    const schema = tupleSchema([INT, INT, INT])
    const rows = [0, 1, 1900, 2000, 9999, 10_000].flatMap(year =>
      [0, 1, 2, 4, 12, 13].flatMap(month => [0, 1, 28, 29, 30, 31, 32].map(day => [year, month, day])),
    )
    const parts = [0, 1, 2].map(index => field(input(schema), index))
    return expectAgreement(engines[0]!, { schema, rows }, call('makeDate', parts))
  })

  test('counts a month only once its day and time recur', () => {
    const schema = tupleSchema([TIMESTAMP, TIMESTAMP])
    const times = ['2024-01-31T12:00Z', '2024-02-29T12:00Z', '2024-03-31T11:59Z', '2024-03-31T12:00Z'].map(Date.parse)
    const rows = times.flatMap(a => times.map(b => [a, b]))
    const pair = [0, 1].map(index => field(input(schema), index))
    return expectAgreement(engines[0]!, { schema, rows }, call('timeDiff', pair, { options: { unit: 'month' } }))
  })
})

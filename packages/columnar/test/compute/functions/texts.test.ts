import { coalesced, conditional, field, input, literal } from '@twinframe/core/expression/build'
import { BINARY, BOOLEAN, DOUBLE, INT, LONG, STRING } from '@twinframe/core/functions/declaration'
import { describeSchema } from '@twinframe/core/schema/describe'
import { decimalSchema, orNull, tupleSchema } from '@twinframe/core/schema/schema'
import { createHash } from 'node:crypto'
import fc from 'fast-check'
import { call, checkAgreement, expectAgreement, run, useEngines } from './agreement'
import { valuesOf } from './values'

const engines = useEngines()

const madeOf = (units: string[], maxLength: number) =>
  fc.string({ unit: fc.constantFrom(...units), maxLength, size: 'max' })

test('can match any like pattern', () => {
  const rows = fc.sample(madeOf(['a', 'b', '😀', '%'], 6), { seed: 1, numRuns: 100 })
  const agrees = (pattern: string) =>
    expectAgreement(engines[0]!, { schema: STRING, rows }, call('like', [input(STRING)], { options: { pattern } }))
  return fc.assert(fc.asyncProperty(madeOf(['a', 'b', '😀', '%', '%', '_', '\\'], 6), agrees), { seed: 1, numRuns: 80 })
})

test.each(['indexOf', 'endsWith', 'split'] as const)('finds a part for %s wherever it is in a long string', name => {
  const schema = tupleSchema([STRING, STRING])
  const rows = fc.sample(fc.tuple(madeOf(['a', 'b', 'é'], 70), madeOf(['a', 'b', 'é'], 4)), { seed: 1, numRuns: 300 })
  return expectAgreement(engines[0]!, { schema, rows }, call(name, [field(input(schema), 0), field(input(schema), 1)]))
})

test('slices a long string at any code point', () => {
  const schema = tupleSchema([STRING, INT, INT])
  const position = fc.integer({ min: -70, max: 70 })
  const texts = fc.oneof(madeOf(['a', 'b'], 70), madeOf([...'aaaaaaabé配😀'], 70))
  const rows = fc.sample(fc.tuple(texts, position, position), { seed: 1, numRuns: 500, unbiased: true })
  const operands = [0, 1, 2].map(index => field(input(schema), index))
  return expectAgreement(engines[0]!, { schema, rows }, call('slice', operands))
})

test('picks any part of a long string', () => {
  const schema = tupleSchema([STRING, STRING, INT])
  const cases = fc.tuple(madeOf(['a', 'b', 'é'], 70), madeOf(['a', 'é'], 2), fc.integer({ min: -9, max: 9 }))
  const rows = fc.sample(cases, { seed: 1, numRuns: 400, unbiased: true })
  return expectAgreement(
    engines[0]!,
    { schema, rows },
    call(
      'splitPart',
      [0, 1, 2].map(index => field(input(schema), index)),
    ),
  )
})

test('capitalises the words of any ASCII', () => {
  const texts = fc.oneof(madeOf([..."aZ1' @[`{"], 12), fc.string({ unit: 'binary-ascii' }), madeOf([..."aé'"], 5))
  const rows = fc.sample(texts, { seed: 1, numRuns: 600, unbiased: true })
  return expectAgreement(engines[0]!, { schema: STRING, rows }, call('titleCase', [input(STRING)]))
})

test.each(['md5', 'sha256'] as const)("gives Node's own %s at each length around a block's end", async name => {
  const rows = Array.from({ length: 200 }, (_, length) => Uint8Array.from({ length }, (_, at) => length + 89 * at))
  const [data, digest] = [{ schema: BINARY, rows }, call(name, [input(BINARY)])]
  expect(await run(engines[0]!, data, digest)).toEqual(rows.map(bytes => createHash(name).update(bytes).digest('hex')))
  await expectAgreement(engines[1]!, data, digest)
})

test("trims all of JavaScript's white space, and nothing else", () => {
  const points = Array.from({ length: 0xd800 }, (_, point) => String.fromCodePoint(point)).concat('\ufeff')
  const rows = points.filter(point => point < '\u0100' || /[\p{Z}\p{Cf}]/u.test(point))
  const trimmed = call('trim', [input(STRING)], { options: { side: 'both' } })
  return expectAgreement(engines[0]!, { schema: STRING, rows }, trimmed)
})

test.each(['upper', 'lower'] as const)(
  'has the %s case of every code point that has one, wherever it stands',
  async name => {
    const points = Array.from({ length: 0x20000 }, (_, point) => String.fromCodePoint(point))
    const cased = points.filter(point => point.toUpperCase() !== point.toLowerCase())
    const mixed = fc.sample(madeOf([...'aaaZZZ@[`{ .ΣΣİΐß配😀'], 50), { seed: 1, numRuns: 200 })
    const rows = [...cased, cased.join('').replace('Σ', ''), 'ΐ'.repeat(5000), ...mixed]
    await expectAgreement(engines[0]!, { schema: STRING, rows }, call(name, [input(STRING)]))
  },
)

test.each([INT, LONG, DOUBLE, decimalSchema(38, 2), STRING, BINARY].map(type => [describeSchema(type), type] as const))(
  'can look for a %s among many constants',
  async (_, schema) => {
    const rows = fc.sample(valuesOf(orNull(schema), 90), { seed: 1, numRuns: 120 })
    const values = rows.slice(0, 41).filter(value => value !== null)
    const among = call('isIn', [input(orNull(schema))], { options: { values } })
    for (const engine of engines.slice(0, 2)) await expectAgreement(engine, { schema: orNull(schema), rows }, among)
  },
)

describe('with a dictionary', () => {
  const schema = tupleSchema([orNull(STRING), BOOLEAN])
  const [text, flag] = [field(input(schema), 0), field(input(schema), 1)]
  const rows = [
    ['12', true],
    ['x', false],
    [null, true],
  ]

  test('does not fail on an entry that no row asks about', async () => {
    const parsed = conditional(flag, call('castOrFail', [text], { target: INT }), literal(-1, INT))
    expect(await run(engines[0]!, { schema, rows }, parsed)).toEqual([12, -1, null])
  })

  test('gives a constant the code of an equal entry', async () => {
    const isSame = call('eq', [coalesced([text, literal('x', STRING)]), conditional(flag, literal('x', STRING), text)])
    expect(await run(engines[0]!, { schema, rows }, isSame)).toEqual([false, true, true])
  })

  test('chooses among strings as the reference does', () =>
    checkAgreement(
      engines,
      [BOOLEAN, STRING, STRING, STRING],
      ([condition, first, second, third]) => conditional(condition!, coalesced([first!, second!]), third!),
      50,
    ))
})

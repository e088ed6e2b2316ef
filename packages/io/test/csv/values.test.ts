import fc from 'fast-check'
import * as t from 'io-ts'
import { DataError, date, decimal, int, long, nullable, timestamp } from 'twinframe'
import { runs } from '../arbitraries'
import { csvRows, failure, inferred } from '../fixtures'

const column = (...values: string[]) => `k,v\n${values.map(value => `x,${value}\n`).join('')}`
const valuesOf = async (content, codec?, options = {}) =>
  (await csvRows(content, { ...options, schema: codec && t.type({ v: codec }) })).map(row => row.v)

describe('inference', () => {
  test.each([
    [['1', '-2', ''], 'int | null'],
    [['1', '2.5', 'NaN'], 'double'],
    [['1', 'NA'], 'int | null'],
    [['NA', 'US'], 'string'],
    [['NA'], 'string'],
    [['NO'], 'string'],
    [['Nan'], 'string'],
    [['', ''], 'string | null'],
    [['0042', '7'], 'string'],
    [['+4930123456'], 'string'],
    [['555 123 456'], 'string'],
    [['192.168.100.200'], 'string'],
    [['9007199254740993', '1'], 'long'],
    [['9007199254740993', '0.5'], 'string'],
    [['12345678901234567890123'], 'string'],
    [['1e999'], 'string'],
    [['2025-01-31', '2025-01-31 10:00:00'], 'timestamp'],
    [['2025-02-30'], 'string'],
    [['1.2.25'], 'string'],
    [['13/01/2025', '01/13/2025'], 'string'],
    [['true', '1'], 'string'],
  ])('takes %j for %s', async (values, type) =>
    expect(await inferred(column(...values))).toBe(`{ k: string, v: ${type} }`),
  )

  test('keeps long identifiers exact', async () => {
    expect(await valuesOf(column('9223372036854775807', '-9223372036854775808'))).toEqual([
      2n ** 63n - 1n,
      -(2n ** 63n),
    ])
  })

  test('sees a decimal point that first comes in row 200,000', async () => {
    const values = await valuesOf(`k,v\n${'x,7\n'.repeat(199_999)}x,7.5\n`)
    expect([values.length, values[0], values.at(-1)]).toEqual([200_000, 7, 7.5])
  })

  test('names columns that have no name, or the same one', async () => {
    expect(await inferred(',a,a,__proto__\n1,2,3,4\n')).toBe('{ column1: int, a: int, a_2: int, __proto__: int }')
  })
})

describe.each([
  ['with a schema', (codec: t.Mixed) => codec],
  ['without a schema', () => undefined],
])('%s', (_, schema) => {
  test('refuses dates that could be in either order, until the option says which', async () => {
    const content = column('03/04/2025', '05/06/2025')
    const error = await failure(valuesOf(content, schema(date), { rejects: () => undefined }))
    expect(error).toBeInstanceOf(DataError)
    expect(error.message).toMatch(/line 2, column v: "03\/04\/2025" is ambiguous.*dateOrder/)
    expect(await valuesOf(content, schema(date), { dateOrder: 'dmy' })).toEqual(['2025-04-03', '2025-06-05'])
    expect(await valuesOf(content, schema(date), { dateOrder: 'mdy' })).toEqual(['2025-03-04', '2025-05-06'])
  })

  test('lets the very last date settle the order', async () => {
    const values = await valuesOf(`k,v\n${'x,03/04/2025\n'.repeat(10_000)}x,13/04/2025\n`, schema(date))
    expect(values[0]).toBe('2025-04-03')
  })

  test('refuses 1,234 until the option or another number says what the comma is', async () => {
    await expect(valuesOf(column('"1,234"'), schema(t.number))).rejects.toThrow(/1\.?234.*option decimal/)
    await expect(valuesOf('k;v\nx;1.234\n', schema(t.number))).rejects.toThrow('option decimal')
    expect(await valuesOf(column('"1,234"'), schema(t.number), { decimal: ',' })).toEqual([1.234])
    expect(await valuesOf(column('"1,234"'), schema(t.number), { decimal: '.' })).toEqual([1234])
    expect(await valuesOf(column('"1,234"', '2.5'), schema(t.number))).toEqual([1234, 2.5])
    expect(await valuesOf('k;v\nx;1.234\nx;2,5\n', schema(t.number))).toEqual([1234, 2.5])
    expect(await valuesOf(column('1.234'), schema(t.number))).toEqual([1.234])
  })

  test('cuts microseconds, with one warning that names the column', async () => {
    const warnings: string[] = []
    const content = column('2025-01-01 00:00:00.123999', '1969-12-31T23:59:59.9999Z', '1/1/2025 00:00:00.0001')
    const values = await valuesOf(content, schema(timestamp), { onWarning: warning => warnings.push(warning) })
    expect(values.map(Number)).toEqual([Date.UTC(2025, 0, 1) + 123, -1, Date.UTC(2025, 0, 1)])
    expect(warnings).toEqual([expect.stringContaining('column v ')])
  })
})

test('reads 1,234 as a thousand where the schema wants a whole number', async () => {
  expect(await valuesOf(column('"1,234"', '"12,34,567"', '12.0', '1e3'), int)).toEqual([1234, 1234567, 12, 1000])
})

test('reads a year of two digits only when it is told the order', async () => {
  await expect(valuesOf(column('31/01/25'), date)).rejects.toThrow('its year has two digits')
  expect(await valuesOf(column('31/01/25', '1-Feb-70'), date, { dateOrder: 'dmy' })).toEqual([
    '2025-01-31',
    '1970-02-01',
  ])
})

test.each([
  [int, '1.5'],
  [int, '1.234'],
  [int, '9007199254740992'],
  [int, '0x10'],
  [int, 'NA'],
  [int, ''],
  [long, '9223372036854775808'],
  [t.number, '1e999'],
  [t.number, '12abc'],
  [t.number, '--1'],
  [decimal(5, 2), '1.005'],
  [decimal(5, 2), '1000'],
  [date, '2023-02-29'],
  [date, '2025-01-01 10:00'],
  [timestamp, '2025-01-01 24:00:00'],
  [timestamp, '0001-01-01 00:00:00+01'],
  [t.boolean, '2'],
  [t.keyof({ a: null }), 'b'],
  [t.array(int), '[1.5]'],
  [nullable(int), '#DIV/0!'],
])('refuses a bad value (%#), and says where it is', async (codec, value) => {
  const error = await failure(valuesOf(`k,v\n\n"two\nlines",${value}\n`, codec))
  expect(error).toBeInstanceOf(DataError)
  expect(error).toMatchObject({
    file: 'bytes',
    line: 3,
    row: 0,
    column: 'v',
    value: codec.name.startsWith('Array') ? '1.5' : value,
  })
})

test('rounds every number as JavaScript does', () => {
  const digits = (most: number) => fc.stringMatching(new RegExp(`^[0-9]{1,${most}}$`), { size: 'max' })
  const spelt = fc
    .tuple(digits(10), digits(12), fc.integer({ min: -90, max: 90 }))
    .map(([a, b, power]) => `${a}.${b}e${power}`)
  const halfway = fc
    .bigInt(2n ** 52n, 2n ** 53n)
    .chain(m =>
      fc.tuple(fc.nat(9), fc.bigInt(-1n, 1n)).map(([shift, off]) => String(((2n * m + 1n) << BigInt(shift)) + off)),
    )
  const numbers = fc.oneof(spelt, halfway, fc.noBias(fc.double({ noNaN: true, min: 1e-30, max: 1e30 })).map(String))
  return fc.assert(
    fc.asyncProperty(fc.array(numbers, { minLength: 300, maxLength: 300 }), async texts =>
      expect(await valuesOf(column(...texts), t.number, { decimal: '.' })).toEqual(texts.map(Number)),
    ),
    runs(30),
  )
})

import { Decimal } from 'decimal.js'
import { isLeft, right } from 'fp-ts/lib/Either.js'
import { none, some } from 'fp-ts/lib/Option.js'
import * as t from 'io-ts'
import {
  binary,
  custom,
  date,
  decimal,
  float,
  int,
  long,
  mapOf,
  option,
  SchemaError,
  timestamp,
  vector,
} from 'twinframe'

const Link = custom(
  t.string,
  text => new URL(text),
  url => url.href,
)

describe.each([
  [int, 3, 3, 0.5],
  [float, 0.5, 0.5, '1'],
  [long, -5n, '-5', '9223372036854775808'],
  [decimal(5, 2), new Decimal('1.5'), '1.50', '1.505'],
  [date, '2024-02-29', '2024-02-29', '2025-02-29'],
  [timestamp, new Date(1), '1970-01-01T00:00:00.001Z', '1970-01-01T00:00:00'],
  [binary, new Uint8Array([255, 0]), '/wA=', '!'],
  [vector, new Float64Array([0.5]), [0.5], ['x']],
  [mapOf(long, int), new Map([[1n, 2]]), [['1', 2]], [['1', 0.5]]],
  [option(long), some(1n), some('1'), null],
  [option(long), none, none, some(0.5)],
])('codec %#', (codec, value, encoded, wrong) => {
  test('encodes to JSON, and decodes that or the value itself', () => {
    expect(codec.is(value)).toBe(true)
    expect(codec.encode(value)).toEqual(encoded)
    expect(codec.decode(encoded)).toEqual(right(value))
    expect(codec.decode(value)).toEqual(right(value))
  })

  test('refuses what does not fit', () => {
    expect(codec.is(wrong)).toBe(false)
    expect(isLeft(codec.decode(wrong))).toBe(true)
  })
})

test("turns an exception in a custom type's conversion into a failure", () => {
  expect(Link.decode('https://example.com/')).toEqual(right(new URL('https://example.com/')))
  expect(isLeft(Link.decode('no link'))).toBe(true)
  expect([Link.is(new URL('https://example.com/')), Link.is(null), Link.is(5)]).toEqual([true, false, false])
})

test.each([
  [0, 0],
  [39, 0],
  [5, 6],
  [5, -1],
  [5, undefined],
])('refuses decimal(%s, %s)', (precision, scale) => expect(() => decimal(precision, scale)).toThrow(SchemaError))

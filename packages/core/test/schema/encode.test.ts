import { runInNewContext } from 'node:vm'
import { Decimal } from 'decimal.js'
import { none, some } from 'fp-ts/lib/Option.js'
import * as t from 'io-ts'
import { binary, custom, decimal, int, json, mapOf, nullable, option, timestamp, vector } from 'twinframe'
import { decoder } from '@twinframe/core/schema/decode'
import { encoder } from '@twinframe/core/schema/encode'
import { schemaOf } from '@twinframe/core/schema/from-codec'

const encode = (codec, value) => encoder(schemaOf(codec))(value)
const roundTrip = (codec, value) => decoder(schemaOf(codec))(encode(codec, value))
const misfit = (codec, value) => {
  try {
    return { stored: encode(codec, value) }
  } catch ({ path, expected, cause }) {
    return { path, expected, cause: cause?.message }
  }
}

test('takes values from another realm', () => {
  const Row = t.tuple([timestamp, mapOf(int, int), binary, vector, t.type({ a: t.array(int) })])
  const row = runInNewContext(
    '[new Date(5), new Map([[2, 0], [1, 0]]), new Uint8Array([1]), new Float64Array([2]), { a: [3] }]',
  )
  expect(encode(Row, row)).toEqual([
    5,
    [
      [1, 0],
      [2, 0],
    ],
    new Uint8Array([1]),
    [2],
    [[3]],
  ])
})

test("reads a class's getters, but not what every object inherits", () => {
  class Account {
    get id() {
      return 1
    }
  }
  expect(encode(t.intersection([t.type({ id: int }), t.partial({ constructor: int })]), new Account())).toEqual([
    1,
    null,
  ])
})

test('gives back a field called __proto__ as a field', () => {
  const row = roundTrip(t.type({ ['__proto__']: t.type({ a: int }) }), JSON.parse('{ "__proto__": { "a": 1 } }'))
  expect(Object.entries(row)).toEqual([['__proto__', { a: 1 }]])
  expect(row.a).toBeUndefined()
})

test('keeps every digit of a decimal, whatever precision decimal.js computes with', () => {
  const text = '1234567890123456789012345678.0123456789'
  expect(roundTrip(decimal(38, 10), new Decimal(text)).toFixed()).toBe(text)
})

test('keeps each kind of missing value apart', () => {
  const Row = t.partial({ a: option(nullable(int)) })
  for (const row of [{}, { a: none }, { a: some(null) }, { a: some(1) }]) expect(roundTrip(Row, row)).toStrictEqual(row)
  expect(roundTrip(nullable(option(int)), none)).toEqual(none)
  expect(
    roundTrip(
      custom(
        nullable(int),
        n => [n],
        ([n]) => n,
      ),
      [null],
    ),
  ).toEqual([null])
})

test('does not take a missing property for a null', () =>
  expect(misfit(t.type({ a: nullable(int) }), { A: 1 })).toMatchObject({ path: 'a', expected: 'int | null' }))

test('gives the path through awkward names, maps and holes', () => {
  expect(misfit(t.type({ 'a.b': t.record(t.string, t.array(int)) }), { 'a.b': { x: new Array(1) } }).path).toBe(
    '["a.b"].x[0]',
  )
})

test('refuses a map with keys that are equal in all but identity', () =>
  expect(
    misfit(
      mapOf(timestamp, int),
      new Map([
        [new Date(0), 1],
        [new Date(0), 2],
      ]),
    ).expected,
  ).toBe('a map with distinct keys'))

test('checks a refinement wherever it stands', () => {
  const Present = t.refinement(nullable(int), n => n !== null, 'Present')
  const Small = t.refinement(option(int), n => n._tag === 'None' || n.value < 5, 'Small')
  const Doubled = custom(
    t.refinement(int, n => n < 5, 'Small'),
    n => 2 * n,
    n => n / 2,
    'Doubled',
  )
  expect([misfit(Present, null).expected, misfit(Small, some(5)).expected, misfit(Doubled, 10).expected]).toEqual([
    'Present',
    'Option<Small>',
    'Doubled',
  ])
  expect([encode(Present, 1), encode(Small, none), encode(Small, some(4)), encode(Doubled, 8)]).toEqual([1, null, 4, 4])
})

test('refuses to lose a value that JSON cannot hold', () =>
  expect(misfit(json(t.array(t.number)), [NaN]).cause).toBe('JSON cannot hold NaN'))

test('says which stored value a custom type could not decode', () => {
  const Link = custom(
    t.string,
    text => new URL(text),
    url => url.href,
    'Link',
  )
  expect(() => decoder(schemaOf(Link))('no link')).toThrow('"no link" cannot be decoded as Link')
})

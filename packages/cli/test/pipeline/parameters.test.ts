import { Decimal } from 'decimal.js'
import { none, some } from 'fp-ts/lib/Option.js'
import * as t from 'io-ts'
import { date, decimal, int, long, nullable, option, timestamp } from 'twinframe'
import { decodeParameters } from '../../src/pipeline/parameters'

const decode = (params: t.Mixed | undefined, ...assignments: string[]) =>
  decodeParameters({ inputs: {}, params } as never, assignments)

test.each([
  [t.string, '42', '42'],
  [t.string, 'a=b', 'a=b'],
  [t.string, '', ''],
  [int, '42', 42],
  [t.boolean, 'false', false],
  [long, '9007199254740993', 9007199254740993n],
  [decimal(20, 2), '123456789012345678.91', new Decimal('123456789012345678.91')],
  [date, '2025-01-01', '2025-01-01'],
  [timestamp, '2025-01-01', new Date('2025-01-01T00:00:00Z')],
  [t.array(t.string), '["a"]', ['a']],
  [option(int), '1', some(1)],
])('lets the codec choose how to read a text (%#)', (codec, text, value) => {
  expect(decode(t.type({ value: codec }), `value=${text}`)).toEqual({ value })
})

test('leaves out what may be missing', () => {
  const codec = t.intersection([t.type({ a: nullable(int), b: option(int) }), t.readonly(t.partial({ c: int }))])
  expect(decode(codec)).toStrictEqual({ a: null, b: none })
})

test('takes any one form of a union', () => {
  const codec = t.union([t.type({ by: t.literal('day'), day: date }), t.type({ by: t.literal('id'), id: int })])
  expect(decode(codec, 'by=id', 'id=3')).toEqual({ by: 'id', id: 3 })
})

test('names every parameter that is missing or does not fit', () => {
  expect(() => decode(t.type({ since: date, least: int }), 'least=1.5')).toThrow(
    'the pipeline needs --param since=<date>; the parameter least must be int, but it is "1.5"',
  )
})

test('refuses a parameter that the pipeline does not have', () => {
  expect(() => decode(t.partial({ since: date }), 'sinse=2025-01-01')).toThrow('no parameter "sinse"; it has since')
  expect(() => decode(undefined, 'a=1')).toThrow('no parameter "a"; it has none')
  expect(() => decode(t.type({ a: int }), 'a')).toThrow('--param takes name=value')
})

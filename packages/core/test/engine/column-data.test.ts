import * as t from 'io-ts'
import { binary, decimal, int, long, mapOf, nullable, timestamp } from 'twinframe'
import { toValues } from 'twinframe/engine'
import { schemaOf } from '@twinframe/core/schema/from-codec'

const fixed = (values, validity) => ({ layout: 'fixed', values, validity })
const text = { layout: 'bytes', offsets: new Int32Array([1, 5, 5]), bytes: new TextEncoder().encode('-\ufeffa') }

test.each([
  ['booleans', t.boolean, fixed(new Uint8Array([1, 0])), [true, false]],
  ['ints with nulls', nullable(int), fixed(new Int32Array([7, 8]), new Uint8Array([0, 1])), [null, 8]],
  ['longs held narrowly', long, fixed(new Float64Array([-3])), [-3n]],
  ['timestamps held widely', timestamp, fixed(new BigInt64Array([5n])), [5]],
  [
    '128-bit decimals',
    decimal(38, 0),
    { layout: 'wide', words: new BigInt64Array([-1n, 0n, -2n, -1n]) },
    [2n ** 64n - 1n, -2n],
  ],
  ['strings, with their byte-order marks', t.string, text, ['\ufeffa', '']],
  ['binary', binary, text, [new Uint8Array([0xef, 0xbb, 0xbf, 0x61]), new Uint8Array()]],
  [
    'dictionaries',
    nullable(t.string),
    { layout: 'dictionary', codes: new Int32Array([1, 9, 0]), entries: text, validity: new Uint8Array([1, 0, 1]) },
    ['', null, '\ufeffa'],
  ],
  [
    'maps',
    mapOf(int, int),
    {
      layout: 'list',
      offsets: new Int32Array([1, 2, 2]),
      elements: {
        layout: 'values',
        values: [
          [0, 0],
          [1, 2],
        ],
      },
    },
    [[[1, 2]], []],
  ],
  [
    'structs with a field left out',
    t.tuple([int, int]),
    { layout: 'struct', fields: [undefined, fixed(new Int32Array([4, 5]))] },
    [[null, 4]],
  ],
])('reads %s', (_, codec, data, values) => expect(toValues(data, schemaOf(codec), values.length)).toEqual(values))

// How a column of one of PostgreSQL's types is read as a field of the schema: what to ask for, and how to decode that.
import { scaleOf } from '@twinframe/core/functions/exact'
import {
  arraySchema,
  decimalSchema,
  fineTimeSchema,
  isExact,
  MAX_DECIMAL_PRECISION,
  orNull,
  simple,
  timeUnitOf,
  type Schema,
  type SimpleKind,
} from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import { textOf } from '@twinframe/io/bytes/sequence'
import { converterBetween } from '@twinframe/io/table/convert'
import type { BinarySpelling } from '@twinframe/io/text/bytes'
import { isNested } from '@twinframe/io/text/print'
import type { PostgresType } from '../catalog/types'
import { isJsonCodec } from '../catalog/column-types'
import { arrayDecoder } from './arrays'
import * as binary from './binary'
import { numericDecoder } from './numeric'

/** What a decoder needs of the scan that it serves. */
export interface DecodingContext {
  readonly onCut: () => void
  /** Reads a JSON text as a value of a schema, or throws a `Misfit`. */
  readonly jsonParser: (schema: Schema, bytes: BinarySpelling) => (text: string) => Value
}

export interface Decoding {
  /** The type that the server is to convert each value to first, or `json` for its JSON form. */
  readonly cast?: string
  /** The type of what the decoder gives, which is then fitted to the field's. */
  readonly found: Schema
  readonly decoder: (context: DecodingContext) => binary.Decoder
}

export const selectedAs = (column: string, { cast }: Decoding): string =>
  cast === 'json' ? `to_json(${column})` : cast ? `${column}::${cast}` : column

const plain = (kind: SimpleKind, decoder: binary.Decoder, cast?: string): Decoding => ({
  cast,
  found: simple(kind, true),
  decoder: () => decoder,
})

const AS_TEXT = plain('string', binary.decodeBytes, 'text')

const fromJson = (wanted: Schema, cast: 'text' | 'json'): Decoding => ({
  cast,
  found: orNull(wanted),
  decoder({ jsonParser }) {
    // Bytes in a JSON column are as a writer of ours spelt them, and those in a composite as the server does.
    const parse = jsonParser(wanted, cast === 'json' ? 'hex' : 'escaped')
    return ({ bytes, starts, sizes }, refuse) => ({
      layout: 'values',
      values: Array.from(starts, (start, row) => {
        try {
          return sizes[row]! < 0 ? null : parse(textOf(bytes.subarray(start, start + sizes[row]!)))
        } catch (thrown) {
          return (refuse.misfit(row, thrown), null)
        }
      }),
    })
  },
})

const numericDecoding = (wanted: Schema): Decoding => {
  // Money has no cast to a double, and its text has the locale's signs.
  if (wanted.kind === 'string') return { ...AS_TEXT, cast: 'numeric::text' }
  if (!isExact(wanted)) return plain('double', binary.decodeDoubles, 'numeric::float8')
  const scale = scaleOf(wanted)
  return {
    cast: 'numeric',
    found: decimalSchema(MAX_DECIMAL_PRECISION, scale, true),
    decoder: () => numericDecoder(scale),
  }
}

const arrayDecoding = (element: PostgresType, wanted: Schema): Decoding | undefined => {
  if (isJsonCodec(wanted)) return { ...AS_TEXT, cast: 'json' }
  if (wanted.kind !== 'array') return undefined
  let [inner, depth] = [wanted.element, 1]
  for (; inner.kind === 'array' && element.kind !== 'json'; depth++) inner = inner.element
  const each = decodingOf(element, inner)
  if (!each) return undefined
  if (each.cast === 'json') return fromJson(wanted, 'json')
  return {
    cast: each.cast?.replace(/\w+/g, '$&[]'),
    found: Array.from({ length: depth }).reduce<Schema>(found => arraySchema(found, true), each.found),
    decoder: context => arrayDecoder(each.decoder(context), depth),
  }
}

const naturalDecoding = (type: PostgresType, wanted: Schema): Decoding | undefined => {
  switch (type.kind) {
    case 'boolean':
      return plain('boolean', binary.decodeBooleans)
    case 'int2':
    case 'int4':
      return plain('int', binary.decodeInts)
    case 'int8':
      return plain('long', binary.decodeLongs)
    case 'float4':
      return plain('float', binary.decodeFloats)
    case 'float8':
      return plain('double', binary.decodeDoubles)
    case 'numeric':
    case 'money':
      return numericDecoding(wanted)
    case 'date':
      return plain('date', binary.decodeDates)
    case 'timestamp':
    case 'timestamptz':
      return timeUnitOf(wanted)
        ? { found: fineTimeSchema('microsecond', true), decoder: () => binary.decodeMicroseconds }
        : { found: simple('timestamp', true), decoder: ({ onCut }) => binary.millisecondsDecoder(onCut) }
    case 'bytea':
      return plain('binary', binary.decodeBytes)
    case 'uuid':
      return plain('string', binary.decodeUuids)
    case 'text':
    case 'char':
    case 'enum':
      return plain('string', binary.decodeBytes)
    case 'json':
      return wanted.kind === 'string' ? AS_TEXT : fromJson(wanted, 'text')
    case 'composite':
      if (isJsonCodec(wanted)) return { ...AS_TEXT, cast: 'json' }
      return isNested(wanted) ? fromJson(wanted, 'json') : AS_TEXT
    case 'array':
      return arrayDecoding(type.element, wanted)
    case 'other':
      // Some extensions' types, such as vectors, are spelt as JSON is.
      return wanted.kind === 'array' ? fromJson(wanted, 'text') : AS_TEXT
  }
}

/** Undefined if no value of the type could be read as the wanted one. */
export const decodingOf = (type: PostgresType, wanted: Schema): Decoding | undefined => {
  const decoding = naturalDecoding(type, wanted)
  return decoding && converterBetween(decoding.found, wanted) && decoding
}

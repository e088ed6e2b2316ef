import { Decimal } from 'decimal.js'
import { none, some } from 'fp-ts/lib/Option.js'
import { DataError } from '../errors'
import { formatDate } from './calendar'
import { describeCause, Misfit } from './misfit'
import { fieldIndex, type MapType, type Schema, type StructType, type Variants } from './schema'
import { byTag, mover } from './tagged-union'
import { describeValue, setField } from './user-value'
import type { Value } from './value'

/** Turns a stored value into a user's, which shares nothing with it. */
export type Decoder = (value: Value) => unknown

type Parts = readonly Value[]

const unchanged: Decoder = value => value

const mapDecoder = (type: MapType): Decoder => {
  const [decodeKey, decodeValue] = [decoder(type.key), decoder(type.value)]
  const entries = (stored: Value): [unknown, unknown][] =>
    (stored as readonly (readonly [Value, Value])[]).map(([key, value]) => [decodeKey(key), decodeValue(value)])
  return type.form === 'map' ? stored => new Map(entries(stored)) : stored => Object.fromEntries(entries(stored))
}

const structDecoder = ({ form, fields }: StructType): Decoder => {
  const decoders = fields.map(field => decoder(field.schema))
  if (form === 'box') return stored => decoders[0]!((stored as Parts)[0]!)
  if (form === 'tuple') return stored => decoders.map((decode, index) => decode((stored as Parts)[index]!))
  return stored => {
    const record: Record<string, unknown> = {}
    for (let index = 0; index < fields.length; index++) {
      const { name, schema } = fields[index]!
      const value = (stored as Parts)[index]!
      if (value !== null || schema.missing !== 'absent') setField(record, name, decoders[index]!(value))
    }
    return record
  }
}

/** A file's row, or one that `asTyped` is checking, may be no member of the union. */
const unionDecoder = (union: Schema<StructType>, variants: Variants): Decoder => {
  const position = fieldIndex(union, variants.tag)
  const decoderFor = byTag(variants, (member): Decoder => {
    const [narrow, decode] = [mover(union, member), decoder(member)]
    return stored => decode(narrow(stored))
  })
  return stored => {
    try {
      return decoderFor((stored as Parts)[position])(stored)
    } catch (cause) {
      if (!(cause instanceof Misfit)) throw cause
      const { expected, path, value } = cause
      const message = `a value is no member of its union: expected ${expected} at ${path}, but got ${describeValue(value)}`
      throw new DataError(message, { expected, path, value, cause })
    }
  }
}

const typeDecoder = (schema: Schema): Decoder => {
  switch (schema.kind) {
    case 'date':
      return days => formatDate(days as number)
    case 'timestamp':
      return time => new Date(time as number)
    case 'decimal':
      return unscaled => new Decimal(`${unscaled as bigint}e-${schema.scale}`)
    case 'binary':
      return bytes => new Uint8Array(bytes as Uint8Array)
    case 'array': {
      if (schema.form === 'vector') return elements => new Float64Array(elements as readonly number[])
      const decode = decoder(schema.element)
      return elements => (elements as Parts).map(element => decode(element))
    }
    case 'map':
      return mapDecoder(schema)
    case 'struct':
      return schema.variants ? unionDecoder(schema, schema.variants) : structDecoder(schema)
    default:
      return unchanged
  }
}

const presentDecoder = (schema: Schema): Decoder => {
  const { custom } = schema
  const decode = typeDecoder(schema)
  if (!custom) return decode
  return stored => {
    const value = decode(stored)
    try {
      return custom.fromBase(value)
    } catch (cause) {
      const message = `${describeValue(value)} cannot be decoded as ${custom.name}: ${describeCause(cause)}`
      throw new DataError(message, { expected: custom.name, value, cause })
    }
  }
}

const buildDecoder = (schema: Schema): Decoder => {
  const decode = presentDecoder(schema)
  if (!schema.nullable) return decode
  if (schema.missing === 'option') return value => (value === null ? none : some(decode(value)))
  const missing = schema.missing === undefined ? null : undefined
  return value => (value === null ? missing : decode(value))
}

const decoders = new WeakMap<Schema, Decoder>()

export const decoder = (schema: Schema): Decoder => {
  if (!decoders.has(schema)) decoders.set(schema, buildDecoder(schema))
  return decoders.get(schema)!
}

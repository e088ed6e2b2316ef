import { comparator } from './ordering'
import { describeSchema } from './describe'
import { scalarEncoder } from './encode-scalar'
import { Misfit, within } from './misfit'
import type { ArrayType, MapType, Schema, StructType, Variants } from './schema'
import { byTag, mover } from './tagged-union'
import { describeValue, isMap, isRecord, isVector } from './user-value'
import type { Value } from './value'

/** Turns a user's value into a stored one, or throws a `Misfit`. The result shares nothing with the value. */
export type Encoder = (value: unknown) => Value

type Refuse = (value: unknown, cause?: unknown) => never

const encodeEach = (values: ArrayLike<unknown>, encoderAt: (position: number) => Encoder): Value[] => {
  const stored: Value[] = []
  try {
    for (let position = 0; position < values.length; position++) stored.push(encoderAt(position)(values[position]))
  } catch (thrown) {
    throw within(stored.length, thrown)
  }
  return stored
}

const arrayEncoder = ({ form, element }: ArrayType, refuse: Refuse): Encoder => {
  if (form === 'vector') return value => (isVector(value) ? Array.from(value) : refuse(value))
  const encode = encoder(element)
  return value => (Array.isArray(value) ? encodeEach(value, () => encode) : refuse(value))
}

const mapEncoder = (type: MapType, refuse: Refuse): Encoder => {
  const [encodeKey, encodeValue] = [encoder(type.key), encoder(type.value)]
  const compareKeys = comparator(type.key)
  const entriesOf = (value: unknown): [unknown, unknown][] => {
    if (type.form === 'map') return isMap(value) ? [...value] : refuse(value)
    return isRecord(value) ? Object.entries(value) : refuse(value)
  }
  const encodeEntry = ([key, value]: [unknown, unknown]): [Value, Value] => {
    try {
      return [encodeKey(key), encodeValue(value)]
    } catch (thrown) {
      throw within(typeof key === 'string' || typeof key === 'number' ? key : describeValue(key), thrown)
    }
  }
  return value => {
    const entries = entriesOf(value).map(encodeEntry)
    entries.sort(([a], [b]) => compareKeys(a, b))
    // A `Map` tells objects apart by identity, so it can hold two keys that are equal here.
    const repeats = entries.some(([key], index) => index > 0 && compareKeys(entries[index - 1]![0], key) === 0)
    if (repeats) throw new Misfit('a map with distinct keys', value)
    return entries
  }
}

const structEncoder = ({ form, fields }: StructType, refuse: Refuse): Encoder => {
  const encoders = fields.map(field => encoder(field.schema))
  if (form === 'box') return value => [encoders[0]!(value)]
  if (form === 'tuple') {
    const encoderAt = (position: number): Encoder => encoders[position]!
    return value =>
      Array.isArray(value) && value.length === fields.length ? encodeEach(value, encoderAt) : refuse(value)
  }
  // A class may supply a field through its prototype, but what every object inherits (`constructor`) is no field.
  const mustBeOwn = fields.map(({ name }) => name in Object.prototype)
  return value => {
    if (!isRecord(value)) return refuse(value)
    const stored: Value[] = []
    try {
      for (let index = 0; index < fields.length; index++) {
        const { name } = fields[index]!
        stored.push(encoders[index]!(mustBeOwn[index] && !Object.hasOwn(value, name) ? undefined : value[name]))
      }
    } catch (thrown) {
      throw within(fields[stored.length]!.name, thrown)
    }
    return stored
  }
}

const unionEncoder = (union: Schema, variants: Variants, refuse: Refuse): Encoder => {
  const encoderFor = byTag(variants, (member): Encoder => {
    const [encode, widen] = [encoder(member), mover(member, union)]
    return value => widen(encode(value))
  })
  return value => (isRecord(value) ? encoderFor(value[variants.tag])(value) : refuse(value))
}

const typeEncoder = (schema: Schema, refuse: Refuse): Encoder => {
  if (schema.kind === 'array') return arrayEncoder(schema, refuse)
  if (schema.kind === 'map') return mapEncoder(schema, refuse)
  if (schema.kind === 'struct')
    return schema.variants ? unionEncoder(schema, schema.variants, refuse) : structEncoder(schema, refuse)
  const encode = scalarEncoder(schema)
  return value => {
    const stored = encode(value)
    return stored === undefined ? refuse(value) : stored
  }
}

const presentEncoder = (schema: Schema, refuse: Refuse): Encoder => {
  const { custom, refinement } = schema
  const encode = typeEncoder(schema, refuse)
  if (!custom && !refinement) return encode
  const attempt = <T>(userCode: (value: unknown) => T, value: unknown): T => {
    try {
      return userCode(value)
    } catch (cause) {
      if (cause instanceof Misfit) throw cause
      return refuse(value, cause)
    }
  }
  return value => {
    // The type is checked first, so that a refinement sees only what it was written for.
    const stored = encode(custom ? attempt(custom.toBase, value) : value)
    if (!refinement || attempt(refinement.holds, value)) return stored
    const reason = refinement.explain && attempt(refinement.explain, value)
    return refuse(value, reason && new TypeError(reason))
  }
}

const buildEncoder = (schema: Schema): Encoder => {
  const refuse: Refuse = (value, cause) => {
    throw new Misfit(describeSchema(schema), value, cause)
  }
  const encode = presentEncoder(schema, refuse)
  if (!schema.nullable) return encode
  if (schema.missing === undefined) return value => (value === null ? null : encode(value))
  if (schema.missing !== 'option') return value => (value === undefined || value === null ? null : encode(value))
  return value => {
    if (!isRecord(value)) return refuse(value)
    if (value._tag === 'None') return null
    return value._tag === 'Some' ? encode(value.value) : refuse(value)
  }
}

const encoders = new WeakMap<Schema, Encoder>()

export const encoder = (schema: Schema): Encoder => {
  if (!encoders.has(schema)) encoders.set(schema, buildEncoder(schema))
  return encoders.get(schema)!
}

// A codec may have a `validate` of its own in place of its kind's, as `withValidate`, `withFallback` and `fromNullable`
// of io-ts-types give it. That can refuse a value or change it. It is applied once, as a value enters from a source or a
// file; from then on the dataset has the plain type, since a decoder need not accept its own results.
import { isLeft } from 'fp-ts/lib/Either.js'
import * as O from 'fp-ts/lib/Option.js'
import type * as t from 'io-ts'
import type { Codec } from './codecs'
import { describeSchema } from './describe'
import { Misfit, within } from './misfit'
import { mapMembers, mapParts, partsOf, variantsOf, type Schema } from './schema'
import { byTag, unionStruct } from './tagged-union'
import { describeValue, isMap, isRecord, setField } from './user-value'

/** io-ts binds `decode` to each codec that it makes. Whatever replaces `validate` has to replace that too. */
const replacesValidate = ({ decode }: t.Mixed): boolean =>
  typeof decode === 'function' && !decode.name.startsWith('bound ')

/** A codec of the same kind and parts, with another `validate`. */
export const withValidate = <C extends t.Mixed>(codec: C, validate: C['validate']): C => {
  const copy: C = Object.create(Object.getPrototypeOf(codec))
  const decode = (input: unknown) => validate(input, [{ key: '', type: copy, actual: input }])
  return Object.assign(copy, codec, { validate, decode })
}

/** A codec's own words for refusing a value, if it has any. */
export const complaintOf = (codec: t.Mixed, input: unknown): string | undefined => {
  const decoded = codec.decode(input)
  return isLeft(decoded) ? decoded.left.find(({ message }) => message)?.message : undefined
}

/** Whether a codec decodes in a way of its own, or is a union, an intersection or a refinement of one that does. */
export const decodesItself = (codec: Codec): boolean => {
  const { _tag, type, types = [] } = codec as Partial<{ _tag: string; type: Codec; types: readonly Codec[] }>
  if (replacesValidate(codec as t.Mixed)) return true
  if (_tag === 'UnionType' || _tag === 'IntersectionType') return types.some(decodesItself)
  return ['RefinementType', 'ReadonlyType', 'ExactType'].includes(_tag ?? '') && decodesItself(type!)
}

const someLevel = (schema: Schema, has: (level: Schema) => unknown): boolean =>
  Boolean(has(schema)) ||
  (variantsOf(schema)?.members.map(member => member.schema) ?? partsOf(schema)).some(part => someLevel(part, has))

/**
 * The schema of a codec that decodes in a way of its own, given that of its kind. `hasEncodedPart` tells that a part of
 * it takes only its encoded form, as `NumberFromString` does.
 */
export const withOwnDecoding = (schema: Schema, unknownCodec: Codec, hasEncodedPart: boolean): Schema => {
  const codec = unknownCodec as t.Mixed
  // Our own codecs decode a value as it is, but a custom type's takes only its base form.
  const takesEncoded = hasEncodedPart || someLevel(schema, level => level.custom)
  const asTaken = (input: unknown): unknown => (takesEncoded && codec.is(input) ? codec.encode(input) : input)
  const decode = (input: unknown): O.Option<unknown> => O.filter(codec.is)(O.fromEither(codec.decode(asTaken(input))))
  const holds = (present: unknown): boolean => O.isSome(decode(schema.missing === 'option' ? O.some(present) : present))
  const explain = (input: unknown): string | undefined => complaintOf(codec, asTaken(input))
  return { ...schema, refinement: { name: codec.name, holds, explain, decode } }
}

export const hasOwnDecoding = (schema: Schema): boolean => someLevel(schema, level => level.refinement?.decode)

const undecoding = (schema: Schema): Schema => {
  const { refinement, ...rest } = schema
  return refinement?.decode ? rest : schema
}

/** The schema of values that have entered. */
export const decodedSchema = (schema: Schema): Schema =>
  hasOwnDecoding(schema) ? mapParts(undecoding(schema), decodedSchema) : schema

/**
 * The schema to read a file with: a null gets through wherever a codec makes something of it. Where the codec has a
 * default, and so makes something only of a property left out, that is what a null is taken for.
 */
export const undecodedSchema = (schema: Schema, isInsideDecoding = false): Schema => {
  if (!hasOwnDecoding(schema)) return schema
  const decode = schema.refinement?.decode
  const takes = (input: unknown): boolean => !!decode && O.isSome(O.flatten(O.tryCatch(() => decode(input))))
  const nullable = schema.nullable || takes(null)
  const look = !nullable && takes(undefined) ? ({ nullable: true, missing: 'absent' } as const) : { nullable }
  const level = { ...(isInsideDecoding ? undecoding(schema) : schema), ...look }
  const inner = (part: Schema): Schema => undecodedSchema(part, isInsideDecoding || decode !== undefined)
  if (level.kind !== 'struct' || !level.variants) return mapParts(level, inner)
  const { fields, variants } = unionStruct(
    mapMembers(level.variants, member => ({ ...inner(member), nullable: false })),
  )
  return { ...level, fields, variants }
}

/** Decodes a user's value wherever its codec does, and passes on the rest unchecked. A refusal is a `Misfit`. */
export type Entry = (value: unknown) => unknown

/** Is told of a value whose decoded form would be changed by decoding it again. */
type OnUnstable = (description: string) => void

const at = (step: string | number, enter: Entry, value: unknown): unknown => {
  try {
    return enter(value)
  } catch (thrown) {
    throw within(step, thrown)
  }
}

const levelEntry = (schema: Schema, decode: (input: unknown) => O.Option<unknown>, onUnstable?: OnUnstable): Entry => {
  const expected = `${describeSchema(schema)} that its codec's validate accepts`
  return value => {
    let decoded: O.Option<unknown>
    try {
      decoded = decode(value)
    } catch (cause) {
      throw new Misfit(expected, value, cause)
    }
    if (O.isNone(decoded)) {
      if (schema.nullable && (value === null || value === undefined)) return value
      const reason = schema.refinement?.explain?.(value)
      throw new Misfit(expected, value, reason && new TypeError(reason))
    }
    const result = decoded.value
    const isChanged = typeof result === typeof value && typeof result !== 'object' && !Object.is(result, value)
    if (
      onUnstable &&
      isChanged &&
      !O.exists(again => Object.is(again, result))(O.flatten(O.tryCatch(() => decode(result))))
    )
      onUnstable(`${describeValue(value)} into ${describeValue(result)}`)
    return result
  }
}

const partsEntry = (schema: Schema, onUnstable?: OnUnstable): Entry => {
  const variants = variantsOf(schema)
  if (variants) {
    const entryFor = byTag(variants, member => entry(member, onUnstable))
    return value => (isRecord(value) ? entryFor(value[variants.tag])(value) : value)
  }
  const [first, second] = partsOf(schema).map(part => entry(part, onUnstable)) as [Entry, Entry]
  if (schema.kind === 'array')
    return value => (Array.isArray(value) ? value.map((part, index) => at(index, first, part)) : value)
  if (schema.kind === 'map') {
    const enterPair = ([key, part]: [unknown, unknown]) =>
      [at(String(key), first, key), at(String(key), second, part)] as [never, unknown]
    if (schema.form === 'map') return value => (isMap(value) ? new Map([...value].map(enterPair)) : value)
    return value => (isRecord(value) ? Object.fromEntries(Object.entries(value).map(enterPair)) : value)
  }
  if (schema.kind !== 'struct' || schema.form === 'box') return first
  const fields = schema.fields.map(({ name, schema: part }) => ({ name, enter: entry(part, onUnstable) }))
  if (schema.form === 'tuple')
    return value =>
      Array.isArray(value)
        ? value.map((part, index) => (fields[index] ? at(index, fields[index].enter, part) : part))
        : value
  return value => {
    if (!isRecord(value)) return value
    const record: Record<string, unknown> = {}
    for (const { name, enter } of fields) {
      const isInherited = name in Object.prototype && !Object.hasOwn(value, name)
      setField(record, name, at(name, enter, isInherited ? undefined : value[name]))
    }
    return record
  }
}

export const entry = (schema: Schema, onUnstable?: OnUnstable): Entry => {
  const decode = schema.refinement?.decode
  if (decode) return levelEntry(schema, decode, onUnstable)
  // The parts of a custom type are its base's, which no user's value shows.
  if (schema.custom || !hasOwnDecoding(schema)) return value => value
  const enter = partsEntry(schema, onUnstable)
  if (schema.missing !== 'option') return enter
  return value => (isRecord(value) && value._tag === 'Some' ? O.some(enter(value.value)) : value)
}

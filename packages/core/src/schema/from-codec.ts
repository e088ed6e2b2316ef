// Reads an io-ts codec into a `Schema`. It goes on past a field that has no column type, so that one error names them
// all.
import * as t from 'io-ts'
import { SchemaError, type SchemaIssue } from '../errors'
import { STORED_TAG, type Codec, type Storage } from './codecs'
import { asOption, boxed, customOver, intersect, refine, uniteAll } from './combine'
import { notACodec } from './foreign'
import { equivalentOf } from './io-ts-types'
import { describePath } from './misfit'
import { complaintOf, decodesItself, withOwnDecoding } from './own-decoding'
import { arraySchema, recordSchema, simple, tupleSchema, type Schema } from './schema'
import { Clash } from './tagged-union'

/** The codecs that have a schema, told apart by tag: they may come from another copy of io-ts. */
type Known =
  | t.NullC
  | t.UndefinedC
  | t.VoidC
  | t.BooleanC
  | t.NumberC
  | t.BigIntC
  | t.StringC
  | t.LiteralC<string | number | boolean>
  | t.KeyofC<Record<string, unknown>>
  | t.RefinementType<t.Mixed>
  | t.ArrayType<t.Mixed>
  | t.ReadonlyArrayType<t.Mixed>
  | t.ReadonlyType<t.Mixed>
  | t.ExactType<t.Mixed>
  | t.InterfaceType<t.Props>
  | t.PartialType<t.Props>
  | t.DictionaryType<t.Mixed, t.Mixed>
  | t.TupleType<t.Mixed[]>
  | t.UnionType<t.Mixed[]>
  | t.IntersectionType<t.Mixed[]>
  | { readonly _tag: typeof STORED_TAG; readonly name: string; readonly storage: Storage }

/** A place in the codec being read. */
interface Place {
  readonly steps: readonly (string | number)[]
  readonly issues: SchemaIssue[]
  /** The codecs met so far that decode only their encoded form. */
  readonly encoded: Codec[]
  /** What to tell users of a type that no column holds. */
  readonly wayOut: string
}

const WAY_OUT = 'wrap it in json(codec) to carry it as JSON, or describe it with custom(base, decode, encode)'

const at = (place: Place, step: string | number): Place => ({ ...place, steps: [...place.steps, step] })

/** Notes a mistake, and gives a stand-in so that the walk goes on to find the others. */
const refuse = ({ steps, issues }: Place, found: string, problem: string): Schema => {
  const column = describePath(steps)
  issues.push({ message: `${column === '' ? 'the row' : column} is ${found}, ${problem}`, column, found })
  return simple('null')
}

const oneOf = (schema: Schema, name: string, values: readonly unknown[]): Schema => {
  const allowed = new Set(values)
  return { ...schema, refinement: { name, values, holds: value => allowed.has(value) } }
}

const literalSchema = (value: string | number | boolean): Schema => {
  if (typeof value === 'number') return simple(Number.isSafeInteger(value) ? 'int' : 'double')
  return simple(typeof value === 'string' ? 'string' : 'boolean')
}

const refinementSchema = (codec: t.RefinementType<t.Mixed>, place: Place): Schema => {
  const { name, type, predicate } = codec
  if (predicate === t.Int.predicate || predicate === Number.isInteger) return narrowToInt(read(type, place))
  const base = read(type, place)
  const isIntOfAnotherCopy = name === 'Int' && base.kind === 'double' && !predicate(0.5)
  const explain = (value: unknown): string | undefined => complaintOf(codec as t.Mixed, value)
  const refined = refine(isIntOfAnotherCopy ? narrowToInt(base) : base, { name, holds: predicate, explain })
  return refined ?? refuse(place, name, 'which refuses none; refine the value inside the option instead')
}

const narrowToInt = (schema: Schema): Schema => ({ ...schema, kind: 'int' })

const fieldsSchema = (props: t.Props, place: Place, adjust = (schema: Schema) => schema): Schema =>
  recordSchema(Object.entries(props).map(([name, codec]) => ({ name, schema: adjust(read(codec, at(place, name))) })))

const asOptional = (schema: Schema): Schema => {
  // An absent `Option` and `none` are different values, so each needs a null of its own.
  const present = schema.missing === 'option' ? boxed(schema) : schema
  return { ...present, nullable: true, missing: 'absent' }
}

const mapSchema = (form: 'map' | 'record', name: string, keys: Codec, values: Codec, place: Place): Schema => {
  const known = place.issues.length
  const key = read(keys, place)
  const readable = place.issues.length === known
  const value = read(values, place)
  if (readable && key.nullable) return refuse(place, name, "but a map's keys cannot be null")
  if (readable && form === 'record' && key.kind !== 'string' && key.kind !== 'date') {
    return refuse(place, name, "but an object's keys are strings; use mapOf(key, value)")
  }
  // To io-ts and to TypeScript, a record whose keys can be listed has every one of them.
  const names = form === 'record' ? key.refinement?.values : undefined
  if (names) return recordSchema(names.map(field => ({ name: String(field), schema: value })))
  return { kind: 'map', form, key, value, nullable: false }
}

const storedSchema = (name: string, storage: Storage, place: Place): Schema => {
  switch (storage.as) {
    case 'schema':
      return storage.schema
    case 'map':
      return mapSchema('map', name, storage.key, storage.value, place)
    case 'option':
      return asOption(read(storage.value, place))
    case 'custom':
      return customOver(read(storage.base, place), {
        name,
        toBase: storage.toBase as (value: unknown) => unknown,
        fromBase: storage.fromBase as (base: unknown) => unknown,
      })
  }
}

/** Reads the members of a union or an intersection, and makes one schema of them if they have one. */
const combined = (
  { name, types }: { name: string; types: readonly t.Mixed[] },
  combine: (members: readonly Schema[]) => Schema | undefined,
  place: Place,
): Schema => {
  const known = place.issues.length
  const members = types.map(member => read(member, place))
  if (place.issues.length > known) return simple('null')
  try {
    const problem = 'whose members are not of one type, nor records that a field of literals tells apart'
    return combine(members) ?? refuse(place, name, `${problem}; ${place.wayOut}`)
  } catch (thrown) {
    if (!(thrown instanceof Clash)) throw thrown
    return refuse(place, 'a tagged union', `${thrown.problem}; give the two different names, or ${place.wayOut}`)
  }
}

const intersectAll = ([first, ...rest]: readonly Schema[]): Schema | undefined =>
  rest.reduce((sofar, member) => sofar && intersect(sofar, member), first)

/** A codec that has no tag has a schema only if it is one of io-ts-types. */
const untaggedSchema = (codec: Codec, place: Place): Schema => {
  const equivalent = equivalentOf(codec)
  if (equivalent) {
    place.encoded.push(codec)
    return read(equivalent, place)
  }
  const problem = String(codec.name).startsWith('Option<')
    ? "whose inner type cannot be seen; use twinframe's option(codec) in its place"
    : `which has no column type; ${place.wayOut}`
  return refuse(place, codec.name, problem)
}

const read = (unknownCodec: Codec, place: Place): Schema => {
  const { carries = unknownCodec } = (unknownCodec as { storage?: { carries?: Codec } } | undefined)?.storage ?? {}
  const foreign = notACodec(carries)
  if (foreign) return refuse(place, foreign.found, foreign.problem)
  const known = place.encoded.length
  const schema = readKind(unknownCodec, place)
  return decodesItself(unknownCodec) ? withOwnDecoding(schema, unknownCodec, place.encoded.length > known) : schema
}

const readKind = (unknownCodec: Codec, place: Place): Schema => {
  const codec = unknownCodec as unknown as Known
  switch (codec._tag) {
    case 'NullType':
      return simple('null')
    case 'UndefinedType':
    case 'VoidType':
      return { ...simple('null'), missing: 'undefined' }
    case 'BooleanType':
      return simple('boolean')
    case 'NumberType':
      return simple('double')
    case 'BigIntType':
      return simple('long')
    case 'StringType':
      return simple('string')
    case 'LiteralType':
      return oneOf(literalSchema(codec.value), codec.name, [codec.value])
    case 'KeyofType':
      return oneOf(simple('string'), codec.name, Object.keys(codec.keys))
    case 'RefinementType':
      return refinementSchema(codec, place)
    case 'ArrayType':
    case 'ReadonlyArrayType':
      return arraySchema(read(codec.type, place))
    case 'ReadonlyType':
    case 'ExactType':
      return read(codec.type, place)
    case 'InterfaceType':
      return fieldsSchema(codec.props, place)
    case 'PartialType':
      return fieldsSchema(codec.props, place, asOptional)
    case 'DictionaryType':
      return mapSchema('record', codec.name, codec.domain, codec.codomain, place)
    case 'TupleType':
      return tupleSchema(codec.types.map((part, position) => read(part, at(place, position))))
    case 'UnionType':
      return combined(codec, uniteAll, place)
    case 'IntersectionType':
      return combined(codec, intersectAll, place)
    case STORED_TAG:
      return storedSchema(codec.name, codec.storage, place)
    default:
      return untaggedSchema(unknownCodec, place)
  }
}

/** Why a codec has no schema, with the advice of the library that it was made from. */
export const schemaIssues = (codec: Codec, wayOut: string): SchemaIssue[] => {
  const issues: SchemaIssue[] = []
  read(codec, { steps: [], issues, encoded: [], wayOut })
  return issues
}

const schemas = new WeakMap<Codec, Schema>()

/** The schema of a codec's values. A codec that has none is a `SchemaError` of `verb`, naming every field at fault. */
export const schemaOf = (codec: Codec, verb = 'schemaOf'): Schema => {
  const known = schemas.get(codec)
  if (known) return known
  const issues: SchemaIssue[] = []
  const schema = read(codec, { steps: [], issues, encoded: [], wayOut: WAY_OUT })
  if (issues.length > 0) throw new SchemaError(verb, issues)
  schemas.set(codec, schema)
  return schema
}

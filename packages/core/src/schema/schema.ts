// The types of rows and columns. This folder reads them from codecs, and converts between users' values and stored ones.
import type { Option } from 'fp-ts/lib/Option.js'

/** The kinds of value that have no parts and no parameters. */
export type SimpleKind =
  'null' | 'boolean' | 'int' | 'long' | 'float' | 'double' | 'string' | 'binary' | 'date' | 'timestamp'

export type TimeUnit = 'microsecond' | 'nanosecond'

export interface SimpleType {
  readonly kind: SimpleKind
  /** Set on a `long` that counts this unit since 1970, which files hold as a timestamp. Engines may ignore it. */
  readonly timeUnit?: TimeUnit
}

export interface DecimalType {
  readonly kind: 'decimal'
  readonly precision: number
  readonly scale: number
}

export interface ArrayType {
  readonly kind: 'array'
  readonly element: Schema
  /** Whether users see an array or a `Float64Array`. */
  readonly form: 'array' | 'vector'
}

export interface MapType {
  readonly kind: 'map'
  readonly key: Schema
  readonly value: Schema
  /** Whether users see a `Map` or a plain object. */
  readonly form: 'map' | 'record'
}

export interface StructType {
  readonly kind: 'struct'
  readonly fields: readonly Field[]
  /**
   * Whether users see an object, an array, or the only field's own value. A box is how an `Option` of something
   * nullable keeps `some(null)` apart from `none`.
   */
  readonly form: 'record' | 'tuple' | 'box'
  /** Set on a record that stores a tagged union, whose members' fields it has. Engines may ignore it. */
  readonly variants?: Variants
}

/** The members of a tagged union, and the name of the field that tells them apart. */
export interface Variants {
  /** The name of the field that tells the members apart. */
  readonly tag: string
  /** The members, in the order of their declaration. */
  readonly members: readonly Variant[]
}

export interface Variant {
  /** The values of the tag that stand for this member. */
  readonly tags: readonly unknown[]
  /** The member's own fields. */
  readonly schema: Schema<StructType>
}

export interface Field {
  readonly name: string
  readonly schema: Schema
}

export type Type = SimpleType | DecimalType | ArrayType | MapType | StructType

/** A condition that a user's value must meet on entry: a brand, a refinement or a set of literals. */
export interface Refinement {
  readonly name: string
  readonly holds: (value: unknown) => boolean
  /** Every value that meets it, where they can be listed. */
  readonly values?: readonly unknown[]
  /** Why a value does not meet it, if its codec has words for that. */
  readonly explain?: (value: unknown) => string | undefined
  /** A codec's own decoding of a value that may be missing or of another type. Sources apply it before any engine. */
  readonly decode?: (input: unknown) => Option<unknown>
}

/** A user's type, carried by another that engines know. */
export interface CustomType {
  readonly name: string
  readonly toBase: (value: unknown) => unknown
  readonly fromBase: (base: unknown) => unknown
}

/**
 * The type of a row or a column. Engines compute with its `Type` and `nullable` alone; the rest says how a value looks
 * to users, and matters only where values cross between user code and an engine.
 */
export type Schema<T extends Type = Type> = T & {
  readonly nullable: boolean
  /** How users see a null, if not as `null`: as `none`, as a property left out, or as `undefined`. */
  readonly missing?: 'option' | 'absent' | 'undefined'
  readonly refinement?: Refinement
  readonly custom?: CustomType
}

export const MAX_DECIMAL_PRECISION = 38

export const simple = (kind: SimpleKind, nullable = kind === 'null'): Schema => ({ kind, nullable })

export const fineTimeSchema = (
  timeUnit: TimeUnit,
  nullable = false,
): Schema<SimpleType & { readonly kind: 'long' }> => ({
  kind: 'long',
  timeUnit,
  nullable,
})

/** The unit of a `timestampMicros` or a `timestampNanos`, and undefined for any other type. */
export const timeUnitOf = (type: Type): TimeUnit | undefined => (type.kind === 'long' ? type.timeUnit : undefined)

export const decimalSchema = (precision: number, scale: number, nullable = false): Schema<DecimalType> => ({
  kind: 'decimal',
  precision,
  scale,
  nullable,
})

export const arraySchema = (element: Schema, nullable = false): Schema<ArrayType> => ({
  kind: 'array',
  form: 'array',
  element,
  nullable,
})

export const recordSchema = (fields: readonly Field[]): Schema<StructType> => ({
  kind: 'struct',
  form: 'record',
  fields,
  nullable: false,
})

export const tupleSchema = (parts: readonly Schema[]): Schema<StructType> => ({
  kind: 'struct',
  form: 'tuple',
  fields: parts.map((schema, position) => ({ name: String(position), schema })),
  nullable: false,
})

/** The same schema, nullable if it already was or if `condition` holds. */
export const orNull = <S extends Schema>(schema: S, condition = true): S =>
  condition && !schema.nullable ? { ...schema, nullable: true } : schema

/** Whether a type's values are exact numbers, which are stored as integers. */
export const isExact = ({ kind }: Type): boolean => kind === 'int' || kind === 'long' || kind === 'decimal'

export const isFloating = ({ kind }: Type): boolean => kind === 'float' || kind === 'double'

export const isNumber = (type: Type): boolean => isExact(type) || isFloating(type)

/** What an array or a map holds: a map is stored as an array of `[key, value]` entries. */
export const elementOf = (type: ArrayType | MapType): Schema =>
  type.kind === 'array' ? type.element : tupleSchema([type.key, type.value])

/** The schemas directly inside a type. */
export const partsOf = (type: Type): readonly Schema[] => {
  if (type.kind === 'array') return [type.element]
  if (type.kind === 'map') return [type.key, type.value]
  return type.kind === 'struct' ? type.fields.map(({ schema }) => schema) : []
}

/** The schemas directly inside a type as it is stored. Unlike in `partsOf`, a map has one: that of its entries. */
export const storedPartsOf = (type: Type): readonly Schema[] =>
  type.kind === 'map' ? [elementOf(type)] : partsOf(type)

export const variantsOf = (type: Type): Variants | undefined => (type.kind === 'struct' ? type.variants : undefined)

/** Whether a schema is a double that need only be finite, which can be checked without calling a codec. */
export const isFiniteDouble = ({ kind, refinement, custom }: Schema): boolean =>
  kind === 'double' && !custom && refinement?.holds === Number.isFinite

export const mapMembers = ({ tag, members }: Variants, replace: (member: Schema<StructType>) => Schema): Variants => ({
  tag,
  members: members.map(({ tags, schema }) => ({ tags, schema: replace(schema) as Schema<StructType> })),
})

/** The same schema, with each schema directly inside it replaced, a union's members included. */
export const mapParts = (schema: Schema, replace: (part: Schema) => Schema): Schema => {
  if (schema.kind === 'array') return { ...schema, element: replace(schema.element) }
  if (schema.kind === 'map') return { ...schema, key: replace(schema.key), value: replace(schema.value) }
  if (schema.kind !== 'struct') return schema
  const fields = schema.fields.map(field => ({ ...field, schema: replace(field.schema) }))
  return { ...schema, fields, ...(schema.variants && { variants: mapMembers(schema.variants, replace) }) }
}

/** How many times a struct's fields are searched before their names are indexed, which costs as much as many searches. */
const SEARCHES_BEFORE_INDEX = 16

const indexes = new WeakMap<readonly Field[], number | ReadonlyMap<string, number>>()

/** The position of the field with a name, or -1. Looking up every field in turn takes linear time. */
export const fieldIndex = ({ fields }: StructType, name: string): number => {
  const known = indexes.get(fields) ?? 0
  if (typeof known !== 'number') return known.get(name) ?? -1
  const isDue = known >= SEARCHES_BEFORE_INDEX
  indexes.set(fields, isDue ? new Map(fields.map((field, index) => [field.name, index])) : known + 1)
  return fields.findIndex(field => field.name === name)
}

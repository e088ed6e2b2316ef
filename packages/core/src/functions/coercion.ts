import { sameType } from '../schema/compare'
import {
  MAX_DECIMAL_PRECISION,
  decimalSchema,
  fineTimeSchema,
  orNull,
  partsOf,
  simple,
  timeUnitOf,
  type DecimalType,
  type Schema,
  type StructType,
  type Type,
  type Variant,
  type Variants,
} from '../schema/schema'

/** The digits of the largest safe integer. */
export const INT_AS_DECIMAL = decimalSchema(16, 0)

export const integerDigits = ({ precision, scale }: DecimalType): number => precision - scale

/** The type alone: not null, and with nothing about how users see it. */
export const plain = (schema: Schema): Schema => {
  const { missing, refinement, custom, ...type } = schema
  return { ...type, nullable: type.kind === 'null' }
}

/** The same schema, with a null that users see as `null`. */
export const withBareNull = (schema: Schema): Schema => {
  if (!schema.missing) return schema
  const { missing, ...rest } = schema
  return rest
}

export const notNull = (schema: Schema): Schema => ({ ...withBareNull(schema), nullable: schema.kind === 'null' })

const sameFieldNames = (a: StructType, b: StructType): boolean =>
  a.form === b.form &&
  a.fields.length === b.fields.length &&
  a.fields.every(({ name }, index) => name === b.fields[index]!.name)

export { partsOf }

/** Whether two types are of one kind and, if structs, have the same fields, so that their parts pair up. */
export const sameShape = (a: Type, b: Type): boolean =>
  a.kind === 'struct' && b.kind === 'struct' ? sameFieldNames(a, b) : a.kind === b.kind

/** Whether two types are stored alike, down to which of their parts may be null. */
export const storedAlike = (a: Type, b: Type): boolean => {
  if (a.kind === 'decimal' && b.kind === 'decimal') return a.precision === b.precision && a.scale === b.scale
  if (!sameShape(a, b)) return false
  const others = partsOf(b)
  return partsOf(a).every(
    (part, index) => part.nullable === others[index]!.nullable && storedAlike(part, others[index]!),
  )
}

/**
 * Whether an expression of one type can stand for one of the other. A fine time is stored as any other long is, but a
 * call that gives or takes one, such as a cast to text, goes by its unit.
 */
export const interchangeable = (a: Type, b: Type): boolean => a === b || (storedAlike(a, b) && sameType(a, b))

const commonDecimal = (a: DecimalType, b: DecimalType): Type | undefined => {
  const scale = Math.max(a.scale, b.scale)
  const precision = Math.max(integerDigits(a), integerDigits(b)) + scale
  return precision <= MAX_DECIMAL_PRECISION ? decimalSchema(precision, scale) : undefined
}

/** Two tagged unions give a third if their members pair up. Otherwise they mix as the plain records that store them. */
const commonVariants = ({ variants: a }: StructType, { variants: b }: StructType): Variants | undefined => {
  if (!a || a.tag !== b?.tag || a.members.length !== b.members.length) return undefined
  const members = a.members.map(({ tags, schema }, index) => {
    const other = b.members[index]!
    const hasSameTags = tags.length === other.tags.length && tags.every(tag => other.tags.includes(tag))
    return { tags, schema: hasSameTags ? commonType(schema, other.schema) : undefined }
  })
  return members.every((member): member is Variant => member.schema !== undefined) ? { ...a, members } : undefined
}

const commonNested = (a: Type, b: Type): Type | undefined => {
  const others = partsOf(b)
  const parts = partsOf(a).map((part, index) => commonType(part, others[index]!))
  if (!parts.every(part => part !== undefined)) return undefined
  if (a.kind === 'struct') {
    const fields = a.fields.map(({ name }, index) => ({ name, schema: parts[index]! }))
    const variants = commonVariants(a, b as StructType)
    return { kind: a.kind, form: a.form, fields, ...(variants && { variants }) }
  }
  if (a.kind === 'map') return { kind: a.kind, form: a.form, key: parts[0]!, value: parts[1]! }
  if (a.kind !== 'array') return { kind: a.kind } as Type
  return { kind: a.kind, form: b.kind === 'array' && a.form === b.form ? a.form : 'array', element: parts[0]! }
}

const JAVASCRIPT_NUMBERS: readonly string[] = ['int', 'float', 'double']

/** A fine time mixes with a plain count of its ticks, but not with a time in the other unit. */
const commonLong = (a: Type, b: Type): Type | undefined => {
  const [unit, other = unit] = [timeUnitOf(a) ?? timeUnitOf(b), timeUnitOf(b)]
  if (unit !== other) return undefined
  return unit ? fineTimeSchema(unit) : simple('long')
}

const mix = (a: Type, b: Type): Type | undefined => {
  if (a.kind === 'long' && b.kind === 'long') return commonLong(a, b)
  if (a.kind === 'decimal' && b.kind === 'decimal') return commonDecimal(a, b)
  if (sameShape(a, b)) return commonNested(a, b)
  if (JAVASCRIPT_NUMBERS.includes(a.kind) && JAVASCRIPT_NUMBERS.includes(b.kind)) return simple('double')
  const other = a.kind === 'int' ? b : b.kind === 'int' ? a : undefined
  if (other?.kind === 'decimal') return commonDecimal(other, INT_AS_DECIMAL)
  return other?.kind === 'long' ? commonLong(a, b) : undefined
}

/** An optional field mixed with one that is always there is still optional. An `Option` mixes only with another. */
const commonMissing = (a: Schema, b: Schema): Schema['missing'] => {
  if (a.nullable && b.nullable) return a.missing === b.missing ? a.missing : undefined
  const missing = a.missing ?? b.missing
  return missing === 'option' ? undefined : missing
}

/** The narrowest type that holds every value of both exactly, if they mix without a cast. */
export const commonType = (a: Schema, b: Schema): Schema | undefined => {
  if (a === b) return a
  if (a.kind === 'null') return orNull(b)
  if (b.kind === 'null') return orNull(a)
  const type = mix(a, b)
  const missing = commonMissing(a, b)
  return (
    type && {
      ...type,
      nullable: a.nullable || b.nullable,
      ...(missing && { missing }),
      ...(a.refinement && a.refinement === b.refinement && { refinement: a.refinement }),
      ...(a.custom && a.custom.fromBase === b.custom?.fromBase && { custom: a.custom }),
    }
  )
}

/** Whether a value of one type is taken for another without a cast. */
export const widens = (from: Schema, to: Schema): boolean => {
  const common = commonType(from, to)
  return common !== undefined && storedAlike(common, to)
}

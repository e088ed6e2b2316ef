// Makes schemas from other schemas, as io-ts makes codecs from codecs: options, custom types, refinements,
// intersections and unions.
import { map, none, some, type Option } from 'fp-ts/lib/Option.js'
import { sameType } from './compare'
import { describeSchema } from './describe'
import type { CustomType, Field, Refinement, Schema, StructType } from './schema'
import { taggedUnion } from './tagged-union'
import { isRecord } from './user-value'

/** A struct around one value, which users do not see. It gives something nullable a second null. */
export const boxed = (schema: Schema): Schema<StructType> => ({
  kind: 'struct',
  form: 'box',
  fields: [{ name: 'value', schema }],
  nullable: false,
})

/** The schema of `Option<A>`, given that of `A`. */
export const asOption = (schema: Schema): Schema => {
  if (schema.nullable) return { ...boxed(schema), nullable: true, missing: 'option' }
  const { refinement } = schema
  const decodeInside = refinement?.decode
  const decode = (input: unknown): Option<unknown> =>
    isRecord(input) && input._tag === 'Some' ? map(some)(decodeInside!(input.value)) : some(input)
  return {
    ...schema,
    nullable: true,
    missing: 'option',
    ...(decodeInside && { refinement: { ...refinement, decode } }),
  }
}

/** A user's type over `base`. A schema has one conversion and one refinement, so the base's become part of the new. */
export const customOver = (base: Schema, outer: CustomType): Schema => {
  if (base.nullable) return { ...boxed(base), custom: outer }
  const { custom: inner, refinement, ...type } = base
  const checked = (value: unknown): unknown => {
    if (refinement && !refinement.holds(value))
      throw new TypeError(`it is stored as ${refinement.name}, and is not one`)
    return value
  }
  const toBase = (value: unknown): unknown => checked(outer.toBase(value))
  if (!inner) return { ...type, custom: { ...outer, toBase } }
  return {
    ...type,
    custom: {
      name: outer.name,
      toBase: value => inner.toBase(toBase(value)),
      fromBase: stored => outer.fromBase(inner.fromBase(stored)),
    },
  }
}

const both = (a: Refinement | undefined, b: Refinement | undefined, name?: string): Refinement | undefined => {
  if (!a || !b) return a ?? b
  const holds = (value: unknown): boolean => a.holds(value) && b.holds(value)
  const values = (a.values ?? b.values)?.filter(holds)
  const explain = (value: unknown): string | undefined => (a.holds(value) ? b : a).explain?.(value)
  return { name: name ?? `${a.name} & ${b.name}`, holds, explain, ...(values && { values }) }
}

const either = (a: Refinement | undefined, b: Refinement | undefined): Refinement | undefined =>
  a &&
  b && {
    name: `${a.name} | ${b.name}`,
    holds: value => a.holds(value) || b.holds(value),
    ...(a.values && b.values && { values: [...new Set([...a.values, ...b.values])] }),
  }

/** The schema with the given look, in which what is undefined is left out. */
const looking = (schema: Schema, look: Pick<Schema, 'nullable' | 'missing' | 'refinement'>): Schema => {
  const { missing: _missing, refinement: _refinement, ...type } = schema
  const { nullable, missing, refinement } = look
  return { ...type, nullable, ...(nullable && missing && { missing }), ...(refinement && { refinement }) }
}

/**
 * Adds a condition on the whole of a user's value. A schema's refinement sees only what is present, so the missing
 * value is judged here, once. There is no schema for an `Option` that cannot be `none`.
 */
export const refine = (schema: Schema, { name, holds, explain }: Refinement): Schema | undefined => {
  const isOption = schema.missing === 'option'
  if (isOption && !holds(none)) return undefined
  const nullable = isOption || (schema.nullable && holds(schema.missing === undefined ? null : undefined))
  const added = isOption ? { name, holds: (value: unknown) => holds(some(value)) } : { name, holds, explain }
  return looking(schema, { ...schema, nullable, refinement: both(schema.refinement, added, name) })
}

const isPlainScalar = (schema: Schema): boolean =>
  !schema.custom && schema.missing !== 'option' && !['struct', 'array', 'map'].includes(schema.kind)

const mixesIntAndDouble = (a: Schema, b: Schema): boolean =>
  (a.kind === 'int' && b.kind === 'double') || (a.kind === 'double' && b.kind === 'int')

const areCompatibleScalars = (a: Schema, b: Schema): boolean =>
  isPlainScalar(a) && isPlainScalar(b) && (sameType(a, b) || mixesIntAndDouble(a, b))

/** An int's condition, as a condition on a double. */
const onDoubles = (schema: Schema): Refinement | undefined =>
  schema.kind === 'int'
    ? both({ name: 'int', holds: Number.isSafeInteger }, schema.refinement, schema.refinement?.name)
    : schema.refinement

/** The schema of values that fit either, if one column can hold both. */
const unite = (a: Schema, b: Schema): Schema | undefined => {
  if (a.kind === 'null' && b.kind !== 'null') return unite(b, a)
  const missing = a.missing ?? b.missing
  if (b.kind === 'null' && b.missing !== 'option') {
    if (a.missing === 'option') return looking(boxed(a), { nullable: true, missing: b.missing })
    return looking(a, { ...a, nullable: true, missing })
  }
  if (!areCompatibleScalars(a, b)) return undefined
  const refinement = a.kind === b.kind ? either(a.refinement, b.refinement) : either(onDoubles(a), onDoubles(b))
  return looking(a.kind === 'int' ? b : a, { nullable: a.nullable || b.nullable, missing, refinement })
}

const intersectFields = (a: readonly Field[], b: readonly Field[]): Field[] | undefined => {
  const merged = new Map(a.map(({ name, schema }) => [name, schema]))
  for (const { name, schema } of b) {
    const earlier = merged.get(name)
    const common = earlier ? intersect(earlier, schema) : schema
    if (!common) return undefined
    merged.set(name, common)
  }
  return Array.from(merged, ([name, schema]) => ({ name, schema }))
}

const isPlainRecord = (schema: Schema): schema is Schema<StructType> =>
  schema.kind === 'struct' && schema.form === 'record' && !schema.custom && schema.missing !== 'option'

/** The schema of values that fit both, if there are any. */
export const intersect = (a: Schema, b: Schema): Schema | undefined => {
  const look = {
    nullable: a.nullable && b.nullable,
    missing: a.missing && b.missing,
    refinement: both(a.refinement, b.refinement),
  }
  if (isPlainRecord(a) && isPlainRecord(b)) {
    const union = [a, b].find(({ variants }) => variants)
    if (union) {
      // What is asked of a union is asked of each member. The other's refinement stays with the whole.
      const other = (schema: Schema): Schema => looking(schema, { nullable: false })
      const members = union.variants!.members.map(({ schema }) =>
        union === a ? intersect(schema, other(b)) : intersect(other(a), schema),
      )
      const whole = members.every(member => member !== undefined) ? taggedUnion(members) : undefined
      return whole && looking(whole, look)
    }
    const fields = intersectFields(a.fields, b.fields)
    return fields && looking({ ...a, fields }, look)
  }
  if (areCompatibleScalars(a, b)) return looking(a.kind === 'double' ? b : a, look)
  const present = (schema: Schema): string =>
    describeSchema(looking(schema, { nullable: schema.missing === 'option', missing: 'option' }))
  return sameType(a, b) && present(a) === present(b) ? looking(a, look) : undefined
}

/** fp-ts's `Option`, written out as a union, is null to a column as it is everywhere else. */
const optionIn = ({ variants }: StructType): Schema | undefined => {
  if (variants?.tag !== '_tag' || variants.members.length !== 2) return undefined
  const [absent, present] = ['None', 'Some'].map(tag => variants.members.find(({ tags }) => tags.includes(tag))?.schema)
  const value = present?.fields.find(({ name }) => name === 'value')
  return value && absent?.fields.length === 1 && present?.fields.length === 2 ? asOption(value.schema) : undefined
}

/** The schema of values that fit any one, if there is one. It throws a `Clash` for records that cannot share columns. */
export const uniteAll = (members: readonly Schema[]): Schema | undefined => {
  const records = members.filter(isPlainRecord)
  const fold = ([first, ...rest]: readonly Schema[]): Schema | undefined =>
    rest.reduce((sofar, member) => sofar && unite(sofar, member), first)
  if (records.length < 2) return fold(members)
  const union = taggedUnion(records.map(record => looking(record, { ...record, nullable: false })))
  const nulls = records
    .filter(({ nullable }) => nullable)
    .map(({ missing }): Schema => ({ kind: 'null', nullable: true, missing }))
  return union && fold([optionIn(union) ?? union, ...nulls, ...members.filter(member => !isPlainRecord(member))])
}

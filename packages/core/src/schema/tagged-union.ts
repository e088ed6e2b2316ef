// A tagged union is stored as one struct with the fields of all its members, so engines and files need know nothing of it:
//
//   { kind: 'sale', id: int, amount: double } | { kind: 'void', id: int }   →   { kind, id: int, amount: double | null }
//
// The struct's `variants` keep each member's own schema, by which a value is checked on its way in and rebuilt on its way out.
import { sameType } from './compare'
import { describeSchema } from './describe'
import { describePath, Misfit, within } from './misfit'
import { fieldIndex, mapParts, partsOf, recordSchema } from './schema'
import type { Field, Refinement, Schema, StructType, Variant, Variants } from './schema'
import { describeValue } from './user-value'
import type { Value } from './value'

type Member = Schema<StructType>
type Steps = readonly string[]

/** Two members whose fields of one name cannot share a column. */
export class Clash {
  constructor(readonly problem: string) {}
}

/** The members check their own values. A column keeps only a list of literals, since it may be an outer union's tag. */
const unchecked = ({ refinement, ...type }: Schema): Schema =>
  mapParts(refinement?.values ? { ...type, refinement } : type, unchecked)

const literalsOf = (schemas: readonly Schema[]): Refinement | undefined => {
  if (!schemas.every(({ refinement }) => refinement?.values)) return undefined
  const allowed = new Set(schemas.flatMap(({ refinement }) => refinement!.values!))
  const values = [...allowed]
  return { name: values.map(value => describeValue(value)).join(' | '), values, holds: value => allowed.has(value) }
}

const isNumber = ({ kind }: Schema): boolean => kind === 'int' || kind === 'double'

const canShare = (a: Schema, b: Schema): boolean => {
  if (a.custom?.fromBase !== b.custom?.fromBase) return false
  if ('form' in a && 'form' in b && a.kind === b.kind) {
    if (a.form !== b.form) return false
    if (a.kind === 'map') return sameType(a.key, partsOf(b)[0]!)
    return a.form !== 'tuple' || partsOf(a).length === partsOf(b).length
  }
  return sameType(a, b) || (isNumber(a) && isNumber(b))
}

const mergedFields = (structs: readonly StructType[], steps: Steps): Field[] => {
  const byName = new Map<string, Schema[]>()
  for (const { name, schema } of structs.flatMap(struct => struct.fields))
    byName.set(name, [...(byName.get(name) ?? []), schema])
  return Array.from(byName, ([name, schemas]) => ({
    name,
    schema: merged(schemas, [...steps, name], schemas.length === structs.length),
  }))
}

/** The type that holds the values of all, whatever it says of nulls. */
const mergedType = (schemas: readonly Schema[], steps: Steps): Schema => {
  const [first] = schemas as [Schema]
  if (schemas.every(schema => schema === first)) return unchecked(first)
  const other = schemas.find(schema => !canShare(first, schema))
  if (other) {
    const types = `${describeSchema(first)} in one member and ${describeSchema(other)} in another`
    throw new Clash(`whose field ${describePath(steps)} is ${types}`)
  }
  const partAt = (position: number): Schema =>
    merged(
      schemas.map(schema => partsOf(schema)[position]!),
      steps,
      true,
    )
  const { refinement: _refinement, ...type } = schemas.find(({ kind }) => kind === 'double') ?? first
  switch (type.kind) {
    case 'array':
      return { ...type, element: partAt(0) }
    case 'map':
      return { ...type, key: partAt(0), value: partAt(1) }
    case 'struct': {
      const { variants: _variants, ...struct } = type
      return { ...struct, fields: mergedFields(schemas as readonly StructType[], steps) }
    }
    default: {
      const refinement = literalsOf(schemas)
      return refinement ? { ...type, refinement } : type
    }
  }
}

/**
 * The column for some members' fields of one name. Its null looks as it does in those that may be null, and otherwise
 * is a property left out. So a row that is read without its variants, as after a join, still fits the union's type.
 */
const merged = (schemas: readonly Schema[], steps: Steps, isShared: boolean): Schema => {
  const present = schemas.filter(({ kind }) => kind !== 'null')
  const { missing: _missing, ...type } = mergedType(present.length > 0 ? present : schemas, steps)
  const nullables = schemas.filter(({ nullable }) => nullable)
  if (nullables.length === 0) return isShared ? type : { ...type, nullable: true, missing: 'absent' }
  const { missing } = nullables[0]!
  const isAgreed = (missing === 'option' ? schemas : nullables).every(schema => schema.missing === missing)
  return { ...type, nullable: true, ...(missing && isAgreed && { missing }) }
}

/** The struct that stores these variants. It throws a `Clash` if there is none. */
export const unionStruct = (variants: Variants): Member => {
  const members = variants.members.map(({ schema }) => schema)
  return { ...recordSchema(mergedFields(members, [])), variants }
}

/** The members by their values of one field, if every member lists those, and they tell some members from others. */
const groupsBy = (members: readonly Member[], tag: string): [tags: readonly unknown[], Member[]][] | undefined => {
  const groups: [readonly unknown[], Member[]][] = []
  for (const member of members) {
    const schema = member.fields[fieldIndex(member, tag)]?.schema
    const tags = schema && !schema.nullable && !schema.custom ? schema.refinement?.values : undefined
    if (!tags) return undefined
    const group = groups.find(([known]) => tags.some(value => known.includes(value)))
    if (!group) groups.push([tags, [member]])
    else if (group[0].length === tags.length && tags.every(value => group[0].includes(value))) group[1].push(member)
    else return undefined
  }
  return groups.length > 1 ? groups : undefined
}

const isMember = (schema: Schema): schema is Member =>
  schema.kind === 'struct' && schema.form === 'record' && !schema.nullable && !schema.custom

/**
 * The schema of a union of records, if a field of literals tells them apart. Members that share a tag need a second
 * such field. It throws a `Clash` if their fields do not fit together.
 */
export const taggedUnion = (members: readonly Schema[]): Member | undefined => {
  if (!members.every(isMember)) return undefined
  if (members.length === 1) return members[0]
  for (const { name: tag } of members[0]!.fields) {
    const variants = groupsBy(members, tag)?.map(([tags, group]) => ({ tags, schema: taggedUnion(group) }))
    if (variants?.every((variant): variant is Variant => variant.schema !== undefined))
      return unionStruct({ tag, members: variants })
  }
  return undefined
}

/** Makes something for each member, and gives the way to find it by a tag. A tag that no member has is a `Misfit`. */
export const byTag = <T>({ tag, members }: Variants, make: (member: Member) => T): ((value: unknown) => T) => {
  const made = new Map<unknown, T>()
  for (const { tags, schema } of members) {
    const thing = make(schema)
    for (const value of tags) made.set(value, thing)
  }
  const expected = Array.from(made.keys(), value => describeValue(value)).join(' | ')
  return value => {
    const found = made.get(value)
    if (found === undefined) throw within(tag, new Misfit(expected, value))
    return found
  }
}

type Move = (value: Value) => Value
type Parts = readonly Value[]

const presentMover = (from: Schema, to: Schema): Move => {
  if (from.kind === 'array' && to.kind === 'array') {
    const move = mover(from.element, to.element)
    return elements => (elements as Parts).map(move)
  }
  if (from.kind === 'map' && to.kind === 'map') {
    const move = mover(from.value, to.value)
    return entries => (entries as readonly Parts[]).map(([key, value]) => [key!, move(value!)])
  }
  if (from.kind !== 'struct' || to.kind !== 'struct') return value => value
  const fields = to.fields.map(({ name, schema }): ((parts: Parts) => Value) => {
    const index = fieldIndex(from, name)
    if (index < 0) return () => null
    const move = mover(from.fields[index]!.schema, schema)
    return parts => {
      try {
        return move(parts[index]!)
      } catch (thrown) {
        throw within(name, thrown)
      }
    }
  })
  return parts => fields.map(field => field(parts as Parts))
}

/** Moves a stored value between a member's layout and the union's, field by name. A null out of place is a `Misfit`. */
export const mover = (from: Schema, to: Schema): Move => {
  const move = presentMover(from, to)
  return value => {
    if (value !== null) return move(value)
    if (!to.nullable) throw new Misfit(describeSchema(to), null)
    return null
  }
}

/**
 * The variants of a record that is made from a union's fields, unless the tag is not among them. `formerNames` has, for
 * each of the record's fields, its name in the union, or nothing if it is new, and so belongs to every member.
 */
export const keptVariants = (
  { tag, members }: Variants,
  fields: readonly Field[],
  formerNames: readonly (string | undefined)[],
): Variants | undefined => {
  const kept = (member: Member): Member => {
    const own = fields.flatMap((field, index): Field[] => {
      const former = formerNames[index]
      const schema = former === undefined ? field.schema : member.fields[fieldIndex(member, former)]?.schema
      return schema ? [{ name: field.name, schema }] : []
    })
    const variants = member.variants && keptVariants(member.variants, fields, formerNames)
    return { ...recordSchema(own), ...(variants && { variants }) }
  }
  const renamed = fields[formerNames.indexOf(tag)]
  return renamed && { tag: renamed.name, members: members.map(({ tags, schema }) => ({ tags, schema: kept(schema) })) }
}

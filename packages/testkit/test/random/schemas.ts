import * as t from 'io-ts'
import { plain } from '@twinframe/core/functions/coercion'
import { describeSchema } from '@twinframe/core/schema/describe'
import {
  arraySchema,
  decimalSchema,
  fineTimeSchema,
  recordSchema,
  simple,
  tupleSchema,
} from '@twinframe/core/schema/schema'
import type { Field, Schema } from '@twinframe/core/schema/schema'
import { schemaOf } from '@twinframe/core/schema/from-codec'
import { Clash, taggedUnion } from '@twinframe/core/schema/tagged-union'
import { nameCode } from '../../src/rows/code'
import { list, text, type Code } from './code'
import type { Dice } from './dice'
import { Label } from './vocabulary'

const NAMES = [...'defghijklmnopq', 'D', 'length', 'a.b', '2024', '__proto__', 'é `x`']

/** Different names, some of them awkward. */
export const fieldNames = (dice: Dice, count: number): string[] => {
  const names = new Set<string>()
  while (names.size < count) names.add(dice.pick(NAMES))
  return [...names]
}

const DECIMALS = [
  [10, 2],
  [10, 2],
  [4, 0],
  [6, 4],
  [18, 3],
  [19, 0],
  [30, 8],
  [38, 10],
] as const

export const scalarSchema = (dice: Dice): Schema => {
  const kind = dice.weighted([
    [7, 'int'],
    [5, 'string'],
    [4, 'double'],
    [3, 'decimal'],
    [2, 'long'],
    [2, 'boolean'],
    [2, 'date'],
    [2, 'timestamp'],
    [1, 'float'],
    [1, 'binary'],
    [0.4, 'microsecond'],
    [0.2, 'nanosecond'],
  ] as const)
  if (kind === 'microsecond' || kind === 'nanosecond') return fineTimeSchema(kind)
  return kind === 'decimal' ? decimalSchema(...dice.pick(DECIMALS)) : simple(kind)
}

const sometimesMissing = (dice: Dice, schema: Schema): Schema => {
  if (dice.chance(0.55) || schema.nullable) return schema
  const missing = dice.chance(0.7) ? undefined : dice.pick(['option', 'absent', 'undefined'] as const)
  return { ...schema, nullable: true, missing }
}

const recordOf = (dice: Dice, size: number, depth: number): Schema =>
  recordSchema(fieldNames(dice, size).map(name => ({ name, schema: partSchema(dice, depth) })))

/** Members share some fields. Where those of one name happen to differ in type, the first member stands alone. */
const unionOf = (dice: Dice, depth: number): Schema => {
  const shared = recordOf(dice, dice.between(0, 2), depth).fields
  const members = ['a', 'b', 'ab'].slice(0, dice.between(2, 3)).map(tag => {
    const own = recordOf(dice, dice.between(0, 2), depth).fields.filter(
      ({ name }) => !shared.some(field => field.name === name),
    )
    return recordSchema([{ name: 'kind', schema: schemaOf(t.literal(tag)) }, ...shared, ...own])
  })
  try {
    return taggedUnion(members)
  } catch (thrown) {
    if (thrown instanceof Clash) return members[0]
    throw thrown
  }
}

const partSchema = (dice: Dice, depth: number): Schema => {
  const inner = (): Schema => partSchema(dice, depth - 1)
  const key = (): Schema => (dice.chance(0.9) ? scalarSchema(dice) : tupleSchema([scalarSchema(dice)]))
  const make = dice.weighted<() => Schema>([
    [depth > 0 ? 30 : Number.MAX_SAFE_INTEGER, () => scalarSchema(dice)],
    [5, () => arraySchema(inner())],
    [2, () => recordOf(dice, dice.between(0, 3), depth - 1)],
    [1, () => unionOf(dice, depth - 1)],
    [1, () => tupleSchema(dice.several(1, 2, inner))],
    [1.5, () => ({ kind: 'map', form: 'map', key: key(), value: inner(), nullable: false })],
    [0.5, () => ({ kind: 'map', form: 'record', key: simple('string'), value: inner(), nullable: false })],
    [0.3, () => ({ ...arraySchema(simple('double')), form: 'vector' })],
    [0.3, () => schemaOf(Label)],
    [0.2, () => simple('null')],
  ])
  return sometimesMissing(dice, make())
}

/** Mostly a record, but a row can be of any type. */
export const rowSchema = (dice: Dice): Schema =>
  dice.weighted<() => Schema>([
    [89, () => recordOf(dice, dice.between(2, 7), 2)],
    [4, () => unionOf(dice, 1)],
    [7, () => partSchema(dice, 2)],
  ])()

const propsCode = (fields: readonly Field[], code: (schema: Schema) => Code): Code =>
  text`{ ${list(fields.map(({ name, schema }) => text`${nameCode(name)}: ${code(schema)}`))} }`

const recordCode = (fields: readonly Field[]): Code => {
  const optional = fields.filter(({ schema }) => schema.missing === 'absent')
  const others = fields.filter(field => !optional.includes(field))
  const required = text`t.type(${propsCode(others, codecCode)})`
  if (optional.length === 0) return required
  return text`t.intersection([${required}, t.partial(${propsCode(optional, presentCode)})])`
}

const IO_TS_NAMES = { null: 't.null', boolean: 't.boolean', double: 't.number', string: 't.string' }

const presentCode = (schema: Schema): Code => {
  if (schema.custom) return schema.custom.name
  if (schema.refinement?.values?.length === 1) return `t.literal(${JSON.stringify(schema.refinement.values[0])})`
  switch (schema.kind) {
    case 'decimal':
      return `decimal(${schema.precision}, ${schema.scale})`
    case 'array':
      return schema.form === 'vector' ? 'vector' : text`t.array(${codecCode(schema.element)})`
    case 'map':
      return text`${schema.form === 'map' ? 'mapOf' : 't.record'}(${codecCode(schema.key)}, ${codecCode(schema.value)})`
    case 'struct':
      if (schema.variants)
        return text`t.union([${list(schema.variants.members.map(member => codecCode(member.schema)))}])`
      if (schema.form === 'box') return codecCode(schema.fields[0]!.schema)
      if (schema.form === 'record') return recordCode(schema.fields)
      return text`t.tuple([${list(schema.fields.map(field => codecCode(field.schema)))}])`
    case 'long':
      return describeSchema(plain(schema))
    default:
      return IO_TS_NAMES[schema.kind] ?? schema.kind
  }
}

/** The code of a codec with this schema. */
export const codecCode = (schema: Schema): Code => {
  const present = presentCode(schema)
  if (schema.missing === 'option') return text`option(${present})`
  if (schema.missing) return text`t.union([${present}, t.undefined])`
  return schema.nullable && schema.kind !== 'null' ? text`nullable(${present})` : present
}

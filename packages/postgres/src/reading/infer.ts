import {
  arraySchema,
  decimalSchema,
  MAX_DECIMAL_PRECISION,
  orNull,
  simple,
  type Schema,
  type SimpleKind,
} from '@twinframe/core/schema/schema'
import { describeName } from '@twinframe/core/schema/user-value'
import type { FileColumn, Warn } from '@twinframe/io/table/file'
import { distinctNames } from '@twinframe/io/table/names'
import { numericDigitsOf, type PostgresType } from '../catalog/types'
import type { Ask } from '../session/session'
import type { Source, SourceColumn } from './source'

/** Every other type is read as its text. */
const KINDS: Partial<Record<PostgresType['kind'], SimpleKind>> = {
  boolean: 'boolean',
  int2: 'int',
  int4: 'int',
  int8: 'long',
  float4: 'float',
  float8: 'double',
  date: 'date',
  timestamp: 'timestamp',
  timestamptz: 'timestamp',
  bytea: 'binary',
}

/** Decimals of up to 18 digits are the quick ones. Values that come close to that are given room to grow. */
const NARROW = { precision: 18, digits: 16 }

const scalarTypeOf = ({ type }: SourceColumn): PostgresType => (type.kind === 'array' ? type.element : type)

/** Undefined for a number whose type does not say how many digits it has, or says too many. */
const declaredSchemaOf = (type: PostgresType): Schema | undefined => {
  if (type.kind !== 'numeric' && type.kind !== 'money') return simple(KINDS[type.kind] ?? 'string')
  const digits = numericDigitsOf(type)
  if (!digits) return undefined
  const scale = Math.max(digits.scale, 0)
  const precision = Math.max(digits.precision - digits.scale, 0) + scale
  return precision > MAX_DECIMAL_PRECISION ? undefined : decimalSchema(precision, scale)
}

/** The most places and the greatest magnitude in a column. NaN and infinity count as the greatest. */
const measuresOf = ({ sql, type }: SourceColumn): string[] =>
  ['scale', 'abs'].map(measure =>
    type.kind === 'array'
      ? `max((SELECT max(${measure}(each)) FROM unnest(${sql}::numeric[]) AS each))`
      : `max(${measure}(${sql}::numeric))`,
  )

const measuredSchemaOf = (places: string | null, greatest: string | null): Schema | undefined => {
  const [scale, whole] = [Number(places), /^0?(\d*)(?:\.|$)/.exec(greatest ?? '0')?.[1]]
  if (whole === undefined || whole.length + scale > MAX_DECIMAL_PRECISION) return undefined
  return decimalSchema(whole.length + scale <= NARROW.digits ? NARROW.precision : MAX_DECIMAL_PRECISION, scale)
}

/** The columns, with types that hold their values. If some numbers' digits are not declared, the server goes through the rows. */
export const inferColumns = async (ask: Ask, { from, columns }: Source, warn: Warn): Promise<FileColumn[]> => {
  const open = columns.filter(column => !declaredSchemaOf(scalarTypeOf(column)))
  const survey = { text: `SELECT ${open.flatMap(measuresOf)} FROM ${from.text}`, values: from.values }
  const measures = open.length > 0 ? (await ask(survey)).rows[0]! : []

  const scalarSchemaOf = (column: SourceColumn): Schema => {
    const at = 2 * open.indexOf(column)
    const schema = at < 0 ? declaredSchemaOf(scalarTypeOf(column)) : measuredSchemaOf(measures[at]!, measures[at + 1]!)
    if (schema) return schema
    warn(
      `The column ${describeName(column.name)} has numbers that no decimal holds, such as NaN or those of more than ` +
        `${MAX_DECIMAL_PRECISION} digits, so it is read as text. To round them, give a schema with t.number.`,
    )
    return simple('string')
  }
  return distinctNames(columns.map(({ name }) => name)).map((name, position) => {
    const column = columns[position]!
    let schema = scalarSchemaOf(column)
    const depth = column.type.kind !== 'array' ? 0 : column.type.element.kind === 'json' ? 1 : column.dimensions
    for (let level = 0; level < depth; level++) schema = arraySchema(orNull(schema, level === 0))
    return { name, position, schema: orNull(schema, column.isNullable) }
  })
}

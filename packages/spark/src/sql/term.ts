import { orNull, simple, tupleSchema, type Schema, type StructType } from '@twinframe/core/schema/schema'
import { structOf } from './literals'
import { fieldName } from './types'

/** A value as one SQL expression, which can stand as an operand without brackets. */
export interface Whole {
  readonly schema: Schema
  readonly sql: string
}

/** A struct kept as separate fields, so that Spark sees plain columns, which it can prune and push filters to. */
export interface Spread {
  readonly schema: Schema
  readonly fields: readonly Term[]
  /** For a side of an outer join: true, or else null along with every field. */
  readonly present?: Whole
}

export type Term = Whole | Spread

export const booleanTerm = (sql: string): Whole => ({ schema: simple('boolean', true), sql })
export const intTerm = (sql: string): Whole => ({ schema: simple('int', true), sql })

export const tupleOf = (fields: readonly Term[]): Spread => ({
  schema: tupleSchema(fields.map(field => field.schema)),
  fields,
})

export const sqlOf = (term: Term): string => {
  if ('sql' in term) return term.sql
  const struct = structOf(term.fields.map(sqlOf))
  return term.present ? `if(${term.present.sql}, ${struct}, NULL)` : struct
}

export const wholeOf = (term: Term): Whole => ({ schema: term.schema, sql: sqlOf(term) })

export const fieldOf = (struct: Term, position: number): Term => {
  const schema = orNull((struct.schema as StructType).fields[position]!.schema, struct.schema.nullable)
  if ('sql' in struct) return { schema, sql: `${struct.sql}.${fieldName(position)}` }
  const field = struct.fields[position]!
  return 'sql' in field ? { ...field, schema } : { ...field, schema, present: field.present ?? struct.present }
}

export const fieldsOf = (struct: Term): Term[] =>
  (struct.schema as StructType).fields.map((_, position) => fieldOf(struct, position))

/** Replaces each expression in a term. `name` is that of the nearest record field around it. */
export const mapTerm = (term: Term, replace: (whole: Whole, name: string) => Whole, name = 'value'): Term => {
  if ('sql' in term) return replace(term, name)
  const { form, fields } = term.schema as StructType
  return {
    schema: term.schema,
    fields: term.fields.map((field, index) => mapTerm(field, replace, form === 'record' ? fields[index]!.name : name)),
    present: term.present && replace(term.present, 'present'),
  }
}

export const wholesOf = (term: Term): Whole[] =>
  'sql' in term ? [term] : [...term.fields.flatMap(wholesOf), ...(term.present ? [term.present] : [])]

/** Spreads a struct, and the structs in it, as far as `schema` says that they cannot be null. */
export const spread = (term: Term, schema: Schema = term.schema): Term => {
  if (schema.kind !== 'struct' || schema.nullable) return { schema, sql: sqlOf(term) }
  return { schema, fields: schema.fields.map((field, position) => spread(fieldOf(term, position), field.schema)) }
}

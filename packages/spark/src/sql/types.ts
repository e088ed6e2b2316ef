import {
  elementOf,
  type DecimalType,
  type Schema,
  type SimpleKind,
  type SimpleType,
} from '@twinframe/core/schema/schema'
import { raw, type Sql } from './node'

const SIMPLE_TYPES: Readonly<Record<SimpleKind, string>> = {
  null: 'VOID',
  boolean: 'BOOLEAN',
  int: 'BIGINT',
  long: 'BIGINT',
  float: 'FLOAT',
  double: 'DOUBLE',
  string: 'STRING',
  binary: 'BINARY',
  date: 'DATE',
  timestamp: 'TIMESTAMP',
}

/** In Spark a struct's fields are named by position, so that users' names need never be written in SQL. */
export const fieldName = (position: number): string => `f${position}`

export const scalarType = (type: SimpleType | DecimalType): string =>
  type.kind === 'decimal' ? `DECIMAL(${type.precision}, ${type.scale})` : SIMPLE_TYPES[type.kind]

/** How Spark holds a schema's values. A map stays an array of entries, since Spark cannot compare or group a MAP. */
export const sqlType = (schema: Schema, scalar = scalarType): string => {
  switch (schema.kind) {
    case 'array':
    case 'map':
      return `ARRAY<${sqlType(elementOf(schema), scalar)}>`
    case 'struct': {
      const fields = schema.fields.map((field, position) => `${fieldName(position)}: ${sqlType(field.schema, scalar)}`)
      return `STRUCT<${fields.join(', ')}>`
    }
    default:
      return scalar(schema)
  }
}

export const typeOf = (schema: Schema): Sql => raw(sqlType(schema))

import { timeUnitOf, type Schema, type SimpleKind } from '@twinframe/core/schema/schema'

/** Whether this is the schema of a `json(codec)`, whose stored value is a JSON text. */
export const isJsonCodec = ({ kind, custom }: Schema): boolean =>
  kind === 'string' && !!custom?.name.startsWith('json(')

/** An `int` has 53 bits, which only a `bigint` holds. */
const SIMPLE_TYPES: Readonly<Record<SimpleKind, string>> = {
  null: 'text',
  boolean: 'boolean',
  int: 'bigint',
  long: 'bigint',
  float: 'real',
  double: 'double precision',
  string: 'text',
  binary: 'bytea',
  date: 'date',
  timestamp: 'timestamptz',
}

/** The type of a new table's column. PostgreSQL's arrays of arrays cannot be ragged, so ours are JSON. */
export const columnTypeFor = (schema: Schema): string => {
  if (timeUnitOf(schema)) return 'timestamptz'
  if (isJsonCodec(schema)) return 'jsonb'
  switch (schema.kind) {
    case 'decimal':
      return `numeric(${schema.precision}, ${schema.scale})`
    case 'array':
      return ['array', 'map', 'struct'].includes(schema.element.kind) ? 'jsonb' : `${columnTypeFor(schema.element)}[]`
    case 'map':
    case 'struct':
      return 'jsonb'
    default:
      return SIMPLE_TYPES[schema.kind]
  }
}

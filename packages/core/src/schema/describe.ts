import type { Schema, StructType } from './schema'
import { describeName } from './user-value'

const FINE_TIME_NAMES = { microsecond: 'timestampMicros', nanosecond: 'timestampNanos' }

const describeStruct = ({ form, fields, variants }: StructType): string => {
  if (variants) return variants.members.map(({ schema }) => describeSchema(schema)).join(' | ')
  if (form !== 'record') {
    const parts = fields.map(field => describeSchema(field.schema)).join(', ')
    return form === 'tuple' ? `[${parts}]` : parts
  }
  const parts = fields.map(({ name, schema }) =>
    schema.missing === 'absent'
      ? `${describeName(name)}?: ${describePresent(schema)}`
      : `${describeName(name)}: ${describeSchema(schema)}`,
  )
  return parts.length === 0 ? '{}' : `{ ${parts.join(', ')} }`
}

const describePresent = (schema: Schema): string => {
  const name = schema.refinement?.name ?? schema.custom?.name
  if (name !== undefined) return name
  switch (schema.kind) {
    case 'decimal':
      return `decimal(${schema.precision}, ${schema.scale})`
    case 'array':
      return schema.form === 'vector' ? 'vector' : `Array<${describeSchema(schema.element)}>`
    case 'map':
      return `${schema.form === 'map' ? 'Map' : 'Record'}<${describeSchema(schema.key)}, ${describeSchema(schema.value)}>`
    case 'struct':
      return describeStruct(schema)
    default:
      return schema.timeUnit ? FINE_TIME_NAMES[schema.timeUnit] : schema.kind
  }
}

/** A schema on one line, in TypeScript's notation: `{ id: int, tags: Array<string> | null }`. */
export const describeSchema = (schema: Schema): string => {
  const present = describePresent(schema)
  if (!schema.nullable) return present
  if (schema.missing === 'option') return `Option<${present}>`
  const missing = schema.missing === undefined ? 'null' : 'undefined'
  return schema.kind === 'null' ? missing : `${present} | ${missing}`
}

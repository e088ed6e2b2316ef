// Narrows a nullable value where a verb has seen to it that the value is there. Engines go by an expression's type, and
// may lay a nullable value out in another way, so the null is replaced and not merely declared impossible.
import { field, literal } from '../../expression/build'
import type { Expression } from '../../expression/expression'
import type { Schema } from '../../schema/schema'
import type { Value } from '../../schema/value'

/** Some stored value of a type. No row ever has it. */
export const placeholderOf = (schema: Schema): Value => {
  if (schema.nullable) return null
  switch (schema.kind) {
    case 'struct':
      return schema.fields.map(part => placeholderOf(part.schema))
    case 'array':
    case 'map':
      return []
    case 'binary':
      return new Uint8Array()
    case 'string':
      return ''
    case 'boolean':
      return false
    case 'long':
    case 'decimal':
      return 0n
    default:
      return 0
  }
}

/** A value as `schema`, which is stored as its own type is. If that type is not nullable, the value must be there. */
export const present = (value: Expression, schema: Schema): Expression => {
  if (schema.nullable || !value.schema.nullable) return { ...value, schema }
  // Field by field, an engine can still leave out the fields that nothing reads.
  if (schema.kind === 'struct')
    return { kind: 'struct', schema, fields: schema.fields.map((part, at) => present(field(value, at), part.schema)) }
  return { kind: 'coalesce', schema, operands: [value, literal(placeholderOf(schema), schema)] }
}

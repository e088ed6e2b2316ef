import { timeUnitOf, type Type } from './schema'

/**
 * Whether a stored value means the same under both schemas: the same kinds and units of time, with the same fields in
 * the same order. Nullability, at any depth, and how the value looks to users are left aside.
 */
export const sameType = (a: Type, b: Type): boolean => {
  if (a === b) return true
  switch (a.kind) {
    case 'decimal':
      return b.kind === 'decimal' && a.precision === b.precision && a.scale === b.scale
    case 'array':
      return b.kind === 'array' && sameType(a.element, b.element)
    case 'map':
      return b.kind === 'map' && sameType(a.key, b.key) && sameType(a.value, b.value)
    case 'struct':
      return (
        b.kind === 'struct' &&
        a.fields.length === b.fields.length &&
        a.fields.every(({ name, schema }, index) => {
          const other = b.fields[index]!
          return name === other.name && sameType(schema, other.schema)
        })
      )
    default:
      return a.kind === b.kind && timeUnitOf(a) === timeUnitOf(b)
  }
}

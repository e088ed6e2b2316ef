import { bare } from '../../columns/lookup'
import { unknownName } from '../../columns/suggestions'
import { SchemaError, type Origin, type SchemaIssue } from '../../errors'
import { buildCall, field, input } from '../../expression/build'
import type { Expression } from '../../expression/expression'
import { describeSchema } from '../../schema/describe'
import { fieldIndex, type Schema, type StructType } from '../../schema/schema'
import { describeValue, isRecord } from '../../schema/user-value'
import { mistake, requireRecord } from '../relation'

/** A key, by its name on each side. */
export interface KeyNames {
  readonly left: string
  readonly right: string
}

/** The keys in an option `on`: a name, a list of names, or `{ leftName: 'rightName' }`. */
export const keyNamesOf = (on: unknown, origin: Origin): KeyNames[] => {
  const pairs: unknown[][] = isRecord(on) ? Object.entries(on) : [on].flat().map(name => [name, name])
  if (pairs.length > 0 && pairs.flat().every(name => typeof name === 'string'))
    return (pairs as [string, string][]).map(([left, right]) => ({ left, right }))
  throw mistake(
    origin,
    `on must name at least one column, as 'id' and ['id', 'day'] do, but it is ${describeValue(on)}`,
  )
}

/** The field with a name, as a column has it. */
export const columnNamed = (row: Expression, name: string): Expression =>
  bare(field(row, fieldIndex(row.schema as StructType, name)))

/** That each key is equal in a pair of rows. Every name that is unknown, and every clash of types, is in one error. */
export const equalities = (
  keys: readonly KeyNames[],
  schemas: { readonly left: Schema; readonly right: Schema },
  comparison: 'eq' | 'eqNullSafe',
  origin: Origin,
): Expression[] => {
  const issues: SchemaIssue[] = []
  const columnOf = (side: 'left' | 'right', name: string): Expression | undefined => {
    const names = requireRecord(schemas[side], origin).map(part => part.name)
    if (names.includes(name)) return columnNamed(input(schemas[side], side === 'left' ? 0 : 1), name)
    issues.push({ ...unknownName(name, names), side })
    return undefined
  }
  const conditions = keys.flatMap(key => {
    const [left, right] = [columnOf('left', key.left), columnOf('right', key.right)]
    if (!left || !right) return []
    const equality = buildCall(comparison, [left, right], { site: origin.site })
    if (typeof equality !== 'string') return [equality]
    const [expected, found] = [describeSchema(left.schema), describeSchema(right.schema)]
    const message = `${key.left} is ${expected} on the left, but ${key.right} is ${found} on the right; cast one first`
    issues.push({ message, column: key.left, expected, found })
    return []
  })
  if (issues.length === 0) return conditions
  throw new SchemaError(
    origin.verb,
    issues.map(issue => ({ ...issue, location: origin.site() })),
  )
}

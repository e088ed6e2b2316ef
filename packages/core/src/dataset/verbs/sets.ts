import type { URIS } from 'fp-ts/HKT'
import { bare } from '../../columns/lookup'
import { SchemaError, type Origin, type SchemaIssue } from '../../errors'
import { convert, field, input, literal, record, tuple } from '../../expression/build'
import type { Expression } from '../../expression/expression'
import { commonType, interchangeable } from '../../functions/coercion'
import { describeSchema } from '../../schema/describe'
import { describePath } from '../../schema/misfit'
import { fieldIndex, type Schema, type StructType } from '../../schema/schema'
import { mistake, originOf, otherRelation, project, resolve, tracedTo, type Relation } from '../relation'
import { aggregateCall } from '../rows'
import { uniqueKeyOf } from '../unique-key'
import { expressionsOf, reduce } from './aggregate'
import { ownColumns } from './columns'
import { inOrderOf, rearranged } from './field-order'
import { joinOn } from './join-step'
import { choiceOf, optionsOf } from './options'
import { union } from './union'

/** Why two schemas have no common type, field by field. */
const differences = (a: Schema, b: Schema, whole: string, steps: readonly string[] = []): SchemaIssue[] => {
  if (commonType(a, inOrderOf(b, a))) return []
  const column = describePath(steps)
  if (a.kind === 'struct' && b.kind === 'struct' && a.form === 'record' && b.form === 'record') {
    const [left, right] = [a, b].map(({ fields }) => new Map(fields.map(({ name, schema }) => [name, schema])))
    return [...new Set([...left!.keys(), ...right!.keys()])].flatMap((name): SchemaIssue[] => {
      const [ours, theirs] = [left!.get(name), right!.get(name)]
      if (ours && theirs) return differences(ours, theirs, whole, [...steps, name])
      const path = describePath([...steps, name])
      return [{ message: `there is no ${path}, which the other side has`, column: path, side: ours ? 'right' : 'left' }]
    })
  }
  const [expected, found] = [describeSchema(a), describeSchema(b)]
  const message = `${column === '' ? whole : column} is ${expected} on the left, but ${found} on the right`
  return [{ message, column, expected, found }]
}

/** The type that holds the values of both, whose records are matched by name. */
export const sharedType = (a: Schema, b: Schema, { verb, site }: Origin, whole = 'the row'): Schema => {
  const schema = commonType(a, inOrderOf(b, a))
  if (schema) return schema
  const location = site()
  throw new SchemaError(
    verb,
    differences(a, b, whole).map(issue => ({ ...issue, location })),
  )
}

/** A value as a type that `sharedType` gave for it. */
export const asShared = (value: Expression, type: Schema, origin: Origin): Expression =>
  convert(rearranged(value, inOrderOf(value.schema, type), origin), type, origin.site)

const rowAs = <F extends URIS>({ schema }: Relation<F>, type: Schema, origin: Origin): Expression =>
  asShared(input(schema), type, origin)

/** The rows, stored as a type that `sharedType` gave for them. */
export const alignedTo = <F extends URIS>(rows: Relation<F>, schema: Schema, origin: Origin): Relation<F> =>
  interchangeable(rows.schema, schema) ? rows : project(rows, rowAs(rows, schema, origin), origin)

/** The rows, with a column of nulls for each that only the other has. A column that the other lacks will be nullable. */
const padded = <F extends URIS>(rows: Relation<F>, other: Relation<F>, origin: Origin): Relation<F> => {
  const [ours, theirs] = [ownColumns(rows, origin), ownColumns(other, origin)]
  const lacks = ({ schema }: Relation<F>, name: string): boolean => fieldIndex(schema as StructType, name) < 0
  const kept = ours.map(({ name, expression }) => ({
    name,
    expression: lacks(other, name) ? bare(expression) : expression,
  }))
  const added = theirs
    .filter(({ name }) => lacks(rows, name))
    .map(({ name, expression }) => ({ name, expression: literal(null, bare(expression).schema) }))
  return project(rows, record([...kept, ...added]), origin)
}

export const unionByName = <F extends URIS>(rows: Relation<F>, other: unknown, options: unknown = {}): Relation<F> => {
  const origin = originOf('unionByName')
  const more = otherRelation(rows, other, origin)
  const missing = choiceOf('missing', optionsOf(options, ['missing'], origin).missing, ['null'], origin)
  const [first, second] = missing ? [padded(rows, more, origin), padded(more, rows, origin)] : [rows, more]
  const schema = sharedType(first.schema, second.schema, origin)
  return union(alignedTo(first, schema, origin), alignedTo(second, schema, origin), schema, origin)
}

export const distinct = <F extends URIS>(rows: Relation<F>, origin = originOf('distinct')): Relation<F> => {
  const groups = reduce(rows, [input(rows.schema)], [], origin)
  return tracedTo(project(groups, field(input(groups.schema), 0), origin), rows, [])
}

export const distinctBy = <F extends URIS>(rows: Relation<F>, selectors: readonly unknown[]): Relation<F> => {
  const origin = originOf('distinctBy')
  const keys = expressionsOf(resolve(rows, origin, resolver => resolver.sortKeys(selectors)))
  if (keys.length === 0) throw mistake(origin, 'give at least one column, or use distinct() for whole rows')
  // Aggregates skip nulls, and a row may be null, which a tuple of it is not.
  const first = aggregateCall('first', [tuple([input(rows.schema)])], origin, false)
  const groups = reduce(rows, keys, [first], origin)
  const firsts = project(groups, field(field(input(groups.schema), keys.length), 0), origin)
  return { ...tracedTo(firsts, rows, []), uniqueKey: uniqueKeyOf(keys) }
}

export const compareSets = <F extends URIS>(
  verb: 'intersect' | 'except',
  left: Relation<F>,
  other: unknown,
): Relation<F> => {
  const origin = originOf(verb)
  const right = otherRelation(left, other, origin)
  const type = sharedType(left.schema, right.schema, origin)
  const keys = [{ left: rowAs(left, type, origin), right: rowAs(right, type, origin), nullsMatch: true }]
  return distinct(joinOn(verb === 'intersect' ? 'semi' : 'anti', left, right, { keys }, origin), origin)
}

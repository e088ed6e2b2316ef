import type * as op from '@twinframe/core/engine/operations'
import { orNull } from '@twinframe/core/schema/schema'
import { termFor } from '../sql/expression'
import { consequences, given, together, type Fact } from '../sql/knowledge'
import { ascending, type OrderKey } from '../sql/ordering'
import { Projection, UNMOVABLE } from '../sql/projection'
import { neededNames, type Query, type Relation } from '../sql/query'
import { booleanTerm, sqlOf, tupleOf, type Whole } from '../sql/term'
import { compute } from './compute'
import { splitCondition } from './row-wise'

/** A side of a join, with a column for each of its keys. */
export interface Side {
  readonly relation: Relation
  readonly keys: readonly Whole[]
}

export const withKeys = (query: Query, input: Relation, expressions: readonly op.JoinKey['left'][]): Side => {
  const { projection, terms } = compute(query, input, expressions)
  const keys = expressions.map(({ schema }, index) => projection.pinned({ schema, sql: sqlOf(terms[index]!) }, 'key'))
  return { relation: projection.finish('keyed'), keys }
}

const withColumn = (query: Query, input: Relation, sql: string, hint: string): [Relation, Whole] => {
  const projection = new Projection(query, input)
  const column = projection.column(booleanTerm(sql), hint)
  return [projection.finish('marked'), column]
}

/** The side of an outer join that may have no match, with the column that says whether it had one. */
export const optional = (query: Query, input: Relation): [Relation, Whole] => {
  const [relation, present] = withColumn(query, input, 'true', 'present')
  const { row } = relation
  const schema = orNull(row.schema)
  return [
    { ...relation, row: 'sql' in row ? { ...row, schema } : { ...row, schema, present: row.present ?? present } },
    present,
  ]
}

/** Joins on SQL conditions. Left rows keep any order that they had, and unmatched right rows come after them. */
export const joinOn = (
  query: Query,
  type: op.Join['type'],
  sides: readonly [Relation, Relation],
  conditions: readonly string[],
): Relation => {
  const [left, leftPresent] = type === 'right' || type === 'full' ? optional(query, sides[0]) : [sides[0]]
  const [right] = type === 'left' || type === 'full' ? optional(query, sides[1]) : [sides[1]]
  const isFilter = type === 'semi' || type === 'anti'
  const columns = isFilter ? left.columns : [...left.columns, ...right.columns]
  const join = { type, table: right.table, on: conditions.join(' AND ') || 'true' }
  const table = query.table('joined', isNeeded => ({ items: neededNames(columns, isNeeded), from: left.table, join }))
  if (isFilter) return { ...left, table }
  const keys: OrderKey[] = [...left.order, ...right.order]
  const order = leftPresent && keys.length > 0 ? [ascending(leftPresent), ...keys] : keys
  return { table, columns, row: tupleOf([left.row, right.row]), order }
}

const keyConditions = (left: Side, right: Side, { keys }: op.Join): string[] =>
  keys.map(({ nullsMatch }, index) => {
    const [a, b] = [left.keys[index]!, right.keys[index]!]
    // Spark hashes a null key as its type's default value, and VOID has none.
    if (nullsMatch && a.schema.kind === 'null') return 'true'
    return `${a.sql} ${nullsMatch ? '<=>' : '='} ${b.sql}`
  })

/**
 * That a side's keys are not null, where they could be and would then match nothing. Such rows would all be sent to
 * one task. `IS NOT NULL` would drop a null in any column that the key is made of, before that column is checked.
 */
export const matchable = (side: Side, { keys }: op.Join): Fact[] =>
  side.keys
    .filter(({ schema }, index) => schema.nullable && !keys[index]?.nullsMatch)
    .map(({ sql }) => ({ column: sql, sql: `coalesce(${sql} = ${sql}, false)` }))

/**
 * Joins on the keys and on more conditions, of which only `fallible` can fail. A side whose unmatched rows are dropped
 * is also given what the matches must satisfy, which Spark moves ahead of the join.
 */
export const joinOnKeys = (
  query: Query,
  [left, right]: readonly [Side, Side],
  operation: op.Join,
  free: readonly string[] = [],
  fallible: readonly string[] = [],
): Relation => {
  const { type } = operation
  const columns = [...left.relation.columns, ...right.relation.columns]
  const equal = left.keys.map(({ sql }, index) => [sql, right.keys[index]!.sql] as const)
  const known = together(left.relation.known, right.relation.known, given(free, columns), { equal })
  const facts = consequences(known, columns)

  const keepsLeft = type === 'left' || type === 'full' || type === 'anti'
  const keepsRight = type === 'right' || type === 'full'
  const early = [...(keepsLeft ? [] : [left]), ...(keepsRight ? [] : [right])].flatMap(side => [
    ...matchable(side, operation),
    ...facts.filter(({ column }) => side.relation.columns.some(({ sql }) => sql === column)),
  ])
  const conditions = [...keyConditions(left, right, operation), ...free, ...early.map(({ sql }) => sql), ...fallible]
  const joined = joinOn(query, type, [left.relation, right.relation], conditions)
  if (type === 'inner') return { ...joined, known: together(known, { facts }) }
  return type === 'full' ? joined : { ...joined, known: (keepsRight ? right : left).relation.known }
}

/** Undefined if the condition needs JavaScript. */
export const nativeJoin = (query: Query, left: Side, right: Side, operation: op.Join): Relation | undefined => {
  const inputs = [left.relation.row, right.relation.row]
  const { free, rest } = operation.residual ? splitCondition(query, inputs, operation.residual) : { free: [] }
  if (!rest) return joinOnKeys(query, [left, right], operation, free)

  const fallible = termFor(rest, { query, inputs })
  if (!fallible) return undefined
  // Tied to a column of each side, the condition cannot be pushed down to rows that no key would have matched.
  const [[first, a], [second, b]] = [
    withColumn(query, left.relation, UNMOVABLE, 'paired'),
    withColumn(query, right.relation, UNMOVABLE, 'paired'),
  ]
  const sides = [
    { ...left, relation: first },
    { ...right, relation: second },
  ] as const
  return joinOnKeys(query, sides, operation, free, [`${sqlOf(fallible)} = (${a.sql} AND ${b.sql})`])
}

import type * as op from '@twinframe/core/engine/operations'
import { orNull } from '@twinframe/core/schema/schema'
import { consequences, given, together, type Fact } from '../query/knowledge'
import { Projection, UNMOVABLE } from '../query/projection'
import { neededNames, type Query, type Subquery } from '../query/query'
import { sql, type Sql } from '../sql/node'
import { ascending, type OrderKey } from '../sql/ordering'
import { booleanTerm, sqlOf, tupleOf, type Whole } from '../sql/term'
import { compute } from './compute'
import { termFor } from './expression'
import { splitCondition } from './row-wise'

/** A side of a join, with a column for each of its keys. */
export interface Side {
  readonly subquery: Subquery
  readonly keys: readonly Whole[]
}

export const withKeys = (query: Query, input: Subquery, expressions: readonly op.JoinKey['left'][]): Side => {
  const { projection, terms } = compute(query, input, expressions)
  const keys = expressions.map(({ schema }, index) => projection.pinned({ schema, node: sqlOf(terms[index]!) }, 'key'))
  return { subquery: projection.finish('keyed'), keys }
}

const withColumn = (query: Query, input: Subquery, node: Sql, hint: string): [Subquery, Whole] => {
  const projection = new Projection(query, input)
  const column = projection.column(booleanTerm(node), hint)
  return [projection.finish('marked'), column]
}

/** The side of an outer join that may have no match, with the column that says whether it had one. */
const optional = (query: Query, input: Subquery): [Subquery, Whole] => {
  const [subquery, present] = withColumn(query, input, sql`true`, 'present')
  const { row } = subquery
  const schema = orNull(row.schema)
  return [
    { ...subquery, row: 'node' in row ? { ...row, schema } : { ...row, schema, present: row.present ?? present } },
    present,
  ]
}

/** Joins on SQL conditions. Left rows keep any order that they had, and unmatched right rows come after them. */
export const joinOn = (
  query: Query,
  type: op.Join['type'],
  sides: readonly [Subquery, Subquery],
  conditions: readonly Sql[],
): Subquery => {
  const [left, leftPresent] = type === 'right' || type === 'full' ? optional(query, sides[0]) : [sides[0]]
  const [right] = type === 'left' || type === 'full' ? optional(query, sides[1]) : [sides[1]]
  const isFilter = type === 'semi' || type === 'anti'
  const columns = isFilter ? left.columns : [...left.columns, ...right.columns]
  const join = { type, table: right.table, on: conditions }
  const table = query.table('joined', isNeeded => ({ items: neededNames(columns, isNeeded), from: left.table, join }))
  if (isFilter) return { ...left, table }
  const keys: OrderKey[] = [...left.order, ...right.order]
  const order = leftPresent && keys.length > 0 ? [ascending(leftPresent), ...keys] : keys
  return { table, columns, row: tupleOf([left.row, right.row]), order }
}

const keyConditions = (left: Side, right: Side, { keys }: op.Join): Sql[] =>
  keys.map(({ nullsMatch }, index) => {
    const [a, b] = [left.keys[index]!, right.keys[index]!]
    // Spark hashes a null key as its type's default value, and VOID has none.
    if (nullsMatch && a.schema.kind === 'null') return sql`true`
    return sql`${a.node} ${nullsMatch ? sql`<=>` : sql`=`} ${b.node}`
  })

/**
 * That a side's keys are not null, where they could be and would then match nothing. Such rows would all be sent to
 * one task. `IS NOT NULL` would drop a null in any column that the key is made of, before that column is checked.
 */
export const matchable = (side: Side, { keys }: op.Join): Fact[] =>
  side.keys
    .filter(({ schema }, index) => schema.nullable && !keys[index]?.nullsMatch)
    .map(({ node }) => ({ column: node, condition: sql`coalesce(${node} = ${node}, false)` }))

/**
 * Joins on the keys and on more conditions, of which only `fallible` can fail. A side whose unmatched rows are dropped
 * is also given what the matches must satisfy, which Spark moves ahead of the join.
 */
export const joinOnKeys = (
  query: Query,
  [left, right]: readonly [Side, Side],
  operation: op.Join,
  free: readonly Sql[] = [],
  fallible: readonly Sql[] = [],
): Subquery => {
  const { type } = operation
  const columns = [...left.subquery.columns, ...right.subquery.columns]
  const equal = left.keys.map(({ node }, index) => [node, right.keys[index]!.node] as const)
  const known = together(left.subquery.known, right.subquery.known, given(free, columns), { equal })
  const facts = consequences(known, columns)

  const keepsLeft = type === 'left' || type === 'full' || type === 'anti'
  const keepsRight = type === 'right' || type === 'full'
  const early = [...(keepsLeft ? [] : [left]), ...(keepsRight ? [] : [right])].flatMap(side => [
    ...matchable(side, operation),
    ...facts.filter(({ column }) => side.subquery.columns.some(({ node }) => node === column)),
  ])
  const conditions = [
    ...keyConditions(left, right, operation),
    ...free,
    ...early.map(fact => fact.condition),
    ...fallible,
  ]
  const joined = joinOn(query, type, [left.subquery, right.subquery], conditions)
  if (type === 'inner') return { ...joined, known: together(known, { facts }) }
  return type === 'full' ? joined : { ...joined, known: (keepsRight ? right : left).subquery.known }
}

/** Undefined if the condition needs JavaScript. */
export const nativeJoin = (query: Query, left: Side, right: Side, operation: op.Join): Subquery | undefined => {
  const inputs = [left.subquery.row, right.subquery.row]
  const { free, rest } = operation.residual ? splitCondition(query, inputs, operation.residual) : { free: [] }
  if (!rest) return joinOnKeys(query, [left, right], operation, free)

  const fallible = termFor(rest, { query, inputs })
  if (!fallible) return undefined
  // Tied to a column of each side, the condition cannot be pushed down to rows that no key would have matched.
  const [[first, a], [second, b]] = [
    withColumn(query, left.subquery, UNMOVABLE, 'paired'),
    withColumn(query, right.subquery, UNMOVABLE, 'paired'),
  ]
  const sides = [
    { ...left, subquery: first },
    { ...right, subquery: second },
  ] as const
  return joinOnKeys(query, sides, operation, free, [sql`${sqlOf(fallible)} = (${a.node} AND ${b.node})`])
}

import type * as op from '@twinframe/core/engine/operations'
import { orNull } from '@twinframe/core/schema/schema'
import { nullOf } from '../sql/literals'
import { ascending } from '../sql/ordering'
import type { Query, Relation } from '../sql/query'
import { selectSql } from '../sql/select'
import { intTerm, mapTerm, spread, tupleOf, wholesOf, type Term, type Whole } from '../sql/term'

/**
 * The rows of one relation and then those of another. Each keeps its own columns, which are null in the other's rows.
 * The result's row is new columns for what they have in common: a term over each, of one schema and one shape.
 */
export const stack = (query: Query, sides: readonly [Relation, Relation], common: readonly [Term, Term]) => {
  const pairs = new Map<string, readonly string[]>()
  const others = wholesOf(common[1])
  const share = ({ schema, sql }: Whole, other: Whole, hint: string): Whole => {
    const name = query.column(hint, `${sql} ${other.sql}`)
    pairs.set(name, [sql, other.sql])
    return { schema: orNull(schema, other.schema.nullable), sql: name }
  }
  const row = mapTerm(common[0], (whole, hint) => share(whole, others.shift()!, hint))
  const side = share(intTerm('0L'), intTerm('1L'), 'side')

  const table = query.table('stacked', isNeeded => {
    const selects = sides.map((input, position) => {
      const shared = [...pairs].filter(([name]) => isNeeded(name)).map(([name, pair]) => `${pair[position]} AS ${name}`)
      const own = sides.flatMap(owner =>
        owner.columns
          .filter(({ sql }) => isNeeded(sql))
          .map(({ schema, sql }) => (owner === input ? sql : `${nullOf(schema)} AS ${sql}`)),
      )
      return selectSql({ items: [...shared, ...own], from: input.table })
    })
    return { kind: 'sql', sql: selects.join('\nUNION ALL\n') }
  })
  const keys = sides.flatMap(input => input.order)
  const relation: Relation = {
    table,
    columns: [...wholesOf(tupleOf([row, side])), ...sides.flatMap(input => input.columns)],
    row,
    order: keys.length > 0 ? [ascending(side), ...keys] : [],
  }
  return { relation, side }
}

export const union = (query: Query, first: Relation, second: Relation, { schema }: op.Operation): Relation =>
  stack(query, [first, second], [spread(first.row, schema), spread(second.row, schema)]).relation

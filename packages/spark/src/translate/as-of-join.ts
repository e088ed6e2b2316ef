import type * as op from '@twinframe/core/engine/operations'
import { orNull } from '@twinframe/core/schema/schema'
import { windowClauses } from '../sql/ordering'
import { Projection, restricted } from '../sql/projection'
import type { Query, Relation } from '../sql/query'
import { sqlOf, tupleOf, wholesOf } from '../sql/term'
import { matchable, type Side } from './join'
import { stack } from './union'

/**
 * Sorts both sides' rows into one line in time for each key, where a left row takes the last right row before it.
 * That costs one sort, where a join on the inequality would make every pair. Each side's last key is its time.
 */
export const asOfJoin = (query: Query, left: Side, right: Side, operation: op.Join): Relation => {
  const needed = matchable(right, operation).map(({ sql }) => sql)
  const candidates = restricted(query, right.relation, 'candidates', { where: needed.join(' AND ') })
  const { relation, side } = stack(query, [left.relation, candidates], [tupleOf(left.keys), tupleOf(right.keys)])

  const shared = wholesOf(relation.row)
  const { comparison } = operation.asOf!
  const clauses = windowClauses(shared.slice(0, -1), [
    { value: shared.at(-1)!, descending: comparison.startsWith('l'), nullsFirst: true },
    { value: side, descending: comparison.endsWith('e'), nullsFirst: false },
    ...candidates.order,
  ])
  const projection = new Projection(query, relation)
  const nearest = projection.windowed(
    {
      schema: orNull(candidates.row.schema),
      sql: `last(if(${side.sql} = 1, ${sqlOf(candidates.row)}, NULL), true) OVER (${clauses} ROWS UNBOUNDED PRECEDING)`,
    },
    'nearest',
  )
  const matched = projection.finish('matched', tupleOf([left.relation.row, nearest]))
  return { ...restricted(query, matched, 'joined', { where: `${side.sql} = 0` }), order: left.relation.order }
}

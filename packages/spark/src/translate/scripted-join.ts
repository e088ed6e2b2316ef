import type * as op from '@twinframe/core/engine/operations'
import { field, input as inputOf } from '@twinframe/core/expression/build'
import type { Expression } from '@twinframe/core/expression/expression'
import { rewrite } from '@twinframe/core/expression/traverse'
import { STRING } from '@twinframe/core/functions/declaration'
import { tupleSchema } from '@twinframe/core/schema/schema'
import { Projection, selectFrom } from '../sql/projection'
import type { Query, Relation } from '../sql/query'
import { fieldOf, fieldsOf, sqlOf, tupleOf, type Term, type Whole } from '../sql/term'
import { joinOn, joinOnKeys, type Side } from './join'
import { where } from './row-wise'

/** The pairs whose keys are equal and for which the residual holds. */
const matchingPairs = (query: Query, left: Side, right: Side, operation: op.Join): Relation => {
  const pairs = joinOnKeys(query, [left, right], { ...operation, type: 'inner' })
  const pair = inputOf(tupleSchema([left.relation.row.schema, right.relation.row.schema]))
  const overPair = (part: Expression) => (part.kind === 'input' ? field(pair, part.index) : undefined)
  return where(query, pairs, rewrite(operation.residual!, overPair))
}

/** A row's text is its name. A serial number would differ from one reading of the side to the next. */
const withNames = (query: Query, { relation }: Side): [Relation, Whole] => {
  const projection = new Projection(query, relation)
  const name = projection.pinned({ schema: STRING, sql: `to_json(${sqlOf(tupleOf([relation.row]))})` }, 'name')
  return [projection.finish('named'), name]
}

const secondReading = (query: Query, relation: Relation, keys: readonly Whole[], name: Whole): [Side, Term] => {
  const again = selectFrom(query, { ...relation, row: tupleOf([relation.row, name, ...keys]), order: [] }, 'again')
  const [row, newName, ...newKeys] = fieldsOf(again.row)
  return [{ relation: { ...again, row: row! }, keys: newKeys as Whole[] }, newName!]
}

/**
 * A join whose condition needs JavaScript, which Spark cannot call from a join. The matches are found by an inner join
 * and a filter, and both sides are then joined to the names of the rows that matched.
 */
export const scriptedJoin = (query: Query, left: Side, right: Side, operation: op.Join): Relation => {
  const { type } = operation
  if (type === 'inner') return matchingPairs(query, left, right, operation)

  const [[leftRows, leftName], [rightRows, rightName]] = [withNames(query, left), withNames(query, right)]
  const [leftAgain, leftMatch] = secondReading(query, leftRows, left.keys, leftName)
  const [rightAgain, rightMatch] = secondReading(query, rightRows, right.keys, rightName)
  const pairs = matchingPairs(query, leftAgain, rightAgain, operation)
  const columns = [leftMatch, rightMatch] as Whole[]
  const names = columns.map(sqlOf)
  const table = query.table('matches', () => ({ items: names, from: pairs.table, groupBy: names }))
  const matches: Relation = { table, columns, row: tupleOf([]), order: [] }

  const matchesLeft = [`${leftName.sql} = ${sqlOf(leftMatch)}`]
  if (type === 'semi' || type === 'anti') return joinOn(query, type, [leftRows, matches], matchesLeft)
  const linked = joinOn(query, type === 'right' ? 'inner' : 'left', [leftRows, matches], matchesLeft)
  return joinOn(
    query,
    type,
    [{ ...linked, row: fieldOf(linked.row, 0) }, rightRows],
    [`${sqlOf(rightMatch)} = ${rightName.sql}`],
  )
}

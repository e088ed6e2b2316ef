// A join whose condition needs JavaScript, which Spark cannot call from a join. The sides are joined on their keys alone, a
// script tests each pair, and windows then find the rows that no pair was kept for.
//
// Each side is read only once. A second reading need not give the same rows, if they were numbered, limited or rounded.
import type * as op from '@twinframe/core/engine/operations'
import { field, input as inputOf, logical } from '@twinframe/core/expression/build'
import type { Expression } from '@twinframe/core/expression/expression'
import { rewrite } from '@twinframe/core/expression/traverse'
import { BOOLEAN, STRING } from '@twinframe/core/functions/declaration'
import { arraySchema, orNull } from '@twinframe/core/schema/schema'
import { Projection, restricted } from '../query/projection'
import type { Query, Subquery } from '../query/query'
import { list, sql, type Sql } from '../sql/node'
import { ascending, windowClauses } from '../sql/ordering'
import { booleanTerm, intTerm, mapTerm, sqlOf, tupleOf, type SqlTerm, type Whole } from '../sql/term'
import { compute } from './compute'
import { joinOnKeys, type Side } from './join'
import { unnest, where } from './row-wise'

/** The join's condition, over a row whose first two fields are the sides. */
const residualOver = (row: SqlTerm, { residual }: op.Join): Expression =>
  rewrite(residual!, part => (part.kind === 'input' ? field(inputOf(row.schema), part.index) : undefined))

interface MarkedSide extends Side {
  /** True, or else null once an outer join has left the side out. */
  readonly present: Whole
  /** What tells one row from all others, if the side's own rows are to be kept. */
  readonly identity?: readonly Whole[]
}

/** A row is known by its text, and by which copy of that text it is. A serial number could change if a task is run again. */
const marked = (query: Query, { subquery, keys }: Side, isKept: boolean): MarkedSide => {
  const naming = new Projection(query, subquery)
  const present = naming.column(booleanTerm(sql`true`), 'present')
  if (!isKept) return { subquery: naming.finish('marked'), keys, present }
  const text = naming.pinned({ schema: STRING, node: sql`to_json(${sqlOf(tupleOf([subquery.row]))})` }, 'text')
  const counting = new Projection(query, naming.finish('named'))
  const copy = counting.windowed(intTerm(sql`bigint(row_number() OVER (${windowClauses([text], [])}))`), 'copy')
  return { subquery: counting.finish('marked'), keys, present, identity: [text, copy] }
}

/** The pairs, with a column that says whether each is a match. The condition is not asked of a side that is missing. */
const tested = (query: Query, pairs: Subquery, [left, right]: readonly MarkedSide[], operation: op.Join) => {
  const flagging = new Projection(query, pairs)
  const both = { schema: BOOLEAN, node: sql`coalesce(${left!.present.node} AND ${right!.present.node}, false)` }
  const flagged = flagging.finish('paired', tupleOf([left!.subquery.row, right!.subquery.row, both]))
  const condition = logical('and', field(inputOf(flagged.row.schema), 2), residualOver(flagged.row, operation))
  const { projection, terms } = compute(query, flagged, [condition])
  const isMatch = projection.pinned(booleanTerm(sql`coalesce(${sqlOf(terms[0]!)}, false)`), 'match').node
  return { subquery: projection.finish('tested'), isMatch }
}

/** A side's row and its order, made null wherever the side is not shown. */
const shownIf = (projection: Projection, { subquery: { row, order } }: Side, isShown: Sql) => {
  const shown = ({ schema, node }: Whole, hint: string): Whole =>
    projection.column({ schema, node: sql`if(${isShown}, ${node}, NULL)` }, hint)
  const [term, schema, present] = [mapTerm(row, shown), orNull(row.schema), shown(booleanTerm(sql`true`), 'present')]
  return {
    row: 'node' in term ? { ...term, schema } : { ...term, schema, present: term.present ?? present },
    order: order.map(key => ({ ...key, value: shown(key.value, 'order') })),
    present,
  }
}

/** What a pair can give: itself, or one of its sides alone. In a full join it can give both sides, each alone. */
const [PAIR, LEFT_ALONE, RIGHT_ALONE] = [sql`'pair'`, sql`'left'`, sql`'right'`]

export const scriptedJoin = (query: Query, first: Side, second: Side, operation: op.Join): Subquery => {
  const { type } = operation
  if (type === 'inner') {
    const pairs = joinOnKeys(query, [first, second], operation)
    return where(query, pairs, residualOver(pairs.row, operation))
  }

  const left = marked(query, first, type !== 'right')
  const right = marked(query, second, type === 'right' || type === 'full')
  const pairing = type === 'semi' ? 'inner' : type === 'anti' ? 'left' : type
  const pairs = { ...joinOnKeys(query, [left, right], { ...operation, type: pairing }), known: undefined }
  const { subquery, isMatch } = tested(query, pairs, [left, right], operation)

  // One pair speaks for each row that is kept: a match if it has any.
  const ranking = new Projection(query, subquery)
  const speaksFor = ({ identity, present }: MarkedSide): Sql => {
    if (!identity) return sql`false`
    const matchesFirst = { value: booleanTerm(isMatch), descending: true, nullsFirst: false }
    const place = sql`bigint(row_number() OVER (${windowClauses(identity, [matchesFirst])}))`
    return sql`(${present.node} AND ${ranking.windowed(intTerm(place), 'place').node} = 1)`
  }
  const [forLeft, forRight] = [speaksFor(left), speaksFor(right)]
  const ranked = ranking.finish('ranked')
  if (type === 'semi' || type === 'anti') {
    const kept = restricted(query, ranked, 'joined', {
      where: [forLeft, type === 'semi' ? isMatch : sql`NOT ${isMatch}`],
    })
    return { ...kept, row: left.subquery.row, order: left.subquery.order }
  }

  const alone = list([sql`if(${forLeft}, ${LEFT_ALONE}, NULL)`, sql`if(${forRight}, ${RIGHT_ALONE}, NULL)`])
  const results = {
    schema: arraySchema(STRING),
    node: sql`if(${isMatch}, array(${PAIR}), array_compact(array(${alone})))`,
  }
  const { projection, element } = unnest(new Projection(query, ranked), results)
  const leftPart = type === 'left' ? undefined : shownIf(projection, left, sql`${sqlOf(element)} != ${RIGHT_ALONE}`)
  const rightPart = type === 'right' ? undefined : shownIf(projection, right, sql`${sqlOf(element)} != ${LEFT_ALONE}`)
  const sides = [leftPart ?? left.subquery, rightPart ?? right.subquery]
  const keys = sides.flatMap(side => side.order)
  return {
    ...projection.finish('joined', tupleOf(sides.map(side => side.row))),
    order: leftPart && keys.length > 0 ? [ascending(leftPart.present), ...keys] : keys,
  }
}

// Builds a step of a plan again so that it carries a mark along. Each row becomes `[row, mark]`, and a row is marked if
// any row that it was made from is. The step sees the same rows as before, in the same order.
import type { URIS } from 'fp-ts/HKT'
import type { OwnPlan } from '../dataset/plan'
import { applied, project, type Relation } from '../dataset/relation'
import { aggregateCall, partsOfRow } from '../dataset/rows'
import { reduce } from '../dataset/verbs/aggregate'
import { keepWhere, unnest } from '../dataset/verbs/columns'
import { joinOn, mayBeMissing } from '../dataset/verbs/join-step'
import { present } from '../dataset/verbs/present'
import { union } from '../dataset/verbs/union'
import type * as op from '../engine/operations'
import { mapExpressions } from '../engine/steps'
import type { Origin } from '../errors'
import { coalesced, field, input, literal, logical, tuple } from '../expression/build'
import type { Expression, PlainFunction } from '../expression/expression'
import { rewriter, type Rewriter } from '../expression/traverse'
import { BOOLEAN } from '../functions/declaration'
import { arraySchema, tupleSchema, type Schema, type StructType } from '../schema/schema'

/** A step's marked rows, and what became of the marked rows of its inputs. */
export interface Marked<F extends URIS> {
  readonly rows: Relation<F>
  /**
   * For each input, its marked rows that led to no row, or `difference` if the step only leaves rows out. Without it,
   * every row leads to some.
   */
  readonly lost?: 'difference' | readonly (Relation<F> | undefined)[]
}

export const UNMARKED = literal(false, BOOLEAN)

const markedSchema = (row: Schema): Schema => tupleSchema([row, BOOLEAN])

export const rowIn = (marked: Expression): Expression => field(marked, 0)

/** A condition that is null marks nothing, and neither does a side that a join found no row for. */
export const asMark = (condition: Expression): Expression =>
  condition.schema.nullable ? coalesced([condition, UNMARKED]) : condition

const markIn = (marked: Expression): Expression => asMark(field(marked, 1))

export const onlyMarked = <F extends URIS>(rows: Relation<F>, origin: Origin): Relation<F> =>
  keepWhere(rows, markIn(input(rows.schema)), origin)

/** Rewrites expressions of rows as expressions of marked rows. */
const unmarking = (): Rewriter =>
  rewriter(part => (part.kind === 'input' ? rowIn(input(markedSchema(part.schema), part.index)) : undefined))

/**
 * The marked rows of `before` that no row of `after` has in `place`. Rows that are alike in `identity` fare alike, so
 * they need no numbers.
 */
const missingFrom = <F extends URIS>(
  before: Relation<F>,
  after: Relation<F>,
  { place, isMarked, identity }: { place: Expression; isMarked: Expression; identity?: Expression },
  origin: Origin,
): Relation<F> => {
  const keys = [{ left: identity ?? rowIn(input(before.schema)), right: place, nullsMatch: true }]
  return joinOn('anti', onlyMarked(before, origin), keepWhere(after, isMarked, origin), { keys }, origin)
}

/** As `missingFrom`, for a step that keeps a marked row whole in one of its fields. */
const lostIn = <F extends URIS>(
  before: Relation<F>,
  after: Relation<F>,
  index: number,
  origin: Origin,
): Relation<F> => {
  const kept = field(input(after.schema), index)
  return missingFrom(before, after, { place: rowIn(kept), isMarked: markIn(kept) }, origin)
}

const calling = (fn: PlainFunction, row: Expression): Expression => ({
  kind: 'udf',
  fn,
  schema: fn.result,
  operands: [row],
})

const joinMarked = <F extends URIS>(operation: op.Join, left: Relation<F>, right: Relation<F>): Marked<F> => {
  const { type, keys, residual, asOf, schema, origin } = operation
  const pairs = joinOn(type, left, right, { keys, residual, asOf }, origin)
  if (type === 'semi' || type === 'anti') return { rows: pairs, lost: 'difference' }
  const sides = partsOfRow(pairs.schema) as [Expression, Expression]
  const fields = sides.map((side, index) => present(rowIn(side), (schema as StructType).fields[index]!.schema))
  const mark = logical('or', markIn(sides[0]), markIn(sides[1]))
  return {
    rows: project(pairs, tuple([{ kind: 'struct', schema, fields }, mark]), origin),
    lost: [
      mayBeMissing(type, 1) ? undefined : lostIn(left, pairs, 0, origin),
      mayBeMissing(type, 0) ? undefined : lostIn(right, pairs, 1, origin),
    ],
  }
}

const aggregateMarked = <F extends URIS>(
  { keys, aggregates, schema, origin }: op.Aggregate,
  rows: Relation<F>,
): Marked<F> => {
  // distinctBy is made of an aggregate, but it keeps one row of each group and drops the others.
  const keepsFirst = origin.verb === 'distinctBy'
  const mark = aggregateCall(keepsFirst ? 'first' : 'any', [markIn(input(rows.schema))], origin, keys.length === 0)
  const groups = reduce(rows, keys, [...aggregates, mark], origin)
  const parts = partsOfRow(groups.schema)
  const row: Expression = { kind: 'struct', schema, fields: parts.slice(0, -1) }
  return {
    rows: project(groups, tuple([row, asMark(parts.at(-1)!)]), origin),
    lost: keepsFirst ? 'difference' : undefined,
  }
}

/** A marked row as a plain function sees it. */
type Pair = readonly [row: unknown, mark: boolean]

const groupsMarked = <F extends URIS>(operation: op.GroupByKey, inputs: readonly Relation<F>[]): Marked<F> => {
  const { fn, mode, keys, schema, origin } = operation
  const grouped = (mode: op.GroupByKey['mode'], schema: Schema, fn: PlainFunction): Relation<F> =>
    applied('groupByKey', { schema, origin, keys, mode, fn }, ...inputs.map(rows => [rows] as const))
  if (mode === 'reduce') {
    const result = inputs[0]!.schema
    const apply = (a: unknown, b: unknown): Pair => [
      fn.apply((a as Pair)[0], (b as Pair)[0]),
      (a as Pair)[1] || (b as Pair)[1],
    ]
    const groups = grouped(mode, tupleSchema([keys[0]!.schema, result]), {
      ...fn,
      apply,
      parameters: [result, result],
      result,
    })
    const [key, reduced] = partsOfRow(groups.schema) as [Expression, Expression]
    return {
      rows: project(
        groups,
        tuple([{ kind: 'struct', schema, fields: [key, rowIn(reduced)] }, markIn(reduced)]),
        origin,
      ),
    }
  }

  // Each group gives `[what the function returns, mark, key]`.
  const result = tupleSchema([fn.result, BOOLEAN, fn.parameters[0]!])
  const parameters = [fn.parameters[0]!, ...inputs.map(rows => arraySchema(rows.schema))]
  const apply = (key: unknown, ...given: unknown[]): unknown => {
    const groups = given as Pair[][]
    const returned = fn.apply(key, ...groups.map(group => group.map(([row]) => row)))
    return [returned, groups.some(group => group.some(([, mark]) => mark)), key]
  }
  const groups = grouped('map', result, { ...fn, apply, parameters, result })
  if (mode === 'map') return { rows: project(groups, tuple(partsOfRow(result).slice(0, 2)), origin) }
  const spread = unnest(groups, rowIn(input(result)), false, origin)
  const [group, , element] = partsOfRow(spread.schema) as [Expression, Expression, Expression]
  const survivors = { place: field(group, 2), isMarked: markIn(group) }
  return {
    rows: project(spread, tuple([element, markIn(group)]), origin),
    lost: inputs.map((rows, index) => missingFrom(rows, spread, { ...survivors, identity: keys[index] }, origin)),
  }
}

/** The same step, over marked rows. */
export const carryMarks = <F extends URIS>(original: OwnPlan, inputs: readonly Relation<F>[]): Marked<F> => {
  const { step, operation } = mapExpressions(original, unmarking())
  const { schema, origin } = operation
  const rows = inputs[0]!
  const own = input(rows.schema)
  /** For a step whose rows are tuples that begin with a row of its input. */
  const lifted = (extended: Relation<F>): Relation<F> => {
    const [marked, ...added] = partsOfRow(extended.schema) as [Expression, ...Expression[]]
    return project(
      extended,
      tuple([{ kind: 'struct', schema, fields: [rowIn(marked), ...added] }, markIn(marked)]),
      origin,
    )
  }
  switch (step) {
    case 'select':
      return { rows: project(rows, tuple([operation.expression, markIn(own)]), origin) }
    case 'map':
      return { rows: project(rows, tuple([calling(operation.fn, rowIn(own)), markIn(own)]), origin) }
    case 'where':
    case 'limit':
      return { rows: applied(step, { ...operation, schema: rows.schema }, [rows]), lost: 'difference' }
    case 'orderBy':
      return { rows: applied(step, { ...operation, schema: rows.schema }, [rows]) }
    case 'flatMap': {
      const spread = unnest(rows, calling(operation.fn, rowIn(own)), false, origin)
      const [marked, , element] = partsOfRow(spread.schema) as [Expression, Expression, Expression]
      return {
        rows: project(spread, tuple([element, markIn(marked)]), origin),
        lost: [lostIn(rows, spread, 0, origin)],
      }
    }
    case 'explode': {
      const spread = unnest(rows, operation.collection, operation.outer, origin)
      return { rows: lifted(spread), lost: [lostIn(rows, spread, 0, origin)] }
    }
    case 'window': {
      const extended = tupleSchema([rows.schema, (schema as StructType).fields[1]!.schema])
      return { rows: lifted(applied(step, { ...operation, schema: extended }, [rows])) }
    }
    case 'join':
      return joinMarked(operation, rows, inputs[1]!)
    case 'aggregate':
      return aggregateMarked(operation, rows)
    case 'groupByKey':
      return groupsMarked(operation, inputs)
    case 'union':
      return { rows: union(rows, inputs[1]!, markedSchema(schema), origin) }
    default:
      return { rows }
  }
}

import type { URIS } from 'fp-ts/HKT'
import { resolving, type Scope } from '../../columns/resolver'
import { field, input } from '../../expression/build'
import type { Expression } from '../../expression/expression'
import { boxed } from '../../schema/combine'
import { locate } from '../ancestry'
import { mistake, originOf, otherRelation, project, type Relation } from '../relation'
import { substitute } from '../rows'
import { guardedJoin, GUARDS, guardsOf } from './guarded-join'
import { splitAsOf, splitCondition } from './join-condition'
import { mayBeMissing } from './join-step'
import { optionsOf } from './options'

const JOIN_TYPES = {
  innerJoin: 'inner',
  leftJoin: 'left',
  rightJoin: 'right',
  fullJoin: 'full',
  leftSemiJoin: 'semi',
  leftAntiJoin: 'anti',
  asOfJoin: 'left',
} as const

/** One side's scope. When both sides derive from a dataset, its bound columns belong to the nearer. */
const sideScope = <F extends URIS>({ schema, ancestry }: Relation<F>, other: Relation<F>): Scope => ({
  schema,
  locate: ancestor => {
    const [here, there] = [locate(ancestry, ancestor), locate(other.ancestry, ancestor)]
    return here && there && there.distance < here.distance ? undefined : here?.path
  },
})

export const join = <F extends URIS>(
  verb: keyof typeof JOIN_TYPES,
  left: Relation<F>,
  other: unknown,
  on: unknown,
  options: unknown = {},
  origin = originOf(verb),
): Relation<F> => {
  const type = JOIN_TYPES[verb]
  const right = otherRelation(left, other, origin)
  const guards = guardsOf(optionsOf(options, verb === 'asOfJoin' ? [...GUARDS, 'within'] : GUARDS, origin), origin)
  let condition = resolving(origin, [sideScope(left, right), sideScope(right, left)], resolver =>
    resolver.condition(on),
  )

  // A null row that matched must not look like a missing one, so a side that could be either goes in a box.
  const prepare = (side: Relation<F>, index: 0 | 1): Relation<F> => {
    if (!side.schema.nullable || !mayBeMissing(type, index)) return side
    const box: Expression = { kind: 'struct', schema: boxed(side.schema), fields: [input(side.schema)] }
    condition = substitute(condition, index, field(input(box.schema, index), 0))
    return project(side, box, origin)
  }
  const sides = [prepare(left, 0), prepare(right, 1)] as const

  const matching = verb === 'asOfJoin' ? splitAsOf(condition) : splitCondition(condition)
  if (matching) return guardedJoin(type, sides, matching, guards, origin)
  throw mistake(
    origin,
    'the condition must have exactly one lt, lte, gt or gte between the two sides, as in ' +
      'l.symbol.eq(r.symbol).and(l.at.gte(r.at)); its other parts may be equalities, or conditions on one side',
  )
}

export const crossJoin = <F extends URIS>(left: Relation<F>, other: unknown, options: unknown = {}): Relation<F> => {
  const origin = originOf('crossJoin')
  const guards = guardsOf(optionsOf(options, GUARDS, origin), origin)
  return guardedJoin('inner', [left, otherRelation(left, other, origin)], { keys: [] }, guards, origin)
}

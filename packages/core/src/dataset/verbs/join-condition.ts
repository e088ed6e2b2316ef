import type * as op from '../../engine/operations'
import { conditional, input, literal, logical } from '../../expression/build'
import type { Call, Expression } from '../../expression/expression'
import { canFail, rewrite, someExpression } from '../../expression/traverse'
import { orNull, simple } from '../../schema/schema'
import { ofOneType } from './key-types'

/** A comparison between the sides, turned so that `left` reads the left row. Each reads its own row as input 0. */
interface Comparison {
  readonly name: Call['name']
  readonly left: Expression
  readonly right: Expression
}

const MIRRORED = { eq: 'eq', eqNullSafe: 'eqNullSafe', lt: 'gt', lte: 'gte', gt: 'lt', gte: 'lte' } as const

const conjunctsOf = (condition: Expression): Expression[] =>
  condition.kind === 'and' ? [...conjunctsOf(condition.left), ...conjunctsOf(condition.right)] : [condition]

const allOf = (conjuncts: readonly Expression[]): Expression | undefined =>
  conjuncts.length === 0 ? undefined : conjuncts.reduce((left, right) => logical('and', left, right))

const reads = (expression: Expression, index: 0 | 1): boolean =>
  someExpression(expression, part => part.kind === 'input' && part.index === index)

const readsOnly = (expression: Expression, index: 0 | 1): boolean =>
  reads(expression, index) && !reads(expression, index === 0 ? 1 : 0)

const readsBoth = (expression: Expression): boolean => reads(expression, 0) && reads(expression, 1)

const overOwnRow = (expression: Expression): Expression =>
  rewrite(expression, part => (part.kind === 'input' ? input(part.schema) : undefined))

const comparisonOf = (conjunct: Expression): Comparison | undefined => {
  if (conjunct.kind !== 'call' || !Object.hasOwn(MIRRORED, conjunct.name)) return undefined
  const [a, b] = ofOneType(...(conjunct.operands as [Expression, Expression]))
  if (readsOnly(a, 0) && readsOnly(b, 1)) return { name: conjunct.name, left: a, right: overOwnRow(b) }
  if (!readsOnly(a, 1) || !readsOnly(b, 0)) return undefined
  return { name: MIRRORED[conjunct.name as keyof typeof MIRRORED], left: b, right: overOwnRow(a) }
}

const isEquality = ({ name }: Comparison): boolean => name === 'eq' || name === 'eqNullSafe'

const asKey = ({ name, left, right }: Comparison): op.JoinKey => ({ left, right, nullsMatch: name === 'eqNullSafe' })

/** Makes each side that can fail null, unevaluated, on rows that the earlier conditions on that side turn away. */
const guarded = (comparison: Comparison, earlier: readonly Expression[]): Comparison => {
  const guard = (operand: Expression, otherSide: 0 | 1): Expression => {
    const condition = allOf(earlier.filter(conjunct => !reads(conjunct, otherSide)))
    if (!condition || !canFail(operand)) return operand
    return conditional(overOwnRow(condition), operand, literal(null, orNull(operand.schema)))
  }
  return { ...comparison, left: guard(comparison.left, 1), right: guard(comparison.right, 0) }
}

/**
 * Splits a condition into keys and the rest. Keys are evaluated on every row of their side, so an equality that can
 * fail is a key only if what stands before it can guard it there: conditions on one side each.
 */
export const splitCondition = (condition: Expression): Pick<op.Join, 'keys' | 'residual'> => {
  const keys: op.JoinKey[] = []
  const rest: Expression[] = []
  conjunctsOf(condition).forEach((conjunct, position, conjuncts) => {
    const comparison = comparisonOf(conjunct)
    const earlier = conjuncts.slice(0, position)
    const isKey = comparison && isEquality(comparison) && !(canFail(conjunct) && earlier.some(readsBoth))
    if (isKey) keys.push(asKey(guarded(comparison, earlier)))
    else rest.push(conjunct)
  })
  const residual = allOf(rest)
  return residual ? { keys, residual } : { keys }
}

const TRUE = literal(true, simple('boolean'))

/** Splits an as-of join's condition into keys and its one inequality. A condition of another form has no split. */
export const splitAsOf = (condition: Expression): Pick<op.Join, 'keys' | 'asOf'> | undefined => {
  const keys: op.JoinKey[] = []
  const inequalities: Comparison[] = []
  const oneSided: Expression[] = []
  for (const conjunct of conjunctsOf(condition)) {
    const comparison = comparisonOf(conjunct)
    if (comparison && isEquality(comparison)) keys.push(asKey(guarded(comparison, oneSided)))
    else if (comparison) inequalities.push(guarded(comparison, oneSided))
    else if (readsBoth(conjunct)) return undefined
    else oneSided.push(conjunct)
  }
  // There is no residual, so the conditions on one side become a key that must equal true.
  const onLeft = allOf(oneSided.filter(conjunct => !reads(conjunct, 1)))
  const onRight = allOf(oneSided.filter(conjunct => reads(conjunct, 1)))
  if (onLeft) keys.push({ left: onLeft, right: TRUE, nullsMatch: false })
  if (onRight) keys.push({ left: TRUE, right: overOwnRow(onRight), nullsMatch: false })

  const [nearest, another] = inequalities
  if (!nearest || another) return undefined
  const { name, left, right } = nearest
  return { keys, asOf: { left, comparison: name as NonNullable<op.Join['asOf']>['comparison'], right } }
}

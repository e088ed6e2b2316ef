// Conditions on their way from one node to another, and the filters and joins that they end up in.
import type { JoinKey } from '@twinframe/core/engine/operations'
import type { Origin } from '@twinframe/core/errors'
import { allOf, comparisonOf, conjunctsOf } from '@twinframe/core/expression/conditions'
import type { Expression } from '@twinframe/core/expression/expression'
import { storedAlike } from '@twinframe/core/functions/coercion'
import { idsOf, type PlanColumn } from '../column'
import { isGuardNode, type JoinNode, type Node } from '../nodes'
import { columnsIn, isTrueLiteral } from '../rows'

/** A condition keeps the call that it was written in, wherever it goes. */
export interface Condition {
  readonly test: Expression
  readonly origin: Origin
}

export type Conditions = readonly Condition[]

/** Each node that conditions pass looks at them all, so beyond this many they are left where they have got to. */
export const MOST_CARRIED = 256

export const writtenIn = ({ origin }: Node, tests: readonly Expression[]): Condition[] =>
  tests.map(test => ({ test, origin }))

export const testsOf = (conditions: Conditions): Expression[] => conditions.map(({ test }) => test)

/** Tells whether a condition reads no columns but these. */
export function readsOnly(columns: readonly PlanColumn[]): (condition: Expression) => boolean {
  let ids: ReadonlySet<number> | undefined
  return condition => columnsIn([condition]).every(({ id }) => (ids ??= new Set(idsOf(columns))).has(id))
}

export function filtered(node: Node, all: Conditions): Node {
  const added = all.filter(({ test }) => !isTrueLiteral(test))
  if (added.length === 0) return node
  const [conditions, origins] = [testsOf(added), added.map(({ origin }) => origin)]
  if (node.kind === 'filter' && node.conditions.length <= MOST_CARRIED && !isGuardNode(node))
    return { ...node, conditions: [...node.conditions, ...conditions], origins: [...node.origins!, ...origins] }
  return { kind: 'filter', origin: origins[0]!, origins, inputs: [node], columns: node.columns, conditions }
}

/** The key that a condition is, if it equates single leaves of one type, one from each side. */
export function keyOf(test: Expression, inputs: JoinNode['inputs']): JoinKey | undefined {
  const { name, left: a, right: b } = comparisonOf(test) ?? {}
  if (!a || !b || (name !== 'eq' && name !== 'eqNullSafe')) return undefined
  if (a.schema.kind === 'struct' || !storedAlike(a.schema, b.schema)) return undefined
  const isOf = (side: Node, value: Expression): boolean =>
    columnsIn([value]).length > 0 && readsOnly(side.columns)(value)
  const [left, right] = isOf(inputs[0], a) ? [a, b] : [b, a]
  return isOf(inputs[0], left) && isOf(inputs[1], right)
    ? { left, right, nullsMatch: name === 'eqNullSafe' }
    : undefined
}

/**
 * The rows of an inner join that meet conditions that cannot fail. Equalities become keys. Without any key, the others
 * go into the residual, where an inequality can spare the join from trying every pair.
 */
export function joinedWhere(join: JoinNode, conditions: Conditions): Node {
  const [keys, others]: [JoinKey[], Condition[]] = [[...join.keys], []]
  for (const condition of conditions) {
    const key = keyOf(condition.test, join.inputs)
    if (key) keys.push(key)
    else others.push(condition)
  }
  if (keys.length > 0) return filtered({ ...join, keys }, others)
  return { ...join, residual: allOf([...(join.residual ? conjunctsOf(join.residual) : []), ...testsOf(others)]) }
}

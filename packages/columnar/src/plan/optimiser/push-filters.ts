// Moves conditions toward the sources. Only a condition that cannot fail moves, so none meets a row that it should not.
import { allOf, conjunctsOf } from '@twinframe/core/expression/conditions'
import type { Expression } from '@twinframe/core/expression/expression'
import { canFail, rewriter, type Rewriter } from '@twinframe/core/expression/traverse'
import { recurse, type Recursion } from '@twinframe/core/graph'
import { holdsDoubles } from '../../storage/leaves'
import { type Definition, isColumn } from '../column'
import { isGuardNode, type JoinNode, mapInputs, type Node } from '../nodes'
import {
  type Condition,
  type Conditions,
  filtered,
  joinedWhere,
  keyOf,
  MOST_CARRIED,
  readsOnly,
  testsOf,
  writtenIn,
} from './conditions'
import { factored, implied } from './disjunctions'

const translated = (conditions: Conditions, translate: Rewriter): Condition[] =>
  conditions.map(({ test, origin }) => ({ test: translate(test), origin }))

function substituting(definitions: readonly Definition[]): Rewriter {
  const expressions = new Map(definitions.map(({ column, expression }) => [column.id, expression]))
  return rewriter(part => (isColumn(part) ? expressions.get(part.id) : undefined))
}

function split(conditions: Conditions, moves: (condition: Expression) => boolean): [Condition[], Condition[]] {
  const [moving, staying]: [Condition[], Condition[]] = [[], []]
  for (const condition of conditions) (moves(condition.test) ? moving : staying).push(condition)
  return [moving, staying]
}

/** A side whose rows the join may pad with nulls takes no condition from above, and one that it keeps takes none from within. */
function* throughJoin(node: JoinNode, conditions: Conditions): Recursion<Node> {
  const { type, asOf } = node
  const takesFromAbove = [type !== 'right' && type !== 'full', type === 'inner' || type === 'right']
  const takesFromWithin = [['inner', 'semi', 'right'].includes(type), !asOf && type !== 'right' && type !== 'full']
  let above = conditions
  let within = writtenIn(node, node.residual ? conjunctsOf(node.residual).flatMap(factored) : [])
  const pushed = yield* mapInputs(node, (input, side) => {
    const isOwn = readsOnly(input.columns)
    const [fromAbove, restAbove] = split(above, condition => takesFromAbove[side]! && isOwn(condition))
    const [fromWithin, restWithin] = split(
      within,
      condition => takesFromWithin[side]! && !canFail(condition) && isOwn(condition),
    )
    ;[above, within] = [restAbove, restWithin]
    const straddling = [...(takesFromAbove[side] ? above : []), ...(takesFromWithin[side] ? within : [])]
    const weaker = straddling.flatMap(({ test, origin }) => implied(test, isOwn).map(part => ({ test: part, origin })))
    return push(input, [...fromAbove, ...fromWithin, ...weaker])
  })
  if (type !== 'inner' || asOf) return filtered({ ...pushed, residual: allOf(testsOf(within)) }, above)
  const [equalities, residual] = split(within, test => !canFail(test) && keyOf(test, pushed.inputs) !== undefined)
  return joinedWhere({ ...pushed, residual: allOf(testsOf(residual)) }, [...equalities, ...above])
}

/** Pushes those of the conditions that can go to the node's inputs. */
function* through(
  node: Node,
  conditions: Conditions,
  moves: (condition: Expression) => boolean,
  translate: Rewriter = condition => condition,
): Recursion<Node> {
  const [moving, staying] = split(conditions, moves)
  return filtered(yield* mapInputs(node, input => push(input, translated(moving, translate))), staying)
}

function* intoBranch(input: Node, definitions: readonly Definition[], conditions: Conditions): Recursion<Node> {
  const [moving, staying] = split(translated(conditions, substituting(definitions)), condition => !canFail(condition))
  return filtered(yield push(input, moving), staying)
}

/** The conditions, none of which can fail, hold for the rows that are wanted of the node. */
function* push(node: Node, conditions: Conditions): Recursion<Node> {
  switch (node.kind) {
    case 'filter': {
      if (isGuardNode(node)) return yield through(node, conditions, () => false)
      const [moving, staying] = split(
        writtenIn(node, node.conditions.flatMap(factored)),
        condition => !canFail(condition),
      )
      const [carried, left] = conditions.length > MOST_CARRIED ? [[], conditions] : [conditions, []]
      return filtered(yield push(node.inputs[0], [...moving, ...carried]), [...staying, ...left])
    }
    case 'compute':
    case 'explode':
    case 'sort':
      return yield through(node, conditions, readsOnly(node.inputs[0].columns))
    case 'join':
      return yield throughJoin(node, conditions)
    case 'aggregate': {
      // A key comes out with 0 for -0, and a condition might tell them apart.
      const keys = node.keys.filter(({ expression }) => isColumn(expression) && !holdsDoubles(expression.schema))
      const readsKeys = readsOnly(keys.map(key => key.column))
      return yield through(node, conditions, condition => !node.isGlobal && readsKeys(condition), substituting(keys))
    }
    case 'window': {
      const partitions = node.partitionBy.filter(isColumn).filter(column => !holdsDoubles(column.schema))
      return yield through(node, conditions, readsOnly(partitions))
    }
    case 'union':
      return yield* mapInputs(node, (input, index) => {
        const definitions = node.columns.map((column, leaf) => ({ column, expression: node.parts[index]![leaf]! }))
        return intoBranch(input, definitions, conditions)
      })
    default:
      return yield through(node, conditions, () => false)
  }
}

export const pushFilters = (root: Node): Node => recurse(push(root, []))

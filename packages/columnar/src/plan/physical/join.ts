// Chooses a join's build side and its algorithm.
import { canFail } from '@twinframe/core/expression/traverse'
import type { JoinAlgorithm, JoinNode, JoinStrategy, Node, Side } from '../nodes'
import type { Statistics } from '../statistics/statistics'
import { inequalitiesIn, rangeConditionsOf } from './inequalities'

/** A side is small if the other has this many times its rows. */
const SMALL_SIDE_RATIO = 2

/** Holding a row costs as much as aggregating this many, once it is allowed that a filter may spare only some. */
const GROUPED_PER_HELD = 8

/** The join with its build side on the right, which is how algorithms and the operator see it. */
export const buildingOnRight = (node: JoinNode, buildSide: Side): JoinNode =>
  buildSide === 'right'
    ? node
    : {
        ...node,
        inputs: [node.inputs[1], node.inputs[0]],
        keys: node.keys.map(key => ({ ...key, left: key.right, right: key.left })),
      }

/** Rows come out in the probe side's order. So a small left that must stay the probe side shrinks the right instead. */
function chooseBuildSide(
  { inputs, type, keys, mayReorder }: JoinNode,
  statistics: Statistics,
): Omit<JoinStrategy, 'algorithm'> {
  // The side that runs second is filtered by the keys of the first, and that reaches into its aggregates.
  const sizeOf = (side: Node): number =>
    statistics.rowsOf(side) + (keys.length > 0 ? statistics.groupedIn(side) / GROUPED_PER_HELD : 0)
  if (sizeOf(inputs[0]) * SMALL_SIDE_RATIO >= sizeOf(inputs[1])) return { buildSide: 'right' }
  if (type === 'inner' && mayReorder) return { buildSide: 'left' }
  return { buildSide: 'right', filtersBuildSide: keys.length > 0 && type !== 'right' && type !== 'full' }
}

/** Whether the node is sure to give at most one row, as a total that is joined back to its rows does. */
function givesOneRow(top: Node): boolean {
  let node = top
  while (node.kind === 'compute' || node.kind === 'filter') node = node.inputs[0]
  return (node.kind === 'aggregate' && node.isGlobal) || (node.kind === 'limit' && node.count <= 1)
}

function chooseAlgorithm(node: JoinNode): JoinAlgorithm {
  if (node.asOf) return { name: 'as-of join' }
  const plain = node.keys.length > 0 ? 'hash join' : 'nested loop'
  const conditions = rangeConditionsOf(node)
  if (!conditions || givesOneRow(node.inputs[1])) return { name: plain }
  const ifFailing = inequalitiesIn(conditions).filter(({ right }) => canFail(right))
  return { name: 'range join', conditions, fallback: { name: plain, ifKeysUnique: plain === 'hash join', ifFailing } }
}

/** Without statistics, it builds on the right. */
export function chooseStrategy(node: JoinNode, statistics?: Statistics): JoinStrategy {
  const sides = statistics ? chooseBuildSide(node, statistics) : ({ buildSide: 'right' } as const)
  return { ...sides, algorithm: chooseAlgorithm(buildingOnRight(node, sides.buildSide)) }
}

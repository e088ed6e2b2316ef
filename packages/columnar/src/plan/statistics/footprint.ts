// Guesses how much memory a query will take, so that queries which would not fit together can take turns.
import { foldGraph } from '@twinframe/core/graph'
import type { Node, QueryPlan } from '../nodes'
import { sourcesOf } from './columns'
import { Statistics } from './statistics'

/** A value with its text, and the copies that an operator makes of it. */
const BYTES_PER_VALUE = 48
/** A file is read a few pieces at a time. */
const ROWS_IN_FLIGHT = 2 ** 18

/** `holdsResult` says whether the action keeps all the rows, and does not pass them on as they come. */
export function estimatedBytes({ root }: QueryPlan, holdsResult: boolean): number {
  const statistics = new Statistics(root)
  const sizeOf = (node: Node, mostRows = Infinity): number =>
    Math.min(statistics.rowsOf(node), mostRows) * (node.columns.length + 1) * BYTES_PER_VALUE
  const heldBy = (node: Node): number => {
    switch (node.kind) {
      case 'scan':
        return node.source.kind === 'held'
          ? 0
          : sizeOf(node, node.source.kind === 'external' ? ROWS_IN_FLIGHT : Infinity)
      case 'sort':
        return sizeOf(node.inputs[0], node.limit)
      case 'window':
      case 'groups':
        return sizeOf(node.inputs[0])
      case 'aggregate':
        return sizeOf(node.aggregates.some(one => one.isHolistic) ? node.inputs[0] : node)
      case 'join':
        return sizeOf(node.inputs[node.strategy!.buildSide === 'left' ? 0 : 1])
      default:
        return 0
    }
  }
  let total = holdsResult ? sizeOf(root) : 0
  foldGraph<Node, void>(root, sourcesOf, node => void (total += heldBy(node)))
  return total
}

// Finds where no result can show the order of rows. There a sort is dropped, a join may build on either side, and
// an operator that has spilled need not put its rows back in order.
import { aggregateFunctions } from '@twinframe/core/functions/aggregates'
import { foldGraph, recurse, type Recursion } from '@twinframe/core/graph'
import { isColumn } from '../column'
import { inputsOf, mapInputs, type Node, type SortNode } from '../nodes'

/** Whether no two rows tie, because the keys take in all the keys of an aggregate below. */
function hasNoTies(sort: SortNode): boolean {
  let node = sort.inputs[0]
  while (node.kind === 'compute' || node.kind === 'filter') node = node.inputs[0]
  const isSortedBy = (id: number): boolean =>
    sort.keys.some(({ expression }) => isColumn(expression) && expression.id === id)
  return node.kind === 'aggregate' && node.keys.every(key => isSortedBy(key.column.id))
}

const reorderable = new WeakMap<Node, boolean>()

const canBeReordered = (node: Node): boolean =>
  foldGraph(
    node,
    inputsOf,
    ({ kind }, below) => kind === 'sort' || kind === 'join' || kind === 'aggregate' || below.includes(true),
    reorderable,
  )

function* relax(node: Node, isSeen: boolean): Recursion<Node> {
  const below = <N extends Node>(parent: N, ...seen: boolean[]) =>
    mapInputs(parent, (input, index) => relax(input, seen[index] ?? seen[0]!))
  switch (node.kind) {
    case 'sort':
      return isSeen ? yield* below(node, !hasNoTies(node)) : yield relax(node.inputs[0], false)
    case 'aggregate': {
      const dependsOnOrder = node.aggregates.some(({ call }) => aggregateFunctions[call.name].dependsOnOrder)
      return { ...(yield* below(node, (isSeen && !node.isGlobal) || dependsOnOrder)), mayReorder: !isSeen }
    }
    case 'join': {
      const givesPairs = node.type !== 'semi' && node.type !== 'anti'
      const relaxed = yield* below(node, isSeen, node.asOf !== undefined || (isSeen && givesPairs))
      return { ...relaxed, mayReorder: !isSeen }
    }
    case 'map':
    case 'flatMap':
      return { ...(yield* below(node, isSeen)), isReordered: !isSeen && canBeReordered(node) }
    case 'limit':
    case 'window':
    case 'groups':
      return yield* below(node, true)
    default:
      return yield* below(node, isSeen)
  }
}

export const relaxOrder = (root: Node): Node => recurse(relax(root, true))

import { mapInputs, type Node } from '../plan/nodes'

function limited(node: Node, count: number): Node | undefined {
  if (node.kind === 'sort') return { ...node, limit: Math.min(count, node.limit ?? Infinity) }
  const input = node.kind === 'compute' && limited(node.inputs[0], count)
  return input ? mapInputs(node, () => input) : undefined
}

/** Tells a sort how few of its rows are wanted, so that it need not order the rest. */
export function fuseTopK(original: Node): Node {
  const node = mapInputs(original, fuseTopK)
  return (node.kind === 'limit' && limited(node.inputs[0], node.count)) || node
}

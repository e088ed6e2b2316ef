// Gives each run of joins a cheaper order. The rows of inner joins are ordered by the first relation, then by the second,
// and so on, however the joins are grouped. So there are three ways:
//
//   no result can show the order      any relations may be joined first
//   one can                           only neighbours are joined, as (a b) c becomes a (b c)
//   one can, and that costs too much  each relation's rows are numbered, joined in any order, and sorted by those numbers
import { INT } from '@twinframe/core/functions/declaration'
import { recurse, type Recursion } from '@twinframe/core/graph'
import { newColumn, type PlanColumn } from '../column'
import { mapInputs, type Node } from '../nodes'
import { Statistics } from '../statistics/statistics'
import { type JoinGraph, runFrom } from './join-graph'
import { searchJoinOrder } from './join-search'

/** What a row costs, where passing through a join costs 1. */
const [HOLDING, SORTING] = [3, 10]

/** Estimates are rough, so the order that was written stands unless another costs less than this share of it. */
const CLEAR_GAIN = 0.8

/** The cost of the nodes above some inputs. */
function costOf(node: Node, inputs: ReadonlySet<Node>, statistics: Statistics): number {
  if (inputs.has(node)) return 0
  const below = node.inputs.reduce((cost, input) => cost + costOf(input, inputs, statistics), 0)
  const [rows, left = 0, right = 0] = [node, ...node.inputs].map(one => statistics.rowsOf(one))
  if (node.kind === 'sort') return below + SORTING * left
  if (node.kind === 'window') return below + HOLDING * left
  if (node.kind !== 'join') return below
  // A smaller left is held too if it must stay the probe side, and then so are the right's rows that it matches.
  const held = right <= left ? right : left + (node.mayReorder && node.type === 'inner' ? 0 : Math.min(right, rows!))
  return below + left + right + rows! + HOLDING * held
}

function numbered(node: Node, ordinal: PlanColumn): Node {
  return {
    kind: 'window',
    origin: node.origin,
    inputs: [node],
    columns: [...node.columns, ordinal],
    partitionBy: [],
    orderBy: [],
    frame: { unit: 'rows', start: -Infinity, end: 0 },
    calls: [{ call: { kind: 'ranking', name: 'rowNumber', schema: INT }, outputs: [ordinal] }],
  }
}

function restoringOrder(graph: JoinGraph, statistics: Statistics): Node {
  const ordinals = graph.relations.map((_, index) => newColumn(INT, `ordinal ${index + 1}`))
  const relations = graph.relations.map((node, index) => numbered(node, ordinals[index]!))
  const joined = searchJoinOrder({ ...graph, relations }, { mayReorder: true, statistics })
  const keys = ordinals.map(expression => ({ expression, descending: false, nullsFirst: false }))
  return { kind: 'sort', origin: joined.origin, inputs: [joined], columns: joined.columns, keys }
}

export function reorderJoins(root: Node): Node {
  let statistics: Statistics | undefined

  function* visit(node: Node): Recursion<Node> {
    const run = runFrom(node)
    if (!run) return yield* mapInputs(node, visit)
    const inputs: Node[] = []
    for (const input of run.inputs) inputs.push(yield visit(input))
    const { written, graph } = run.over(inputs)
    const known = (statistics ??= new Statistics(root))
    const mayReorder = [...graph.innerJoins, ...graph.semiJoins].every(join => join.mayReorder)
    const cost = (plan: Node): number => costOf(plan, new Set(inputs), known)
    const better = (best: Node, other: Node): Node => (cost(other) < CLEAR_GAIN * cost(best) ? other : best)
    const best = better(written, searchJoinOrder(graph, { mayReorder, statistics: known }))
    return mayReorder || graph.relations.length < 3 ? best : better(best, restoringOrder(graph, known))
  }

  return recurse(visit(root))
}

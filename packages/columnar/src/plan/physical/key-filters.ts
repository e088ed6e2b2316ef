// The side of a join that runs first is held, and its keys then tell which rows of the other side can match. This pass
// takes that test as far down the other side as it can go: through filters, sorts, unions and other joins, and through
// aggregates and windows on their keys. There it spares every step above it.
import type { Expression } from '@twinframe/core/expression/expression'
import type { Schema } from '@twinframe/core/schema/schema'
import { recurse, type Recursion } from '@twinframe/core/graph'
import { isColumn, type PlanColumn } from '../column'
import { type FilterNode, isGuardNode, type JoinNode, type KeyFilter, mapInputs, type Node, type Side } from '../nodes'
import type { Statistics } from '../statistics/statistics'

type KeyFilters = readonly KeyFilter[]

/** Each node that filters pass looks at them all, so the outermost joins of a long chain give theirs up. */
const MOST_CARRIED = 16

/** The types whose equal values have equal bits, and that have enough values for a filter to pay. */
const FILTERABLE: readonly Schema['kind'][] = ['int', 'long', 'decimal', 'date', 'timestamp', 'string', 'binary']

const otherSide = (side: Side): Side => (side === 'left' ? 'right' : 'left')

const firstSideOf = ({ strategy }: JoinNode): Side => (strategy!.filtersBuildSide ? 'left' : strategy!.buildSide)

/** The filters that a join puts on the side that runs second, unless it keeps that side's unmatched rows. */
function filtersFrom(join: JoinNode, statistics: Statistics, fewRows: number): KeyFilter[] {
  const first = firstSideOf(join)
  const keepers = first === 'right' ? ['left', 'full', 'anti'] : ['right', 'full']
  if (keepers.includes(join.type)) return []
  // Straight after the scan of a small table, the join itself drops the rows as cheaply.
  const second = join.inputs[first === 'left' ? 1 : 0]
  const source = second.kind === 'filter' ? second.inputs[0] : second
  if (
    source.kind === 'scan' &&
    source.source.kind !== 'external' &&
    statistics.rowsOf(source) < fewRows &&
    !join.strategy!.filtersBuildSide
  )
    return []
  return join.keys.flatMap((key, position) => {
    const column = key[otherSide(first)]
    if (key.nullsMatch || !isColumn(column) || !FILTERABLE.includes(column.schema.kind)) return []
    return { column, source: { position, key: key[first], domain: statistics.columns.domainOf(key[first]) } }
  })
}

const is = (expression: Expression, { id }: PlanColumn): boolean => isColumn(expression) && expression.id === id

/** For a column of a node, the column of one input whose rows can be dropped in its stead. */
function sourceOf(node: Node, input: number, column: PlanColumn): Expression | undefined {
  const passing = (): PlanColumn | undefined => node.inputs[input]!.columns.find(({ id }) => id === column.id)
  switch (node.kind) {
    case 'filter':
      return isGuardNode(node) ? undefined : passing()
    case 'compute':
    case 'explode':
      return passing()
    case 'sort':
      return node.limit === undefined ? passing() : undefined
    case 'window':
      return node.partitionBy.find(key => is(key, column))
    case 'aggregate':
      return node.keys.find(key => key.column.id === column.id)?.expression
    case 'union':
      return node.parts[input]![node.columns.findIndex(({ id }) => id === column.id)]
    case 'join': {
      // Dropping a row must only drop results. It must not leave another row unmatched, or matched with the next best.
      const side = input === 0 ? 'left' : 'right'
      const isSymmetric = (node.type === 'inner' || node.type === 'semi') && !node.asOf
      if (isSymmetric) return passing() ?? node.keys.find(key => is(key[otherSide(side)], column))?.[side]
      const isPreserved = side === 'left' ? node.type !== 'right' && node.type !== 'full' : node.type === 'right'
      return isPreserved ? passing() : undefined
    }
    default:
      return undefined
  }
}

/**
 * A filter as it goes on into one of a node's inputs, if it can. Each branch of a union decides for itself whether to
 * apply it, so one that has come through an aggregate stops there, or the aggregate might get a part of a group.
 */
function passedTo(node: Node, input: number, filter: KeyFilter): KeyFilter | undefined {
  const column = node.kind === 'union' && filter.dropsGroups ? undefined : sourceOf(node, input, filter.column)
  if (!column || !isColumn(column)) return undefined
  return { ...filter, column, dropsGroups: filter.dropsGroups || node.kind === 'aggregate' || node.kind === 'window' }
}

function withFilters(node: Node, keyFilters: KeyFilters): Node {
  if (keyFilters.length === 0) return node
  if (node.kind === 'filter' && !isGuardNode(node))
    return { ...node, keyFilters: [...(node.keyFilters ?? []), ...keyFilters] }
  const filter: FilterNode = {
    kind: 'filter',
    origin: node.origin,
    inputs: [node],
    columns: node.columns,
    conditions: [],
  }
  return { ...filter, keyFilters }
}

export function placeKeyFilters(root: Node, statistics: Statistics, fewRows: number): Node {
  function* place(node: Node, filters: KeyFilters): Recursion<Node> {
    const own = node.kind === 'join' ? filtersFrom(node, statistics, fewRows) : []
    const passed = node.inputs.map((_, input) => filters.flatMap(filter => passedTo(node, input, filter) ?? []))
    const staying = filters.filter(filter => node.inputs.every((_, input) => !passedTo(node, input, filter)))
    const second = node.kind === 'join' && firstSideOf(node) === 'left' ? 1 : 0
    const placed = yield* mapInputs(node, (input, index) =>
      place(input, [...passed[index]!, ...(index === second ? own : [])].slice(-MOST_CARRIED)),
    )
    if (placed.kind === 'join') return withFilters({ ...placed, keySources: own.map(({ source }) => source) }, staying)
    // A filter that was made for the keys alone joins the one above it, which can then take the cheapest tests first.
    const [below] = placed.inputs
    if (placed.kind === 'filter' && below?.kind === 'filter' && below.conditions.length === 0)
      return withFilters({ ...placed, inputs: below.inputs, keyFilters: below.keyFilters }, staying)
    return withFilters(placed, staying)
  }
  return recurse(place(root, []))
}

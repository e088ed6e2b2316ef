import type { FieldFilter } from '@twinframe/core/engine/operations'
import { describeExpression, describeSortKey, describeWindowCall } from '@twinframe/core/expression/describe'
import type { Expression, SortKey, WindowCall } from '@twinframe/core/expression/expression'
import { outline } from '@twinframe/core/graph'
import type { StructType } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import {
  type Computed,
  inputsOf,
  type JoinNode,
  type JoinStrategy,
  type KeyFilter,
  type Node,
  type QueryPlan,
  type RangeJoin,
  type ScanNode,
  type Sorting,
} from './nodes'

const MOST_VALUES_SHOWN = 8

const list = (expressions: readonly Expression[]): string => expressions.map(describeExpression).join(', ')

const clause = (word: string, text: string): string => text && `${word} ${text}`

const calls = (computed: readonly Computed<WindowCall>[]): string =>
  computed.map(({ call }) => describeWindowCall(call)).join(', ')

const order = (keys: readonly SortKey[]): string => keys.map(describeSortKey).join(', ')

const top = ({ limit }: { readonly limit?: number }): string => (limit === undefined ? '' : `keeping the top ${limit}`)

function describeSource({ source }: ScanNode, plan: QueryPlan): string {
  if (source.kind === 'external') return source.operation.description
  if (source.kind === 'held') return `${source.held.table.rows} cached rows`
  if (source.kind === 'shared') return `shared plan ${plan.shares.indexOf(source.share) + 1}`
  const { operation } = source
  if (operation.kind === 'range') return `the range from ${operation.start} to ${operation.end}`
  return `${operation.kind === 'rows' ? operation.rows.length : operation.length} rows`
}

const describeJoin = ({ type, keys, residual, asOf }: JoinNode): string[] => [
  type,
  clause('on', keys.map(key => `${list([key.left])} ${key.nullsMatch ? '<=>' : '='} ${list([key.right])}`).join(', ')),
  residual ? `where ${list([residual])}` : '',
  asOf ? `as of ${list([asOf.left])} ${asOf.comparison} ${list([asOf.right])}` : '',
]

const describeKeyFilter = ({ column, source }: KeyFilter): string =>
  `(${column.name} among the keys ${list([source.key])})`

function details(node: Node, plan: QueryPlan): string[] {
  switch (node.kind) {
    case 'scan':
      return [`${describeSource(node, plan)}:`, list(node.columns) || 'no columns']
    case 'compute':
      return [node.definitions.map(({ column, expression }) => `${column.name} = ${list([expression])}`).join(', ')]
    case 'filter':
      return [
        [...node.conditions.map(describeExpression), ...(node.keyFilters ?? []).map(describeKeyFilter)].join(' and '),
      ]
    case 'explode':
      return [node.outer ? 'outer' : '', list([node.collection])]
    case 'join':
      return describeJoin(node)
    case 'aggregate':
      return [calls(node.aggregates), clause('by', list(node.keys.map(key => key.expression)))]
    case 'groups':
      return [node.origin.verb, clause('by', list([node.key]))]
    case 'window':
      return [
        calls(node.calls),
        clause('by', list(node.partitionBy)),
        clause('in order of', order(node.orderBy)),
        top(node),
      ]
    case 'sort':
      return [clause('by', order(node.keys)), top(node)]
    case 'limit':
      return [String(node.count)]
    case 'map':
    case 'flatMap':
    case 'union':
      return []
  }
}

function describeFallback({ fallback: { name, ifKeysUnique, ifFailing } }: RangeJoin): string {
  const fallible = ifFailing.map(({ right }) => list([right]))
  const reasons = [
    ifKeysUnique ? 'no key repeats on the build side' : '',
    fallible.length > 0 ? `${[...new Set(fallible)].join(' or ')} fails on some row` : '',
  ]
  return clause(`${name} if`, reasons.filter(Boolean).join(' or if '))
}

function describeStrategy({ algorithm, buildSide, filtersBuildSide }: JoinStrategy): string[] {
  const chosen = `${algorithm.name}, build side: ${buildSide}${filtersBuildSide ? ", filtered by the left's keys" : ''}`
  return [chosen, algorithm.name === 'range join' ? describeFallback(algorithm) : '']
}

const describeSorting = ({ topKFrom }: Sorting): string[] =>
  topKFrom === undefined ? ['radix sort'] : ['top-k', `radix sort if the input is known to have under ${topKFrom} rows`]

function describeFilter({ field, min, max, oneOf, isNull }: FieldFilter, row: StructType): string {
  const { name, schema } = row.fields[field]!
  const text = (value: Value): string => describeExpression({ kind: 'literal', schema, value })
  if (isNull) return `${name} is null`
  if (oneOf && oneOf.length <= MOST_VALUES_SHOWN) return `${name} in [${oneOf.map(text).join(', ')}]`
  if (min === undefined && max === undefined) return `${name} is not null`
  return [min === undefined ? [] : text(min), name, max === undefined ? [] : text(max)].flat().join(' <= ')
}

function describeSkipping({ source, filters = [], limit }: ScanNode): string[] {
  const row = source.kind === 'external' ? (source.operation.schema as StructType) : undefined
  return [
    clause('may skip rows unless', filters.map(filter => describeFilter(filter, row!)).join(' and ')),
    limit === undefined ? '' : `stops after ${limit} rows`,
  ]
}

/** How an operator that has several ways will work, and then what would make it work otherwise. */
function algorithmOf(node: Node): string[] {
  switch (node.kind) {
    case 'scan':
      return describeSkipping(node)
    case 'join':
      return describeStrategy(node.strategy!)
    case 'sort':
      return describeSorting(node)
    case 'window':
      return node.partitionBy.length + node.orderBy.length > 0 || node.limit !== undefined ? describeSorting(node) : []
    case 'aggregate': {
      const holistic = clause('holding the rows for', calls(node.aggregates.filter(one => one.isHolistic)))
      return [[node.keys.length > 0 ? 'hash aggregate' : '', holistic].filter(Boolean).join(', ')]
    }
    default:
      return []
  }
}

/** The plan as a tree, each operator above its inputs. `noteOn` gives what to add to an operator's line. */
export function explain(plan: QueryPlan, noteOn?: (node: Node) => string): string {
  const line = (node: Node): string => {
    const algorithm = algorithmOf(node).filter(Boolean).join('; ')
    return [node.kind, ...details(node, plan), algorithm && `(${algorithm})`, noteOn?.(node)].filter(Boolean).join(' ')
  }
  const tree = (root: Node, depth: number): string => outline(root, inputsOf, line, depth)
  const shared = plan.shares.flatMap((share, index) => [`shared plan ${index + 1}:`, tree(share.node, 1)])
  return [tree(plan.root, 0), ...shared].join('\n')
}

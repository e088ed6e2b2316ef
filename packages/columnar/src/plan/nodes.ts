// This folder holds the engine's own plan, and knows nothing of how it is run. Core's primitives work on whole rows,
// which may be nested. `lower.ts` turns them into the nodes below, which work on single leaves, so that an unused field
// can be dropped wherever it lies. A node's expressions name columns by id, and no longer have a row.
import type * as op from '@twinframe/core/engine/operations'
import type { Origin } from '@twinframe/core/errors'
import type {
  AggregateCall,
  Expression,
  PlainFunction,
  SortKey,
  WindowCall,
} from '@twinframe/core/expression/expression'
import { isGuard } from '@twinframe/core/expression/traverse'
import { foldGraph, type Recursion } from '@twinframe/core/graph'
import type { HeldTable } from '../storage/held'
import type { Definition, PlanColumn } from './column'

/** The column for each leaf of a value. There is none for a leaf that is constant, or that nothing needs. */
export type Outputs = readonly (PlanColumn | undefined)[]

interface Base {
  readonly origin: Origin
  readonly inputs: readonly Node[]
  /** The columns that it offers. Once the plan is pruned, these are the ones that are used. */
  readonly columns: readonly PlanColumn[]
}

interface Unary extends Base {
  readonly inputs: readonly [Node]
}

/** A plan that several others read, and that is run once. */
export interface Share {
  /** How many scans read it. Pruning counts them. */
  readers: number
  node: Node
  /** A column of the node for each output of a scan. */
  readonly columns: readonly PlanColumn[]
}

export interface ScanNode extends Base {
  readonly kind: 'scan'
  readonly source:
    | { readonly kind: 'values'; readonly operation: op.Source }
    | { readonly kind: 'external'; readonly operation: op.ExternalSource }
    | { readonly kind: 'held'; readonly held: HeldTable }
    | { readonly kind: 'shared'; readonly share: Share }
  readonly outputs: Outputs
  /** For a file: which of its rows are needed, and at most how many. Its reader may still give others. */
  readonly filters?: readonly op.FieldFilter[]
  readonly rowConditions?: readonly Expression[]
  readonly limit?: number
}

export interface ComputeNode extends Unary {
  readonly kind: 'compute'
  readonly definitions: readonly Definition[]
}

/** A key of the side of a join that runs first. */
export interface KeySource {
  /** Which of the join's keys it is. */
  readonly position: number
  readonly key: Expression
  /** About how many values it has before any filter. */
  readonly domain: number
}

/** Only rows whose column has one of a source's values can match in a join above, so any others may be dropped. */
export interface KeyFilter {
  readonly column: PlanColumn
  readonly source: KeySource
  /** Whether it is below an aggregate or a window on its column, so that it must drop all of a value's rows or none. */
  readonly dropsGroups?: boolean
}

export interface FilterNode extends Unary {
  readonly kind: 'filter'
  /** Each is evaluated only on rows that those before it keep, or else cannot fail. */
  readonly conditions: readonly Expression[]
  /** The call that each was written in, once the optimiser has gathered them from several. */
  readonly origins?: readonly Origin[]
  readonly keyFilters?: readonly KeyFilter[]
}

export interface ApplyNode extends Unary {
  readonly kind: 'map' | 'flatMap'
  readonly fn: PlainFunction
  readonly row: Expression
  readonly outputs: Outputs
  /** Whether the rows may come in another order than the pipeline says, so that counting them gives no position. */
  readonly isReordered?: boolean
}

export interface ExplodeNode extends Unary {
  readonly kind: 'explode'
  readonly collection: Expression
  readonly outer: boolean
  /** The position, then the element's leaves. */
  readonly outputs: Outputs
}

export type Side = 'left' | 'right'

export type Inequality = NonNullable<op.Join['asOf']>

/** The parts of a residual condition that an index can serve. */
export interface RangeConditions {
  /** At least one, all on the same value of the right's. */
  readonly first: readonly Inequality[]
  readonly second?: Inequality
  /** Whether they are the whole condition. */
  readonly isExact: boolean
}

export interface RangeJoin {
  readonly name: 'range join'
  readonly conditions: RangeConditions
  /** What takes its place, on facts that are known only once the build side has been read. */
  readonly fallback: {
    readonly name: 'hash join' | 'nested loop'
    /** If no key repeats on the build side, a row has one candidate, and an index would not narrow that. */
    readonly ifKeysUnique: boolean
    /** The index computes these on all the build side's rows, some of which the condition may never reach. */
    readonly ifFailing: readonly Inequality[]
  }
}

/** Within an algorithm, the left is the probe side and the right is the build side. */
export type JoinAlgorithm = { readonly name: 'hash join' | 'nested loop' | 'as-of join' } | RangeJoin

export interface JoinStrategy {
  readonly algorithm: JoinAlgorithm
  readonly buildSide: Side
  /** Whether to run the probe side first, and keep of the build side only the rows that have one of its keys. */
  readonly filtersBuildSide?: boolean
}

export interface JoinNode extends Base, Pick<op.Join, 'type' | 'asOf'> {
  readonly kind: 'join'
  readonly inputs: readonly [Node, Node]
  /** Single leaves. */
  readonly keys: readonly op.JoinKey[]
  readonly residual?: Expression
  /** Whether no result can show the order of its rows. */
  readonly mayReorder?: boolean
  /** Every join of a physical plan has one. */
  readonly strategy?: JoinStrategy
  /** The keys that filter the side that runs second. */
  readonly keySources?: readonly KeySource[]
}

/** A call whose result has these columns. Its operands may have several leaves. */
export interface Computed<Call> {
  readonly call: Call
  readonly outputs: Outputs
}

export interface AggregateNode extends Unary {
  readonly kind: 'aggregate'
  readonly keys: readonly Definition[]
  /** The physical plan marks as holistic those that need their group's rows. */
  readonly aggregates: readonly (Computed<AggregateCall> & { readonly isHolistic?: boolean })[]
  /** Whether there is one row even for no input. There may be no keys without this, if they were constants. */
  readonly isGlobal: boolean
  /** Whether no result can show the order of its rows. */
  readonly mayReorder?: boolean
}

export interface GroupsNode extends Unary, Pick<op.GroupByKey, 'mode' | 'fn' | 'schema'> {
  readonly kind: 'groups'
  /** Made of columns and constants. */
  readonly key: Expression
  /** For two inputs, a pair in which the row's own side is a 1-tuple of it, and the other is null. */
  readonly row: Expression
  readonly sides: 1 | 2
  readonly outputs: Outputs
}

export interface Sorting {
  /** In a physical plan, top-k heaps drop the rows past the limit if the input may have as many rows as this. */
  readonly topKFrom?: number
}

export interface WindowNode extends Unary, Sorting {
  readonly kind: 'window'
  /** Single leaves, as are the sort keys. */
  readonly partitionBy: readonly Expression[]
  readonly orderBy: readonly SortKey[]
  readonly frame: op.Frame
  readonly calls: readonly Computed<WindowCall>[]
  /** Only this many rows of each partition are wanted, and any others may be dropped. */
  readonly limit?: number
}

export interface SortNode extends Unary, Sorting {
  readonly kind: 'sort'
  /** Single leaves. */
  readonly keys: readonly SortKey[]
  /** Only this many rows are wanted. */
  readonly limit?: number
}

export interface LimitNode extends Unary {
  readonly kind: 'limit'
  readonly count: number
  /** Whether the input must run to its end all the same, since it has a guard. */
  readonly drains?: boolean
}

export interface UnionNode extends Base {
  readonly kind: 'union'
  /** For each input, what gives each of `columns`. */
  readonly parts: readonly (readonly Expression[])[]
}

export type Node =
  | ScanNode
  | ComputeNode
  | FilterNode
  | ApplyNode
  | ExplodeNode
  | JoinNode
  | AggregateNode
  | GroupsNode
  | WindowNode
  | SortNode
  | LimitNode
  | UnionNode

/** A whole query. A share comes after every share that it reads. */
export interface QueryPlan {
  readonly root: Node
  readonly row: Expression
  readonly shares: readonly Share[]
}

export const inputsOf = (node: Node): readonly Node[] => node.inputs

/** Whether the node is a verb's check of its rows. Nothing that drops rows may move into it, or below it. */
export const isGuardNode = (node: Node): boolean => node.kind === 'filter' && node.conditions.some(isGuard)

/** Rewrites a plan from its sources up: `change` is given each node once its inputs have been changed. */
export const rewriteUpward = (root: Node, change: (node: Node) => Node): Node =>
  foldGraph<Node, Node>(root, inputsOf, (node, inputs) => change({ ...node, inputs } as Node))

/** For a pass that hands something down, and is run by `recurse`: the node with each of its inputs rewritten. */
export function* mapInputs<N extends Node>(
  node: N,
  rewrite: (input: Node, index: number) => Recursion<Node>,
): Generator<Recursion<Node>, N, Node> {
  const inputs: Node[] = []
  for (const [index, input] of node.inputs.entries()) inputs.push(yield rewrite(input, index))
  return { ...node, inputs }
}

export const present = (outputs: Outputs): PlanColumn[] => outputs.filter(column => column !== undefined)

// A join of a pipeline with a build side that is in memory.
import { literal } from '@twinframe/core/expression/build'
import { orNull } from '@twinframe/core/schema/schema'
import { not } from '../../compute/vectors/masks'
import { keepRows } from '../../compute/vectors/subsets'
import { Storage } from '../../generated/kernels'
import type { Owned } from '../../memory/owner'
import type { JoinNode } from '../../plan/nodes'
import { intoPipeline, type Pipeline, withStage } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import type { VectorBatch } from '../../runtime/vector-batch'
import { newId } from '../../storage/column-id'
import { flatColumn, type StoredColumn, type Table } from '../../storage/table'
import { maskOf } from '../../storage/vector'
import { joinDependencies } from '../aggregate/dependencies'
import { chain } from '../streaming/union'
import { matchNearest } from './as-of'
import type { BuildSide } from './build-side'
import { matchByKeys, type Matcher } from './matcher'
import { keepsUnmatchedLeft, probe, probeUntilMatched } from './probe'
import { matchInRanges, mustFallBack } from './range'

const MARK = newId()

/** Adds the right's rows that nothing matched, which are known only when all the left's have gone by. */
function withUnmatchedRight(
  query: Query,
  node: JoinNode,
  matched: Owned<Pipeline>,
  table: Table,
  marks: StoredColumn,
): Owned<Pipeline> {
  const marked = query.own({ ...table, columns: new Map([...table.columns, [MARK, marks]]) })
  const unmatched = withStage(intoPipeline(marked), batch => keepRows(batch, not(batch, maskOf(batch.get(MARK)))), {
    keepsRows: false,
  })
  const columns = node.columns.map(column => ({ ...column, schema: orNull(column.schema) }))
  const padded = columns.map(column => (table.columns.has(column.id) ? column : literal(null, column.schema)))
  const all = chain(query, columns, [
    { open: async () => matched, parts: columns },
    { open: async () => unmatched, parts: padded },
  ])
  all.owner.adopt(matched.owner, unmatched.owner)
  return all
}

/** Readies the plan's algorithm over the build side. */
async function prepare(query: Query, node: JoinNode, build: BuildSide): Promise<Matcher> {
  const { algorithm } = node.strategy!
  switch (algorithm.name) {
    case 'hash join':
    case 'nested loop':
      return matchByKeys(query, node, build)
    case 'as-of join':
      return matchNearest(query, node.asOf!, build)
    case 'range join': {
      const fallsBack = await mustFallBack(query, algorithm.fallback, build)
      query.profile?.noteChoice(query.operator, (fallsBack ? algorithm.fallback : algorithm).name)
      return fallsBack ? matchByKeys(query, node, build) : matchInRanges(query, node, build, algorithm.conditions)
    }
  }
}

export const keepsUnmatchedRight = ({ type }: JoinNode): boolean => type === 'right' || type === 'full'

/** It takes both sides over. */
export async function joinSides(
  query: Query,
  node: JoinNode,
  { probe: left, build }: { readonly probe: Owned<Pipeline>; readonly build: BuildSide },
): Promise<Owned<Pipeline>> {
  const { table, numbering } = build
  const matcher = await prepare(query, node, build)
  const fanOut = 'pairs' in matcher ? Math.max(matcher.mostMatches ?? table.rows, 1) : 1
  const region = keepsUnmatchedRight(node) ? left.owner.createRegion() : undefined
  const marks = region?.allocate(table.rows, 0)
  const stage = (batch: VectorBatch): VectorBatch => {
    if ('candidates' in matcher) return probeUntilMatched(batch, node, table, matcher.candidates(batch))
    const joined = probe(batch, node, table, matcher)
    if (marks !== undefined) batch.program.call('markMatched', joined.batch.rows, joined.buildRows, marks)
    return joined.batch
  }
  const matched = withStage(left, stage, {
    keepsRows: left.keepsRows && 'single' in matcher && keepsUnmatchedLeft(node),
    maxRows: left.maxRows * fanOut,
    fanOut: (left.fanOut ?? 1) * fanOut,
    dependencies: [...left.dependencies, ...(numbering.count === numbering.rows ? joinDependencies(node) : [])],
  })
  matched.owner.adopt(table.owner, numbering.owner, ...(matcher.owner ? [matcher.owner] : []))
  return marks === undefined
    ? matched
    : withUnmatchedRight(query, node, matched, table, flatColumn({ storage: Storage.Byte }, marks, undefined, region))
}

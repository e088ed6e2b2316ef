// This folder joins, by the algorithm that `plan/physical/join.ts` has chosen. One input is held whole as the build side,
// and the other streams past it as the probe side. In this folder the build side is always the right.
//
//   right → build-side.ts → a matcher: by keys (matcher.ts), by inequalities (range.ts) or the nearest (as-of.ts)
//                               ↓ candidate pairs
//   left  ─────────────────→ probe.ts: the residual condition, then what the type of join keeps
import { literal } from '@twinframe/core/expression/build'
import { orNull } from '@twinframe/core/schema/schema'
import { not } from '../../compute/vectors/masks'
import { keepRows } from '../../compute/vectors/subsets'
import { Storage } from '../../generated/kernels'
import type { Owned } from '../../memory/owner'
import type { JoinNode } from '../../plan/nodes'
import { buildingOnRight } from '../../plan/physical/join'
import { intoPipeline, type Opener, type Pipeline, withStage } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import type { VectorBatch } from '../../runtime/vector-batch'
import { newId } from '../../storage/column-id'
import { flatColumn, type StoredColumn, type Table } from '../../storage/table'
import { maskOf } from '../../storage/vector'
import { joinDependencies } from '../aggregate/dependencies'
import { chain } from '../streaming/union'
import { matchNearest } from './as-of'
import { type BuildSide, openSides } from './build-side'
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

export const openJoin: Opener<JoinNode> = async (query, written, open) => {
  const node = buildingOnRight(written, written.strategy!.buildSide)
  const sides = await openSides(query, node, open)
  const { table, numbering } = sides.build
  const [left, matcher] = [sides.probe, await prepare(query, node, sides.build)]
  const region = node.type === 'right' || node.type === 'full' ? left.owner.createRegion() : undefined
  const marks = region?.allocate(table.rows, 0)
  const stage = (batch: VectorBatch): VectorBatch => {
    if ('candidates' in matcher) return probeUntilMatched(batch, node, table, matcher.candidates(batch))
    const joined = probe(batch, node, table, matcher)
    if (marks !== undefined) batch.program.call('markMatched', joined.batch.rows, joined.buildRows, marks)
    return joined.batch
  }
  const matched = withStage(left, stage, {
    keepsRows: left.keepsRows && 'single' in matcher && keepsUnmatchedLeft(node),
    maxRows: 'pairs' in matcher ? left.maxRows * Math.max(table.rows, 1) : left.maxRows,
    dependencies: [...left.dependencies, ...(numbering.count === numbering.rows ? joinDependencies(node) : [])],
  })
  matched.owner.adopt(table.owner, numbering.owner, ...(matcher.owner ? [matcher.owner] : []))
  return marks === undefined
    ? matched
    : withUnmatchedRight(query, node, matched, table, flatColumn({ storage: Storage.Byte }, marks, undefined, region))
}

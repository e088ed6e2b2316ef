import { literal } from '@twinframe/core/expression/build'
import { orNull } from '@twinframe/core/schema/schema'
import { Storage } from '../../generated/kernels'
import { joinDependencies } from '../../keys/dependencies'
import type { Address } from '../../memory/heap'
import { newId } from '../../plan/column'
import type { JoinNode } from '../../plan/nodes'
import { borrowing, type Pipeline, pipelineOver, withStage } from '../../program/pipeline'
import type { Query } from '../../program/query'
import type { Scope } from '../../program/scope'
import { flatColumn, type Table } from '../../tables/table'
import { not } from '../../vectors/masks'
import type { Opener } from '../open'
import { keep } from '../row-wise'
import { chain } from '../union'
import { matchNearest } from './as-of'
import { openSides } from './build-side'
import { matchByKeys } from './matcher'
import { keepsUnmatchedLeft, probe } from './probe'
import { matchByRanges } from './range'

const MARK = newId()

/** Adds the right's rows that nothing matched, which are known only when all the left's have gone by. */
function withUnmatchedRight(query: Query, node: JoinNode, matched: Pipeline, table: Table, marks: Address): Pipeline {
  const marked = {
    ...table,
    columns: new Map([...table.columns, [MARK, flatColumn({ storage: Storage.Byte }, marks)]]),
  }
  const unmatched = withStage(pipelineOver(marked), scope => keep(scope, not(scope, scope.get(MARK).values)), {
    keepsRows: false,
    regions: matched.regions,
  })
  const columns = node.columns.map(column => ({ ...column, schema: orNull(column.schema) }))
  const padded = columns.map(column => (table.columns.has(column.id) ? column : literal(null, column.schema)))
  return chain(query, columns, [
    { open: async () => borrowing(matched), parts: columns },
    { open: async () => unmatched, parts: padded },
  ])
}

export const openJoin: Opener<JoinNode> = async (query, node, open) => {
  const { probe: input, build } = await openSides(query, node, open)
  const { table, numbering } = build
  const { left, matcher: ranged } = await matchByRanges(query, node, input, build)
  const matcher =
    ranged ?? (await (node.asOf ? matchNearest(query, node.asOf, build) : matchByKeys(query, node, build)))
  const marks = node.type === 'right' || node.type === 'full' ? numbering.region.allocate(table.rows, 0) : undefined
  const stage = (scope: Scope): Scope => {
    const joined = probe(scope, node, table, matcher)
    if (marks !== undefined) scope.program.call('markMatched', joined.scope.rows, joined.buildRows, marks)
    return joined.scope
  }
  const isSingle = 'single' in matcher
  const matched = withStage(left, stage, {
    keepsRows: left.keepsRows && isSingle && keepsUnmatchedLeft(node),
    maxRows: isSingle ? left.maxRows : left.maxRows * Math.max(table.rows, 1),
    dependencies: [...left.dependencies, ...(numbering.count === numbering.rows ? joinDependencies(node) : [])],
    regions: [...left.regions, ...table.regions, numbering.region, ...(matcher.regions ?? [])],
  })
  return marks === undefined ? matched : withUnmatchedRight(query, node, matched, table, marks)
}

import { rowCount } from '../boundary/read'
import type { Node } from '../plan/nodes'
import type { Pipeline } from '../program/pipeline'
import type { Query } from '../program/query'
import { openAggregate } from './aggregate/aggregate'
import { openExplode } from './explode'
import { openGroups } from './groups'
import { openJoin } from './join/join'
import { openLimit } from './limit'
import { openFlatMap, openMap } from './map'
import { openCompute, openFilter } from './row-wise'
import { openScan } from './scan'
import { openSort } from './sort/sort'
import { openUnion } from './union'
import { openWindow } from './window/window'

/** Runs whatever a node must hold whole, and gives the pipeline that its rows flow from. */
export type Opener<N extends Node> = (
  query: Query,
  node: N,
  open: (input: Node) => Promise<Pipeline>,
) => Promise<Pipeline>

const OPENERS: { readonly [Kind in Node['kind']]: Opener<Node & { kind: Kind }> } = {
  scan: openScan,
  compute: openCompute,
  filter: openFilter,
  map: openMap,
  flatMap: openFlatMap,
  explode: openExplode,
  join: openJoin,
  aggregate: openAggregate,
  groups: openGroups,
  window: openWindow,
  sort: openSort,
  limit: openLimit,
  union: openUnion,
}

/** Also sees to it that work and steps are charged to the operator that they are for. */
export async function open(query: Query, node: Node, parent: Query['operator'] = node): Promise<Pipeline> {
  query.enter(node)
  const pipeline = await (OPENERS[node.kind] as Opener<Node>)(query, node, input => open(query, input, node))
  query.enter(parent)
  const cost = query.profile?.costOf(node)
  return {
    ...pipeline,
    build: scanned => {
      query.enter(node)
      const scope = pipeline.build(scanned)
      if (cost) scope.program.host(() => void (cost.rows += rowCount(scope)))
      query.enter(parent)
      return scope
    },
  }
}

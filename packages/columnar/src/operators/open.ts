// This folder holds the operators: one for each kind of node in a plan. To open an operator is to run whatever it must
// hold whole, such as a join's build side, and to give back a pipeline of the steps that it takes for each batch.
//
//   scan → filter → probe → aggregate     one pipeline, which runs when the aggregate is opened
//                     ↑
//   scan → build side                     another, which has run when the join was opened
import type { Owned } from '../memory/owner'
import type { Node } from '../plan/nodes'
import type { Opener, Pipeline } from '../runtime/pipeline'
import type { Query } from '../runtime/query'
import { openAggregate } from './aggregate/aggregate'
import { openGroups } from './groups/groups'
import { openJoin } from './join/join'
import { openSort } from './sort/sort'
import { openExplode } from './streaming/explode'
import { openLimit } from './streaming/limit'
import { openFlatMap, openMap } from './streaming/map'
import { onlyNumbersRows, openRowNumbers } from './streaming/row-numbers'
import { openCompute, openFilter } from './streaming/row-wise'
import { openScan } from './streaming/scan'
import { openUnion } from './streaming/union'
import { openWindow } from './window/window'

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
  window: (query, node, open) => (onlyNumbersRows(node) ? openRowNumbers : openWindow)(query, node, open),
  sort: openSort,
  limit: openLimit,
  union: openUnion,
}

/** Also sees to it that work and steps are charged to the operator that they are for. */
export async function open(query: Query, node: Node, parent: Query['operator'] = node): Promise<Owned<Pipeline>> {
  // An opener begins by opening its input. Waiting first empties the stack, which a long plan would fill.
  await Promise.resolve()
  query.enter(node)
  const pipeline = await (OPENERS[node.kind] as Opener<Node>)(query, node, input => open(query, input, node))
  query.enter(parent)
  return {
    ...pipeline,
    pieces:
      query.profile && pipeline.pieces ? query.profile.chargePieces(query, node, pipeline.pieces) : pipeline.pieces,
    *build(scanned) {
      query.enter(node)
      const batch = yield pipeline.build(scanned)
      query.profile?.countRows(batch)
      query.enter(parent)
      return batch
    },
  }
}

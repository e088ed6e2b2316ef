// This folder joins, by the algorithm that `plan/physical/join.ts` has chosen. One input is held whole as the build side,
// and the other streams past it as the probe side. In this folder the build side is always the right.
//
//   right → build-side.ts → a matcher: by keys (matcher.ts), by inequalities (range.ts) or the nearest (as-of.ts)
//                               ↓ candidate pairs
//   left  ─────────────────→ probe.ts: the residual condition, then what the type of join keeps
//
// This file runs the sides, `in-memory.ts` puts those parts together, and `spilling.ts` takes a build side that is too
// large for that.
import type { Variable } from '@twinframe/core/expression/expression'
import { withKeys } from '../../compute/expressions/keys'
import { HeldKey, heldKey } from '../../compute/keys/key-set'
import { hold } from '../../compute/spill/portions'
import { intoStream } from '../../compute/spill/read'
import { spillTables } from '../../compute/spill/write'
import { materialise } from '../../compute/tables/materialise'
import { keepRows } from '../../compute/vectors/subsets'
import type { Owned } from '../../memory/owner'
import { idsOf } from '../../plan/column'
import type { JoinNode, Node, Side } from '../../plan/nodes'
import { buildingOnRight } from '../../plan/physical/join'
import { intoPipeline, type Opener, type Pipeline, withStage } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import { growthFor } from '../../runtime/workspace'
import type { Table } from '../../storage/table'
import { type HeldSide, indexed, isFound, keysOf } from './build-side'
import { joinSides } from './in-memory'
import { joinOnDisk } from './spilling'

type Open = (input: Node) => Promise<Owned<Pipeline>>

interface Outcomes {
  readonly inMemory: (side: HeldSide) => Promise<Owned<Pipeline>>
  readonly onDisk: (portions: AsyncIterable<Owned<Table>>, keys: readonly Variable[]) => Promise<Owned<Pipeline>>
}

function holdSide(
  query: Query,
  node: JoinNode,
  side: Side,
  input: Owned<Pipeline>,
  outcomes: Outcomes,
): Promise<Owned<Pipeline>> {
  const { pipeline, keys } = withKeys(input, keysOf(node, side))
  const ids = [...new Set(idsOf([...node.inputs[side === 'left' ? 0 : 1].columns, ...keys]))]
  return hold(query, pipeline, {
    ids,
    growth: growthFor(ids.length),
    take: rows => materialise(query, rows, ids, { flat: true }),
    inMemory: table => outcomes.inMemory({ table, keys }),
    onDisk: portions => outcomes.onDisk(portions, keys),
  })
}

/** Gives the keys of the side that has run to the filters within the side that has not. */
const offerKeys = (query: Query, { keySources = [] }: JoinNode, { table, keys }: HeldSide): HeldKey[] =>
  keySources.flatMap(source => heldKey(query, source, new HeldKey(table, keys[source.position]!.id)) ?? [])

/** About how many rows a pipeline gives, which is what probing with it will cost. */
const workOf = ({ pieces, table, maxRows }: Pipeline, keys: readonly HeldKey[]): number =>
  (pieces ? Math.min(maxRows, 2 ** 22) : table.rows) * Math.min(1, ...keys.map(key => key.share))

/** Builds on the right's rows, and only then asks for the left's. */
const buildOn = (
  query: Query,
  node: JoinNode,
  right: Owned<Pipeline>,
  openLeft: () => Promise<Owned<Pipeline>>,
): Promise<Owned<Pipeline>> =>
  holdSide(query, node, 'right', right, {
    async inMemory(held) {
      const offered = node.strategy!.filtersBuildSide ? [] : offerKeys(query, node, held)
      const probe = await openLeft()
      return joinSides(query, node, { probe, build: await indexed(query, node, 'right', held, workOf(probe, offered)) })
    },
    onDisk: (portions, keys) => joinOnDisk(query, node, portions, keys, openLeft),
  })

/** For a small left that must stay the probe side. Of the right, only the rows that have one of its keys are held. */
async function openLeftFirst(query: Query, node: JoinNode, open: Open): Promise<Owned<Pipeline>> {
  const input = await open(node.inputs[0])
  const { dependencies } = input
  return holdSide(query, node, 'left', input, {
    async inMemory(left) {
      const offered = offerKeys(query, node, left)
      let right = await open(node.inputs[1])
      if (node.keys.length > 1 || !offered[0]?.set?.isExact) {
        const { lookup, numbering } = await indexed(query, node, 'left', left, workOf(right, offered))
        right = withStage(right, batch => keepRows(batch, isFound(batch, lookup(batch))), { keepsRows: false })
        right.owner.adopt(numbering.owner)
      }
      return buildOn(query, node, right, async () => ({ ...intoPipeline(left.table), dependencies }))
    },
    async onDisk(portions) {
      const left = await spillTables(query, portions)
      return buildOn(query, node, await open(node.inputs[1]), async () => ({
        ...intoStream(query, left),
        dependencies,
      }))
    },
  })
}

/** One side runs first, so that its keys can filter the other. */
export const openJoin: Opener<JoinNode> = async (query, written, open) => {
  const node = buildingOnRight(written, written.strategy!.buildSide)
  if (node.strategy!.filtersBuildSide) return openLeftFirst(query, node, open)
  return buildOn(query, node, await open(node.inputs[1]), () => open(node.inputs[0]))
}

// Joins whose build side does not fit in memory. Both sides are partitioned by their keys, and each pair of partitions is
// joined as usual. A build side that is still too large has a single key, or none, and is joined a chunk at a time.
import { withKeys } from '../../compute/expressions/keys'
import { load, partsOf, streamSpilled } from '../../compute/spill/read'
import { spill, tablesOf } from '../../compute/spill/write'
import type { Variable } from '@twinframe/core/expression/expression'
import type { Owned } from '../../memory/owner'
import { idsOf, type PlanColumn } from '../../plan/column'
import type { Inequality, JoinNode } from '../../plan/nodes'
import { directionOf } from '../../plan/physical/inequalities'
import { type Pipeline, withStage } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import { freeBytes } from '../../runtime/workspace'
import { newId } from '../../storage/column-id'
import { rowsIn, type SpilledTable } from '../../storage/spilled'
import type { Table } from '../../storage/table'
import { eachPartition, Partitions } from '../partition/partitions'
import { newOrdinal, numbering, reassemble, shareFor } from '../partition/reassemble'
import { sortByColumns } from '../sort/sort'
import { indexed } from './build-side'
import { comparable } from './comparable'
import { joinSides, keepsUnmatchedRight } from './in-memory'

const TIME = newId()

/** The build side in chunks, from the nearest rows to the furthest, so that a row's match is in the first that has any. */
async function nearestFirst(query: Query, asOf: Inequality, right: SpilledTable): Promise<Owned<SpilledTable>> {
  const ids = [...right.store.encodings!.keys()]
  const timed = withStage(streamSpilled(query, right), batch => {
    batch.define(TIME, comparable(batch, asOf, 'right'))
    return batch
  })
  const { descending } = directionOf(asOf)
  return spill(query, await sortByColumns(query, timed, ids, [{ id: TIME, descending }]), ids)
}

class PartitionedJoin {
  private readonly operator: Query['operator']

  /** The node's keys are columns of the spilled rows, and its columns include their ordinals. */
  constructor(
    private readonly query: Query,
    private readonly node: JoinNode,
    private readonly share: number,
  ) {
    this.operator = query.operator
  }

  /** Each result is in order of the left's ordinals, and those of one left row come in the order of the right's. */
  async *results(right: Partitions, left: Partitions): AsyncGenerator<Owned<Pipeline>> {
    const { query, node, share } = this
    for await (const { tables, fits } of eachPartition(query, [right, left], { held: 1, share })) {
      const [build, probe] = tables as [SpilledTable, SpilledTable]
      if (probe.blocks.length === 0 && !keepsUnmatchedRight(node)) continue
      if (fits) yield await this.join(probe, build)
      else yield* this.inChunks(probe, build)
    }
  }

  private async join(left: SpilledTable, right: SpilledTable, changes?: Partial<JoinNode>): Promise<Owned<Pipeline>> {
    const { query } = this
    const node = { ...this.node, ...changes }
    query.enter(this.operator)
    const held = { table: await load(query, right), keys: node.keys.map(key => key.right as Variable) }
    const build = await indexed(query, node, 'right', held, rowsIn(left))
    return joinSides(query, node, { probe: streamSpilled(query, left), build })
  }

  /** Those of the left's rows that a chunk has a match for, or those that it has none for. */
  private async sift(type: 'semi' | 'anti', left: SpilledTable, chunk: SpilledTable): Promise<Owned<SpilledTable>> {
    // The nearest row is a row's only candidate, whether or not it meets the residual.
    const residual = this.node.asOf ? undefined : this.node.residual
    return spill(this.query, await this.join(left, chunk, { type, residual }), [...left.store.encodings!.keys()])
  }

  private async *inChunks(left: SpilledTable, right: SpilledTable): AsyncGenerator<Owned<Pipeline>> {
    const { query, node } = this
    const { type, asOf } = node
    const sorted = asOf && (await nearestFirst(query, asOf, right))
    const chunks = partsOf(sorted ?? right, (this.share * freeBytes(query)) / 2)
    let unmatched: Owned<SpilledTable> = { ...left, owner: query.createOwner() }
    for (const chunk of asOf ? chunks.reverse() : chunks) {
      if (asOf) {
        const matched = await this.sift('semi', unmatched, chunk)
        yield await this.join(matched, chunk)
        matched.owner.release()
      } else if (type === 'semi') yield await this.join(unmatched, chunk)
      else if (type !== 'anti')
        yield await this.join(left, chunk, { type: keepsUnmatchedRight(node) ? 'right' : 'inner' })
      if (!asOf && (type === 'inner' || type === 'right')) continue
      const before = unmatched
      unmatched = await this.sift('anti', before, chunk)
      before.owner.release()
    }
    if (type === 'left' || type === 'full' || type === 'anti')
      yield await this.join(unmatched, { ...right, blocks: [] })
    unmatched.owner.release()
    sorted?.owner.release()
  }
}

async function partitioned(
  query: Query,
  tables: AsyncIterable<Owned<Table>>,
  keys: readonly Variable[],
  ordinals: readonly PlanColumn[],
): Promise<Partitions> {
  const [partitions, withOrdinals] = [new Partitions(query, keys), numbering(query, ordinals)]
  for await (const table of tables) await partitions.add(withOrdinals(table))
  return partitions
}

/** `portions` are flat tables of the right's rows, which have `rightKeys`. */
export async function joinOnDisk(
  query: Query,
  node: JoinNode,
  portions: AsyncIterable<Owned<Table>>,
  rightKeys: readonly Variable[],
  openLeft: () => Promise<Owned<Pipeline>>,
): Promise<Owned<Pipeline>> {
  const leftOrdinals = node.mayReorder ? [] : [newOrdinal()]
  // The right's unmatched rows have no left ordinal, and so come last.
  const rightOrdinals = !node.mayReorder && keepsUnmatchedRight(node) ? [newOrdinal()] : []
  const right = await partitioned(query, portions, rightKeys, rightOrdinals)
  const { pipeline, keys: leftKeys } = withKeys(
    await openLeft(),
    node.keys.map(key => key.left),
  )
  const leftTables = tablesOf(query, pipeline, idsOf([...node.inputs[0].columns, ...leftKeys]), true)
  const left = await partitioned(query, leftTables, leftKeys, leftOrdinals)

  const ordinals = [...leftOrdinals, ...rightOrdinals]
  const keys = node.keys.map((key, index) => ({ ...key, left: leftKeys[index]!, right: rightKeys[index]! }))
  const join = new PartitionedJoin(
    query,
    { ...node, keys, columns: [...node.columns, ...ordinals] },
    shareFor(ordinals),
  )
  return reassemble(query, join.results(right, left), node.columns, ordinals)
}

// One window call over a partition on disk, a chunk of rows at a time. Each chunk is read with the neighbours that its
// frames reach, and the usual code runs on those rows. Past them, on a side without a limit, a summary stands in.
//
//   | summary …………………… | neighbours | chunk | neighbours |
import { buildAggregate } from '@twinframe/core/expression/build'
import type { Frame } from '@twinframe/core/engine/operations'
import type { AggregateCall, RankingCall, SortKey, WindowCall } from '@twinframe/core/expression/expression'
import { hostValues } from '../../compute/boundary/host-values'
import { createStore, widestEncodings, writeTable } from '../../compute/spill/write'
import { idsOf } from '../../plan/column'
import { type Computed, present } from '../../plan/nodes'
import { newOutputs } from '../../plan/rows'
import type { Query } from '../../runtime/query'
import type { Block } from '../../storage/spilled'
import { excerpts, type RowRange } from '../../storage/table'
import type { ColumnKey } from '../sort/normalise'
import type { AlignedTables } from './aligned'
import { windowOver } from './in-memory'
import { idsReadBy, summaryFor } from './summaries'

/** A partition in window order. */
export interface OrderedPartition {
  readonly source: AlignedTables
  readonly orderBy: readonly SortKey[]
  /** The column of each of those keys. */
  readonly keys: readonly ColumnKey[]
}

const finiteEdges = ({ start, end }: Frame): number[] => [start, end].filter(Number.isFinite)

/** The rows whose keys lie within the finite edges of a chunk's range frames. It looks twice as far until it sees past them. */
async function withinDistance(
  query: Query,
  { source, orderBy, keys }: OrderedPartition,
  frame: Frame,
  [start, end]: RowRange,
): Promise<RowRange> {
  const edges = [0, ...finiteEdges(frame)]
  const around: Frame = { unit: 'range', start: Math.min(...edges), end: Math.max(...edges) }
  const calls = (['min', 'max'] as const).map(name => {
    const call = buildAggregate(name, [source.position]) as AggregateCall
    return { call, ...newOutputs(call.schema) }
  })
  for (let margin = Math.ceil((end - start) / 8); ; margin *= 2) {
    const [low, high] = [Math.max(start - margin, 0), Math.min(end + margin, source.rows)]
    const table = await windowOver(
      query,
      { frame: around, orderBy, calls },
      await source.load(idsOf(keys), [low, high]),
      keys,
      [],
    )
    const resultAt = async (index: number, row: number): Promise<number> => {
      const { call, outputs } = calls[index]!
      const one = excerpts(table, [[row - low, row - low + 1]])
      return (await hostValues(query, one, idsOf(present(outputs)), call.schema))[0] as number
    }
    const [first, last] = [await resultAt(0, start), await resultAt(1, end - 1)]
    table.owner.release()
    if ((first > low || low === 0) && (last < high - 1 || high === source.rows)) return [first, last + 1]
  }
}

/** The rows that a call reads for a chunk, but for a side of its frame that has no limit. There it has one row to spare. */
async function reachOf(
  query: Query,
  partition: OrderedPartition,
  call: WindowCall,
  frame: Frame,
  chunk: RowRange,
): Promise<RowRange> {
  const [start, end] = frame.unit === 'range' ? await withinDistance(query, partition, frame, chunk) : chunk
  const offsets = call.kind === 'shift' ? [call.offset] : frame.unit === 'rows' ? finiteEdges(frame) : []
  const margin = 1 + Math.max(0, ...offsets.map(Math.abs)) + (call.kind === 'nth' ? call.position : 0)
  return [Math.max(start - margin, 0), Math.min(end + margin, partition.source.rows)]
}

/**
 * Adds a call's results to a partition. `nth` needs a frame that starts at a finite distance. A ranking counts from the
 * start of its chunk, so it can be compared only with the `rankings` that are computed with it.
 */
export async function computeInChunks(
  query: Query,
  partition: OrderedPartition,
  [{ call, outputs }, ...rankings]: readonly [Computed<WindowCall>, ...Computed<RankingCall>[]],
  frame: Frame,
): Promise<void> {
  const { source, orderBy } = partition
  const keys = frame.unit === 'range' || call.kind === 'ranking' || call.kind === 'custom' ? partition.keys : []
  const ids = [...idsReadBy(call), ...idsOf(keys)]
  const side = frame.start === -Infinity ? 'before' : frame.end === Infinity ? 'after' : undefined
  const summary = call.kind === 'aggregate' && side ? summaryFor(query, source, call, side) : undefined
  const needsAll = call.kind === 'custom' || (call.kind === 'aggregate' && side && !summary)
  const isBackward = summary && side === 'after'
  const inTurn = <T>(items: readonly T[]): readonly T[] => (isBackward ? items.toReversed() : items)

  const owner = query.createOwner()
  const made = present([outputs, ...rankings.map(ranking => ranking.outputs)].flat())
  const [store, results] = [createStore(query, owner, widestEncodings(made)), [] as Block[][]]
  // The summary has the rows on the far side of this one.
  let edge = isBackward ? source.rows : 0
  for (const chunk of needsAll ? [[0, source.rows] as const] : inTurn(source.chunks(ids))) {
    let [low, high] = needsAll ? chunk : await reachOf(query, partition, call, frame, chunk)
    if (summary) {
      ;[low, high] = isBackward ? [low, Math.min(high, edge)] : [Math.max(low, edge), high]
      for (const passed of inTurn(source.chunks(ids, isBackward ? [high, edge] : [edge, low])))
        await summary.absorb(passed)
      edge = isBackward ? high : low
    }
    const extra = summary?.rows ?? []
    const table = await source.load(ids, ...inTurn([...extra, [low, high] as const]))
    const node = {
      frame,
      orderBy,
      calls: [{ call: summary?.call ?? call, outputs }, ...rankings],
      carry: summary?.carry,
    }
    const computed = await windowOver(query, node, table, keys, [])
    const first = chunk[0] - low + (isBackward ? 0 : extra.length)
    results.push(await writeTable(query, store, excerpts(computed, [[first, first + chunk[1] - chunk[0]]])))
    computed.owner.release()
  }
  source.add({ store, blocks: inTurn(results).flat(), owner })
}

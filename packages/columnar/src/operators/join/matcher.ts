import { clusterRows } from '../../compute/keys/clusters'
import { type Closing, type Pairs, type RangeIndex, type Span, Storage } from '../../generated/kernels'
import type { Owner } from '../../memory/owner'
import type { JoinNode } from '../../plan/nodes'
import type { Query } from '../../runtime/query'
import type { VectorBatch } from '../../runtime/vector-batch'
import type { BuildSide } from './build-side'

/** Candidate pairs, as a batch that selects the probe's rows. */
export interface PairBatch {
  readonly batch: VectorBatch<Pairs>
  readonly buildRows: Span
}

/** For each probe row, a range of places in an index, and of those the ones whose rank is below a threshold, if any. */
export type Candidates = readonly [starts: Span, ends: Span, thresholds: Span | 0, index: RangeIndex]

/** How a probe row finds the build rows that it may match. The residual condition is applied afterwards. */
export type Matcher = {
  /** Holds what it reads, besides the build side. */
  readonly owner?: Owner
  /** The most build rows that one probe row may match, if that is known to be fewer than all. */
  readonly mostMatches?: number
} &
  /** At most one row, or `NO_ROW`. */
  (
    | { readonly single: (probe: VectorBatch) => Span }
    /** Any number, in the build side's order. */
    | { readonly pairs: (probe: VectorBatch, closing: Closing) => PairBatch }
    /** For a join that needs only one match, and so lists them only as far as that. */
    | { readonly candidates: (probe: VectorBatch) => Candidates }
  )

export const needsOneMatch = ({ type }: JoinNode): boolean => type === 'semi' || type === 'anti'

export function newPairs(probe: VectorBatch): PairBatch {
  const { program } = probe
  const [probeRows, buildRows] = [program.span(Storage.Int32), program.span(Storage.Int32)]
  const rows = program.heap.kernels.newPairs(program.region.address, program.capacity, probeRows, buildRows)
  return { batch: probe.select(rows, { positions: probeRows }), buildRows }
}

/** Matches by the keys alone. With none, every row has the same key, and this is a blocked nested loop. */
export async function matchByKeys(query: Query, node: JoinNode, { numbering, lookup }: BuildSide): Promise<Matcher> {
  // Ids count up as rows do, so where no key repeats an id is its row.
  const isUnique = numbering.count === numbering.rows
  if (isUnique || (needsOneMatch(node) && !node.residual)) return { single: lookup }
  const { offsets, members } = await clusterRows(query, numbering)
  const rangesOf = (probe: VectorBatch): [starts: Span, ends: Span] => {
    const { program } = probe
    const [starts, ends] = [program.span(Storage.Int32), program.span(Storage.Int32)]
    program.call('memberRanges', probe.rows, lookup(probe), offsets, starts, ends)
    return [starts, ends]
  }
  if (needsOneMatch(node)) {
    const index = query.heap.kernels.newRangeIndex(numbering.region.address, numbering.rows, members, 0)
    return { candidates: probe => [...rangesOf(probe), 0, index] }
  }
  return {
    mostMatches: query.heap.kernels.largestCluster(offsets, numbering.count),
    pairs(probe, closing) {
      const { program } = probe
      const [starts, ends] = rangesOf(probe)
      const pairs = newPairs(probe)
      program.call(
        'nextPairs',
        probe.rows,
        starts,
        ends,
        program.spanAt(Storage.Int32, members),
        closing,
        pairs.batch.rows,
      )
      return pairs
    },
  }
}

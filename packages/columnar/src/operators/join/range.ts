// Joins on inequalities, at a cost that follows the matches and not the pairs. The index only finds candidates, and the
// residual condition still decides.
import { canFail } from '@twinframe/core/expression/traverse'
import { attempt } from '../../compute/functions/attempt'
import { materialiseBorrowed } from '../../compute/tables/materialise'
import { picked } from '../../compute/tables/picked'
import { blendSpans } from '../../compute/vectors/convert'
import { allValid, either } from '../../compute/vectors/masks'
import { type Span, Storage } from '../../generated/kernels'
import type { Owned } from '../../memory/owner'
import type { Inequality, JoinNode, RangeConditions, RangeJoin } from '../../plan/nodes'
import { directionOf } from '../../plan/physical/inequalities'
import { pipelineOver } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import { drain } from '../../runtime/run'
import type { VectorBatch } from '../../runtime/vector-batch'
import type { StoredColumn, Table } from '../../storage/table'
import { allPlaces, search } from '../sort/search'
import { ranksOf, sortRows } from '../sort/sort-rows'
import type { BuildSide } from './build-side'
import { comparable } from './comparable'
import { type Candidates, type Matcher, needsOneMatch, newPairs } from './matcher'
import { BUILD_ROW, FIRST, SECOND, sortSide } from './sorted-side'

/** The values of the second inequality in their own order, and each row's rank among them. */
async function rankSecond(
  query: Query,
  table: Table,
  second: Inequality,
): Promise<{ values: Owned<Table>; ranks: StoredColumn }> {
  const sorted = await sortRows(query, table, [{ id: SECOND, ...directionOf(second) }])
  const values = await materialiseBorrowed(query, picked(table, sorted.positions, table.rows), [SECOND], { flat: true })
  const ranks = await ranksOf(query, sorted, values.owner)
  sorted.owner.release()
  return { values, ranks }
}

export async function matchInRanges(
  query: Query,
  node: JoinNode,
  build: BuildSide,
  conditions: RangeConditions,
): Promise<Matcher> {
  const { first, second, isExact } = conditions
  const { kernels } = query.heap
  const others = second ? [second] : []
  const { table, rangesOf } = await sortSide(query, build, [first[0]!, ...others])
  const ranked = second && (await rankSecond(query, table, second))
  const { owner } = table
  if (ranked) owner.adopt(ranked.values.owner)
  const buildRows = table.columns.get(BUILD_ROW)!.values[0]!
  const index = kernels.newRangeIndex(owner.createRegion().address, table.rows, buildRows, ranked?.ranks.values[0] ?? 0)

  const inequalities = [...first, ...others]

  // The condition may never reach a row whose limit fails. All its key's rows are candidates, so the residual tells.
  const candidates = (probe: VectorBatch): Candidates => {
    const { result: limits, failed } = attempt(probe, batch => inequalities.map(one => comparable(batch, one, 'left')))
    const unlessFailed = (narrow: Span, wide: Span): Span =>
      failed ? blendSpans(probe, Storage.Int32, failed, wide, narrow) : narrow
    const known = allValid(probe, limits)
    const ofKeys = rangesOf(probe, failed && known ? either(probe, failed, known) : known)
    const { starts, ends } = first.reduce((ranges, inequality, position) => {
      const { descending: isLower, pastTies } = directionOf(inequality)
      const edge = search(probe, table.columns.get(FIRST)!, limits[position]!.values, ranges, {
        pastTies: pastTies !== isLower,
      })
      return isLower ? { ...ranges, starts: edge } : { ...ranges, ends: edge }
    }, ofKeys)
    const all = allPlaces(probe, table.rows)
    const thresholds =
      ranked && search(probe, ranked.values.columns.get(SECOND)!, limits.at(-1)!.values, all, directionOf(second))
    return [
      unlessFailed(starts, ofKeys.starts),
      unlessFailed(ends, ofKeys.ends),
      thresholds ? unlessFailed(thresholds, all.ends) : 0,
      index,
    ]
  }
  if (isExact && needsOneMatch(node) && !inequalities.some(({ left }) => canFail(left)))
    return { owner, single: probe => probe.produce(Storage.Int32, 'anyCandidates', probe.rows, ...candidates(probe)) }
  if (needsOneMatch(node)) return { owner, candidates }
  return {
    owner,
    pairs(probe, closing) {
      const { program } = probe
      const { region } = program
      const [positions, starts, ends] = [
        program.span(Storage.Int32),
        program.span(Storage.Int32),
        program.span(Storage.Int32),
      ]
      const [members, words] = [region.list(Storage.Int32), region.list(Storage.Int64)]
      const scratch = kernels.newScratch(region.address)
      const list = kernels.newCandidateList(region.address, positions, starts, ends, members, words, scratch)
      program.call('listCandidates', probe.rows, ...candidates(probe), list)
      const pairs = newPairs(probe.select(list, { positions, subsetOf: probe.rows }))
      program.call('nextPairs', list, starts, ends, members, closing, pairs.batch.rows)
      return pairs
    },
  }
}

/** Whether the right's value in one of some inequalities fails on one of its rows. */
async function failsOnSomeRow(query: Query, table: Table, inequalities: readonly Inequality[]): Promise<boolean> {
  if (inequalities.length === 0) return false
  const failures = query.region.allocate(BigInt64Array.BYTES_PER_ELEMENT, 0)
  await drain(query, pipelineOver(table), rows => {
    const { failed } = attempt(rows, batch => inequalities.map(one => comparable(batch, one, 'right')))
    if (failed) rows.program.call('tallyRows', rows.where(failed).rows, failures)
  })
  return query.heap.view(BigInt64Array, failures, 1)[0]! > 0n
}

/** Finds out the facts on which the plan falls back from a range join. */
export const mustFallBack = async (
  query: Query,
  { ifKeysUnique, ifFailing }: RangeJoin['fallback'],
  { numbering, table }: BuildSide,
): Promise<boolean> => (ifKeysUnique && numbering.count === table.rows) || failsOnSomeRow(query, table, ifFailing)

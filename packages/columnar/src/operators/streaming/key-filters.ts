// Decides which of the plan's key filters pay, now that the joins above have their keys. That is settled before any row
// flows: a filter that stopped half-way would leave a part of a group to an aggregate above it.
import type { FieldFilter } from '@twinframe/core/engine/operations'
import { heldKey, type KeySet } from '../../compute/keys/key-set'
import type { PlanColumn } from '../../plan/column'
import type { KeyFilter, ScanNode } from '../../plan/nodes'
import type { Demand } from '../../plan/physical/field-filters'
import { filtersFor } from '../../plan/physical/read-less'
import { type Pipeline, pipelineOver } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import { drainNow } from '../../runtime/run'
import type { ColumnId } from '../../storage/column-id'
import { sampleOf, type Table } from '../../storage/table'

export interface ChosenFilter {
  readonly column: PlanColumn
  readonly set: KeySet
  /** About what share of the rows it keeps. */
  readonly share: number
}

/** A filter that keeps more than this share of the rows costs more than it saves. */
const MOST_KEPT = 0.6

/** The runs of rows that a filter is tried on. */
const [SAMPLE_RUNS, RUN_ROWS] = [32, 32]

function measuredShare(query: Query, table: Table, id: ColumnId, set: KeySet): number {
  const sample = sampleOf(table, id, SAMPLE_RUNS, RUN_ROWS)
  const total = query.region.allocate(BigInt64Array.BYTES_PER_ELEMENT, 0)
  drainNow(query, pipelineOver(sample), batch =>
    batch.program.call('tallyRows', batch.where(set.mayHave(batch, batch.get(id))).rows, total),
  )
  return Number(query.heap.view(BigInt64Array, total, 1)[0]) / Math.max(sample.rows, 1)
}

/** The filters to apply to a pipeline's rows, the most selective first. */
export async function chooseFilters(
  query: Query,
  input: Pipeline,
  filters: readonly KeyFilter[],
): Promise<ChosenFilter[]> {
  const chosen: ChosenFilter[] = []
  const rows = input.pieces ? input.maxRows : input.table.rows
  for (const { column, source } of filters) {
    const { id } = column
    const held = heldKey(query, source)
    if (!held) continue
    const guess = Math.min(held.table.rows / source.domain, 1)
    // Making a large set is itself costly, so there must be reason to think that it will drop many more rows than it has.
    if (held.table.rows >= query.settings.parallelRows && (guess > MOST_KEPT || held.table.rows > rows / 2)) continue
    const set = await held.toSet(query, rows)
    // To filter a small table costs less than to find out whether to.
    const canSample = !input.pieces && input.table.columns.has(id) && rows > query.settings.morselSize
    const share = canSample ? measuredShare(query, input.table, id, set) : guess
    if (canSample && share > MOST_KEPT) continue
    held.share = Math.min(held.share, share)
    chosen.push({ column, set, share })
  }
  return chosen.sort((a, b) => a.share - b.share)
}

/** All that a file's reader may skip rows by: the plan's filters, and what the joins above have added before it starts. */
export const filtersOf = (query: Query, scan: ScanNode): FieldFilter[] =>
  query.remember(scan, 'filters', () => [...(scan.filters ?? [])])

function demandOf({ column, set: { bounds, bitmap }, share }: ChosenFilter): Demand {
  const stored = column.schema.kind === 'long' || column.schema.kind === 'decimal' ? BigInt : Number
  if (!bounds) return { column }
  return { column, min: stored(bounds.min), max: stored(bounds.max), bitmap: share <= MOST_KEPT ? bitmap : undefined }
}

/** Tells the reader of a file the least and the greatest key that each filter keeps, and which of those between if it can. */
export function narrowScan(query: Query, scan: ScanNode, chosen: readonly ChosenFilter[]): void {
  filtersOf(query, scan).push(...filtersFor(scan, chosen.map(demandOf)))
}

import { type Address, Storage } from '../../generated/kernels'
import type { Heap } from '../../memory/heap'
import type { Owned, Owner } from '../../memory/owner'
import type { Region } from '../../memory/region'
import { widthOf } from '../../memory/widths'
import { type Pipeline, pipelineOver, withStage } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import { drain } from '../../runtime/run'
import type { VectorBatch } from '../../runtime/vector-batch'
import { between, clamped, hull, INT64 } from '../../storage/bounds'
import type { ColumnId } from '../../storage/column-id'
import { only, type StoredColumn, type Table } from '../../storage/table'
import { type Bounds, type Encoding, isInteger } from '../../storage/vector'
import { materialise, type MaterialiseOptions } from './materialise'

/** What the `measure` kernel has found so far. */
export class Measurement {
  readonly address: Address
  private readonly extremes: BigInt64Array

  constructor(heap: Heap, region: Region) {
    this.address = region.allocate(2 * widthOf(Storage.Int64))
    this.extremes = heap.view(BigInt64Array, this.address, 2)
    this.extremes.set([INT64.max, INT64.min])
  }

  /** Nothing if every value was null. The kernel stops at 64 bits, so at that edge only `limit` is known. */
  within(limit: Bounds): Bounds | undefined {
    const [min, max] = this.extremes as unknown as [bigint, bigint]
    return min > max
      ? undefined
      : { min: min === INT64.min ? limit.min : min, max: max === INT64.max ? limit.max : max }
  }
}

/** Bounds this close are as useful as exact ones to an operator. */
const TIGHT_ENOUGH = 1n << 24n

/** The real bounds of some columns, as lanes find them while the rows go by. */
class Survey {
  private readonly owner: Owner
  private readonly found = new Map<ColumnId, Measurement[]>()

  constructor(query: Query) {
    this.owner = query.createOwner()
  }

  addLane(batch: VectorBatch, ids: readonly ColumnId[]): void {
    const region = this.owner.createRegion()
    for (const id of ids) {
      const { values, validity } = batch.get(id)
      const measurement = new Measurement(region.heap, region)
      batch.program.call('measure', batch.rows, values, validity ?? 0, measurement.address)
      this.found.set(id, [...(this.found.get(id) ?? []), measurement])
    }
  }

  /** A table of those rows, with the bounds that were found. A column without values gets those of a single value. */
  finish<Rows extends Table>(table: Rows): Rows {
    const columns = new Map(table.columns)
    for (const [id, lanes] of this.found) {
      const column = columns.get(id)!
      const found = lanes.flatMap(lane => lane.within(column.bounds!) ?? [])
      const bounds = found.length > 0 ? found.reduce(hull) : clamped(between(0, 0), column.bounds!)
      columns.set(id, { ...column, bounds })
    }
    this.owner.release()
    return { ...table, columns }
  }
}

const isLoose = ({ storage, bounds, dictionary }: Encoding, slack: bigint): boolean =>
  isInteger(storage) && !dictionary && bounds!.max - bounds!.min > slack

/** The same table, with the real bounds of those of the given columns whose bounds are further apart than `slack`. */
export async function tighten<Rows extends Table>(
  query: Query,
  table: Rows,
  ids: readonly ColumnId[],
  slack = TIGHT_ENOUGH,
): Promise<Rows> {
  const loose = ids.filter(id => isLoose(table.columns.get(id)!, slack))
  if (loose.length === 0) return table
  const survey = new Survey(query)
  await drain(query, pipelineOver(only(table, loose)), batch => survey.addLane(batch, loose))
  return survey.finish(table)
}

/** `materialise`, with the real bounds of the `measured` columns. Each batch is measured while it is in the cache. */
export async function materialiseMeasured(
  query: Query,
  pipeline: Owned<Pipeline>,
  ids: readonly ColumnId[],
  measured: readonly ColumnId[],
  options: MaterialiseOptions,
): Promise<Owned<Table>> {
  const survey = new Survey(query)
  const surveyed = withStage(pipeline, batch => {
    const loose = measured.filter(id => isLoose(batch.get(id), 0n))
    survey.addLane(batch, loose)
    return batch
  })
  return survey.finish(await materialise(query, surveyed, ids, options))
}

export const hasNulls = ({ kernels }: Heap, { segments }: Table, { validity }: StoredColumn): boolean =>
  validity !== undefined && segments.some((rows, segment) => kernels.countSet(validity[segment]!, rows) < rows)

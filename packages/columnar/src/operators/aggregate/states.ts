import { Accumulator, type List, type Mask, type Rows, type Span, Storage } from '../../generated/kernels'
import type { Region } from '../../memory/region'
import type { VectorBatch } from '../../runtime/vector-batch'
import { between } from '../../storage/bounds'
import type { Bounds, Encoding } from '../../storage/vector'

/** Some of a batch's rows, each with the id of its group. With one group there are no ids. */
export interface Members {
  readonly batch: VectorBatch
  readonly ids?: Span
}

export function membersWhere({ batch, ids }: Members, mask: Mask | undefined): Members {
  if (mask === undefined) return { batch, ids }
  const subset = batch.where(mask)
  return { batch: subset, ids: ids && subset.inheritSpan(Storage.Int32, ids) }
}

/** A state for each group. */
export interface StateColumn extends Encoding {
  readonly accumulator: Accumulator
  readonly list: List
}

export const STORAGES: Readonly<Record<Accumulator, Storage>> = {
  [Accumulator.Sum]: Storage.Int64,
  [Accumulator.WideSum]: Storage.Int128,
  [Accumulator.Presence]: Storage.Int64,
  [Accumulator.CompensatedSum]: Storage.Int128,
  [Accumulator.Least]: Storage.Int64,
  [Accumulator.Greatest]: Storage.Int64,
  [Accumulator.Moments]: Storage.Moments,
}

/** No stream is longer than this, and counts stay far from overflow. */
const MOST_ROWS = 2 ** 44

const keyOf = (accumulator: Accumulator, { rows }: VectorBatch, values?: Span, others?: Span): string =>
  [accumulator, rows, values, others].join()

/** One lane's running aggregates. Those that need the same state, such as a sum and a mean, share it. */
export class States {
  readonly columns: StateColumn[] = []
  readonly maxRows: bigint
  private readonly known = new Map<string, number>()

  constructor(
    private readonly region: Region,
    private readonly groups: Rows,
    maxRows: number,
  ) {
    this.maxRows = BigInt(Math.min(maxRows, MOST_ROWS))
  }

  /** Gives the position of the state among `columns`, which is the same in every lane. */
  add(accumulator: Accumulator, { batch, ids }: Members, [values, others]: readonly Span[], bounds?: Bounds): number {
    const key = keyOf(accumulator, batch, values, others)
    if (!this.known.has(key)) {
      const storage = STORAGES[accumulator]
      const list = this.region.list(storage)
      const { program, rows } = batch
      if (accumulator === Accumulator.Presence)
        program.call('notePresence', rows, ids ?? 0, values ?? 0, this.groups, list, program.region.rows())
      else program.call('accumulate', accumulator, rows, ids ?? 0, values ?? 0, others ?? 0, this.groups, list)
      this.known.set(key, this.columns.push({ accumulator, list, storage, bounds }) - 1)
    }
    return this.known.get(key)!
  }

  /** Adds a state like another lane's, for rows that each have such a state of a part of their group. */
  combine({ accumulator, storage, bounds }: StateColumn, { batch, ids }: Members, parts: Span): void {
    const list = this.region.list(storage)
    batch.program.call('combineStates', accumulator, batch.rows, ids ?? 0, parts, this.groups, list)
    this.columns.push({ accumulator, list, storage, bounds })
  }

  /** Counts the rows, or those whose mask is set. */
  count(members: Members, mask?: Mask): number {
    return this.add(Accumulator.Sum, members, mask === undefined ? [] : [mask], between(0, this.maxRows))
  }

  /** A state that is 0 only for the groups in which `count` would find nothing. It is that count, if there is one. */
  presence(members: Members, mask?: Mask): number {
    const count = this.known.get(keyOf(Accumulator.Sum, members.batch, mask))
    return count ?? this.add(Accumulator.Presence, members, mask === undefined ? [] : [mask], between(0, this.maxRows))
  }
}

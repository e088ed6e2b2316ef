// The keys of a join's first side as a set of bits, which filters the other side. It may let other keys through.
import { type KeySet as KeyBits, type Mask, Storage } from '../../generated/kernels'
import type { Owned } from '../../memory/owner'
import type { KeySource } from '../../plan/nodes'
import { pipelineOver } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import { drain } from '../../runtime/run'
import type { VectorBatch } from '../../runtime/vector-batch'
import { between, clamped, INT64, isWithin } from '../../storage/bounds'
import type { ColumnId } from '../../storage/column-id'
import { only, type Table } from '../../storage/table'
import { type Bounds, maskOf, maskVector, type Vector } from '../../storage/vector'
import { tighten } from '../tables/tighten'
import { plain, stored } from '../vectors/convert'
import { both } from '../vectors/masks'
import { keepRows } from '../vectors/subsets'
import { perEntry } from './dictionaries'

/** A hashed set lets about one wrong key in this many through. */
const BITS_PER_KEY = 16
/** An exact set of this size stays in the cache, however few its keys are. */
const CACHED_BITS = 2 ** 23
const MOST_BITS = 2 ** 30

/** Integers wider than 64 bits saturate, on both sides alike. */
const inKernelForm = (batch: VectorBatch, key: Vector): Vector =>
  key.storage === Storage.Int128 ? stored(batch, key, Storage.Int64) : plain(batch, key)

/** Measuring is a pass of its own, so bounds that are close enough stand, unless a file might be read by them. */
async function boundsOf(query: Query, table: Table, id: ColumnId, lookups: number): Promise<Bounds | undefined> {
  const { bounds, dictionary } = table.columns.get(id)!
  if (!bounds || dictionary) return undefined
  const areClose = lookups !== Infinity && bounds.max - bounds.min < Math.min(CACHED_BITS, 8 * lookups)
  return areClose ? bounds : (await tighten(query, table, [id], 0n)).columns.get(id)!.bounds
}

export class KeySet {
  private constructor(
    private readonly bits: KeyBits,
    /** If it is exact, its bit for each integer within the bounds. */
    readonly bitmap: Uint8Array | undefined,
    /** What the keys lie within, if they are integers. */
    readonly bounds: Bounds | undefined,
  ) {}

  /** Whether it lets no other key through. */
  get isExact(): boolean {
    return this.bitmap !== undefined
  }

  /** It lasts as long as the table. `lookups` is about how many rows it will be asked about. */
  static async of(query: Query, table: Owned<Table>, id: ColumnId, lookups: number): Promise<KeySet> {
    const bounds = await boundsOf(query, table, id, lookups)
    const hashed = Math.min(2 ** Math.ceil(Math.log2(BITS_PER_KEY * Math.max(table.rows, 4))), MOST_BITS)
    const range =
      bounds && isWithin(bounds, between(INT64.min + 1n, INT64.max - 1n))
        ? Number(bounds.max - bounds.min) + 1
        : Infinity
    const isExact = range <= Math.max(2 * hashed, Math.min(CACHED_BITS, 8 * lookups, query.settings.memoryLimit / 8))
    const region = table.owner.createRegion().address
    const { min, max } = clamped(bounds ?? INT64, INT64)
    const bits = query.heap.kernels.newKeySet(region, Number(isExact), min, max, isExact ? range : hashed)
    const add = (all: VectorBatch): void => {
      const { validity } = all.get(id)
      const batch = validity ? keepRows(all, validity) : all
      batch.program.call('addToKeySet', batch.rows, inKernelForm(batch, batch.get(id)).values, bits)
    }
    await drain(query, pipelineOver(only(table, [id])), add, { lanes: 1 })
    const { heap } = query
    const bitmap = isExact ? heap.view(Uint8Array, heap.kernels.bitsOfKeySet(bits), Math.ceil(range / 8)) : undefined
    return new KeySet(bits, bitmap, bounds)
  }

  /** The rows whose key is not null, and may be in the set. */
  mayHave(batch: VectorBatch, key: Vector): Mask {
    const test = (where: VectorBatch, values: Vector): Mask =>
      where.produce(Storage.Byte, 'mayBeInKeySet', where.rows, inKernelForm(where, values).values, this.bits)
    const mask = key.dictionary
      ? maskOf(perEntry(batch, key, this, (where, entries) => [maskVector(test(where, entries))])[0]!)
      : test(batch, key)
    return both(batch, mask, key.validity)
  }
}

/** One key of a side that a join holds. Its set is made when a filter first finds it worth having. */
export class HeldKey {
  /** The smallest share of rows that a filter by it is thought to keep. */
  share = 1
  set?: KeySet

  constructor(
    readonly table: Owned<Table>,
    private readonly id: ColumnId,
  ) {}

  async toSet(query: Query, lookups: number): Promise<KeySet> {
    return (this.set ??= await KeySet.of(query, this.table, this.id, lookups))
  }
}

/** A join gives the key before it opens its other side, in which the filters then ask for it. One that has spilled gives none. */
export const heldKey = (query: Query, source: KeySource, given?: HeldKey): HeldKey | undefined =>
  query.remember(source, 'held', () => given)

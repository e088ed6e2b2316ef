import { type Kernels, type Mask, type Rows, type Span, Storage } from '../generated/kernels'
import type { SpanOf } from '../memory/region'
import type { ColumnId } from '../storage/column-id'
import { type Vector, vectorOf } from '../storage/vector'
import type { Program } from './program'

/** For each row of a batch, a row of something else. */
export interface Selection {
  readonly positions: Span
  /** The rows that it picks from, if it picks in ascending order and none twice. */
  readonly subsetOf?: Rows
  /** Whether it may hold `NO_ROW`, which reads as null. */
  readonly isOptional?: boolean
}

interface Location {
  readonly vector: Vector
  readonly via?: Selection
}

interface Deferred {
  readonly compute: (batch: VectorBatch) => Vector
  /** How many deferred columns lead up to it, one reading the next. */
  readonly depth: number
}

/** Using a deferred column computes those that it reads, recursively, so a longer chain is cut. */
const DEEPEST_DEFERRAL = 16

type Inputs<Name extends keyof Kernels> = Parameters<Kernels[Name]> extends [...infer Operands, Span] ? Operands : never

/**
 * A batch of rows as it stands at one point in a program: where its vectors will be when the program runs. A filter
 * or a join makes a new batch that selects rows of the old, and copies nothing. A column is gathered when it is first
 * used, once, through all the selections since its source.
 */
export class VectorBatch<Count extends Rows = Rows> {
  private readonly locations = new Map<ColumnId, Location>()
  private readonly deferred = new Map<ColumnId, Deferred>()
  private readonly memo = new Map<unknown, unknown>()

  constructor(
    readonly program: Program,
    readonly rows: Count,
    private readonly parent?: VectorBatch,
    /** The parent's row for each of this batch's. Without it, they are the parent's first rows. */
    readonly selection?: Selection,
  ) {}

  /** With `via`, the vector is a whole column of which this batch sees some rows. */
  define(id: ColumnId, vector: Vector, via?: Selection): void {
    this.locations.set(id, { vector, via })
  }

  /** A column to compute where it is first used, from the rows that are left by then. That must not be able to fail. */
  defer(id: ColumnId, compute: Deferred['compute'], reads: readonly ColumnId[] = []): void {
    const depth = 1 + reads.reduce((most, read) => Math.max(most, this.deferralOf(read)?.depth ?? 0), 0)
    if (depth > DEEPEST_DEFERRAL) this.define(id, compute(this))
    else this.deferred.set(id, { compute, depth })
  }

  isDeferred(id: ColumnId): boolean {
    return this.deferralOf(id) !== undefined
  }

  get(id: ColumnId): Vector {
    const compute = this.deferralOf(id)?.compute
    if (compute) this.define(id, compute(this))
    const { vector, via } = this.locate(id)
    const gathered = via ? this.gather(vector, via) : vector
    this.locations.set(id, { vector: gathered })
    return gathered
  }

  /** Calls a kernel whose last operand is its result. A call that this batch has already made is not made again. */
  produce<S extends Storage, Name extends keyof Kernels>(storage: S, kernel: Name, ...inputs: Inputs<Name>): SpanOf<S> {
    return this.remember(`${kernel} ${storage} ${inputs.join()}`, () => {
      const out = this.program.span(storage)
      this.program.call(kernel, ...([...inputs, out] as unknown as Parameters<Kernels[Name]>))
      return out
    })
  }

  remember<T>(key: unknown, make: () => T): T {
    if (!this.memo.has(key)) this.memo.set(key, make())
    return this.memo.get(key) as T
  }

  select<Selected extends Rows>(rows: Selected, selection?: Selection): VectorBatch<Selected> {
    return new VectorBatch(this.program, rows, this, selection)
  }

  /** The rows whose mask is set. */
  where(mask: Mask): VectorBatch {
    return this.remember(`where ${mask}`, () => {
      const [rows, positions] = [this.program.region.rows(), this.program.span(Storage.Int32)]
      this.program.call('selectRows', this.rows, mask, positions, rows)
      return this.select(rows, { positions, subsetOf: this.rows })
    })
  }

  /** This batch's rows of a vector of its parent's. */
  inherit(vector: Vector): Vector {
    return this.selection ? this.gather(vector, this.selection) : vector
  }

  inheritSpan<S extends Storage>(storage: S, span: SpanOf<S>): SpanOf<S> {
    return this.inherit({ storage, values: span }).values as SpanOf<S>
  }

  gather(vector: Vector, selection: Selection): Vector {
    const { positions, subsetOf, isOptional } = selection
    if (vector.constant !== undefined && !isOptional) return vector
    const take = <S extends Storage>(storage: S, source: Span): SpanOf<S> =>
      subsetOf === undefined
        ? this.produce(storage, isOptional ? 'gatherOptional' : 'gather', this.rows, positions, source)
        : this.produce(storage, 'gatherSubset', this.rows, subsetOf, positions, source)
    const found = (): Mask | undefined =>
      isOptional ? this.produce(Storage.Byte, 'isFound', this.rows, positions) : undefined
    const values = take(vector.storage, vector.values)
    return vectorOf(vector, values, vector.validity === undefined ? found() : take(Storage.Byte, vector.validity))
  }

  /** This batch and its ancestors, as far as the one that has the column or has deferred it. */
  private wayTo(id: ColumnId): VectorBatch[] {
    const way: VectorBatch[] = [this]
    for (let last = way[0]!; !last.locations.has(id) && !last.deferred.has(id) && last.parent; last = last.parent)
      way.push(last.parent)
    return way
  }

  private deferralOf(id: ColumnId): Deferred | undefined {
    const holder = this.wayTo(id).at(-1)!
    return holder.locations.has(id) ? undefined : holder.deferred.get(id)
  }

  private locate(id: ColumnId): Location {
    const way = this.wayTo(id)
    const found = way.pop()!.locations.get(id)
    if (!found) throw new Error(`Column ${id} is not in this batch. This is a fault in twinframe.`)
    return way.reduceRight((location, batch) => batch.inheritLocation(location), found)
  }

  private inheritLocation({ vector, via }: Location): Location {
    if (!via || !this.selection) return { vector, via: via ?? this.selection }
    const positions = this.inheritSpan(Storage.Int32, via.positions)
    const subsetOf = this.selection.subsetOf === undefined ? undefined : via.subsetOf
    return { vector, via: { positions, subsetOf, isOptional: via.isOptional } }
  }
}

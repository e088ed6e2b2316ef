import { type Kernels, Storage } from '../generated/kernels'
import type { ColumnId } from '../plan/column'
import { encodingOf, type Mask, type Rows, type Span, type Vector } from '../vectors/vector'
import type { Program } from './program'

/** For each row of a scope, a row of something else. */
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

type Inputs<Name extends keyof Kernels> = Parameters<Kernels[Name]> extends [...infer Operands, Span] ? Operands : never

/**
 * The columns of a batch at one point in a program. A filter or a join makes a new scope that selects rows of the old
 * one, and copies nothing: a column is gathered when it is first used, once, through all the selections since its source.
 */
export class Scope {
  private readonly locations = new Map<ColumnId, Location>()
  private readonly deferred = new Map<ColumnId, (scope: Scope) => Vector>()
  private readonly memo = new Map<unknown, unknown>()

  constructor(
    readonly program: Program,
    readonly rows: Rows,
    private readonly parent?: Scope,
    /** The parent's row for each of this scope's. Without it, they are the parent's first rows. */
    readonly selection?: Selection,
  ) {}

  /** With `via`, the vector is a whole column of which this scope sees some rows. */
  define(id: ColumnId, vector: Vector, via?: Selection): void {
    this.locations.set(id, { vector, via })
  }

  /** A column to compute where it is first used, from the rows that are left by then. That must not be able to fail. */
  defer(id: ColumnId, compute: (scope: Scope) => Vector): void {
    this.deferred.set(id, compute)
  }

  isDeferred(id: ColumnId): boolean {
    return this.computationOf(id) !== undefined
  }

  get(id: ColumnId): Vector {
    const compute = this.computationOf(id)
    if (compute) this.define(id, compute(this))
    const { vector, via } = this.locate(id)
    const gathered = via ? this.gather(vector, via) : vector
    this.locations.set(id, { vector: gathered })
    return gathered
  }

  /** Calls a kernel whose last operand is its result. A call that this scope has already made is not made again. */
  produce<Name extends keyof Kernels>(storage: Storage, kernel: Name, ...inputs: Inputs<Name>): Span {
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

  select(rows: Rows, selection?: Selection): Scope {
    return new Scope(this.program, rows, this, selection)
  }

  /** The rows whose mask is set. */
  where(mask: Mask): Scope {
    return this.remember(`where ${mask}`, () => {
      const [rows, positions] = [this.program.region.rows(), this.program.span(Storage.Int32)]
      this.program.call('selectRows', this.rows, mask, positions, rows)
      return this.select(rows, { positions, subsetOf: this.rows })
    })
  }

  /** This scope's rows of a vector of its parent's. */
  inherit(vector: Vector): Vector {
    return this.selection ? this.gather(vector, this.selection) : vector
  }

  inheritSpan(storage: Storage, span: Span): Span {
    return this.inherit({ storage, values: span }).values
  }

  gather(vector: Vector, selection: Selection): Vector {
    const { positions, subsetOf, isOptional } = selection
    if (vector.constant !== undefined && !isOptional) return vector
    const take = (storage: Storage, source: Span): Span =>
      subsetOf === undefined
        ? this.produce(storage, isOptional ? 'gatherOptional' : 'gather', this.rows, positions, source)
        : this.produce(storage, 'gatherSubset', this.rows, subsetOf, positions, source)
    const found = (): Mask | undefined =>
      isOptional ? this.produce(Storage.Byte, 'isFound', this.rows, positions) : undefined
    return {
      ...encodingOf(vector),
      values: take(vector.storage, vector.values),
      validity: vector.validity === undefined ? found() : take(Storage.Byte, vector.validity),
    }
  }

  private computationOf(id: ColumnId): ((scope: Scope) => Vector) | undefined {
    return this.locations.has(id) ? undefined : (this.deferred.get(id) ?? this.parent?.computationOf(id))
  }

  private locate(id: ColumnId): Location {
    const own = this.locations.get(id)
    if (own) return own
    if (!this.parent) throw new Error(`Column ${id} is not in scope. This is a fault in twinframe.`)
    const { vector, via } = this.parent.locate(id)
    if (!via || !this.selection) return { vector, via: via ?? this.selection }
    const positions = this.inheritSpan(Storage.Int32, via.positions)
    const subsetOf = this.selection.subsetOf === undefined ? undefined : via.subsetOf
    return { vector, via: { positions, subsetOf, isOptional: via.isOptional } }
  }
}

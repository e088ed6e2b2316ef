import { exactDistance } from '@twinframe/core/engine/distance'
import type { Frame } from '@twinframe/core/engine/operations'
import type { SortKey } from '@twinframe/core/expression/expression'
import { Arithmetic, Mark, Storage } from '../../generated/kernels'
import type { Address } from '../../memory/heap'
import type { Scope } from '../../program/scope'
import type { StoredColumn } from '../../tables/table'
import { between, INT128, INT64, isWithin, sumBounds } from '../../vectors/bounds'
import { compare } from '../../vectors/compare'
import { repeated } from '../../vectors/constants'
import { blendSpans, stored } from '../../vectors/convert'
import type { Span, Vector } from '../../vectors/vector'
import { orderedBits } from '../sort/levels'
import { MOST_PLACES, type Ranges, search } from '../sort/search'
import { placesOf } from '../sort/sort-rows'

/** The offsets of a frame that are distances along its sort key. */
export const distancesOf = ({ unit, start, end }: Frame): number[] =>
  unit === 'range' ? [start, end].filter(offset => Number.isFinite(offset) && offset !== 0) : []

/** A distance in an integer key's own unit and direction, and no longer than it takes to pass all its values. */
function stepOf({ bounds }: Vector, { expression, descending }: SortKey, offset: number): bigint {
  const [step, reach] = [
    exactDistance(descending ? -offset : offset, expression.schema),
    bounds!.max - bounds!.min + 1n,
  ]
  return step > reach ? reach : step < -reach ? -reach : step
}

/** A sort key as integers in the same order, with room to be moved by a frame's distances. */
export function measurable(scope: Scope, vector: Vector, key: SortKey, frame: Frame): Vector {
  if (vector.storage === Storage.Double) return orderedBits(scope, vector)
  const steps = distancesOf(frame).map(offset => stepOf(vector, key, offset))
  const isNarrow = [0n, ...steps].every(step => isWithin(sumBounds(vector.bounds!, between(step, step)), INT64))
  return stored(scope, vector, isNarrow ? Storage.Int64 : Storage.Int128)
}

export const calculate = (scope: Scope, operation: Arithmetic, storage: Storage, left: Span, right: Span): Span =>
  scope.produce(storage, 'calculate', operation, scope.rows, left, right)

/** The only sort key of a frame that has distances. */
export interface Axis {
  readonly key: SortKey
  /** The batch's keys. */
  readonly vector: Vector
  /** All the rows' keys, as `measurable` gives them. */
  readonly column: StoredColumn
}

/** Where a batch of rows in window order stand. The lane must be given whole partitions. */
export class Frames {
  constructor(
    readonly scope: Scope,
    readonly marks: Address,
    private readonly definition: Frame,
    private readonly axis?: Axis,
  ) {}

  get places(): Span {
    return placesOf(this.scope)
  }

  get partition(): Ranges {
    return this.runs(Mark.NewPartition)
  }

  get ties(): Ranges {
    return this.runs(Mark.NewValue)
  }

  get frame(): Ranges {
    const { start, end } = this.definition
    return this.scope.remember('frame', () => ({ starts: this.edge(start, 'starts'), ends: this.edge(end, 'ends') }))
  }

  /** Each row's place moved by some rows, within its partition. */
  moved(offset: number): Span {
    const { scope, places, partition } = this
    const distance = Math.max(-MOST_PLACES, Math.min(offset, MOST_PLACES))
    return scope.produce(Storage.Int32, 'moveWithin', scope.rows, places, distance, partition.starts, partition.ends)
  }

  private runs(least: Mark): Ranges {
    const { program } = this.scope
    return this.scope.remember(`runs ${least}`, () => {
      const [starts, ends] = [program.span(Storage.Int32), program.span(Storage.Int32)]
      program.call('findRuns', program.scan, this.marks, least, program.region.words([0, 0]), starts, ends)
      return { starts, ends }
    })
  }

  private edge(offset: number, side: keyof Ranges): Span {
    if (!Number.isFinite(offset)) return this.partition[side]
    if (this.definition.unit === 'rows') return this.moved(side === 'ends' ? offset + 1 : offset)
    if (offset === 0) return this.ties[side]
    const { key, vector, column } = this.axis!
    const found = search(this.scope, column, this.limits(offset), this.partition, {
      ...key,
      inOrder: true,
      pastTies: side === 'ends',
    })
    return vector.validity ? blendSpans(this.scope, Storage.Int32, vector.validity, found, this.ties[side]) : found
  }

  /** The keys moved by a distance. */
  private limits(offset: number): Span {
    const { scope } = this
    const { key, vector, column } = this.axis!
    const add = ({ storage, values }: Vector, step: number | bigint): Vector => ({
      storage,
      values: calculate(scope, Arithmetic.Add, storage, values, repeated(scope.program, storage, step)),
    })
    if (vector.storage === Storage.Double)
      return orderedBits(scope, add(vector, key.descending ? -offset : offset)).values
    const [keys, step] = [stored(scope, vector, column.storage), stepOf(vector, key, offset)]
    const limits = add(keys, step)
    if (isWithin(sumBounds(vector.bounds!, between(step, step)), INT128)) return limits.values
    const hasWrapped = compare(scope, step > 0 ? 'lt' : 'gt', limits, keys)
    const furthest = repeated(scope.program, Storage.Int128, step > 0 ? INT128.max : INT128.min)
    return blendSpans(scope, Storage.Int128, hasWrapped, furthest, limits.values)
  }
}

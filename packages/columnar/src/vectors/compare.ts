import { Comparison, Storage } from '../generated/kernels'
import type { Scope } from '../program/scope'
import { isWithin } from './bounds'
import { allRows, integerConstant } from './constants'
import { plain, stored, unified } from './convert'
import { either } from './masks'
import type { Bounds, Mask, Vector } from './vector'

export type Relation = 'eq' | 'neq' | 'lt' | 'lte' | 'gt' | 'gte'

const KERNEL_FORMS: Readonly<Record<Relation, { comparison: Comparison; negated: boolean; swapped: boolean }>> = {
  eq: { comparison: Comparison.Equal, negated: false, swapped: false },
  neq: { comparison: Comparison.Equal, negated: true, swapped: false },
  lt: { comparison: Comparison.Less, negated: false, swapped: false },
  gte: { comparison: Comparison.Less, negated: true, swapped: false },
  gt: { comparison: Comparison.Less, negated: false, swapped: true },
  lte: { comparison: Comparison.Less, negated: true, swapped: true },
}

/** Where a relation holds between two leaves of one type, whatever their validity. Text compares by its bytes. */
export function compare(scope: Scope, relation: Relation, left: Vector, right: Vector): Mask {
  const { comparison, negated, swapped } = KERNEL_FORMS[relation]
  const prepare = (vector: Vector): Vector => {
    if (vector.storage === Storage.Byte) return stored(scope, vector, Storage.Int32)
    return comparison === Comparison.Less ? plain(scope, vector) : vector
  }
  const [a, b] = unified(scope, prepare(swapped ? right : left), prepare(swapped ? left : right))
  return scope.produce(Storage.Byte, 'compare', comparison, Number(negated), scope.rows, a.values, b.values)
}

/** The rows whose integer is beyond some bounds, whatever their validity. */
export function outside(scope: Scope, vector: Vector, { min, max }: Bounds): Mask {
  const { program } = scope
  if (isWithin(vector.bounds!, { min, max })) return allRows(program, false)
  const below = compare(scope, 'lt', vector, integerConstant(program, min))
  return either(scope, below, compare(scope, 'gt', vector, integerConstant(program, max)))
}

import { Logic, Storage } from '../generated/kernels'
import type { Scope } from '../program/scope'
import { allRows } from './constants'
import type { Mask, Vector } from './vector'

const combine = (scope: Scope, logic: Logic, left: Mask, right: Mask): Mask =>
  scope.produce(Storage.Byte, 'combineMasks', logic, scope.rows, left, right)

/** A missing mask stands for all rows, as a missing validity does. */
export function both(scope: Scope, left: Mask, right: Mask | undefined): Mask
export function both(scope: Scope, left: Mask | undefined, right: Mask | undefined): Mask | undefined
export function both(scope: Scope, left: Mask | undefined, right: Mask | undefined): Mask | undefined {
  if (left === undefined || right === undefined || left === right) return left ?? right
  return combine(scope, Logic.And, left, right)
}

export const either = (scope: Scope, left: Mask, right: Mask): Mask => combine(scope, Logic.Or, left, right)

export const differ = (scope: Scope, left: Mask, right: Mask): Mask => combine(scope, Logic.Xor, left, right)

export const without = (scope: Scope, left: Mask, right: Mask): Mask => combine(scope, Logic.AndNot, left, right)

export const not = (scope: Scope, mask: Mask): Mask => differ(scope, mask, allRows(scope.program, true))

export const isValid = (scope: Scope, vector: Vector): Mask => vector.validity ?? allRows(scope.program, true)

/** The rows in which none of the vectors is null, or nothing if none can be. */
export const allValid = (scope: Scope, vectors: readonly Vector[]): Mask | undefined =>
  vectors.reduce<Mask | undefined>((mask, vector) => both(scope, mask, vector.validity), undefined)

export const isTrue = (scope: Scope, vector: Vector): Mask => both(scope, vector.values, vector.validity)

export const isFalse = (scope: Scope, vector: Vector): Mask => without(scope, isValid(scope, vector), vector.values)

/** The vector where the mask is set, and null elsewhere. */
export const nullUnless = (scope: Scope, vector: Vector, mask: Mask | undefined): Vector =>
  mask === undefined ? vector : { ...vector, validity: both(scope, mask, vector.validity), constant: undefined }

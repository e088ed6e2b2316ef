import type { Call } from '@twinframe/core/expression/expression'
import type { Scope } from '../program/scope'
import type { Vector } from '../vectors/vector'

/** The leaves of each operand. */
export type Operands = readonly (readonly Vector[])[]

/**
 * Adds the steps for a call and gives its result's leaves, or gives nothing to leave this call to the host. The result
 * of a strict function is made null afterwards wherever an operand is, so only a failure need look at their validity.
 */
export type Implementation = (scope: Scope, call: Call, operands: Operands) => readonly Vector[] | undefined

/** An implementation for each function of a family that core declares. */
export type Family<Declarations> = Readonly<Record<keyof Declarations, Implementation>>

/** For a function that is always left to the host. */
export const hosted: Implementation = () => undefined

const asLeaves = (result: Vector | undefined): Vector[] | undefined => result && [result]

/** For a function whose operand and result are one leaf each. */
export const unary =
  (implement: (scope: Scope, operand: Vector, call: Call) => Vector | undefined): Implementation =>
  (scope, call, [operand]) =>
    asLeaves(implement(scope, operand![0]!, call))

/** For a function whose two operands and result are one leaf each. */
export const binary =
  (implement: (scope: Scope, left: Vector, right: Vector, call: Call) => Vector | undefined): Implementation =>
  (scope, call, [left, right]) =>
    asLeaves(implement(scope, left![0]!, right![0]!, call))

import type { Call } from '@twinframe/core/expression/expression'
import type { FunctionName } from '@twinframe/core/functions/scalars'
import type { Scope } from '../program/scope'
import { allValid } from '../vectors/masks'
import type { Mask, Vector } from '../vectors/vector'

/** The leaves of each operand. */
export type Operands = readonly (readonly Vector[])[]

/**
 * Adds the steps for a call and gives its result's leaves, or gives nothing to leave this call to the host. The result
 * of a strict function is made null afterwards wherever an operand is, so only a failure need look at their validity.
 */
export type Implementation = (scope: Scope, call: Call, operands: Operands) => readonly Vector[] | undefined

/** An implementation for each function of a family that core declares. */
export type Family<Declarations> = Readonly<Record<keyof Declarations, Implementation>>

/** The entries for functions that are always left to the host. */
export const hosted = <Name extends FunctionName>(...names: Name[]): Record<Name, Implementation> =>
  Object.fromEntries(names.map((name): [Name, Implementation] => [name, () => undefined])) as Record<
    Name,
    Implementation
  >

/** The rows in which no operand is null, or nothing if none can be. */
export const allKnown = (scope: Scope, operands: Operands): Mask | undefined =>
  allValid(
    scope,
    operands.map(([leaf]) => leaf!),
  )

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

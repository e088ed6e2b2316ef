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

// Calls made in JavaScript, by the function's declared meaning, for what no kernel computes.
import type { Call } from '@twinframe/core/expression/expression'
import { scalarFunctions } from '@twinframe/core/functions/scalars'
import { orNull, type Schema, tupleSchema } from '@twinframe/core/schema/schema'
import type { VectorBatch } from '../../runtime/vector-batch'
import { leavesOf } from '../../storage/leaves'
import type { Vector } from '../../storage/vector'
import type { Formula } from '../boundary/host-step'
import { computeOnHost } from '../boundary/write'
import { not } from '../vectors/masks'
import { isAttempt, markFailed } from './attempt'
import type { Operands } from './implementation'

/** A meaning sees no more of an operand than its type and, for a literal, its value. */
export const formulaOf = ({ kind, name, schema, options, site, operands }: Call): Formula => ({
  kind: 'call',
  call: {
    ...{ kind, name, schema, options, site },
    operands: operands.map(operand =>
      operand.kind === 'literal' ? operand : { kind: operand.kind, schema: operand.schema },
    ),
  },
})

export const schemasOf = (call: Call): Schema[] => call.operands.map(operand => operand.schema)

/** A leaf that is null where the meaning fails, and then the result's leaves. */
const attempt = (
  batch: VectorBatch,
  leaves: readonly Vector[],
  schemas: readonly Schema[],
  result: Schema,
  formula: Formula,
): readonly Vector[] =>
  computeOnHost(batch, leaves, schemas, orNull(tupleSchema([result])), { kind: 'attempt', formula })

/** `computeOnHost` for a meaning that may throw a `DataError`, at which an attempt only marks the row. */
export const applyMeaning: typeof attempt = (batch, leaves, schemas, result, formula) => {
  if (!isAttempt(batch)) return computeOnHost(batch, leaves, schemas, result, formula)
  const [success, ...computed] = attempt(batch, leaves, schemas, result, formula)
  markFailed(batch, not(batch, success!.validity!))
  return leavesOf(result).map(({ schema }, leaf) =>
    schema.nullable ? computed[leaf]! : { ...computed[leaf]!, validity: undefined },
  )
}

export function onHost(batch: VectorBatch, call: Call, operands: Operands): readonly Vector[] {
  const result = orNull(call.schema, scalarFunctions[call.name].strict && operands.some(([leaf]) => leaf!.validity))
  return applyMeaning(batch, operands.flat(), schemasOf(call), result, formulaOf(call))
}

/** A leaf that is null where the call fails, and then the result's leaves. */
export const attemptOnHost = (batch: VectorBatch, call: Call, operands: Operands): readonly Vector[] =>
  attempt(batch, operands.flat(), schemasOf(call), call.schema, formulaOf(call))

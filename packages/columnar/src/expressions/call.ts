import type { Call } from '@twinframe/core/expression/expression'
import { scalarFunctions } from '@twinframe/core/functions/scalars'
import { onHost } from '../functions/host'
import type { Operands } from '../functions/implementation'
import { implementations } from '../functions/implementations'
import { perEntry } from '../keys/dictionaries'
import type { Scope } from '../program/scope'
import { constant } from '../vectors/constants'
import { allValid, nullUnless } from '../vectors/masks'
import type { Vector } from '../vectors/vector'
import { evaluate } from './evaluate'

function implement(scope: Scope, call: Call, operands: Operands): readonly Vector[] {
  const result = implementations[call.name](scope, call, operands) ?? onHost(scope, call, operands)
  if (!scalarFunctions[call.name].strict) return result
  const known = allValid(
    scope,
    operands.map(leaves => leaves[0]!),
  )
  return result.map(vector => nullUnless(scope, vector, known))
}

/** The one operand that varies, if it has a dictionary and the call can be made on entries that no row uses. */
function codedOperand(call: Call, operands: Operands): Vector | undefined {
  const { strict, canFail } = scalarFunctions[call.name]
  if (!strict || call.lambda || canFail(call) || operands.some(leaves => leaves.length > 1)) return undefined
  const varying = operands.flat().filter(vector => vector.constant === undefined)
  return varying.length === 1 && varying[0]!.dictionary ? varying[0] : undefined
}

export function evaluateCall(scope: Scope, call: Call): readonly Vector[] {
  const operands = call.operands.map(operand => evaluate(scope, operand))
  const coded = codedOperand(call, operands)
  if (!coded) return implement(scope, call, operands)
  const onEntries = (entryScope: Scope, entries: Vector): readonly Vector[] => {
    const same = operands.map(([vector], index) =>
      vector === coded ? [entries] : [constant(entryScope.program, call.operands[index]!.schema, vector!.constant!)],
    )
    return implement(entryScope, call, same)
  }
  return perEntry(scope, coded, call, onEntries, call.schema.kind === 'string')
}

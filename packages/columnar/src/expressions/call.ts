import type { Call } from '@twinframe/core/expression/expression'
import { scalarFunctions } from '@twinframe/core/functions/scalars'
import { failWhere } from '../functions/failure'
import { attemptOnHost, onHost } from '../functions/host'
import { allKnown, type Operands } from '../functions/implementation'
import { implementations } from '../functions/implementations'
import { perEntry } from '../keys/dictionaries'
import type { Scope } from '../program/scope'
import { constant } from '../vectors/constants'
import { leavesOf } from '../vectors/leaves'
import { not, nullUnless } from '../vectors/masks'
import type { Vector } from '../vectors/vector'
import { evaluate } from './evaluate'

function implement(scope: Scope, call: Call, operands: Operands): readonly Vector[] {
  const result = implementations[call.name](scope, call, operands) ?? onHost(scope, call, operands)
  if (!scalarFunctions[call.name].strict) return result
  const known = allKnown(scope, operands)
  return result.map(vector => nullUnless(scope, vector, known))
}

/** The one operand that varies, if it has a dictionary and the call can be made on its entries instead. */
function codedOperand(call: Call, operands: Operands): Vector | undefined {
  if (call.lambda || operands.some(leaves => leaves.length > 1)) return undefined
  const varying = operands.flat().filter(vector => vector.constant === undefined)
  return varying.length === 1 && varying[0]!.dictionary ? varying[0] : undefined
}

/** Makes a strict call once for each entry. An entry on which it fails is an error only if some row has it. */
function onEntries(scope: Scope, call: Call, operands: Operands, coded: Vector): readonly Vector[] {
  const canFail = scalarFunctions[call.name].canFail(call)
  const compute = (entryScope: Scope, entries: Vector): readonly Vector[] => {
    const same = operands.map(([vector], index) =>
      vector === coded ? [entries] : [constant(entryScope.program, call.operands[index]!.schema, vector!.constant!)],
    )
    return (canFail ? attemptOnHost : implement)(entryScope, call, same)
  }
  if (!canFail) return perEntry(scope, coded, call, compute, call.schema.kind === 'string')
  const [success, ...result] = perEntry(scope, coded, call, compute)
  failWhere(scope, call, operands, success!.validity && not(scope, success!.validity))
  return leavesOf(call.schema).map(({ schema }, leaf) =>
    schema.nullable ? result[leaf]! : { ...result[leaf]!, validity: undefined },
  )
}

export function evaluateCall(scope: Scope, call: Call): readonly Vector[] {
  const operands = call.operands.map(operand => evaluate(scope, operand))
  if (!scalarFunctions[call.name].strict) return implement(scope, call, operands)
  if (operands.some(([leaf], index) => leaf!.constant === null || call.operands[index]!.schema.kind === 'null'))
    return leavesOf(call.schema).map(leaf => constant(scope.program, leaf.schema, null))
  const coded = codedOperand(call, operands)
  return coded ? onEntries(scope, call, operands, coded) : implement(scope, call, operands)
}

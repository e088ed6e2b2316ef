import type { Call } from '@twinframe/core/expression/expression'
import { scalarFunctions } from '@twinframe/core/functions/scalars'
import type { VectorBatch } from '../../runtime/vector-batch'
import { leavesOf } from '../../storage/leaves'
import type { Vector } from '../../storage/vector'
import { confined, isAttempt } from '../functions/attempt'
import { failWhere } from '../functions/failure'
import { attemptOnHost, onHost } from '../functions/host'
import { allKnown, type ApplyLambda, type Operands } from '../functions/implementation'
import { implementations } from '../functions/implementations'
import { perEntry } from '../keys/dictionaries'
import { constant } from '../vectors/constants'
import { not, nullUnless } from '../vectors/masks'
import { evaluate } from './evaluate'
import { leafIds } from './variables'

const applyLambda: ApplyLambda = (batch, { lambda }, operands) => {
  lambda!.parameters.forEach((parameter, index) =>
    leafIds(parameter).forEach((id, leaf) => batch.define(id, operands[index]![leaf]!)),
  )
  return evaluate(batch, lambda!.body)
}

function implement(batch: VectorBatch, call: Call, operands: Operands): readonly Vector[] {
  const leaves = implementations[call.name](batch, call, operands, applyLambda) ?? onHost(batch, call, operands)
  const mayStray = isAttempt(batch) && scalarFunctions[call.name].canFail(call)
  const result = mayStray ? leaves.map(vector => confined(batch, vector)) : leaves
  if (!scalarFunctions[call.name].strict) return result
  const known = allKnown(batch, operands)
  return result.map(vector => nullUnless(batch, vector, known))
}

/** The one operand that varies, if it has a dictionary and the call can be made on its entries instead. */
function codedOperand(call: Call, operands: Operands): Vector | undefined {
  if (call.lambda || operands.some(leaves => leaves.length > 1)) return undefined
  const varying = operands.flat().filter(vector => vector.constant === undefined)
  return varying.length === 1 && varying[0]!.dictionary ? varying[0] : undefined
}

/** Makes a strict call once for each entry. An entry on which it fails is an error only if some row has it. */
function onEntries(batch: VectorBatch, call: Call, operands: Operands, coded: Vector): readonly Vector[] {
  const canFail = scalarFunctions[call.name].canFail(call)
  const compute = (entryBatch: VectorBatch, entries: Vector): readonly Vector[] => {
    const same = operands.map(([vector], index) =>
      vector === coded ? [entries] : [constant(entryBatch.program, call.operands[index]!.schema, vector!.constant!)],
    )
    return (canFail ? attemptOnHost : implement)(entryBatch, call, same)
  }
  if (!canFail) return perEntry(batch, coded, call, compute, call.schema.kind === 'string')
  const [success, ...result] = perEntry(batch, coded, call, compute)
  failWhere(batch, call, operands, success!.validity && not(batch, success!.validity))
  return leavesOf(call.schema).map(({ schema }, leaf) =>
    schema.nullable ? result[leaf]! : { ...result[leaf]!, validity: undefined },
  )
}

export function evaluateCall(batch: VectorBatch, call: Call): readonly Vector[] {
  const operands = call.operands.map(operand => evaluate(batch, operand))
  if (!scalarFunctions[call.name].strict) return implement(batch, call, operands)
  if (operands.some(([leaf], index) => leaf!.constant === null || call.operands[index]!.schema.kind === 'null'))
    return leavesOf(call.schema).map(leaf => constant(batch.program, leaf.schema, null))
  const coded = codedOperand(call, operands)
  return coded ? onEntries(batch, call, operands, coded) : implement(batch, call, operands)
}

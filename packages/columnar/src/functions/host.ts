import type { Call } from '@twinframe/core/expression/expression'
import { scalarFunctions } from '@twinframe/core/functions/scalars'
import { orNull } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import { readStored } from '../boundary/read'
import { computeOnHost } from '../boundary/write'
import type { Scope } from '../program/scope'
import { allValid, both } from '../vectors/masks'
import type { Mask, Vector } from '../vectors/vector'
import type { Operands } from './implementation'

function meaningOf(call: Call): (values: Value[]) => Value {
  const { strict, meaning } = scalarFunctions[call.name]
  const apply = meaning(call, () => null) as (...values: Value[]) => Value
  return values => (strict && values.includes(null) ? null : apply(...values))
}

const schemasOf = (call: Call) => call.operands.map(operand => operand.schema)

/** Makes a call in JavaScript, by the function's declared meaning, for what needs regular expressions, zones or Unicode. */
export function onHost(scope: Scope, call: Call, operands: Operands): readonly Vector[] {
  const result = orNull(call.schema, scalarFunctions[call.name].strict && operands.some(([leaf]) => leaf!.validity))
  return computeOnHost(scope, operands.flat(), schemasOf(call), result, meaningOf(call))
}

/** Fails the query at the first row that is in the mask and has no null operand, with the function's own error. */
export function failWhere(scope: Scope, call: Call, operands: Operands, mask: Mask): void {
  const { program } = scope
  const failing = both(
    scope,
    mask,
    allValid(
      scope,
      operands.map(leaves => leaves[0]!),
    ),
  )
  program.call('failWhere', scope.rows, failing).explain = row => {
    // The steps that turn the operands into JavaScript's values are made, and taken, only now.
    const first = program.steps.length
    const read = readStored(scope.select(scope.rows), operands.flat(), schemasOf(call))
    for (const step of program.steps.splice(first)) step.action()
    meaningOf(call)(read()(row))
  }
}

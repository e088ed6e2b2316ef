import type { Call } from '@twinframe/core/expression/expression'
import { readStored } from '../boundary/read'
import type { Scope } from '../program/scope'
import type { Exact } from '../vectors/exact'
import { boundsOf } from '../vectors/leaves'
import { both } from '../vectors/masks'
import type { Mask, Vector } from '../vectors/vector'
import { meaningOf, schemasOf } from './host'
import { allKnown, type Operands } from './implementation'

/** Fails the query at the first row that is in the mask and has no null operand, with the function's own error. */
export function failWhere(scope: Scope, call: Call, operands: Operands, mask: Mask | undefined): void {
  if (mask === undefined) return
  const { program } = scope
  program.call('failWhere', scope.rows, both(scope, mask, allKnown(scope, operands))).explain = row => {
    // The steps that turn the operands into JavaScript's values are made, and taken, only now.
    const first = program.steps.length
    const read = readStored(scope.select(scope.rows), operands.flat(), schemasOf(call))
    for (const step of program.steps.splice(first)) step.action()
    meaningOf(call)(read()(row))
  }
}

/** An integer as a call's result. The call fails where it does not fit, which is checked only if it may not. */
export function fitted(scope: Scope, call: Call, operands: Operands, value: Exact): Vector[] {
  const limit = boundsOf(call.schema)!
  failWhere(scope, call, operands, value.beyond(limit))
  return [value.within(limit).vector]
}

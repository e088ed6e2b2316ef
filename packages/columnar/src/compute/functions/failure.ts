import type { Call } from '@twinframe/core/expression/expression'
import type { Mask } from '../../generated/kernels'
import type { VectorBatch } from '../../runtime/vector-batch'
import { boundsOf } from '../../storage/leaves'
import type { Vector } from '../../storage/vector'
import { meaningOf } from '../boundary/host-step'
import { readStored } from '../boundary/read'
import type { Exact } from '../vectors/exact'
import { both } from '../vectors/masks'
import { isAttempt, markFailed } from './attempt'
import { formulaOf, schemasOf } from './host'
import { allKnown, type Operands } from './implementation'

/** Fails the query at the first row that is in the mask and has no null operand, with the function's own error. */
export function failWhere(batch: VectorBatch, call: Call, operands: Operands, mask: Mask | undefined): void {
  if (mask === undefined) return
  const { program } = batch
  const failed = both(batch, mask, allKnown(batch, operands))
  if (isAttempt(batch)) return markFailed(batch, failed)
  program.call('failWhere', batch.rows, failed).explain = row => {
    // The steps that turn the operands into JavaScript's values are made, and taken, only now.
    const first = program.steps.length
    const read = readStored(batch.select(batch.rows), operands.flat(), schemasOf(call))
    for (const step of program.steps.splice(first)) step.action()
    meaningOf(formulaOf(call))(read()(row))
  }
}

/** An integer as a call's result. The call fails where it does not fit, which is checked only if it may not. */
export function fitted(batch: VectorBatch, call: Call, operands: Operands, value: Exact): Vector[] {
  const limit = boundsOf(call.schema)!
  failWhere(batch, call, operands, value.beyond(limit))
  return [value.within(limit).vector]
}

import { aggregateSteps } from '@twinframe/core/expression/evaluate'
import type { AggregateCall } from '@twinframe/core/expression/expression'
import type { Value } from '@twinframe/core/schema/value'
import type { Span } from './frame'
import type { Rows } from './groups'

/**
 * An aggregate over each of a partition's frames, whose bounds never move back. A frame that starts where the last one
 * did carries on from it, so running and whole-partition frames are not quadratic.
 */
export const aggregateFrames = (call: AggregateCall, rows: Rows, frames: readonly Span[]): Rows => {
  const steps = aggregateSteps(call)
  const operands = rows.map(steps.operandsOf)
  let current = { start: 0, end: 0, group: steps.start() }
  let result: Value | undefined
  return frames.map(({ start, end }) => {
    if (result !== undefined && start === current.start && end === current.end) return result
    if (start !== current.start) current = { start, end: start, group: steps.start() }
    while (current.end < end) current.group.add(operands[current.end++])
    return (result = current.group.result())
  })
}

import { describeOrigin, ResourceError } from '@twinframe/core/errors'
import { explainLimit } from '@twinframe/core/memory/limits'
import { ADDRESSABLE_BYTES } from '../memory/heap'
import { describeBytes } from '../memory/sizes'
import { type Fault, isFault } from '../threads/instance'
import type { Operator, Query } from './query'

export const workerFailed = (cause: string): ResourceError =>
  new ResourceError(`A worker thread failed: ${cause}. The engine can still be used.`)

export const allocationFailed = (
  query: Query,
  operator: Operator,
  fault: Exclude<Fault, { fault: 'row' }>,
): ResourceError =>
  fault.fault === 'lock'
    ? workerFailed("it stopped while it held the allocator's lock")
    : outOfMemory(query, operator, fault.bytes)

/** The operator that is refused may have asked for little, so this names the one that holds the most, if that is another. */
function largestHolder({ reservations }: Query, refused: Operator): string {
  let [largest, most] = [refused, reservations.get(refused)?.size ?? 0]
  for (const [operator, { size }] of reservations) if (size > most) [largest, most] = [operator, size]
  return largest === refused ? '' : `${describeOrigin(largest.origin)} holds ${describeBytes(most)}. `
}

/** Says which group it was, if the operator was at work on one that had to be held whole. */
const largeGroupOf = ({ largeGroups }: Query, operator: Operator): string =>
  largeGroups.has(operator) ? `It had to hold too much of ${largeGroups.get(operator)} at once. ` : ''

function outOfMemory(query: Query, operator: Operator, bytes: number): ResourceError {
  const { heap, settings, reservations } = query
  const { size, peak } = reservations.get(operator) ?? { size: 0, peak: 0 }
  const canRaise = settings.memoryLimit < ADDRESSABLE_BYTES
  const canSpill = !query.machine.disk && query.machine.platform.fileSystem
  const limit = canRaise ? `the memoryLimit of ${describeBytes(settings.memoryLimit)}` : "WebAssembly's 4 GiB"
  return new ResourceError(
    `${describeOrigin(operator.origin)}: this step ran out of memory. It asked for ` +
      `${describeBytes(bytes)} with ${describeBytes(heap.kernels.liveBytes())} in use, and that does not fit in ` +
      `${limit}. It holds ${describeBytes(size)} itself, and its peak was ${describeBytes(peak)}. ` +
      `${largeGroupOf(query, operator)}${largestHolder(query, operator)}` +
      `${canSpill ? 'Give the engine the option spill: true, or the command --spill, so that it can use the disk. Or filter' : 'Filter'} rows or drop columns before this step, release cached datasets, ` +
      `${canRaise ? 'raise memoryLimit, ' : ''}or run on Spark.`,
  )
}

/** What a query threw, with any limit that it met put down to the step that was at work. */
export function explainFailure(query: Query, thrown: unknown): unknown {
  const { operator } = query
  if (isFault(thrown) && thrown.fault !== 'row') return allocationFailed(query, operator, thrown)
  const error = explainLimit(thrown, operator.origin)
  if (error === thrown || !query.largeGroups.has(operator)) return error
  return new ResourceError(`${(error as Error).message} ${largeGroupOf(query, operator)}`.trimEnd(), { cause: thrown })
}

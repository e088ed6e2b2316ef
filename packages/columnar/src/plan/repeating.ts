// A step that several others read is either run once and held, or repeated for each of them. This file decides which.
import type { ExternalSource } from '@twinframe/core/engine/operations'
import type { Plan } from '@twinframe/core/engine/plan'
import { inputsOf } from '@twinframe/core/engine/steps'
import { partsOf } from '@twinframe/core/functions/coercion'
import { foldGraph } from '@twinframe/core/graph'

/** What a step's rows are to repeat. */
type Kind =
  /** They come straight from a cache or a small file. */
  | 'scanned'
  /** They come straight from a large file. */
  | 'streamed'
  /** They come from a large file, past the other sides of joins. */
  | 'joined'
  | 'costly'

/** A file is large if it might take more than this share of the engine's memory. */
const LARGE_SHARE = 1 / 16
const FIELD_BYTES = 16

const isLarge = ({ estimatedRows = Infinity, parsedBytes, schema }: ExternalSource, memoryLimit: number): boolean =>
  (parsedBytes ?? estimatedRows * FIELD_BYTES * Math.max(partsOf(schema).length, 1)) > LARGE_SHARE * memoryLimit

/** Reading a cache again is cheaper than copying it, and reading a file again keeps it out of memory. */
export function worthRepeating(memoryLimit: number): (step: Plan<unknown>) => boolean {
  const kindOf = ({ step, operation }: Plan<unknown>, [first, second]: Kind[]): Kind => {
    switch (step) {
      case 'held':
        return 'scanned'
      case 'read':
        return isLarge(operation, memoryLimit) ? 'streamed' : 'scanned'
      case 'select':
      case 'where':
      case 'explode':
        return first!
      case 'join':
        // If joins were repeated on both sides, the work could double with each of them.
        return (first === 'streamed' || first === 'joined') && second !== 'joined' ? 'joined' : 'costly'
      default:
        return 'costly'
    }
  }
  const kinds = new Map<Plan<unknown>, Kind>()
  return step => foldGraph(step, inputsOf, kindOf, kinds) !== 'costly'
}

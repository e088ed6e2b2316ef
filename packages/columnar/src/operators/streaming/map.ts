import { withInput } from '@twinframe/core/functions/failed-input'
import { concatAll } from '@twinframe/core/memory/large-arrays'
import { resultEncoder } from '@twinframe/core/functions/plain-function'
import { ResourceError } from '@twinframe/core/errors'
import type { PlainFunction } from '@twinframe/core/expression/expression'
import { encoder } from '@twinframe/core/schema/encode'
import type { ArrayType } from '@twinframe/core/schema/schema'
import { inputAt, loopFor } from '../../compute/boundary/loop'
import { isShared } from '../../compute/boundary/portable'
import { readLeaves, rowCount } from '../../compute/boundary/read'
import { stagerFor } from '../../compute/boundary/stager'
import { pieceOf, streamShape } from '../../compute/boundary/table-builder'
import { callPlain } from '../../compute/boundary/write'
import { evaluate } from '../../compute/expressions/evaluate'
import { sizesOf } from '../../compute/lists/elements'
import { leavesIn, openSlots } from '../../compute/lists/slots'
import type { Owned } from '../../memory/owner'
import type { ApplyNode, Outputs } from '../../plan/nodes'
import { exploding, type Opener, streamOf, withStage } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import { eachBatch } from '../../runtime/run'
import type { VectorBatch } from '../../runtime/vector-batch'
import type { Table } from '../../storage/table'
import { defineOutputs } from './row-wise'

export const openMap: Opener<ApplyNode> = async (_, { inputs, fn, row, outputs, isReordered }, open) => {
  const progress = isReordered || isShared(fn) ? undefined : { rows: 0 }
  return withStage(await open(inputs[0]), batch =>
    defineOutputs(batch, outputs, callPlain(batch, fn, evaluate(batch, row), progress)),
  )
}

/** Checks a function's result by its index among some others, and throws an error that names the input that gave it. */
export type ResultCheck = (result: unknown, index: number) => unknown

/** Turns the arrays that a function returned into a piece. */
export function flattener(
  query: Query,
  fn: PlainFunction,
  outputs: Outputs,
): (lists: readonly unknown[], check: ResultCheck) => Owned<Table> {
  const { element } = fn.result as ArrayType
  const stage = stagerFor(query, element, encoder(element))
  return (lists, check) => {
    try {
      const arrays = lists.map((list, index) => (Array.isArray(list) ? list : check(list, index)) as unknown[])
      return pieceOf(query, outputs, stage, concatAll(arrays))
    } catch (thrown) {
      // Checking whole results again gives the error that says which one does not fit, and where.
      if (!(thrown instanceof ResourceError)) lists.forEach(check)
      throw thrown
    }
  }
}

/** A worker cannot make a piece, so there the function's results are stored as lists, which are then exploded. */
function flatMapInLane(parent: VectorBatch, { fn, row, outputs }: ApplyNode): VectorBatch {
  const [lists] = callPlain(parent, fn, evaluate(parent, row))
  const slots = openSlots(parent, sizesOf(parent, lists!).values)
  parent.program.call('skipIfEmpty', slots.batch.rows)
  return defineOutputs(slots.batch, outputs, leavesIn(parent, slots, lists!, (fn.result as ArrayType).element))
}

export const openFlatMap: Opener<ApplyNode> = async (query, node, open) => {
  const { fn, row, outputs, isReordered } = node
  const input = await open(node.inputs[0])
  if (isShared(fn)) return withStage(input, batch => flatMapInLane(batch, node), exploding(input))
  const [flatten, encode] = [flattener(query, fn, outputs), resultEncoder(fn)]
  const loop = loopFor({ parameters: fn.parameters, fn, countsRows: !isReordered }, query.settings.generateCode)
  async function* pieces(): AsyncGenerator<Owned<Table>> {
    let rowsDone = 0
    query.enter(node)
    yield* eachBatch(query, input, batch => {
      const read = readLeaves(batch, evaluate(batch, row), fn.parameters)
      return () => {
        const [leaves, lists, offset] = [read(), [] as unknown[], rowsDone]
        loop(rowCount(batch), leaves, lists, offset)
        rowsDone += lists.length
        return flatten(lists, (list, index) => {
          const position = isReordered ? undefined : offset + index
          try {
            return encode(list, position)
          } catch (thrown) {
            throw withInput(thrown, inputAt(fn, leaves, index, position))
          }
        })
      }
    })
  }
  return streamOf(streamShape(outputs), pieces, input.owner)
}

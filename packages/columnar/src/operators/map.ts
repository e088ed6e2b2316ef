import { resultEncoder } from '@twinframe/core/engine/plain-function'
import type { PlainFunction } from '@twinframe/core/expression/expression'
import { encoder } from '@twinframe/core/schema/encode'
import type { ArrayType } from '@twinframe/core/schema/schema'
import { readObjects } from '../boundary/objects'
import { stagerFor } from '../boundary/stager'
import { pieceOf, streamShape } from '../boundary/table-builder'
import { callPlain } from '../boundary/write'
import { evaluate } from '../expressions/evaluate'
import type { ApplyNode, Outputs } from '../plan/nodes'
import { streamOf, withStage } from '../program/pipeline'
import type { Query } from '../program/query'
import { eachBatch } from '../program/run'
import type { Table } from '../tables/table'
import type { Opener } from './open'
import { defineOutputs } from './row-wise'

export const openMap: Opener<ApplyNode> = async (_, { inputs, fn, row, outputs }, open) => {
  const progress = { rows: 0 }
  return withStage(await open(inputs[0]), scope =>
    defineOutputs(scope, outputs, callPlain(scope, fn, evaluate(scope, row), progress)),
  )
}

/** Turns the arrays that a function returned into a piece. `firstRow` is the position of the first one's input. */
export function flattener(
  query: Query,
  fn: PlainFunction,
  outputs: Outputs,
): (lists: readonly unknown[], firstRow?: number) => Table {
  const { element } = fn.result as ArrayType
  const [stage, check] = [stagerFor(query, element, encoder(element)), resultEncoder(fn)]
  return (lists, firstRow) => {
    try {
      const rows: unknown[] = []
      for (const list of lists) {
        const elements = (Array.isArray(list) ? list : check(list)) as readonly unknown[]
        for (let index = 0; index < elements.length; index++) rows.push(elements[index])
      }
      return pieceOf(query, outputs, stage, rows)
    } catch (thrown) {
      // Checking whole results again gives the error that says which one does not fit, and where.
      lists.forEach((list, index) => check(list, firstRow === undefined ? undefined : firstRow + index))
      throw thrown
    }
  }
}

export const openFlatMap: Opener<ApplyNode> = async (query, node, open) => {
  const { fn, row, outputs } = node
  const input = await open(node.inputs[0])
  const flatten = flattener(query, fn, outputs)
  async function* pieces(): AsyncGenerator<Table> {
    let rowsDone = 0
    query.enter(node)
    yield* eachBatch(query, input, scope => {
      const read = readObjects(scope, row, fn.parameters[0]!, fn)
      return () => {
        const lists: unknown[] = []
        rowsDone += read(lists, 0)
        return flatten(lists, rowsDone - lists.length)
      }
    })
  }
  return streamOf(streamShape(outputs), pieces)
}

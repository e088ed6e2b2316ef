import type { Expression } from '@twinframe/core/expression/expression'
import { isFree } from '../../compute/expressions/guards'
import { evaluateLeaf } from '../../compute/expressions/evaluate'
import { both, isTrue } from '../../compute/vectors/masks'
import { keepRows } from '../../compute/vectors/subsets'
import { type Mask, Storage } from '../../generated/kernels'
import { idsOf } from '../../plan/column'
import type { ComputeNode, FilterNode, Outputs } from '../../plan/nodes'
import { columnsIn } from '../../plan/rows'
import { type Opener, withStage } from '../../runtime/pipeline'
import type { VectorBatch } from '../../runtime/vector-batch'
import type { Vector } from '../../storage/vector'
import { type ChosenFilter, chooseFilters, narrowScan } from './key-filters'

/** Gives the leaves of a value to those of its columns that are needed. */
export function defineOutputs(batch: VectorBatch, outputs: Outputs, leaves: readonly Vector[]): VectorBatch {
  outputs.forEach((column, leaf) => column && batch.define(column.id, leaves[leaf]!))
  return batch
}

/**
 * Conditions that are free to compute share one selection, which costs more than they do. So does the best of the joins'
 * keys, if it is as cheap to test. They go first, and the other keys next. That only ever shows fewer rows to a condition
 * that can fail.
 */
function filter(all: VectorBatch, conditions: readonly Expression[], keys: readonly ChosenFilter[]): VectorBatch {
  const holds = (batch: VectorBatch, condition: Expression): Mask => isTrue(batch, evaluateLeaf(batch, condition))
  const passes = (batch: VectorBatch, { column, set }: ChosenFilter): Mask => set.mayHave(batch, batch.get(column.id))
  const free = conditions.filter(isFree).map(condition => holds(all, condition))
  const [best] = keys
  const isBestFree = best?.set.isExact && all.get(best.column.id).storage === Storage.Int32
  if (isBestFree) free.push(passes(all, best))
  let batch =
    free.length === 0
      ? all
      : keepRows(
          all,
          free.reduce((a, b) => both(all, a, b)),
        )
  for (const key of keys.slice(isBestFree ? 1 : 0)) batch = keepRows(batch, passes(batch, key))
  for (const condition of conditions) if (!isFree(condition)) batch = keepRows(batch, holds(batch, condition))
  return batch
}

export const openFilter: Opener<FilterNode> = async (query, { inputs, conditions, keyFilters = [] }, open) => {
  const input = await open(inputs[0])
  const keys = await chooseFilters(query, input, keyFilters)
  if (inputs[0].kind === 'scan') narrowScan(query, inputs[0], keys)
  if (conditions.length + keys.length === 0) return input
  return withStage(input, batch => filter(batch, conditions, keys), { keepsRows: false })
}

export const openCompute: Opener<ComputeNode> = async ({ settings }, { inputs, definitions }, open) =>
  withStage(await open(inputs[0]), batch => {
    for (const { column, expression } of definitions) {
      const compute = (where: VectorBatch): Vector => evaluateLeaf(where, expression)
      if (settings.optimize && isFree(expression)) batch.defer(column.id, compute, idsOf(columnsIn([expression])))
      else batch.define(column.id, compute(batch))
    }
    return batch
  })

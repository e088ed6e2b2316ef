import type { Expression } from '@twinframe/core/expression/expression'
import { isFree } from '../expressions/branches'
import { evaluateLeaf } from '../expressions/evaluate'
import type { ComputeNode, FilterNode, Outputs } from '../plan/nodes'
import { withStage } from '../program/pipeline'
import type { Scope } from '../program/scope'
import { both, isTrue } from '../vectors/masks'
import type { Mask, Vector } from '../vectors/vector'
import type { Opener } from './open'

/** Gives the leaves of a value to those of its columns that are needed. */
export function defineOutputs(scope: Scope, outputs: Outputs, leaves: readonly Vector[]): Scope {
  outputs.forEach((column, leaf) => column && scope.define(column.id, leaves[leaf]!))
  return scope
}

/** The rows whose mask is set. A batch that has none goes no further. */
export function keep(scope: Scope, mask: Mask): Scope {
  const kept = scope.where(mask)
  scope.program.call('skipIfEmpty', kept.rows)
  return kept
}

/** Conditions that are free to compute share one selection, which costs more than they do. */
function filter(all: Scope, conditions: readonly Expression[]): Scope {
  let scope = all
  let mask: Mask | undefined
  for (const condition of conditions) {
    if (mask !== undefined && !isFree(condition)) [scope, mask] = [keep(scope, mask), undefined]
    mask = both(scope, isTrue(scope, evaluateLeaf(scope, condition)), mask)
  }
  return keep(scope, mask!)
}

export const openFilter: Opener<FilterNode> = async (_, { inputs, conditions }, open) =>
  withStage(await open(inputs[0]), scope => filter(scope, conditions), { keepsRows: false })

export const openCompute: Opener<ComputeNode> = async ({ settings }, { inputs, definitions }, open) =>
  withStage(await open(inputs[0]), scope => {
    for (const { column, expression } of definitions) {
      const compute = (where: Scope): Vector => evaluateLeaf(where, expression)
      if (settings.optimize && isFree(expression)) scope.defer(column.id, compute)
      else scope.define(column.id, compute(scope))
    }
    return scope
  })

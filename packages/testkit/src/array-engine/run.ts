import type { Plan } from '@twinframe/core/engine/plan'
import { sourceValues } from '@twinframe/core/engine/source-values'
import { explainStringLimit } from '@twinframe/core/engine/string-limit'
import { aggregate } from './aggregate'
import { groupByKey } from './group-by-key'
import type { Rows } from './groups'
import { join } from './join'
import { orderBy } from './order-by'
import { explode, flatMap, map, select, where } from './row-wise'
import { window } from './window'

/** A pipeline on the array engine. What it holds, from a file or a cache, is rows that are in memory already. */
export type ArrayPlan = Plan<() => Rows>

const runStep = ({ step, operation }: ArrayPlan, inputs: readonly Rows[]): Rows => {
  const [rows = [], other = []] = inputs
  switch (step) {
    case 'from':
      return sourceValues(operation)
    case 'read':
      throw new TypeError('The array engine holds what it reads, so its plans have no read step.')
    case 'held':
      return operation.held()
    case 'select':
      return select(rows, operation)
    case 'where':
      return where(rows, operation)
    case 'map':
      return map(rows, operation)
    case 'flatMap':
      return flatMap(rows, operation)
    case 'explode':
      return explode(rows, operation)
    case 'join':
      return join(rows, other, operation)
    case 'aggregate':
      return aggregate(rows, operation)
    case 'groupByKey':
      return groupByKey(inputs, operation)
    case 'window':
      return window(rows, operation)
    case 'orderBy':
      return orderBy(rows, operation)
    case 'limit':
      return rows.slice(0, operation.count)
    case 'union':
      return [...rows, ...other]
  }
}

const runExplained = (step: ArrayPlan, inputs: readonly Rows[]): Rows => {
  try {
    return runStep(step, inputs)
  } catch (thrown) {
    throw explainStringLimit(thrown, step.operation.origin)
  }
}

/** Runs each step once, on all of its input, and shows `observe` what it gave. */
export const run = (plan: ArrayPlan, observe?: (step: ArrayPlan, rows: Rows) => void): Rows => {
  const results = new Map<ArrayPlan, Rows>()
  const resultOf = (step: ArrayPlan): Rows => {
    const known = results.get(step)
    if (known) return known
    const rows = runExplained(step, step.inputs.map(resultOf))
    results.set(step, rows)
    observe?.(step, rows)
    return rows
  }
  return resultOf(plan)
}

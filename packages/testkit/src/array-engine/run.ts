import { rowBlamer } from '@twinframe/core/engine/row-blamer'
import { concatAll, tabulate } from '@twinframe/core/memory/large-arrays'
import { explainLimit } from '@twinframe/core/memory/limits'
import type { Plan } from '@twinframe/core/engine/plan'
import { sourceValues } from '@twinframe/core/engine/source-values'
import { inputsOf } from '@twinframe/core/engine/steps'
import { postOrder } from '@twinframe/core/graph'
import { aggregate } from './aggregate'
import { groupByKey } from './group-by-key'
import type { Rows } from './groups'
import { Input } from './input'
import { join } from './join'
import { orderBy } from './order-by'
import { explode, flatMap, map, select, where } from './row-wise'
import { window } from './window'

/** A pipeline on the array engine. What it holds, from a file or a cache, is rows that are in memory already. */
export type ArrayPlan = Plan<() => Rows>

const runStep = ({ step, operation }: ArrayPlan, inputs: readonly Input[]): Rows => {
  const [input, other] = inputs as [Input, Input]
  switch (step) {
    case 'from':
      return sourceValues(operation)
    case 'read':
      throw new TypeError('The array engine holds what it reads, so its plans have no read step.')
    case 'held':
      return operation.held()
    case 'select':
      return select(input, operation)
    case 'where':
      return where(input, operation)
    case 'map':
      return map(input, operation)
    case 'flatMap':
      return flatMap(input, operation)
    case 'explode':
      return explode(input, operation)
    case 'join':
      return join(input, other, operation)
    case 'aggregate':
      return aggregate(input, operation)
    case 'groupByKey':
      return groupByKey(inputs, operation)
    case 'window':
      return window(input, operation)
    case 'orderBy':
      return orderBy(input, operation)
    case 'limit':
      return tabulate(Math.min(input.rows.length, operation.count), position => input.rows[position]!)
    case 'union':
      return concatAll([input.rows, other.rows])
  }
}

const runExplained = (step: ArrayPlan, results: readonly Rows[]): Rows => {
  const inputs = results.map(
    (rows, side) => new Input(rows, step.inputs[side]!.operation.schema, rowBlamer(step, side)),
  )
  try {
    return runStep(step, inputs)
  } catch (thrown) {
    throw explainLimit(thrown, step.operation.origin)
  }
}

type Observer = (step: ArrayPlan, rows: Rows) => void

/** Runs each step once, on all of its input, and shows `observe` what it gave. Rows go once their last reader has run. */
export const runAll = (plans: readonly ArrayPlan[], observe?: Observer): Rows[] => {
  const steps = postOrder(plans, inputsOf)
  const readers = new Map<ArrayPlan, number>()
  for (const read of [...plans, ...steps.flatMap(inputsOf)]) readers.set(read, (readers.get(read) ?? 0) + 1)
  const results = new Map<ArrayPlan, Rows>()
  const take = (input: ArrayPlan): Rows => {
    const [rows, others] = [results.get(input)!, readers.get(input)! - 1]
    readers.set(input, others)
    if (others === 0) results.delete(input)
    return rows
  }
  for (const step of steps) {
    const rows = runExplained(step, step.inputs.map(take))
    results.set(step, rows)
    observe?.(step, rows)
  }
  return plans.map(take)
}

export const run = (plan: ArrayPlan, observe?: Observer): Rows => runAll([plan], observe)[0]!

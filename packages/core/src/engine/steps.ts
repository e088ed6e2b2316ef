// The walks over plans, and over the expressions in their steps.
import type { Expression, SortKey } from '../expression/expression'
import { isGuard, mapOperands, type Rewriter } from '../expression/traverse'
import { foldGraph, postOrder } from '../graph'
import type { Plan } from './plan'

export const inputsOf = <Held>(step: Plan<Held>): readonly Plan<Held>[] => step.inputs

/** Each step once, after its inputs. */
export const stepsOf = <Held>(plan: Plan<Held>): Plan<Held>[] => postOrder([plan], inputsOf)

const guarded = new WeakMap<Plan<unknown>, boolean>()

/** Whether some step of a plan is a guard, so that the plan must run to its end even if few of its rows are wanted. */
export const hasGuard = (plan: Plan<unknown>): boolean =>
  foldGraph<Plan<unknown>, boolean>(
    plan,
    inputsOf,
    ({ step, operation }, below) => below.includes(true) || (step === 'where' && isGuard(operation.condition)),
    guarded,
  )

const replacedParts = ({ step, operation }: Plan<unknown>, replace: Rewriter): object => {
  const inKey = (key: SortKey): SortKey => ({ ...key, expression: replace(key.expression) })
  const inPair = (pair: { readonly left: Expression; readonly right: Expression }) => ({
    ...pair,
    left: replace(pair.left),
    right: replace(pair.right),
  })
  switch (step) {
    case 'select':
      return { expression: replace(operation.expression) }
    case 'where':
      return { condition: replace(operation.condition) }
    case 'explode':
      return { collection: replace(operation.collection) }
    case 'join': {
      const { keys, residual, asOf } = operation
      return { keys: keys.map(inPair), residual: residual && replace(residual), asOf: asOf && inPair(asOf) }
    }
    case 'aggregate': {
      const { keys, aggregates } = operation
      return { keys: keys.map(replace), aggregates: aggregates.map(call => mapOperands(call, replace)) }
    }
    case 'groupByKey':
      return { keys: operation.keys.map(replace) }
    case 'window':
      return {
        partitionBy: operation.partitionBy.map(replace),
        orderBy: operation.orderBy.map(inKey),
        calls: operation.calls.map(call => mapOperands(call, replace)),
      }
    case 'orderBy':
      return { keys: operation.keys.map(inKey) }
    default:
      return {}
  }
}

/** The step with some parts of its operation changed. */
export const changed = <Held>(step: Plan<Held>, parts: object): Plan<Held> =>
  ({ ...step, operation: { ...step.operation, ...parts } }) as Plan<Held>

/** The step with each of its own expressions replaced by one of the same type. */
export const mapExpressions = <Held>(step: Plan<Held>, replace: Rewriter): Plan<Held> =>
  changed(
    step,
    replacedParts(step, expression => replace(expression)),
  )

/** A step's own expressions. */
export const expressionsOf = (step: Plan<unknown>): Expression[] => {
  const found: Expression[] = []
  replacedParts(step, expression => (found.push(expression), expression))
  return found
}

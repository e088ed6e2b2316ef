import type { Expression, SortKey, WindowCall } from '@twinframe/core/expression/expression'
import { children } from '@twinframe/core/expression/traverse'
import type { Rows } from '../array-engine/groups'
import { run, type ArrayPlan } from '../array-engine/run'

/** Each step once, after its inputs. */
export const stepsOf = (plan: ArrayPlan, found = new Set<ArrayPlan>()): ArrayPlan[] => {
  for (const input of plan.inputs) if (!found.has(input)) stepsOf(input, found)
  return [...found.add(plan)]
}

/** A plan that gives these rows in the place of another's. */
export const standIn = ({ operation: { schema, origin } }: ArrayPlan, rows: Rows): ArrayPlan => ({
  step: 'held',
  operation: { schema, origin, held: () => rows },
  inputs: [],
})

/** What one step gives on the array engine, from these rows rather than its inputs' own. */
export const runAlone = (step: ArrayPlan, inputs: readonly Rows[]): Rows =>
  run({ ...step, inputs: step.inputs.map((input, index) => standIn(input, inputs[index]!)) } as unknown as ArrayPlan)

type Replace = (expression: Expression) => Expression

const replaceInCall = <Call extends WindowCall>(call: Call, replace: Replace): Call => ({
  ...call,
  ...('operand' in call && { operand: replace(call.operand) }),
  ...(call.kind === 'shift' && { fallback: replace(call.fallback) }),
  ...(call.kind === 'aggregate' && {
    operands: call.operands.map(replace),
    filter: call.filter && replace(call.filter),
  }),
})

const replacedParts = ({ step, operation }: ArrayPlan, replace: Replace): object => {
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
      return { keys: keys.map(replace), aggregates: aggregates.map(call => replaceInCall(call, replace)) }
    }
    case 'groupByKey':
      return { keys: operation.keys.map(replace) }
    case 'window':
      return {
        partitionBy: operation.partitionBy.map(replace),
        orderBy: operation.orderBy.map(inKey),
        calls: operation.calls.map(call => replaceInCall(call, replace)),
      }
    case 'orderBy':
      return { keys: operation.keys.map(inKey) }
    default:
      return {}
  }
}

/** The step with some parts of its operation changed. */
export const changed = (step: ArrayPlan, parts: object): ArrayPlan =>
  ({ ...step, operation: { ...step.operation, ...parts } }) as ArrayPlan

/** The step with each of its own expressions replaced by one of the same type. */
export const mapExpressions = (step: ArrayPlan, replace: Replace): ArrayPlan =>
  changed(
    step,
    replacedParts(step, expression => replace(expression)),
  )

/** An expression, and all those inside it. */
export const withParts = (expression: Expression, found = new Set<Expression>()): Set<Expression> => {
  if (!found.has(expression)) for (const child of children(expression)) withParts(child, found)
  return found.add(expression)
}

/** Every expression of one step, at any depth. */
export const expressionsOf = (step: ArrayPlan): Expression[] => {
  const found = new Set<Expression>()
  replacedParts(step, expression => (withParts(expression, found), expression))
  return [...found]
}

import type { Plan } from '@twinframe/core/engine/plan'
import type { PlainFunction } from '@twinframe/core/expression/expression'

export const isPlainFunction = (value: unknown): value is PlainFunction =>
  typeof (value as PlainFunction | null | undefined)?.apply === 'function' && typeof value === 'object'

/** Properties that may be large, and hold no function of a user's. */
const WITHOUT_FUNCTIONS = new Set(['schema', 'options', 'origin', 'empty'])

/** The plain functions in an operation or a task, each once, in an order that depends only on its structure. */
export const functionsIn = (root: object, found = new Set<PlainFunction>()): Set<PlainFunction> => {
  const seen = new Set<unknown>()
  const visit = (node: unknown): void => {
    if (typeof node !== 'object' || node === null || seen.has(node)) return
    seen.add(node)
    if (isPlainFunction(node)) found.add(node)
    else if ((node as { kind?: unknown }).kind !== 'literal') {
      for (const [name, part] of Object.entries(node)) if (!WITHOUT_FUNCTIONS.has(name)) visit(part)
    }
  }
  visit(root)
  return found
}

/** The plain functions that a pipeline added to its inputs. A function's position here is its name on the executors. */
export const functionsBetween = <Held>(inputs: readonly Plan<Held>[], result: Plan<Held>): PlainFunction[] => {
  const found = new Set<PlainFunction>()
  const seen = new Set(inputs)
  const visit = (plan: Plan<Held>): void => {
    if (seen.has(plan) || plan.inputs.length === 0) return
    seen.add(plan)
    plan.inputs.forEach(visit)
    functionsIn(plan.operation, found)
  }
  visit(result)
  return [...found]
}

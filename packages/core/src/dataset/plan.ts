// Core's own record of the steps that made a dataset. An engine's data is opaque, so each relation keeps its plan beside
// it, as the verbs wrote it and before any optimiser. Whatever explains a pipeline on every engine reads this.
import type { Plan } from '../engine/plan'
import type { Origin } from '../errors'
import { postOrder } from '../graph'

/** A result that an engine keeps, from `cache` until `release`. */
export interface Lease {
  readonly origin: Origin
  released: boolean
}

/** Rows that an engine has already: those of a source, or those that `cache` kept. */
export interface Leaf {
  /** The engine's own data. */
  readonly data: unknown
  /** What a reader calls its source, such as a file's path. It holds no secret. */
  readonly description?: string
  readonly cached?: { readonly plan: OwnPlan; readonly lease: Lease }
}

/** Every leaf is a `held` step. */
export type OwnPlan = Plan<Leaf>

/** A step's inputs, where a cached result has the plan that made it. */
export const inputsThroughCaches = (plan: OwnPlan): readonly OwnPlan[] =>
  plan.step === 'held' && plan.operation.held.cached ? [plan.operation.held.cached.plan] : plan.inputs

/** One call of a verb in the user's code, which may have become several steps. A source is a call with no inputs. */
export interface VerbCall {
  readonly origin: Origin
  /** The step that gives the verb's rows. */
  readonly result: OwnPlan
  /** In the order of running, so `result` is last. */
  readonly steps: readonly OwnPlan[]
  /** The results of the earlier calls that it reads. */
  readonly inputs: readonly OwnPlan[]
}

/** The calls behind some plans, each once and after its inputs. One that gives two datasets counts as two. */
export const verbCallsOf = (plans: readonly OwnPlan[], below = inputsThroughCaches): VerbCall[] => {
  const calls = new Map<OwnPlan, VerbCall>()
  const inputsOf = (result: OwnPlan): readonly OwnPlan[] => {
    const { origin } = result.operation
    // A call's steps share their origin, except that an inline window points at its own line.
    const belongs = ({ step, operation }: OwnPlan): boolean => operation.origin === origin || step === 'window'
    const steps = postOrder([result], step => below(step).filter(belongs))
    const inputs = [...new Set(steps.flatMap(step => below(step).filter(input => !belongs(input))))]
    calls.set(result, { origin, result, steps, inputs })
    return inputs
  }
  return postOrder(plans, inputsOf).map(result => calls.get(result)!)
}

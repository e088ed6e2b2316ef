// A job's steps as its author wrote them, one for each call of a verb, with the rows that each gave.
import { verbCallsOf, type OwnPlan as Step, type VerbCall } from '@twinframe/core/dataset/plan'
import { inputsOf } from '@twinframe/core/engine/steps'
import { foldGraph } from '@twinframe/core/graph'
import type { StepReport } from './run-report'

/** How a step's number of rows follows from those of its inputs, where it does. Such a step need not be counted. */
const ruleFor = ({ step, operation }: Step): ((...rows: number[]) => number) | undefined => {
  if (step === 'select' || step === 'map' || step === 'window' || step === 'orderBy') return rows => rows
  if (step === 'limit') return rows => Math.min(rows, operation.count)
  if (step === 'union') return (first, second) => first + second
  if (step === 'join' && operation.type === 'inner' && operation.keys.length === 0 && !operation.residual)
    return (left, right) => left * right
  return undefined
}

/** The rows beyond which a call must have repeated some of its input's. It is undefined for a call that cannot. */
const baseOf = ({ origin, result, steps, inputs }: VerbCall, rowsOf: (step: Step) => number): number | undefined => {
  const joins = steps.flatMap(({ step, operation }) => (step === 'join' ? [operation.type] : []))
  if (joins.includes('full') || joins.includes('right')) return inputs.reduce((sum, step) => sum + rowsOf(step), 0)
  if (!/join|explode|flatMap$/i.test(origin.verb)) return undefined
  let left = result
  while (steps.includes(left)) left = left.inputs[0]!
  return rowsOf(left)
}

export class JobSteps {
  private readonly calls: readonly VerbCall[]
  /** For each result of a call, the position of its step. `named` is no step, but labels the one before it. */
  private readonly ids = new Map<Step, number>()
  private readonly labels = new Map<number, string>()

  constructor(results: readonly Step[], inputNames: ReadonlyMap<Step, string>) {
    const calls: VerbCall[] = []
    for (const call of verbCallsOf(results, inputsOf)) {
      const before = call.origin.label === undefined ? undefined : this.ids.get(call.inputs[0]!)
      const id = before === undefined || this.labels.has(before) ? calls.push(call) - 1 : before
      const label = inputNames.get(call.result) ?? call.origin.label
      this.ids.set(call.result, id)
      if (label !== undefined) this.labels.set(id, label)
    }
    this.calls = calls
  }

  idOf(result: Step): number {
    return this.ids.get(result)!
  }

  get sources(): Step[] {
    return this.calls.map(({ result }) => result).filter(({ inputs }) => inputs.length === 0)
  }

  /** The steps whose counts, with those of the sources, give all the others. */
  get toCount(): Step[] {
    const seen = new Map<Step, void>()
    for (const { result } of this.calls)
      foldGraph<Step, void>(
        result,
        step => (ruleFor(step) ? step.inputs : []),
        () => undefined,
        seen,
      )
    return [...seen.keys()].filter(step => step.inputs.length > 0 && !ruleFor(step))
  }

  describe(counts: ReadonlyMap<Step, number>): StepReport[] {
    // NaN stands for a count that is not known, and spreads to whatever would follow from it.
    const known = new Map(counts)
    const rowsOf = (result: Step): number =>
      foldGraph(
        result,
        step => (ruleFor(step) ? step.inputs : []),
        (step, rows) => ruleFor(step)?.(...rows) ?? NaN,
        known,
      )
    return this.calls.map((call, id) => {
      const [rows, base] = [rowsOf(call.result), baseOf(call, rowsOf) ?? NaN]
      return {
        id,
        verb: call.origin.verb,
        label: this.labels.get(id) ?? null,
        location: call.origin.site() ?? null,
        inputs: call.inputs.map(input => this.idOf(input)),
        rows: Number.isNaN(rows) ? null : rows,
        fanOut: rows > base && base > 0 ? rows / base : null,
      }
    })
  }
}

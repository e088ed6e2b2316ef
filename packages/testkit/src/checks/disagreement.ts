import type { URIS } from 'fp-ts/HKT'
import type { Dataset } from '@twinframe/core/dataset/dataset'
import { partsOf } from '@twinframe/core/dataset/internal'
import type { ComputationEngine } from '@twinframe/core/engine/computation-engine'
import { describeOrigin } from '@twinframe/core/errors'
import { decoder } from '@twinframe/core/schema/decode'
import type { Value } from '@twinframe/core/schema/value'
import { collectSync, type ArrayURI } from '../array-engine/engine'
import type { Rows } from '../array-engine/groups'
import type { ArrayPlan } from '../array-engine/run'
import { replay, storedRows, type Replayed } from '../plans/replay'
import { runAlone, stepsOf } from '../plans/steps'
import { toCode } from '../rows/code'
import type { Finding } from './check'
import { differenceFrom, identifierOf, outcomeOf } from './outcome'
import { isCloseEnough, mapRounded, roundedOperands, roundsAggregates } from './rounding'
import { hasTranscendentals, withTranscendentalsOf } from './transcendentals'
import type { Datasets } from './trials'

/** One pipeline on the same inputs, on the array engine and on another. */
export interface Contest<F extends URIS> {
  readonly build: <G extends URIS>(inputs: Datasets<G>) => Dataset<G, unknown>
  readonly reference: Datasets<ArrayURI>
  readonly engine: ComputationEngine<F>
  readonly inputs: Datasets<F>
  readonly ordered: boolean
}

/** Whether rows are what a step gives from these inputs, but for the last digits of its rounded aggregates. */
const gives = (step: ArrayPlan, inputs: readonly Rows[], actual: Rows, ordered: boolean): boolean => {
  const expected = runAlone(step, inputs)
  if (expected.length !== actual.length) return false
  const operands = roundsAggregates(step) ? roundedOperands(step, inputs) : undefined
  const keyOf = (row: Value, position: number): string =>
    toCode([ordered && position, operands ? mapRounded(step, row, () => null) : row])

  const unmatched = new Map<string, Value[]>()
  actual.forEach((row, position) => {
    const key = keyOf(row, position)
    if (!unmatched.get(key)?.push(row)) unmatched.set(key, [row])
  })
  return expected.every((row, position) => {
    const alike = unmatched.get(keyOf(row, position)) ?? []
    const match = alike.findIndex(other => !operands || isCloseEnough(step, row, other, operands[position]!))
    return match >= 0 && alike.splice(match, 1).length > 0
  })
}

/**
 * The first step whose rows on the other engine are not what the array engine makes of that engine's rows from the
 * steps before. A tolerance thus applies at the one step that has it, and whatever follows must be exact.
 */
const firstWrongStep = async <F extends URIS>(contest: Contest<F>, plan: ArrayPlan): Promise<ArrayPlan | undefined> => {
  const { build, reference, engine, inputs, ordered } = contest
  const replayed: Replayed<F> = new WeakMap()
  for (const [name, input] of Object.entries(inputs)) replayed.set(partsOf(reference[name]!).data, partsOf(input).data)
  const results = new Map<ArrayPlan, Rows>()
  const isRight = async (step: ArrayPlan): Promise<boolean> => {
    const data = step === plan ? partsOf(build(inputs)).data : replay(engine, step, replayed)
    const rows = await storedRows(engine, data, step.operation.schema)
    results.set(step, rows)
    const given = step.inputs.map(input => results.get(input)!)
    if (gives(step, given, rows, ordered)) return true
    return hasTranscendentals(step) && gives(await withTranscendentalsOf(engine, step, given), given, rows, ordered)
  }
  for (const step of stepsOf(plan)) if (!(await isRight(step).catch(() => false))) return step
  return undefined
}

/** How the other engine's outcome differs from the array engine's, which must be able to run the pipeline. */
export const disagreement = async <F extends URIS>(contest: Contest<F>): Promise<Finding | undefined> => {
  const { build, reference, engine, inputs, ordered } = contest
  const dataset = build(reference)
  const { data: plan, schema } = partsOf(dataset)
  const sameness = { ordered, identify: identifierOf(schema) }
  const outcome = await outcomeOf(() => build(inputs))
  const details = differenceFrom({ name: 'array', rows: collectSync(dataset) }, engine.name, outcome, sameness)
  if (details === undefined) return undefined

  const isOnlyRounding = async (): Promise<boolean> => {
    if ('thrown' in outcome || !stepsOf(plan).some(step => roundsAggregates(step) || hasTranscendentals(step)))
      return false
    if (await firstWrongStep(contest, plan)) return false
    // The steps were read as batches, so what `collect` gave must be the same as those.
    const rows = (await storedRows(engine, partsOf(build(inputs)).data, schema)).map(row => decoder(schema)(row))
    return differenceFrom({ name: engine.name, rows }, engine.name, outcome, sameness) === undefined
  }
  if (await isOnlyRounding()) return undefined
  return async () => {
    const { origin } = ((await firstWrongStep(contest, plan)) ?? plan).operation
    return { headline: `The array and ${engine.name} engines disagree, first at ${describeOrigin(origin)}.`, details }
  }
}

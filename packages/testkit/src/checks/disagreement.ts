// Decides whether another engine disagrees with the array engine on one set of inputs, and finds the step at fault.
// Sums of doubles may differ in their last digits, so rows that differ are not always a disagreement.
import type { Kind, URIS } from 'fp-ts/HKT'
import type { Dataset } from '@twinframe/core/dataset/dataset'
import { partsOf } from '@twinframe/core/dataset/internal'
import type { Cached, ComputationEngine } from '@twinframe/core/engine/computation-engine'
import { stepsOf } from '@twinframe/core/engine/steps'
import { describeOrigin } from '@twinframe/core/errors'
import { decoder } from '@twinframe/core/schema/decode'
import { encoder } from '@twinframe/core/schema/encode'
import { describeCause } from '@twinframe/core/schema/misfit'
import type { Value } from '@twinframe/core/schema/value'
import { collectSync, planOf, type ArrayURI } from '../array-engine/engine'
import type { Rows } from '../array-engine/groups'
import type { ArrayPlan } from '../array-engine/run'
import { replay, storedRows, type Replayed } from '../plans/replay'
import { runAlone } from '../plans/steps'
import { toCode } from '../rows/code'
import type { Finding } from './check'
import { differenceFrom, identifierOf, outcomeOf, type Outcome } from './outcome'
import { carriesOnlyRounding, isCloseEnough, mapRounded, roundedOperands, roundsAggregates } from './rounding'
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

/** A step, and the rows that the other engine gave it. */
interface Departure {
  readonly step: ArrayPlan
  readonly given: readonly Rows[]
}

/**
 * The first step whose rows on the other engine are not what the array engine makes of that engine's rows from the
 * steps before. A tolerance thus applies at the one step that has it, and whatever follows must be exact. With `pins`,
 * each step that rounds is run only once, and cached for those after it.
 */
const firstWrongStep = async <F extends URIS>(
  contest: Contest<F>,
  plan: ArrayPlan,
  pins = false,
): Promise<Departure | undefined> => {
  const { build, reference, engine, inputs, ordered } = contest
  const replayed: Replayed<F> = new WeakMap()
  for (const [name, input] of Object.entries(inputs)) replayed.set(planOf(reference[name]!), partsOf(input).data)
  const results = new Map<ArrayPlan, Rows>()
  const pinned: Cached<Kind<F, unknown>>[] = []
  const isRight = async (step: ArrayPlan): Promise<boolean> => {
    if (step === plan && !pins) replayed.set(step, partsOf(build(inputs)).data)
    if (pins && roundsAggregates(step)) {
      pinned.push(await engine.cache(replay(engine, step, replayed), {}))
      replayed.set(step, pinned.at(-1)!.data)
    }
    const rows = await storedRows(engine, replay(engine, step, replayed), step.operation.schema)
    results.set(step, rows)
    const given = step.inputs.map(input => results.get(input)!)
    if (gives(step, given, rows, ordered)) return true
    return hasTranscendentals(step) && gives(await withTranscendentalsOf(engine, step, given), given, rows, ordered)
  }
  try {
    for (const step of stepsOf(plan))
      if (!(await isRight(step).catch(() => false)))
        return { step, given: step.inputs.map(input => results.get(input)!) }
    return undefined
  } finally {
    for (const { release } of pinned) await release()
  }
}

const ATTEMPTS = 5

/**
 * Whether the tolerance accounts for all that sets these rows apart. An engine whose threads share out the work as they
 * go may round differently on each run. Its result can then be traced to no one run's steps, and those alone must do.
 * It may also round a step otherwise within a plan than alone, and then the result must be close to the expected one.
 */
const isOnlyRounding = async <F extends URIS>(contest: Contest<F>, plan: ArrayPlan, rows: readonly unknown[]) => {
  const { build, engine, inputs, ordered } = contest
  const { schema } = plan.operation
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const isRepeated = (outcome: Outcome): boolean =>
      !differenceFrom({ name: '', rows }, '', outcome, { ordered, identify: identifierOf(schema) })
    // The steps are read as batches, so what `collect` gave must be the same as those.
    const streamed = await outcomeOf(async () =>
      (await storedRows(engine, partsOf(build(inputs)).data, schema)).map(row => decoder(schema)(row)),
    )
    if (isRepeated(streamed) && !(await firstWrongStep(contest, plan))) return true
    const again = await outcomeOf(() => build(inputs).collect())
    if ('rows' in again && !isRepeated(again)) return !(await firstWrongStep(contest, plan, true))
  }
  const stored = rows.map(row => encoder(schema)(row))
  return carriesOnlyRounding(plan, stored, ordered) && !(await firstWrongStep(contest, plan, true))
}

/** Whether the array engine fails in the same way, once it is given the other engine's last digits. */
const failsByRounding = async <F extends URIS>(
  contest: Contest<F>,
  plan: ArrayPlan,
  thrown: unknown,
): Promise<boolean> => {
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const departure = await firstWrongStep(contest, plan, true)
    const outcome = departure && (await outcomeOf(async () => runAlone(departure.step, departure.given)))
    if (outcome && 'thrown' in outcome && describeCause(outcome.thrown) === describeCause(thrown)) return true
  }
  return false
}

const isWithinTolerance = async <F extends URIS>(
  contest: Contest<F>,
  plan: ArrayPlan,
  outcome: Outcome,
): Promise<boolean> =>
  stepsOf(plan).some(step => roundsAggregates(step) || hasTranscendentals(step)) &&
  ('rows' in outcome ? isOnlyRounding(contest, plan, outcome.rows) : failsByRounding(contest, plan, outcome.thrown))

/** How the other engine's outcome differs from the array engine's, which must be able to run the pipeline. */
export const disagreement = async <F extends URIS>(contest: Contest<F>): Promise<Finding | undefined> => {
  const { build, reference, engine, inputs, ordered } = contest
  const dataset = build(reference)
  const [plan, { schema }] = [planOf(dataset), dataset]
  const outcome = await outcomeOf(() => build(inputs).collect())
  const expected = { name: 'array', rows: collectSync(dataset) }
  const details = differenceFrom(expected, engine.name, outcome, { ordered, identify: identifierOf(schema) })
  if (details === undefined || (await isWithinTolerance(contest, plan, outcome))) return undefined
  return async () => {
    const { origin } = ((await firstWrongStep(contest, plan))?.step ?? plan).operation
    return { headline: `The array and ${engine.name} engines disagree, first at ${describeOrigin(origin)}.`, details }
  }
}

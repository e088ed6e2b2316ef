import type { InputCodecs, Pipeline } from '@twinframe/core/dataset/pipeline'
import { stepsOf } from '@twinframe/core/engine/steps'
import { describeOrigin } from '@twinframe/core/errors'
import { aggregateSteps } from '@twinframe/core/expression/evaluate'
import { isJob, type Job } from '@twinframe/core/jobs/job'
import { compareNumbers } from '@twinframe/core/schema/ordering'
import { arrayEngine, collectSync, planOf } from '../array-engine/engine'
import type { Rows } from '../array-engine/groups'
import type { ArrayPlan } from '../array-engine/run'
import { runAlone } from '../plans/steps'
import { alignInAnyOrder, isPair } from '../rows/align'
import { toCode } from '../rows/code'
import { check, inputsCode, type CheckReport, type Finding, type Reference } from './check'
import { about, suspectsIn } from './jobs'
import { differenceFrom, identifierOf, outcomeOf } from './outcome'
import { mapRounded, roundedOperands, roundsAggregates } from './rounding'
import { datasetsOn, mapValues, pipelineAt, type CheckOptions, type Subject, type Trial } from './trials'

/** Multiples of the golden ratio, less their whole parts, fall in an order with no long runs. */
const scattered = <Row>(rows: readonly Row[]): Row[] =>
  rows
    .map((row, position) => ({ row, place: ((position + 1) * 0.618_033_988_749_895) % 1 }))
    .sort((a, b) => a.place - b.place)
    .map(({ row }) => row)

/** Reversing swaps every pair of rows; scattering finds what treats both ends alike. */
const REORDERINGS = [<Row>(rows: readonly Row[]): Row[] => rows.toReversed(), scattered]

/** A step's rows, with rounded aggregates taken over sorted values, so that not even their last digits tell the order. */
const steadyRows = (step: ArrayPlan, inputs: readonly Rows[]): Rows => {
  const rows = runAlone(step, inputs)
  if (!roundsAggregates(step)) return rows
  return roundedOperands(step, inputs).map((operands, position) =>
    mapRounded(step, rows[position]!, (_, call) => {
      const group = aggregateSteps(call).start()
      const sorted = operands
        .shift()!
        .sort((a, b) => compareNumbers(a[0]!, b[0]!) || compareNumbers(a.at(-1)!, b.at(-1)!))
      for (const values of sorted) group.add(values)
      return group.result()
    }),
  )
}

/** The rows of each step, in the order of `stepsOf`, as far as the first that fails. */
const steadyResults = (plan: ArrayPlan): Rows[] => {
  const results = new Map<ArrayPlan, Rows>()
  try {
    for (const step of stepsOf(plan)) {
      const inputs = step.inputs.map(input => results.get(input)!)
      results.set(step, steadyRows(step, inputs))
    }
  } catch {
    // The step that failed has no rows, which is a difference like any other.
  }
  return [...results.values()]
}

/** The step at which a difference in the result begins. One that a later step takes away again is no fault. */
const sourceOfDifference = (plan: ArrayPlan, reordered: ArrayPlan): ArrayPlan | undefined => {
  const positions = new Map(stepsOf(plan).map((step, position) => [step, position]))
  const [ours, theirs] = [steadyResults(plan), steadyResults(reordered)]
  const differs = (step: ArrayPlan): boolean => {
    const [a, b] = [ours, theirs].map(results => results[positions.get(step)!]?.map(row => toCode(row)))
    return a && b ? !alignInAnyOrder(a, b).every(isPair) : a !== b
  }
  let source: ArrayPlan | undefined
  for (let step = [plan].find(differs); step; step = step.inputs.find(differs)) source = step
  return source
}

const ADVICE =
  'Sort by columns that leave no ties, in the window or with orderBy, before anything that takes rows by their order.'

/** How the rows differ when the inputs, on which the pipeline must be able to run, come in another order. */
export const orderDependence = async (pipeline: Pipeline, { inputs, params }: Trial): Promise<Finding | undefined> => {
  const build = (rows: Trial['inputs']) => pipeline.run(datasetsOn(arrayEngine, pipeline, rows), params)
  const dataset = build(inputs)
  const [plan, { schema }] = [planOf(dataset), dataset]
  const expected = { name: 'inputs', rows: collectSync(dataset) }
  for (const reorder of REORDERINGS) {
    const reordered = mapValues(inputs, rows => reorder(rows))
    const outcome = await outcomeOf(() => build(reordered).collect())
    const diff = differenceFrom(expected, 'reordered', outcome, { ordered: false, identify: identifierOf(schema) })
    if (diff === undefined) continue
    const source = sourceOfDifference(plan, planOf(build(reordered)))
    if (!source && stepsOf(plan).some(roundsAggregates)) continue
    return async () => ({
      headline: `The result depends on the order of the input, first at ${describeOrigin((source ?? plan).operation.origin)}.`,
      details: [`const reordered = ${inputsCode(reordered)}`, diff, ADVICE].join('\n\n'),
    })
  }
  return undefined
}

/** The whole job is run in each order, and only an output or a check that then differs is examined alone. */
const jobsOrderDependence = async (job: Job, trial: Trial, reference: Reference): Promise<Finding | undefined> => {
  for (const reorder of REORDERINGS) {
    const run = job.run(
      datasetsOn(
        arrayEngine,
        job,
        mapValues(trial.inputs, rows => reorder(rows)),
      ),
      trial.params,
    )
    for (const { index, name } of await suspectsIn(run, reference, 'reordered', false)) {
      const finding = await orderDependence(pipelineAt(job, index), trial)
      if (finding) return about(name, finding)
    }
  }
  return undefined
}

/**
 * Checks that a pipeline or a job gives the same rows, in any order, whatever the order of its inputs, which Spark does not
 * keep. It rejects with a `CheckFailure` that has the smallest inputs on which it does not.
 *
 * @example await assertOrderIndependent(topCustomers)
 */
export const assertOrderIndependent = <Codecs extends InputCodecs, Row, Params>(
  definition: Pipeline<Codecs, Row, Params> | Job<Codecs, Row, Params>,
  options: NoInfer<CheckOptions<Codecs, Params>> = {},
): Promise<CheckReport> => {
  const subject = definition as unknown as Subject
  return check('assertOrderIndependent', subject, options as CheckOptions, (trial, reference) =>
    isJob(subject) ? jobsOrderDependence(subject, trial, reference) : orderDependence(subject, trial),
  )
}

import type { URIS } from 'fp-ts/HKT'
import type { InputCodecs, Pipeline } from '@twinframe/core/dataset/pipeline'
import type { ComputationEngine } from '@twinframe/core/engine/computation-engine'
import { SchemaError } from '@twinframe/core/errors'
import { isJob, type Job } from '@twinframe/core/jobs/job'
import { arrayEngine } from '../array-engine/engine'
import { loadColumnar, scarce } from '../columnar'
import { check, type CheckReport, type Reference, type Finding } from './check'
import { disagreement } from './disagreement'
import { jobDisagreement } from './jobs'
import { datasetsOn, type CheckOptions, type Subject, type Trial } from './trials'

/** An engine of any kind. */
export type AnyEngine = { [F in URIS]: ComputationEngine<F> }[URIS]

/** What `assertEnginesAgree` takes. */
export interface AgreementOptions<Codecs extends InputCodecs = InputCodecs, Params = unknown> extends CheckOptions<
  Codecs,
  Params
> {
  /** The engines to hold to the array engine's rows, if not the columnar one. They are left open. */
  readonly engines?: readonly AnyEngine[]
  /** False to compare rows in any order, duplicates counted, as is the default for an engine that declares no order. */
  readonly ordered?: boolean
}

const VERB = 'assertEnginesAgree'

/** Small inputs never fill a batch of the usual size, so a second engine has them cross the edges between batches. */
const defaultEngines = async () => [
  await loadColumnar(),
  { ...(await loadColumnar({ batchSize: 3 })), name: 'columnar (batchSize: 3)' },
]

/** It takes so little memory to be free that a few rows spill. There is none if the disk cannot be written to. */
const spillingEngine = () =>
  loadColumnar({ workspace: scarce(1000), batchSize: 64, threads: 1 }).then(
    engine => ({ ...engine, name: 'columnar (spilling)' }),
    () => undefined,
  )

/** Spilling is slow, so it is tried on one run in so many. */
const SPILLING_EVERY = 10

type Engine = ComputationEngine<URIS>

/** For a job, the default engines take turns, so that its check fits in a test's usual time. The first run may be of the user's samples. */
const turnOf = (
  run: number,
  engines: readonly Engine[],
  spilling: Engine | undefined,
  takeTurns: boolean,
): readonly Engine[] => {
  const extra = spilling && run > 0 && run % SPILLING_EVERY === 0 ? [spilling] : []
  if (!takeTurns || run === 0) return [...engines, ...extra]
  return extra.length > 0 ? extra : [engines[run % engines.length]!]
}

const MOST_RUNS = 100

/** Each output and check of a job is a query, so a job with many is given fewer runs. */
const usualRuns = (datasets: number): number => Math.max(30, Math.min(MOST_RUNS, Math.round(300 / datasets)))

/**
 * Checks that a pipeline or a job gives the same rows on the columnar engine, or on others, as on the array engine. It rejects
 * with a `CheckFailure` that has the smallest inputs on which it does not.
 *
 * @example await assertEnginesAgree(topCustomers, { overrides: { orders: { amount: fc.nat(1000) } } })
 */
export const assertEnginesAgree = async <Codecs extends InputCodecs, Row, Params>(
  definition: Pipeline<Codecs, Row, Params> | Job<Codecs, Row, Params>,
  options: NoInfer<AgreementOptions<Codecs, Params>> = {},
): Promise<CheckReport> => {
  const pipeline = definition as unknown as Subject
  const own = options.engines ? [] : await defaultEngines()
  const engines = (options.engines ?? own).filter(engine => engine !== arrayEngine) as ComputationEngine<URIS>[]
  if (engines.length === 0 || !engines.every(engine => typeof engine?.collect === 'function')) {
    throw new SchemaError(VERB, [{ message: 'engines must be engines, awaited, and one must not be the array engine' }])
  }
  const spilling = options.engines ? undefined : await spillingEngine()
  const compare = (engine: Engine, trial: Trial, reference: Reference): Promise<Finding | undefined> => {
    const ordered = options.ordered ?? engine.ordered ?? true
    if (isJob(pipeline)) return jobDisagreement(pipeline, trial, reference, engine, ordered)
    return disagreement({
      build: datasets => pipeline.run(datasets, trial.params),
      reference: datasetsOn(arrayEngine, pipeline, trial.inputs),
      engine,
      inputs: datasetsOn(engine, pipeline, trial.inputs),
      ordered,
    })
  }
  let run = 0
  let culprit: Engine | undefined
  const examine = async (trial: Trial, reference: Reference): Promise<Finding | undefined> => {
    // Once an engine has disagreed, it has every run while the inputs are made smaller.
    const rivals = options.engines
      ? engines
      : culprit
        ? [culprit]
        : turnOf(run++, engines, spilling as Engine, isJob(pipeline))
    for (const engine of rivals) {
      const finding = await compare(engine, trial, reference)
      if (!finding) continue
      culprit = engine
      return finding
    }
    return undefined
  }
  try {
    const report = await check(VERB, pipeline, options as CheckOptions, examine, undefined, usualRuns)
    const { runs, seed, emptyOutputs = [] } = report
    if (options.runs !== undefined || runs >= MOST_RUNS || emptyOutputs.length === 0) return report
    // The short check missed some outputs. The full one is made, but compares only the inputs that reach those.
    const reaches = ({ run, rows }: Reference): boolean =>
      Object.keys(run.outputs).some((name, index) => emptyOutputs.includes(name) && rows[index]!.length > 0)
    return await check(VERB, pipeline, { ...(options as CheckOptions), seed }, async (trial, reference) =>
      reaches(reference) ? examine(trial, reference) : undefined,
    )
  } finally {
    await Promise.all([...own, spilling].map(engine => engine?.close()))
  }
}

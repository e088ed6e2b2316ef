import type { URIS } from 'fp-ts/HKT'
import type { InputCodecs, Pipeline } from '@twinframe/core/dataset/pipeline'
import type { ComputationEngine } from '@twinframe/core/engine/computation-engine'
import { SchemaError } from '@twinframe/core/errors'
import { isJob, type Job } from '@twinframe/core/jobs/job'
import { arrayEngine } from '../array-engine/engine'
import { loadColumnar, scarce } from '../columnar'
import { check, type CheckReport } from './check'
import { disagreement } from './disagreement'
import { jobExaminer } from './jobs'
import { datasetsOn, type CheckOptions, type Subject } from './trials'

/** An engine of any kind. */
export type AnyEngine = { [F in URIS]: ComputationEngine<F> }[URIS]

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

/** Spilling is slow, so it is tried on one run in so many, and on all once it has failed. */
const SPILLING_EVERY = 10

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
  let [runs, hasSpillingFailed] = [0, false]
  try {
    if (isJob(pipeline)) {
      const examine = jobExaminer(pipeline, engines, { ordered: options.ordered, takeTurns: own.length > 0 })
      return await check(VERB, pipeline, options as CheckOptions, examine)
    }
    return await check(VERB, pipeline, options as CheckOptions, async ({ inputs, params }) => {
      const spills = spilling && (++runs % SPILLING_EVERY === 0 || hasSpillingFailed)
      for (const engine of spills ? [...engines, spilling as (typeof engines)[number]] : engines) {
        const finding = await disagreement({
          build: datasets => pipeline.run(datasets, params),
          reference: datasetsOn(arrayEngine, pipeline, inputs),
          engine,
          inputs: datasetsOn(engine, pipeline, inputs),
          ordered: options.ordered ?? engine.ordered ?? true,
        })
        if (!finding) continue
        hasSpillingFailed ||= engine === spilling
        return finding
      }
      return undefined
    })
  } finally {
    await Promise.all([...own, spilling].map(engine => engine?.close()))
  }
}

import { disagreement } from '@twinframe/testkit/checks/disagreement'
import { datasetsOn } from '@twinframe/testkit/checks/trials'
import fc from 'fast-check'
import type { SparkEngine } from 'twinframe/spark'
import { arrayEngine } from 'twinframe/testkit'
import { randomPipelines } from '../../testkit/test/random/pipelines'

/** How Spark differs from the array engine on the order-independent pipeline with a seed, if it does. */
export const differenceOn = async (engine: SparkEngine, seed: number): Promise<string | undefined> => {
  const [random] = fc.sample(randomPipelines({ orderIndependent: true }), { seed, numRuns: 1 })
  const { pipeline, inputs } = random!
  const finding = await disagreement({
    build: pipeline.run,
    reference: datasetsOn(arrayEngine, pipeline, inputs),
    engine,
    inputs: datasetsOn(engine, pipeline, inputs),
    ordered: false,
  })
  return finding && `Seed ${seed}: ${Object.values(await finding()).join('\n')}${fc.stringify(random)}`
}

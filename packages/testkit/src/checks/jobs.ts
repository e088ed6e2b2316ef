// Checks of a whole job. It is run as it would be published, with its shared steps computed once. Only an output or a
// check whose rows then differ is examined alone, to allow for rounding and to find the verb at fault.
import type { URIS } from 'fp-ts/HKT'
import type { ComputationEngine } from '@twinframe/core/engine/computation-engine'
import { stepsOf } from '@twinframe/core/engine/steps'
import { datasetsIn, type Job, type JobRun } from '@twinframe/core/jobs/job'
import { collectAll } from '@twinframe/core/jobs/together'
import { decoder } from '@twinframe/core/schema/decode'
import { arrayEngine, planOf } from '../array-engine/engine'
import type { Finding, Reference } from './check'
import { disagreement } from './disagreement'
import { differenceFrom, identifierOf, outcomeOf } from './outcome'
import { roundsAggregates } from './rounding'
import { hasTranscendentals } from './transcendentals'
import { datasetsOn, pipelineAt, type Trial } from './trials'

/** An output or a check whose rows are not the reference's. */
interface Suspect {
  readonly index: number
  readonly name: string
  readonly details: string
}

export const suspectsIn = async <F extends URIS>(
  run: JobRun<F>,
  reference: Reference,
  label: string,
  ordered: boolean,
): Promise<Suspect[]> => {
  const datasets = datasetsIn(run)
  const all = await outcomeOf(async () =>
    Object.values(await collectAll({ ...datasets.map(([, rows]) => rows) } as never)),
  )
  return datasets.flatMap(([name, { schema }], index) => {
    const decode = decoder(schema)
    const expected = { name: 'array', rows: reference.rows[index]!.map(row => decode(row)) }
    const outcome = 'rows' in all ? { rows: all.rows[index] as unknown[] } : all
    const details = differenceFrom(expected, label, outcome, { ordered, identify: identifierOf(schema) })
    return details === undefined ? [] : [{ index, name, details }]
  })
}

/** The same finding, said of one part of a job. */
export const about =
  (name: string, finding: Finding): Finding =>
  async () => {
    const { headline, details } = await finding()
    return { headline: `In ${name}: ${headline}`, details }
  }

export const jobDisagreement = async (
  job: Job,
  { inputs, params }: Trial,
  reference: Reference,
  engine: ComputationEngine<URIS>,
  ordered: boolean,
): Promise<Finding | undefined> => {
  const suspects = await suspectsIn(job.run(datasetsOn(engine, job, inputs), params), reference, engine.name, ordered)
  for (const { index, name } of suspects) {
    const finding = await disagreement({
      build: datasets => pipelineAt(job, index).run(datasets, params),
      reference: datasetsOn(arrayEngine, job, inputs),
      engine,
      inputs: datasetsOn(engine, job, inputs),
      ordered,
    })
    if (finding) return about(name, finding)
  }
  const rounds = ({ index }: Suspect): boolean =>
    stepsOf(planOf(datasetsIn(reference.run)[index]![1])).some(
      step => roundsAggregates(step) || hasTranscendentals(step),
    )
  if (suspects.length === 0 || suspects.some(rounds)) return undefined
  const [{ name, details }] = suspects as [Suspect]
  const headline = `The array and ${engine.name} engines disagree, but only once the job's shared steps are cached.`
  return about(name, async () => ({ headline, details }))
}

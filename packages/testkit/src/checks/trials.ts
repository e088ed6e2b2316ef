import fc, { type Arbitrary } from 'fast-check'
import type { URIS } from 'fp-ts/HKT'
import { unknownName } from '@twinframe/core/columns/suggestions'
import type { Dataset } from '@twinframe/core/dataset/dataset'
import type { InputCodecs, Pipeline } from '@twinframe/core/dataset/pipeline'
import { from } from '@twinframe/core/dataset/sources'
import type { ComputationEngine } from '@twinframe/core/engine/computation-engine'
import { SchemaError } from '@twinframe/core/errors'
import { datasetsIn, isJob, wholeOf, type Job, type JobRun } from '@twinframe/core/jobs/job'
import type { Codec } from '@twinframe/core/schema/codecs'
import { hintsOf } from '../arbitraries/hints'
import { hintedRows, type Overrides } from '../arbitraries/rows'
import { Selections } from '../arbitraries/samples'
import { isArbitrary, valuesOf } from '../arbitraries/values'
import { arrayEngine, planOf, type ArrayURI } from '../array-engine/engine'

/** Where a check's inputs come from, and how many it tries. */
export interface CheckOptions<Codecs extends InputCodecs = InputCodecs, Params = unknown> {
  /** How many inputs to try; 100 unless given, or fewer where engines are compared on a large job. */
  readonly runs?: number
  /** Repeats the inputs of an earlier check. */
  readonly seed?: number
  /** The most rows in a generated input; 16 unless given. */
  readonly maxRows?: number
  /** For each input, fast-check arbitraries to use for its rows or for some of their fields. */
  readonly overrides?: { readonly [Name in keyof Codecs]?: Overrides<Codecs[Name]['_A']> }
  /** For each input, rows to use rather than generated ones: first all of them, and then selections. */
  readonly samples?: { readonly [Name in keyof Codecs]?: readonly Codecs[Name]['_A'][] }
  /** The pipeline's parameters, or an arbitrary of them. Unless given, they are generated from its codec. */
  readonly params?: Params | Arbitrary<Params>
}

/** What a pipeline is run on once. */
export interface Trial {
  readonly inputs: Readonly<Record<string, readonly unknown[]>>
  readonly params: unknown
}

export type Datasets<F extends URIS> = Readonly<Record<string, Dataset<F, unknown>>>

export const mapValues = <A, B>(record: Readonly<Record<string, A>>, f: (value: A, name: string) => B) =>
  Object.fromEntries(Object.entries(record).map(([name, value]) => [name, f(value, name)]))

/** What a check is of. A pipeline is taken as a job with one output. */
export type Subject = Pipeline | Job

export const built = <F extends URIS>(subject: Subject, inputs: Datasets<F>, params: unknown): JobRun<F> =>
  isJob(subject) ? subject.run(inputs, params) : { outputs: { result: subject.run(inputs, params) } }

/** Each output and check of a job, as a pipeline of its own. */
export const pipelineAt = (job: Job, index: number): Pipeline => ({
  inputs: job.inputs,
  params: job.params,
  run: (inputs, params) => datasetsIn(job.run(inputs, params))[index]![1],
})

export const datasetsOn = <F extends URIS>(
  engine: ComputationEngine<F>,
  pipeline: Subject,
  inputs: Trial['inputs'],
): Datasets<F> => mapValues(pipeline.inputs, (codec, name) => from<F, Codec>(engine, codec, inputs[name] ?? []))

const paramsOf = ({ params: codec }: Subject, { params }: CheckOptions): Arbitrary<unknown> => {
  if (isArbitrary(params)) return params
  if (params !== undefined || !codec) return fc.constant(params)
  return valuesOf(codec, { awkward: false, hints: [], path: ['params'], depth: 0 })
}

const PARAMS_TRIED = { numRuns: 50, seed: 0 }

/** Some parameters may not make a pipeline, such as a negative limit. If none do, that is the mistake to report. */
const specimenOf = (pipeline: Subject, params: Arbitrary<unknown>): JobRun<ArrayURI> => {
  const mistakes: unknown[] = []
  for (const candidate of fc.sample(params, PARAMS_TRIED)) {
    try {
      return built(pipeline, datasetsOn(arrayEngine, pipeline, {}), candidate)
    } catch (mistake) {
      mistakes.push(mistake)
    }
  }
  throw mistakes[0]
}

const SELECTION_ROWS = 200

/** The trials of a check: those to begin with, and an arbitrary of the rest. */
export const trialsOf = (verb: string, pipeline: Subject, options: CheckOptions, rival?: Subject) => {
  const { samples = {}, overrides = {}, maxRows } = options
  const names = Object.keys(pipeline.inputs)
  const strangers = Object.keys({ ...samples, ...overrides }).filter(name => !names.includes(name))
  if (strangers.length > 0) {
    const issues = strangers.map(name => unknownName(name, names))
    throw new SchemaError(
      verb,
      issues.map(issue => ({ ...issue, message: issue.message.replace('column', 'input') })),
    )
  }

  const params = paramsOf(pipeline, options)
  const specimens = [pipeline, ...(rival ? [rival] : [])].map(subject => specimenOf(subject, params))
  const hints = specimens.flatMap(specimen => hintsOf(planOf(wholeOf(specimen))))
  const trialsWith = (ofSamples: (rows: readonly unknown[]) => Arbitrary<readonly unknown[]>): Arbitrary<Trial> => {
    const inputs = mapValues(pipeline.inputs, (codec, name) =>
      samples[name]
        ? ofSamples(samples[name])
        : hintedRows(codec, { overrides: overrides[name] as never, maxRows }, hints),
    )
    return fc.record({ inputs: fc.record(inputs, { noNullPrototype: true }), params }, { noNullPrototype: true })
  }
  const first = { numRuns: Object.keys(samples).length > 0 ? 1 : 0, seed: 0 }
  return {
    datasets: datasetsIn(specimens[0]!).length,
    first: fc.sample(trialsWith(fc.constant), first),
    rest: trialsWith(rows => new Selections(rows, SELECTION_ROWS)),
  }
}

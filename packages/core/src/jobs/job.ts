import type { URIS } from 'fp-ts/HKT'
import { Dataset } from '../dataset/dataset'
import { isDataset } from '../dataset/internal'
import {
  checkDefinition,
  checkRun,
  isPipeline,
  type InputCodecs,
  type Inputs,
  type Pipeline,
} from '../dataset/pipeline'
import { describeArgument, mistake, originOf, RELATION, requireSameEngine, type Relation } from '../dataset/relation'
import { countRows, reduce } from '../dataset/verbs/aggregate'
import { unionByName } from '../dataset/verbs/sets'
import type { Origin } from '../errors'
import { halving } from '../expression/balance'
import type { Codec } from '../schema/codecs'
import { isRecord } from '../schema/user-value'
import type { Check } from './checks'
import { requireChecks } from './verdicts'

/** A dataset on the engine `F` for each name, where `Rows` has the type of each one's rows. */
export type Outputs<F extends URIS, Rows> = { readonly [Name in keyof Rows]: Dataset<F, Rows[Name]> }

/** A job that has been built on an engine's datasets, and has yet to be run. */
export interface JobRun<F extends URIS, Rows = Record<string, unknown>> {
  /** The datasets to publish, by name. */
  readonly outputs: Outputs<F, Rows>
  /** What must hold before any of them is published. */
  readonly checks?: readonly Check<F>[]
}

/** A pipeline with several named outputs, and checks that must pass before any of them is published. */
export interface Job<Codecs extends InputCodecs = InputCodecs, Rows = Record<string, unknown>, Params = unknown> {
  /** The codec of each input's rows. */
  readonly inputs: Codecs
  /** The codec of its parameters, if it has any. */
  readonly params?: Codec<Params>
  /** Builds the outputs and the checks over datasets of any one engine. It reads no data. */
  run<F extends URIS>(
    inputs: Inputs<F, Codecs>,
    ...params: undefined extends Params ? [params?: Params] : [params: Params]
  ): Required<JobRun<F, Rows>>
}

/** What a job was built from, for its report. */
export interface Arguments<F extends URIS> {
  readonly inputs: Readonly<Record<string, Dataset<F, unknown>>>
  /** As their codec encodes them. */
  readonly params: unknown
}

// The symbols are shared, since a process may load both builds of the library.
const IS_JOB = Symbol.for('twinframe.job')
const ARGUMENTS = Symbol.for('twinframe.arguments')

export const isJob = (value: unknown): value is Job => IS_JOB in Object(value)

export const argumentsOf = <F extends URIS>(run: JobRun<F>): Arguments<F> | undefined =>
  Reflect.get(run, ARGUMENTS) as Arguments<F> | undefined

export const withArguments = <Run, F extends URIS>(run: Run, given: Arguments<F>): Run => ({
  ...run,
  [ARGUMENTS]: given,
})

export const encodedParams = ({ params: codec }: { readonly params?: object }, params: unknown): unknown =>
  (codec as { encode?(params: unknown): unknown } | undefined)?.encode?.(params)

/** The relations of some named datasets, which must belong to one engine. */
export const namedRelations = <F extends URIS>(datasets: unknown, origin: Origin): [string, Relation<F>][] => {
  if (!isRecord(datasets) || isDataset(datasets) || typeof datasets.then === 'function') {
    const found = isDataset(datasets) ? 'one dataset' : describeArgument(datasets)
    throw mistake(origin, `the outputs must be { name: dataset }, but they are ${found}`)
  }
  const named = Object.entries(datasets).map(([name, dataset]): [string, Relation<F>] => {
    if (isDataset(dataset)) return [name, dataset[RELATION] as unknown as Relation<F>]
    throw mistake(
      origin,
      `the output ${JSON.stringify(name)} must be a dataset, but it is ${describeArgument(dataset)}`,
    )
  })
  for (const [, rows] of named) requireSameEngine(named[0]![1], rows, origin)
  return named
}

/** Refuses anything but outputs and checks. A misspelt `checks` must not pass for a job that has none. */
export const requireJobRun = <F extends URIS>(run: JobRun<F>, origin: Origin): void => {
  const stranger = isRecord(run) && Object.keys(run).find(key => key !== 'outputs' && key !== 'checks')
  if (!isRecord(run) || !('outputs' in run) || stranger) {
    const found = isDataset(run) ? 'one dataset' : stranger ? `one with "${stranger}"` : describeArgument(run)
    throw mistake(origin, `expected { outputs: { name: dataset }, checks: [check] }, but got ${found}`)
  }
  const { outputs, checks = [] } = run as JobRun<F>
  requireChecks(checks, origin)
  if (namedRelations(outputs, origin).length + checks.length === 0) throw mistake(origin, 'there is no output or check')
}

/**
 * Declares a job once, for every engine.
 *
 * @example
 * export default defineJob({
 *   inputs: { orders: Order },
 *   run: ({ orders }) => {
 *     const { valid, invalid } = quarantine(orders, { positive: o => o.amount.gt(0) })
 *     return { outputs: { valid, invalid }, checks: [check.unique(orders, 'id')] }
 *   },
 * })
 */
export const defineJob = <Codecs extends InputCodecs, Rows, Params = undefined>(definition: {
  readonly inputs: Codecs
  readonly params?: Codec<Params>
  readonly run: <F extends URIS>(inputs: Inputs<F, Codecs>, params: Params) => JobRun<F, Rows>
}): Job<Codecs, Rows, Params> => {
  if (!isPipeline(definition as unknown))
    throw mistake(originOf('defineJob'), 'expected { inputs: { name: codec }, run: inputs => ({ outputs, checks }) }')
  checkDefinition('defineJob', definition)
  const { inputs, params: codec } = definition

  const run = <F extends URIS>(datasets: Inputs<F, Codecs>, params?: Params): Required<JobRun<F, Rows>> => {
    checkRun(definition, datasets, params)
    const built = definition.run(datasets, params as Params)
    requireJobRun(built as JobRun<F>, originOf('run'))
    const given = { inputs: datasets, params: encodedParams(definition, params) }
    return withArguments({ outputs: built.outputs, checks: built.checks ?? [] }, given)
  }
  return { inputs, ...(codec && { params: codec }), run, ...{ [IS_JOB]: true } }
}

/** The datasets of a job: its outputs, and then the rows that break each check. */
export const datasetsIn = <F extends URIS>({ outputs, checks = [] }: JobRun<F>): [string, Dataset<F, unknown>][] => [
  ...Object.entries(outputs).map(([name, rows]): [string, Dataset<F, unknown>] => [`the output ${name}`, rows]),
  ...checks.map(({ label, rows }): [string, Dataset<F, unknown>] => [`the check "${label}"`, rows]),
]

/** One dataset whose plan has every step of a job. Its rows are how many each output and check has. */
export const wholeOf = <F extends URIS>(run: JobRun<F>): Dataset<F, unknown> => {
  const origin = originOf('run')
  const counts = datasetsIn(run).map(([, rows]) => reduce(rows[RELATION], [], [countRows(origin)], origin))
  return new Dataset(halving(counts, (first, second) => unionByName(first, new Dataset(second))))
}

/** A job as a pipeline, for whatever looks for plain functions or constants in a pipeline's plan. */
export const asPipeline = (job: Job, onRun?: (run: JobRun<URIS>) => void): Pipeline => ({
  inputs: job.inputs,
  params: job.params,
  run: (inputs, params) => {
    const run = job.run(inputs, params)
    onRun?.(run as never)
    return wholeOf(run)
  },
})

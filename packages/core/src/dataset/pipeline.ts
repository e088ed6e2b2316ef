import type { URIS } from 'fp-ts/HKT'
import { SchemaError, type SchemaIssue } from '../errors'
import type { Codec } from '../schema/codecs'
import { notACodec } from '../schema/foreign'
import { schemaOf } from '../schema/from-codec'
import { describeValue, isRecord } from '../schema/user-value'
import type { Dataset } from './dataset'
import { isDataset } from './internal'
import { describeArgument, mistake, originOf } from './relation'

/** The codec of each input's rows, by the input's name. */
export type InputCodecs = Readonly<Record<string, Codec>>

/** A dataset on the engine `F` for each input. */
export type Inputs<F extends URIS, Codecs extends InputCodecs> = {
  readonly [Name in keyof Codecs]: Dataset<F, Codecs[Name]['_A']>
}

/** A pipeline that knows its inputs' codecs, so that tools can generate, read or ship its inputs. */
export interface Pipeline<Codecs extends InputCodecs = InputCodecs, Row = unknown, Params = unknown> {
  readonly inputs: Codecs
  readonly params?: Codec<Params>
  /** Builds the pipeline over datasets of any one engine. */
  run<F extends URIS>(
    inputs: Inputs<F, Codecs>,
    ...params: undefined extends Params ? [params?: Params] : [params: Params]
  ): Dataset<F, Row>
}

/** A pipeline, and what to run it on. */
export interface PipelineRun<F extends URIS, Codecs extends InputCodecs, Row, Params> {
  /** The pipeline, as the caller imported it from the module. */
  readonly pipeline: Pipeline<Codecs, Row, Params>
  /** A dataset for each of its inputs. */
  readonly inputs: Inputs<F, Codecs>
  /** Its parameters, if it declares any. */
  readonly params?: Params
  /** The name that the module exports the pipeline under, if not as its default. */
  readonly exportName?: string
}

/** What an engine adds if it runs plain functions on other threads or machines, and so must know which module defines them. */
export interface ModuleRunner<F extends URIS> {
  /** As `pipeline.run`, for a pipeline that `module` exports. The command uses it. */
  runModule<Codecs extends InputCodecs, Row, Params>(
    module: string,
    run: PipelineRun<F, Codecs, Row, Params>,
  ): Promise<Dataset<F, Row>>
}

export const isPipeline = (value: unknown): value is Pipeline =>
  isRecord(value) && isRecord(value.inputs) && typeof value.run === 'function'

const inputIssues = (codecs: InputCodecs, given: Record<string, unknown>): SchemaIssue[] =>
  Object.keys(codecs).flatMap((name): SchemaIssue[] => {
    if (isDataset(given[name])) return []
    const message = `the input ${JSON.stringify(name)} must be a dataset, but it is ${describeArgument(given[name])}`
    return [{ message, column: name }]
  })

/** What a pipeline or a job declares of its arguments. */
type Signature = Pick<Pipeline, 'inputs' | 'params'>

export const checkDefinition = (verb: string, { inputs, params }: Signature): void => {
  const foreign = params && notACodec(params)
  if (foreign) throw mistake(originOf(verb), `params is ${foreign.found}, ${foreign.problem}`)
  for (const [name, codec] of Object.entries(inputs)) schemaOf(codec, `${verb}, input ${JSON.stringify(name)}`)
}

export const checkRun = (signature: Signature, datasets: Record<string, unknown>, params: unknown): void => {
  const issues = inputIssues(signature.inputs, datasets ?? {})
  if (signature.params && !signature.params.is(params)) {
    const message = `the parameters must be ${signature.params.name}, but they are ${describeValue(params)}`
    issues.push({ message })
  }
  if (issues.length > 0) throw new SchemaError('run', issues)
}

/**
 * Declares a pipeline once, for every engine.
 *
 * @example
 * const large = definePipeline({
 *   inputs: { orders: Order },
 *   params: t.type({ least: t.number }),
 *   run: ({ orders }, { least }) => orders.where(o => o.amount.gte(least)),
 * })
 */
export const definePipeline = <Codecs extends InputCodecs, Row, Params = undefined>(definition: {
  readonly inputs: Codecs
  readonly params?: Codec<Params>
  readonly run: <F extends URIS>(inputs: Inputs<F, Codecs>, params: Params) => Dataset<F, Row>
}): Pipeline<Codecs, Row, Params> => {
  if (!isPipeline(definition as unknown)) {
    throw mistake(originOf('definePipeline'), 'expected { inputs: { name: codec }, run: inputs => dataset }')
  }
  checkDefinition('definePipeline', definition)
  const { inputs, params: paramsCodec } = definition

  const run = <F extends URIS>(datasets: Inputs<F, Codecs>, params?: Params): Dataset<F, Row> => {
    checkRun(definition, datasets, params)
    const result = definition.run(datasets, params as Params)
    if (isDataset(result as unknown)) return result
    throw mistake(originOf('run'), `a pipeline must return a dataset, but this one returned ${describeValue(result)}`)
  }
  return { inputs, ...(paramsCodec && { params: paramsCodec }), run }
}

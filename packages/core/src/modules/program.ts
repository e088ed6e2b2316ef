// This folder is what engines share to run plain functions on other threads or machines. A closure cannot be sent, so
// the other side loads the pipeline's module, builds the pipeline again from the same parameters, and finds each
// function by its position in the plan. `transfer.ts` writes what can be sent.
import type { URIS } from 'fp-ts/HKT'
import type { Type } from 'io-ts'
import { datasetOf, partsOf } from '../dataset/internal'
import { isPipeline, type Pipeline } from '../dataset/pipeline'
import type { ComputationEngine } from '../engine/computation-engine'
import { type Plan, planBuilder } from '../engine/plan'
import { PipelineError } from '../errors'
import type { PlainFunction } from '../expression/expression'
import { asPipeline, isJob } from '../jobs/job'
import { describeSchema } from '../schema/describe'
import { schemaOf } from '../schema/from-codec'
import { decodedSchema } from '../schema/own-decoding'
import type { Schema } from '../schema/schema'
import { functionsBetween } from './plain-functions'

/** How to build a pipeline again from its module. */
export interface Program {
  readonly exportName: string
  /** As the pipeline's codec encodes them. */
  readonly params: unknown
  /** One for each plain function, for the other side to compare with those that it builds. */
  readonly fingerprints: readonly string[]
}

const fingerprintOf = ({ parameters, result }: PlainFunction): string =>
  `${parameters.length} to ${describeSchema(result)}`

const paramsCodecOf = (pipeline: Pipeline) => pipeline.params as Type<unknown> | undefined

/** Verbs only add to plans, and the other side takes no action. */
export const planningEngine = { name: 'planning', ...planBuilder() } as unknown as ComputationEngine<URIS>

/** `functions` are those that the pipeline added to its inputs in this thread. */
export const programOf = (
  pipeline: Pipeline,
  { exportName, params }: { readonly exportName: string; readonly params: unknown },
  functions: readonly PlainFunction[],
): Program => ({
  exportName,
  params: paramsCodecOf(pipeline)?.encode(params),
  fingerprints: functions.map(fingerprintOf),
})

/**
 * The plain functions of a module's pipeline, closed over the same values as where the program was made. `prepare` adds
 * to an input whatever steps the engine had put on it there.
 */
export const rebuild = <Held>(
  exports: Record<string, unknown>,
  program: Program,
  prepare: (rows: Plan<Held>, name: string, declared: Schema) => Plan<Held> = rows => rows,
): PlainFunction[] => {
  const exported = exports[program.exportName]
  const pipeline = isJob(exported) ? asPipeline(exported) : exported
  if (!isPipeline(pipeline)) {
    throw new PipelineError(
      `the module's export ${JSON.stringify(program.exportName)} is not a definePipeline. ` +
        'Give runModule the module that defines the pipeline, and its exportName.',
    )
  }
  const params = paramsCodecOf(pipeline)?.decode(program.params)
  if (params?._tag === 'Left') {
    throw new PipelineError(`the codec of the parameters, ${pipeline.params!.name}, does not decode what it encodes.`)
  }
  const inputs = Object.entries(pipeline.inputs).map(([name, codec]) => {
    const source = { schema: schemaOf(codec), origin: { verb: 'from', site: () => undefined } }
    const rows = planningEngine.from({ ...source, kind: 'rows', rows: [] }) as Plan<Held>
    return [name, datasetOf(planningEngine, decodedSchema(source.schema), prepare(rows, name, source.schema) as never)]
  })
  const result = partsOf(pipeline.run(Object.fromEntries(inputs), params?.right)).data as Plan<Held>
  const functions = functionsBetween([], result)
  if (JSON.stringify(functions.map(fingerprintOf)) === JSON.stringify(program.fingerprints)) return functions
  throw new PipelineError(
    'the module built a different pipeline than it did in the calling process. ' +
      'A pipeline may depend only on its parameters: not on the environment, the clock or local files.',
  )
}

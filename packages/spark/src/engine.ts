import type { Dataset } from '@twinframe/core/dataset/dataset'
import { dataOf, datasetOf } from '@twinframe/core/dataset/internal'
import type { InputCodecs, Pipeline, PipelineRun } from '@twinframe/core/dataset/pipeline'
import { mistake, originOf } from '@twinframe/core/dataset/relation'
import { valueReader } from '@twinframe/core/engine/column-data'
import type { ComputationEngine, RunOptions } from '@twinframe/core/engine/computation-engine'
import { disposable, type Disposes } from '@twinframe/core/engine/disposable'
import { planBuilder } from '@twinframe/core/engine/plan'
import { PipelineError, type Origin } from '@twinframe/core/errors'
import { printable } from '@twinframe/core/printable'
import type { Codec } from '@twinframe/core/schema/codecs'
import { decoder } from '@twinframe/core/schema/decode'
import { schemaOf } from '@twinframe/core/schema/from-codec'
import { describeValue } from '@twinframe/core/schema/user-value'
import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { batches, cache, explain } from './actions/actions'
import type { Cluster } from './actions/submission'
import { parseEndpoint, type ConnectionOptions } from './connect/endpoint'
import { Session } from './connect/session'
import { DEFAULT_SETTINGS, REQUIRED_SETTINGS } from './connect/settings'
import { readFiles, readTable } from './files/read'
import { prepareWrite, writeTable, type WriteMode } from './files/write'
import type { OnServer, SparkPlan, SparkURI } from './plan'
import { Placement } from './script/placement'
import { describeProgram } from './script/program'

/** What `sparkEngine` takes. */
export interface SparkOptions extends ConnectionOptions {
  /** Spark's settings for this session, such as `spark.sql.shuffle.partitions`. */
  readonly settings?: Readonly<Record<string, string>>
  /** Where Node is on the executors. By default it is looked for on their PATH. */
  readonly nodePath?: string
  /** The most rows that one step may hand to a plain function which runs in this process. A million by default. */
  readonly localRowLimit?: number
  /** Takes each warning, which by default goes to `process.emitWarning`. */
  readonly onWarning?: (message: string) => void
}

/** A pipeline, and what to run it on. */
export type ModuleRun<Codecs extends InputCodecs, Row, Params> = PipelineRun<SparkURI, Codecs, Row, Params>

/** A session on a Spark cluster. `await using` closes it. */
export interface SparkEngine extends ComputationEngine<SparkURI>, Disposes {
  /**
   * As `pipeline.run`, but its plain functions will run on the executors: the module that exports the pipeline is
   * bundled with its imports, and each executor builds the pipeline again from the parameters.
   *
   * @example const result = await engine.runModule('./pipeline.ts', { pipeline, inputs: { orders } })
   */
  runModule<Codecs extends InputCodecs, Row, Params>(
    module: string | URL,
    run: ModuleRun<Codecs, Row, Params>,
  ): Promise<Dataset<SparkURI, Row>>

  /** A table or view of the catalogue, by a name such as `sales.orders`. Without a schema, it has the table's own. */
  readTable<C extends Codec>(name: string, options: { readonly schema: C }): Promise<Dataset<SparkURI, C['_A']>>
  readTable(name: string): Promise<Dataset<SparkURI, Record<string, unknown>>>

  /** Saves rows as a table of the catalogue. By default, a table that exists already is an error. */
  writeTable<A>(
    dataset: Dataset<SparkURI, A>,
    name: string,
    options?: RunOptions & { readonly mode?: WriteMode },
  ): Promise<void>

  /** Stops any running action, and frees all that the session holds on the server. */
  close(): Promise<void>
}

const checkOptions = ({ settings = {}, localRowLimit = 0 }: SparkOptions): void => {
  const fixed = Object.keys(settings).filter(key => (REQUIRED_SETTINGS[key] ?? settings[key]) !== settings[key])
  if (fixed.length > 0) {
    throw new PipelineError(`sparkEngine: ${fixed.join(' and ')} cannot be changed, since results depend on it`)
  }
  if (localRowLimit !== Infinity && !(Number.isInteger(localRowLimit) && localRowLimit >= 0)) {
    throw new PipelineError(`sparkEngine: localRowLimit must be a number of rows, but it is ${localRowLimit}`)
  }
}

const engineOn = (cluster: Cluster): SparkEngine => {
  const planOf = (dataset: Dataset<SparkURI, unknown>, origin: Origin): SparkPlan =>
    dataOf(engine, dataset, origin) as SparkPlan

  const members: Omit<SparkEngine, keyof Disposes> = {
    URI: 'twinframe/spark',
    name: 'Spark',
    ordered: false,
    ...planBuilder<OnServer>(),

    async collect<A>(plan: SparkPlan, options: RunOptions) {
      const { schema } = plan.operation
      const decode = decoder(schema)
      const rows: A[] = []
      for await (const { data, length } of batches(cluster, plan, options)) {
        const read = valueReader(data, schema)
        for (let row = 0; row < length; row++) rows.push(decode(read(row)) as A)
      }
      return rows
    },
    batches: (plan: SparkPlan, options) => batches(cluster, plan, options),
    cache: (plan: SparkPlan, options) => cache(cluster, plan, options),
    explain: (plan: SparkPlan) => explain(cluster, plan),

    files: {
      read: async request => {
        const data = await readFiles(cluster, request)
        return { data, schema: data.operation.schema }
      },
      write: async (plan: SparkPlan, request) => (await prepareWrite(cluster, plan, request))(),
      checkWrite: async (plan: SparkPlan, request) => void (await prepareWrite(cluster, plan, request)),
    },

    async readTable(name: string, options?: { readonly schema: Codec }) {
      const origin = originOf('readTable')
      const plan = await readTable(
        cluster.session,
        name,
        options?.schema && schemaOf(options.schema, origin.verb),
        origin,
      )
      return datasetOf(engine, plan.operation.schema, plan, { origin, description: name }) as never
    },
    async writeTable(dataset, name, options = {}) {
      const origin = originOf('writeTable')
      if (!['error', 'overwrite', 'append', undefined].includes(options.mode)) {
        throw mistake(origin, `mode must be 'error', 'overwrite' or 'append', but it is ${describeValue(options.mode)}`)
      }
      await writeTable(cluster, planOf(dataset as Dataset<SparkURI, unknown>, origin), name, options, origin)
    },

    async runModule(module, { pipeline, inputs, params, exportName = 'default' }) {
      const origin = originOf('runModule')
      const general = pipeline as unknown as Pipeline
      const result = general.run<SparkURI>(inputs as never, params)
      const { program, functions } = describeProgram(general, {
        exportName,
        params,
        inputs: new Map(Object.keys(pipeline.inputs).map(name => [name, planOf(inputs[name] as never, origin)])),
        result: planOf(result, origin),
      })
      const isUrl = typeof module !== 'string' || module.startsWith('file:')
      await cluster.placement.shipModule(isUrl ? fileURLToPath(String(module)) : resolve(module), program, functions)
      return result as never
    },

    close: () => cluster.session.close(),
  }
  const engine: SparkEngine = disposable(members, () => engine.close())
  return engine
}

/**
 * Connects to Spark 4 through Spark Connect.
 *
 * @example await using engine = await sparkEngine('sc://localhost:15002')
 */
export const sparkEngine = async (url: string, options: SparkOptions = {}): Promise<SparkEngine> => {
  checkOptions(options)
  const { nodePath = 'node', localRowLimit = 1_000_000 } = options
  const { onWarning = (message: string) => process.emitWarning(message, 'TwinframeWarning') } = options
  const settings = { ...DEFAULT_SETTINGS, ...options.settings, ...REQUIRED_SETTINGS }
  const session = await Session.open(parseEndpoint(url, options), settings)
  const topics = new Set<string>()
  const warn = (topic: string, message: string): void => {
    if (!topics.has(topic)) onWarning(printable(message))
    topics.add(topic)
  }
  return engineOn({ session, placement: new Placement(session, nodePath), localRowLimit, warn })
}

// The columnar engine: core's primitives, run by WebAssembly kernels over columns. This file joins the layers together.
// An action lowers its plan, optimises it and chooses its algorithms (`plan`), and the runner then gives it a query to
// run in (`actions`). docs/architecture.md has a picture of the layers, and a glossary.
import type { Dataset } from '@twinframe/core/dataset/dataset'
import type { InputCodecs, PipelineRun } from '@twinframe/core/dataset/pipeline'
import type { ComputationEngine } from '@twinframe/core/engine/computation-engine'
import { disposable, type Disposes } from '@twinframe/core/engine/disposable'
import { planBuilder, type PlanHandle } from '@twinframe/core/engine/plan'
import * as actions from './actions/actions'
import { Disk } from './memory/disk'
import { EngineHeap } from './memory/heap'
import { runModule } from './modules/run-module'
import { isRunning } from './operators/aggregate/running'
import { explain } from './plan/explain'
import { mergeGroupingSets } from './plan/grouping-sets'
import { type ColumnarPlan, lower } from './plan/lower'
import type { QueryPlan } from './plan/nodes'
import { optimise } from './plan/optimiser/optimise'
import { prune } from './plan/optimiser/prune'
import { planPhysically } from './plan/physical/physical'
import { type MemoryUsage, Runner } from './runner'
import type { Query } from './runtime/query'
import { type ColumnarOptions, type Settings, settingsFrom } from './runtime/settings'
import type { HeldTable } from './storage/held'
import { currentPlatform, type Platform } from './threads/platform'
import { Pool } from './threads/pool'
import { WorkQueue } from './threads/queue'

/** The columnar engine's name as a type: its datasets are `Dataset<ColumnarURI, A>`. */
export type ColumnarURI = 'twinframe/columnar'

declare module 'fp-ts/HKT' {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- merged declarations must repeat the parameter
  interface URItoKind<A> {
    readonly 'twinframe/columnar': PlanHandle<ColumnarURI>
  }
}

/** An engine with its own WebAssembly memory and threads. `await using` closes it. */
export interface ColumnarEngine extends ComputationEngine<ColumnarURI>, Disposes {
  /**
   * As `pipeline.run`, but its plain functions will run on all threads: each worker loads the module that exports the
   * pipeline, and builds it again from the parameters.
   *
   * @example const result = await engine.runModule('./pipeline.ts', { pipeline, inputs: { orders } })
   */
  runModule<Codecs extends InputCodecs, Row, Params>(
    module: string | URL,
    run: PipelineRun<ColumnarURI, Codecs, Row, Params>,
  ): Promise<Dataset<ColumnarURI, Row>>
  memoryUsage(): MemoryUsage
  /** Cancels the queries that are running, and ends the threads. An engine that is left open keeps no process alive. */
  close(): Promise<void>
}

function diskFor({ spill, workspace }: Settings, { fileSystem }: Platform): Disk | undefined {
  if (!spill || !fileSystem) return undefined
  const { directory, limit = Infinity } = spill === true ? {} : spill
  const disk = new Disk(fileSystem, directory ?? fileSystem.temporaryDirectory, limit)
  if (directory !== undefined || workspace !== undefined) disk.check()
  return disk
}

/** `columnarEngine`, with the settings that only tests vary. */
export async function createEngine(given: Partial<Settings>): Promise<ColumnarEngine> {
  const platform = await currentPlatform()
  const settings = settingsFrom(platform.spawn ? given : { ...given, threads: 1 }, platform)
  const disk = diskFor(settings, platform)
  const heap = await EngineHeap.create(settings.memoryLimit, platform.copy)
  const { optimize, morselSize, memoryLimit } = settings
  const prepare = (plan: ColumnarPlan): QueryPlan => {
    const lowered = lower(optimize ? mergeGroupingSets(plan) : plan, memoryLimit)
    const optimised = optimize ? optimise(prune(lowered), memoryLimit) : lowered
    return planPhysically(prune(optimised), { optimize, morselSize, isRunning })
  }
  const pool = new Pool(platform, heap)
  const queue = new WorkQueue(pool, platform, settings.threads)
  const runner = new Runner({ heap, platform, settings, pool, queue, disk }, prepare)

  const members: Omit<ColumnarEngine, keyof Disposes> = {
    URI: 'twinframe/columnar',
    name: 'columnar',
    ...planBuilder<HeldTable>(),
    collect: (plan: ColumnarPlan, options) =>
      runner.run(plan, options, (query, prepared) => actions.collect(query, prepared, plan.operation.schema)),
    batches(plan: ColumnarPlan, options) {
      const batches = options.borrows ? actions.lentBatches : actions.batches
      return runner.stream(plan, options, (query, prepared) => batches(query, prepared, plan.operation.schema))
    },
    async cache(plan: ColumnarPlan, options) {
      const { schema, origin } = plan.operation
      const held = await runner.run(plan, options, (query, prepared) => actions.cache(query, prepared, schema))
      return {
        data: { step: 'held', operation: { schema, origin, held }, inputs: [] },
        release: async () => held.release(),
      }
    },
    explain: (plan: ColumnarPlan) => explain(prepare(plan)),
    analyze(plan: ColumnarPlan, options) {
      const work = async (query: Query, prepared: QueryPlan): Promise<string> => {
        await actions.discard(query, prepared)
        return explain(prepared, node => query.profile!.describe(query, node))
      }
      return runner.run(plan, options, work, true)
    },
    runModule: async (module, run) => (await runModule(engine, runner.openMachine, module, run as never)) as never,
    withThreads: use => runner.lend(use),
    memoryUsage: () => runner.usage,
    close: () => runner.close(),
  }
  const engine: ColumnarEngine = disposable(members, () => engine.close())
  return engine
}

/**
 * The engine for production: columns in WebAssembly memory, SIMD kernels, and threads once the data is large enough.
 *
 * @example
 * await using engine = await columnarEngine({ threads: 2 })
 */
export const columnarEngine = ({
  threads,
  memoryLimit,
  spill,
  batchSize,
  optimize,
}: ColumnarOptions = {}): Promise<ColumnarEngine> => createEngine({ threads, memoryLimit, spill, batchSize, optimize })

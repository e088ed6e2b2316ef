import { abortable } from '@twinframe/core/engine/abortable'
import { beginAction } from '@twinframe/core/engine/action'
import type { BatchOptions, RunOptions } from '@twinframe/core/engine/computation-engine'
import type { Threads } from '@twinframe/core/engine/threads'
import { stepsOf } from '@twinframe/core/engine/steps'
import { PipelineError } from '@twinframe/core/errors'
import type { Work } from './actions/actions'
import { findInput } from './actions/diagnosis/find-input'
import { fittingBatchSize } from './plan/batch-size'
import type { ColumnarPlan } from './plan/lower'
import type { QueryPlan } from './plan/nodes'
import { estimatedBytes } from './plan/statistics/footprint'
import { Admission } from './runtime/admission'
import { Loan } from './runtime/loan'
import { Profile } from './runtime/profile'
import { type Machine, Query } from './runtime/query'
import { explainFailure } from './runtime/resource-errors'
import type { HeldTable } from './storage/held'

/** What a columnar engine holds at one moment. */
export interface MemoryUsage {
  /** The bytes that running queries and cached datasets hold. This is what `memoryLimit` limits. */
  readonly live: number
  /** The size of the WebAssembly memory, which is reused but never shrinks. */
  readonly reserved: number
  /** The bytes that running queries and cached datasets have on disk. */
  readonly spilled: number
}

const closedError = (): PipelineError =>
  new PipelineError('This columnar engine has been closed. Make another with columnarEngine().')

/** How much longer than the query that failed the search for its row may take. */
const SEARCH_GRACE_MILLISECONDS = 10_000

/** A listener for progress that stops its query after some time. */
function deadline(milliseconds: number): () => void {
  const end = performance.now() + milliseconds
  return () => {
    if (performance.now() > end) throw new PipelineError('The query has run out of time.')
  }
}

const once = <T>(work: Work<Promise<T>>): Work<AsyncIterable<T>> =>
  async function* (query, plan) {
    const outcome = await work(query, plan)
    query.report(1)
    yield outcome
  }

async function last<T>(results: AsyncIterable<T>): Promise<T> {
  let result: T
  for await (result of results) continue
  return result!
}

/** The queries of one engine, from start to end. */
export class Runner {
  private readonly running = new Set<AbortController>()
  private readonly admission = new Admission()

  constructor(
    private machine: Machine | undefined,
    private readonly prepare: (plan: ColumnarPlan) => QueryPlan,
  ) {}

  get openMachine(): Machine {
    if (!this.machine) throw closedError()
    return this.machine
  }

  get usage(): MemoryUsage {
    const { heap, disk } = this.machine ?? {}
    return {
      live: heap?.kernels.liveBytes() ?? 0,
      reserved: heap?.memory.buffer.byteLength ?? 0,
      spilled: disk?.used ?? 0,
    }
  }

  /** A query that gives many results. Between two of them, an abort or `close` ends it without waiting to be resumed. */
  stream<T>(plan: ColumnarPlan, options: RunOptions, work: Work<AsyncIterable<T>>): AsyncGenerator<T> {
    const controller = new AbortController()
    return abortable(
      this.diagnosed(plan, options, this.execute(plan, options, work, { controller })),
      controller.signal,
    )
  }

  run<T>(plan: ColumnarPlan, options: RunOptions, work: Work<Promise<T>>, isProfiled = false): Promise<T> {
    return last(
      this.diagnosed(plan, options, this.execute(plan, options, once(work), { isProfiled, holdsResult: !isProfiled })),
    )
  }

  async lend<T>(use: (threads: Threads) => Promise<T>): Promise<T> {
    const loan = new Loan(this.openMachine)
    try {
      return await use(loan)
    } finally {
      await loan.close()
    }
  }

  async close(): Promise<void> {
    const { pool, disk } = this.machine ?? {}
    // Letting go of the memory is what gives it back.
    this.machine = undefined
    for (const controller of this.running) controller.abort(closedError())
    disk?.close()
    await pool?.close()
  }

  /** If the query fails on a row, further queries look for that row, once the first has freed its memory. */
  private async *diagnosed<T>(
    plan: ColumnarPlan,
    { signal, action }: BatchOptions,
    results: AsyncIterable<T>,
  ): AsyncGenerator<T> {
    const start = performance.now()
    try {
      yield* results
    } catch (thrown) {
      const options = { signal, action, onProgress: deadline(performance.now() - start + SEARCH_GRACE_MILLISECONDS) }
      throw await findInput(thrown, plan, (input, search) => last(this.execute(input, options, once(search))))
    }
  }

  /** Whatever happens in `work`, the query's memory is freed and the cached datasets that it reads are let go. */
  private async *execute<T>(
    plan: ColumnarPlan,
    options: BatchOptions,
    work: Work<AsyncIterable<T>>,
    { controller = new AbortController(), isProfiled = false, holdsResult = false } = {},
  ): AsyncGenerator<T> {
    const machine = this.openMachine
    options.signal?.throwIfAborted()
    const cancel = (): void => controller.abort(options.signal!.reason)
    const retained: HeldTable[] = []
    const prepared = this.prepare(plan)
    const batchSize = fittingBatchSize(prepared, machine.settings.batchSize)
    const scope = beginAction(options.action)
    const query = new Query(
      { ...machine, settings: { ...machine.settings, batchSize } },
      { ...options, signal: controller.signal, action: scope.action },
      { kind: 'scan', origin: plan.operation.origin },
      isProfiled ? new Profile() : undefined,
    )
    try {
      this.running.add(controller)
      options.signal?.addEventListener('abort', cancel)
      for (const step of stepsOf(plan)) if (step.step === 'held') retained.push(step.operation.held.retain())
      await this.admission.admit(query, () => estimatedBytes(prepared, holdsResult))
      yield* work(query, prepared)
    } catch (thrown) {
      throw explainFailure(query, thrown)
    } finally {
      await query.writes.settle()
      query.end()
      this.admission.leave(query)
      for (const held of retained) held.release()
      options.signal?.removeEventListener('abort', cancel)
      this.running.delete(controller)
      await scope.end()
    }
  }
}

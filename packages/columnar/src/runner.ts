import type { RunOptions } from '@twinframe/core/engine/computation-engine'
import { explainStringLimit } from '@twinframe/core/engine/string-limit'
import { PipelineError } from '@twinframe/core/errors'
import { type ColumnarPlan, countReaders } from './plan/lower'
import { Profile } from './program/profile'
import { type Machine, outOfMemory, Query } from './program/query'
import type { HeldTable } from './tables/held'
import { isFault } from './threads/instance'

export interface MemoryUsage {
  /** The bytes that running queries and cached datasets hold. This is what `memoryLimit` limits. */
  readonly live: number
  /** The size of the WebAssembly memory, which is reused but never shrinks. */
  readonly reserved: number
}

const closedError = (): PipelineError =>
  new PipelineError('This columnar engine has been closed. Make another with columnarEngine().')

/** The queries of one engine, from start to end. */
export class Runner {
  private readonly running = new Set<AbortController>()

  constructor(private machine: Machine | undefined) {}

  get usage(): MemoryUsage {
    const heap = this.machine?.heap
    return { live: heap?.kernels.liveBytes() ?? 0, reserved: heap?.memory.buffer.byteLength ?? 0 }
  }

  /** Whatever happens in `work`, the query's memory is freed and the cached datasets that it reads are let go. */
  async *stream<T>(
    plan: ColumnarPlan,
    options: RunOptions,
    work: (query: Query) => AsyncIterable<T>,
    isProfiled = false,
  ): AsyncGenerator<T> {
    const { machine } = this
    if (!machine) throw closedError()
    options.signal?.throwIfAborted()
    const controller = new AbortController()
    const cancel = (): void => controller.abort(options.signal!.reason)
    const retained: HeldTable[] = []
    const operator = { kind: 'scan', origin: plan.operation.origin }
    let query: Query | undefined
    try {
      this.running.add(controller)
      options.signal?.addEventListener('abort', cancel)
      for (const step of countReaders(plan).keys())
        if (step.step === 'held') retained.push(step.operation.held.retain())
      query = new Query(
        machine,
        { ...options, signal: controller.signal },
        operator,
        isProfiled ? new Profile(machine.heap) : undefined,
      )
      yield* work(query)
    } catch (thrown) {
      throw isFault(thrown) && thrown.fault === 'memory'
        ? outOfMemory(machine, query?.operator ?? operator, thrown.bytes)
        : explainStringLimit(thrown, (query?.operator ?? operator).origin)
    } finally {
      query?.end()
      for (const held of retained) held.release()
      options.signal?.removeEventListener('abort', cancel)
      this.running.delete(controller)
    }
  }

  async run<T>(
    plan: ColumnarPlan,
    options: RunOptions,
    work: (query: Query) => Promise<T>,
    isProfiled = false,
  ): Promise<T> {
    let result: T
    async function* once(query: Query): AsyncGenerator<T> {
      const outcome = await work(query)
      query.report(1)
      yield outcome
    }
    for await (result of this.stream(plan, options, once, isProfiled)) continue
    return result!
  }

  async close(): Promise<void> {
    const pool = this.machine?.pool
    // Letting go of the memory is what gives it back.
    this.machine = undefined
    for (const controller of this.running) controller.abort(closedError())
    await pool?.close()
  }
}

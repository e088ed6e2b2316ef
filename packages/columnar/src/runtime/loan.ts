// The engine's side of `Threads`, by which readers and writers run their tasks on it.
import type { TaskRun, Task, Threads } from '@twinframe/core/engine/threads'
import { Owner } from '../memory/owner'
import type { Region } from '../memory/region'
import type { Ticket } from '../threads/queue'
import { type Allocations, isAllocated, taskMemory } from '../threads/task-memory'
import type { Machine } from './query'

/**
 * Results go into the engine's memory only while half of it, and at least this much, is free. So reading ahead does not
 * take what a query needs, and a small `memoryLimit` is all the query's. A query that can spill needs less.
 */
const LEAST_HEADROOM = { inMemory: 2 ** 29, spilling: 2 ** 25 }

const headroomOf = ({ settings, disk }: Machine): number =>
  Math.max(settings.memoryLimit / 2, disk ? LEAST_HEADROOM.spilling : LEAST_HEADROOM.inMemory)

/** Whether the engine may spend memory on working ahead. */
export const hasMemoryToSpare = (machine: Machine): boolean =>
  Boolean(machine.heap.kernels.hasRoomFor(headroomOf(machine)))

/** What a job has come to. */
type Ending<Output> = { readonly output: Output; readonly allocations: Allocations } | { readonly thrown: unknown }

interface OpenJob {
  readonly owner: Owner
  region?: Region
  ticket?: Ticket
  ending?: Ending<unknown>
}

/** The engine's threads, lent until `close`. A job's memory is its own, since it may outlast the query that began it. */
export class Loan implements Threads {
  readonly count: number
  private readonly jobs = new Set<OpenJob>()
  private readonly releases = new Set<Promise<void>>()

  constructor(
    private readonly machine: Machine,
    /** Is told the time that each job takes on a worker. */
    private readonly charge?: (worker: number, milliseconds: number) => void,
  ) {
    this.count = machine.settings.threads
  }

  start<Input, Output>(task: Task<Input, Output>, input: Input): TaskRun<Output> {
    const { machine } = this
    const { heap, queue } = machine
    const headroom = headroomOf(machine)
    const job: OpenJob = { owner: new Owner(heap) }
    const regionAddress = (): Region['address'] | undefined =>
      (job.region ??= hasMemoryToSpare(machine) ? job.owner.createRegion() : undefined)?.address
    this.jobs.add(job)
    const ticket = (job.ticket = queue.add({
      scripts: [task.script],
      jobFor: member => {
        const script = member.numberOf(task.script)
        return { kind: 'task', script, name: task.name, input, region: regionAddress(), headroom }
      },
      accept: ({ failure, output, allocations, milliseconds }, worker) => {
        if (failure) return false
        heap.kernels.noticeGrowth()
        this.charge?.(worker, milliseconds![0]!)
        job.ending = { output, allocations: allocations! }
        return true
      },
      async runHere(pause) {
        try {
          const memory = taskMemory(heap, regionAddress(), headroom)
          job.ending = { output: await task.run(input, { ...memory, pause }), allocations: memory.allocations }
        } catch (thrown) {
          job.ending = { thrown }
        }
      },
    }))
    return {
      async result() {
        await ticket.wait()
        if (!job.ending) throw new Error("A job's result was asked for after it was released.")
        if ('thrown' in job.ending) throw job.ending.thrown
        return job.ending.output as Output
      },
      release: () => this.release(job),
    }
  }

  /** The region that an array lies in, if it is part of a job's result. */
  regionOf(array: ArrayBufferView): Region | undefined {
    for (const { region, ending } of this.jobs)
      if (ending && 'allocations' in ending && isAllocated(ending.allocations, array)) return region
    return undefined
  }

  /** Releases every job, and returns when no thread is at one. */
  async close(): Promise<void> {
    for (const job of this.jobs) this.release(job)
    await Promise.all(this.releases)
  }

  private release(job: OpenJob): void {
    if (!this.jobs.delete(job)) return
    const release = job.ticket!.cancel()?.then(() => {
      job.owner.release()
      this.releases.delete(release!)
    })
    if (release) this.releases.add(release)
    else job.owner.release()
  }
}

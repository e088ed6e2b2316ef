// Runs a task on each part of a file, on an engine's threads, and gives the results in order.
import type { TaskRun, Task, TaskMemory, Threads } from '@twinframe/core/engine/threads'
import { ahead } from './input'
import { pause } from './pause'
import { Recycler } from './recycler'

/** Stands in for an engine that lends no threads. With `recycles`, a job's memory is used again once it is released. */
export const callingThread = (recycles: boolean): Threads => ({
  count: 1,
  start<Input, Output>(task: Task<Input, Output>, input: Input): TaskRun<Output> {
    let recycler: Recycler | undefined
    let result: Promise<Output> | undefined
    const run = async (): Promise<Output> => {
      const own = (recycler = recycles ? Recycler.spare() : new Recycler())
      const memory: TaskMemory = {
        allocate: size => own.take(size),
        pause,
        copy(bytes) {
          const copy = own.take(bytes.length)
          copy.set(bytes)
          return copy
        },
      }
      return task.run(input, memory)
    }
    return {
      result: () => (result ??= run()),
      release() {
        if (!recycles || !recycler) return
        recycler.recycle()
        recycler.release()
        recycler = undefined
      },
    }
  },
})

interface Started<Input, Output> {
  readonly input: Input
  readonly job: TaskRun<Output>
}

/**
 * Each input with its output, which lasts until the next is asked for. Inputs are taken ahead, two for each thread. An
 * error in taking one is thrown only when its turn comes. After an early end, a worker may still be reading an input.
 */
export async function* inOrder<Input, Output>(
  threads: Threads,
  task: Task<Input, Output>,
  inputs: AsyncIterable<Input>,
): AsyncGenerator<{ readonly input: Input; readonly output: Output }> {
  const iterator = inputs[Symbol.asyncIterator]()
  const queue: Promise<Started<Input, Output> | undefined>[] = []
  let hasEnded = false
  const start = async (): Promise<Started<Input, Output> | undefined> => {
    const next = hasEnded ? undefined : await iterator.next()
    return !next || next.done || hasEnded ? undefined : { input: next.value, job: threads.start(task, next.value) }
  }
  const startAnother = (): void => void queue.push(ahead((queue.at(-1) ?? Promise.resolve()).then(start)))
  try {
    for (;;) {
      while (queue.length < 2 * threads.count) startAnother()
      const first = await queue[0]
      if (!first) return
      yield { input: first.input, output: await first.job.result() }
      first.job.release()
      queue.shift()
    }
  } finally {
    hasEnded = true
    for (const started of await Promise.allSettled(queue))
      if (started.status === 'fulfilled') started.value?.job.release()
    await iterator.return?.()
  }
}

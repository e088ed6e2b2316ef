// How an engine lends its threads to readers and writers, which know nothing of that engine.

/** Where a task puts the arrays of its result, so that they reach the calling thread without a copy. */
export interface TaskMemory {
  /** Bytes that are aligned for any typed array, and hold whatever was there before. They may be shared memory. */
  allocate(size: number): Uint8Array
  /** A copy of some bytes, in memory from `allocate`. */
  copy(bytes: Uint8Array): Uint8Array
  /** A long task awaits this now and then. On the calling thread, it gives the event loop a turn if one is due. */
  pause?(): Promise<void> | void
}

/**
 * A function that any thread can run. Its input and output are cloned between threads, except for views of shared
 * memory. It must have no effects: one that throws on a worker is run again on the calling thread, to get its error.
 */
export interface Task<Input, Output> {
  /** What the script calls it. */
  readonly name: string
  /** The body of a function that returns an object with this task under its name. A worker runs it once. */
  readonly script: () => Promise<string>
  /** Does the work, on whichever thread takes it. */
  run(input: Input, memory: TaskMemory): Output | Promise<Output>
}

/** A task that has been started. */
export interface TaskRun<Output> {
  /** While it waits, the calling thread runs tasks that no worker has taken. */
  result(): Promise<Output>
  /** Gives the result's memory back, or withdraws the task if it has not begun. */
  release(): void
}

/** The threads that an engine lends to a reader or a writer. */
export interface Threads {
  /** How many tasks can run at once. */
  readonly count: number
  /** Queues a task for the next thread that is free. */
  start<Input, Output>(task: Task<Input, Output>, input: Input): TaskRun<Output>
}

// The contract between `Dataset` and an engine. The rest of this folder is its types, and what engines have in common.
import type { Kind, URIS } from 'fp-ts/HKT'
import type { Action } from './action'
import type { Batch } from './batch'
import type * as op from './operations'
import type { EngineFiles } from './engine-files'
import type { Threads } from './threads'

/** What `onProgress` is told while an action runs. */
export interface Progress {
  /** What the engine is doing, such as `join` or `scan`. */
  readonly stage: string
  /** The rows that the query has read so far. */
  readonly rows: number
  /** How much of this stage is done, from 0 to 1, where that is known. */
  readonly fraction?: number
  /** The bytes that the query has written to disk for want of memory, if it has had to. */
  readonly spilled?: number
}

/** What every action takes. An aborted action rejects with the signal's reason. */
export interface RunOptions {
  readonly signal?: AbortSignal
  readonly onProgress?: (progress: Progress) => void
}

/** What an engine's `batches` takes. */
export interface BatchOptions extends RunOptions {
  /** A promise to be done with each batch before asking for the next. Its arrays may then be views of shared memory. */
  readonly borrows?: boolean
  /** A larger action, such as a write, that this is part of. The engine hands it to its sources, and does not end it. */
  readonly action?: Action
}

/** A result that an engine keeps, and the way to free it. */
export interface Cached<Data> {
  readonly data: Data
  readonly release: () => Promise<void>
}

/**
 * A way to run pipelines, whose datasets are `Kind<F, A>`. Every verb reduces to these primitives, and reaches them
 * with its names resolved and its types checked. Only the actions, and `read`, may touch data.
 */
export interface ComputationEngine<F extends URIS> {
  readonly URI: F
  /** What messages and test reports call the engine. */
  readonly name: string

  from<A>(source: op.Source): Kind<F, A>
  read<A>(source: op.ExternalSource): Promise<Kind<F, A>>

  select<A, B>(rows: Kind<F, A>, operation: op.Select): Kind<F, B>
  where<A>(rows: Kind<F, A>, operation: op.Where): Kind<F, A>
  map<A, B>(rows: Kind<F, A>, operation: op.Apply): Kind<F, B>
  flatMap<A, B>(rows: Kind<F, A>, operation: op.Apply): Kind<F, B>
  explode<A, B>(rows: Kind<F, A>, operation: op.Explode): Kind<F, B>
  join<A, B, C>(left: Kind<F, A>, right: Kind<F, B>, operation: op.Join): Kind<F, C>
  aggregate<A, B>(rows: Kind<F, A>, operation: op.Aggregate): Kind<F, B>
  groupByKey<A, B>(inputs: readonly Kind<F, A>[], operation: op.GroupByKey): Kind<F, B>
  window<A, B>(rows: Kind<F, A>, operation: op.Window): Kind<F, B>
  orderBy<A>(rows: Kind<F, A>, operation: op.OrderBy): Kind<F, A>
  limit<A>(rows: Kind<F, A>, operation: op.Limit): Kind<F, A>
  /** Both inputs have the operation's type, field for field. */
  union<A>(first: Kind<F, A>, second: Kind<F, A>, operation: op.Operation): Kind<F, A>

  /** All the rows, as users' values. */
  collect<A>(rows: Kind<F, A>, options: RunOptions): Promise<A[]>
  /** The rows as stored values, a batch at a time. The batches are the caller's to keep, unless it `borrows`. */
  batches<A>(rows: Kind<F, A>, options: BatchOptions): AsyncIterable<Batch>
  cache<A>(rows: Kind<F, A>, options: RunOptions): Promise<Cached<Kind<F, A>>>
  explain<A>(rows: Kind<F, A>): string

  /** Runs the query, and explains it with what each operator took. */
  analyze?<A>(rows: Kind<F, A>, options: RunOptions): Promise<string>
  /** Lends the engine's threads, as to a writer. When `use` has settled, all its tasks are released. */
  withThreads?<T>(use: (threads: Threads) => Promise<T>): Promise<T>
  /** Reads and writes paths in place of this process. */
  readonly files?: EngineFiles<F>
  /** `false` if rows have an order only after `orderBy`. */
  readonly ordered?: boolean
  /** `true` if an action keeps the thread until it has all its rows, so that nothing can interrupt it. */
  readonly blocking?: boolean
  /** The bytes that the engine holds now, in memory and on disk, for a run's report. */
  memoryUsage?(): { readonly live: number; readonly spilled?: number }
  /** Ends whatever the engine keeps open. Callers await what it returns. */
  close?(): unknown
}

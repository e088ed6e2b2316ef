// What readers and writers hand to an engine that has `files`.
import type { Kind, URIS } from 'fp-ts/HKT'
import type { Origin } from '../errors'
import type { Schema } from '../schema/schema'
import type { RunOptions } from './computation-engine'

interface RemoteRequest extends RunOptions {
  /** For `json`, `options.lines` is set where the user or the file's name says which layout it has. */
  readonly format: 'csv' | 'json' | 'parquet'
  /** The format's options that the user gave, under their public names. The engine refuses those it cannot honour. */
  readonly options: Readonly<Record<string, unknown>>
  readonly origin: Origin
}

export interface RemoteRead extends RemoteRequest {
  /** Paths, globs or URLs, as the user wrote them. */
  readonly paths: readonly string[]
  /** Without it, the engine infers one. */
  readonly schema?: Schema
  /** The reader's own option. Without it, warnings go wherever the engine's do. */
  readonly onWarning?: (message: string) => void
}

export interface RemoteWrite extends RemoteRequest {
  readonly path: string
  readonly schema: Schema
}

/**
 * An engine's own readers and writers, for paths that it sees and this process may not. They are handed every CSV, JSON
 * and Parquet path, before any local file is touched. Arrow, bytes, Blobs and streams still go by `read` and `batches`.
 */
export interface RemoteFiles<F extends URIS> {
  read<A>(request: RemoteRead): Promise<{ readonly data: Kind<F, A>; readonly schema: Schema }>
  write<A>(rows: Kind<F, A>, request: RemoteWrite): Promise<void>
  /** Refuses whatever `write` would refuse before it began, and writes nothing. A job asks before it commits any output. */
  checkWrite?<A>(rows: Kind<F, A>, request: RemoteWrite): Promise<void>
}

// What readers and writers hand to an engine that has `files`.
import type { Kind, URIS } from 'fp-ts/HKT'
import type { Origin } from '../errors'
import type { Schema } from '../schema/schema'
import type { RunOptions } from './computation-engine'

interface FileRequest extends RunOptions {
  /** For `json`, `options.lines` is set where the user or the file's name says which layout it has. */
  readonly format: 'csv' | 'json' | 'parquet'
  /** The format's options that the user gave, under their public names. The engine refuses those it cannot honour. */
  readonly options: Readonly<Record<string, unknown>>
  /** The user's call, for errors to name. */
  readonly origin: Origin
}

/** A reader's call, for an engine that reads paths itself. */
export interface FileReadRequest extends FileRequest {
  /** Paths, globs or URLs, as the user wrote them. */
  readonly paths: readonly string[]
  /** Without it, the engine infers one. */
  readonly schema?: Schema
  /** The reader's own option. Without it, warnings go wherever the engine's do. */
  readonly onWarning?: (message: string) => void
}

/** A writer's call, for an engine that writes paths itself. */
export interface FileWriteRequest extends FileRequest {
  /** A path or a URL. */
  readonly path: string
  /** The type of the rows. */
  readonly schema: Schema
}

/**
 * An engine's own readers and writers, for paths that it sees and this process may not. They are handed every CSV, JSON
 * and Parquet path, before any local file is touched. Arrow, bytes, Blobs and streams still go by `read` and `batches`.
 */
export interface EngineFiles<F extends URIS> {
  /** The engine's data for some files, with the schema that was asked for or inferred. */
  read<A>(request: FileReadRequest): Promise<{ readonly data: Kind<F, A>; readonly schema: Schema }>
  /** Runs the query, and writes its rows. */
  write<A>(rows: Kind<F, A>, request: FileWriteRequest): Promise<void>
  /** Refuses whatever `write` would refuse before it began, and writes nothing. A job asks before it commits any output. */
  checkWrite?<A>(rows: Kind<F, A>, request: FileWriteRequest): Promise<void>
}

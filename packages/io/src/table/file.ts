// What every format's reader gives: a file of named columns. This folder fits those to a schema, and sets bad rows aside.
import type { ColumnData } from '@twinframe/core/engine/batch'
import type { FieldFilter, ReadRequest } from '@twinframe/core/engine/operations'
import { printable } from '@twinframe/core/printable'
import { describeCause, Misfit } from '@twinframe/core/schema/misfit'
import type { Field, Schema } from '@twinframe/core/schema/schema'
import { describeName, describeValue } from '@twinframe/core/schema/user-value'
import type { Watch } from '../bytes/input'
import type { Prefetch } from '../bytes/prefetch'
import type { Precedents } from '../text/precedents'
import { Ambiguity } from '../text/reading'

/** A field of the dataset, and where it is among a file's columns. */
export interface FileColumn extends Field {
  readonly position: number
}

/** What a file says of its columns before any row is read. */
export interface Header {
  readonly names: readonly string[]
  /** How a schema's fields find their columns. `sampled` names are those of the first rows, and there may be more. */
  readonly match: 'name' | 'position' | 'sampled'
  /** The column's type in words, if it cannot be read as `wanted`. */
  readonly clash?: (position: number, wanted: Schema) => { found: string; unsupported?: boolean } | undefined
}

/** Why a row is bad. */
export interface Fault {
  /** The row's position in its part. */
  readonly row: number
  readonly problem: string
  /** Without it, the row as a whole is at fault, and its fields mean nothing. */
  readonly column?: string
  readonly path?: string
  readonly expected?: string
  readonly value?: unknown
  /** Whether it stops the read even where bad rows are set aside. */
  readonly fatal?: boolean
}

/** Some rows of a file, the bad ones among them. */
export interface Part {
  readonly length: number
  readonly columns: readonly ColumnData[]
  readonly faults: readonly Fault[]
  /** A row's position in the file, for a reader that skips rows. Otherwise each part follows the one before. */
  readonly rowInFile?: (row: number) => number
  /** A row's text, and in a text file its place. It holds only until the next part is asked for. */
  readonly locate?: (row: number) => { readonly line?: number; readonly text: string }
}

/** A filter on one of the columns that are being read. */
export interface ColumnFilter extends Omit<FieldFilter, 'field'> {
  readonly column: FileColumn
}

/** A reader may leave out rows that fail a filter, and with no filters, those after the first `limit`. */
export interface ScanRequest extends Watch, Pick<ReadRequest, 'limit' | 'onSkip' | 'action'> {
  readonly filters?: readonly ColumnFilter[]
}

/** Reads some of the columns that a file was bound to. */
export type Scan = (columns: readonly FileColumn[], request: ScanRequest) => AsyncIterable<Part>

/** One open file of any format. */
export interface TableFile {
  readonly name: string
  readonly estimatedRows?: number
  /** Whether it is a job or two for the threads, and its scan does nothing that can be seen before it has a result. */
  readonly isSmall?: boolean
  /** For a remote file that is small enough to be fetched whole before its turn. */
  readonly prefetch?: Prefetch
  /** Settles what files that are read together must agree on. It is called on one of them, before any is bound. */
  readonly reconcile?: (files: readonly TableFile[]) => void
  /** Undefined where there is nothing to compare a schema with. */
  header(): Promise<Header | undefined>
  /** The columns with the types that they have or seem to have. In text, a column without values has the type null. */
  infer(watch: Watch): Promise<FileColumn[]>
  /** Prepares to read rows of the given schema, of whose fields the file has these. */
  bind(columns: readonly FileColumn[], schema: Schema, precedents: Precedents): Scan
}

export const fileWithoutRows = (name: string): TableFile => ({
  name,
  header: async () => undefined,
  infer: async () => [],
  bind: () => async function* () {},
})

/** Tells the user something once, however often it is said. */
export type Warn = (message: string) => void

/** It also keeps what it has said, for a run's report. */
export type RecordingWarn = Warn & { readonly said: ReadonlySet<string> }

export const onceEach = (report: (message: string) => void = message => console.warn(message)): RecordingWarn => {
  const said = new Set<string>()
  const warn: Warn = message => void (said.has(message) || (said.add(message) && report(printable(message))))
  return Object.assign(warn, { said })
}

export const warnOfCut = (warn: Warn, column: string): void =>
  warn(
    `The column ${describeName(column)} has times finer than a millisecond, which were cut to the millisecond. ` +
      'To keep every digit, read it with the codec timestampMicros or timestampNanos.',
  )

/** The fault for what a conversion threw. Anything but a `Misfit` is thrown on. */
export const faultOf = (thrown: unknown, row: number, column: string | undefined): Fault => {
  if (!(thrown instanceof Misfit)) throw thrown
  const { expected, value, path, cause } = thrown
  const advice = cause === undefined ? '' : ` (${describeCause(cause)})`
  const fatal = thrown instanceof Ambiguity
  const problem = fatal
    ? `${describeValue(value)} is ambiguous${advice}`
    : `expected ${expected}${path && ` at ${path}`}, but found ${value === undefined ? 'nothing' : describeValue(value)}${advice}`
  return { row, column, expected, value, problem, fatal, ...(path ? { path } : {}) }
}

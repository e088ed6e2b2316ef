import { printable, printableLines } from './printable'

/** A place in the user's code. It is worked out only if it is shown. */
export type Site = () => string | undefined

/** The call that made a step of a pipeline. */
export interface Origin {
  readonly verb: string
  readonly site: Site
  /** What the user calls the step's rows, if the verb is `named`. */
  readonly label?: string
}

export const describeOrigin = ({ verb, site }: Origin): string => {
  const place = site()
  return place === undefined ? verb : `${verb} (${place})`
}

/** Anything that goes wrong in building or running a pipeline. Control characters in its message are escaped. */
export class PipelineError extends Error {
  override readonly name: string = 'PipelineError'

  constructor(message?: string, options?: { readonly cause?: unknown }) {
    super(typeof message === 'string' ? printableLines(message) : message, options)
  }
}

/** One mistake in a pipeline's use of its columns. */
export interface SchemaIssue {
  readonly message: string
  readonly column?: string
  readonly expected?: string
  readonly found?: string
  /** The existing names nearest to a name that was not found. */
  readonly suggestions?: readonly string[]
  readonly side?: 'left' | 'right'
  /** The file and line at which the user wrote the column. */
  readonly location?: string
}

const describeIssue = ({ message, side, location }: SchemaIssue): string =>
  `${side ? `on the ${side} side, ` : ''}${message}${location ? ` (${location})` : ''}`

/** A pipeline that does not fit its data's schema. The verb call throws it, with every mistake in that call. */
export class SchemaError extends PipelineError {
  override readonly name: string = 'SchemaError'

  constructor(
    readonly verb: string,
    readonly issues: readonly SchemaIssue[],
  ) {
    const lines = issues.map(describeIssue)
    super(
      lines.length === 1 ? `${verb}: ${lines[0]}` : `${verb}: ${lines.length} mistakes\n  - ${lines.join('\n  - ')}`,
    )
  }
}

/** What is known of where a bad value came from. */
export interface DataErrorDetails {
  /** The row's position in its source, from 0. */
  readonly row?: number
  /** The way from the row to the bad field, such as `address.lines[2]`. */
  readonly path?: string
  readonly expected?: string
  readonly value?: unknown
  readonly file?: string
  readonly line?: number
  readonly column?: string
  readonly cause?: unknown
}

/** A value that a pipeline cannot take or compute. The action throws it. */
export class DataError extends PipelineError {
  override readonly name: string = 'DataError'
  declare readonly row?: number
  declare readonly path?: string
  declare readonly expected?: string
  declare readonly value?: unknown
  declare readonly file?: string
  declare readonly line?: number
  declare readonly column?: string

  constructor(message: string, { cause, ...details }: DataErrorDetails = {}) {
    const { file } = details
    // A line break is kept in a message, but one in a file's name would pass for the start of another message.
    const shown = file?.includes('\n') ? message.replaceAll(file, () => printable(file)) : message
    super(shown, cause === undefined ? undefined : { cause })
    Object.assign(this, details)
  }
}

/** A query that needs more than the engine has: memory, a thread, a disk or a server. */
export class ResourceError extends PipelineError {
  override readonly name: string = 'ResourceError'
}

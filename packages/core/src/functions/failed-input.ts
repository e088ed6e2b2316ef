// A function or an expression that fails knows only its operands. Whoever called it knows the row, and adds that to the
// error on its way out, so that a run which succeeds pays nothing for it.
import { DataError, type Site } from '../errors'
import { decoder } from '../schema/decode'
import { type Schema, tupleSchema } from '../schema/schema'
import { describeValue } from '../schema/user-value'
import type { Value } from '../schema/value'

/** What a step was working on when it failed. */
export interface FailedInput {
  /** What the message calls it. */
  readonly name: 'input' | 'input row' | 'left row' | 'right row' | 'pair' | 'key' | 'partition'
  /** Gives it as a user's value. */
  readonly read: () => unknown
  /** The position in the step's input of the row, of a pair's left row, or of a group's first row. */
  readonly row?: number
}

/** The failure of a call, as it was before any input was added to it. */
interface CallFailure {
  readonly error: DataError
  /** Where the user wrote the call. It is the same object in every copy of the call, so it also identifies it. */
  readonly site?: Site
}

const failures = new WeakMap<object, CallFailure>()

const LONGEST_SHOWN = 200

/** Notes which call an error came from. */
export function failedAt(site: Site, error: DataError): DataError {
  failures.set(error, { error, site })
  return error
}

const complete = new WeakSet<DataError>()

/** Marks an error that shows all that matters already, and whose step's input is no row that the user would know. */
export function needingNoInput(error: DataError): DataError {
  complete.add(error)
  return error
}

export const siteOf = (error: DataError): Site | undefined => failures.get(error)?.site

function shown({ name, read, row }: FailedInput): { readonly note: string; readonly value?: unknown } {
  const label = row !== undefined && name.endsWith('row') ? `${name} ${row}` : name
  try {
    const value = read()
    const text = describeValue(value)
    return { value, note: ` (${label}: ${text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text})` }
  } catch {
    // A custom type has refused a part of the row, or the heap has no room for it. The first failure matters more.
    return { note: row === undefined ? '' : ` (row ${row})` }
  }
}

/**
 * A `DataError` with its input, in place of any that it was given further in. One that has a `value` of its own, such as
 * a result that does not fit, keeps that. Anything else that was thrown passes unchanged.
 */
export function withInput(thrown: unknown, input: FailedInput): unknown {
  if (!(thrown instanceof DataError) || complete.has(thrown)) return thrown
  const failure = failures.get(thrown) ?? { error: thrown }
  const { note, ...value } = shown(input)
  const { message, cause, name, ...own } = failure.error
  const row = input.row === undefined ? {} : { row: input.row }
  const error = new DataError(message + note, { ...value, ...own, ...row, cause })
  failures.set(error, failure)
  return error
}

export const storedInput = (name: FailedInput['name'], schema: Schema, value: Value, row?: number): FailedInput => ({
  name,
  read: () => decoder(schema)(value),
  row,
})

/** Adds a group's key: the one part by itself, or an array of several. A whole dataset's aggregate has none. */
export function withKey(thrown: unknown, schemas: readonly Schema[], parts: readonly Value[], row?: number): unknown {
  if (schemas.length === 0) return thrown
  const isSingle = schemas.length === 1
  return withInput(
    thrown,
    storedInput('key', isSingle ? schemas[0]! : tupleSchema(schemas), isSingle ? parts[0]! : parts, row),
  )
}

import { DataError, describeOrigin, type Origin } from '../errors'
import { describeName, describeValue } from './user-value'

/** The way to a part of a row, such as `address.lines[2]`; empty for the row itself. */
export const describePath = (steps: readonly (string | number)[]): string => {
  const parts = steps.map(step => {
    if (typeof step === 'number') return `[${step}]`
    return describeName(step) === step ? `.${step}` : `[${describeName(step)}]`
  })
  return parts.join('').replace(/^\./, '')
}

/** A value that does not fit its schema. It is not an `Error`, so that throwing one captures no stack. */
export class Misfit {
  /** The field names and positions that lead to the value, outermost first. */
  readonly steps: (string | number)[] = []

  constructor(
    readonly expected: string,
    readonly value: unknown,
    /** What the user's own conversion or refinement threw, if it did. */
    readonly cause?: unknown,
  ) {}

  get path(): string {
    return describePath(this.steps)
  }
}

/** Notes, on a misfit's way out, the field or position that it was found in. Other exceptions pass unchanged. */
export const within = (step: string | number, thrown: unknown): unknown => {
  if (thrown instanceof Misfit) thrown.steps.unshift(step)
  return thrown
}

export const describeCause = (cause: unknown): string => {
  const message = (cause as { message?: unknown } | null | undefined)?.message
  return typeof message === 'string' ? message : describeValue(cause)
}

/** The error for a misfit in `subject`, which says in words whose value it was. */
export const misfitError = (misfit: Misfit, origin: Origin, subject: string, row?: number): DataError => {
  const { path, expected, value, cause } = misfit
  const place = path === '' ? '' : ` at ${path}`
  const reason = cause === undefined ? '' : ` (${describeCause(cause)})`
  return new DataError(
    `${describeOrigin(origin)}: ${subject} does not fit its codec${place}: ` +
      `expected ${expected}, but got ${describeValue(value)}${reason}`,
    { ...(row === undefined ? {} : { row }), path, expected, value, cause },
  )
}

/** The error for a source's row that does not fit. */
export const dataError = (misfit: Misfit, origin: Origin, row?: number): DataError =>
  misfitError(misfit, origin, row === undefined ? 'a row' : `row ${row}`, row)

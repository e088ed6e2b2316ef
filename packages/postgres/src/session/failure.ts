import { DataError, PipelineError, ResourceError, SchemaError } from '@twinframe/core/errors'
import type { Report } from '../wire/exchange'

/** A call that has work for the server. */
export interface Caller {
  readonly verb: string
  /** What messages call the table or the query. */
  readonly subject: string
  readonly signal?: AbortSignal
}

/** The first two characters of an SQLSTATE say what kind of thing went wrong. */
const CLASSES = {
  data: ['21', '22', '23', '44'],
  statement: ['0A', '2B', '3F', '42'],
  resource: ['08', '28', '40', '53', '54', '55', '57', '58'],
}

/** COPY says which column and value it stopped at. Its line is left out, since it counts the line ends in values too. */
const copyContextOf = ({ where = '' }: Report): RegExpExecArray | null =>
  /^COPY .*?, line \d+, (column (.*?): .*)/ms.exec(where)

/** The error that users see for what the server or the driver reported. */
export const errorFor = ({ verb, subject }: Caller, cause: Report): Error => {
  const { severity, code = '', detail, hint } = cause
  if (severity === undefined)
    return new ResourceError(`${verb}: ${subject}: the connection failed (${cause.message})`, { cause })
  const [, place, column = cause.column] = copyContextOf(cause) ?? []
  const sentences = [`${subject}: ${cause.message}${place ? ` (${place})` : ''}`, detail, hint]
  const message = sentences.flatMap(sentence => sentence?.replace(/\.$/, '') ?? []).join('. ')
  const kind = code.slice(0, 2)
  if (CLASSES.data.includes(kind)) return new DataError(`${verb}: ${message}`, { column, cause })
  if (CLASSES.statement.includes(kind)) return Object.assign(new SchemaError(verb, [{ message }]), { cause })
  return new (CLASSES.resource.includes(kind) ? ResourceError : PipelineError)(`${verb}: ${message}`, { cause })
}

/** The SQLSTATE behind an error from `errorFor`. */
export const sqlStateOf = (error: unknown): string | undefined => ((error as Error)?.cause as Report)?.code

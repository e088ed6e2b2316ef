import type { Statement } from '../sql'
import type { Client, Wire } from './driver'

/** A column of a result. A domain is given as its base type. */
export interface ResultField {
  readonly name: string
  readonly dataTypeID: number
  readonly dataTypeModifier: number
}

export interface Result {
  fields: readonly ResultField[]
  readonly rows: (string | null)[][]
  /** What the server says it did, such as `COMMIT`. There is none while a portal has more rows. */
  tag?: string
}

/** What the server or the driver reported. Only the server's reports have a `severity`. */
export interface Report extends Error {
  readonly severity?: string
  readonly code?: string
  readonly detail?: string
  readonly hint?: string
  readonly where?: string
  readonly column?: string
}

/** Sets a failed exchange apart from other exceptions, such as those of the pipeline that is being written. */
export class ExchangeFailure {
  constructor(readonly report: Report) {}
}

/** Sends some messages when the client is free, and gathers the answers. The client's own type parsers play no part. */
export const exchange = (client: Client, send: (wire: Wire) => void, onCopyIn?: () => void): Promise<Result> =>
  new Promise((resolve, reject) => {
    const result: Result = { fields: [], rows: [] }
    const ignore = (): void => undefined
    const submittable = {
      // A client with a `query_timeout` puts a function here, which stops its timer.
      callback: ignore,
      submit: (wire: Wire) => void send(wire),
      handleRowDescription: ({ fields }: Pick<Result, 'fields'>) => void (result.fields = fields),
      handleDataRow: ({ fields }: { fields: (string | null)[] }) => void result.rows.push(fields),
      handleCommandComplete: ({ text }: { text: string }) => void (result.tag = text),
      handleCopyInResponse: onCopyIn,
      handlePortalSuspended: ignore,
      handleEmptyQuery: ignore,
      handleReadyForQuery() {
        submittable.callback()
        resolve(result)
      },
      handleError(report: Report) {
        submittable.callback()
        reject(new ExchangeFailure(report))
      },
    }
    client.query(submittable)
  })

/** Sends several messages in one packet, and then the `Sync` that the server answers when it has done them all. */
export const inOnePacket = (wire: Wire, send: () => void): void => {
  wire.stream.cork()
  try {
    send()
    wire.sync()
  } finally {
    wire.stream.uncork()
  }
}

/** Runs one statement, whose result must be small. */
export const runStatement = (client: Client, { text, values }: Statement): Promise<Result> =>
  exchange(client, wire =>
    inOnePacket(wire, () => {
      wire.parse({ text })
      wire.bind({ values })
      wire.describe({ type: 'P' })
      wire.execute({})
    }),
  )

/** Whether the client's owner has begun a transaction on it. */
export const isInTransaction = async (client: Client): Promise<boolean> => {
  let isIdle = true
  await exchange(client, wire => {
    wire.prependOnceListener('readyForQuery', ({ status }: { status: string }) => (isIdle = status === 'I'))
    wire.sync()
  })
  return !isIdle
}

// This folder speaks PostgreSQL's protocol over a connection that the `pg` driver has opened. The driver lets a caller
// send messages of its own, as its cursors and COPY streams do. These are the parts of it that are used for that.
import { ResourceError } from '@twinframe/core/errors'
import { describeCause } from '@twinframe/core/schema/misfit'
import type { EventEmitter } from 'node:events'
import type { Duplex } from 'node:stream'

/** The driver's `Connection`, which has a method for each message. */
export interface Wire extends EventEmitter {
  readonly stream: Duplex
  connect(portOrPath: number | string, host?: string): void
  cancel(processId: number, secretKey: number): void
  query(text: string): void
  parse(statement: { text: string }): void
  bind(portal: { portal?: string; values?: readonly (string | null)[]; binary?: boolean }): void
  describe(target: { type: 'P' }): void
  execute(portal: { portal?: string; rows?: number }): void
  close(target: { type: 'P'; name: string }): void
  sync(): void
  sendCopyFromChunk(chunk: Buffer): void
  endCopyFrom(): void
  sendCopyFail(reason: string): void
}

export interface Client extends EventEmitter {
  readonly connection: Wire
  readonly host: string
  readonly port: number
  /** With `secretKey`, what the server knows the session by. It is null until the client has connected. */
  readonly processID: number | null
  readonly secretKey: number
  connect(): Promise<unknown>
  query(submittable: object): unknown
  end(): Promise<void>
}

export interface Pool {
  readonly totalCount: number
  readonly options?: { readonly max?: number }
  connect(): Promise<Client & { release(destroy: boolean): void }>
}

const CONNECT_LIMIT_MILLISECONDS = 30_000

/** A client that has yet to connect. Only this needs the driver itself, so a user's own client loads nothing. */
export const createClient = async (url: string): Promise<Client> => {
  const loaded = await import('pg').catch((cause: unknown) => {
    const reason = describeCause(cause).split('\n')[0]
    throw new ResourceError(`twinframe/postgres could not load pg (${reason}). Install it with: npm install pg`, {
      cause,
    })
  })
  return new (loaded.default ?? loaded).Client({
    connectionString: url,
    connectionTimeoutMillis: CONNECT_LIMIT_MILLISECONDS,
    keepAlive: true,
    fallback_application_name: 'twinframe',
  }) as unknown as Client
}

const CANCEL_LIMIT_MILLISECONDS = 2000

/** Asks the server, over a second connection, to stop whatever a client is running. The server never answers. */
export const requestCancel = ({ connection, host, port, processID, secretKey }: Client): Promise<void> =>
  new Promise(resolve => {
    const wire = new (connection.constructor as new () => Wire)()
    const timer = setTimeout(() => wire.stream.destroy(), CANCEL_LIMIT_MILLISECONDS)
    wire.on('error', () => undefined)
    wire.on('connect', () => wire.cancel(processID!, secretKey))
    wire.on('end', () => resolve(clearTimeout(timer)))
    if (host.startsWith('/')) wire.connect(`${host}/.s.PGSQL.${port}`)
    else wire.connect(port, host)
  })

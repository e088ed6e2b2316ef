// This folder gets a connection for each action, and keeps one transaction open on it until the action ends.
import { ResourceError, SchemaError } from '@twinframe/core/errors'
import { describeCause } from '@twinframe/core/schema/misfit'
import { createClient, type Client, type Pool } from '../wire/driver'

/** A `postgres://` URL, or a `Pool` or a connected `Client` of the `pg` package, which is left open. */
export type PostgresDatabase =
  string | URL | { query(...operands: never[]): unknown; connect(...operands: never[]): unknown }

/** The same, once it has been checked. Two reads are of one database if they have the same value here. */
export type Database = string | Pool | Client

export const isPool = (database: Database): database is Pool => 'totalCount' in Object(database)

export const isClient = (database: Database): database is Client => typeof database !== 'string' && !isPool(database)

/** No message repeats what was given, since that may hold a password. */
const problemWith = (given: unknown): string | undefined => {
  if (typeof given === 'string') {
    if (!/^postgres(ql)?:\/\//i.test(given)) return 'the URL must begin with postgres://'
    // Part of the password would be taken for the host or the database, and be shown as that.
    const isCut = /^\w+:\/\/[^/?#@]*:[^/?#@]*[/?#].*@/s.test(given)
    return isCut
      ? 'the URL has an @ after its host. In a password, write / ? # and @ as %2F %3F %23 and %40'
      : undefined
  }
  if (isPool(given as Database)) return undefined
  const { connection, processID } = Object(given) as Partial<Client>
  if (!connection?.stream) return 'the database must be a postgres:// URL, or a Pool or a Client of the pg package'
  return processID === null ? 'the client is not connected: await client.connect() first' : undefined
}

export const databaseOf = (verb: string, given: PostgresDatabase): Database => {
  const database = 'href' in Object(given) ? String(given) : given
  const message = problemWith(database)
  if (message) throw new SchemaError(verb, [{ message }])
  return database as Database
}

/** A client for the length of one transaction. */
export interface Connection {
  readonly client: Client
  /** False for a user's own client, which may be given other work meanwhile, and must stay usable. */
  readonly isPrivate: boolean
  /** A broken connection does not go back to its pool. */
  release(isBroken: boolean): Promise<void>
}

/** A client reports a lost connection to its query, and also as an event that would end the process if nobody listened. */
const ignore = (): void => undefined

const borrowed = (client: Client, isPrivate: boolean, giveBack: (isBroken: boolean) => void = ignore): Connection => {
  client.on('error', ignore)
  return {
    client,
    isPrivate,
    async release(isBroken) {
      giveBack(isBroken)
      if (!isBroken) client.off('error', ignore)
    },
  }
}

const connectTo = async (verb: string, url: string, signal: AbortSignal | undefined): Promise<Connection> => {
  const client = await createClient(url).catch((thrown: unknown) => {
    if (thrown instanceof ResourceError) throw thrown
    throw new SchemaError(verb, [{ message: `the URL cannot be used (${describeCause(thrown)})` }])
  })
  const hangUp = (): void => void client.connection.stream.destroy()
  signal?.throwIfAborted()
  signal?.addEventListener('abort', hangUp)
  try {
    await client.on('error', ignore).connect()
    return { client, isPrivate: true, release: () => client.end() }
  } catch (cause) {
    hangUp()
    throw cannotConnect(verb, `at ${client.host}:${client.port}`, cause)
  } finally {
    signal?.removeEventListener('abort', hangUp)
  }
}

const cannotConnect = (verb: string, place: string, cause: unknown): Error => {
  // Where a host has several addresses, Node's error has no message of its own.
  const reason = describeCause((cause as AggregateError).errors?.[0] ?? cause)
  return new ResourceError(`${verb}: cannot connect to PostgreSQL ${place}: ${reason}`, { cause })
}

const takeFrom = (verb: string, pool: Pool): Promise<Connection> =>
  pool.connect().then(
    client => borrowed(client, true, isBroken => client.release(isBroken)),
    (cause: unknown) => Promise.reject(cannotConnect(verb, 'through the pool', cause)),
  )

export const connect = (verb: string, database: Database, signal: AbortSignal | undefined): Promise<Connection> =>
  new Promise((resolve, reject) => {
    signal?.throwIfAborted()
    if (isClient(database)) return resolve(borrowed(database, false))
    const giveUp = (): void => reject(signal!.reason)
    signal?.addEventListener('abort', giveUp)
    void (isPool(database) ? takeFrom(verb, database) : connectTo(verb, database, signal))
      .then(connection => (signal?.aborted ? connection.release(false) : resolve(connection)), reject)
      .finally(() => signal?.removeEventListener('abort', giveUp))
  })

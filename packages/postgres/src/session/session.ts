import { arrayLiteral, type Statement } from '../sql'
import { requestCancel, type Client } from '../wire/driver'
import { ExchangeFailure, runStatement, type Result } from '../wire/exchange'
import type { Connection } from './database'
import { errorFor, type Caller } from './failure'

/** Settings of the server's, by name. */
export type Settings = Readonly<Record<string, string>>

/** Runs a statement whose result is small. */
export type Ask = (statement: Statement | string) => Promise<Result>

const AS_FOUND: Settings = {}

/** Gives each setting's old value. A select list is evaluated from left to right. */
const SWAP_SETTINGS = `SELECT name, current_setting(name), set_config(name, value, true)
  FROM unnest($1::text[], $2::text[]) AS wanted(name, value)`

const IN_FAILED_TRANSACTION = '25P02'

/** How long rows that were being read ahead, and that nobody wants any more, are waited for to save the connection. */
const READ_AHEAD_LIMIT_MILLISECONDS = 200

/** How long the server has to end a transaction that is being given up, before the connection is dropped instead. */
const CLOSE_LIMIT_MILLISECONDS = 5000

/** A connection that several reads and a write may use at once. They take turns, each of which is short or is alone. */
export class Session {
  /** Whether each turn must leave a user's transaction as it found it, even if it fails. */
  guardsTurns = false
  private queue: Promise<unknown> = Promise.resolve()
  private turns = 0
  private settings = { wanted: AS_FOUND, replaced: AS_FOUND }
  private firstFailure?: ExchangeFailure
  private interruption?: Promise<void>
  private isBroken = false

  constructor(private readonly connection: Connection) {}

  /** What the server knows the session by. */
  get processId(): number | null {
    return this.connection.client.processID
  }

  /** Does some work with the client, once the turns before it are over, and with the settings in force. */
  turn<T>(caller: Caller, work: (client: Client) => Promise<T>, settings = AS_FOUND): Promise<T> {
    return this.enqueue(caller, () => (this.guardsTurns ? this.guarded(settings, work) : this.under(settings, work)))
  }

  asker(caller: Caller, settings?: Settings): Ask {
    return text =>
      this.turn(caller, client => runStatement(client, typeof text === 'string' ? { text } : text), settings)
  }

  /** Stops reading the socket, so that the server waits. That is safe only while nothing else can need the connection. */
  holdBack(): void {
    if (this.connection.isPrivate && this.turns === 1) this.connection.client.connection.stream.pause()
  }

  resume(): void {
    this.connection.client.connection.stream.resume()
  }

  /** Runs some last statements, and lets go of the connection whatever happens. */
  async close(caller: Caller, statements: readonly string[]): Promise<void> {
    const { isPrivate, release } = this.connection
    const timer = isPrivate ? setTimeout(this.interrupt, READ_AHEAD_LIMIT_MILLISECONDS) : undefined
    this.resume()
    await this.queue
    clearTimeout(timer)
    const signal = isPrivate ? AbortSignal.timeout(CLOSE_LIMIT_MILLISECONDS) : undefined
    await this.enqueue({ ...caller, signal }, async client => {
      for (const text of statements) await runStatement(client, { text })
    }).catch(() => (this.isBroken = true))
    await release(this.isBroken)
  }

  private enqueue<T>(caller: Caller, work: (client: Client) => Promise<T>): Promise<T> {
    this.turns++
    this.resume()
    const outcome = this.queue.then(() => this.run(caller, work)).finally(() => this.turns--)
    this.queue = outcome.catch(() => undefined)
    return outcome
  }

  private async run<T>(caller: Caller, work: (client: Client) => Promise<T>): Promise<T> {
    const { signal } = caller
    signal?.throwIfAborted()
    signal?.addEventListener('abort', this.interrupt)
    try {
      return await work(this.connection.client)
    } catch (thrown) {
      signal?.throwIfAborted()
      if (!(thrown instanceof ExchangeFailure)) throw thrown
      // After one failure the server refuses everything, with a message that does not say why.
      const isEcho = thrown.report.code === IN_FAILED_TRANSACTION
      this.firstFailure = (isEcho && this.firstFailure) || thrown
      throw errorFor(caller, this.firstFailure.report)
    } finally {
      signal?.removeEventListener('abort', this.interrupt)
      // A request to cancel that came late would stop the next statement.
      await this.interruption
    }
  }

  /** Stops whatever is running. A connection of our own is dropped too, since the server may not be answering. */
  readonly interrupt = (): void => {
    const { client, isPrivate } = this.connection
    if (this.isBroken) return
    this.isBroken = isPrivate
    if (isPrivate) client.connection.stream.destroy()
    this.interruption = requestCancel(client)
  }

  private async under<T>(settings: Settings, work: (client: Client) => Promise<T>): Promise<T> {
    await this.apply(settings)
    return work(this.connection.client)
  }

  private async guarded<T>(settings: Settings, work: (client: Client) => Promise<T>): Promise<T> {
    const run = (text: string): Promise<Result> => runStatement(this.connection.client, { text })
    await run('SAVEPOINT twinframe_read')
    try {
      const outcome = await this.under(settings, work)
      await this.apply(AS_FOUND)
      await run('RELEASE twinframe_read')
      return outcome
    } catch (thrown) {
      this.settings = { wanted: AS_FOUND, replaced: AS_FOUND }
      await run('ROLLBACK TO twinframe_read')
        .then(() => run('RELEASE twinframe_read'))
        .catch(() => undefined)
      throw thrown
    }
  }

  /** Changes from the last turn's settings to these, until the end of the transaction at most. */
  private async apply(wanted: Settings): Promise<void> {
    if (wanted === this.settings.wanted) return
    const { replaced } = this.settings
    const changes = { ...replaced, ...wanted }
    const values = [Object.keys(changes), Object.values(changes)].map(arrayLiteral)
    const { rows } = await runStatement(this.connection.client, { text: SWAP_SETTINGS, values })
    const originals = rows.filter(([name]) => name! in wanted).map(([name, old]) => [name, replaced[name!] ?? old])
    this.settings = { wanted, replaced: Object.fromEntries(originals) }
  }
}

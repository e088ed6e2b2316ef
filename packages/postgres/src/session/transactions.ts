// Which transaction each read and write runs in.
//
//   a URL or a pool              The reads of an action share one connection, and so one snapshot
//   a client                     All the actions that are reading share one transaction. A write needs it alone
//   a client in a transaction    Everything is part of that transaction, and is undone to a savepoint if it fails
//
// A write lends its own transaction to the reads that feed it, if they would otherwise wait for its connection.
import type { Action } from '@twinframe/core/engine/action'
import { PipelineError, ResourceError } from '@twinframe/core/errors'
import type { Staged } from '@twinframe/io/bytes/staged'
import type { Warn } from '@twinframe/io/table/file'
import type { Client } from '../wire/driver'
import { isInTransaction } from '../wire/exchange'
import { connect, isClient, type Database } from './database'
import type { Caller } from './failure'
import { Session } from './session'

interface Transaction {
  readonly session: Session
  /** Whether it is the user's, and so is not ours to end. */
  readonly isNested: boolean
  /** False where each statement sees what was committed before that statement. */
  readonly hasOneSnapshot: boolean
}

interface Opening {
  readonly own: string
  /** What stands in for it inside a user's transaction. */
  readonly nested?: string
}

const begin = async (database: Database, caller: Caller, { own, nested }: Opening): Promise<Transaction> => {
  const session = new Session(await connect(caller.verb, database, caller.signal))
  const ask = session.asker(caller)
  let isNested = isClient(database)
  try {
    isNested &&= await session.turn(caller, isInTransaction)
    const isolation = isNested ? (await ask('SHOW transaction_isolation')).rows[0]![0]! : ''
    const opening = isNested ? nested : own
    if (opening) await ask(opening)
    return { session, isNested, hasOneSnapshot: !isolation.startsWith('read ') }
  } catch (thrown) {
    await session.close(caller, isNested ? [] : ['ROLLBACK'])
    throw thrown
  }
}

/** A transaction that is on its way, and the means to stop using it. */
interface Hold {
  readonly transaction: Promise<Transaction>
  release(): Promise<void>
}

const holdSnapshot = (database: Database, caller: Caller, after?: Promise<void>): Hold => {
  const transaction = Promise.resolve(after).then(async () => {
    const begun = await begin(database, caller, { own: 'BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY' })
    begun.session.guardsTurns = begun.isNested
    return begun
  })
  const close = ({ session, isNested }: Transaction) => session.close(caller, isNested ? [] : ['ROLLBACK'])
  return { transaction, release: () => transaction.then(close, () => undefined) }
}

/** What a user's own client is doing for us. */
interface ClientUse {
  readers: number
  isWriting: boolean
  snapshot?: Hold
  /** Settles when the last readers' transaction has ended. */
  released?: Promise<void>
}

const clientUses = new WeakMap<Client, ClientUse>()

const useOf = (client: Client): ClientUse => {
  if (!clientUses.has(client)) clientUses.set(client, { readers: 0, isWriting: false })
  return clientUses.get(client)!
}

const busy = ({ verb, subject }: Caller, doing: string): Error =>
  new PipelineError(
    `${verb}: ${subject}: the client is in use for another ${doing}. Await that first, or give a pool or a URL.`,
  )

const shareSnapshot = (client: Client, caller: Caller): Hold => {
  const use = useOf(client)
  if (use.isWriting) throw busy(caller, 'write')
  // One reader's signal must not fail the others.
  if (use.readers++ === 0) use.snapshot = holdSnapshot(client, { ...caller, signal: undefined }, use.released)
  const { transaction, release } = use.snapshot!
  return { transaction, release: async () => (--use.readers === 0 ? (use.released = release()) : undefined) }
}

interface Readers {
  readonly transaction: Promise<Transaction>
  count: number
}

const readersByAction = new WeakMap<Action, Map<Database, Readers>>()

const readersIn = (action: Action): Map<Database, Readers> => {
  if (!readersByAction.has(action)) readersByAction.set(action, new Map())
  return readersByAction.get(action)!
}

const NO_SNAPSHOT =
  "The client's transaction is READ COMMITTED, so the reads of one action may see different states of the database. " +
  'Begin it with BEGIN ISOLATION LEVEL REPEATABLE READ.'

/** The session in which an action reads a database. It ends with the action. */
export const sessionToRead = async (
  database: Database,
  action: Action,
  caller: Caller,
  warn: Warn,
): Promise<Session> => {
  const all = readersIn(action)
  let readers = all.get(database)
  if (!readers) {
    const { transaction, release } = isClient(database)
      ? shareSnapshot(database, caller)
      : holdSnapshot(database, caller)
    all.set(database, (readers = { transaction, count: 0 }))
    action.onEnd(() => (all.delete(database), release()))
  }
  const { session, hasOneSnapshot } = await readers.transaction
  if (++readers.count > 1 && !hasOneSnapshot) warn(NO_SNAPSHOT)
  return session
}

/** An open transaction, or a savepoint in the user's. */
export interface WriteTransaction extends Staged {
  readonly session: Session
  readonly isNested: boolean
}

/** With `lentTo`, that action's reads of the database are made in this transaction too. */
export const beginWrite = async (database: Database, caller: Caller, lentTo?: Action): Promise<WriteTransaction> => {
  const use: ClientUse = isClient(database) ? useOf(database) : { readers: 0, isWriting: false }
  if (use.isWriting || use.readers > 0) throw busy(caller, use.isWriting ? 'write' : 'read')
  use.isWriting = true
  const free = (): void => void (use.isWriting = false)
  await use.released
  const own = lentTo ? 'BEGIN ISOLATION LEVEL REPEATABLE READ' : 'BEGIN'
  const transaction = begin(database, caller, { own, nested: 'SAVEPOINT twinframe_write' })
  transaction.catch(free)
  const { session, isNested } = await transaction
  if (lentTo) readersIn(lentTo).set(database, { transaction, count: 0 })

  const close = (statements: readonly string[]): Promise<void> => session.close(caller, statements).then(free)
  const abort = (): Promise<void> =>
    close(isNested ? ['ROLLBACK TO twinframe_write', 'RELEASE twinframe_write'] : ['ROLLBACK'])
  const commit = async (): Promise<void> => {
    try {
      // Once it has been sent, a commit is not to be interrupted.
      const { tag } = await session.asker({ ...caller, signal: undefined })(
        isNested ? 'RELEASE twinframe_write' : 'COMMIT',
      )
      if (tag === 'ROLLBACK')
        throw new PipelineError(
          `${caller.verb}: ${caller.subject}: another query on the client failed, which undid the write.`,
        )
    } catch (thrown) {
      await abort()
      const isLost = thrown instanceof ResourceError && !isNested && !('severity' in Object(thrown.cause))
      if (!isLost) throw thrown
      const message = `${thrown.message} while committing, so the table has either all of the write or none of it.`
      throw new ResourceError(message, { cause: thrown.cause })
    }
    await close([])
  }
  return { session, isNested, commit, abort }
}

// A job stages each of its tables in a transaction of its own, and commits none until all are staged. A table that needs
// a lock or a connection that an earlier one holds would wait for ever, and the server sees no deadlock in that.
import { PipelineError } from '@twinframe/core/errors'
import { isPool, type Database } from './database'
import type { Caller } from './failure'
import type { Session } from './session'

/** The write of one of a job's tables, whose transaction is open. */
export interface Sibling {
  readonly database: Database
  readonly session: Session
  readonly caller: Caller
}

const LOOK_MILLISECONDS = 250
const IS_BLOCKING = 'SELECT 1 WHERE pg_backend_pid() = ANY (pg_blocking_pids($1::int))'

export const requireConnection = (
  earlier: ReadonlySet<Sibling>,
  database: Database,
  { verb, subject }: Caller,
): void => {
  const held = [...earlier].filter(sibling => sibling.database === database).length
  if (!isPool(database) || held < (database.options?.max ?? Infinity)) return
  throw new PipelineError(
    `${verb}: ${subject}: the job's other tables hold every connection of the pool. Give a larger pool, or a URL.`,
  )
}

const deadlock = ({ verb, subject }: Caller, holder: Caller): Error =>
  new PipelineError(
    `${verb}: ${subject} waits for a lock that the same job holds for ${holder.subject}, as when they are one table, ` +
      'or a foreign key or a trigger joins them. Each has a transaction of its own, so write them in separate jobs.',
  )

/** Calls `fail` if a write comes to wait for one of the `earlier`. It gives the means to stop looking. */
export const watchForDeadlock = (
  earlier: ReadonlySet<Sibling>,
  { session, caller }: Sibling,
  fail: (error: Error) => void,
): (() => void) => {
  const statement = { text: IS_BLOCKING, values: [String(session.processId)] }
  let isLooking = false
  const look = async (): Promise<void> => {
    isLooking = true
    for (const holder of earlier) {
      // A holder whose connection has failed says so at its commit.
      const found = await holder.session
        .asker(holder.caller)(statement)
        .catch(() => undefined)
      if (found?.rows.length) fail(deadlock(caller, holder.caller))
    }
    isLooking = false
  }
  const timer = setInterval(() => isLooking || look(), LOOK_MILLISECONDS)
  return () => clearInterval(timer)
}

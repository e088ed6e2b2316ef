// Loads rows into a table that is ready for them. They go straight there if they can, and otherwise by way of a
// temporary table: for an upsert, where COPY is not allowed, and where the rows are read over the same connection.
//
// Old rows are removed by DELETE. TRUNCATE would be quicker, but it shuts readers out until the commit, those that feed this
// write included, and it shows an empty table to any whose snapshot is older.
import { DataError, SchemaError } from '@twinframe/core/errors'
import { describeName, describeValue } from '@twinframe/core/schema/user-value'
import type { Column } from '../catalog/tables'
import { sqlStateOf, type Caller } from '../session/failure'
import type { Ask, Session } from '../session/session'
import { quoteName } from '../sql'
import { copyIn } from '../wire/copy-in'
import type { Target } from './target'

export interface Load {
  readonly session: Session
  readonly caller: Caller
  readonly target: Target
  /** CSV, in chunks of whole rows. */
  readonly chunks: AsyncGenerator<Uint8Array>
  /** Stops the making of chunks. */
  readonly stop: (reason: unknown) => void
  /** Whether making them needs this session too. */
  readonly readsHere: boolean
}

const TEMPORARY = 'pg_temp.twinframe_rows'
const NO_MATCHING_INDEX = '42P10'

const listOf = (columns: readonly Column[], prefix = ''): string =>
  columns.map(({ name }) => prefix + quoteName(name)).join(', ')

const copyTo = async (table: string, { session, caller, target, chunks, stop, readsHere }: Load): Promise<void> => {
  const text = `COPY ${table} (${listOf(target.columns)}) FROM STDIN (FORMAT csv)`
  const copy = (some: Parameters<typeof copyIn>[2]): Promise<void> =>
    session.turn(caller, client => copyIn(client, text, some, stop))
  async function* from(first: Uint8Array): AsyncGenerator<Uint8Array> {
    yield first
    yield* chunks
  }
  // The statement waits for the first chunk, so that a long query does not count toward a statement's time limit.
  for await (const chunk of chunks) await copy(readsHere ? [chunk] : from(chunk))
}

const insertion = ({ table, columns, keys }: Target): string => {
  // COPY too takes the given values for an identity column. The alias frees the name `excluded`.
  const insert = `INSERT INTO ${table.sql} AS target (${listOf(columns)}) OVERRIDING SYSTEM VALUE TABLE ${TEMPORARY}`
  if (keys.length === 0) return insert
  const others = columns.filter(column => !keys.includes(column))
  const update = others.length > 0 ? `UPDATE SET (${listOf(others)}) = ROW(${listOf(others, 'excluded.')})` : 'NOTHING'
  return `${insert} ON CONFLICT (${listOf(keys)}) DO ${update}`
}

const describeKeys = (keys: readonly Column[]): string => keys.map(({ name }) => describeName(name)).join(', ')

/** Finds out before any row is made whether the server can do the insertion. */
const requireInsertable = (ask: Ask, { verb, subject }: Caller, target: Target): Promise<unknown> =>
  ask(`EXPLAIN ${insertion(target)}`).catch((thrown: unknown) => {
    if (sqlStateOf(thrown) !== NO_MATCHING_INDEX) throw thrown
    const message = `an upsert needs a primary key or a unique index on exactly (${describeKeys(target.keys)}), and ${subject} has none`
    throw new SchemaError(verb, [{ message }])
  })

/** A null key matches no row, so every run would add it again. The server's equality decides which keys repeat. */
const requireDistinctKeys = async (ask: Ask, { verb, subject }: Caller, { keys }: Target): Promise<void> => {
  const list = listOf(keys)
  const { rows } = await ask(
    `SELECT ${list} FROM ${TEMPORARY} GROUP BY ${list} HAVING count(*) > 1 OR num_nulls(${list}) > 0 ORDER BY ${list} LIMIT 1`,
  )
  const [key] = rows
  if (!key) return
  const problem = key.includes(null)
    ? 'has a null, which matches no row'
    : 'is in more than one of the rows. Keep one of them, as with distinctBy'
  const shown = `(${describeKeys(keys)}) = (${key.map(part => describeValue(part)).join(', ')})`
  throw new DataError(`${verb}: ${subject}: the key ${shown} ${problem}.`, { value: key })
}

export const load = async (job: Load): Promise<void> => {
  const { session, caller, target, readsHere } = job
  const { table, mode, columns } = target
  const ask = session.asker(caller)
  const clear = async (): Promise<unknown> => mode === 'replace' && ask(`DELETE FROM ${table.sql}`)
  if (mode !== 'upsert' && !readsHere && !table.isView && !table.hasRowSecurity) {
    await clear()
    return copyTo(table.sql, job)
  }
  await ask(`CREATE TABLE ${TEMPORARY} AS SELECT ${listOf(columns)} FROM ${table.sql} WITH NO DATA`)
  await requireInsertable(ask, caller, target)
  await copyTo(TEMPORARY, job)
  if (mode === 'upsert') await requireDistinctKeys(ask, caller, target)
  await clear()
  await ask(insertion(target))
  await ask(`DROP TABLE ${TEMPORARY}`)
}

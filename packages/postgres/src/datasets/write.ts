import { unknownName } from '@twinframe/core/columns/suggestions'
import type { Dataset } from '@twinframe/core/dataset/dataset'
import { partsOf } from '@twinframe/core/dataset/internal'
import { beginAction } from '@twinframe/core/engine/action'
import type { RunOptions } from '@twinframe/core/engine/computation-engine'
import type { Threads } from '@twinframe/core/engine/threads'
import { SchemaError } from '@twinframe/core/errors'
import type { Schema } from '@twinframe/core/schema/schema'
import { callingThread } from '@twinframe/io/bytes/jobs'
import type { Staged } from '@twinframe/io/bytes/staged'
import * as rule from '@twinframe/io/datasets/options'
import { checkedRejectsFiles } from '@twinframe/io/datasets/readings'
import type { Sink } from '@twinframe/io/jobs/destinations'
import { withoutCredentials } from '@twinframe/io/report/secrets'
import { fileFieldsOf } from '@twinframe/io/table/layout'
import { stagedWithRejects } from '@twinframe/io/table/rejects-file'
import type { URIS } from 'fp-ts/HKT'
import { databaseOf, type PostgresDatabase } from '../session/database'
import { requireConnection, watchForDeadlock, type Sibling } from '../session/siblings'
import { beginWrite } from '../session/transactions'
import { describeTableName, type TableName } from '../sql'
import { load } from '../writing/load'
import { copyChunks } from '../writing/spelling'
import { prepareTarget, type Write } from '../writing/target'
import { readsFrom } from './databases'
import { TABLE } from './table-rule'

/** Which table `writePostgres` writes, and how. */
export interface PostgresWriterOptions extends RunOptions {
  /** It is made if it is not there. */
  readonly table: TableName
  /** Whether the rows are added, which is the default; take the place of all others; or update those with their keys. */
  readonly mode?: 'append' | 'replace' | 'upsert'
  /** For an upsert, the fields of the key. The table must have a primary key or a unique index on them. */
  readonly on?: string | readonly string[]
}

const verb = 'writePostgres'

const RULES: rule.Rules<PostgresWriterOptions> = {
  table: TABLE,
  mode: rule.oneOf('append', 'replace', 'upsert'),
  on: ['a name or an array of names', value => typeof value === 'string' || rule.TEXTS[1](value)],
  signal: rule.SIGNAL,
  onProgress: rule.CALLBACK,
}

const writeOf = (schema: Schema, options: PostgresWriterOptions): Write => {
  rule.checkOptions(verb, options, RULES)
  const { table, mode = 'append' } = options
  const [fields, on] = [fileFieldsOf(schema), [...new Set([options.on ?? []].flat())]]
  const names = fields.map(({ name }) => name)
  const problems = [
    table === undefined && 'give the option table',
    fields.length === 0 && 'the rows have no columns',
    mode === 'upsert' && on.length === 0 && 'an upsert needs the option on, which names the fields of the key',
    mode !== 'upsert' && on.length > 0 && "the option on is only for the mode 'upsert'",
  ]
  const issues = [
    ...problems.flatMap(message => (message ? { message } : [])),
    ...on.filter(key => !names.includes(key)).map(key => unknownName(key, names)),
  ]
  if (issues.length > 0) throw new SchemaError(verb, issues)
  return { table, mode, fields, on }
}

/**
 * Does all of a write but commit its transaction. Its locks are held until it is committed or aborted. Meanwhile it is one
 * of `siblings`, which are the writes that are to be committed with it.
 */
export const stagePostgres = async <F extends URIS, A>(
  dataset: Dataset<F, A>,
  given: PostgresDatabase,
  options: PostgresWriterOptions,
  siblings: Set<Sibling> = new Set(),
): Promise<Staged> => {
  const { engine, schema, data } = partsOf(dataset)
  const [write, database] = [writeOf(schema, options ?? {}), databaseOf(verb, given)]
  const { signal, onProgress } = options
  const caller = { verb, subject: describeTableName(write.table), signal }
  requireConnection(siblings, database, caller)
  const rejectsFiles = await checkedRejectsFiles(verb, dataset)
  // A client has one connection, and a pool may have no other to spare.
  const readsHere = typeof database !== 'string' && readsFrom(dataset, database)

  return stagedWithRejects(rejectsFiles, async () => {
    const { action, end } = beginAction()
    const { session, isNested, commit, abort } = await beginWrite(database, caller, readsHere ? action : undefined)
    const stopper = new AbortController()
    const stop = (reason: unknown): void => stopper.abort(reason)
    const relay = (): void => stop(signal!.reason)
    const own = { database, session, caller }
    let deadlock: Error | undefined
    const unwatch = watchForDeadlock(siblings, own, error => ((deadlock ??= error), session.interrupt()))
    try {
      signal?.addEventListener('abort', relay)
      const target = await prepareTarget(session.asker(caller), caller, write)
      const types = target.columns.map(({ type }) => type)
      async function* chunksOn(threads: Threads): AsyncGenerator<Uint8Array> {
        const batches = engine.batches(data, { signal: stopper.signal, onProgress, borrows: true, action })
        yield* copyChunks({ batches, schema, threads }, types, caller.subject)
        for (const file of rejectsFiles) await file.complete(stopper.signal)
      }
      const loadOn = (threads: Threads): Promise<void> =>
        load({ session, caller, target, chunks: chunksOn(threads), stop, readsHere })
      await (engine.withThreads?.(loadOn) ?? loadOn(callingThread(true)))
      // Whatever can fail is to fail now, and not at the commit. A user's own transaction keeps its own rules.
      if (!isNested) await session.asker(caller)('SET CONSTRAINTS ALL IMMEDIATE')
      signal?.throwIfAborted()
      siblings.add(own)
      return { commit: () => (siblings.delete(own), commit()), abort: () => (siblings.delete(own), abort()) }
    } catch (thrown) {
      await abort()
      throw deadlock ?? thrown
    } finally {
      unwatch()
      signal?.removeEventListener('abort', relay)
      await end()
    }
  })
}

/**
 * Writes the rows to a table in one transaction, so that a failure leaves the table as it was.
 *
 * @example await writePostgres(totals, url, { table: 'daily_totals', mode: 'upsert', on: 'day' })
 */
export const writePostgres = async <F extends URIS, A>(
  dataset: Dataset<F, A>,
  database: PostgresDatabase,
  options: PostgresWriterOptions,
): Promise<void> => (await stagePostgres(dataset, database, options)).commit()

/** A run of a job stages all its outputs with one signal, which is its own. */
const siblingsBySignal = new WeakMap<AbortSignal, Set<Sibling>>()

const siblingsUnder = (signal: AbortSignal | undefined): Set<Sibling> | undefined => {
  if (signal && !siblingsBySignal.has(signal)) siblingsBySignal.set(signal, new Set())
  return signal && siblingsBySignal.get(signal)
}

/**
 * A table as the target of a job's output. Its transaction is committed only once every output has been staged.
 *
 * @example await publish(run, { totals: postgresTable(url, { table: 'totals', mode: 'replace' }) })
 */
export const postgresTable = (
  database: PostgresDatabase,
  options: Omit<PostgresWriterOptions, keyof RunOptions>,
): Sink => {
  rule.checkOptions('postgresTable', options ?? {}, RULES)
  if (options?.table === undefined) throw new SchemaError('postgresTable', [{ message: 'give the option table' }])
  const server = typeof database === 'string' ? ` at ${withoutCredentials(database)}` : ''
  return {
    description: describeTableName(options.table) + server,
    appends: (options.mode ?? 'append') === 'append',
    stage: (rows, watch) => stagePostgres(rows, database, { ...options, ...watch }, siblingsUnder(watch.signal)),
  }
}

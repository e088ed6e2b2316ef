// This folder has the functions that users call. A reader finds its table or query and settles the schema at once, and
// each action then reads the rows afresh.
import type { Dataset } from '@twinframe/core/dataset/dataset'
import { datasetOf } from '@twinframe/core/dataset/internal'
import { sourceOrigin } from '@twinframe/core/dataset/sources'
import type { DynamicRow } from '@twinframe/core/dynamic/sources'
import { beginAction, type Action } from '@twinframe/core/engine/action'
import type { ComputationEngine } from '@twinframe/core/engine/computation-engine'
import type { ReadRequest } from '@twinframe/core/engine/operations'
import { SchemaError } from '@twinframe/core/errors'
import type { Codec } from '@twinframe/core/schema/codecs'
import { schemaOf } from '@twinframe/core/schema/from-codec'
import { describeCause } from '@twinframe/core/schema/misfit'
import { decodedSchema, undecodedSchema } from '@twinframe/core/schema/own-decoding'
import { describeValue } from '@twinframe/core/schema/user-value'
import * as rule from '@twinframe/io/datasets/options'
import type { ReadOptions } from '@twinframe/io/datasets/readers'
import { beginReading, withReading } from '@twinframe/io/datasets/readings'
import { bindInferred, bindTo } from '@twinframe/io/table/bind'
import { onceEach } from '@twinframe/io/table/file'
import { scanFiles } from '@twinframe/io/table/scan'
import type { URIS } from 'fp-ts/HKT'
import { RejectsByContent } from '../reading/rejects'
import { settingsFor } from '../reading/select'
import { querySource, tableSource } from '../reading/source'
import { tableFileOf } from '../reading/table-file'
import { databaseOf, type PostgresDatabase } from '../session/database'
import { sessionToRead } from '../session/transactions'
import { describeTableName, parameterText, type TableName } from '../sql'
import { noteDatabase } from './databases'
import { TABLE } from './table-rule'

/** What to read: a table or a view, or else a query with the values of its `$1`, `$2` and so on. */
export type PostgresOptions = Pick<ReadOptions, 'rejects' | 'maxRejects' | 'onWarning' | 'signal' | 'onProgress'> &
  (
    | { readonly table: TableName; readonly query?: undefined; readonly values?: undefined }
    | { readonly query: string; readonly values?: readonly unknown[]; readonly table?: undefined }
  )

type Options = PostgresOptions & { readonly schema?: Codec }

const verb = 'readPostgres'

const RULES: rule.Rules<Options> = {
  table: TABLE,
  query: ['the text of a SELECT', value => typeof value === 'string' && /\S/.test(value) && !value.includes('\0')],
  values: ['an array', Array.isArray],
  schema: rule.CODEC,
  rejects: rule.REJECTS,
  maxRejects: rule.MARGIN,
  onWarning: rule.CALLBACK,
  signal: rule.SIGNAL,
  onProgress: rule.CALLBACK,
}

const mistake = (message: string): Error => new SchemaError(verb, [{ message }])

const checkOptions = (options: Options): void => {
  rule.checkOptions(verb, options, RULES)
  const { table, query, values } = options as Partial<Record<keyof Options, unknown>>
  if ((table === undefined) === (query === undefined)) throw mistake('give either the option table or the option query')
  if (table && values) throw mistake('the option values is only for a query')
}

const parametersOf = (values: readonly unknown[] = []): (string | null)[] =>
  Array.from(values, (value, at) => {
    try {
      return parameterText(value)
    } catch (thrown) {
      throw mistake(`$${at + 1} cannot be ${describeValue(value)} (${describeCause(thrown)})`)
    }
  })

/** Finds the table or the query, and settles its schema. No engine is needed. */
export const openPostgres = async (given: PostgresDatabase, options: Options) => {
  checkOptions(options)
  const { table, query, signal, onProgress } = options
  const [database, values, warn] = [databaseOf(verb, given), parametersOf(options.values), onceEach(options.onWarning)]
  const wanted = options.schema && schemaOf(options.schema, verb)
  const caller = { verb, subject: table ? describeTableName(table) : 'PostgreSQL query', signal }
  const { action, end } = beginAction()
  try {
    const ask = (await sessionToRead(database, action, caller, warn)).asker(caller, settingsFor({}))
    const source = await (table ? tableSource(ask, caller, table) : querySource(ask, { text: query!, values }))
    const file = tableFileOf({ ...caller, database, source, warn }, ask)
    if (!wanted) onProgress?.({ stage: 'infer', rows: 0 })
    const binding = await (wanted
      ? bindTo(verb, [file], undecodedSchema(wanted))
      : bindInferred(verb, [file], false, {}))
    return { ...binding, decoded: decodedSchema(wanted ?? binding.schema), database, file, warn }
  } finally {
    await end()
  }
}

/**
 * Reads a table, a view or a query. With a `schema`, the rows are typed, and only its columns are read; without, the
 * types come from the database. All the reads of one action see one snapshot.
 *
 * @example const orders = await readPostgres(engine, url, { table: 'sales.orders', schema: Order })
 */
export function readPostgres<F extends URIS, A>(
  engine: ComputationEngine<F>,
  database: PostgresDatabase,
  options: PostgresOptions & { readonly schema: Codec<A> },
): Promise<Dataset<F, A>>
/** Reads a table, a view or a query, with the types that the database gives its columns. */
export function readPostgres<F extends URIS>(
  engine: ComputationEngine<F>,
  database: PostgresDatabase,
  options: PostgresOptions & { readonly schema?: Codec },
): Promise<Dataset<F, DynamicRow>>
export async function readPostgres<F extends URIS, A>(
  engine: ComputationEngine<F>,
  given: PostgresDatabase,
  options: Options,
): Promise<Dataset<F, A>> {
  const origin = sourceOrigin(verb, engine)
  const { schema, decoded, files, database, file, warn } = await openPostgres(given, options ?? {})
  const { name: description, estimatedRows } = file

  // A writer whose query stopped early has the rest of the bad rows found, which is done in the writer's own snapshot.
  let running: Action | undefined
  const batches = (request: ReadRequest) => {
    const action = (running = request.action)
    action?.onEnd(async () => void (running === action && (running = undefined)))
    return scanFiles(files, schema, reading, request)
  }
  const scan = (signal?: AbortSignal): AsyncIterable<unknown> => batches({ signal, action: running })

  const { rejects } = options
  const begun = await beginReading(origin, [], options, { description, warn, belongs: () => false, scan })
  const reading = typeof rejects === 'function' ? { ...begun, log: new RejectsByContent(rejects) } : begun
  noteDatabase(reading, database)
  const data = await engine.read<A>({ schema: decoded, origin, description, estimatedRows, batches })
  return withReading(datasetOf<F, A>(engine, decoded, data, { origin, description }), reading)
}

// Writes a query's rows with Spark's own writers, to files or to a table of the catalogue.
import type { RunOptions } from '@twinframe/core/engine/computation-engine'
import type { Origin } from '@twinframe/core/errors'
import { timeUnitOf, type Field } from '@twinframe/core/schema/schema'
import type { FileWriteRequest } from '@twinframe/core/engine/engine-files'
import type { PartitionOptions } from '@twinframe/io/datasets/write'
import { fileFieldsOf, isSpread, someLevel } from '@twinframe/io/table/layout'
import { cachedView, statementFor, submit } from '../actions/actions'
import type { Cluster } from '../actions/submission'
import type { RelationMessage, WriteOperation } from '../connect/protocol'
import { limiting, readingTable, selecting } from '../connect/relations'
import { PARQUET_TIME_UNIT } from '../connect/settings'
import type { SparkPlan } from '../plan'
import type { Query, Subquery } from '../query/query'
import { identifier } from '../sql/literals'
import { sql, type Sql } from '../sql/node'
import type { Select } from '../sql/select'
import { fieldsOf, type SqlTerm } from '../sql/term'
import { storedUnchanged, tableColumnsOf } from './append'
import { sparkOptions, WRITE_OPTIONS } from './options'
import { rehearsalPath, replacedFiles, requireLayout, requireUnread } from './replace'
import { csvField, onlyCsvField, partitionKey, saved } from './saved'
import { inquiryOf } from './source'
import { refuseWebAddresses } from './web-addresses'
import { defaultCodec, requireCodec, requireWritable } from './writable'

export type WriteMode = 'append' | 'overwrite' | 'error'

const TIMESTAMP_FORMAT = "yyyy-MM-dd'T'HH:mm:ss.SSSXXX"

/** A writer hands on `partitionBy` as an array, however the user gave it. */
type LakeRequest = Pick<PartitionOptions, 'mode'> & { readonly partitionBy?: readonly string[] }

const FORMAT_OPTIONS: Readonly<Record<FileWriteRequest['format'], Readonly<Record<string, string>>>> = {
  csv: {
    header: 'true',
    escape: '"',
    ignoreLeadingWhiteSpace: 'false',
    ignoreTrailingWhiteSpace: 'false',
    timestampFormat: TIMESTAMP_FORMAT,
  },
  json: { ignoreNullFields: 'false', timestampFormat: TIMESTAMP_FORMAT },
  parquet: {},
}

interface Target {
  readonly operation: Omit<WriteOperation, 'input'>
  /** A value as it is saved there. */
  readonly columnOf: (term: SqlTerm, query: Query, field: Field) => Sql
  /** Whether something is there that the write deletes. */
  readonly replaces: boolean
  /** Has a last look at the rows, before they are computed to replace it. */
  readonly check?: (rows: RelationMessage) => Promise<void>
  /** Where one row is saved first, so that whatever Spark's writer refuses is refused while the old rows exist. */
  readonly rehearsal?: string
}

const write = (cluster: Cluster, plan: SparkPlan, target: Target, options: RunOptions): Promise<void> => {
  const { session } = cluster
  const { operation, columnOf, replaces, check, rehearsal } = target
  const { schema } = plan.operation
  const fields = fileFieldsOf(schema)
  const statementOf = (rows: Subquery, query: Query): Select => {
    const terms = isSpread(schema) ? fieldsOf(rows.row) : [rows.row]
    return statementFor(
      rows,
      terms.map((term, index) => sql`${columnOf(term, query, fields[index]!)} AS column${index}`),
    )
  }
  // Named only once they are sorted, since the user's names could hide those of the sort keys.
  const named = fields.map(({ name }, index) => sql`column${index} AS ${identifier(name)}`)
  const save = (rows: RelationMessage, changes?: Partial<WriteOperation>): Promise<void> =>
    session.command({ writeOperation: { ...operation, ...changes, input: selecting(rows, named) } }, options)
  // Spark deletes before it computes, so a bad value or an exception would leave neither the old rows nor the new.
  const computeThenSave = async (rows: RelationMessage): Promise<void> => {
    await check?.(rows)
    const view = await cachedView(session, rows, options)
    try {
      if (rehearsal) await save(limiting(readingTable(view), 1), { path: rehearsal })
      await save(readingTable(view))
    } finally {
      await session.dropView(view)
    }
  }
  const run = (): Promise<void> =>
    submit(cluster, plan, { ...options, asViews: replaces }, statementOf, replaces ? computeThenSave : save)
  // Parquet's writer takes its unit of time from the session, and has no option for it.
  return someLevel(schema, timeUnitOf) ? session.withSetting(PARQUET_TIME_UNIT, 'TIMESTAMP_MICROS', run) : run()
}

/** Makes every check that needs no rows, and gives the write itself. */
export const prepareWrite = async (
  cluster: Cluster,
  plan: SparkPlan,
  request: FileWriteRequest,
): Promise<() => Promise<void>> => {
  refuseWebAddresses('write', [request.path])
  const { format, path, schema, origin } = request
  const session = inquiryOf(cluster.session, request)
  const { partitionBy = [], mode = 'replace', ...ofFormat } = request.options as LakeRequest
  const options = { ...FORMAT_OPTIONS[format], ...sparkOptions(ofFormat, WRITE_OPTIONS[format]!, origin) }
  requireWritable(schema, format, origin)
  await requireCodec(session, options.compression, origin)
  const columnOf = (term: SqlTerm, query: Query, { name }: Field): Sql => {
    if (partitionBy.includes(name)) return partitionKey(term, query, name, origin)
    if (format !== 'csv') return saved(term, format === 'json')
    const field = csvField(term, request.options.escapeFormulas === true)
    return fileFieldsOf(schema).length === partitionBy.length + 1 ? onlyCsvField(field, query, origin) : field
  }
  const operation = { source: format, path, options, partitioningColumns: partitionBy }
  const hasFiles = mode !== 'replace' && (await requireLayout(session, request, partitionBy))
  if (mode === 'append')
    return () => write(cluster, plan, { operation: { ...operation, mode }, columnOf, replaces: false }, request)
  const replaced = await replacedFiles(session, request)
  if (hasFiles && partitionBy.length > 0) {
    // In this mode Spark deletes a partition only once all the new files have been written.
    const dynamic = { ...options, partitionOverwriteMode: 'dynamic' }
    return () =>
      write(
        cluster,
        plan,
        { operation: { ...operation, mode: 'overwrite', options: dynamic }, columnOf, replaces: false },
        request,
      )
  }
  const target: Target = {
    // Where there was nothing, whatever has appeared since must not be deleted unseen.
    operation: {
      ...operation,
      mode: replaced ? 'overwrite' : 'error',
      options: { ...options, partitionOverwriteMode: 'static' },
    },
    columnOf,
    replaces: Boolean(replaced?.length),
    check: rows => requireUnread(session, replaced!, rows, request),
    rehearsal: rehearsalPath(path),
  }
  return () => write(cluster, plan, target, request)
}

export const writeTable = async (
  cluster: Cluster,
  plan: SparkPlan,
  tableName: string,
  { mode = 'error', ...options }: RunOptions & { readonly mode?: WriteMode },
  origin: Origin,
): Promise<void> => {
  requireWritable(plan.operation.schema, 'table', origin)
  const session = inquiryOf(cluster.session, options)
  if (mode === 'overwrite') await requireCodec(session, await defaultCodec(session), origin)
  const columns = mode === 'append' ? await tableColumnsOf(session, tableName) : []
  const target: Target = {
    operation: { table: { tableName, saveMethod: 'saveAsTable' }, mode },
    columnOf: (term, query, field) => {
      const value = { schema: term.schema, node: saved(term, false) }
      const column = columns.find(({ name }) => name === field.name)
      return column ? storedUnchanged(value, column, query, origin) : value.node
    },
    replaces: mode === 'overwrite',
  }
  await write(cluster, plan, target, options)
}

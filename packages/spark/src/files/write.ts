import type { RunOptions } from '@twinframe/core/engine/computation-engine'
import { DataError, describeOrigin, type Origin } from '@twinframe/core/errors'
import type { Schema } from '@twinframe/core/schema/schema'
import type { RemoteWrite } from '@twinframe/io/remote-files'
import { fileFieldsOf, isSpread } from '@twinframe/io/table/layout'
import { isNested } from '@twinframe/io/text/print'
import { cachedView, statementFor, submit } from '../actions'
import type { RelationMessage, WriteOperation } from '../connect/protocol'
import type { SparkPlan } from '../plan'
import { readingTable, selecting } from '../relations'
import { identifier, quote } from '../sql/literals'
import type { Query, Relation } from '../sql/query'
import type { Select } from '../sql/select'
import { fieldOf, fieldsOf, wholeOf, type Term } from '../sql/term'
import type { Cluster } from '../submission'
import { sparkOptions, WRITE_OPTIONS } from './options'
import { replacedFiles, requireUnread } from './replace'
import { bytesAsText } from './text'

export type WriteMode = 'append' | 'overwrite' | 'error'

const TIMESTAMP_FORMAT = "yyyy-MM-dd'T'HH:mm:ss.SSSXXX"

const FORMAT_OPTIONS: Readonly<Record<RemoteWrite['format'], Readonly<Record<string, string>>>> = {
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

/** A value with users' names for its fields, and with a MAP for a map. As `text`, it is ready to be made JSON. */
const saved = (term: Term, text: boolean, depth = 0): string => {
  const { schema, sql } = wholeOf(term)
  const item = `saved${depth}`
  const inner = (schema: Schema, sql: string): string => saved({ schema, sql }, text, depth + 1)
  switch (schema.kind) {
    case 'null':
      // No format has a type for it.
      return `boolean(${sql})`
    case 'binary':
      return text ? bytesAsText(sql) : sql
    case 'array':
      return `transform(${sql}, ${item} -> ${inner(schema.element, item)})`
    case 'map': {
      const [key, value] = [inner(schema.key, `${item}.f0`), inner(schema.value, `${item}.f1`)]
      return `map_from_entries(transform(${sql}, ${item} -> struct(${text ? `string(${key})` : key}, ${value})))`
    }
    case 'struct': {
      const parts = schema.fields.map((_, index) => saved(fieldOf(term, index), text, depth))
      // JSON's arrays may mix types, and Spark's only by way of VARIANT.
      const value =
        text && schema.form !== 'record'
          ? `array(${parts.map(part => `variant_get(to_variant_object(array(${part})), '$[0]')`).join(', ')})`
          : `named_struct(${parts.map((part, index) => `${quote(schema.fields[index]!.name)}, ${part}`).join(', ')})`
      return schema.nullable ? `if(${sql} IS NULL, NULL, ${value})` : value
    }
    default:
      return sql
  }
}

const csvField = (term: Term, escapeFormulas: boolean): string => {
  const value = saved(term, true)
  if (isNested(term.schema)) return `to_json(${value}, map('ignoreNullFields', 'false'))`
  // Spark's writer would give a small decimal an exponent.
  if (term.schema.kind === 'decimal') return `string(${value})`
  if (term.schema.kind !== 'string' || !escapeFormulas) return value
  return `if(${value} RLIKE ${quote("^'*[=+@\\t\\r-]")}, concat(${quote("'")}, ${value}), ${value})`
}

/** A null in the only column is an empty line, which Spark's writer would leave out. */
const onlyCsvField = (field: string, query: Query, origin: Origin): string => {
  const problem = 'Spark cannot write a null in CSV of one column; fill it with orElse, or add a column'
  return `coalesce(${field}, ${query.raise([], () => new DataError(`${describeOrigin(origin)}: ${problem}`))})`
}

interface Target {
  readonly operation: Omit<WriteOperation, 'input'>
  /** A value as it is saved there. */
  readonly columnOf: (term: Term, query: Query) => string
  /** Whether something is there that the write deletes. */
  readonly replaces: boolean
  /** Has a last look at the rows, before they replace it. */
  readonly check?: (rows: RelationMessage) => Promise<void>
}

const write = (cluster: Cluster, plan: SparkPlan, target: Target, options: RunOptions): Promise<void> => {
  const { session } = cluster
  const { operation, columnOf, replaces, check } = target
  const { schema } = plan.operation
  const statementOf = (relation: Relation, query: Query): Select => {
    const terms = isSpread(schema) ? fieldsOf(relation.row) : [relation.row]
    return statementFor(
      relation,
      terms.map((term, index) => `${columnOf(term, query)} AS column${index}`),
    )
  }
  // Named only once they are sorted, since the user's names could hide those of the sort keys.
  const named = fileFieldsOf(schema).map(({ name }, index) => `column${index} AS ${identifier(name)}`)
  const save = (rows: RelationMessage): Promise<void> =>
    session.command({ writeOperation: { ...operation, input: selecting(rows, named) } }, options)
  // Spark deletes before it computes, so a bad value or an exception would leave neither the old rows nor the new.
  const computeThenSave = async (rows: RelationMessage): Promise<void> => {
    await check?.(rows)
    const view = await cachedView(session, rows, options)
    await save(readingTable(view)).finally(() => session.dropView(view))
  }
  return submit(cluster, plan, { ...options, asViews: replaces }, statementOf, replaces ? computeThenSave : save)
}

export const writeFiles = async (cluster: Cluster, plan: SparkPlan, request: RemoteWrite): Promise<void> => {
  const { format, path, origin } = request
  const options = { ...FORMAT_OPTIONS[format], ...sparkOptions(request.options, WRITE_OPTIONS[format]!, origin) }
  const columnOf = (term: Term, query: Query): string => {
    if (format !== 'csv') return saved(term, format === 'json')
    const field = csvField(term, request.options.escapeFormulas === true)
    return fileFieldsOf(request.schema).length === 1 ? onlyCsvField(field, query, origin) : field
  }
  const replaced = await replacedFiles(cluster.session, request)
  const target: Target = {
    operation: { source: format, path, mode: 'overwrite', options },
    columnOf,
    replaces: replaced.length > 0,
    check: rows => requireUnread(cluster.session, replaced, rows, request),
  }
  await write(cluster, plan, target, request)
}

export const writeTable = (
  cluster: Cluster,
  plan: SparkPlan,
  tableName: string,
  { mode = 'error', ...options }: RunOptions & { readonly mode?: WriteMode },
): Promise<void> => {
  const target: Target = {
    operation: { table: { tableName, saveMethod: 'saveAsTable' }, mode },
    columnOf: term => saved(term, false),
    replaces: mode === 'overwrite',
  }
  return write(cluster, plan, target, options)
}

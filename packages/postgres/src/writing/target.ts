// Makes a table ready for some rows, inside the write's transaction.
import { unknownName } from '@twinframe/core/columns/suggestions'
import { SchemaError, type SchemaIssue } from '@twinframe/core/errors'
import type { Field } from '@twinframe/core/schema/schema'
import { describeName } from '@twinframe/core/schema/user-value'
import { matchNames } from '@twinframe/io/table/names'
import { columnTypeFor } from '../catalog/column-types'
import { findDependants, findTable, type Column, type Table } from '../catalog/tables'
import { sqlStateOf, type Caller } from '../session/failure'
import type { Ask } from '../session/session'
import { isName, MAX_NAME_BYTES, quoteName, quoteTable, type TableName } from '../sql'

export type WriteMode = 'append' | 'replace' | 'upsert'

/** What is to be written, and how. */
export interface Write {
  readonly table: TableName
  readonly mode: WriteMode
  readonly fields: readonly Field[]
  /** The names of the fields that an upsert matches by. */
  readonly on: readonly string[]
}

export interface Target {
  readonly table: Table
  readonly mode: WriteMode
  /** The column of each field. */
  readonly columns: readonly Column[]
  readonly keys: readonly Column[]
}

const UNDEFINED_TABLE = '42P01'
/** How a table is refused if another transaction has just made it: by a catalog's unique index, as a table or as a type. */
const NAME_TAKEN = ['23505', '42P07', '42710']

const refuse = ({ verb }: Caller, issues: readonly SchemaIssue[]): void => {
  if (issues.length > 0) throw new SchemaError(verb, issues)
}

/**
 * Keeps other writers out, and lets readers in. Without it, two replacements at once would leave the rows of both. It
 * comes before any query, since the first fixes which rows the transaction can see, and so delete.
 */
const lockIfThere = async (ask: Ask, table: TableName): Promise<void> => {
  await ask('SAVEPOINT twinframe_lock')
  await ask(`LOCK TABLE ${quoteTable(table)} IN SHARE ROW EXCLUSIVE MODE`).catch((thrown: unknown) => {
    if (sqlStateOf(thrown) !== UNDEFINED_TABLE) throw thrown
    return ask('ROLLBACK TO twinframe_lock')
  })
  await ask('RELEASE twinframe_lock')
}

const createTable = async (ask: Ask, caller: Caller, { table, mode, fields, on }: Write): Promise<Table> => {
  const problem = `cannot be a column's name, which has from 1 to ${MAX_NAME_BYTES} bytes, none of them zero`
  const misnamed = fields.filter(({ name }) => !isName(name))
  refuse(
    caller,
    misnamed.map(({ name }) => ({ message: `${describeName(name)} ${problem}`, column: name })),
  )
  const columns = fields.map(
    ({ name, schema }) => `${quoteName(name)} ${columnTypeFor(schema)}${schema.nullable ? '' : ' NOT NULL'}`,
  )
  const key = on.length > 0 ? [`PRIMARY KEY (${on.map(quoteName)})`] : []
  await ask('SAVEPOINT twinframe_create')
  await ask(`CREATE TABLE ${quoteTable(table)} (${[...columns, ...key].join(', ')})`).catch(async (thrown: unknown) => {
    if (!NAME_TAKEN.includes(sqlStateOf(thrown) ?? '')) throw thrown
    await ask('ROLLBACK TO twinframe_create')
    if (mode === 'replace') await lockIfThere(ask, table)
    if (!(await findTable(ask, table))) throw thrown
  })
  await ask('RELEASE twinframe_create')
  return (await findTable(ask, table))!
}

/** Names are matched as a reader matches them, so that what was read from a table can be written back. */
const columnsFor = (caller: Caller, { columns }: Table, fields: readonly Field[]): Column[] => {
  const names = columns.map(({ name }) => name)
  const matches = matchNames(
    fields.map(({ name }) => name),
    names,
  )
  const issues = fields.flatMap(({ name }, at) => (matches[at]!.length === 1 ? [] : unknownName(name, names)))
  refuse(
    caller,
    issues.map(issue => ({ ...issue, message: `in ${caller.subject}, ${issue.message}` })),
  )
  return matches.map(([position]) => columns[position!]!)
}

const requireReplaceable = async (ask: Ask, caller: Caller, table: Table): Promise<void> => {
  const { subject } = caller
  if (table.isView) refuse(caller, [{ message: `${subject} is a view, so replace the table behind it instead` }])
  const dependants = await findDependants(ask, table)
  const message = `replacing ${subject} would also change ${dependants.join(' and ')}, by the ON DELETE of a foreign key. Use the mode upsert, or delete the rows yourself`
  if (dependants.length > 0) refuse(caller, [{ message }])
}

/** The server reads money by its locale, in which a point may stand between thousands. */
const requirePlainMoney = async (ask: Ask, caller: Caller, columns: readonly Column[]): Promise<void> => {
  const column = columns.find(({ type }) => (type.kind === 'array' ? type.element : type).kind === 'money')?.name
  if (column === undefined || (await ask("SELECT '1.25'::money::numeric")).rows[0]![0] === '1.25') return
  const message = `the column ${describeName(column)} is money, which the server's lc_monetary would misread. Make it numeric`
  refuse(caller, [{ message, column }])
}

export const prepareTarget = async (ask: Ask, caller: Caller, write: Write): Promise<Target> => {
  const { mode, fields, on } = write
  if (mode === 'replace') await lockIfThere(ask, write.table)
  const table = (await findTable(ask, write.table)) ?? (await createTable(ask, caller, write))
  if (mode === 'replace') await requireReplaceable(ask, caller, table)
  const columns = columnsFor(caller, table, fields)
  await requirePlainMoney(ask, caller, columns)
  return { table, mode, columns, keys: on.map(key => columns[fields.findIndex(({ name }) => name === key)]!) }
}

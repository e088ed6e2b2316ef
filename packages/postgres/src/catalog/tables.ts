import type { Ask } from '../session/session'
import { quoteTable, type TableName } from '../sql'
import { resolveTypes, selectObjects, type PostgresType } from './types'

export interface Column {
  readonly name: string
  readonly type: PostgresType
  readonly isNullable: boolean
  /** How many dimensions an array was declared with. The server does not hold its values to that. */
  readonly dimensions: number
}

export interface Table {
  /** Its name in SQL. */
  readonly sql: string
  /** False for a view or a foreign table, whose rows are worked out each time. */
  readonly isStored: boolean
  readonly isView: boolean
  /** Whether all its rows lie in one file, and this role may ask where. */
  readonly showsPositions: boolean
  readonly hasRowSecurity: boolean
  /** The server's estimate, if it has made one. */
  readonly rows: number | null
  /** Whether the database holds text as UTF-8, whose bytes sort by code point. */
  readonly isUtf8: boolean
  readonly columns: readonly Column[]
}

const TABLE = `SELECT relkind IN ('r', 'p', 'm') AS "isStored", relkind = 'v' AS "isView",
    relkind IN ('r', 'm') AND NOT relhassubclass AND has_table_privilege(oid, 'SELECT') AS "showsPositions",
    relrowsecurity AS "hasRowSecurity", CASE WHEN reltuples > 0 THEN reltuples::int8 END AS rows,
    getdatabaseencoding() = 'UTF8' AS "isUtf8"
  FROM pg_catalog.pg_class WHERE oid = to_regclass($1)`

const COLUMNS = `SELECT attname AS name, atttypid::int8 AS oid, atttypmod AS modifier, NOT attnotnull AS "isNullable",
    greatest(attndims, 1) AS dimensions
  FROM pg_catalog.pg_attribute WHERE attrelid = to_regclass($1) AND attnum > 0 AND NOT attisdropped ORDER BY attnum`

/** Undefined if there is no such table. */
export const findTable = async (ask: Ask, name: TableName): Promise<Table | undefined> => {
  const sql = quoteTable(name)
  const [table] = await selectObjects<Omit<Table, 'sql' | 'columns'>>(ask, { text: TABLE, values: [sql] })
  if (!table) return undefined
  type Row = Omit<Column, 'type'> & Pick<PostgresType, 'oid' | 'modifier'>
  const rows = await selectObjects<Row>(ask, { text: COLUMNS, values: [sql] })
  const types = await resolveTypes(ask, rows)
  return { ...table, sql, columns: rows.map(({ oid, modifier, ...column }, at) => ({ ...column, type: types[at]! })) }
}

const DEPENDANTS = `WITH RECURSIVE parts AS (
    SELECT to_regclass($1)::oid AS oid
    UNION SELECT inhrelid FROM pg_catalog.pg_inherits JOIN parts ON inhparent = parts.oid)
  SELECT DISTINCT conrelid::regclass::text FROM pg_catalog.pg_constraint
  WHERE contype = 'f' AND confdeltype IN ('c', 'n', 'd')
    AND confrelid IN (TABLE parts) AND conrelid NOT IN (TABLE parts) ORDER BY 1`

/** The other tables that a foreign key would change if this one's rows were deleted. */
export const findDependants = async (ask: Ask, { sql }: Table): Promise<string[]> =>
  (await ask({ text: DEPENDANTS, values: [sql] })).rows.map(([name]) => name!)

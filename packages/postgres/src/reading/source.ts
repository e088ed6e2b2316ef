// This folder makes a table or a query look like one of io's files, so that io fits it to a schema and deals with its bad
// rows. This file hides the difference between the two.
import { SchemaError } from '@twinframe/core/errors'
import { findTable, type Column, type Table } from '../catalog/tables'
import { resolveTypes } from '../catalog/types'
import type { Caller } from '../session/failure'
import type { Ask } from '../session/session'
import { quoteName, type Statement, type TableName } from '../sql'
import type { ResultField } from '../wire/exchange'

export interface SourceColumn extends Column {
  /** Its name in SQL. */
  readonly sql: string
}

/** What rows are selected from. */
export interface Source {
  /** What follows `FROM`. */
  readonly from: Statement
  readonly columns: readonly SourceColumn[]
  /** Undefined for a query. */
  readonly table?: Table
  /** What some of the columns are like now, by their positions. */
  describe(ask: Ask, positions: readonly number[]): Promise<(ResultField | undefined)[]>
}

export const tableSource = async (ask: Ask, { verb, subject }: Caller, name: TableName): Promise<Source> => {
  const table = await findTable(ask, name)
  if (!table) {
    const advice = /[A-Z"]/.test(String(name))
      ? '. Give its name as the catalogue has it, in the same case and without quotes'
      : ''
    throw new SchemaError(verb, [{ message: `there is no ${subject}${advice}` }])
  }
  const columns = table.columns.map(column => ({ ...column, sql: quoteName(column.name) }))
  return {
    from: { text: table.sql },
    columns,
    table,
    describe: async (ask, positions) => [
      ...(await ask(`SELECT ${positions.map(at => columns[at]!.sql)} FROM ${table.sql} LIMIT 0`)).fields,
    ],
  }
}

export const querySource = async (ask: Ask, { text, values }: Statement): Promise<Source> => {
  // The line end is for a query that ends with a comment.
  const subquery = `(${text.replace(/[\s;]+$/, '')}\n) AS query`
  const fieldsNow = async (ask: Ask): Promise<readonly ResultField[]> =>
    (await ask({ text: `SELECT * FROM ${subquery} LIMIT 0`, values })).fields
  const fields = await fieldsNow(ask)
  const types = await resolveTypes(
    ask,
    fields.map(({ dataTypeID, dataTypeModifier }) => ({ oid: dataTypeID, modifier: dataTypeModifier })),
  )
  // A query's own names may repeat.
  const columns = fields.map(({ name }, at) => ({
    name,
    sql: `c${at}`,
    type: types[at]!,
    isNullable: true,
    dimensions: 1,
  }))
  return {
    from: { text: columns.length > 0 ? `${subquery}(${columns.map(({ sql }) => sql)})` : subquery, values },
    columns,
    describe: (ask, positions) => fieldsNow(ask).then(now => positions.map(at => now[at])),
  }
}

import { DuckDBInstance } from '@duckdb/node-api'
import { Decimal } from 'decimal.js'

/** Runs statements in a fresh DuckDB, and gives the last one's rows. */
export const duckdb = async (...statements: string[]): Promise<Record<string, unknown>[]> => {
  const instance = await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false', threads: '1' })
  const connection = await instance.connect()
  try {
    await connection.run("SET TimeZone = 'UTC'")
    for (const statement of statements.slice(0, -1)) await connection.run(statement)
    return (await connection.runAndReadAll(statements.at(-1)!)).getRowObjectsJS()
  } finally {
    connection.closeSync()
    instance.closeSync()
  }
}

export const sqlText = (text: string): string => `'${text.replaceAll("'", "''")}'`

const tagOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1)

const isEntry = (value: unknown): boolean => tagOf(value) === 'Object' && Object.keys(value!).join() === 'key,value'

const sortedByKey = (entries: unknown[]): unknown[] =>
  entries
    .map(entry => JSON.stringify(entry))
    .sort()
    .map(entry => JSON.parse(entry))

/** A value of ours or of DuckDB's, in a form where the two are equal if they mean the same. */
export const comparable = (value: unknown): unknown => {
  if (typeof value === 'number' || typeof value === 'bigint') return String(value)
  if (Decimal.isDecimal(value)) return String(value.toNumber())
  if (typeof value !== 'object' || value === null) return value
  if (Array.isArray(value)) return value.every(isEntry) ? sortedByKey(value.map(comparable)) : value.map(comparable)
  switch (tagOf(value)) {
    case 'Date':
      return (value as Date).toISOString().replace('T00:00:00.000Z', '')
    case 'Uint8Array':
      return Buffer.from(value as Uint8Array).toString('hex')
    case 'Map':
      return comparable(Array.from(value as Map<unknown, unknown>, ([key, value]) => ({ key, value })))
    default:
      return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, comparable(member)]))
  }
}

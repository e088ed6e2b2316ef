// Names and values as PostgreSQL spells them. A name is always quoted, and a value is never part of a statement's text.
import { describeName, isDate, isDecimal, isRecord } from '@twinframe/core/schema/user-value'

export interface Statement {
  readonly text: string
  /** The values of `$1`, `$2` and so on, as text. */
  readonly values?: readonly (string | null)[]
}

/** `'orders'`, `'sales.orders'`, or `['sales', 'orders']` for names that have dots. Case matters, and nothing is quoted. */
export type TableName = string | readonly [name: string] | readonly [schema: string, name: string]

/** The server would cut a longer name short, which could make it another's. */
export const MAX_NAME_BYTES = 63

export const isName = (name: unknown): name is string =>
  typeof name === 'string' && name !== '' && !name.includes('\0') && Buffer.byteLength(name) <= MAX_NAME_BYTES

const partsOf = (table: TableName): readonly string[] => (typeof table === 'string' ? table.split('.') : table)

export const isTableName = (table: unknown): table is TableName => {
  const parts = partsOf(table as TableName)
  return Array.isArray(parts) && [1, 2].includes(parts.length) && parts.every(isName)
}

export const quoteName = (name: string): string => `"${name.replaceAll('"', '""')}"`

export const quoteTable = (table: TableName): string => partsOf(table).map(quoteName).join('.')

export const describeTableName = (table: TableName): string =>
  `PostgreSQL table ${partsOf(table).map(describeName).join('.')}`

export const bytesLiteral = ({ buffer, byteOffset, byteLength }: Uint8Array): string =>
  `\\x${Buffer.from(buffer, byteOffset, byteLength).toString('hex')}`

/** The elements of an array, or arrays of them for each further dimension. */
export type Elements = readonly (string | null | Elements)[]

export const arrayLiteral = (elements: Elements): string => {
  const spelt = elements.map(element => {
    if (element === null) return 'NULL'
    return typeof element === 'string' ? `"${element.replace(/["\\]/g, '\\$&')}"` : arrayLiteral(element)
  })
  return `{${spelt.join(',')}}`
}

const elementsOf = (values: readonly unknown[]): Elements =>
  Array.from(values, value => (Array.isArray(value) ? elementsOf(value) : parameterText(value)))

/** A query's parameter. The driver's own conversion gives a `Date` in the local zone, and a `Decimal` in quotes. */
export const parameterText = (value: unknown): string | null => {
  if (value === null || value === undefined) return null
  if (Array.isArray(value)) return arrayLiteral(elementsOf(value))
  if (isDate(value)) return value.toISOString()
  if (isDecimal(value)) return value.toFixed()
  if (ArrayBuffer.isView(value)) {
    const isBytes = (value as Uint8Array)[Symbol.toStringTag] === 'Uint8Array'
    return isBytes ? bytesLiteral(value as Uint8Array) : parameterText(Array.from(value as Float64Array))
  }
  if (isRecord(value)) return JSON.stringify(value)
  if (['object', 'function', 'symbol'].includes(typeof value)) throw new TypeError('it has no spelling in SQL')
  return String(value)
}

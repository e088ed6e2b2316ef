import { DataError, describeOrigin, ResourceError, type Origin } from '@twinframe/core/errors'
import { TIMESTAMP } from '@twinframe/core/functions/declaration'
import { isFloating, isNumber, timeUnitOf, type Schema } from '@twinframe/core/schema/schema'
import { describeName, describeValue } from '@twinframe/core/schema/user-value'
import { isMoment } from '@twinframe/io/table/convert'
import type { DataType, StructField } from '../connect/protocol'
import { readingTable } from '../connect/relations'
import type { Query } from '../query/query'
import { identifier } from '../sql/literals'
import { raw, sql, type Sql } from '../sql/node'
import type { Whole } from '../sql/term'
import { typeOf } from '../sql/types'
import { anyOf } from './adapt'
import { schemaOfType, typeName } from './data-types'
import type { Inquiry } from './source'

// Spark casts appended values to the table's types. It fails on an overflow, but rounds, cuts and pads without a word.

export interface TableColumn {
  readonly table: string
  readonly name: string
  readonly type: DataType
}

/** Spark shows CHAR and VARCHAR as STRING, and keeps the type that was declared under this key. */
const DECLARED_TYPE = '__CHAR_VARCHAR_TYPE_STRING'

const declaredType = async (session: Inquiry, { dataType, metadata }: StructField): Promise<DataType> => {
  const declared = (JSON.parse(metadata || '{}') as Record<string, string>)[DECLARED_TYPE]
  return declared === undefined ? dataType : session.parseType(declared)
}

/** None if there is no such table yet. */
export const tableColumnsOf = async (session: Inquiry, table: string): Promise<TableColumn[]> => {
  const fields = await session.columnsOf(readingTable(table)).catch((error: unknown) => {
    if (error instanceof ResourceError && error.message.includes('[TABLE_OR_VIEW_NOT_FOUND]')) return []
    throw error
  })
  return Promise.all(fields.map(async field => ({ table, name: field.name, type: await declaredType(session, field) })))
}

/** It rounds to 2⁶³ as a double, which Spark casts back to this same long. */
const GREATEST_LONG = sql`${2n ** 63n - 1n}L`

const scalarChanges = (node: Sql, from: Schema, type: DataType): Sql[] => {
  if (type.char) return [sql`length(string(${node})) <> ${type.char.length}`]
  if (type.varChar) return [sql`length(string(${node})) > ${type.varChar.length}`]
  const to = schemaOfType(type, true)
  if (from.kind === 'binary' && to?.kind === 'string') return [sql`NOT is_valid_utf8(string(${node}))`]
  // Between other kinds, Spark either keeps the whole value or refuses the column.
  if (!to || !((isNumber(from) && isNumber(to)) || (isMoment(from) && isMoment(to)))) return []
  const comesBack = sql`try_cast(try_cast(${node} AS ${raw(typeName(type))}) AS ${typeOf(from)}) <=> ${node}`
  return [sql`NOT (${comesBack})`, ...(from.kind === 'long' && isFloating(to) ? [sql`${node} = ${GREATEST_LONG}`] : [])]
}

/** The conditions under which a type would not hold a saved value as it is. */
const changes = ({ schema, node }: Whole, type: DataType, query: Query): Sql[] => {
  const inEach = (array: Sql, schema: Schema, type: DataType): Sql[] => {
    const item = query.name('item')
    const found = changes({ schema, node: item }, type, query)
    return found.length > 0 ? [sql`exists(${array}, ${item} -> ${anyOf(found)})`] : []
  }
  switch (schema.kind) {
    case 'array':
      return type.array ? inEach(node, schema.element, type.array.elementType) : []
    case 'map':
      if (!type.map) return []
      return [
        ...inEach(sql`map_keys(${node})`, schema.key, type.map.keyType),
        ...inEach(sql`map_values(${node})`, schema.value, type.map.valueType),
      ]
    case 'struct':
      return schema.fields.flatMap(({ name, schema }) => {
        const field = type.struct?.fields.find(field => field.name === name)
        return field ? changes({ schema, node: sql`${node}.${identifier(name)}` }, field.dataType, query) : []
      })
    default:
      return scalarChanges(node, timeUnitOf(schema) ? TIMESTAMP : schema, type)
  }
}

const describeType = (type: DataType): string => {
  const limited = type.char ?? type.varChar
  return limited ? `${type.kind!.toLowerCase()}(${limited.length})` : typeName(type)
}

/** A saved value, which is a `DataError` if a table's column would hold some other value in its place. */
export const storedUnchanged = (value: Whole, column: TableColumn, query: Query, origin: Origin): Sql => {
  const faults = changes(value, column.type, query)
  if (faults.length === 0) return value.node
  const raise = query.raiseWithTexts([sql`string(${value.node})`], ([text]) => {
    const expected = describeType(column.type)
    return new DataError(
      `${describeOrigin(origin)}: the column ${describeName(column.name)} of ${column.table} is ${expected}, which ` +
        `cannot hold ${describeValue(text)} unchanged. Change the value first, as with round, or alter the table.`,
      { column: column.name, expected, value: text },
    )
  })
  return sql`if(${anyOf(faults)}, ${raise}, ${value.node})`
}

import { DataError, describeOrigin, type Origin } from '@twinframe/core/errors'
import type { Schema } from '@twinframe/core/schema/schema'
import { describeName } from '@twinframe/core/schema/user-value'
import { NULL_PARTITION } from '@twinframe/io/bytes/partition-names'
import { isNested } from '@twinframe/io/text/print'
import type { Query } from '../query/query'
import { quote } from '../sql/literals'
import { isNull, list, sql, type Sql } from '../sql/node'
import { fieldOf, wholeOf, type SqlTerm } from '../sql/term'
import { fineTimeAsText } from './fine-times'
import { bytesAsText, isAmong } from './text'

// Values in the forms that Spark's writers are given.

/** A value with users' names for its fields, and with a MAP for a map. As `text`, it is ready to be made JSON. */
export const saved = (term: SqlTerm, text: boolean, depth = 0): Sql => {
  const { schema, node } = wholeOf(term)
  const item = sql`saved${depth}`
  const inner = (schema: Schema, node: Sql): Sql => saved({ schema, node }, text, depth + 1)
  switch (schema.kind) {
    case 'null':
      // No format has a type for it.
      return sql`boolean(${node})`
    case 'binary':
      return text ? bytesAsText(node) : node
    case 'long':
      if (!schema.timeUnit) return node
      return text ? fineTimeAsText(node, schema.timeUnit) : sql`timestamp_micros(${node})`
    case 'array':
      return sql`transform(${node}, ${item} -> ${inner(schema.element, item)})`
    case 'map': {
      const [key, value] = [inner(schema.key, sql`${item}.f0`), inner(schema.value, sql`${item}.f1`)]
      return sql`map_from_entries(transform(${node}, ${item} -> struct(${text ? sql`string(${key})` : key}, ${value})))`
    }
    case 'struct': {
      // Spark writes no struct without fields, but in JSON an empty map looks the same.
      if (schema.fields.length === 0)
        return sql`if(${isNull(node)}, NULL, CAST(${schema.form === 'record' ? sql`map() AS MAP<STRING, STRING>` : sql`array() AS ARRAY<STRING>`}))`
      const parts = schema.fields.map((_, index) => saved(fieldOf(term, index), text, depth))
      // JSON's arrays may mix types, and Spark's only by way of VARIANT.
      const value =
        text && schema.form !== 'record'
          ? sql`array(${list(parts.map(part => sql`variant_get(to_variant_object(array(${part})), '$[0]')`))})`
          : sql`named_struct(${list(parts.map((part, index) => sql`${quote(schema.fields[index]!.name)}, ${part}`))})`
      return schema.nullable ? sql`if(${isNull(node)}, NULL, ${value})` : value
    }
    default:
      return node
  }
}

export const csvField = (term: SqlTerm, escapeFormulas: boolean): Sql => {
  const value = saved(term, true)
  if (isNested(term.schema)) return sql`to_json(${value}, map('ignoreNullFields', 'false'))`
  // Spark's writer would give a small decimal an exponent.
  if (term.schema.kind === 'decimal') return sql`string(${value})`
  if (term.schema.kind !== 'string' || !escapeFormulas) return value
  return sql`if(${value} RLIKE ${quote("^'*[=+@\\t\\r-]")}, concat(${quote("'")}, ${value}), ${value})`
}

/** Spark would put these texts in the partition of nulls. */
export const partitionKey = (term: SqlTerm, query: Query, name: string, origin: Origin): Sql => {
  const value = saved(term, false)
  if (term.schema.kind !== 'string') return value
  const problem = `column ${describeName(name)}: Spark cannot tell an empty text, or ${NULL_PARTITION}, from null in a partition's name`
  const raise = query.raise([], () => new DataError(`${describeOrigin(origin)}: ${problem}`, { column: name }))
  return sql`if(${isAmong(value, ['', NULL_PARTITION])}, ${raise}, ${value})`
}

/** A null in the only column is an empty line, which Spark's writer would leave out. */
export const onlyCsvField = (field: Sql, query: Query, origin: Origin): Sql => {
  const problem = 'Spark cannot write a null in CSV of one column; fill it with orElse, or add a column'
  return sql`coalesce(${field}, ${query.raise([], () => new DataError(`${describeOrigin(origin)}: ${problem}`))})`
}

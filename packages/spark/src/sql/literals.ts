import { textOf } from '@twinframe/core/functions/text'
import { elementOf, type Schema } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import { fieldName, sqlType } from './types'

/** Any text as a literal, inside which no quote, backslash, `${…}` or control character is left. */
export const quote = (text: string): string =>
  `'${text.replace(/['\\$\p{Cc}]/gu, mark => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`)}'`

/** Any text as the name of a file's column or of a table. */
export const identifier = (name: string): string => `\`${name.replaceAll('`', '``')}\``

export const nullOf = (schema: Schema): string => `CAST(NULL AS ${sqlType(schema)})`

export const structOf = (fields: readonly string[]): string =>
  `named_struct(${fields.map((field, position) => `'${fieldName(position)}', ${field}`).join(', ')})`

/** In brackets if negative, since two minus signs in a row would start a comment. */
const signed = (number: string): string => (number.startsWith('-') ? `(${number})` : number)

export const doubleLiteral = (value: number): string => {
  if (!Number.isFinite(value)) return `double('${value}')`
  return Object.is(value, -0) ? "double('-0')" : signed(`${value}D`)
}

/** A stored value as SQL of exactly its schema's type. */
export const literalOf = (value: Value, schema: Schema): string => {
  if (value === null) return nullOf(schema)
  switch (schema.kind) {
    case 'null':
    case 'boolean':
      return String(value)
    case 'int':
    case 'long':
      return signed(`${value}L`)
    case 'double':
      return doubleLiteral(value as number)
    case 'float':
      return `float(${doubleLiteral(value as number)})`
    case 'decimal':
      return `CAST('${textOf(value, schema)}' AS ${sqlType(schema)})`
    case 'string':
      return quote(value as string)
    case 'binary':
      return `X'${Buffer.from(value as Uint8Array).toString('hex')}'`
    case 'date':
      return `DATE '${textOf(value, schema)}'`
    case 'timestamp':
      return `TIMESTAMP '${textOf(value, schema)}'`
    case 'struct':
      return structOf(schema.fields.map((field, index) => literalOf((value as Value[])[index]!, field.schema)))
    case 'array':
    case 'map': {
      const elements = (value as Value[]).map(element => literalOf(element, elementOf(schema)))
      return elements.length > 0 ? `array(${elements.join(', ')})` : `CAST(array() AS ${sqlType(schema)})`
    }
  }
}

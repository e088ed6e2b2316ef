import type { castFunctions } from '@twinframe/core/functions/casts'
import { conversion } from '@twinframe/core/functions/conversion'
import { isFloating, storedPartsOf, type Schema } from '@twinframe/core/schema/schema'
import { doubleLiteral, nullOf, quote } from '../sql/literals'
import { sql, type Sql } from '../sql/node'
import { isOneOf } from '../sql/sql-map'
import { sqlType, typeOf } from '../sql/types'
import { trimmed } from './strings'
import { beyondInt, failIfNull, type Translation, type Translations } from './translation'

const INTEGER = quote('^[+-]?[0-9]+\\z')
const NUMBER = quote('(?i)^([+-]?(([0-9]+[.]?[0-9]*|[.][0-9]+)(e[+-]?[0-9]+)?|inf(inity)?)|nan)\\z')
const ISO_TIMESTAMP = quote("yyyy-MM-dd'T'HH:mm:ss.SSS'Z'")

/** Java's text for a double, which Spark makes a decimal of, is the shortest within these digits around the point. */
const SHORTEST_TEXT = { before: 15, after: 18 }

const cast = (node: Sql, to: Schema): Sql => sql`CAST(${node} AS ${typeOf(to)})`

/** An exact number of another type, or null. */
const fitted = (node: Sql, to: Schema): Sql => {
  const attempt = sql`try_cast(${node} AS ${typeOf(to)})`
  return to.kind === 'int' ? sql`if(${beyondInt(attempt)}, NULL, ${attempt})` : attempt
}

const narrowed = (double: Sql, to: Schema): Sql => (to.kind === 'float' ? sql`float(${double})` : double)

const fromString = (node: Sql, to: Schema): Sql | undefined => {
  const text = trimmed(node)
  switch (to.kind) {
    case 'binary':
      return cast(node, to)
    case 'boolean':
      return sql`(CASE WHEN lower(${text}) IN ('true', 't', 'yes', 'y', '1') THEN true WHEN lower(${text}) IN ('false', 'f', 'no', 'n', '0') THEN false END)`
    case 'int':
    case 'long':
      return fitted(sql`if(${text} RLIKE ${INTEGER}, ${text}, NULL)`, to)
    case 'float':
    case 'double':
      return narrowed(sql`try_cast(if(${text} RLIKE ${NUMBER}, ${text}, NULL) AS DOUBLE)`, to)
    default:
      return undefined
  }
}

const fromNumber = (node: Sql, from: Schema, to: Schema): Sql | undefined => {
  if (to.kind === 'boolean') return sql`(${node} <> 0)`
  if (isFloating(to)) return narrowed(sql`double(${node})`, to)
  if (!isFloating(from)) return conversion(from, to)!.safe ? cast(node, to) : fitted(node, to)
  // Spark would take 2^63 for the highest long.
  if (to.kind !== 'decimal') return fitted(sql`if(${node} < ${doubleLiteral(2 ** 63)}, ${node}, NULL)`, to)
  const isShortest = to.precision - to.scale <= SHORTEST_TEXT.before && to.scale <= SHORTEST_TEXT.after
  return isShortest ? fitted(sql`double(${node})`, to) : undefined
}

/** Null where the value has no counterpart. */
const converted = (node: Sql, from: Schema, to: Schema): Sql | undefined => {
  if (from.kind === 'null') return nullOf(to)
  if (from.kind === 'struct' || from.kind === 'array' || from.kind === 'map') {
    return conversion(from, to)!.safe && castsPlainly(from, to) ? cast(node, to) : undefined
  }
  if (from.kind === to.kind && sqlType(from) === sqlType(to)) return node
  if (from.kind === 'string') return fromString(node, to)
  if (from.kind === 'binary') return sql`try_validate_utf8(${cast(node, to)})`
  if (to.kind === 'string') {
    if (isFloating(from)) return undefined
    return from.kind === 'timestamp' ? sql`date_format(${node}, ${ISO_TIMESTAMP})` : cast(node, to)
  }
  if (from.kind === 'date' || from.kind === 'timestamp') return cast(node, to)
  return fromNumber(from.kind === 'boolean' ? sql`int(${node})` : node, from, to)
}

/** Whether one `CAST` of the whole does for every part. */
const castsPlainly = (from: Schema, to: Schema): boolean => {
  if (from.kind === 'null') return true
  const targets = storedPartsOf(to)
  if (from.kind === 'struct' || targets.length > 0) {
    return storedPartsOf(from).every((part, index) => castsPlainly(part, targets[index]!))
  }
  const value = sql`value`
  const result = converted(value, from, to)
  return result !== undefined && isOneOf(result, [value, sql`double(${value})`, cast(value, to)])
}

const attempt: Translation = ({ call, types }, value) => converted(value, types[0]!, call.schema)

export const castTranslations: Translations<typeof castFunctions> = {
  cast: attempt,
  unsafeCast: attempt,
  castOrFail: (context, value) => {
    const result = attempt(context, value)
    return result && failIfNull(context, result)
  },
}

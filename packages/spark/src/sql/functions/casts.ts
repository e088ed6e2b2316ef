import type { castFunctions } from '@twinframe/core/functions/casts'
import { conversion } from '@twinframe/core/functions/conversion'
import type { Schema } from '@twinframe/core/schema/schema'
import { doubleLiteral, nullOf, quote } from '../literals'
import { contentsOf, isFloating, sqlType } from '../types'
import { trimmed } from './strings'
import { beyondInt, failIfNull, type Translation, type Translations } from './translation'

const INTEGER = quote('^[+-]?[0-9]+\\z')
const NUMBER = quote('(?i)^([+-]?(([0-9]+[.]?[0-9]*|[.][0-9]+)(e[+-]?[0-9]+)?|inf(inity)?)|nan)\\z')
const ISO_TIMESTAMP = quote("yyyy-MM-dd'T'HH:mm:ss.SSS'Z'")

/** Java's text for a double, which Spark makes a decimal of, is the shortest within these digits around the point. */
const SHORTEST_TEXT = { before: 15, after: 18 }

const cast = (sql: string, to: Schema): string => `CAST(${sql} AS ${sqlType(to)})`

/** An exact number of another type, or null. */
const fitted = (sql: string, to: Schema): string => {
  const attempt = `try_cast(${sql} AS ${sqlType(to)})`
  return to.kind === 'int' ? `if(${beyondInt(attempt)}, NULL, ${attempt})` : attempt
}

const narrowed = (double: string, to: Schema): string => (to.kind === 'float' ? `float(${double})` : double)

const fromString = (sql: string, to: Schema): string | undefined => {
  const text = trimmed(sql)
  switch (to.kind) {
    case 'binary':
      return cast(sql, to)
    case 'boolean':
      return `(CASE WHEN lower(${text}) IN ('true', 't', 'yes', 'y', '1') THEN true WHEN lower(${text}) IN ('false', 'f', 'no', 'n', '0') THEN false END)`
    case 'int':
    case 'long':
      return fitted(`if(${text} RLIKE ${INTEGER}, ${text}, NULL)`, to)
    case 'float':
    case 'double':
      return narrowed(`try_cast(if(${text} RLIKE ${NUMBER}, ${text}, NULL) AS DOUBLE)`, to)
    default:
      return undefined
  }
}

const fromNumber = (sql: string, from: Schema, to: Schema): string | undefined => {
  if (to.kind === 'boolean') return `(${sql} <> 0)`
  if (isFloating(to)) return narrowed(`double(${sql})`, to)
  if (!isFloating(from)) return conversion(from, to)!.safe ? cast(sql, to) : fitted(sql, to)
  // Spark would take 2^63 for the highest long.
  if (to.kind !== 'decimal') return fitted(`if(${sql} < ${doubleLiteral(2 ** 63)}, ${sql}, NULL)`, to)
  const isShortest = to.precision - to.scale <= SHORTEST_TEXT.before && to.scale <= SHORTEST_TEXT.after
  return isShortest ? fitted(`double(${sql})`, to) : undefined
}

/** Null where the value has no counterpart. */
const converted = (sql: string, from: Schema, to: Schema): string | undefined => {
  if (from.kind === 'null') return nullOf(to)
  if (from.kind === 'struct' || from.kind === 'array' || from.kind === 'map') {
    return conversion(from, to)!.safe && castsPlainly(from, to) ? cast(sql, to) : undefined
  }
  if (from.kind === to.kind && sqlType(from) === sqlType(to)) return sql
  if (from.kind === 'string') return fromString(sql, to)
  if (from.kind === 'binary') return `try_validate_utf8(${cast(sql, to)})`
  if (to.kind === 'string') {
    if (isFloating(from)) return undefined
    return from.kind === 'timestamp' ? `date_format(${sql}, ${ISO_TIMESTAMP})` : cast(sql, to)
  }
  if (from.kind === 'date' || from.kind === 'timestamp') return cast(sql, to)
  return fromNumber(from.kind === 'boolean' ? `int(${sql})` : sql, from, to)
}

/** Whether one `CAST` of the whole does for every part. */
const castsPlainly = (from: Schema, to: Schema): boolean => {
  if (from.kind === 'null') return true
  const targets = contentsOf(to)
  if (from.kind === 'struct' || targets.length > 0) {
    return contentsOf(from).every((part, index) => castsPlainly(part, targets[index]!))
  }
  return ['x', 'double(x)', cast('x', to)].includes(converted('x', from, to) ?? '')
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

// Turns a value of the type that Spark found in a file into the type that the user's schema asks for, in SQL. It is
// Spark's counterpart of io's `table/convert.ts`.
import { DOUBLE, LONG, TIMESTAMP } from '@twinframe/core/functions/declaration'
import { encoder } from '@twinframe/core/schema/encode'
import {
  isFiniteDouble,
  isFloating,
  isNumber,
  storedPartsOf,
  timeUnitOf,
  variantsOf,
  type MapType,
  type Schema,
  type StructType,
} from '@twinframe/core/schema/schema'
import { fieldSources, isMoment, RANGES } from '@twinframe/io/table/convert'
import type { BinarySpelling } from '@twinframe/io/text/bytes'
import { storedTime } from '../functions/times'
import { beyondInt, outside } from '../functions/translation'
import { identifier, literalOf, nullOf, structOf } from '../sql/literals'
import { isNotNull, isNull, joined, list, sql, type Sql } from '../sql/node'
import { asKey, sortable } from '../sql/ordering'
import type { Whole } from '../sql/term'
import { sqlType, typeOf } from '../sql/types'
import { jsonShape, namedType, TEXT } from './data-types'
import { fineTimeAsTimestamp, fineTimeFrom, fineTimeFromText } from './fine-times'
import { underAnySpelling } from './spellings'
import { bytesOf, isNotOneValue, isNullText, parsed, parsedJson } from './text'

/** A file's value as a schema wants it. The value is left as plain as can be, so that filters reach the file's index. */
export interface Adapted {
  /** It never raises an error, and means nothing where a fault holds. */
  readonly node: Sql
  /** Conditions under which the file's value does not fit. */
  readonly faults: readonly Sql[]
}

export interface Adapting {
  /** Set where strings are the text of any type, as in CSV and JSON. */
  readonly decimalMark?: string
  /** How such text spells bytes, if the user has said. */
  readonly binary?: BinarySpelling
  /** Other spellings of fields, which JSON inside a string may have. */
  readonly keys?: readonly string[]
  /** A new name for a lambda's parameter. */
  readonly variable: () => Sql
}

export const anyOf = (conditions: readonly Sql[]): Sql =>
  conditions.length > 0 ? sql`(${joined(conditions, ' OR ')})` : sql`false`

/** Each of these stands for several of Spark's types: integers of any width, collations, and times with no zone. */
const LOOSE_KINDS: ReadonlySet<Schema['kind']> = new Set(['int', 'string', 'timestamp'])

const cast = ({ schema: from, node }: Whole, to: Schema): Sql =>
  sqlType(from) === sqlType(to) && !LOOSE_KINDS.has(from.kind) ? node : sql`CAST(${node} AS ${typeOf(to)})`

const number = (given: Whole, to: Schema): Adapted => {
  const { schema: from, node } = given
  // The least and greatest values in a file's index leave out NaN, so a filter that reached it would lose those rows.
  const unindexed = isFloating(from) ? sql`nanvl(${node}, ${node})` : node
  if (isFloating(to)) return { node: cast({ schema: from, node: unindexed }, to), faults: [] }
  const isWidening = to.kind !== 'decimal' ? from.kind === 'int' || from.kind === 'long' : sqlType(from) === sqlType(to)
  const value = isWidening ? cast(given, to) : sql`try_cast(${node} AS ${typeOf(to)})`
  const faults = isWidening ? [] : [sql`NOT (try_cast(${value} AS ${typeOf(from)}) <=> ${node})`]
  return { node: value, faults: to.kind === 'int' ? [...faults, beyondInt(value)] : faults }
}

const moment = (given: Whole, to: Schema): Adapted => {
  const { schema: from, node } = given
  const isCut = from.kind === 'timestamp' && to.kind === 'timestamp'
  const value = isCut ? sql`date_trunc('millisecond', ${cast(given, to)})` : cast(given, to)
  const { min, max } = RANGES[to.kind]!
  const hasTimeOfDay = from.kind === 'timestamp' && to.kind === 'date' ? [sql`${value} <> ${node}`] : []
  return { node: value, faults: [outside(storedTime(value, to), min, max), ...hasTimeOfDay] }
}

const typedScalar = (value: Whole, to: Schema): Adapted | undefined => {
  const from = value.schema
  const [fromUnit, toUnit] = [timeUnitOf(from), timeUnitOf(to)]
  if (toUnit) return fineTimeFrom(value, toUnit)
  if (fromUnit) return isMoment(to) ? moment(fineTimeAsTimestamp(value.node, fromUnit), to) : undefined
  if (isNumber(from) && isNumber(to)) return number(value, to)
  if (isMoment(from) && isMoment(to)) return moment(value, to)
  if (from.kind === 'binary' && to.kind === 'string')
    return { node: cast(value, to), faults: [sql`NOT is_valid_utf8(${cast(value, to)})`] }
  return from.kind === to.kind || (from.kind === 'string' && to.kind === 'binary')
    ? { node: cast(value, to), faults: [] }
    : undefined
}

const textScalar = (text: Sql, to: Schema, decimalMark: string, binary: Adapting['binary']): Adapted => {
  const unit = timeUnitOf(to)
  const node = unit
    ? fineTimeFromText(text, unit)
    : to.kind === 'binary'
      ? bytesOf(text, binary)
      : parsed(text, to, decimalMark)
  const schema = isMoment(to) ? TIMESTAMP : isFloating(to) ? DOUBLE : to.kind === 'int' ? LONG : to
  const typed = typedScalar({ schema, node }, to)!
  const unreadable = sql`${isNull(node)} AND ${to.nullable ? sql`NOT ${isNullText(text)}` : isNotNull(text)}`
  return { node: typed.node, faults: [unreadable, ...typed.faults] }
}

/** Adapts each element of an array, by a function of the element's SQL. */
const each = (array: Sql, { variable }: Adapting, adaptOne: (element: Sql) => Adapted | undefined) => {
  const element = variable()
  const one = adaptOne(element)
  return (
    one && {
      node: sql`transform(${array}, ${element} -> ${one.node})`,
      faults: [sql`exists(${array}, ${element} -> ${anyOf(one.faults)})`],
    }
  )
}

const together = (parts: readonly (Adapted | undefined)[]): Adapted | undefined =>
  parts.every(part => part !== undefined)
    ? { node: structOf(parts.map(part => part.node)), faults: parts.flatMap(part => part.faults) }
    : undefined

/** The part of a file's value for each field, if it has one. JSON lists a tuple's parts in an array. */
const partsOf = ({ schema: from, node }: Whole, to: StructType, context: Adapting): (Whole | undefined)[] => {
  if (from.kind !== 'struct') return to.fields.map((_, index) => ({ schema: TEXT, node: sql`get(${node}, ${index})` }))
  if (context.decimalMark !== undefined) return underAnySpelling(from, to, node)
  return fieldSources(from, to).map(source => {
    const field = from.fields[source ?? -1]
    return field && { schema: field.schema, node: sql`${node}.${identifier(field.name)}` }
  })
}

const struct = ({ schema: from, node }: Whole, to: StructType, context: Adapting): Adapted | undefined => {
  const isListed = from.kind === 'array' && to.form !== 'record' && context.decimalMark !== undefined
  if (from.kind !== 'struct' && !isListed) return undefined
  const parts = partsOf({ schema: from, node }, to, context)
  const fields = together(
    to.fields.map(({ schema }, index) => {
      const part = parts[index]
      return part ? adapt(part, schema, context) : schema.nullable ? { node: nullOf(schema), faults: [] } : undefined
    }),
  )
  if (!fields) return undefined
  const faults = isListed ? [sql`array_size(${node}) <> ${to.fields.length}`, ...fields.faults] : fields.faults
  return {
    node: sql`if(${isNull(node)}, NULL, ${fields.node})`,
    faults: [sql`${isNotNull(node)} AND ${anyOf(faults)}`],
  }
}

const map = (node: Sql, from: MapType, to: MapType, context: Adapting): Adapted | undefined => {
  const entries = each(sql`map_entries(${node})`, context, entry => {
    const key = adapt({ schema: from.key, node: sql`${entry}.key` }, to.key, context)
    const value = adapt({ schema: from.value, node: sql`${entry}.value` }, to.value, context)
    return together([key && { ...key, node: asKey({ schema: to.key, node: key.node }) }, value])
  })
  if (!entries) return undefined
  const names = [context.variable(), context.variable()]
  const [a, b] = names.map(name => sortable({ schema: to.key, node: sql`${name}.f0` })) as [Sql, Sql]
  return {
    node: sql`array_sort(${entries.node}, (${list(names)}) -> if(${a} < ${b}, -1, if(${a} > ${b}, 1, 0)))`,
    faults: [...entries.faults, sql`array_size(array_distinct(${entries.node}.f0)) < size(${node})`],
  }
}

const present = (value: Whole, to: Schema, context: Adapting): Adapted | undefined => {
  const { schema: from, node } = value
  if (from.kind === 'null') return { node: nullOf(to), faults: [] }
  const isNested = to.kind === 'struct' || storedPartsOf(to).length > 0
  if (from.kind === 'string' && context.decimalMark !== undefined) {
    if (!isNested) return textScalar(node, to, context.decimalMark, context.binary)
    const schema = jsonShape(to, context.keys)
    const json = parsedJson(node, namedType(schema))
    const adapted = present({ schema, node: json }, to, { ...context, decimalMark: '.' })
    return adapted && { ...adapted, faults: [isNotOneValue(node), ...adapted.faults] }
  }
  if (to.kind === 'struct') return struct(value, to, context)
  if (to.kind === 'map') return from.kind === 'map' ? map(node, from, to, context) : undefined
  if (to.kind !== 'array') return typedScalar(value, to)
  if (from.kind !== 'array') return undefined
  return each(node, context, element => adapt({ schema: from.element, node: element }, to.element, context))
}

/** Whether SQL can check this level of a schema, or only JavaScript can. */
export const isCheckedInSql = (schema: Schema): boolean =>
  !schema.custom && !variantsOf(schema) && (!schema.refinement || !!schema.refinement.values || isFiniteDouble(schema))

/** Undefined if no value of the one type could be read as the other. */
export const adapt = (value: Whole, to: Schema, context: Adapting): Adapted | undefined => {
  const adapted = present(value, to, context)
  if (!adapted) return undefined
  const faults = to.nullable ? [...adapted.faults] : [isNull(value.node), ...adapted.faults]
  if (isFiniteDouble(to)) faults.push(sql`isnan(${adapted.node} - ${adapted.node})`)
  if (to.refinement?.values && isCheckedInSql(to)) {
    const encode = encoder({ ...to, nullable: false })
    const allowed = to.refinement.values.map(one => literalOf(encode(one), to))
    faults.push(sql`NOT array_contains(array(${list(allowed)}), ${adapted.node})`)
  }
  return { node: adapted.node, faults }
}

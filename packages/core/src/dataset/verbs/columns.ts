// This folder holds the workings of the verbs, without row types. Each resolves its arguments, and reduces itself to an
// engine's primitives. The verbs in this file work on one row at a time.
import type { URIS } from 'fp-ts/HKT'
import type { Resolver } from '../../columns/resolver'
import { unknownName } from '../../columns/suggestions'
import type { Origin } from '../../errors'
import { input, record, tuple, type NamedExpression } from '../../expression/build'
import type { Expression } from '../../expression/expression'
import type { Codec } from '../../schema/codecs'
import { describeSchema } from '../../schema/describe'
import { schemaOf } from '../../schema/from-codec'
import { elementOf, fieldIndex, orNull, simple, tupleSchema, variantsOf } from '../../schema/schema'
import type { ArrayType, MapType, Schema, StructType } from '../../schema/schema'
import { keptVariants } from '../../schema/tagged-union'
import { describeValue, isRecord } from '../../schema/user-value'
import {
  applied,
  mistake,
  nameOrValue,
  originOf,
  project,
  requireRecord,
  resolve,
  subsetOf,
  tracedTo,
} from '../relation'
import type { Relation } from '../relation'
import { columnsOf, partsOfRow } from '../rows'
import { computeWindows } from './inline-windows'

export const ownColumns = <F extends URIS>({ schema }: Relation<F>, origin: Origin): NamedExpression[] => {
  requireRecord(schema, origin)
  return columnsOf(input(schema))
}

/** A record of columns, unless two would have one name. */
export const distinctRecord = (columns: readonly NamedExpression[], origin: Origin): Expression => {
  const seen = new Set<string>()
  const repeated = new Set(columns.map(({ name }) => name).filter(name => seen.has(name) || !seen.add(name)))
  if (repeated.size === 0) return record(columns)
  const names = Array.from(repeated, name => JSON.stringify(name)).join(', ')
  throw mistake(origin, `the result would have more than one column named ${names}; give each its own name`)
}

/** A record of some of a row's `own` columns, and perhaps others. A tagged union stays one while it has its tag. */
export const keepingUnion = (row: Schema, own: readonly NamedExpression[], result: Expression): Expression => {
  const union = variantsOf(row)
  if (!union || result.kind !== 'struct') return result
  const schema = result.schema as Schema<StructType>
  const formerNames = result.fields.map(part => own.find(({ expression }) => expression === part)?.name)
  const variants = keptVariants(union, schema.fields, formerNames)
  return variants ? { ...result, schema: { ...schema, variants } } : result
}

/** New rows from an expression whose columns may use `over`. */
const reshape = <F extends URIS>(
  rows: Relation<F>,
  origin: Origin,
  gather: (resolver: Resolver) => Expression,
): Relation<F> => {
  const { extended, expression } = computeWindows(rows, origin, gather)
  return tracedTo(project(extended, expression, origin), rows, 'reshaped')
}

export const select = <F extends URIS>(rows: Relation<F>, selectors: readonly unknown[]): Relation<F> =>
  reshape(rows, originOf('select'), resolver => resolver.selection(selectors))

export const asTyped = <F extends URIS>(rows: Relation<F>, codec: Codec): Relation<F> => {
  const origin = originOf('asTyped')
  const schema = schemaOf(codec, origin.verb)
  return project(
    rows,
    resolve(rows, origin, resolver => resolver.rowAs(schema)),
    origin,
  )
}

export const withColumns = <F extends URIS>(
  rows: Relation<F>,
  selectors: readonly unknown[],
  origin = originOf('withColumns'),
): Relation<F> => {
  const existing = ownColumns(rows, origin)
  const columns = [...existing]
  return reshape(rows, origin, resolver => {
    for (const added of resolver.named(selectors)) {
      const position = fieldIndex(rows.schema as StructType, added.name)
      columns[position < 0 ? columns.length : position] = added
    }
    return keepingUnion(rows.schema, existing, record(columns))
  })
}

export const drop = <F extends URIS>(rows: Relation<F>, selectors: readonly unknown[]): Relation<F> => {
  const origin = originOf('drop')
  const existing = ownColumns(rows, origin)
  const dropped = new Set(resolve(rows, origin, resolver => resolver.positions(selectors)))
  const kept = record(existing.filter((_, position) => !dropped.has(position)))
  return project(rows, keepingUnion(rows.schema, existing, kept), origin)
}

export const rename = <F extends URIS>(rows: Relation<F>, names: unknown): Relation<F> => {
  const origin = originOf('rename')
  const existing = ownColumns(rows, origin)
  if (!isRecord(names)) throw mistake(origin, `expected { oldName: 'newName' }, but got ${describeValue(names)}`)
  const known = existing.map(({ name }) => name)
  resolve(rows, origin, resolver => {
    for (const [from, to] of Object.entries(names)) {
      if (fieldIndex(rows.schema as StructType, from) < 0) resolver.report(unknownName(from, known))
      if (typeof to !== 'string') {
        resolver.report({
          message: `the new name of "${from}" must be a string, not ${describeValue(to)}`,
          column: from,
        })
      }
    }
  })
  const renamed = existing.map(({ name, expression }) => ({
    name: Object.hasOwn(names, name) ? (names[name] as string) : name,
    expression,
  }))
  return project(rows, keepingUnion(rows.schema, existing, distinctRecord(renamed, origin)), origin)
}

/** A step that changes nothing, and whose origin carries the label. */
export const named = <F extends URIS>(rows: Relation<F>, label: unknown): Relation<F> => {
  const origin = originOf('named')
  if (typeof label !== 'string' || label === '')
    throw mistake(origin, `expected a label, but got ${describeValue(label)}`)
  return tracedTo(project(rows, input(rows.schema), { ...origin, label }), rows, [])
}

export const keepWhere = <F extends URIS>(rows: Relation<F>, condition: Expression, origin: Origin): Relation<F> =>
  subsetOf(rows, 'where', { schema: rows.schema, origin, condition })

export const where = <F extends URIS>(
  rows: Relation<F>,
  condition: unknown,
  origin = originOf('where'),
): Relation<F> => {
  const { extended, expression, row } = computeWindows(rows, origin, resolver => resolver.condition(condition))
  const kept = keepWhere(extended, expression, origin)
  return extended === rows ? kept : tracedTo(project(kept, row, origin), rows, [])
}

/** Gives `[row, position, element]` for each element of an array or a map. */
export const unnest = <F extends URIS>(
  rows: Relation<F>,
  collection: Expression,
  outer: boolean,
  origin: Origin,
): Relation<F> => {
  const element = elementOf(collection.schema as ArrayType | MapType)
  const schema = tupleSchema([rows.schema, simple('int', outer), orNull(element, outer)])
  return applied('explode', { schema, origin, collection, outer }, [rows, [0]])
}

export interface ExplodeOptions {
  /** Whether a row with no elements is kept, once, with null for the element. */
  readonly outer?: boolean
  /** Whether each element's position, from 0, follows it. */
  readonly position?: boolean
}

export const explode = <F extends URIS>(rows: Relation<F>, column: unknown, options: ExplodeOptions): Relation<F> => {
  const origin = originOf('explode')
  const collection = resolve(rows, origin, resolver => nameOrValue(resolver, column))
  if (collection.schema.kind !== 'array' && collection.schema.kind !== 'map') {
    throw mistake(origin, `expected an array or a map, but the column is ${describeSchema(collection.schema)}`)
  }
  const unnested = unnest(rows, collection, options.outer ?? false, origin)
  const [row, position, element] = partsOfRow(unnested.schema) as [Expression, Expression, Expression]
  const result = tuple(options.position ? [row, element, position] : [row, element])
  return tracedTo(project(unnested, result, origin), rows, [0])
}

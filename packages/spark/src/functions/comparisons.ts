import { commonType } from '@twinframe/core/functions/coercion'
import type { comparisonFunctions } from '@twinframe/core/functions/comparison'
import { scaleOf } from '@twinframe/core/functions/exact'
import type { searchFunctions } from '@twinframe/core/functions/searches'
import { normalizer } from '@twinframe/core/schema/ordering'
import { storedPartsOf } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import { literalOf } from '../sql/literals'
import { isNull, list, raw, sql, type Sql } from '../sql/node'
import { asKey, ordersAlike, sortable } from '../sql/ordering'
import type { Whole } from '../sql/term'
import { strictly, type CallContext, type Translation, type Translations } from './translation'

const comparison =
  (symbol: string, comparable: (value: Whole) => Sql = value => value.node): Translation =>
  ({ types: [left, right] }, a, b) => {
    // No type holds both decimals, and Spark would round one of them.
    if (scaleOf(left!) !== scaleOf(right!)) return undefined
    // Both must take one shape, although a part may be nullable in only one of them.
    const schema = commonType(left!, right!) ?? left!
    return sql`(${comparable({ schema, node: a })} ${raw(symbol)} ${comparable({ schema, node: b })})`
  }

const extreme =
  (name: string): Translation =>
  ({ call }, ...operands) => {
    if (operands.length === 1) return operands[0]
    return ordersAlike(call.schema) ? sql`${raw(name)}(${list(operands)})` : undefined
  }

const constantsOf = ({ options, types }: CallContext): Sql[] => {
  const normalize = normalizer(types[0]!)
  return (options.values as readonly Value[]).map(value => literalOf(normalize(value), types[0]!))
}

const isIn: Translation = (context, node) => {
  const [schema, values] = [context.types[0]!, constantsOf(context)]
  if (values.length === 0) return sql`if(${isNull(node)}, NULL, false)`
  // Spark hashes a long list, which tells -0 from 0, and reads a struct before IN as several operands.
  return storedPartsOf(schema).length > 0
    ? sql`array_contains(array(${list(values)}), ${node})`
    : sql`(${asKey({ schema, node })} IN (${list(values)}))`
}

const bucket: Translation = (context, node) => {
  const [edges, edge] = [constantsOf(context), context.variable()]
  if (edges.length === 0) return strictly(context, sql`0L`)
  return strictly(context, sql`bigint(array_size(filter(array(${list(edges)}), ${edge} -> ${edge} <= ${node})))`)
}

const positionIn: Translation = (context, node) => {
  const keys = constantsOf(context)
  if (keys.length === 0) return literalOf(null, context.call.schema)
  return sql`(nullif(array_position(array(${list(keys)}), ${node}), 0L) - 1L)`
}

export const comparisonTranslations: Translations<typeof comparisonFunctions & typeof searchFunctions> = {
  eq: comparison('='),
  neq: comparison('<>'),
  lt: comparison('<', sortable),
  lte: comparison('<=', sortable),
  gt: comparison('>', sortable),
  gte: comparison('>=', sortable),
  eqNullSafe: (context, a, b) => (context.types[0]!.kind === 'null' ? sql`true` : comparison('<=>')(context, a, b)),
  isIn,
  bucket,
  positionIn,
  isNull: (_, value) => sql`(${isNull(value)})`,
  not: (_, value) => sql`(NOT ${value})`,
  nullUnless: (_, value, keep) => sql`if(${keep}, ${value}, NULL)`,
  least: extreme('least'),
  greatest: extreme('greatest'),
}

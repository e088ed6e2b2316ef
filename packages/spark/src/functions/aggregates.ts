import type { AggregateCall } from '@twinframe/core/expression/expression'
import type { AggregateName } from '@twinframe/core/functions/aggregates'
import { DOUBLE, INT } from '@twinframe/core/functions/declaration'
import {
  arraySchema,
  decimalSchema,
  isFloating,
  storedPartsOf,
  tupleSchema,
  type DecimalType,
  type Schema,
} from '@twinframe/core/schema/schema'
import { doubleLiteral, structOf } from '../sql/literals'
import { isNull, joined, list, raw, sql, type Sql } from '../sql/node'
import { asKey, ordersAlike, sortable } from '../sql/ordering'
import type { Whole } from '../sql/term'
import { typeOf } from '../sql/types'
import { isShortDecimal, sumOfDoubles, sumOfIntegers, sumOfShortDecimals } from './sums'

/** Each of `before` and `over` names some SQL, and gives the name. */
export interface AggregateContext {
  readonly call: AggregateCall
  /** A value for each row. */
  readonly before: (node: Sql, schema: Schema) => Sql
  /** One of Spark's aggregates, over the group or the frame. */
  readonly over: (node: Sql, schema: Schema) => Sql
  readonly inWindow: boolean
  /** Each row's place in the order, where there is one and Spark would not meet the rows in it, or not keep to it. */
  readonly position?: Sql
  /** SQL that raises the error for a result which does not fit. */
  readonly fail: () => Sql
}

/** The operands are columns, null in the rows that the call's filter leaves out. */
type AggregateTranslation = (context: AggregateContext, ...operands: Whole[]) => Sql

/** Spark averages a decimal of fewer digits in doubles. */
const EXACT_AVERAGE_DIGITS = 12

const builtIn =
  (name: string): AggregateTranslation =>
  ({ over, call }, ...operands) =>
    over(sql`${raw(name)}(${list(operands.map(operand => operand.node))})`, call.schema)

const unlessNull = (operands: readonly Whole[], node: Sql): Sql =>
  sql`if(${joined(
    operands.map(operand => isNull(operand.node)),
    ' OR ',
  )}, NULL, ${node})`

const countOf = ({ over }: AggregateContext, { node }: Whole): Sql => over(sql`count(${node})`, INT)

/** For SQL that gives null where the result does not fit. */
const failIfNull = (context: AggregateContext, value: Whole, attempt: Sql): Sql =>
  sql`coalesce(${attempt}, if(${countOf(context, value)} = 0, NULL, ${context.fail()}))`

const sum: AggregateTranslation = (context, value) => {
  const { schema } = context.call
  if (schema.kind === 'double') return sumOfDoubles(context, value.node)
  if (value.schema.kind !== 'decimal') return sumOfIntegers(context, value.node)
  if (isShortDecimal(value.schema)) return sumOfShortDecimals(context, value.node)
  return failIfNull(context, value, context.over(sql`try_sum(${value.node})`, schema))
}

const avg: AggregateTranslation = (context, value) => {
  const { schema } = context.call
  if (schema.kind === 'double') return sql`try_divide(${sumOfDoubles(context, value.node)}, ${countOf(context, value)})`
  const { precision, scale } = value.schema as DecimalType
  const wide = typeOf(decimalSchema(Math.max(precision, EXACT_AVERAGE_DIGITS), scale))
  const mean = context.over(sql`try_avg(CAST(${value.node} AS ${wide}))`, schema)
  return failIfNull(context, value, sql`CAST(${mean} AS ${typeOf(schema)})`)
}

const extreme =
  (name: 'min' | 'max'): AggregateTranslation =>
  ({ over }, value) => {
    const { schema, node } = value
    return asKey({
      schema,
      node: over(
        ordersAlike(schema) ? sql`${raw(name)}(${node})` : sql`${raw(name)}_by(${node}, ${sortable(value)})`,
        schema,
      ),
    })
  }

const extremeBy =
  (name: 'min' | 'max'): AggregateTranslation =>
  ({ over, position }, value, key) => {
    const rank = position ? structOf([sortable(key), name === 'min' ? position : sql`-${position}`]) : sortable(key)
    return over(sql`${raw(name)}_by(${value.node}, ${unlessNull([value, key], rank)})`, value.schema)
  }

const end =
  (name: string, byPosition: string): AggregateTranslation =>
  ({ over, position }, value) =>
    over(
      position
        ? sql`${raw(byPosition)}(${value.node}, ${unlessNull([value], position)})`
        : sql`${raw(name)}(${value.node}, true)`,
      value.schema,
    )

/** The values that are not null, in order; empty if there are none. */
const listOf: AggregateTranslation = ({ over, position }, value) => {
  if (!position) return over(sql`collect_list(${value.node})`, arraySchema(value.schema))
  const placed = unlessNull([value], structOf([position, value.node]))
  return sql`sort_array(${over(sql`collect_list(${placed})`, arraySchema(tupleSchema([INT, value.schema])))}).f1`
}

/** Spark's sets are of Java's objects, which do not compare as SQL does unless they are simple. */
const setOf: AggregateTranslation = (context, value) => {
  const schema = arraySchema(value.schema)
  const isSimple = storedPartsOf(value.schema).length === 0 && !isFloating(value.schema)
  return isSimple && context.call.name === 'countDistinct'
    ? context.over(sql`collect_set(${value.node})`, schema)
    : sql`array_distinct(${asKey({ schema, node: listOf(context, value) })})`
}

const nullIfEmpty =
  (collect: AggregateTranslation): AggregateTranslation =>
  (context, value) =>
    sql`if(${countOf(context, value)} = 0, NULL, ${collect(context, value)})`

/** As with sets, Spark's own serves only for simple values. Others are counted within their list. */
const mode: AggregateTranslation = (context, value) => {
  const { schema } = value
  if (storedPartsOf(schema).length === 0 && !isFloating(schema) && schema.kind !== 'binary')
    return context.over(sql`mode(${value.node}, true)`, schema)
  const values = asKey({ schema: arraySchema(schema), node: listOf(context, value) })
  const [one, other] = [sql`candidate`, sql`counted`]
  const rarity = sql`-array_size(filter(${values}, ${other} -> ${other} <=> ${one}))`
  const ranked = structOf([rarity, sortable({ schema, node: one }), one])
  return sql`array_min(transform(array_distinct(${values}), ${one} -> ${ranked})).f2`
}

/** A double that starts as the first value, and takes in each later one. */
const recurring =
  (step: (state: Sql, value: Sql, call: AggregateCall) => Sql): AggregateTranslation =>
  (context, value) => {
    const [state, next] = [sql`carried`, sql`taken`]
    const body = sql`coalesce(${step(state, next, context.call)}, ${next})`
    return sql`aggregate(${listOf(context, value)}, double(NULL), (${state}, ${next}) -> ${body})`
  }

const exponentialAvg = recurring((mean, value, { options }) => {
  const alpha = options.alpha as number
  return sql`${doubleLiteral(alpha)} * ${value} + ${doubleLiteral(1 - alpha)} * ${mean}`
})

const SHRINK = 2 ** -600

/**
 * Spark multiplies two means together even where it merges rows with none, so beyond 10^154 it gives NaN, even for a
 * constant. The statistic is then taken again, of values made smaller by a power of two.
 */
const secondMoment = ({ over }: AggregateContext, name: string, operands: readonly Sql[]): Sql => {
  const of = (values: readonly Sql[]): Sql => over(sql`${raw(name)}(${list(values)})`, DOUBLE)
  const [shrink, grow] = [doubleLiteral(SHRINK), doubleLiteral(1 / SHRINK)]
  return sql`nanvl(${of(operands)}, ${of(operands.map(operand => sql`${operand} * ${shrink}`))} * ${grow} * ${grow})`
}

const variance: AggregateTranslation = (context, { node }) => secondMoment(context, 'var_samp', [node])

const deviation: AggregateTranslation = (context, value) => sql`sqrt(${variance(context, value)})`

/** Spark's own can be infinite where its first operand is, unless the second is made NaN there. */
const covariance: AggregateTranslation = (context, x, y) =>
  secondMoment(context, 'covar_samp', [x.node, sql`(${y.node} + 0D * ${x.node})`])

/** Spark's own raises an error where a side is constant. */
const correlation: AggregateTranslation = (context, x, y) => {
  const [a, b] = [x, y].map(side => deviation(context, { ...side, node: unlessNull([x, y], side.node) }))
  const ratio = sql`try_divide(try_divide(${secondMoment(context, 'covar_samp', [x.node, y.node])}, ${a!}), ${b!})`
  return sql`if(abs(${ratio}) > 1D, signum(${ratio}), ${ratio})`
}

/** How each declared aggregate is made of Spark's. */
export const aggregateTable: Readonly<Record<AggregateName, AggregateTranslation>> = {
  count: (context, value) => countOf(context, value ?? { schema: INT, node: sql`*` }),
  countDistinct: (context, value) =>
    context.inWindow
      ? sql`bigint(array_size(${setOf(context, value)}))`
      : context.over(sql`count(DISTINCT ${asKey(value)})`, INT),
  sum,
  avg,
  min: extreme('min'),
  max: extreme('max'),
  minBy: extremeBy('min'),
  maxBy: extremeBy('max'),
  first: end('first', 'min_by'),
  last: end('last', 'max_by'),
  mode,
  product: recurring((product, value) => sql`${product} * ${value}`),
  exponentialAvg,
  any: builtIn('bool_or'),
  all: builtIn('bool_and'),
  variance,
  stddev: deviation,
  covariance,
  correlation,
  quantile: ({ over, call }, value) =>
    sql`(${over(sql`percentile(${asKey(value)}, ${doubleLiteral(call.options.fraction as number)})`, DOUBLE)} + 0D)`,
  collectList: nullIfEmpty(listOf),
  collectSet: nullIfEmpty(setOf),
  // Spark gathers the values, and the step that asked folds them in JavaScript.
  fold: listOf,
}

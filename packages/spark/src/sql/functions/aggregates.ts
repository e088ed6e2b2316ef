import type { AggregateCall } from '@twinframe/core/expression/expression'
import type { AggregateName } from '@twinframe/core/functions/aggregates'
import { DOUBLE, INT } from '@twinframe/core/functions/declaration'
import { arraySchema, decimalSchema, tupleSchema, type DecimalType, type Schema } from '@twinframe/core/schema/schema'
import { doubleLiteral, structOf } from '../literals'
import { asKey, ordersAlike, sortable } from '../ordering'
import type { Whole } from '../term'
import { contentsOf, isFloating, sqlType } from '../types'
import { isShortDecimal, sumOfDoubles, sumOfIntegers, sumOfShortDecimals } from './sums'

/** Each of `before` and `over` names some SQL, and gives the name. */
export interface AggregateContext {
  readonly call: AggregateCall
  /** A value for each row. */
  readonly before: (sql: string, schema: Schema) => string
  /** One of Spark's aggregates, over the group or the frame. */
  readonly over: (sql: string, schema: Schema) => string
  readonly inWindow: boolean
  /** Each row's place in the order, where there is one and Spark would not meet the rows in it, or not keep to it. */
  readonly position?: string
  /** SQL that raises the error for a result which does not fit. */
  readonly fail: () => string
}

/** The operands are columns, null in the rows that the call's filter leaves out. */
type AggregateTranslation = (context: AggregateContext, ...operands: Whole[]) => string

/** Spark averages a decimal of fewer digits in doubles. */
const EXACT_AVERAGE_DIGITS = 12

const builtIn =
  (name: string): AggregateTranslation =>
  ({ over, call }, ...operands) =>
    over(`${name}(${operands.map(operand => operand.sql).join(', ')})`, call.schema)

const unlessNull = (operands: readonly Whole[], sql: string): string =>
  `if(${operands.map(operand => `${operand.sql} IS NULL`).join(' OR ')}, NULL, ${sql})`

const countOf = ({ over }: AggregateContext, { sql }: Whole): string => over(`count(${sql})`, INT)

/** For SQL that gives null where the result does not fit. */
const failIfNull = (context: AggregateContext, value: Whole, attempt: string): string =>
  `coalesce(${attempt}, if(${countOf(context, value)} = 0, NULL, ${context.fail()}))`

const sum: AggregateTranslation = (context, value) => {
  const { schema } = context.call
  if (schema.kind === 'double') return sumOfDoubles(context, value.sql)
  if (value.schema.kind !== 'decimal') return sumOfIntegers(context, value.sql)
  if (isShortDecimal(value.schema)) return sumOfShortDecimals(context, value.sql)
  return failIfNull(context, value, context.over(`try_sum(${value.sql})`, schema))
}

const avg: AggregateTranslation = (context, value) => {
  const { schema } = context.call
  if (schema.kind === 'double') return `try_divide(${sumOfDoubles(context, value.sql)}, ${countOf(context, value)})`
  const { precision, scale } = value.schema as DecimalType
  const wide = sqlType(decimalSchema(Math.max(precision, EXACT_AVERAGE_DIGITS), scale))
  const mean = context.over(`try_avg(CAST(${value.sql} AS ${wide}))`, schema)
  return failIfNull(context, value, `CAST(${mean} AS ${sqlType(schema)})`)
}

const extreme =
  (name: 'min' | 'max'): AggregateTranslation =>
  ({ over }, value) => {
    const { schema, sql } = value
    return asKey({
      schema,
      sql: over(ordersAlike(schema) ? `${name}(${sql})` : `${name}_by(${sql}, ${sortable(value)})`, schema),
    })
  }

const extremeBy =
  (name: 'min' | 'max'): AggregateTranslation =>
  ({ over, position }, value, key) => {
    const rank = position ? structOf([sortable(key), name === 'min' ? position : `-${position}`]) : sortable(key)
    return over(`${name}_by(${value.sql}, ${unlessNull([value, key], rank)})`, value.schema)
  }

const end =
  (name: string, byPosition: string): AggregateTranslation =>
  ({ over, position }, value) =>
    over(
      position ? `${byPosition}(${value.sql}, ${unlessNull([value], position)})` : `${name}(${value.sql}, true)`,
      value.schema,
    )

/** The values that are not null, in order; empty if there are none. */
const listOf: AggregateTranslation = ({ over, position }, value) => {
  if (!position) return over(`collect_list(${value.sql})`, arraySchema(value.schema))
  const placed = unlessNull([value], structOf([position, value.sql]))
  return `sort_array(${over(`collect_list(${placed})`, arraySchema(tupleSchema([INT, value.schema])))}).f1`
}

/** Spark's sets are of Java's objects, which do not compare as SQL does unless they are simple. */
const setOf: AggregateTranslation = (context, value) => {
  const schema = arraySchema(value.schema)
  const isSimple = contentsOf(value.schema).length === 0 && !isFloating(value.schema)
  return isSimple && context.call.name === 'countDistinct'
    ? context.over(`collect_set(${value.sql})`, schema)
    : `array_distinct(${asKey({ schema, sql: listOf(context, value) })})`
}

const nullIfEmpty =
  (collect: AggregateTranslation): AggregateTranslation =>
  (context, value) =>
    `if(${countOf(context, value)} = 0, NULL, ${collect(context, value)})`

const SHRINK = 2 ** -600

/**
 * Spark multiplies two means together even where it merges rows with none, so beyond 10^154 it gives NaN, even for a
 * constant. The statistic is then taken again, of values made smaller by a power of two.
 */
const secondMoment = ({ over }: AggregateContext, name: string, operands: readonly string[]): string => {
  const of = (values: readonly string[]): string => over(`${name}(${values.join(', ')})`, DOUBLE)
  const [shrink, grow] = [doubleLiteral(SHRINK), doubleLiteral(1 / SHRINK)]
  return `nanvl(${of(operands)}, ${of(operands.map(operand => `${operand} * ${shrink}`))} * ${grow} * ${grow})`
}

const variance: AggregateTranslation = (context, { sql }) => secondMoment(context, 'var_samp', [sql])

const deviation: AggregateTranslation = (context, value) => `sqrt(${variance(context, value)})`

/** Spark's own can be infinite where its first operand is, unless the second is made NaN there. */
const covariance: AggregateTranslation = (context, x, y) =>
  secondMoment(context, 'covar_samp', [x.sql, `(${y.sql} + 0D * ${x.sql})`])

/** Spark's own raises an error where a side is constant. */
const correlation: AggregateTranslation = (context, x, y) => {
  const [a, b] = [x, y].map(side => deviation(context, { ...side, sql: unlessNull([x, y], side.sql) }))
  const ratio = `try_divide(try_divide(${secondMoment(context, 'covar_samp', [x.sql, y.sql])}, ${a}), ${b})`
  return `if(abs(${ratio}) > 1D, signum(${ratio}), ${ratio})`
}

/** How each declared aggregate is made of Spark's. */
export const aggregateTable: Readonly<Record<AggregateName, AggregateTranslation>> = {
  count: (context, value) => countOf(context, value ?? { schema: INT, sql: '*' }),
  countDistinct: (context, value) =>
    context.inWindow
      ? `bigint(array_size(${setOf(context, value)}))`
      : context.over(`count(DISTINCT ${asKey(value)})`, INT),
  sum,
  avg,
  min: extreme('min'),
  max: extreme('max'),
  minBy: extremeBy('min'),
  maxBy: extremeBy('max'),
  first: end('first', 'min_by'),
  last: end('last', 'max_by'),
  any: builtIn('bool_or'),
  all: builtIn('bool_and'),
  variance,
  stddev: deviation,
  covariance,
  correlation,
  quantile: ({ over, call }, value) =>
    `(${over(`percentile(${asKey(value)}, ${doubleLiteral(call.options.fraction as number)})`, DOUBLE)} + 0D)`,
  collectList: nullIfEmpty(listOf),
  collectSet: nullIfEmpty(setOf),
  // Spark gathers the values, and the step that asked folds them in JavaScript.
  fold: listOf,
}

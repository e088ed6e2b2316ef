import { buildAggregate, type AggregateDetails } from '../../expression/build'
import type { WindowCall } from '../../expression/expression'
import { aggregateFunctions, type AggregateName } from '../../functions/aggregates'
import { describeValue } from '../../schema/user-value'
import type { Builder, Combination, Method, Methods } from '../builder'
import { Context, resultOfCall } from '../context'
import { isPlainRecord } from '../shapes'
import { MISTAKEN, type HasTerm, type Term } from '../term'
import type { Column, Condition, Nil, NullIn, Shape, Typed } from '../types'
import type { NumberColumn } from './numbers'

/** Lets only some rows take part in an aggregate: `r.amount.sum({ where: r.paid })`. */
export interface Filter {
  readonly where: Condition
}

type MaybeFilter = Filter | undefined

/** An aggregate is null if every value is, if a filter leaves none, or if there are no rows. */
type Over<Result, A, F> = Column<Result | (A & null) | undefined | (F extends Filter ? null : never)>

type Statistic = NumberColumn<number | null>

/** Aggregates leave out nulls. They belong in `aggregate` and in windows. */
export interface Aggregates {
  /** The number of values. */
  count(filter?: Filter): NumberColumn<number>
  /** The number of distinct values. */
  countDistinct(filter?: Filter): NumberColumn<number>
  /** The lowest value. */
  min<A, F extends MaybeFilter = undefined>(this: Typed<A>, filter?: F): Over<A, A, F>
  /** The highest value. */
  max<A, F extends MaybeFilter = undefined>(this: Typed<A>, filter?: F): Over<A, A, F>
  /** The value in the first row with the lowest key. */
  minBy<A, K extends Shape, F extends MaybeFilter = undefined>(
    this: Typed<A>,
    key: K,
    filter?: F,
  ): Over<A, NullIn<K>, F>
  /** The value in the first row with the highest key. */
  maxBy<A, K extends Shape, F extends MaybeFilter = undefined>(
    this: Typed<A>,
    key: K,
    filter?: F,
  ): Over<A, NullIn<K>, F>
  /** The first value that is not null. */
  first<A, F extends MaybeFilter = undefined>(this: Typed<A>, filter?: F): Over<A, A, F>
  /** The last value that is not null. */
  last<A, F extends MaybeFilter = undefined>(this: Typed<A>, filter?: F): Over<A, A, F>
  /** An array of the values, in order. */
  collectList<A, F extends MaybeFilter = undefined>(this: Typed<A>, filter?: F): Over<NonNullable<A>[], A, F>
  /** An array of the distinct values, in order of first appearance. */
  collectSet<A, F extends MaybeFilter = undefined>(this: Typed<A>, filter?: F): Over<NonNullable<A>[], A, F>
}

export interface BooleanAggregates {
  /** Whether some value is true. */
  any<A, F extends MaybeFilter = undefined>(this: Typed<A>, filter?: F): Over<boolean, A, F>
  /** Whether no value is false. */
  all<A, F extends MaybeFilter = undefined>(this: Typed<A>, filter?: F): Over<boolean, A, F>
}

export interface NumericAggregates<Sum, Mean> {
  /** The total. */
  sum<A, F extends MaybeFilter = undefined>(this: Typed<A>, filter?: F): Over<Sum, A, F>
  /** The mean. */
  avg<A, F extends MaybeFilter = undefined>(this: Typed<A>, filter?: F): Over<Mean, A, F>
  /** The middle value, or the mean of the middle two. */
  median<A, F extends MaybeFilter = undefined>(this: Typed<A>, filter?: F): Over<number, A, F>
  /** The value a fraction, from 0 to 1, of the way through the sorted values, interpolated. */
  quantile<A, F extends MaybeFilter = undefined>(this: Typed<A>, fraction: number, filter?: F): Over<number, A, F>
  /** The sample's variance; null for fewer than two values. */
  variance(filter?: Filter): Statistic
  /** The sample's standard deviation; null for fewer than two values. */
  stddev(filter?: Filter): Statistic
  /** The sample's covariance with another column; null for fewer than two pairs. */
  covariance(other: Typed<Sum | number | Nil>, filter?: Filter): Statistic
  /** Pearson's correlation with another column; null for fewer than two pairs, or if either is constant. */
  correlation(other: Typed<Sum | number | Nil>, filter?: Filter): Statistic
}

const misplaced = (isAggregate: boolean, { call, setting: { gathering, inside } }: Context): string | undefined => {
  const kind = isAggregate ? 'an aggregate' : 'a window function'
  if (inside) return `is ${kind}, and cannot be inside ${inside}: compute it in an earlier step`
  if (gathering && (isAggregate || gathering.of === 'window functions')) return undefined
  const home = isAggregate ? 'aggregate or withWindow' : "a window's call, with withWindow"
  const inline = call.windows ? ', or give it a window with over' : ''
  return `is ${kind}, which ${call.origin.verb} cannot take here: compute it first in ${home}${inline}`
}

/** A column that asks the verb for an aggregate or a window function of some operands, and stands for its result. */
export const overRows = (
  build: Builder,
  isAggregate: boolean,
  operands: readonly unknown[],
  make: (mayBeEmpty: boolean) => Combination<WindowCall>,
): HasTerm => {
  const terms = operands.map(operand => build.term(operand))
  const ask = (context: Context) => {
    const problem = misplaced(isAggregate, context)
    if (problem) build.mistake(context, problem)
    const inner = new Context(context.call, { inside: build.method })
    const resolved = build.resolveAll(inner, terms)
    const { gathering } = context.setting
    if (problem || !resolved || !gathering) return MISTAKEN
    const call = make(gathering.mayBeEmpty)(resolved, inner)
    if (typeof call === 'string') return build.mistake(context, call, resolved)
    const result = resultOfCall(gathering.add(call), call.schema)
    gathering.results.set(term, result)
    return result
  }
  const term: Term = {
    site: build.site,
    name: terms[0]?.name === undefined ? build.method : `${build.method}(${terms[0].name})`,
    resolve: context => context.setting.gathering?.results.get(term) ?? ask(context),
  }
  return build.dialect.column(term)
}

export const aggregateOf = (
  build: Builder,
  name: AggregateName,
  operands: readonly unknown[],
  filter: unknown,
  details: AggregateDetails = {},
): HasTerm => {
  if (filter !== undefined && !(isPlainRecord(filter) && 'where' in filter)) {
    return build.combine([], () => `takes a filter as { where: condition }, but was given ${describeValue(filter)}`)
  }
  const conditions = filter === undefined ? [] : [build.condition(filter.where)]
  return overRows(build, true, [...operands, ...conditions], mayBeEmpty => (resolved, context) => {
    const rest = { ...details, mayBeEmpty, site: build.site, filter: resolved[operands.length] }
    const make = build.casting(cast => buildAggregate(name, cast, rest), aggregateFunctions[name].examples)
    return make(resolved.slice(0, operands.length), context)
  })
}

const unary =
  (name: AggregateName): Method =>
  (build, self, filter?: unknown) =>
    aggregateOf(build, name, [self], filter)

const binary =
  (name: AggregateName): Method =>
  (build, self, other: unknown, filter?: unknown) =>
    aggregateOf(build, name, [self, other], filter)

const quantile = (build: Builder, self: unknown, fraction: number, filter?: unknown): HasTerm =>
  aggregateOf(build, 'quantile', [self], filter, { options: { fraction } })

export const aggregateMethods = {
  count: unary('count'),
  countDistinct: unary('countDistinct'),
  min: unary('min'),
  max: unary('max'),
  minBy: binary('minBy'),
  maxBy: binary('maxBy'),
  first: unary('first'),
  last: unary('last'),
  collectList: unary('collectList'),
  collectSet: unary('collectSet'),
  any: unary('any'),
  all: unary('all'),
  sum: unary('sum'),
  avg: unary('avg'),
  median: (build, self, filter?: unknown) => quantile(build, self, 0.5, filter),
  quantile,
  variance: unary('variance'),
  stddev: unary('stddev'),
  covariance: binary('covariance'),
  correlation: binary('correlation'),
} satisfies Methods<Aggregates & BooleanAggregates & NumericAggregates<unknown, unknown>>

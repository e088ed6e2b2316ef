import type { Decimal } from 'decimal.js'
import { buildAggregate, coalesced, type AggregateDetails } from '../../expression/build'
import type { WindowCall } from '../../expression/expression'
import { aggregateFunctions, type AggregateName } from '../../functions/aggregates'
import { describeValue } from '../../schema/user-value'
import type { Builder, Combination, Method, Methods } from '../builder'
import { choose } from '../cases'
import { Context, resultOfCall, type Gathering } from '../context'
import { higherOrder, sortedBy } from '../lambdas'
import { hasOnly, isPlainRecord } from '../shapes'
import { MISTAKEN, TERM, holding, type HasTerm, type Term } from '../term'
import type { Column, Condition, Mixing, Nil, NullIn, Shape, Typed, ValueOf } from '../types'
import type { SortOrder } from './general'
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
  /** The commonest value; of those that are equally common, the lowest. */
  mode<A, F extends MaybeFilter = undefined>(this: Typed<A>, filter?: F): Over<A, A, F>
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

/** Which strings are joined, and in what order if not that of their rows. */
interface JoinStringsOptions extends Partial<Filter> {
  /** The columns that order the strings within a group. */
  readonly orderBy?: Typed<unknown> | SortOrder | readonly (Typed<unknown> | SortOrder)[]
}

export interface StringAggregates {
  /**
   * The strings with a separator between them, in the order of their rows or of `{ orderBy }`. It also takes `{ where }`.
   *
   * @example r.product.joinStrings(', ', { orderBy: r.amount.desc() })
   */
  joinStrings<A, O extends JoinStringsOptions | undefined = undefined>(
    this: Typed<A>,
    separator: string,
    options?: O,
  ): Over<string, A, O extends { where?: undefined; orderBy?: unknown } | undefined ? undefined : Filter>
}

export interface NumericAggregates<Sum, Mean> {
  /** The total. */
  sum<A, F extends MaybeFilter = undefined>(this: Typed<A>, filter?: F): Over<Sum, A, F>
  /** The mean. */
  avg<A, F extends MaybeFilter = undefined>(this: Typed<A>, filter?: F): Over<Mean, A, F>
  /** The mean with a weight for each value, or null if the weights add up to zero. A decimal if either column is one. */
  weightedAvg<W extends Typed<Mixing<Sum> | Nil>>(
    weight: W,
    filter?: Filter,
  ): Column<([NonNullable<ValueOf<W>>] extends [Decimal] ? Decimal : Mean) | null>
  /** The first value, moved a share `alpha` of the way to each later one in turn. Over an ordered window, the exponential moving average. */
  exponentialAvg<A, F extends MaybeFilter = undefined>(this: Typed<A>, alpha: number, filter?: F): Over<number, A, F>
  /** The values multiplied together, as doubles. */
  product<A, F extends MaybeFilter = undefined>(this: Typed<A>, filter?: F): Over<number, A, F>
  /** The middle value, or the mean of the middle two. */
  median<A, F extends MaybeFilter = undefined>(this: Typed<A>, filter?: F): Over<number, A, F>
  /** The value a fraction, from 0 to 1, of the way through the sorted values, interpolated. */
  quantile<A, F extends MaybeFilter = undefined>(this: Typed<A>, fraction: number, filter?: F): Over<number, A, F>
  /** The sample's variance; null for fewer than two values. */
  variance(filter?: Filter): Statistic
  /** The sample's standard deviation; null for fewer than two values. */
  stddev(filter?: Filter): Statistic
  /** The variance of the values as a whole population; 0 for one value. */
  populationVariance<A, F extends MaybeFilter = undefined>(this: Typed<A>, filter?: F): Over<number, A, F>
  /** The standard deviation of the values as a whole population; 0 for one value. */
  populationStddev<A, F extends MaybeFilter = undefined>(this: Typed<A>, filter?: F): Over<number, A, F>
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

const nameOfCall = (build: Builder, operand?: Term): string =>
  operand?.name === undefined ? build.method : `${build.method}(${operand.name})`

/** A column that is computed from what it asks of the verb's gathering, once its operands are resolved. */
export const gathered = (
  build: Builder,
  isAggregate: boolean,
  operands: readonly unknown[],
  make: (gathering: Gathering) => Combination,
): HasTerm => {
  const terms = operands.map(operand => build.term(operand))
  const ask = (context: Context) => {
    const problem = misplaced(isAggregate, context)
    if (problem) build.mistake(context, problem)
    const inner = new Context(context.call, { inside: build.method })
    const resolved = build.resolveAll(inner, terms)
    const { gathering } = context.setting
    if (problem || !resolved || !gathering) return MISTAKEN
    const result = make(gathering)(resolved, inner)
    if (typeof result === 'string') return build.mistake(context, result, resolved)
    gathering.results.set(term, result)
    return result
  }
  const term: Term = {
    site: build.site,
    name: nameOfCall(build, terms[0]),
    resolve: context => context.setting.gathering?.results.get(term) ?? ask(context),
  }
  return build.dialect.column(term)
}

/** A column that asks the verb for an aggregate or a window function of some operands, and stands for its result. */
export const overRows = (
  build: Builder,
  isAggregate: boolean,
  operands: readonly unknown[],
  make: (mayBeEmpty: boolean) => Combination<WindowCall>,
): HasTerm =>
  gathered(build, isAggregate, operands, gathering => (resolved, context) => {
    const call = make(gathering.mayBeEmpty)(resolved, context)
    return typeof call === 'string' ? call : resultOfCall(gathering.add(call), call.schema)
  })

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

/** An aggregate that is made of others, under the name that a declared one would have. */
const composed =
  <Rest extends unknown[]>(define: (build: Builder, self: unknown, ...rest: Rest) => HasTerm) =>
  (build: Builder, self: unknown, ...rest: Rest): HasTerm =>
    build.dialect.column({ ...define(build, self, ...rest)[TERM], name: nameOfCall(build, build.term(self)) })

const populationVariance = (build: Builder, self: unknown, filter?: unknown): HasTerm => {
  const [variance, count, mean] = (['variance', 'count', 'avg'] as const).map(name =>
    aggregateOf(build, name, [build.asDouble(self)], filter),
  )
  const ofSeveral = build.call('mul', [variance, build.call('div', [build.call('sub', [count, 1]), count])])
  // For one value this is 0, or NaN if that is not finite.
  return build.unified([ofSeveral, build.call('sub', [mean, mean])], coalesced)
}

const weightedAvg = (build: Builder, self: unknown, weight: unknown, filter?: unknown): HasTerm => {
  // Decimals stay exact. Other numbers become doubles, whose products cannot overflow.
  const pair = (combine: (value: unknown, weight: unknown) => HasTerm): HasTerm =>
    build.byType(self, (value, first) =>
      build.byType(weight, (factor, second) =>
        first.kind === 'decimal' || second.kind === 'decimal'
          ? combine(value, factor)
          : combine(build.asDouble(value), build.asDouble(factor)),
      ),
    )
  const terms = pair((value, factor) => build.call('mul', [value, factor]))
  const weights = pair((value, factor) =>
    build.call('nullUnless', [factor, build.call('not', [build.call('isNull', [value])])]),
  )
  return build.call(
    'tryDiv',
    [terms, weights].map(column => aggregateOf(build, 'sum', [column], filter)),
  )
}

const joinStrings = (build: Builder, self: unknown, separator: unknown, options: unknown = {}): HasTerm => {
  if (typeof separator !== 'string') return build.refuse('takes a constant string as its separator')
  if (!hasOnly(options, 'where', 'orderBy'))
    return build.refuse(`takes a separator and then { orderBy, where }, but was also given ${describeValue(options)}`)
  const filter = options.where === undefined ? undefined : { where: options.where }
  const keys = [options.orderBy ?? []].flat().map(key => build.term(key))
  if (keys.some(key => key.constant))
    return build.refuse('takes columns to order by, such as { orderBy: r.day.desc() }')
  const join = (texts: HasTerm): HasTerm => build.call('arrayJoin', [texts, build.constant(separator)])
  if (keys.length === 0) return join(aggregateOf(build, 'collectList', [build.call('concat', [self])], filter))

  const orders = keys.map(term => term.order ?? { term, descending: false, nullsFirst: false })
  const item = build.byType(build.call('concat', [self]), (text, { nullable }) => {
    const parts = [text, ...orders.map(({ term }) => holding(term))]
    return nullable ? choose(build, [[build.call('not', [build.call('isNull', [text])]), parts]], null) : parts
  })
  const partOf = (position: number) => (parts: HasTerm) => (parts as unknown as HasTerm[])[position]
  // Each sort is stable, so the last one decides first.
  const sorted = orders.reduceRight(
    (items, order, index) => sortedBy(build, items, partOf(index + 1), order),
    aggregateOf(build, 'collectList', [item], filter),
  )
  return join(higherOrder(build, 'transform', [sorted], partOf(0)))
}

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
  mode: unary('mode'),
  product: unary('product'),
  exponentialAvg: (build, self, alpha: number, filter?: unknown) =>
    aggregateOf(build, 'exponentialAvg', [self], filter, { options: { alpha } }),
  weightedAvg: composed(weightedAvg),
  populationVariance: composed(populationVariance),
  populationStddev: composed((build, self, filter?: unknown) =>
    build.call('sqrt', [populationVariance(build, self, filter)]),
  ),
  joinStrings: composed(joinStrings),
} satisfies Methods<Aggregates & BooleanAggregates & StringAggregates & NumericAggregates<unknown, unknown>>

// The methods that place a value among constants or between bounds.
import { coalesced } from '../../expression/build'
import type { Expression, Literal } from '../../expression/expression'
import { showValue } from '../../functions/text'
import { comparator } from '../../schema/ordering'
import { describeValue, isMap } from '../../schema/user-value'
import type { Value } from '../../schema/value'
import type { Builder, Method, Methods } from '../builder'
import { choose } from '../cases'
import { isPlainRecord } from '../shapes'
import { isColumn, settled, TERM, type HasTerm } from '../term'
import type { Branch, Column, Constant, Equatable, Joined, Nil, Typed, Widened } from '../types'
import type { NumberColumn } from './numbers'

type Key<A> = Equatable<NonNullable<A>>

export interface Tables {
  /** This, or the bound that it is beyond. A null bound is no bound, and NaN stays NaN. */
  clamp<A, Low extends Branch<A>, High extends Branch<A>>(
    this: Typed<A>,
    low: Low,
    high: High,
  ): Column<Joined<A, Low | High> | (A & Nil)>
  /** Which bucket this falls in, given ascending edges: 0 below the first, 1 from the first up to the second, and so on. */
  bucket<A>(this: Typed<A>, edges: readonly Key<A>[]): NumberColumn<number | (A & Nil)>
  /**
   * The label of the bucket that this falls in. There is one more label than there are edges.
   *
   * @example r.daysLate.bucket([1, 31, 61], ['current', '1-30', '31-60', 'over 60'])
   */
  bucket<A, L extends Constant>(
    this: Typed<A>,
    edges: readonly Key<A>[],
    labels: readonly L[],
  ): Column<Widened<L> | (A & Nil)>
  /**
   * What a `Map` or an object of constants has under this key, or null if it has nothing.
   *
   * @example r.country.mapThrough({ ES: 'Spain', FR: 'France' }).orElse(r.country)
   */
  mapThrough<A, V extends Constant>(this: Typed<A>, table: ReadonlyMap<Key<A>, V>): Column<Widened<V> | null>
  mapThrough<T extends { readonly [Name in keyof T]: Constant }>(
    this: Typed<string | Nil>,
    table: T,
  ): Column<Widened<Exclude<T[keyof T], undefined>> | null>
}

const isLiteral = (expression: Expression): expression is Literal => expression.kind === 'literal'

const clamp: Method = (build, self, low: unknown, high: unknown) =>
  build.unified([self, low, high], (operands, context) => {
    const [value, least, most] = operands as [Expression, Expression, Expression]
    const { kind, nullable } = value.schema
    if (
      isLiteral(least) &&
      isLiteral(most) &&
      least.value !== null &&
      comparator(value.schema)(least.value, most.value) > 0
    )
      return `takes the lower bound first, but was given ${showValue(least.value, least.schema)} and ${showValue(most.value, most.schema)}`
    const within = build.call('least', [build.call('greatest', [settled(value), settled(least)]), settled(most)])
    const exceptions = [
      ...(nullable ? [build.call('isNull', [settled(value)])] : []),
      ...(kind === 'double' || kind === 'float' ? [build.call('eq', [settled(value), NaN])] : []),
    ]
    return context.resolve(
      choose(
        build,
        exceptions.map(holds => [holds, settled(value)]),
        within,
      )[TERM],
    )
  })

/** Combines a column with some constants, once they are all stored as one type. */
const amongConstants = (
  build: Builder,
  self: unknown,
  constants: readonly unknown[],
  make: (operand: Expression, values: readonly Value[]) => HasTerm | string,
): HasTerm =>
  constants.some(isColumn)
    ? build.refuse('takes constants, not columns: use when to choose by other columns')
    : build.unified([self, ...constants.map(value => build.constant(value))], ([operand, ...literals], context) => {
        const made = make(
          operand!,
          (literals as Literal[]).map(({ value }) => value),
        )
        return typeof made === 'string' ? made : context.resolve(made[TERM])
      })

const pick = (build: Builder, results: readonly unknown[], position: HasTerm): HasTerm =>
  build.call('element', [build.constant(results), position])

const bucket: Method = (build, self, edges: unknown, labels?: unknown) => {
  if (!Array.isArray(edges)) return build.refuse(`takes an array of edges, but was given ${describeValue(edges)}`)
  const position = amongConstants(build, self, edges, (operand, values) => {
    const compare = comparator(operand.schema)
    return values.every((edge, index) => index === 0 || compare(values[index - 1]!, edge) < 0)
      ? build.call('bucket', [settled(operand)], { values })
      : `takes edges in ascending order, each once, but was given ${describeValue(edges)}`
  })
  if (labels === undefined) return position
  if (!Array.isArray(labels) || labels.length !== edges.length + 1 || labels.some(isColumn))
    return build.refuse(
      `takes ${edges.length + 1} constant labels, one more than it has edges, but was given ${describeValue(labels)}`,
    )
  // Every position has a label, which `element` cannot know.
  return build.byType(position, (column, { nullable }) =>
    nullable || labels.includes(null)
      ? pick(build, labels, column)
      : build.unified([pick(build, labels, column), build.constant(labels[0])], coalesced),
  )
}

const mapThrough: Method = (build, self, table: unknown) => {
  const entries = isMap(table) ? [...table] : isPlainRecord(table) ? Object.entries(table) : undefined
  if (!entries) return build.refuse(`takes a Map or an object, but was given ${describeValue(table)}`)
  if (entries.some(([, result]) => isColumn(result)))
    return build.refuse('takes constants, not columns: use matches to choose between columns')
  return amongConstants(
    build,
    self,
    entries.map(([key]) => key),
    (operand, keys) => {
      if (keys.includes(null)) return 'takes no null key: use orElse to give a null a value'
      const compare = comparator(operand.schema)
      const order = keys.map((_, index) => index).sort((a, b) => compare(keys[a]!, keys[b]!))
      const values = order.map(index => keys[index]!)
      const repeated = values.find((key, index) => index > 0 && compare(values[index - 1]!, key) === 0)
      if (repeated !== undefined) return `was given the key ${showValue(repeated, operand.schema)} twice`
      return pick(
        build,
        order.map(index => entries[index]![1]),
        build.call('positionIn', [settled(operand)], { values }),
      )
    },
  )
}

export const tableMethods = { clamp, bucket, mapThrough } satisfies Methods<Tables>

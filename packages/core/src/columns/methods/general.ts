// This folder holds the methods of columns, with their types and a file for each kind of value. Every column has the
// ones in this file.
import type { Decimal } from 'decimal.js'
import type * as t from 'io-ts'
import { coalesced, literal, logical } from '../../expression/build'
import type { Expression, Options } from '../../expression/expression'
import { partsOf } from '../../functions/coercion'
import { BOOLEAN } from '../../functions/declaration'
import { castsNestedFineTime } from '../../functions/fine-times'
import type { CalendarDate } from '../../schema/calendar'
import type { Codec } from '../../schema/codecs'
import { describeSchema } from '../../schema/describe'
import { schemaOf } from '../../schema/from-codec'
import { variantsOf, type Schema } from '../../schema/schema'
import { describeValue, isSet } from '../../schema/user-value'
import { namesakes, type Builder, type Combination, type Method, type Methods } from '../builder'
import { addCase, type Cases } from '../cases'
import { watchingToo } from '../dropped/watch'
import { bareSchema } from '../lookup'
import { checkedTerm } from '../references'
import { holding, isColumn, type HasTerm } from '../term'
import type {
  Bare,
  Branch,
  Column,
  Condition,
  Equatable,
  Joined,
  Mixing,
  Named,
  Nil,
  NullIn,
  Operand,
  Shape,
  Typed,
  ValueOf,
} from '../types'
import type { Aggregates, BooleanAggregates } from './aggregates'
import type { InlineWindow } from './over'
import type { BackwardFill } from './partitions'
import type { StringColumn } from './strings'
import type { Tables } from './tables'
import type { WindowFunctions } from './windows'

export interface SortOptions {
  /** Where nulls go; last, unless this says otherwise. */
  readonly nulls?: 'first' | 'last'
}

/** A column and a direction, for `orderBy`. */
export declare abstract class SortOrder {
  protected readonly direction: 'asc' | 'desc'
}

type Kind<Name> = { readonly kind: Name }
type FromNumbers = t.StringC | t.NumberC | t.BooleanC | Kind<'float'>

/** The codecs to which every `A` can be cast. A `number` may be a double, so it has no safe cast to a whole type. */
export type SafeTarget<A> = [A] extends [never]
  ? unknown
  : A extends number | Decimal
    ? FromNumbers
    : A extends bigint
      ? FromNumbers | Kind<'long'>
      : A extends boolean
        ? FromNumbers | Kind<'int' | 'long'>
        : A extends CalendarDate | Date
          ? t.StringC | Kind<'date' | 'timestamp'>
          : A extends string
            ? t.StringC | Kind<'binary'>
            : A extends readonly (infer Element)[]
              ? { readonly _tag: 'ArrayType'; readonly type: SafeTarget<Element> }
              : A extends Float64Array
                ? t.ArrayC<t.NumberC>
                : never

type Compared<A> = Equatable<NonNullable<A>> | Typed<Mixing<NonNullable<A>> | Nil>
type Truth<A, O = never> = BooleanColumn<boolean | (A & Nil) | NullIn<O>>

type CaseTest<A> = Compared<A> | ((column: Column<A>) => Condition)

export interface Matching<A> {
  /** The first case: a value for the column to equal, or a test of it. */
  when<V extends Shape>(test: CaseTest<A>, value: V): Cases<ValueOf<V>, CaseTest<A>>
}

interface General {
  /** Whether the two are equal; null if either is. */
  eq<A, O extends Compared<A>>(this: Typed<A>, other: O): Truth<A, O>
  /** Whether the two differ; null if either is. */
  neq<A, O extends Compared<A>>(this: Typed<A>, other: O): Truth<A, O>
  /** Whether this is below the other. */
  lt<A, O extends Compared<A>>(this: Typed<A>, other: O): Truth<A, O>
  /** Whether this is at most the other. */
  lte<A, O extends Compared<A>>(this: Typed<A>, other: O): Truth<A, O>
  /** Whether this is above the other. */
  gt<A, O extends Compared<A>>(this: Typed<A>, other: O): Truth<A, O>
  /** Whether this is at least the other. */
  gte<A, O extends Compared<A>>(this: Typed<A>, other: O): Truth<A, O>
  /** Whether the two are equal or both null. */
  eqNullSafe<A>(this: Typed<A>, other: Compared<A> | null): BooleanColumn<boolean>
  /** Whether this is at least `low` and at most `high`. */
  between<A, Low extends Compared<A>, High extends Compared<A>>(
    this: Typed<A>,
    low: Low,
    high: High,
  ): Truth<A, Low | High>
  /** Whether this equals one of some values, which may be spread or in an array or set. */
  isIn<A, O extends Compared<A>>(this: Typed<A>, values: readonly O[] | ReadonlySet<O>): Truth<A, O>
  isIn<A, O extends readonly Compared<A>[]>(this: Typed<A>, ...values: O): Truth<A, O[number]>
  /** Whether this is null. */
  isNull(): BooleanColumn<boolean>
  /** Whether this has a value. */
  isNotNull(): BooleanColumn<boolean>
  /** This, or where it is null the fallback, which is evaluated only there. */
  orElse<A, O extends Branch<A>>(
    this: Typed<A>,
    fallback: O,
  ): Column<Joined<A, O> | ([A & Nil] extends [never] ? never : NullIn<O>)>
  /** Null where this equals the other, and otherwise this. */
  nullIf<A>(this: Typed<A>, other: Compared<A>): Column<A | null>
  /**
   * Starts a choice by this column's value. Each case is a value to equal, or a test.
   *
   * @example r.size.matches().when(0, 'empty').when(size => size.lt(10), 'small').otherwise('large')
   */
  matches<A>(this: Typed<A>): Matching<A>
  /** The value as another type. It compiles only where that cannot fail. */
  cast<A, C extends Codec & SafeTarget<NonNullable<A>>>(
    this: Typed<A>,
    codec: C | { 'A cast that could fail is castOrFail or unsafeCast': never },
  ): Column<C['_A'] | (A & Nil)>
  /** The value as another type, or null where it has no counterpart. */
  unsafeCast<B>(codec: Codec<B>): Column<Bare<B> | null>
  /** The value as another type, or a `DataError` where it has no counterpart. */
  castOrFail<A, B>(this: Typed<A>, codec: Codec<B>): Column<NonNullable<Bare<B>> | (A & Nil)>
  /** The same column as a codec's type, which the verb checks. */
  asTyped<B>(codec: Codec<B>): Column<Bare<B>>
  /** The value as JSON text. */
  toJson<A>(this: Typed<A>): StringColumn<string | (A & Nil)>
  /** The same column under a name. */
  as<A, Name extends string>(this: Typed<A>, name: Name): Column<A> & Named<Name>
  /** Orders by this column, lowest first. */
  asc(options?: SortOptions): SortOrder
  /** Orders by this column, highest first. */
  desc(options?: SortOptions): SortOrder
}

/**
 * What a column of any type can do. Methods read their column's type from `this`, so that only `Typed` depends on it:
 * the compiler then sees at a glance that a column of `number` is a column of `number | null`.
 */
export interface AnyColumn<out A>
  extends Typed<A>, General, Tables, Aggregates, WindowFunctions, BackwardFill, InlineWindow {}

interface Logic {
  /** Whether both hold. The other is not evaluated where this is false. */
  and<A, O extends Operand<boolean>>(this: Typed<A>, other: O): Truth<A, O>
  /** Whether either holds. The other is not evaluated where this is true. */
  or<A, O extends Operand<boolean>>(this: Typed<A>, other: O): Truth<A, O>
  /** The opposite; null stays null. */
  not<A>(this: Typed<A>): Truth<A>
}

export interface BooleanColumn<out A> extends AnyColumn<A>, Logic, BooleanAggregates {}

const restricted = (schema: Schema): Schema | undefined =>
  schema.refinement || schema.custom || variantsOf(schema) ? schema : partsOf(schema).map(restricted).find(Boolean)

/** The method that calls a function whose result is of a codec's type. */
export const converts =
  (name: 'cast' | 'unsafeCast' | 'castOrFail' | 'fromJson' | 'jsonPath', options?: Options): Method =>
  (build, self, codec: Codec) => {
    const target = bareSchema(schemaOf(codec, name))
    const unchecked = restricted(target)
    const refusal =
      unchecked &&
      `cannot vouch for ${describeSchema(unchecked)}: give the type that it is stored as, and then use asTyped`
    const convert: Combination = (operands, context) => {
      const { schema } = operands[0]!
      if (name === 'fromJson' || name === 'jsonPath') return build.calling(name, { target, options })(operands, context)
      if (castsNestedFineTime(schema, target))
        return 'cannot change a time in microseconds or nanoseconds inside another value: cast that part by itself'
      return build.calling(name, { target })(operands, context)
    }
    const column = build.combine([self], refusal ? () => refusal : convert)
    return renamed(build, column, build.term(self).name)
  }

const renamed = (build: Builder, column: unknown, name: string | undefined): HasTerm =>
  build.dialect.column({ ...build.term(column), name })

const ordering =
  (descending: boolean): Method =>
  (build, self, { nulls = 'last' }: SortOptions = {}) => {
    const refusal = `takes 'first' or 'last' for nulls, but was given ${describeValue(nulls)}`
    const term = build.term(nulls === 'first' || nulls === 'last' ? self : build.combine([], () => refusal))
    return holding({
      order: { term, descending, nullsFirst: nulls === 'first' },
      resolve: context => build.mistake(context, "gives an order, which only orderBy and a window's order take"),
    })
  }

const isIn: Method = (build, self, ...given: unknown[]) => {
  const [first] = given
  const isList = given.length === 1 && !isColumn(first) && (Array.isArray(first) || isSet(first))
  const values = isList ? [...(first as Iterable<unknown>)] : given
  const constants = values.filter(value => !isColumn(value)).map(value => build.constant(value))
  const amongConstants = build.unified([self, ...constants], ([operand, ...literals], context) => {
    const stored = literals.map(constant => (constant as Expression & { kind: 'literal' }).value)
    const found = build.calling('isIn', { options: { values: stored.filter(value => value !== null) } })(
      [operand!],
      context,
    )
    return typeof found !== 'string' && stored.includes(null) ? logical('or', found, literal(null, BOOLEAN)) : found
  })
  return build.logical('or', [amongConstants, ...values.filter(isColumn).map(other => build.call('eq', [self, other]))])
}

export const coalesce = (build: Builder, ...operands: unknown[]): HasTerm => build.unified(operands, coalesced)

export const generalMethods = {
  ...namesakes('eq', 'neq', 'lt', 'lte', 'gt', 'gte', 'eqNullSafe', 'isNull', 'toJson'),
  between: (build, self, low: unknown, high: unknown) =>
    build.logical('and', [build.call('gte', [self, low]), build.call('lte', [self, high])]),
  isIn,
  isNotNull: (build, self) => build.call('not', [build.call('isNull', [self])]),
  orElse: coalesce,
  nullIf: (build, self, other: unknown) =>
    build.call('nullUnless', [self, build.call('not', [build.call('eqNullSafe', [self, other])])]),
  matches: (build: Builder, self: unknown) => {
    const column = build.dialect.column(build.term(self))
    const tester = (next: Builder, test: unknown) =>
      typeof test === 'function' && !isColumn(test)
        ? watchingToo(test as (column: HasTerm) => unknown, column)
        : next.call('eq', [column, test])
    return { when: (test: unknown, value: unknown) => addCase(build, undefined, tester, test, value) }
  },
  cast: converts('cast'),
  unsafeCast: converts('unsafeCast'),
  castOrFail: converts('castOrFail'),
  asTyped: (build, self, codec: Codec) =>
    build.dialect.column(checkedTerm(build, build.term(self), schemaOf(codec, build.method))),
  as: (build, self, name: string | HasTerm) =>
    renamed(build, self, isColumn(name) ? build.term(name).name : String(name)),
  asc: ordering(false),
  desc: ordering(true),
  and: (build, ...operands: unknown[]) => build.logical('and', operands),
  or: (build, ...operands: unknown[]) => build.logical('or', operands),
  not: (build, self) => build.call('not', [build.condition(self)]),
} satisfies Methods<General & Logic>

import type { Decimal } from 'decimal.js'
import { coalesced } from '../../expression/build'
import { aggregateFunctions } from '../../functions/aggregates'
import { partsOf } from '../../functions/coercion'
import { mismatch } from '../../functions/declaration'
import type { FunctionName } from '../../functions/scalars'
import type { Codec } from '../../schema/codecs'
import { arraySchema, MAX_DECIMAL_PRECISION, type Schema } from '../../schema/schema'
import { describeValue } from '../../schema/user-value'
import { calls, namesakes, type Builder, type Method, type Methods } from '../builder'
import { choose } from '../cases'
import { foldedAs, higherOrder, reduce, sortedBy } from '../lambdas'
import { childTerm } from '../lookup'
import { checkedReference } from '../references'
import type { HasTerm } from '../term'
import type {
  Bare,
  Column,
  Condition,
  Joined,
  Mixing,
  Nil,
  NullIn,
  Operand,
  Ref,
  RowOf,
  Shape,
  ValueOf,
  Typed,
  Widened,
} from '../types'
import type { AnyColumn, BooleanColumn } from './general'
import type { NumberColumn } from './numbers'
import { slices, type StringColumn } from './strings'

type Count<A, O = never> = NumberColumn<number | (A & Nil) | NullIn<O>>
type Truth<A, O = never> = BooleanColumn<boolean | (A & Nil) | NullIn<O>>
type ArrayOf<E, A, O = never> = ArrayColumn<E[] | (A & Nil) | NullIn<O>>
type Position = NumberColumn<number>

type ElementIn<A> = A extends readonly (infer E)[]
  ? E
  : A extends Float64Array
    ? number
    : A extends Nil
      ? never
      : unknown
type KeyIn<A> = A extends ReadonlyMap<infer K, unknown> ? K : A extends Nil ? never : string
type ValueIn<A> = A extends ReadonlyMap<unknown, infer V> ? V : A extends Nil ? never : A[keyof A]

type Member<E> = Operand<Mixing<NonNullable<Bare<E>>>>
type Others<A> = Operand<readonly (Mixing<ElementIn<A>> | null)[]>
type Both<E, Other> = Joined<E, Other> | ((E | Other) & null)
type Combined<A, O> = ArrayOf<Both<ElementIn<A>, ElementIn<ValueOf<O>>>, A, O>
type ArraysOf<E> = readonly (E | null)[] | Nil

/** Positions start at 0. */
interface Arrays {
  /** The number of elements. */
  size<A>(this: Typed<A>): Count<A>
  /** The element at a position, or null if there is none. */
  get<A>(this: Typed<A>, position: Operand<number>): Column<Bare<ElementIn<A>> | null>
  /** As `get`, but a negative position counts from the end. */
  at<A>(this: Typed<A>, position: Operand<number>): Column<Bare<ElementIn<A>> | null>
  /** Whether some element equals a value. */
  contains<A, O extends Member<ElementIn<A>>>(this: Typed<A>, value: O): Truth<A, O>
  /** The position of the first element that equals a value, or -1. */
  indexOf<A, O extends Member<ElementIn<A>>>(this: Typed<A>, value: O): Count<A, O>
  /** From a start up to an end, as JavaScript's `slice`. */
  slice<A, S extends Operand<number>, E extends Operand<number> = number>(
    this: Typed<A>,
    start: S,
    end?: E,
  ): ArrayColumn<A | NullIn<S | E>>
  /** Backwards. */
  reverse<A>(this: Typed<A>): ArrayColumn<A>
  /** In order, with nulls last. */
  sort<A>(this: Typed<A>, direction?: 'asc' | 'desc'): ArrayColumn<A>
  /** In the order of what a column lambda gives for each element, stably, with null keys last. */
  sortBy<A>(
    this: Typed<A>,
    key: (element: Ref<ElementIn<A>>) => Shape,
    direction?: 'asc' | 'desc',
  ): ArrayOf<Bare<ElementIn<A>>, A>
  /** The total of the elements that are not null, or null if there are none. */
  arraySum<A extends ArraysOf<number | bigint | Decimal> | Float64Array>(
    this: Typed<A>,
  ): Column<Widened<NonNullable<ElementIn<A>>> | null>
  /** The lowest element that is not null, or null. `min` is the aggregate, which compares whole arrays. */
  arrayMin<A>(this: Typed<A>): Column<Bare<ElementIn<A>> | null>
  /** The highest element that is not null, or null. */
  arrayMax<A>(this: Typed<A>): Column<Bare<ElementIn<A>> | null>
  /** Each distinct element once. */
  distinct<A>(this: Typed<A>): ArrayColumn<A>
  /** These elements, and then another array's. */
  concat<A, O extends Others<A>>(this: Typed<A>, other: O): Combined<A, O>
  /** The distinct elements of either array. */
  union<A, O extends Others<A>>(this: Typed<A>, other: O): Combined<A, O>
  /** The distinct elements that are in both arrays. */
  intersect<A, O extends Others<A>>(this: Typed<A>, other: O): Combined<A, O>
  /** The distinct elements that are not in the other array. */
  except<A, O extends Others<A>>(this: Typed<A>, other: O): Combined<A, O>
  /** The elements of each inner array in turn. */
  flatten<A extends ArraysOf<readonly unknown[]>>(this: Typed<A>): ArrayOf<ElementIn<ElementIn<A>>, A>
  /** The strings that are not null, with a separator between them. */
  join<A extends ArraysOf<string>, O extends Operand<string>>(
    this: Typed<A>,
    separator: O,
  ): StringColumn<string | (A & Nil) | NullIn<O>>
  /** A map of these `[key, value]` pairs. The last value of a key wins. */
  toMap<A extends ArraysOf<readonly [unknown, unknown]>>(
    this: Typed<A>,
  ): MapColumn<MapOfPairs<NonNullable<ElementIn<A>>> | (A & Nil)>
  /** What a column lambda gives for each element. */
  transform<A, R extends Shape>(
    this: Typed<A>,
    change: (element: Ref<ElementIn<A>>, position: Position) => R,
  ): ArrayOf<RowOf<R, null>, A>
  /** The elements for which a column lambda is true. */
  filter<A>(this: Typed<A>, test: (element: Ref<ElementIn<A>>, position: Position) => Condition): ArrayColumn<A>
  /** Whether a column lambda is true for some element. */
  exists<A, C extends Condition>(this: Typed<A>, test: (element: Ref<ElementIn<A>>) => C): Truth<A, C>
  /** Whether a column lambda is true for every element. */
  forAll<A, C extends Condition>(this: Typed<A>, test: (element: Ref<ElementIn<A>>) => C): Truth<A, C>
  /** An initial value, combined with each element in turn. */
  aggregate<A, I extends Shape, R extends Shape>(
    this: Typed<A>,
    initial: I,
    combine: (total: Ref<RowOf<I, null>>, element: Ref<ElementIn<A>>) => R,
  ): Column<ValueOf<R> | (A & Nil) | NullIn<I>>
  /** What a column lambda gives for each pair of elements. The shorter array is filled out with nulls. */
  zipWith<A, O extends Operand<readonly unknown[] | Float64Array>, R extends Shape>(
    this: Typed<A>,
    other: O,
    combine: (element: Ref<ElementIn<A> | null>, other: Ref<ElementIn<ValueOf<O>> | null>) => R,
  ): ArrayOf<RowOf<R, null>, A, O>
}

type MapOfPairs<Pair> = Pair extends readonly [infer K, infer V] ? Map<NonNullable<K>, V> : never

/** A column of arrays or vectors. */
export interface ArrayColumn<out A> extends AnyColumn<A>, Arrays {
  /** The number of elements. */
  length<A>(this: Typed<A>): Count<A>
}

interface Maps {
  /** The number of entries. */
  size<A>(this: Typed<A>): Count<A>
  /** The value under a key, or null if there is none. */
  get<A>(this: Typed<A>, key: Member<KeyIn<A>>): Column<Bare<ValueIn<A>> | null>
  /** Whether there is an entry with a key. */
  has<A, O extends Member<KeyIn<A>>>(this: Typed<A>, key: O): Truth<A, O>
  /** The keys, in order. */
  keys<A>(this: Typed<A>): ArrayOf<KeyIn<A>, A>
  /** The values, in order of key. */
  values<A>(this: Typed<A>): ArrayOf<Bare<ValueIn<A>>, A>
  /** The `[key, value]` pairs, in order of key. */
  entries<A>(this: Typed<A>): ArrayOf<[KeyIn<A>, ValueIn<A>], A>
}

export interface MapColumn<out A> extends AnyColumn<A>, Maps {}

interface Structs {
  /** One field, which is null where the struct is. */
  getChild<A, Name extends keyof NonNullable<A>>(
    this: Typed<A>,
    name: Name,
  ): Column<Bare<NonNullable<A>[Name]> | (A & Nil)>
  /** One field, whose name and type the verb checks. */
  getChild<B>(name: string, codec: Codec<B>): Ref<B>
}

/** A record or tuple as one value. */
export interface StructColumn<out A> extends AnyColumn<A>, Structs {}

type Callback = (...parameters: never[]) => unknown

const withLambda =
  (name: FunctionName) =>
  (build: Builder, self: unknown, callback: Callback): HasTerm =>
    higherOrder(build, name, [self], callback as () => unknown)

/** A constant that is looked for in an array or a map is read as one of its elements or keys. */
const search = (build: Builder, name: 'arrayIndexOf' | 'mapGet', self: unknown, wanted: unknown): HasTerm =>
  build.combine([self, wanted], build.calling(name), schema => partsOf(schema)[0])

const contains = (build: Builder, self: unknown, value: unknown): HasTerm =>
  build.call('gte', [search(build, 'arrayIndexOf', self, value), 0])

const fromEntries =
  (part: 0 | 1) =>
  (build: Builder, self: unknown): HasTerm =>
    withLambda('transform')(build, build.call('mapEntries', [self]), (entry: HasTerm[]) => entry[part])

const at: Method = (build, self, position: unknown) => {
  const fromEnd = build.call('add', [build.call('size', [self]), position])
  return build.call('element', [self, choose(build, [[build.call('lt', [position, 0]), fromEnd]], position)])
}

const sumTypeOf = (element: Schema): Schema | string => {
  const signature = aggregateFunctions.sum.signature({ operands: [element], options: {} })
  return typeof signature === 'string' ? mismatch('an array of numbers', [arraySchema(element)]) : signature.result
}

const arraySum: Method = (build, self) =>
  foldedAs(build, self, sumTypeOf, (total, element, type) => {
    const fitted = (number: HasTerm) => build.combine([number], build.calling('castOrFail', { target: type }))
    // At 38 digits a sum would otherwise give up a decimal place to make room for a carry.
    const isFull = type.kind === 'decimal' && type.precision === MAX_DECIMAL_PRECISION
    const sum = build.call('add', [total, element], isFull ? { scale: type.scale } : {})
    return build.unified([fitted(sum), total, fitted(element)], coalesced)
  })

const extreme =
  (name: 'least' | 'greatest'): Method =>
  (build, self) =>
    foldedAs(
      build,
      self,
      element => element,
      (best, element) => build.call(name, [best, element]),
    )

const sortBy: Method = (build, self, key: unknown, direction: string = 'asc') => {
  if (typeof key !== 'function') return build.refuse(`takes a column lambda, but was given ${describeValue(key)}`)
  if (direction !== 'asc' && direction !== 'desc') return build.refuse("takes 'asc' or 'desc'")
  return sortedBy(build, self, key as (element: HasTerm) => unknown, {
    descending: direction === 'desc',
    nullsFirst: false,
  })
}

export const collectionMethods = {
  ...namesakes('flatten'),
  size: (build, self) =>
    build.byType(self, (column, { kind }) =>
      build.call('size', [kind === 'map' ? build.call('mapEntries', [column]) : column]),
    ),
  get: (build, self, key: unknown) =>
    build.byType(
      self,
      (column, { kind }) =>
        kind === 'map' ? search(build, 'mapGet', column, key) : build.call('element', [column, key]),
      [key],
    ),
  at,
  contains,
  indexOf: (build, self, value: unknown) => search(build, 'arrayIndexOf', self, value),
  slice: slices('arraySlice'),
  reverse: calls('arrayReverse'),
  sort: (build, self, direction: string = 'asc') =>
    direction === 'asc' || direction === 'desc'
      ? build.call('arraySort', [self], { descending: direction === 'desc' })
      : build.combine([], () => "takes 'asc' or 'desc'"),
  sortBy,
  arraySum,
  arrayMin: extreme('least'),
  arrayMax: extreme('greatest'),
  distinct: calls('arrayDistinct'),
  concat: (build, self, ...others: unknown[]) =>
    others.reduce((all, other) => build.call('arrayConcat', [all, other]), self),
  union: (build, self, other: unknown) => build.call('arrayDistinct', [build.call('arrayConcat', [self, other])]),
  intersect: calls('arrayIntersect'),
  except: calls('arrayExcept'),
  join: calls('arrayJoin'),
  toMap: calls('mapFromEntries'),
  transform: withLambda('transform'),
  filter: withLambda('arrayFilter'),
  exists: withLambda('exists'),
  forAll: (build, self, test: (element: unknown) => unknown) => {
    const fails = (element: unknown) => build.call('not', [test(element)])
    return build.call('not', [withLambda('exists')(build, self, typeof test === 'function' ? fails : test)])
  },
  aggregate: reduce,
  zipWith: (build, self, other: unknown, combine: () => unknown) =>
    higherOrder(build, 'zipWith', [self, other], combine),
  has: (build, self, key: unknown) => contains(build, fromEntries(0)(build, self), key),
  keys: fromEntries(0),
  values: fromEntries(1),
  entries: calls('mapEntries'),
  getChild: (build: Builder, self: unknown, name: string | number, codec?: Codec) => {
    const term = childTerm(build.term(self), String(name), build.site)
    return codec ? checkedReference(build, term, codec) : build.dialect.column(term)
  },
} satisfies Methods<Arrays & Maps & Structs>

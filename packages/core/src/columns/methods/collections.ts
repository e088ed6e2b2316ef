import { partsOf } from '../../functions/coercion'
import type { FunctionName } from '../../functions/scalars'
import type { Codec } from '../../schema/codecs'
import { calls, namesakes, type Builder, type Method, type Methods } from '../builder'
import { choose } from '../cases'
import { higherOrder, reduce } from '../lambdas'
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
} from '../types'
import type { AnyColumn, BooleanColumn } from './general'
import type { NumberColumn } from './numbers'
import { slices, type StringColumn } from './strings'

type Count<A, O = never> = NumberColumn<number | (A & Nil) | NullIn<O>>
type Truth<A, O = never> = BooleanColumn<boolean | (A & Nil) | NullIn<O>>
type ArrayOf<E, A, O = never> = ArrayColumn<E[] | (A & Nil) | NullIn<O>, E>
type Member<E> = Operand<Mixing<NonNullable<Bare<E>>>>
type Others<E> = Operand<readonly (Mixing<E> | null)[]>
type Both<E, O> = NonNullable<ValueOf<O>> extends readonly (infer Other)[] ? Joined<E, Other> | ((E | Other) & null) : E
type Position = NumberColumn<number>

/** Positions start at 0. */
interface Arrays<A, E> {
  /** The number of elements. */
  size(): Count<A>
  /** The element at a position, or null if there is none. */
  get(position: Operand<number>): Column<Bare<E> | null>
  /** As `get`, but a negative position counts from the end. */
  at(position: Operand<number>): Column<Bare<E> | null>
  /** Whether some element equals a value. */
  contains<O extends Member<E>>(value: O): Truth<A, O>
  /** The position of the first element that equals a value, or -1. */
  indexOf<O extends Member<E>>(value: O): Count<A, O>
  /** From a start up to an end, as JavaScript's `slice`. */
  slice<S extends Operand<number>, T extends Operand<number> = number>(start: S, end?: T): Column<A | NullIn<S | T>>
  /** Backwards. */
  reverse(): Column<A>
  /** In order, with nulls last. */
  sort(direction?: 'asc' | 'desc'): Column<A>
  /** Each distinct element once. */
  distinct(): Column<A>
  /** These elements, and then another array's. */
  concat<O extends Others<E>>(other: O): ArrayOf<Both<E, O>, A, O>
  /** The distinct elements of either array. */
  union<O extends Others<E>>(other: O): ArrayOf<Both<E, O>, A, O>
  /** The distinct elements that are in both arrays. */
  intersect<O extends Others<E>>(other: O): ArrayOf<Both<E, O>, A, O>
  /** The distinct elements that are not in the other array. */
  except<O extends Others<E>>(other: O): ArrayOf<Both<E, O>, A, O>
  /** The elements of each inner array in turn. */
  flatten<Inner>(this: Operand<readonly (readonly Inner[] | null)[]>): ArrayOf<Inner, A>
  /** The strings that are not null, with a separator between them. */
  join<O extends Operand<string>>(
    this: Operand<readonly (string | null)[]>,
    separator: O,
  ): StringColumn<string | (A & Nil) | NullIn<O>>
  /** A map of these `[key, value]` pairs. The last value of a key wins. */
  toMap<K, V>(
    this: Operand<readonly (readonly [K, V] | null)[]>,
  ): MapColumn<Map<NonNullable<K>, V> | (A & Nil), NonNullable<K>, V>
  /** What a column lambda gives for each element. */
  transform<R extends Shape>(change: (element: Ref<E>, position: Position) => R): ArrayOf<RowOf<R, null>, A>
  /** The elements for which a column lambda is true. */
  filter(test: (element: Ref<E>, position: Position) => Condition): Column<A>
  /** Whether a column lambda is true for some element. */
  exists<C extends Condition>(test: (element: Ref<E>) => C): Truth<A, C>
  /** Whether a column lambda is true for every element. */
  forAll<C extends Condition>(test: (element: Ref<E>) => C): Truth<A, C>
  /** An initial value, combined with each element in turn. */
  aggregate<I extends Shape, R extends Shape>(
    initial: I,
    combine: (total: Ref<RowOf<I, null>>, element: Ref<E>) => R,
  ): Column<ValueOf<R> | (A & Nil) | NullIn<I>>
  /** What a column lambda gives for each pair of elements. The shorter array is filled out with nulls. */
  zipWith<O extends Operand<readonly unknown[] | Float64Array>, R extends Shape>(
    other: O,
    combine: (
      element: Ref<E | null>,
      other: Ref<(NonNullable<ValueOf<O>> extends ArrayLike<infer Other> ? Other : unknown) | null>,
    ) => R,
  ): ArrayOf<RowOf<R, null>, A, O>
}

/** A column of arrays or vectors. */
export interface ArrayColumn<A, E> extends AnyColumn<A>, Arrays<A, E> {
  /** The number of elements. */
  length(): Count<A>
}

interface Maps<A, K, V> {
  /** The number of entries. */
  size(): Count<A>
  /** The value under a key, or null if there is none. */
  get(key: Member<K>): Column<Bare<V> | null>
  /** Whether there is an entry with a key. */
  has<O extends Member<K>>(key: O): Truth<A, O>
  /** The keys, in order. */
  keys(): ArrayOf<K, A>
  /** The values, in order of key. */
  values(): ArrayOf<Bare<V>, A>
  /** The `[key, value]` pairs, in order of key. */
  entries(): ArrayOf<[K, V], A>
}

export interface MapColumn<A, K, V> extends AnyColumn<A>, Maps<A, K, V> {}

interface Structs<A, S> {
  /** One field, which is null where the struct is. */
  getChild<Name extends keyof S>(name: Name): Column<Bare<S[Name]> | (A & Nil)>
  /** One field, whose name and type the verb checks. */
  getChild<B>(name: string, codec: Codec<B>): Ref<B>
}

/** A record or tuple as one value. */
export interface StructColumn<A, S> extends AnyColumn<A>, Structs<A, S> {}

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

export const collectionMethods = {
  ...namesakes('flatten'),
  size: (build, self) =>
    build.byType(self, (column, { kind }) =>
      build.call('size', [kind === 'map' ? build.call('mapEntries', [column]) : column]),
    ),
  get: (build, self, key: unknown) =>
    build.byType(self, (column, { kind }) =>
      kind === 'map' ? search(build, 'mapGet', column, key) : build.call('element', [column, key]),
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
} satisfies Methods<Arrays<unknown, unknown> & Maps<unknown, unknown, unknown> & Structs<unknown, unknown>>

import type { Bound, Phase } from '../columns/generic'
import type { Bare, Condition, Constant, FieldOf, Joined, Mixing, Nil, Ref } from '../columns/types'
import type { AsRecord, NamesIn } from '../columns/unions'
import type { Rebuilt } from './rebuilt'

/** The same record, shown on hover as its fields and not as the types that made it. */
export type Flat<A> = A extends unknown ? Rebuilt<A> : never

/** `A` without some of its fields. */
export type Without<A, Names> = A extends unknown
  ? { [Name in keyof A as Name extends Names ? never : Name]: A[Name] }
  : never

/** `A` with the fields of `B` added, or put in the place of those with the same name. */
export type Merged<A, B> = Flat<Without<A, keyof B> & B>

/** `A` with some of its fields under the names that `Names` gives for them. */
export type Renamed<A, Names> = A extends unknown
  ? Flat<{ [Name in keyof A as Name extends keyof Names ? Names[Name] & string : Name]: A[Name] }>
  : never

type Four = [never, never, never, never]

/**
 * The last parameters of an overload that is not meant for strings: none, unless it was `Given` one or a list. Then there
 * are too many. The compiler passes in silence over an overload of the wrong arity, and reports only the other's error.
 */
export type SkippedForText<Given> = Given extends string | readonly unknown[]
  ? [...Four, ...Four, ...Four, ...Four]
  : []

/** The rows of a union of `A` and `B`: each part may be null if it may in either. */
export type United<A, B, P = Phase<A | B>> = P extends unknown ? Unite<Bound<P, A>, Bound<P, B>> : never

type Unite<A, B> = [A] extends [B]
  ? B
  : [B] extends [A]
    ? A
    : UnitedParts<NonNullable<A>, NonNullable<B>> | Extract<A | B, Nil>

type UnitedParts<A, B> = A extends Constant | { readonly _tag: string }
  ? A | B
  : { [Name in keyof A]: Unite<A[Name], B[Name & keyof B]> }

/** The columns of a side that may be missing. */
export type Padded<A> = { -readonly [Name in keyof A]-?: Bare<A[Name]> | null }

type Shared<A, B> = Without<A, Exclude<keyof A, keyof B>>

type Stack<A, B> = Flat<Unite<Shared<A, B>, Shared<B, A>> & Padded<Without<A, keyof B>> & Padded<Without<B, keyof A>>>

/** The rows of a union in which a column that only one of `A` and `B` has is null in the other. */
export type Stacked<A, B, P = Phase<A | B>> = P extends unknown
  ? Stack<AsRecord<Bound<P, A>, undefined>, AsRecord<Bound<P, B>, undefined>>
  : never

/** A type with no null or absent part, at any depth. */
type Complete<A> = A extends Nil
  ? never
  : A extends ReadonlyMap<infer Key, infer Value>
    ? ReadonlyMap<Key, Complete<Value>>
    : A extends Constant | ((...parameters: never[]) => unknown)
      ? A
      : A extends readonly (infer Element)[]
        ? number extends A['length']
          ? readonly Complete<Element>[]
          : CompleteFields<A>
        : CompleteFields<A>

type CompleteFields<A> = { [Name in keyof A]-?: Complete<A[Name]> }

type AreAlike<A, B> = [Complete<A>, Complete<B>] extends [Complete<B>, Complete<A>] ? true : false

type Difference<A, B, Name = keyof A | keyof B> = Name extends string
  ? Name extends keyof A & keyof B
    ? AreAlike<A[Name], B[Name]> extends true
      ? never
      : `${Name} has a different type in each dataset`
    : `${Name} is in only one of the datasets`
  : never

type Mismatch<A, B> = [A | B] extends [Readonly<Record<string, unknown>>] ? Difference<A, B> : never

type OrElse<A, Fallback> = [A] extends [never] ? Fallback : A

/**
 * `Accepted`, if rows `A` and `B` differ at most in which parts may be null. Otherwise it is a sentence for each
 * difference, which the compiler's error then shows. Generic rows are compared by their constraints.
 */
export type IfAlike<P, A, B, Accepted> =
  AreAlike<Bound<P, A>, Bound<P, B>> extends true
    ? Accepted
    : OrElse<Mismatch<Bound<P, A>, Bound<P, B>>, 'the datasets have different types of row'>

/** `IfAlike`, for the columns that both have. */
export type IfSharedAlike<A, B, Accepted> = IfAlike<'known', Shared<A, B>, Shared<B, A>, Accepted>

/** `A` with a value in each of some fields. A member of a union that lacks one of them is left out. */
export type NonNull<A, Names> = A extends unknown
  ? [string extends Names ? never : Names] extends [keyof A]
    ? Merged<A, { [Name in Names & keyof A]: NonNullable<Bare<A[Name]>> }>
    : never
  : never

/** A value for any of the fields of `A`. */
export type Fillings<A> = {
  readonly [Name in keyof A]?: unknown extends A[Name] ? NonNullable<unknown> : Mixing<NonNullable<Bare<A[Name]>>>
}

/** `A` with `Values` in the place of its nulls. A member of a union gains the fields that it lacked. */
export type Filled<A, Values, Whole = A> = A extends unknown
  ? Merged<
      A,
      {
        -readonly [Name in keyof Values & (keyof A | string)]: Joined<
          Name extends keyof A ? Bare<A[Name]> : FieldOf<Whole, Name>,
          Values[Name]
        >
      }
    >
  : never

/** `A` with null allowed in each field. */
export type Nulled<A> = A extends object ? { [Name in keyof A]: A[Name] | null } : A | null

/** The names of the fields of `A`, or of any member if it is a union. */
export type NamesOf<A> = (keyof A | NamesIn<A>) & string

/** What `explode` makes a row of: an array's element, or a map's `[key, value]`. */
export type ElementOf<Collection> = Collection extends null | undefined | { readonly _tag: 'None' }
  ? never
  : Collection extends { readonly _tag: 'Some'; readonly value: infer Inner }
    ? ElementOf<Inner>
    : Collection extends Iterable<infer Element>
      ? Element
      : Collection extends Record<infer Key, infer Value>
        ? [Key, Value]
        : unknown

type OrNull<A, Options> = Options extends { readonly outer: true } ? A | null : A

export type Exploded<A, Collection, Options> = Options extends { readonly position: true }
  ? [A, OrNull<ElementOf<Collection>, Options>, OrNull<number, Options>]
  : [A, OrNull<ElementOf<Collection>, Options>]

/** A condition on a row, or a callback that makes one from the row's columns. */
export type RowCondition<A> = ((row: Ref<A>) => Condition) | Condition

/** A condition on a pair of rows, or a callback that makes one from the columns of each. */
export type JoinCondition<A, B> = ((left: Ref<A>, right: Ref<B>) => Condition) | Condition

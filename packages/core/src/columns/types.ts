import type { Decimal } from 'decimal.js'
import type { Option } from 'fp-ts/lib/Option.js'
import type { CalendarDate } from '../schema/calendar'
import type { Bound, Phase } from './generic'
import type { ArrayColumn, MapColumn, StructColumn } from './methods/collections'
import type { AnyColumn, BooleanColumn, SortOrder } from './methods/general'
import type { DecimalColumn, LongColumn, NumberColumn } from './methods/numbers'
import type { BinaryColumn, StringColumn } from './methods/strings'
import type { DateColumn, TimestampColumn } from './methods/times'
import type { NamesIn, Spanned, UnionColumn } from './unions'
import type { UntypedColumn } from './untyped'

declare const VALUE: unique symbol
declare const NAME: unique symbol
declare const FIELDS: unique symbol
declare const ROW: unique symbol

/**
 * Any column of `A`, or a reference to a whole record or tuple. The member is protected because a spread leaves such
 * members out, just as it leaves out the hidden term: `{ ...order }` stands for its fields, and `order` for itself.
 */
export declare abstract class Typed<out A> {
  protected readonly [VALUE]: A
}

/** A column that knows what it is called in a record. The name is optional so that any column can take its place. */
export declare abstract class Named<out Name> {
  protected readonly [NAME]?: Name
}

/** Marks the reference to a whole record or tuple, as opposed to a column. */
declare abstract class Whole<out A> extends Typed<A> {
  protected readonly [FIELDS]: true
}

/** The generic row that a reference stands for, while its fields are those of the row's constraint. */
declare abstract class StandsFor<out A> {
  protected readonly [ROW]: A
}

/** In a column's type, `undefined` marks an aggregate, which is null only if its group or frame is empty. */
export type Nil = null | undefined

/** A value as a column has it: `none` and an absent field are null. */
export type Bare<A> = unknown extends A
  ? A
  : A extends undefined
    ? null
    : A extends Option<infer B>
      ? A extends { _tag: 'None' }
        ? null
        : Bare<B>
      : A

type Scalar = string | number | boolean | bigint | Date | Decimal | Uint8Array

/** A value that a column can be compared with or filled with as it stands. */
export type Constant = Scalar | null | Float64Array | ReadonlyMap<unknown, unknown>

/** What a column callback may return: a column, a constant, or a record or tuple of such. */
export type Shape = Nesting<Nesting<Nesting<unknown>>>

/** The empty tuple makes the compiler infer tuples. A depth of three keeps it from unfolding a shape for ever. */
type Nesting<Part> = Typed<unknown> | Constant | readonly [] | readonly Part[] | { readonly [name: string]: Part }

/** A column of `A`, nullable or not, or a bare constant. */
export type Operand<A> = A | Typed<A | Nil>

/** A boolean column. Where it is null, it does not hold. */
export type Condition = Typed<boolean | Nil>

type IsUnion<A, All = A> = A extends unknown ? ([All] extends [A] ? false : true) : never

/** Whether users see a type as fields, and not as a class, a tagged union or a dictionary. */
type HasFields<A> =
  true extends IsUnion<A>
    ? false
    : A extends readonly unknown[]
      ? number extends A['length']
        ? false
        : true
      : A extends Scalar | Float64Array | ReadonlyMap<unknown, unknown>
        ? false
        : string extends keyof A
          ? unknown extends A[keyof A]
            ? true
            : false
          : HasNoMethods<Phase<A[keyof A]>, A[keyof A]>

type IsNever<A> = [A] extends [never] ? true : false

type HasNoMethods<P, Members> = P extends unknown
  ? IsNever<Extract<Bound<P, Members>, (...parameters: never[]) => unknown>>
  : never

type ObjectColumn<A, Present> =
  HasFields<Present> extends true
    ? StructColumn<A>
    : [Present] extends [readonly unknown[] | Float64Array]
      ? ArrayColumn<A>
      : [Present] extends [ReadonlyMap<unknown, unknown>]
        ? MapColumn<A>
        : string extends keyof Present
          ? MapColumn<A>
          : AnyColumn<A>

/** A computation that gives an `A` for each row, with the methods that suit that type. */
export type Column<A> = [A] extends [Nil]
  ? AnyColumn<A>
  : [A] extends [number | Nil]
    ? NumberColumn<A>
    : [A] extends [CalendarDate | Nil]
      ? DateColumn<A>
      : [A] extends [string | Nil]
        ? StringColumn<A>
        : [A] extends [boolean | Nil]
          ? BooleanColumn<A>
          : [A] extends [bigint | Nil]
            ? LongColumn<A>
            : [A] extends [Date | Nil]
              ? TimestampColumn<A>
              : [A] extends [Decimal | Nil]
                ? DecimalColumn<A>
                : [A] extends [Uint8Array | Nil]
                  ? BinaryColumn<A>
                  : unknown extends A
                    ? UntypedColumn
                    : ObjectColumn<A, NonNullable<A>>

type Fields<A, Missing> = A extends readonly unknown[]
  ? { readonly [Index in keyof A]: Ref<A[Index] | Missing> }
  : { readonly [Name in keyof A]-?: Ref<A[Name] | Missing> & Named<Name> }

type FieldsOf<A> = Fields<NonNullable<A>, A & null>

type IsRecord<A> = A extends readonly unknown[] ? false : HasFields<A>

/** A union of records has the fields of all its members. Those that some lack are nullable. */
type UnionRef<A, Present> =
  false extends IsRecord<Present> ? Column<A> : Fields<Spanned<Present>, A & null> & UnionColumn<A>

type ObjectRef<A, IsOneRecord> = IsOneRecord extends true ? FieldsOf<A> & Whole<A> : UnionRef<A, NonNullable<A>>

type BareRef<A> = [A] extends [Scalar | Nil] ? Column<A> : ObjectRef<A, HasFields<NonNullable<A>>>

type KnownRef<A> = unknown extends A ? UntypedColumn : BareRef<Bare<A>>

type GenericRef<A, Constraint> = (unknown extends Constraint ? Typed<unknown> : BareRef<Constraint>) &
  (null extends Constraint ? unknown : StandsFor<A>)

/**
 * What a column callback is given for a value of type `A`: a column, or for a record or tuple a plain object or array
 * of references. Through an `Option` or a null, every column is nullable, as with `?.`. A generic `A` has the fields
 * of its constraint.
 */
export type Ref<A, P = Phase<Bare<A>>> = P extends unknown
  ? 'known' extends P
    ? KnownRef<A>
    : GenericRef<A, Bare<Bound<P, Bare<Bound<P, A>>>>>
  : never

/** The type of a column whose constants are of type `A`. */
export type Widened<A> = A extends string
  ? string
  : A extends number
    ? number
    : A extends boolean
      ? boolean
      : A extends bigint
        ? bigint
        : A

type Settled<A, Empty> = [A] extends [never] ? unknown : undefined extends A ? Exclude<A, undefined> | Empty : A

/** The compiler types `{ ...row, more }` as an intersection if the row is generic, and so it still passes for the row. */
type IsSpread<R, A> = R extends FieldsOf<A> & Whole<A> & infer More
  ? [keyof More] extends [never]
    ? false
    : true
  : true

/** A member of such an intersection, without the row's own column if another has replaced that. */
type Replacing<Member, Own> = [Member] extends [never]
  ? null
  : Member extends Own & infer Other
    ? Other extends Shape
      ? Other
      : Member
    : Member

type SpreadRow<R, Own, Empty> = {
  -readonly [Name in keyof R]: RowOf<Name extends keyof Own ? Replacing<R[Name], Own[Name]> : R[Name], Empty>
} & {}

/** The row that a column, or a record or tuple of them, gives. `Empty` is what an aggregate is over no rows. */
export type RowOf<R, Empty = never> =
  R extends Typed<infer A>
    ? R extends Whole<A>
      ? IsSpread<R, A> extends true
        ? SpreadRow<R, FieldsOf<A>, Empty>
        : A
      : Settled<A, Empty>
    : R extends Constant
      ? Widened<R>
      : { -readonly [Name in keyof R]: RowOf<R[Name], Empty> }

/** Two rows that are spread into one stand for neither. */
type StandsOnlyFor<R, A> = R extends StandsFor<A> & infer More
  ? More extends StandsFor<unknown>
    ? false
    : true
  : false

type RowOrOwn<R, Constraint> = [Constraint] extends [StandsFor<infer A> & Whole<infer Known>]
  ? IsSpread<Constraint, Known> extends false
    ? StandsOnlyFor<Constraint, A> extends true
      ? A
      : RowOf<R>
    : RowOf<R>
  : RowOf<R>

/** `RowOf`, except that the reference to a generic row gives that very type. */
export type RowOrGeneric<P, R> = RowOrOwn<R, Bound<P, R>>

/** The type of an operand's values. */
export type ValueOf<O> = O extends Typed<infer A> ? ([A] extends [never] ? unknown : A) : RowOf<O, null>

/** The nulls that an operand brings to a result. */
export type NullIn<O> =
  O extends Typed<infer A> ? ([A] extends [never] ? null : A & Nil) : O extends null ? null : never

/** The types whose columns mix with those of `A`. An int mixes with any number, and is a `number` to TypeScript. */
export type Mixing<A> = A extends number
  ? number | bigint | Decimal
  : A extends bigint
    ? bigint | number
    : A extends Decimal
      ? Decimal | number
      : A extends CalendarDate
        ? CalendarDate
        : Widened<A>

/** Without its methods, which a column shares, so that a column of the wrong type is not reported as a faulty decimal. */
type DecimalConstant<A> = A extends Decimal ? Pick<Decimal, 'd' | 'e' | 's'> : A

/** The constants that a column of `A` can equal: a misspelt member of a union of strings is not one. A brand is an object. */
export type Equatable<A> = A extends string ? (A extends object ? string : A) : DecimalConstant<Mixing<A>>

/** What can stand in for a column of `A`, in a case or as a default. */
export type Branch<A> = [A] extends [Nil]
  ? Shape
  : Operand<Mixing<NonNullable<A>>> | null | (NonNullable<A> extends Scalar ? never : Shape)

export type Widest<A> = [Extract<A, Decimal | bigint>] extends [never] ? A : Exclude<A, number>

type Covering<A, B> = [A] extends [B] ? B : A | B

/** The type, nulls apart, that holds both `A` and an operand. */
export type Joined<A, O> = [O] extends [A | Typed<A | Nil> | null]
  ? NonNullable<A>
  : Widest<Covering<NonNullable<A>, NonNullable<ValueOf<O>>>>

type NameOf<A> = unknown extends A ? string : (keyof A | NamesIn<A>) & string

type Lists<Item> = Item | readonly Item[] | ReadonlySet<Item>

type Single<A> = NameOf<A> | Typed<unknown>

type Aliases<A> = { readonly [alias: string]: Single<A> | Exclude<Constant, string> }

/** Columns of `A`, in any of the ways in which verbs take several: by name, as columns, aliased, in arrays or sets. */
export type Selector<A> = Lists<Lists<Single<A> | Aliases<A>>>

/** What `orderBy` takes. */
export type SortSelector<A> = Lists<Lists<Single<A> | Aliases<A> | SortOrder>>

/** Columns that need no names: by name, as columns, or from a callback. */
export type Keys<A> = Selector<A> | ((row: Ref<A>) => Shape)

/** Columns to order by, each of which may say `.asc()` or `.desc()`. */
export type SortKeys<A> = SortSelector<A> | ((row: Ref<A>) => SortSelector<A> | Shape)

/** The type of a column that is taken by its name. */
export type FieldOf<A, Name, Whole = A> = A extends unknown
  ? Name extends keyof A
    ? Bare<A[Name]>
    : Name extends NamesIn<Whole>
      ? null
      : unknown
  : never

type Items<S> = S extends Typed<unknown> ? S : S extends readonly (infer Item)[] | ReadonlySet<infer Item> ? Item : S

type NameIn<S> = S extends Named<infer Name> ? (unknown extends Name ? string : Name) : string

/** Each column that a selector gives, as a name and a type. Under an alias, `Names` are the strings that name columns. */
type Entries<A, S, Empty, Names> = S extends string
  ? [S, FieldOf<A, S>]
  : S extends Typed<unknown>
    ? [NameIn<S>, RowOf<S, Empty>]
    : { [Alias in keyof S]: [Alias, S[Alias] extends Names ? FieldOf<A, S[Alias]> : RowOf<S[Alias], Empty>] }[keyof S]

/** The condition always holds. It makes a hover show the fields, and not the name of this type or of one that uses it. */
type FromEntries<E> = [E] extends [unknown]
  ? {
      [Entry in E as Entry extends [infer Name extends PropertyKey, unknown] ? Name : never]: Entry extends [
        unknown,
        infer Value,
      ]
        ? Value
        : never
    }
  : never

/** The record that some selectors give. */
export type Selected<A, Selectors extends readonly unknown[], Empty = never> = FromEntries<
  Entries<A, Items<Items<Selectors[number]>>, Empty, string>
>

type Listed<A, R, Empty> = FromEntries<Entries<A, Items<R>, Empty, never>>

/** The record that a callback's columns give. In a record that it returns, a string is a constant. */
export type Returned<A, R, Empty = never> =
  R extends Whole<infer Row>
    ? IsSpread<R, Row> extends true
      ? RowOf<R, Empty>
      : Listed<A, R, Empty>
    : R extends Typed<unknown> | readonly unknown[] | string
      ? Listed<A, R, Empty>
      : RowOf<R, Empty>

// The types of a flat join: which keys it takes, and the record that it gives.
import type { Decimal } from 'decimal.js'
import type { Bound, Phase } from '../columns/generic'
import type { Bare, Mixing, Widened, Widest } from '../columns/types'
import type { AsRecord, NamesIn } from '../columns/unions'
import type { Flat, NamesOf, Padded } from './types'

/** Editors offer the known names. Any other is let through, so that `IfJoinable` can say what is wrong with it. */
type Offered<A> = NamesOf<A> | (string & {})

/** A name that both sides have, a list of them, or the right's name for each of the left's. */
export type JoinKeys<A, B> = Offered<A> | readonly Offered<A>[] | { readonly [Name in Offered<A>]?: Offered<B> }

/** Each key, as its name on the left and its name on the right. */
type Pairs<On> = On extends string
  ? [On, On]
  : On extends readonly (infer Name)[]
    ? Pairs<Name>
    : { [Name in keyof On]-?: [Name, On[Name]] }[keyof On]

type LeftNames<On> = Pairs<On> extends infer Pair ? (Pair extends [infer Name, unknown] ? Name : never) : never

type RightNames<On, Left = unknown> =
  Pairs<On> extends infer Pair ? (Pair extends [Left, infer Name] ? Name : never) : never

type ValuesOf<A, Name> = Bare<A[Name & keyof A]>

type KindOf<Value> = Value extends number
  ? 'a number'
  : Value extends string
    ? 'a string'
    : Value extends bigint
      ? 'a bigint'
      : Value extends boolean
        ? 'a boolean'
        : Value extends Date
          ? 'a timestamp'
          : Value extends Decimal
            ? 'a decimal'
            : 'an object'

/** The verb compares the types exactly. This catches scalars of different kinds. */
type AreComparable<Left, Right> = unknown extends Left | Right
  ? true
  : [KindOf<Mixing<Widened<Left>>> & KindOf<Right>] extends [never]
    ? [Left] extends [never]
      ? true
      : [Right] extends [never]
        ? true
        : false
    : true

type KeyFault<A, B, Pair> = Pair extends [infer Left extends string, infer Right extends string]
  ? string extends Left | Right
    ? never
    : Left extends keyof A
      ? Right extends keyof B
        ? AreComparable<Exclude<ValuesOf<A, Left>, null>, Exclude<ValuesOf<B, Right>, null>> extends true
          ? never
          : `${Left} is ${KindOf<NonNullable<ValuesOf<A, Left>>>} on the left, but ${Right} is ${KindOf<NonNullable<ValuesOf<B, Right>>>} on the right`
        : `${Right} is not a column on the right`
      : `${Left} is not a column on the left`
  : never

type Clash<A, B, On, Suffix> = [Suffix] extends [never]
  ? string extends keyof A | keyof B
    ? never
    : `${Exclude<NamesOf<A> & NamesIn<B>, RightNames<On>>} is on both sides, so give a suffix`
  : never

type Unless<Faults, Accepted> = [Faults] extends [never] ? Accepted : Faults

/** `On`, if the rows can be joined on it. Otherwise it is a sentence for each fault, which the compiler's error shows. */
export type IfJoinable<A, B, On, Suffix> = Unless<
  Unless<KeyFault<AsRecord<A>, AsRecord<B>, Pairs<On>>, Clash<A, B, On, Suffix>>,
  On
>

type MergedKey<Left, Right, How> = How extends 'right' ? Right : Widest<Left | Right>

type PaddedLeft<A, B, On, How> = {
  -readonly [Name in keyof A]-?: Name extends LeftNames<On>
    ? MergedKey<Bare<A[Name]>, ValuesOf<B, RightNames<On, Name>>, How>
    : Bare<A[Name]> | null
}

type LeftColumns<A, B, On, How> = How extends 'inner' | 'left' ? A : PaddedLeft<AsRecord<A>, AsRecord<B>, On, How>

type RightName<A, Name, On, Suffix> =
  Name extends RightNames<On> ? never : Name extends NamesIn<A> ? `${Name & string}${Suffix & string}` : Name

type RightColumns<A, B, On, Suffix> = { [Name in keyof B as RightName<A, Name, On, Suffix>]: B[Name] }

type JoinedRecord<A, B, On, How, Suffix> = Flat<
  LeftColumns<A, B, On, How> & RightColumns<A, How extends 'left' | 'full' ? Padded<AsRecord<B>> : B, On, Suffix>
>

/** The rows of `join`, for the keys `On`. */
export type FlatJoined<A, B, On, How = 'inner', Suffix = never, P = Phase<A | B>> = P extends unknown
  ? JoinedRecord<Bound<P, A>, Bound<P, B>, On, How, Suffix>
  : never

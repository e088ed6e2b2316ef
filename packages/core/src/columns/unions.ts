// The types of a reference to a union of records, such as a tagged union.
import type { AnyColumn } from './methods/general'
import type { Typed } from './types'

/** The names of the fields of any member. */
export type NamesIn<A> = A extends unknown ? keyof A : never

type FieldIn<A, Name, Lacking> = A extends unknown ? (Name extends keyof A ? A[Name] : Lacking) : never

/** One record with the fields of all the members. In a member that lacks one, it is `Lacking`. */
export type Spanned<A, Lacking = null> = { [Name in NamesIn<A>]: FieldIn<A, Name, Lacking> }

/** `A` as one record: itself, unless it is a union whose members have different fields. */
export type AsRecord<A, Lacking = null> = [NamesIn<A>] extends [keyof A] ? A : Spanned<A, Lacking>

/**
 * A union is a column too, since one that `json` carries has the same type and no fields. The methods are a class's
 * getters because a spread leaves those out, so that `{ ...event }` is only its fields.
 */
export declare abstract class UnionColumn<out A> extends Typed<A> {
  get eq(): AnyColumn<A>['eq']
  get neq(): AnyColumn<A>['neq']
  get lt(): AnyColumn<A>['lt']
  get lte(): AnyColumn<A>['lte']
  get gt(): AnyColumn<A>['gt']
  get gte(): AnyColumn<A>['gte']
  get eqNullSafe(): AnyColumn<A>['eqNullSafe']
  get between(): AnyColumn<A>['between']
  get isIn(): AnyColumn<A>['isIn']
  get isNull(): AnyColumn<A>['isNull']
  get isNotNull(): AnyColumn<A>['isNotNull']
  get orElse(): AnyColumn<A>['orElse']
  get nullIf(): AnyColumn<A>['nullIf']
  get clamp(): AnyColumn<A>['clamp']
  get bucket(): AnyColumn<A>['bucket']
  get mapThrough(): AnyColumn<A>['mapThrough']
  get matches(): AnyColumn<A>['matches']
  get cast(): AnyColumn<A>['cast']
  get unsafeCast(): AnyColumn<A>['unsafeCast']
  get castOrFail(): AnyColumn<A>['castOrFail']
  get asTyped(): AnyColumn<A>['asTyped']
  get toJson(): AnyColumn<A>['toJson']
  get as(): AnyColumn<A>['as']
  get asc(): AnyColumn<A>['asc']
  get desc(): AnyColumn<A>['desc']
  get count(): AnyColumn<A>['count']
  get countDistinct(): AnyColumn<A>['countDistinct']
  get min(): AnyColumn<A>['min']
  get max(): AnyColumn<A>['max']
  get minBy(): AnyColumn<A>['minBy']
  get maxBy(): AnyColumn<A>['maxBy']
  get first(): AnyColumn<A>['first']
  get last(): AnyColumn<A>['last']
  get mode(): AnyColumn<A>['mode']
  get collectList(): AnyColumn<A>['collectList']
  get collectSet(): AnyColumn<A>['collectSet']
  get lag(): AnyColumn<A>['lag']
  get lead(): AnyColumn<A>['lead']
  get nth(): AnyColumn<A>['nth']
  get forwardFill(): AnyColumn<A>['forwardFill']
  get backwardFill(): AnyColumn<A>['backwardFill']
  get over(): AnyColumn<A>['over']
}

import type { Decimal } from 'decimal.js'
import type { RankingCall } from '../expression/expression'
import { DOUBLE, INT, wholeOption } from '../functions/declaration'
import type { CalendarDate } from '../schema/calendar'
import type { Codec } from '../schema/codecs'
import { schemaOf } from '../schema/from-codec'
import type { Builder } from './builder'
import { addCase, type Cases } from './cases'
import { methods, typed } from './column'
import { constantTerm, encodeConstant } from './constants'
import { bare } from './lookup'
import { aggregateOf, overRows, type Filter } from './methods/aggregates'
import type { ArrayColumn, StructColumn } from './methods/collections'
import { coalesce as firstPresent, type BooleanColumn } from './methods/general'
import type { NumberColumn } from './methods/numbers'
import type { StringColumn } from './methods/strings'
import {
  EPOCH,
  fromEpochSeconds as afterSeconds,
  makeTimestamp as timestampOf,
  type DateColumn,
  type TimestampColumn,
} from './methods/times'
import { MAX_ROWS } from './methods/windows'
import { isPlainRecord, shapeTerm } from './shapes'
import { holding, isColumn } from './term'
import type { Bare, Branch, Column, Condition, Joined, NullIn, Operand, RowOf, Shape, Typed, ValueOf } from './types'

const ranking =
  (name: RankingCall['name'], schema = INT) =>
  (build: Builder) =>
    overRows(build, false, [], () => () => ({ kind: 'ranking', name, schema }))

/** The functions that are not a column's method, for both layers. */
export const definitions = {
  lit: (build: Builder, value: unknown, codec?: Codec) => {
    if (!codec) return build.dialect.column(constantTerm(value, build.site))
    const encoded = encodeConstant(value, schemaOf(codec, build.method))
    return build.column(context =>
      typeof encoded === 'string' ? context.report({ message: encoded }, build.site) : bare(encoded),
    )
  },
  when: (build: Builder, condition: unknown, value: unknown) =>
    addCase(build, undefined, (_, test) => test, condition, value),
  coalesce: firstPresent,
  least: (build: Builder, ...operands: unknown[]) => build.call('least', operands),
  greatest: (build: Builder, ...operands: unknown[]) => build.call('greatest', operands),
  array: (build: Builder, ...elements: unknown[]) => build.call('array', elements),
  concatWith: (build: Builder, separator: unknown, ...texts: unknown[]) => {
    // Each is checked, and in the dynamic layer cast, as an operand of concat is.
    const strings = texts.map(text => build.call('concat', [text]))
    return build.call('arrayJoin', [
      build.call('array', strings),
      isColumn(separator) ? separator : build.constant(separator),
    ])
  },
  struct: (build: Builder, shape: unknown) => build.dialect.column(shapeTerm(shape, build.site)),
  mapFrom: (build: Builder, ...entries: (readonly unknown[])[]) => {
    const pairs = entries.map(entry =>
      holding(
        shapeTerm(
          Array.from(entry, part => holding(build.term(part))),
          build.site,
        ),
      ),
    )
    return build.call('mapFromEntries', [build.call('array', pairs)])
  },
  makeDate: (build: Builder, ...parts: unknown[]) => build.call('makeDate', parts),
  makeTimestamp: timestampOf,
  fromEpochSeconds: afterSeconds,
  fromEpochMilliseconds: (build: Builder, count: unknown) =>
    build.call('addTime', [EPOCH, count], { unit: 'millisecond' }),
  count: (build: Builder, first?: unknown, filter?: unknown) =>
    first === undefined || (isPlainRecord(first) && 'where' in first)
      ? aggregateOf(build, 'count', [], first)
      : aggregateOf(build, 'count', [first], filter),
  rowNumber: ranking('rowNumber'),
  rank: ranking('rank'),
  denseRank: ranking('denseRank'),
  percentRank: ranking('percentRank', DOUBLE),
  cumeDist: ranking('cumeDist', DOUBLE),
  ntile: (build: Builder, buckets: number) =>
    overRows(
      build,
      false,
      [],
      () => () =>
        wholeOption({ buckets }, 'buckets', 1, MAX_ROWS) ?? { kind: 'ranking', name: 'ntile', buckets, schema: INT },
    ),
}

const defined = <Signature>(name: keyof typeof definitions): Signature => typed(name, definitions[name])

const asFunction = <Signature>(name: keyof typeof methods): Signature => typed(name, methods[name])

/** Null only if every one of some operands can be. */
type NullInAll<Operands extends readonly unknown[]> = true extends {
  [Index in keyof Operands]: [NullIn<Operands[Index]>] extends [never] ? true : false
}[number]
  ? never
  : NullIn<Operands[number]>

type OfOneType = <First extends Shape, Rest extends readonly Branch<ValueOf<First>>[]>(
  first: First,
  ...rest: Rest
) => Column<Joined<ValueOf<First>, Rest[number]> | NullInAll<[First, ...Rest]>>

type Logical = <O extends readonly Operand<boolean>[]>(...conditions: O) => BooleanColumn<boolean | NullIn<O[number]>>
type Ranking = () => NumberColumn<number>

/** A constant as a column. Its type comes from the value, or from a codec: `lit('2025-06-30', date)`. */
export const lit = defined<{
  <A>(value: A): Column<RowOf<A>>
  <C extends Codec>(value: C['_A'], codec: C): Column<Bare<C['_A']>>
}>('lit')

/**
 * Starts a choice between values. A branch that is not taken raises no error.
 *
 * @example when(r.total.gt(100), 'large').when(r.total.gt(10), 'medium').otherwise('small')
 */
export const when = defined<<V extends Shape>(condition: Condition | boolean, value: V) => Cases<ValueOf<V>>>('when')

/** The first operand that is not null. Later ones are not evaluated. */
export const coalesce = defined<OfOneType>('coalesce')

/** The lowest of the operands that are not null. */
export const least = defined<OfOneType>('least')

/** The highest of the operands that are not null. */
export const greatest = defined<OfOneType>('greatest')

/** The strings, one after another; null if any is. */
export const concat =
  asFunction<<O extends readonly Operand<string>[]>(...texts: O) => StringColumn<string | NullIn<O[number]>>>('concat')

/**
 * The strings that are not null, with a separator between them; empty if all are null.
 *
 * @example concatWith(' ', r.firstName, r.middleName, r.lastName)
 */
export const concatWith =
  defined<
    <S extends Operand<string>>(separator: S, ...texts: readonly Operand<string>[]) => StringColumn<string | NullIn<S>>
  >('concatWith')

/** Whether all the conditions hold; true if there are none. */
export const and = asFunction<Logical>('and')

/** Whether some condition holds; false if there are none. */
export const or = asFunction<Logical>('or')

/** The opposite of a condition; null stays null. */
export const not = asFunction<<O extends Operand<boolean>>(condition: O) => BooleanColumn<boolean | NullIn<O>>>('not')

/** Whether a column, or a whole record such as the missing side of a join, is null. */
export const isNull = asFunction<(value: Typed<unknown>) => BooleanColumn<boolean>>('isNull')

/** Whether a column or a whole record has a value. */
export const isNotNull = asFunction<(value: Typed<unknown>) => BooleanColumn<boolean>>('isNotNull')

/** A column, record or tuple as JSON text. */
export const toJson = asFunction<<V extends Shape>(value: V) => StringColumn<string | NullIn<V>>>('toJson')

type ElementOf<First, Other> = [NullIn<First | Other>] extends [never]
  ? Joined<ValueOf<First>, Other>
  : Joined<ValueOf<First>, Other> | null

/** An array of the operands. */
export const array =
  defined<
    <First extends Shape, Rest extends readonly Branch<ValueOf<First>>[]>(
      first: First,
      ...rest: Rest
    ) => ArrayColumn<ElementOf<First, Rest[number]>[]>
  >('array')

/**
 * A record or tuple as one column, which has methods.
 *
 * @example struct({ id: r.id, day: r.day }).maxBy(r.amount)
 */
export const struct = defined<<S extends Shape>(shape: S) => StructColumn<RowOf<S, null>>>('struct')

/** A map of `[key, value]` pairs. The last value of a key wins, and a pair with a null key is left out. */
export const mapFrom =
  defined<
    <Entries extends readonly (readonly [Shape, Shape])[]>(
      ...entries: Entries
    ) => Column<Map<NonNullable<RowOf<Entries[number][0]>>, RowOf<Entries[number][1], null>>>
  >('mapFrom')

/** The date with a year, month and day, or null if there is none. */
export const makeDate =
  defined<(year: Operand<number>, month: Operand<number>, day: Operand<number>) => DateColumn<CalendarDate | null>>(
    'makeDate',
  )

/** The timestamp at which the clocks of a zone, or of UTC, show a date and time, or null if there is no such date or time. The second may have a fraction. */
export const makeTimestamp =
  defined<
    (
      year: Operand<number>,
      month: Operand<number>,
      day: Operand<number>,
      hour?: Operand<number>,
      minute?: Operand<number>,
      second?: Operand<number>,
      zone?: string,
    ) => TimestampColumn<Date | null>
  >('makeTimestamp')

/** The timestamp so many seconds after 1970 began in UTC, to the nearest millisecond. */
export const fromEpochSeconds =
  defined<<O extends Operand<number | bigint | Decimal>>(count: O) => TimestampColumn<Date | NullIn<O>>>(
    'fromEpochSeconds',
  )

/** The timestamp so many milliseconds after 1970 began in UTC. */
export const fromEpochMilliseconds =
  defined<<O extends Operand<number>>(count: O) => TimestampColumn<Date | NullIn<O>>>('fromEpochMilliseconds')

/** The number of rows, or of those in which a column or a record is not null. */
export const count = defined<{
  (filter?: Filter): NumberColumn<number>
  (value: Typed<unknown>, filter?: Filter): NumberColumn<number>
}>('count')

/** A row's place in its partition, from 1. */
export const rowNumber = defined<Ranking>('rowNumber')

/** One more than the number of rows before a row's ties. */
export const rank = defined<Ranking>('rank')

/** As `rank`, but with no gaps after ties. */
export const denseRank = defined<Ranking>('denseRank')

/** The rank on a scale from 0 to 1. */
export const percentRank = defined<Ranking>('percentRank')

/** The share of the partition that is before a row or tied with it. */
export const cumeDist = defined<Ranking>('cumeDist')

/** Which of so many buckets a row falls in, from 1. The first buckets take the spare rows. */
export const ntile = defined<(buckets: number) => NumberColumn<number>>('ntile')

// The typed front of every verb. `verbs/` has their workings, which reduce each to an engine's primitives.
import type { URIS } from 'fp-ts/HKT'
import type { Option } from 'fp-ts/lib/Option.js'
import type { Bound, ByConstraint } from '../columns/generic'
import { boundColumn } from '../columns/named'
import type {
  Bare,
  Keys,
  Named,
  Ref,
  Returned,
  RowOf,
  RowOrGeneric,
  Selected,
  Selector,
  Shape,
  SortKeys,
  Typed,
} from '../columns/types'
import type { NamesIn } from '../columns/unions'
import type { WindowBuilder, WindowColumn } from '../columns/window-builder'
import type { RunOptions } from '../engine/computation-engine'
import { disposable } from '../engine/disposable'
import type { Codec } from '../schema/codecs'
import { Actions } from './actions'
import { cache, release } from './cache'
import { GroupedDataset, SubtotalledDataset } from './grouped-dataset'
import { KeyedDataset } from './keyed-dataset'
import type { FlatJoined, IfJoinable, JoinKeys } from './join-types'
import { RELATION } from './relation'
import type { Exploded, Flat, IfAlike, JoinCondition, Merged, NamesOf, Nulled } from './types'
import type { Filled, Fillings, IfSharedAlike, NonNull, Stacked } from './types'
import type { Renamed, RowCondition, United, SkippedForText, Without } from './types'
import { aggregate, groupKeys } from './verbs/aggregate'
import { asTyped, drop, explode, named, rename, select, where, withColumns, type ExplodeOptions } from './verbs/columns'
import { flatJoin, type FlatJoinType } from './verbs/flat-join'
import { groupByKey } from './verbs/group-by-key'
import type { AsOfOptions, JoinGuards } from './verbs/guarded-join'
import { crossJoin, join } from './verbs/join'
import { dropNulls, fillNull } from './verbs/nulls'
import { limit, orderBy } from './verbs/order'
import { unpivot } from './verbs/pivot'
import { apply, filter } from './verbs/plain-functions'
import { offset, sample, withRowIndex, type SampleOptions } from './verbs/positions'
import { compareSets, distinct, distinctBy, unionByName } from './verbs/sets'
import { subtotals } from './verbs/subtotals'
import { describe, type ColumnSummary } from './verbs/summary'
import { upsert } from './verbs/upsert'
import { withWindow } from './verbs/with-window'

/**
 * Rows of type `A` on the engine `F`. A verb checks its arguments and gives a new dataset, and reads no data; an
 * action, such as `collect`, runs the pipeline.
 */
export class Dataset<
  in out F extends URIS,
  // A dataset only gives rows, so one of narrower rows will do, which the compiler cannot prove of conditional types.
  // eslint-disable-next-line @typescript-eslint/ban-ts-comment -- this form is kept in the built declarations
  /** @ts-ignore */
  out A,
> extends Actions<F, A> {
  /** A column of this dataset, which also says which side it means in a join. */
  col<Name extends keyof A & string>(name: Name): Ref<A[Name]> & Named<Name> {
    return boundColumn(this[RELATION].ancestry, this.schema, name) as never
  }

  /** The same rows as a codec's type, for a dataset whose type the compiler does not know. Other fields are dropped. */
  asTyped<B>(codec: Codec<B>): Dataset<F, B> {
    return new Dataset(asTyped(this[RELATION], codec))
  }

  /** Applies a function to the dataset, so that a pipeline's own steps chain like verbs. */
  pipe<B>(step: (rows: Dataset<F, A>) => B): B {
    return step(this)
  }

  /** The same rows, under a label by which plans and reports can refer to them. */
  named(label: string): Dataset<F, A> {
    return new Dataset(named(this[RELATION], label))
  }

  /**
   * New rows in the shape that the callback returns: a record, a tuple or one column. Names and columns give a record.
   *
   * @example orders.select(o => ({ id: o.id, gross: o.amount.mul(1.2) }))
   */
  select<R extends Shape, P = ByConstraint, Given = unknown>(
    shape: ((row: Ref<A>) => R) & Given,
    ...none: SkippedForText<Given>
  ): Dataset<F, RowOrGeneric<P, R>>
  select<const Args extends readonly Selector<A>[]>(...columns: Args): Dataset<F, Flat<Selected<A, Args>>>
  select(...columns: unknown[]): unknown {
    return new Dataset(select(this[RELATION], columns))
  }

  /** Adds columns, and replaces those of the same name. */
  withColumns<R extends Shape, Given = unknown>(
    columns: ((row: Ref<A>) => R) & Given,
    ...none: SkippedForText<Given>
  ): Dataset<F, Merged<A, Returned<A, R>>>
  withColumns<const Args extends readonly Selector<A>[]>(...columns: Args): Dataset<F, Merged<A, Selected<A, Args>>>
  withColumns(...columns: unknown[]): unknown {
    return new Dataset(withColumns(this[RELATION], columns))
  }

  /** Leaves out columns. */
  drop<const Args extends readonly Selector<A>[]>(...columns: Args): Dataset<F, Without<A, keyof Selected<A, Args>>>
  drop<R extends Shape, Given = unknown>(
    columns: ((row: Ref<A>) => R) & Given,
    ...none: SkippedForText<Given>
  ): Dataset<F, Without<A, keyof Returned<A, R>>>
  drop(...columns: unknown[]): unknown {
    return new Dataset(drop(this[RELATION], columns))
  }

  /**
   * Renames columns, all at once.
   *
   * @example orders.rename({ amount: 'net' })
   */
  rename<const Names extends { readonly [Name in NamesIn<Bound<P, A>>]?: string }, P = ByConstraint>(
    names: Names & Record<Exclude<keyof Names, NamesIn<Bound<P, A>>>, never>,
  ): Dataset<F, Renamed<A, Names>> {
    return new Dataset(rename(this[RELATION], names))
  }

  /** Keeps the rows for which a column condition is true. */
  where(condition: RowCondition<A>): Dataset<F, A> {
    return new Dataset(where(this[RELATION], condition))
  }

  /** Leaves out the rows that have a null in any of these columns, or in any column at all. The columns' types lose it. */
  dropNulls(): Dataset<F, NonNull<A, string>>
  dropNulls<Names extends NamesOf<A>>(...names: readonly Names[]): Dataset<F, NonNull<A, Names>>
  dropNulls(...names: unknown[]): unknown {
    return new Dataset(dropNulls(this[RELATION], names))
  }

  /**
   * Puts a value in the place of each null in some columns, whose types then have none.
   *
   * @example orders.fillNull({ discount: 0, region: 'unknown' })
   */
  fillNull<const Values extends Fillings<Bound<P, A>>, P = ByConstraint>(
    values: Values & Record<Exclude<keyof Values, NamesIn<Bound<P, A>>>, never>,
  ): Dataset<F, Filled<A, Values>>
  fillNull(values: unknown): unknown {
    return new Dataset(fillNull(this[RELATION], values))
  }

  /** Adds a column with each row's position, from 0. */
  withRowIndex<Name extends string>(name: Name): Dataset<F, Merged<A, Record<Name, number>>> {
    return new Dataset(withRowIndex(this[RELATION], name))
  }

  /** Pairs each row with each element of its array, or each `[key, value]` of its map. */
  explode<Name extends keyof A & string, const Options extends ExplodeOptions = object>(
    name: Name,
    options?: Options,
  ): Dataset<F, Exploded<A, A[Name], Options>>
  explode<R extends Typed<unknown>, const Options extends ExplodeOptions = object>(
    column: ((row: Ref<A>) => R) | R,
    options?: Options,
  ): Dataset<F, Exploded<A, RowOf<R>, Options>>
  explode(column: unknown, options: ExplodeOptions = {}): unknown {
    return new Dataset(explode(this[RELATION], column, options))
  }

  /** One row from each, by a plain function, whose results must fit the codec. */
  map<B>(codec: Codec<B>, f: NoInfer<(row: A) => B>): Dataset<F, B> {
    return new Dataset(apply('map', this[RELATION], codec, f))
  }

  /** Any number of rows from each, by a plain function. The codec is that of one row. */
  flatMap<B>(codec: Codec<B>, f: NoInfer<(row: A) => readonly B[]>): Dataset<F, B> {
    return new Dataset(apply('flatMap', this[RELATION], codec, f))
  }

  /** Keeps the rows for which a plain function is true. `where` is faster, as an engine can see into it. */
  filter<B extends A>(predicate: (row: A) => row is B): Dataset<F, B>
  filter(predicate: (row: A) => boolean): Dataset<F, A>
  filter(predicate: unknown): unknown {
    return new Dataset(filter(this[RELATION], predicate))
  }

  /**
   * Joins by the names of keys, and gives one record for each pair. The other's keys are merged into these rows' keys,
   * and any other column that both have takes `suffix` on the other's side.
   *
   * @example orders.join(customers, { on: { customerId: 'id' }, how: 'left', expect: 'many-to-one' })
   */
  join<
    B,
    const On extends JoinKeys<Bound<P, A>, Bound<P, B>>,
    How extends FlatJoinType = 'inner',
    Suffix extends string = never,
    P = ByConstraint,
  >(
    other: Dataset<F, B>,
    options: JoinGuards & {
      readonly on: IfJoinable<Bound<P, A>, Bound<P, B>, On, NoInfer<Suffix>>
      readonly how?: How
      readonly suffix?: Suffix
    },
  ): Dataset<F, FlatJoined<A, B, On, How, Suffix>>
  join(other: unknown, options: unknown): unknown {
    return new Dataset(flatJoin(this[RELATION], other, options))
  }

  /**
   * Each pair of rows for which the condition is true.
   *
   * @example orders.innerJoin(customers, (o, c) => o.customerId.eq(c.id))
   */
  innerJoin<B>(other: Dataset<F, B>, on: JoinCondition<A, B>, guards?: JoinGuards): Dataset<F, [A, B]> {
    return new Dataset(join('innerJoin', this[RELATION], other, on, guards))
  }

  /** The inner join, and each row of this dataset that matches nothing, with `none`. */
  leftJoin<B>(other: Dataset<F, B>, on: JoinCondition<A, B>, guards?: JoinGuards): Dataset<F, [A, Option<B>]> {
    return new Dataset(join('leftJoin', this[RELATION], other, on, guards))
  }

  /** The inner join, and then each row of the other dataset that matches nothing, with `none`. */
  rightJoin<B>(other: Dataset<F, B>, on: JoinCondition<A, B>, guards?: JoinGuards): Dataset<F, [Option<A>, B]> {
    return new Dataset(join('rightJoin', this[RELATION], other, on, guards))
  }

  /** The inner join, and each row of either dataset that matches nothing, with `none`. */
  fullJoin<B>(other: Dataset<F, B>, on: JoinCondition<A, B>, guards?: JoinGuards): Dataset<F, [Option<A>, Option<B>]> {
    return new Dataset(join('fullJoin', this[RELATION], other, on, guards))
  }

  /** The rows that have a match, each once. */
  leftSemiJoin<B>(other: Dataset<F, B>, on: JoinCondition<A, B>, guards?: JoinGuards): Dataset<F, A> {
    return new Dataset(join('leftSemiJoin', this[RELATION], other, on, guards))
  }

  /** The rows that have no match. */
  leftAntiJoin<B>(other: Dataset<F, B>, on: JoinCondition<A, B>, guards?: JoinGuards): Dataset<F, A> {
    return new Dataset(join('leftAntiJoin', this[RELATION], other, on, guards))
  }

  /**
   * A left join that keeps only each row's nearest match, by the condition's one inequality.
   *
   * @example trades.asOfJoin(quotes, (t, q) => t.symbol.eq(q.symbol).and(t.at.gte(q.at)))
   */
  asOfJoin<B>(other: Dataset<F, B>, on: JoinCondition<A, B>, options?: AsOfOptions): Dataset<F, [A, Option<B>]> {
    return new Dataset(join('asOfJoin', this[RELATION], other, on, options))
  }

  /** Every pair of rows. */
  crossJoin<B>(other: Dataset<F, B>, guards?: JoinGuards): Dataset<F, [A, B]> {
    return new Dataset(crossJoin(this[RELATION], other, guards))
  }

  /** Groups whole rows for plain functions, by columns or by a plain function with the codec of its key. */
  groupByKey<Name extends keyof A & string>(name: Name): KeyedDataset<F, Bare<A[Name]>, A>
  groupByKey<R extends Shape>(key: ((row: Ref<A>) => R) | Exclude<R, string>): KeyedDataset<F, RowOf<R>, A>
  groupByKey<K>(codec: Codec<K>, key: NoInfer<(row: A) => K>): KeyedDataset<F, K, A>
  groupByKey(keyOrCodec: unknown, f?: unknown): unknown {
    return new KeyedDataset(groupByKey(this[RELATION], keyOrCodec, f))
  }

  /** Groups by columns, for `aggregate` or `pivot`. */
  groupBy(): GroupedDataset<F, A, unknown, null>
  groupBy<R extends Shape, Given = unknown>(
    keys: ((row: Ref<A>) => R) & Given,
    ...none: SkippedForText<Given>
  ): GroupedDataset<F, A, Returned<A, R>>
  groupBy<const Args extends readonly Selector<A>[]>(...keys: Args): GroupedDataset<F, A, Selected<A, Args>>
  groupBy(...keys: unknown[]): unknown {
    return new GroupedDataset(this[RELATION], groupKeys('groupBy', this[RELATION], keys))
  }

  /** Groups by all the columns, then by all but the last, and so on down to the grand total. */
  rollup<R extends Shape, Given = unknown>(
    keys: ((row: Ref<A>) => R) & Given,
    ...none: SkippedForText<Given>
  ): SubtotalledDataset<F, A, Nulled<Returned<A, R>>>
  rollup<const Args extends readonly Selector<A>[]>(...keys: Args): SubtotalledDataset<F, A, Nulled<Selected<A, Args>>>
  rollup(...keys: unknown[]): unknown {
    return new SubtotalledDataset(this[RELATION], subtotals('rollup', this[RELATION], keys))
  }

  /** Groups by every subset of the columns. */
  cube<R extends Shape, Given = unknown>(
    keys: ((row: Ref<A>) => R) & Given,
    ...none: SkippedForText<Given>
  ): SubtotalledDataset<F, A, Nulled<Returned<A, R>>>
  cube<const Args extends readonly Selector<A>[]>(...keys: Args): SubtotalledDataset<F, A, Nulled<Selected<A, Args>>>
  cube(...keys: unknown[]): unknown {
    return new SubtotalledDataset(this[RELATION], subtotals('cube', this[RELATION], keys))
  }

  /** One record of aggregates over all the rows, even if there are none. */
  aggregate<R extends Shape>(columns: (row: Ref<A>) => R): Dataset<F, Returned<A, R, null>>
  aggregate<const Args extends readonly Selector<A>[]>(...columns: Args): Dataset<F, Flat<Selected<A, Args, null>>>
  aggregate(...columns: unknown[]): unknown {
    return new Dataset(aggregate(this[RELATION], [], columns))
  }

  /**
   * Turns columns of one type into rows: one for each, with its name and its value, null or not.
   *
   * @example budget.unpivot(['q1', 'q2'], { name: 'quarter', value: 'amount' })
   */
  unpivot<Names extends keyof A & string, Name extends string = 'name', Value extends string = 'value'>(
    columns: readonly Names[],
    into: { readonly name?: Name; readonly value?: Value } = {},
  ): Dataset<F, Flat<Without<A, Names> & Record<Name, Names> & Record<Value, A[Names]>>> {
    return new Dataset(unpivot(this[RELATION], columns, into))
  }

  /** A row of statistics for each of the columns, or for every column. */
  describe(...columns: Selector<A>[]): Dataset<F, ColumnSummary> {
    return new Dataset(describe(this[RELATION], columns))
  }

  /**
   * Pairs each row with a value computed over its window. The rows keep their order.
   *
   * @example orders.withWindow(w => w.partitionBy(o => o.customerId).orderByAsc(o => o.day).call(rowNumber))
   */
  withWindow<W>(define: (window: WindowBuilder<A>) => WindowColumn<W>): Dataset<F, [A, W]> {
    return new Dataset(withWindow(this[RELATION], define))
  }

  /** Each different row once, in order of first appearance. */
  distinct(): Dataset<F, A> {
    return new Dataset(distinct(this[RELATION]))
  }

  /** The first row for each different value of the columns. */
  distinctBy(...keys: Keys<A>[]): Dataset<F, A> {
    return new Dataset(distinctBy(this[RELATION], keys))
  }

  /** These rows and then the other's, duplicates and all. Fields are matched by name, at every depth. */
  unionByName<B extends A, Other = B, P = ByConstraint>(
    this: NoInfer<Dataset<F, B>>,
    other: Dataset<F, B> & Dataset<F, Other>,
    ...none: SkippedForText<IfAlike<P, A, Other, unknown>>
  ): Dataset<F, A>
  unionByName<B, P = ByConstraint>(other: IfAlike<P, A, B, Dataset<F, B>>): Dataset<F, United<A, B>>
  /** The same, where a column that only one dataset has is null in the other's rows. */
  unionByName<B, P = ByConstraint>(
    other: IfSharedAlike<Bound<P, A>, Bound<P, B>, Dataset<F, B>>,
    options: { readonly missing: 'null' },
  ): Dataset<F, Stacked<A, B>>
  unionByName(...[other, options]: unknown[]): unknown {
    return new Dataset(unionByName(this[RELATION], other, options))
  }

  /**
   * Replaces each row with the change that has its key, and adds the other changes at the end. No two changes may have
   * the same key.
   *
   * @example customers.upsert(changes, { on: 'id' })
   */
  upsert(changes: Dataset<F, A>, options: { readonly on: NamesOf<A> | readonly NamesOf<A>[] }): Dataset<F, A> {
    return new Dataset(upsert(this[RELATION], changes, options))
  }

  /** Each different row that the other dataset also has. */
  intersect<B, P = ByConstraint>(other: IfAlike<P, A, B, Dataset<F, B>>): Dataset<F, A>
  intersect(other: unknown): unknown {
    return new Dataset(compareSets('intersect', this[RELATION], other))
  }

  /** Each different row that the other dataset does not have. */
  except<B, P = ByConstraint>(other: IfAlike<P, A, B, Dataset<F, B>>): Dataset<F, A>
  except(other: unknown): unknown {
    return new Dataset(compareSets('except', this[RELATION], other))
  }

  /**
   * Sorts the rows. Ties keep their order, and nulls come last unless a column says otherwise.
   *
   * @example orders.orderBy(o => [o.day, o.amount.desc()])
   */
  orderBy(...keys: SortKeys<A>[]): Dataset<F, A> {
    return new Dataset(orderBy(this[RELATION], keys))
  }

  /** The first `count` rows. */
  limit(count: number): Dataset<F, A> {
    return new Dataset(limit(this[RELATION], count))
  }

  /** All but the first `count` rows. */
  offset(count: number): Dataset<F, A> {
    return new Dataset(offset(this[RELATION], count))
  }

  /** About a fraction of the rows, in their order. Which ones depends only on the seed and on their positions. */
  sample(options: SampleOptions): Dataset<F, A> {
    return new Dataset(sample(this[RELATION], options))
  }

  /**
   * Runs the pipeline, and gives a dataset of its result. The engine keeps it until `release()`, or until the end of
   * an `await using` block, which accepts no other dataset.
   *
   * @example await using paid = await orders.where(o => o.paid).cache()
   */
  async cache(options: RunOptions = {}): Promise<Dataset<F, A>> {
    const cached = new Dataset<F, A>(await cache(this[RELATION], options))
    return disposable(cached, () => cached.release())
  }

  /** Frees a dataset that `cache()` gave. From then on, actions on it and on datasets made from it are refused. */
  release(): Promise<void> {
    return release(this[RELATION])
  }
}

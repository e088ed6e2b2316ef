import type { URIS } from 'fp-ts/HKT'
import type { Ref, Returned, RowOf, Selected, Selector, Shape, Typed } from '../columns/types'
import type { NamedExpression } from '../expression/build'
import { Dataset } from './dataset'
import type { Relation } from './relation'
import type { Flat, NamesOf } from './types'
import { aggregate } from './verbs/aggregate'
import { aggregatePivot, headings, type Heading, type PivotValue } from './verbs/pivot'
import { aggregateSubtotals, type Subtotals } from './verbs/subtotals'

/** Rows `A` in groups by the columns `K`. `Empty` is `null` if a group may have no rows. */
export class GroupedDataset<F extends URIS, A, K, Empty = never> {
  constructor(
    private readonly rows: Relation<F>,
    private readonly keys: readonly NamedExpression[],
  ) {}

  /**
   * One record for each group: its keys, then its aggregates.
   *
   * @example orders.groupBy('region').aggregate(o => ({ orders: count(), total: o.amount.sum() }))
   */
  aggregate<R extends Shape>(columns: (row: Ref<A>) => R): Dataset<F, Flat<K & Returned<A, R, Empty>>>
  aggregate<const Args extends readonly Selector<A>[]>(...columns: Args): Dataset<F, Flat<K & Selected<A, Args, Empty>>>
  aggregate(...columns: unknown[]): unknown {
    return new Dataset(aggregate(this.rows, this.keys, columns))
  }

  /**
   * Spreads the aggregates over a column for each of the listed values. Rows with any other value take no part.
   *
   * @example sales.groupBy('region').pivot('year', [2024, 2025]).aggregate(s => s.amount.sum())
   */
  pivot<const Values extends readonly PivotValue[]>(
    column: NamesOf<A> | Typed<unknown> | ((row: Ref<A>) => Typed<unknown>),
    values: Values,
  ): PivotedDataset<F, A, K, `${Values[number]}`>
  /**
   * The same, with a name of your own for each value's column.
   *
   * @example payments.groupBy('orderId').pivot('method', { card: 'credit_card', gift: 'gift_card' })
   */
  pivot<Values extends Readonly<Record<string, PivotValue>>>(
    column: NamesOf<A> | Typed<unknown> | ((row: Ref<A>) => Typed<unknown>),
    values: Values,
  ): PivotedDataset<F, A, K, `${keyof Values & (string | number)}`>
  pivot(column: unknown, values: unknown): unknown {
    return new PivotedDataset(this.rows, this.keys, headings(this.rows, column, values))
  }
}

type Cells<Names extends string, Cell> = {
  [Field in keyof Cell & string as `${Names}_${Field}`]: Cell[Field]
}

/** Groups by `K`, whose aggregates are spread over a column for each of `Names`. */
export class PivotedDataset<F extends URIS, A, K, Names extends string> {
  constructor(
    private readonly rows: Relation<F>,
    private readonly keys: readonly NamedExpression[],
    private readonly pivot: readonly Heading[],
  ) {}

  /** One aggregate gives a column named after each value; a record of them gives `value_name` for each pair. */
  aggregate<R extends Shape>(
    cell: ((row: Ref<A>) => R) | R,
  ): Dataset<F, Flat<K & (R extends Typed<unknown> ? Record<Names, RowOf<R, null>> : Cells<Names, RowOf<R, null>>)>>
  aggregate(cell: unknown): unknown {
    return new Dataset(aggregatePivot(this.rows, this.keys, this.pivot, cell))
  }
}

/** Rows `A` in several groupings at once, from the finest to the grand total. A key that one leaves out is null. */
export class SubtotalledDataset<F extends URIS, A, K> {
  constructor(
    private readonly rows: Relation<F>,
    private readonly subtotals: Subtotals,
  ) {}

  /**
   * Adds SQL's `grouping_id`, which tells a subtotal from a key that is really null. It has a bit for each key, the
   * first one highest, which is set where the key is left out.
   */
  withGroupingId<Name extends string>(name: Name): SubtotalledDataset<F, A, K & Record<Name, number>> {
    return new SubtotalledDataset(this.rows, { ...this.subtotals, idColumn: name })
  }

  /** One record for each group of each grouping: its keys, then its aggregates. */
  aggregate<R extends Shape>(columns: (row: Ref<A>) => R): Dataset<F, Flat<K & Returned<A, R, null>>>
  aggregate<const Args extends readonly Selector<A>[]>(...columns: Args): Dataset<F, Flat<K & Selected<A, Args, null>>>
  aggregate(...columns: unknown[]): unknown {
    return new Dataset(aggregateSubtotals(this.rows, this.subtotals, columns))
  }
}

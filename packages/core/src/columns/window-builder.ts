import type { Expression, Frame, SortKey } from '../expression/expression'
import type { Keys, Ref, RowOf, Shape, SortKeys } from './types'

/** A window as the user gave it, not yet resolved against any rows. */
export interface WindowDefinition {
  readonly partitionBy: readonly unknown[]
  readonly orderBy: readonly { readonly selectors: readonly unknown[]; readonly descending: boolean }[]
  readonly frame?: Frame
}

/** The same window, resolved against some rows. */
export interface ResolvedWindow {
  readonly partitionBy: readonly Expression[]
  readonly orderBy: readonly SortKey[]
  readonly frame?: Frame
}

/** Gives another order for a window's partitions, from its own. */
export type Reorder = (own: readonly SortKey[]) => readonly SortKey[]

/** The window that a call is over: the user's, or its whole partitions in another order. */
export const reordered = (window: ResolvedWindow, reorder?: Reorder): ResolvedWindow =>
  reorder
    ? { ...window, orderBy: reorder(window.orderBy), frame: { unit: 'rows', start: -Infinity, end: Infinity } }
    : window

/** Whether the frame leaves out the current row. */
export const mayBeEmpty = ({ frame }: Pick<WindowDefinition, 'frame'>): boolean =>
  frame !== undefined && (frame.start > 0 || frame.end < 0)

declare const RESULT: unique symbol

/** A value of type `W` for each row, computed over a window. */
export declare abstract class WindowColumn<out W> {
  protected readonly [RESULT]: W
}

/** What a `WindowColumn` is, behind its type. */
export class WindowRequest {
  constructor(
    readonly window: WindowDefinition,
    readonly value: unknown,
  ) {}
}

type IsNegative<Offset extends number> = `${Offset}` extends `-${string}` ? true : false
type IsPositive<Offset extends number> = number extends Offset
  ? false
  : Offset extends 0
    ? false
    : IsNegative<Offset> extends true
      ? false
      : true

/** `null` for a frame whose literal bounds leave out the current row, so that it may be empty. */
type EmptyFrame<Start extends number, End extends number> = true extends IsPositive<Start> | IsNegative<End>
  ? null
  : never

/** Describes a window over rows `A`, step by step. `Empty` is `null` if a frame may have no rows. */
export class WindowBuilder<A, Empty = never> {
  constructor(private readonly window: WindowDefinition = { partitionBy: [], orderBy: [] }) {}

  /** Adds columns to partition by. Without any, all the rows are one partition. */
  partitionBy(...keys: Keys<A>[]): WindowBuilder<A, Empty> {
    return new WindowBuilder({ ...this.window, partitionBy: [...this.window.partitionBy, ...keys] })
  }

  /** Adds columns to order by, ascending unless they say `.desc()`. */
  orderBy(...keys: SortKeys<A>[]): WindowBuilder<A, Empty> {
    return this.ordered(keys, false)
  }

  /** Adds columns to order by, smallest first. */
  orderByAsc(...keys: SortKeys<A>[]): WindowBuilder<A, Empty> {
    return this.ordered(keys, false)
  }

  /** Adds columns to order by, largest first. */
  orderByDesc(...keys: SortKeys<A>[]): WindowBuilder<A, Empty> {
    return this.ordered(keys, true)
  }

  /**
   * Sets the frame by counting rows from the current one. `-Infinity` and `Infinity` are the partition's ends.
   *
   * @example w.orderByAsc(r => r.day).rowsBetween(-6, 0).call(r => r.sales.avg())
   */
  rowsBetween<Start extends number, End extends number>(
    start: Start,
    end: End,
  ): WindowBuilder<A, EmptyFrame<Start, End>> {
    return new WindowBuilder({ ...this.window, frame: { unit: 'rows', start, end } })
  }

  /** Sets the frame by distance along the one column ordered by: in days for dates, in milliseconds for timestamps. */
  rangeBetween<Start extends number, End extends number>(
    start: Start,
    end: End,
  ): WindowBuilder<A, EmptyFrame<Start, End>> {
    return new WindowBuilder({ ...this.window, frame: { unit: 'range', start, end } })
  }

  /** What to compute over the window: one window expression, or a record of them. */
  call<Result extends Shape>(value: ((row: Ref<A>) => Result) | Result): WindowColumn<RowOf<Result, Empty>> {
    return new WindowRequest(this.window, value) as never
  }

  private ordered(selectors: readonly unknown[], descending: boolean): WindowBuilder<A, Empty> {
    return new WindowBuilder({ ...this.window, orderBy: [...this.window.orderBy, { selectors, descending }] })
  }
}

/** The window that a user's callback has described, if what it gave is a `WindowBuilder`. */
export const definitionOf = (builder: unknown): WindowDefinition | undefined =>
  builder instanceof WindowBuilder ? builder['window'] : undefined

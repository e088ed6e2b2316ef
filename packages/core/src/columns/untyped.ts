import type { Codec } from '../schema/codecs'
import type { methods } from './column'
import type { SortOrder, SortOptions } from './methods/general'
import type { Bare, Column, Named, Nil, Selector, Typed } from './types'
import type { WindowBuilder } from './window-builder'

export type MethodName = keyof typeof methods

/** An argument that only the verb checks. It is spelt out so that a lambda's parameters are given a type. */
export type Loose = ((...columns: UntypedColumn[]) => unknown) | NonNullable<unknown> | Nil

/** What `over` takes: the keys to partition by, or a callback that describes the window. */
export type LooseWindow =
  | Selector<unknown>[]
  | [define: (window: WindowBuilder<unknown>) => WindowBuilder<unknown, null> | WindowBuilder<unknown>]

type LooseMethods = {
  readonly [Name in Exclude<MethodName, 'as' | 'asc' | 'desc' | 'asTyped' | 'matches' | 'over'>]: (
    ...operands: Loose[]
  ) => UntypedColumn
}

/** A choice between values that is not finished. */
export interface UntypedCases extends UntypedColumn {
  when(test: Loose, value: Loose): UntypedCases
  otherwise(value: Loose): UntypedColumn
}

/** A column whose type the compiler does not know. It has every method and suits every operand; the verb checks it. */
export interface UntypedColumn extends Typed<never>, LooseMethods {
  as<Name extends string>(name: Name): UntypedColumn & Named<Name>
  asc(options?: SortOptions): SortOrder
  desc(options?: SortOptions): SortOrder
  matches(): Pick<UntypedCases, 'when'>
  matches(pattern: RegExp | string): UntypedColumn
  /** Computes an aggregate or a window function over a window: named keys, or a callback that builds one. */
  over(...window: LooseWindow): UntypedColumn
  /** The same column with a type, which the verb checks. */
  asTyped<A>(codec: Codec<A>): Column<Bare<A>>
}

import { describeValue } from '../../schema/user-value'
import type { Methods } from '../builder'
import { isCallback } from '../selectors'
import type { Column, Selector, Typed } from '../types'
import { definitionOf, WindowBuilder } from '../window-builder'

/** An aggregate that has a window is null for want of rows only if the frame can be `Empty`. */
type Framed<A, Empty> = undefined extends A ? Exclude<A, undefined> | Empty : A

export interface InlineWindow {
  /**
   * This column's aggregates and window functions, over the rows that have the same keys, or over all the rows. It
   * belongs in `select`, `withColumns` and `where`.
   *
   * @example o.amount.div(o.amount.sum().over('region'))
   */
  over<A>(this: Typed<A>, ...keys: Selector<unknown>[]): Column<Framed<A, never>>
  /**
   * The same, over a window that may also have an order and a frame.
   *
   * @example rank().over(w => w.partitionBy(o.region).orderByDesc(o.amount))
   */
  over<A, Empty = never>(
    this: Typed<A>,
    define: (window: WindowBuilder<unknown>) => WindowBuilder<unknown, Empty>,
  ): Column<Framed<A, Empty>>
}

export const overMethods = {
  over: (build, self, ...keys: unknown[]) => {
    const [first] = keys
    const whole = new WindowBuilder<unknown>()
    const window =
      keys.length === 1 && isCallback(first) ? first(whole as never) : whole.partitionBy(...(keys as string[]))
    const definition = definitionOf(window)
    const term = build.term(self)
    const request = definition && { term, definition, site: build.site }
    return build.column(
      context => {
        const { windows, origin } = context.call
        if (request && windows) return windows.resolve(request)
        return build.mistake(
          context,
          request
            ? `makes a window, which ${origin.verb} cannot take: compute it first in withColumns`
            : `takes columns, or a callback such as w => w.orderBy('day'), but this one gave ${describeValue(window)}`,
        )
      },
      undefined,
      term.name,
    )
  },
} satisfies Methods<InlineWindow>

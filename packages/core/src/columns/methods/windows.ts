import { unify } from '../../expression/build'
import { wholeOption } from '../../functions/declaration'
import { orNull } from '../../schema/schema'
import type { Method, Methods } from '../builder'
import type { Branch, Column, Joined, NullIn, Typed } from '../types'
import { overRows } from './aggregates'

/** These need a window: that of `over`, or of `withWindow`. */
export interface WindowFunctions {
  /** The value so many rows before, or the fallback where the partition has no such row. */
  lag<A>(this: Typed<A>, rows?: number): Column<A | null>
  lag<A, O extends Branch<A>>(this: Typed<A>, rows: number, fallback: O): Column<Joined<A, O> | (A & null) | NullIn<O>>
  /** The value so many rows after, or the fallback where the partition has no such row. */
  lead<A>(this: Typed<A>, rows?: number): Column<A | null>
  lead<A, O extends Branch<A>>(this: Typed<A>, rows: number, fallback: O): Column<Joined<A, O> | (A & null) | NullIn<O>>
  /** The value at a position in the frame, from 0, or null if the frame is shorter. */
  nth<A>(this: Typed<A>, position: number): Column<A | null>
  /** The last value that is not null, up to and including this row. */
  forwardFill<A>(this: Typed<A>): Column<A>
}

/** The most rows that an offset or a count may be on every engine. */
export const MAX_ROWS = 2 ** 31 - 1

const shift =
  (direction: 1 | -1): Method =>
  (build, self, rows: number = 1, fallback: unknown = null) =>
    overRows(build, false, [self, fallback], () => (operands, context) => {
      const mixed =
        wholeOption({ offset: rows }, 'offset', -MAX_ROWS, MAX_ROWS) ?? build.casting(unify)(operands, context)
      if (typeof mixed === 'string') return mixed
      const [operand, fallback] = mixed.operands
      return {
        kind: 'shift',
        operand: operand!,
        fallback: fallback!,
        offset: direction * rows + 0,
        schema: mixed.schema,
      }
    })

export const windowMethods = {
  lag: shift(-1),
  lead: shift(1),
  nth: (build, self, position: number) =>
    overRows(
      build,
      false,
      [self],
      () =>
        ([operand]) =>
          wholeOption({ position }, 'position', 0, MAX_ROWS - 1) ?? {
            kind: 'nth',
            operand: operand!,
            position,
            schema: orNull(operand!.schema),
          },
    ),
  forwardFill: (build, self) =>
    overRows(build, false, [self], () => ([operand]) => ({
      kind: 'forwardFill',
      operand: operand!,
      schema: operand!.schema,
    })),
} satisfies Methods<WindowFunctions>

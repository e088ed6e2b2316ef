// Expressions as engines receive them. This folder builds, walks, describes and evaluates them. A part may be shared.
import type { Site } from '../errors'
import type { AggregateName } from '../functions/aggregates'
import type { Options, PlainFunction } from '../functions/application'
import type { FunctionName } from '../functions/scalars'
import type { Schema } from '../schema/schema'
import type { Value } from '../schema/value'

export type { Options, PlainFunction }

/** A resolved and type-checked computation over one row, or over a pair of rows in a join. */
export type Expression = Literal | Input | FieldAccess | Struct | Call | Logical | Coalesce | When | Udf | Variable

interface Typed {
  readonly schema: Schema
}

export interface Literal extends Typed {
  readonly kind: 'literal'
  readonly value: Value
}

/** The whole row. Only a join's residual condition has a second one. */
export interface Input extends Typed {
  readonly kind: 'input'
  readonly index: 0 | 1
}

/** A field of a struct, or null if the struct is. */
export interface FieldAccess extends Typed {
  readonly kind: 'field'
  readonly struct: Expression
  readonly index: number
}

/** A struct that is never null. */
export interface Struct extends Typed {
  readonly kind: 'struct'
  readonly fields: readonly Expression[]
}

/** A declared scalar function. Its operands have been cast to the types that the declaration works on. */
export interface Call extends Typed {
  readonly kind: 'call'
  readonly name: FunctionName
  readonly operands: readonly Expression[]
  readonly options: Options
  /** The column lambda of a higher-order function. */
  readonly lambda?: Lambda
  readonly site: Site
}

/** The body may also use the row and the variables of enclosing lambdas. */
export interface Lambda {
  readonly parameters: readonly Variable[]
  readonly body: Expression
}

export interface Variable extends Typed {
  readonly kind: 'variable'
  readonly id: number
  /** What a plan calls it. */
  readonly name?: string
}

/** Three-valued. The right operand is evaluated only if the left does not settle the answer. */
export interface Logical extends Typed {
  readonly kind: 'and' | 'or'
  readonly left: Expression
  readonly right: Expression
}

/** The first operand that is not null; later ones are not evaluated. All have the result's type. */
export interface Coalesce extends Typed {
  readonly kind: 'coalesce'
  readonly operands: readonly Expression[]
}

/** `value` where the condition is true, else `otherwise`; the other is not evaluated. Both have the result's type. */
export interface When extends Typed {
  readonly kind: 'when'
  readonly condition: Expression
  readonly value: Expression
  readonly otherwise: Expression
}

export interface Udf extends Typed {
  readonly kind: 'udf'
  readonly fn: PlainFunction
  readonly operands: readonly Expression[]
}

export interface SortKey {
  readonly expression: Expression
  readonly descending: boolean
  readonly nullsFirst: boolean
}

/**
 * The rows around the current one, as offsets from it; `-Infinity` and `Infinity` are unbounded. In a `range` frame
 * 0 takes in the row's ties, and other offsets are distances along the only sort key: in its own unit for numbers,
 * in days for dates and in milliseconds for timestamps.
 */
export interface Frame {
  readonly unit: 'rows' | 'range'
  readonly start: number
  readonly end: number
}

/** A declared aggregate over a group's or a frame's rows, in their order. */
export interface AggregateCall extends Typed {
  readonly kind: 'aggregate'
  readonly name: AggregateName
  readonly operands: readonly Expression[]
  readonly options: Options
  /** Only rows for which this is true take part, and the operands are evaluated on no others. */
  readonly filter?: Expression
  /** For `fold`, which combines the values that are not null from left to right. */
  readonly monoid?: { readonly empty: Value; readonly concat: PlainFunction }
  readonly site: Site
}

/** A function of a row's place in its partition. */
export interface RankingCall extends Typed {
  readonly kind: 'ranking'
  readonly name: 'rowNumber' | 'rank' | 'denseRank' | 'percentRank' | 'cumeDist' | 'ntile'
  /** For `ntile`. */
  readonly buckets?: number
}

/**
 * The operand `offset` rows further on in the partition (before, if negative), or else the current row's `fallback`.
 * Both have the result's type and are evaluated on every row.
 */
export interface ShiftCall extends Typed {
  readonly kind: 'shift'
  readonly operand: Expression
  readonly offset: number
  readonly fallback: Expression
}

/** The operand at a position in the frame, from 0, or null if the frame is shorter. */
export interface NthCall extends Typed {
  readonly kind: 'nth'
  readonly operand: Expression
  readonly position: number
}

/** The last operand that is not null, up to and including the current row. It ignores the frame. */
export interface ForwardFillCall extends Typed {
  readonly kind: 'forwardFill'
  readonly operand: Expression
}

/**
 * A user's window function, called once per partition with two arrays: the operand's values in window order, and each
 * row's tie group (0 for the first row and its ties, then 1, and so on). It returns an array with one value per row.
 */
export interface CustomWindowCall extends Typed {
  readonly kind: 'custom'
  readonly operand: Expression
  readonly fn: PlainFunction
}

export type WindowCall = AggregateCall | RankingCall | ShiftCall | NthCall | ForwardFillCall | CustomWindowCall

import type { Origin } from '../errors'
import type { AggregateCall, Expression, Frame, PlainFunction, SortKey, WindowCall } from '../expression/expression'
import type { Schema } from '../schema/schema'
import type { Value } from '../schema/value'
import type { Action } from './action'
import type { Batch } from './batch'
import type { Threads } from './threads'

/** What every operation carries: the schema of the rows that it gives, and the user's call that made it. */
export interface Operation {
  readonly schema: Schema
  readonly origin: Origin
}

/** Users' values, which the engine checks against the schema when an action reads them. */
export type Source = Operation &
  (
    | { readonly kind: 'rows'; readonly rows: readonly unknown[] }
    /** One array or typed array per field of a record, each of `length` values. */
    | { readonly kind: 'columns'; readonly columns: readonly ArrayLike<unknown>[]; readonly length: number }
    /** The ints from `start` up to, but not including, `end`. */
    | { readonly kind: 'range'; readonly start: number; readonly end: number }
  )

/** Data outside the process, which can be read any number of times. */
export interface ExternalSource extends Operation {
  /** What `explain` calls it. */
  readonly description: string
  readonly estimatedRows?: number
  /** For a format such as CSV, where a read costs about the same whichever fields it asks for, the size of the data. */
  readonly parsedBytes?: number
  /** `true` if a second read fails after all, so that a plan which scans it twice must hold its rows. */
  readonly singleUse?: boolean
  readonly batches: (request: ReadRequest) => AsyncIterable<Batch>
}

/**
 * What a needed row has in one scalar field. Its values are stored ones of the field's type, and compare as `orderBy`
 * has them. A filter with none of the optional members asks only that the field is not null.
 */
export interface FieldFilter {
  /** The field's position in the row. */
  readonly field: number
  /** The least value that is needed. */
  readonly min?: Value
  /** The greatest value that is needed. */
  readonly max?: Value
  /** All the values that are needed, in ascending order. */
  readonly oneOf?: readonly Value[]
  /**
   * For a field that is stored as whole numbers, a bit for each one from `min` to `max`, which is set if it is needed.
   * The lowest bit of a byte comes first. The bytes may be shared memory, and last only until the read ends.
   */
  readonly bitmap?: Uint8Array
  /** If true, only rows where the field is null are needed. Otherwise those rows are not. */
  readonly isNull?: boolean
}

/** What an engine asks of an external source for one reading. */
export interface ReadRequest {
  /** The positions of the row's fields that are needed. Without it, all are. */
  readonly fields?: readonly number[]
  /** A promise to be done with each batch before asking for the next, which may then take its memory. */
  readonly borrows?: boolean
  /** A row that fails any of these may be left out. The engine still filters the rows that it gets. */
  readonly filters?: readonly FieldFilter[]
  /**
   * Conditions on the row, which read it only by its fields and call no plain function. A row for which any is not true
   * may be left out too. They say more than `filters` to a source that knows a field's value for a whole file.
   */
  readonly conditions?: readonly Expression[]
  /** No more than this many rows will be taken, so the source need not read further ahead. */
  readonly limit?: number
  /** Threads to decode on. It comes with `borrows`, and a batch in a job's memory is taken without a copy. */
  readonly threads?: Threads
  /** Called with each further count of rows that were left out because of `filters`. */
  readonly onSkip?: (rows: number) => void
  /** The action that this read is part of. Without it, the read stands alone. */
  readonly action?: Action
  readonly signal?: AbortSignal
  /** Called with the share of the source read so far, from 0 to 1, where that is known. */
  readonly onProgress?: (fraction: number) => void
}

export interface Select extends Operation {
  readonly expression: Expression
}

export interface Where extends Operation {
  readonly condition: Expression
}

/** For `map`, `fn` returns a row; for `flatMap`, an array of rows, and its `result` is that array's schema. */
export interface Apply extends Operation {
  readonly fn: PlainFunction
}

/** Gives `[row, position, element]` for each element of an array, or each `[key, value]` of a map. */
export interface Explode extends Operation {
  readonly collection: Expression
  /** Whether a row with a null or empty collection is kept, once, with a null position and element. */
  readonly outer: boolean
}

/** Two expressions of one type, each over its own side's row (as input 0). */
export interface JoinKey {
  readonly left: Expression
  readonly right: Expression
  readonly nullsMatch: boolean
}

/**
 * Gives `[left, right]`, with null for a side that has no match; `semi` and `anti` give the left row alone. A side that
 * may be missing is never nullable itself. Keys are evaluated on every row of their side, and the residual on every
 * pair whose keys are equal.
 */
export interface Join extends Operation {
  readonly type: 'inner' | 'left' | 'right' | 'full' | 'semi' | 'anti'
  readonly keys: readonly JoinKey[]
  readonly residual?: Expression
  /**
   * Makes a left join keep only the nearest match: of the pairs for which `left <comparison> right` holds, the one
   * whose `right` is closest to `left`, and of those the last in the right's order. There is then no residual.
   */
  readonly asOf?: {
    readonly left: Expression
    readonly comparison: 'lt' | 'lte' | 'gt' | 'gte'
    readonly right: Expression
  }
}

/** Gives the tuple `[...keys, ...aggregates]` for each group. With no keys there is one row, even for no input. */
export interface Aggregate extends Operation {
  readonly keys: readonly Expression[]
  readonly aggregates: readonly AggregateCall[]
}

/** Hands each group of one or two inputs to a plain function. */
export interface GroupByKey extends Operation {
  /** One per input, all of one type. */
  readonly keys: readonly Expression[]
  /**
   * - `map`: `fn(key, ...groups)` returns a row.
   * - `flatMap`: `fn(key, ...groups)` returns an array of rows.
   * - `reduce`: `fn(a, b)` combines a group's rows from left to right, and the result is `[key, row]`.
   */
  readonly mode: 'map' | 'flatMap' | 'reduce'
  readonly fn: PlainFunction
}

export type { Frame }

/** Gives `[row, [...calls]]`, in the input's order. */
export interface Window extends Operation {
  readonly partitionBy: readonly Expression[]
  readonly orderBy: readonly SortKey[]
  readonly frame: Frame
  readonly calls: readonly WindowCall[]
}

export interface OrderBy extends Operation {
  readonly keys: readonly SortKey[]
}

export interface Limit extends Operation {
  readonly count: number
}

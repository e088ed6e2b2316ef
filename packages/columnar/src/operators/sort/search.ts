import { Search, Storage } from '../../generated/kernels'
import type { ColumnId } from '../../plan/column'
import type { Scope } from '../../program/scope'
import { type StoredColumn, type Table, wholeVector } from '../../tables/table'
import { between } from '../../vectors/bounds'
import { compare } from '../../vectors/compare'
import { repeated } from '../../vectors/constants'
import type { Mask, Span, Vector } from '../../vectors/vector'
import type { Direction } from './levels'

/** For each row of a batch, the places from a start up to an end among some rows in order. */
export interface Ranges {
  readonly starts: Span
  readonly ends: Span
}

/** No table that fits in memory has more rows. */
export const MOST_PLACES = 2 ** 30 - 1

export const placeVector = (values: Span, most = MOST_PLACES): Vector => ({
  storage: Storage.Int32,
  bounds: between(0, most),
  values,
})

export const allPlaces = ({ program }: Scope, count: number): Ranges => ({
  starts: repeated(program, Storage.Int32, 0),
  ends: repeated(program, Storage.Int32, count),
})

export const isOccupied = (scope: Scope, { starts, ends }: Ranges): Mask =>
  compare(scope, 'lt', placeVector(starts), placeVector(ends))

/** Each place moved by an offset, or `NO_ROW` if that is outside its range. */
export function pickWithin(scope: Scope, places: Span, offset: number, { starts, ends }: Ranges): Span {
  const distance = Math.max(-MOST_PLACES, Math.min(offset, MOST_PLACES))
  return scope.produce(Storage.Int32, 'pickWithin', scope.rows, places, distance, starts, ends)
}

/** Columns of a flat table at some places, and null for `NO_ROW`. */
export const valuesAt = (scope: Scope, table: Table, ids: readonly ColumnId[], positions: Span): Vector[] =>
  ids.map(id => scope.gather(wholeVector(scope.program, table.columns.get(id)!), { positions, isOptional: true }))

interface Searching extends Direction {
  /** Whether a needle falls past the values that equal it, and not before them. */
  readonly pastTies?: boolean
  /** Whether each needle is likely to fall just after the one before. */
  readonly inOrder?: boolean
}

/** Where each needle falls in its range of a flat column. */
export function search(
  scope: Scope,
  column: StoredColumn,
  needles: Span,
  { starts, ends }: Ranges,
  { descending, nullsFirst, pastTies, inOrder }: Searching,
): Span {
  const flags =
    (descending ? Search.Descending : 0) |
    (nullsFirst ? Search.NullsFirst : 0) |
    (pastTies ? Search.PastTies : 0) |
    (inOrder ? Search.InOrder : 0)
  const spare = scope.program.span(Storage.Int32)
  const [values, validity] = [column.values[0]!, column.validity?.[0] ?? 0]
  return scope.produce(Storage.Int32, 'searchSorted', scope.rows, values, validity, needles, starts, ends, flags, spare)
}

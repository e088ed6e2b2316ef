import { Decimal } from 'decimal.js'
import type { URIS } from 'fp-ts/HKT'
import type { ResolvedWindow } from '../../columns/window-builder'
import { distanceScale } from '../../engine/distance'
import type * as op from '../../engine/operations'
import type { Origin } from '../../errors'
import type { SortKey, WindowCall } from '../../expression/expression'
import { INT } from '../../functions/declaration'
import { describeSchema } from '../../schema/describe'
import { tupleSchema, type Schema } from '../../schema/schema'
import { describeValue } from '../../schema/user-value'
import { applied, mistake, type Relation } from '../relation'

const WHOLE_PARTITION: op.Frame = { unit: 'rows', start: -Infinity, end: Infinity }
const THROUGH_TIES: op.Frame = { unit: 'range', start: -Infinity, end: 0 }

export const frameOf = ({ frame, orderBy }: ResolvedWindow): op.Frame =>
  frame ?? (orderBy.length > 0 ? THROUGH_TIES : WHOLE_PARTITION)

export const MEASURABLE: readonly Schema['kind'][] = ['int', 'long', 'float', 'double', 'decimal', 'date', 'timestamp']

const isOffset = (bound: unknown): boolean => typeof bound === 'number' && !Number.isNaN(bound)

/** What is wrong with a frame, if anything is. */
const frameFault = ({ unit, start, end }: op.Frame, orderBy: readonly SortKey[]): string | undefined => {
  if (!isOffset(start) || !isOffset(end) || start > end || start === Infinity || end === -Infinity) {
    return 'must have offsets from the current row, the lower first, with -Infinity and Infinity for unbounded'
  }
  const distances = [start, end].filter(offset => Number.isFinite(offset) && offset !== 0)
  if (unit === 'rows') return distances.every(Number.isSafeInteger) ? undefined : 'must count whole rows'
  if (distances.length === 0) return undefined
  const key = orderBy[0]?.expression.schema
  if (!key || orderBy.length > 1) return `needs exactly one column to order by, but there are ${orderBy.length}`
  if (!MEASURABLE.includes(key.kind)) {
    return `needs an order by a number, a date or a timestamp, but it is by ${describeSchema(key)}`
  }
  const tooFine = distances.some(distance => new Decimal(distance).decimalPlaces() > distanceScale(key))
  return tooFine ? `has an offset that is finer than the ${describeSchema(key)} that it measures` : undefined
}

export const checkedFrame = (window: ResolvedWindow, origin: Origin): op.Frame => {
  const frame = frameOf(window)
  const fault = frameFault(frame, window.orderBy)
  if (!fault) return frame
  throw mistake(origin, `${frame.unit}Between(${describeValue(frame.start)}, ${describeValue(frame.end)}) ${fault}`)
}

/** Gives `[row, [...calls]]`. */
export const windowed = <F extends URIS>(
  rows: Relation<F>,
  window: ResolvedWindow,
  calls: readonly WindowCall[],
  origin: Origin,
): Relation<F> => {
  const { partitionBy, orderBy } = window
  const frame = checkedFrame(window, origin)
  const schema = tupleSchema([rows.schema, tupleSchema(calls.map(call => call.schema))])
  return applied('window', { schema, origin, partitionBy, orderBy, frame, calls }, [rows])
}

export const ROW_NUMBER: WindowCall = { kind: 'ranking', name: 'rowNumber', schema: INT }

/** Gives `[row, [number]]`, counting the rows from 1 as they come. */
export const numbered = <F extends URIS>(rows: Relation<F>, origin: Origin): Relation<F> =>
  windowed(rows, { partitionBy: [], orderBy: [] }, [ROW_NUMBER], origin)

import { Decimal } from 'decimal.js'
import type { URIS } from 'fp-ts/HKT'
import { distanceScale } from '../../engine/distance'
import type * as op from '../../engine/operations'
import { field, input, tuple } from '../../expression/build'
import type { SortKey } from '../../expression/expression'
import { describeSchema } from '../../schema/describe'
import { tupleSchema, type Schema } from '../../schema/schema'
import { describeValue } from '../../schema/user-value'
import { derived, mistake, originOf, project, resolve, tracedTo, type Relation } from '../relation'
import { WindowBuilder, WindowRequest } from '../window-builder'
import { expressionsOf } from './aggregate'

const WHOLE_PARTITION: op.Frame = { unit: 'rows', start: -Infinity, end: Infinity }
const THROUGH_TIES: op.Frame = { unit: 'range', start: -Infinity, end: 0 }

const MEASURABLE: readonly Schema['kind'][] = ['int', 'long', 'float', 'double', 'decimal', 'date', 'timestamp']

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

export const withWindow = <F extends URIS>(rows: Relation<F>, define: unknown): Relation<F> => {
  const origin = originOf('withWindow')
  const column: unknown = typeof define === 'function' ? define(new WindowBuilder()) : undefined
  if (!(column instanceof WindowRequest)) {
    throw mistake(
      origin,
      'expected a callback that ends in call, such as w => w.orderByAsc(r => r.day).call(rowNumber)',
    )
  }
  const { window } = column
  const mayBeEmpty = window.frame !== undefined && (window.frame.start > 0 || window.frame.end < 0)
  const { partitionBy, orderBy, calls, expression } = resolve(rows, origin, resolver => ({
    partitionBy: expressionsOf(resolver.sortKeys(window.partitionBy)),
    orderBy: window.orderBy.flatMap(({ selectors, descending }) => resolver.sortKeys(selectors, descending)),
    ...resolver.window(column.value, mayBeEmpty),
  }))
  const frame = window.frame ?? (orderBy.length > 0 ? THROUGH_TIES : WHOLE_PARTITION)
  const fault = frameFault(frame, orderBy)
  if (fault) {
    throw mistake(origin, `${frame.unit}Between(${describeValue(frame.start)}, ${describeValue(frame.end)}) ${fault}`)
  }

  const schema = tupleSchema([rows.schema, tupleSchema(calls.map(call => call.schema))])
  const data = rows.engine.window(rows.data, { schema, origin, partitionBy, orderBy, frame, calls })
  const result = tuple([field(input(schema), 0), expression])
  return tracedTo(project(derived(schema, data, [rows]), result, origin), rows, [0])
}

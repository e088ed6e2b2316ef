import type * as op from '@twinframe/core/engine/operations'
import { liftWindow } from '@twinframe/core/engine/plain-function'
import { evaluate } from '@twinframe/core/expression/evaluate'
import type { Expression, RankingCall, WindowCall } from '@twinframe/core/expression/expression'
import type { Value } from '@twinframe/core/schema/value'
import { framesOf, tiesOf, type Span, type Ties } from './frame'
import { group, keyOf, type Rows } from './groups'
import { rowOrder, withSortKeys } from './order-by'
import { aggregateFrames } from './window-aggregate'

/** A partition's rows in window order, with the ties and the frame of each. */
interface Partition {
  readonly rows: Rows
  readonly ties: readonly Ties[]
  readonly frames: readonly Span[]
}

/** The first `spare` buckets have one row more than the others. */
const bucketOf = (position: number, count: number, buckets: number): number => {
  const [size, spare] = [Math.floor(count / buckets), count % buckets]
  const inLarger = spare * (size + 1)
  return (
    1 + (position < inLarger ? Math.floor(position / (size + 1)) : spare + Math.floor((position - inLarger) / size))
  )
}

const ranking = ({ name, buckets }: RankingCall, position: number, ties: Ties, count: number): number => {
  switch (name) {
    case 'rowNumber':
      return position + 1
    case 'rank':
      return ties.start + 1
    case 'denseRank':
      return ties.group + 1
    case 'percentRank':
      return count === 1 ? 0 : ties.start / (count - 1)
    case 'cumeDist':
      return ties.end / count
    case 'ntile':
      return bucketOf(position, count, buckets!)
  }
}

const valuesOf = (expression: Expression, rows: Rows): Value[] => {
  const compute = evaluate(expression)
  return rows.map(row => compute(row))
}

const results = (call: WindowCall, { rows, ties, frames }: Partition): Rows => {
  if (call.kind === 'ranking') return ties.map((span, position) => ranking(call, position, span, rows.length))
  if (call.kind === 'aggregate') return aggregateFrames(call, rows, frames)
  const values = valuesOf(call.operand, rows)
  switch (call.kind) {
    case 'shift':
      return valuesOf(call.fallback, rows).map((fallback, position) => {
        const shifted = values[position + call.offset]
        return shifted === undefined ? fallback : shifted
      })
    case 'nth':
      return frames.map(({ start, end }) => (start + call.position < end ? values[start + call.position]! : null))
    case 'forwardFill': {
      let last: Value = null
      return values.map(value => (last = value ?? last))
    }
    case 'custom':
      return liftWindow(call.fn)(
        values,
        ties.map(span => span.group),
      )
  }
}

export const window = (rows: Rows, { partitionBy, orderBy, frame, calls }: op.Window): Rows => {
  const [partitionOf, order] = [keyOf(partitionBy), rowOrder(orderBy)]
  const output = new Array<Value>(rows.length)
  for (const { members } of group(withSortKeys(rows, orderBy), ({ row }) => partitionOf(row)).values()) {
    const sorted = members.sort(order)
    const ties = tiesOf(sorted, order)
    const partition = { rows: sorted.map(({ row }) => row), ties, frames: framesOf(sorted, ties, frame, orderBy[0]) }
    const columns = calls.map(call => results(call, partition))
    sorted.forEach(({ row, position }, index) => {
      output[position] = [row, columns.map(column => column[index] as Value)]
    })
  }
  return output
}

import type { URIS } from 'fp-ts/HKT'
import { WindowBuilder, WindowRequest } from '../../columns/window-builder'
import { tuple } from '../../expression/build'
import { mistake, originOf, project, resolve, tracedTo, type Relation } from '../relation'
import { computeCalls } from './inline-windows'
import { checkedFrame } from './window'

export const withWindow = <F extends URIS>(rows: Relation<F>, define: unknown): Relation<F> => {
  const origin = originOf('withWindow')
  const column: unknown = typeof define === 'function' ? define(new WindowBuilder()) : undefined
  if (!(column instanceof WindowRequest)) {
    throw mistake(
      origin,
      'expected a callback that ends in call, such as w => w.orderByAsc(r => r.day).call(rowNumber)',
    )
  }
  const resolved = resolve(rows, origin, resolver => {
    const window = resolver.windowOf(column.window)
    return { window, ...resolver.window(column.value, window) }
  })
  checkedFrame(resolved.window, origin)
  const { extended, row, expression } = computeCalls(rows, origin, resolved.calls, resolved.expression)
  return tracedTo(project(extended, tuple([row, expression]), origin), rows, [0])
}

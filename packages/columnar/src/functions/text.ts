import { Storage } from '../generated/kernels'
import type { Scope } from '../program/scope'
import { plain } from '../vectors/convert'
import type { Span, Vector } from '../vectors/vector'
import { countVector } from './lists/elements'

export const viewsOf = (scope: Scope, text: Vector): Span => plain(scope, text).values

/** Text that a kernel writes for each batch, into an arena of its own. */
export const writtenText = (scope: Scope, write: (arena: number) => Span): Vector => ({
  storage: Storage.Text,
  values: write(scope.program.region.arena()),
  transient: true,
})

export function concatenated(scope: Scope, parts: readonly Span[]): Vector {
  const spans = scope.program.region.words(parts)
  return writtenText(scope, arena => scope.produce(Storage.Text, 'concatenate', scope.rows, spans, parts.length, arena))
}

export const lengthOf = (scope: Scope, text: Vector, unit: 'bytes' | 'points'): Vector =>
  countVector(scope.produce(Storage.Int32, 'measureTexts', scope.rows, viewsOf(scope, text), Number(unit === 'points')))

/** An array of views of some constant bytes, for a kernel to read while the program runs. */
export function constantViews(scope: Scope, texts: readonly Uint8Array[]): number {
  const { region, heap } = scope.program
  let next = region.allocate(texts.reduce((size, text) => size + text.length, 0))
  const views = texts.flatMap(text => {
    heap.write(next, text)
    next += text.length
    return [next - text.length, text.length]
  })
  return region.words(views)
}

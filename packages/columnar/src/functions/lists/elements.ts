// Between the elements of packed lists, each a view of its bytes, and their leaves.
import type { Schema } from '@twinframe/core/schema/schema'
import { Storage } from '../../generated/kernels'
import type { Address } from '../../memory/heap'
import type { Scope } from '../../program/scope'
import { between, INT32 } from '../../vectors/bounds'
import { encodedAs, filled } from '../../vectors/convert'
import { leavesOf, widestEncoding } from '../../vectors/leaves'
import { type Span, type Vector, widthOf } from '../../vectors/vector'

/** A size or a position, in a list or a text. */
export const countVector = (values: Span): Vector => ({ storage: Storage.Int32, values, bounds: between(0, INT32.max) })

/** How many elements each list has. A null has none. */
export const sizesOf = (scope: Scope, lists: Vector): Vector =>
  countVector(scope.produce(Storage.Int32, 'listSizes', scope.rows, filled(scope, lists)))

/** What a kernel needs to step over an element. */
export function layoutOf(scope: Scope, element: Schema): Address {
  const storages = leavesOf(element).map(leaf => widestEncoding(leaf.schema).storage)
  const words = [storages.length, ...storages.map(storage => (storage === Storage.Text ? 0 : widthOf(storage)))]
  return scope.program.remember(`layout ${words}`, () => scope.program.region.words(words))
}

/** The leaves of the elements of some lists. The schema must be nullable if an element may not be there. */
export function unpackElements(scope: Scope, element: Schema, elements: Span, { transient }: Vector): Vector[] {
  const { program } = scope
  const rests = program.span(Storage.Text)
  return leavesOf(element).map(({ schema }, leaf) => {
    const { storage, bounds } = widestEncoding(schema)
    const validity = program.span(Storage.Byte)
    const values = scope.produce(storage, 'unpackLeaf', scope.rows, leaf === 0 ? elements : rests, rests, validity)
    return {
      storage,
      bounds,
      values,
      validity: schema.nullable ? validity : undefined,
      transient: storage === Storage.Text && transient,
    }
  })
}

/** A value's leaves in the storages that lists hold them in. */
export const widened = (scope: Scope, schema: Schema, leaves: readonly Vector[]): Vector[] =>
  leavesOf(schema).map((leaf, index) => encodedAs(scope, leaves[index]!, widestEncoding(leaf.schema)))

/** Each row's value as an element, which is good until the next batch. */
export function packElements(scope: Scope, element: Schema, leaves: readonly Vector[]): Span {
  const { region } = scope.program
  const vectors = widened(scope, element, leaves)
  const values = region.words(vectors.map(vector => vector.values))
  const validities = region.words(vectors.map(vector => vector.validity ?? 0))
  return scope.produce(Storage.Text, 'packElements', scope.rows, vectors.length, values, validities, region.arena())
}

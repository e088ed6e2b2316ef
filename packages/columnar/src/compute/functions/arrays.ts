import type { Call } from '@twinframe/core/expression/expression'
import { type arrayFunctions, elementSchema } from '@twinframe/core/functions/arrays'
import { operandSchema } from '@twinframe/core/functions/declaration'
import { type ArrayType, elementOf, orNull, type Schema } from '@twinframe/core/schema/schema'
import { ListOrder, Storage } from '../../generated/kernels'
import type { VectorBatch } from '../../runtime/vector-batch'
import type { Vector } from '../../storage/vector'
import { shapeOf } from '../keys/order-key'
import { layoutOf, packElements, sizesOf, unpackElements } from '../lists/elements'
import { buildLists, firstSlots, leavesIn } from '../lists/slots'
import { filled } from '../vectors/convert'
import { type Exact, exact } from '../vectors/exact'
import { areSame } from './comparison'
import { binary, type Family, hosted, type Operands, unary } from './implementation'
import { viewsOf, writtenText } from './text'

function arrayOf(batch: VectorBatch, element: Schema, values: Operands): Vector {
  const parts = batch.program.region.words(values.map(leaves => packElements(batch, element, leaves)))
  return writtenText(batch, arena =>
    batch.produce(Storage.Text, 'packLists', batch.rows, parts, values.length, layoutOf(batch, element), arena),
  )
}

const flattened = (parent: VectorBatch, lists: Vector, inner: Schema): Vector =>
  buildLists(parent, sizesOf(parent, lists).values, elementOf(inner as ArrayType), slots => ({
    views: leavesIn(parent, slots, lists, inner)[0]!.values,
    areLists: true,
  }))

/** The leaves of the element at a position, which are null if there is none. */
export function elementAt(batch: VectorBatch, lists: Vector, element: Schema, position: Exact): Vector[] {
  const [views, positions] = [filled(batch, lists), position.spanIn(Storage.Int64)]
  const elements = batch.produce(Storage.Text, 'pickElements', batch.rows, views, positions, layoutOf(batch, element))
  return unpackElements(batch, orNull(element), elements, lists)
}

/** What to look for in each row's list. `partOf` picks, from an element's leaves, those to compare with it. */
interface Wanted {
  readonly schema: Schema
  readonly leaves: readonly Vector[]
  readonly partOf: (element: Vector[]) => Vector[]
}

/** The position of the first element that has what is wanted, or -1. */
export function positionOf(
  parent: VectorBatch,
  lists: Vector,
  element: Schema,
  { schema, leaves, partOf }: Wanted,
): Exact {
  const [first] = firstSlots(parent, sizesOf(parent, lists).values, 1, slots => {
    const wanted = leaves.map(leaf => slots.batch.inherit(leaf))
    return [areSame(slots.batch, schema, partOf(leavesIn(parent, slots, lists, element)), wanted)]
  })
  return exact(parent, first!).minus(1)
}

function slice(batch: VectorBatch, element: Schema, lists: Vector, start: Vector, end: Vector): Vector {
  const [views, layout] = [filled(batch, lists), layoutOf(batch, element)]
  const [starts, ends] = [exact(batch, start).spanIn(Storage.Int64), exact(batch, end).spanIn(Storage.Int64)]
  return writtenText(batch, arena =>
    batch.produce(Storage.Text, 'sliceLists', batch.rows, views, starts, ends, layout, arena),
  )
}

function sort(batch: VectorBatch, lists: Vector, call: Call): Vector {
  const [{ region }, element] = [batch.program, elementSchema(call)]
  const descending = element.nullable ? ListOrder.DescendingNullsLast : ListOrder.Descending
  const order = call.options.descending ? descending : ListOrder.Ascending
  const inputs = [
    filled(batch, lists),
    layoutOf(batch, element),
    shapeOf(region, operandSchema(call) as ArrayType),
  ] as const
  return writtenText(batch, arena =>
    batch.produce(Storage.Text, 'sortLists', order, batch.rows, ...inputs, region.arena(), arena),
  )
}

export const arrayImplementations: Family<typeof arrayFunctions> = {
  array: (batch, call, operands) => [arrayOf(batch, (call.schema as ArrayType).element, operands)],
  size: unary(sizesOf),
  element: (batch, call, [array, position]) =>
    elementAt(batch, array![0]!, elementSchema(call), exact(batch, position![0]!)),
  arrayIndexOf: (batch, call, [array, value]) => {
    const schema = elementSchema(call)
    return [positionOf(batch, array![0]!, schema, { schema, leaves: value!, partOf: leaves => leaves }).vector]
  },
  arraySlice: (batch, call, [array, start, end]) => [
    slice(batch, elementSchema(call), array![0]!, start![0]!, end![0]!),
  ],
  arrayReverse: unary((batch, lists, call) => {
    const [views, layout] = [filled(batch, lists), layoutOf(batch, elementSchema(call))]
    return writtenText(batch, arena => batch.produce(Storage.Text, 'reverseLists', batch.rows, views, layout, arena))
  }),
  arrayConcat: (batch, call, operands) => {
    const inner = operandSchema(call)
    return [flattened(batch, arrayOf(batch, inner, operands), inner)]
  },
  flatten: unary((batch, lists, call) => flattened(batch, lists, elementSchema(call))),
  arrayJoin: binary((batch, lists, separator, call) => {
    const [views, layout] = [filled(batch, lists), layoutOf(batch, elementSchema(call))]
    return writtenText(batch, arena =>
      batch.produce(Storage.Text, 'joinLists', batch.rows, views, viewsOf(batch, separator), layout, arena),
    )
  }),
  arraySort: unary(sort),
  // These hash within each list.
  ...hosted('arrayDistinct', 'arrayIntersect', 'arrayExcept'),
}

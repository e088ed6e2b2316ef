import { type arrayFunctions, elementSchema } from '@twinframe/core/functions/arrays'
import { BINARY, operandSchema } from '@twinframe/core/functions/declaration'
import { type ArrayType, orNull, type Schema } from '@twinframe/core/schema/schema'
import { Storage } from '../generated/kernels'
import type { Scope } from '../program/scope'
import { constant } from '../vectors/constants'
import { filled } from '../vectors/convert'
import { type Exact, exact } from '../vectors/exact'
import { both } from '../vectors/masks'
import type { Vector } from '../vectors/vector'
import { areSame } from './comparison'
import { binary, type Family, hosted, type Operands, unary } from './implementation'
import { layoutOf, packElements, sizesOf, unpackElements } from './lists/elements'
import { buildLists, elementsIn, firstSlots, leavesIn } from './lists/slots'
import { concatenated, viewsOf, writtenText } from './text'

function arrayOf(scope: Scope, element: Schema, values: Operands): Vector {
  const count = constant(scope.program, BINARY, new Uint8Array(Uint32Array.of(values.length).buffer))
  return concatenated(scope, [count.values, ...values.map(leaves => packElements(scope, element, leaves))])
}

const flattened = (parent: Scope, lists: Vector, inner: Schema): Vector =>
  buildLists(parent, sizesOf(parent, lists).values, slots => ({
    views: leavesIn(parent, slots, lists, inner)[0]!.values,
    areLists: true,
  }))

/** The leaves of the element at a position, which are null if there is none. */
export function elementAt(scope: Scope, lists: Vector, element: Schema, position: Exact): Vector[] {
  const [views, positions] = [filled(scope, lists), position.spanIn(Storage.Int64)]
  const elements = scope.produce(Storage.Text, 'pickElements', scope.rows, views, positions, layoutOf(scope, element))
  return unpackElements(scope, orNull(element), elements, lists)
}

/** What to look for in each row's list. `partOf` picks, from an element's leaves, those to compare with it. */
interface Wanted {
  readonly schema: Schema
  readonly leaves: readonly Vector[]
  readonly partOf: (element: Vector[]) => Vector[]
}

/** The position of the first element that has what is wanted, or -1. */
export function positionOf(parent: Scope, lists: Vector, element: Schema, { schema, leaves, partOf }: Wanted): Exact {
  const [first] = firstSlots(parent, sizesOf(parent, lists).values, 1, slots => {
    const wanted = leaves.map(leaf => slots.scope.inherit(leaf))
    return [areSame(slots.scope, schema, partOf(leavesIn(parent, slots, lists, element)), wanted)]
  })
  return exact(parent, first!).minus(1)
}

function slice(parent: Scope, element: Schema, lists: Vector, ...limits: Vector[]): Vector {
  const sizes = sizesOf(parent, lists)
  const [start, end] = limits.map(limit => {
    const position = exact(parent, limit)
    return position.unless(position.is('lt', 0), position.plus(exact(parent, sizes))).vector
  })
  return buildLists(parent, sizes.values, slots => {
    const { scope } = slots
    const position = exact(scope, slots.positions)
    const [from, to] = [exact(scope, scope.inherit(start!)), exact(scope, scope.inherit(end!))]
    const where = both(scope, position.is('gte', from), position.is('lt', to))
    return { views: elementsIn(parent, slots, lists, element), where }
  })
}

export const arrayImplementations: Family<typeof arrayFunctions> = {
  array: (scope, call, operands) => [arrayOf(scope, (call.schema as ArrayType).element, operands)],
  size: unary(sizesOf),
  element: (scope, call, [array, position]) =>
    elementAt(scope, array![0]!, elementSchema(call), exact(scope, position![0]!)),
  arrayIndexOf: (scope, call, [array, value]) => {
    const schema = elementSchema(call)
    return [positionOf(scope, array![0]!, schema, { schema, leaves: value!, partOf: leaves => leaves }).vector]
  },
  arraySlice: (scope, call, [array, start, end]) => [
    slice(scope, elementSchema(call), array![0]!, start![0]!, end![0]!),
  ],
  arrayReverse: unary((scope, lists, call) => {
    const [views, layout] = [filled(scope, lists), layoutOf(scope, elementSchema(call))]
    return writtenText(scope, arena => scope.produce(Storage.Text, 'reverseLists', scope.rows, views, layout, arena))
  }),
  arrayConcat: (scope, call, operands) => {
    const inner = operandSchema(call)
    return [flattened(scope, arrayOf(scope, inner, operands), inner)]
  },
  flatten: unary((scope, lists, call) => flattened(scope, lists, elementSchema(call))),
  arrayJoin: binary((scope, lists, separator, call) => {
    const [views, layout] = [filled(scope, lists), layoutOf(scope, elementSchema(call))]
    return writtenText(scope, arena =>
      scope.produce(Storage.Text, 'joinLists', scope.rows, views, viewsOf(scope, separator), layout, arena),
    )
  }),
  // These sort or hash within each list.
  ...hosted('arraySort', 'arrayDistinct', 'arrayIntersect', 'arrayExcept'),
}

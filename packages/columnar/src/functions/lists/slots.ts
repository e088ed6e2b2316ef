// A batch of lists may hold any number of elements, so they are visited in a loop, a batch of them at a time.
import type { Schema } from '@twinframe/core/schema/schema'
import { Arithmetic, Storage } from '../../generated/kernels'
import type { Scope } from '../../program/scope'
import { filled } from '../../vectors/convert'
import { nullUnless } from '../../vectors/masks'
import { type Mask, type Span, type Vector, widthOf } from '../../vectors/vector'
import { countVector, layoutOf, packElements, sizesOf, unpackElements } from './elements'

/** A row for each position in the lists of another scope's rows. */
export interface Slots {
  /** It sees the columns of each slot's owner. */
  readonly scope: Scope
  readonly owners: Span
  readonly positions: Vector
}

/** A scope whose rows a kernel will fill in as slots. */
export function slotScope(parent: Scope): Pick<Slots, 'scope' | 'owners'> {
  const { program } = parent
  const owners = program.span(Storage.Int32)
  const rows = program.heap.kernels.newSlots(program.region.address, program.capacity, owners)
  return { scope: parent.select(rows, { positions: owners }), owners }
}

/** So many slots for each row. The steps that follow are taken for each batch of them. */
export function openSlots(parent: Scope, counts: Span): Slots {
  const { scope, owners } = slotScope(parent)
  const positions = countVector(scope.produce(Storage.Int32, 'nextSlots', parent.rows, counts, scope.rows))
  return { scope, owners, positions }
}

/** The steps that `visit` adds are taken for each batch of slots, and those that follow once they all have been. */
export function eachSlot(parent: Scope, counts: Span, visit: (slots: Slots) => void): void {
  const slots = openSlots(parent, counts)
  visit(slots)
  parent.program.call('untilLastSlots', slots.scope.rows)
}

/** The element in each slot, as a view, from the lists of the slots' owners. Past a list's end there is none. */
export function elementsIn(parent: Scope, { scope, positions }: Slots, lists: Vector, element: Schema): Span {
  const [views, layout] = [filled(parent, lists), layoutOf(scope, element)]
  const cursor = scope.program.region.allocate(widthOf(Storage.Int32))
  return scope.produce(Storage.Text, 'walkElements', scope.rows, positions.values, views, layout, cursor)
}

export const leavesIn = (parent: Scope, slots: Slots, lists: Vector, element: Schema): Vector[] =>
  unpackElements(slots.scope, element, elementsIn(parent, slots, lists, element), lists)

/** What slots add to their owners' lists. */
export interface Addition {
  readonly views: Span
  /** Whether each view is a list of elements, rather than one. */
  readonly areLists?: boolean
  /** Without it, every slot adds something. */
  readonly where?: Mask
}

/** A list for each row, made of what its slots add. */
export function buildLists(parent: Scope, counts: Span, add: (slots: Slots) => Addition): Vector {
  const { program } = parent
  const builder = program.heap.kernels.newListBuilder(program.region.address)
  eachSlot(parent, counts, slots => {
    const { views, areLists = false, where } = add(slots)
    const adding = where === undefined ? slots.scope.select(slots.scope.rows) : slots.scope.where(where)
    const [owners, added] = [adding.inheritSpan(Storage.Int32, slots.owners), adding.inheritSpan(Storage.Text, views)]
    program.call('appendElements', adding.rows, owners, added, Number(areLists), builder)
  })
  const values = parent.produce(Storage.Text, 'finishLists', parent.rows, builder)
  return { storage: Storage.Text, values, transient: true }
}

/** The same lists, with each element changed from one type to another. */
export function mapElements(
  parent: Scope,
  lists: Vector,
  from: Schema,
  to: Schema,
  change: (scope: Scope, leaves: readonly Vector[], positions: Vector) => readonly Vector[],
): Vector {
  const changed = buildLists(parent, sizesOf(parent, lists).values, slots => {
    const leaves = change(slots.scope, leavesIn(parent, slots, lists, from), slots.positions)
    return { views: packElements(slots.scope, to, leaves) }
  })
  return nullUnless(parent, changed, lists.validity)
}

/** For each row and each mask of its slots, the position of the first that is set, counted from 1, or else 0. */
export function firstSlots(parent: Scope, counts: Span, masks: number, test: (slots: Slots) => Mask[]): Vector[] {
  const { program } = parent
  const firsts = Array.from({ length: masks }, () => program.span(Storage.Int32))
  for (const span of firsts) program.call('clear', parent.rows, span)
  eachSlot(parent, counts, slots =>
    test(slots).forEach((mask, index) =>
      program.call('markFirstSlots', slots.scope.rows, slots.positions.values, mask, firsts[index]!),
    ),
  )
  return firsts.map(countVector)
}

/** For each row, a list of the values from `starts` up to `ends` in whole columns, which are an element's leaves. */
export function packRanges(
  parent: Scope,
  element: Schema,
  columns: readonly Vector[],
  starts: Span,
  ends: Span,
): Vector {
  const counts = parent.produce(Storage.Int32, 'calculate', Arithmetic.Subtract, parent.rows, ends, starts)
  return buildLists(parent, counts, ({ scope, positions: offsets }) => {
    const firsts = scope.inheritSpan(Storage.Int32, starts)
    const positions = scope.produce(Storage.Int32, 'calculate', Arithmetic.Add, scope.rows, firsts, offsets.values)
    const leaves = columns.map(column => scope.gather(column, { positions }))
    return { views: packElements(scope, element, leaves) }
  })
}

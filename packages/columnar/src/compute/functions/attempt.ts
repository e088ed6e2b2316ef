// An attempt computes expressions for rows that may turn out not to need them. Where the query would otherwise throw a
// `DataError`, it marks the row and goes on, with a value that means nothing.
import { type Mask, Storage } from '../../generated/kernels'
import { widthOf } from '../../memory/widths'
import type { Program } from '../../runtime/program'
import type { VectorBatch } from '../../runtime/vector-batch'
import { between, clamped, signedBits } from '../../storage/bounds'
import { newId } from '../../storage/column-id'
import type { Vector } from '../../storage/vector'
import { outside } from '../vectors/compare'
import { allRows, repeated } from '../vectors/constants'
import { blendSpans } from '../vectors/convert'

/** Each row's position in the attempt's own batch. A call may fail in a subset of it, or on an element of a list. */
const POSITION = newId()

const attempts = new WeakMap<Program, { readonly failed: Mask; mayFail: boolean }>()

/** Adds steps as an attempt. Gives their result, and the rows that it failed on, unless it is sure not to. */
export function attempt<T>(parent: VectorBatch, addSteps: (batch: VectorBatch) => T): { result: T; failed?: Mask } {
  const { program, rows } = parent
  const batch = parent.select(rows)
  const [positions, state] = [program.span(Storage.Int32), { failed: program.span(Storage.Byte), mayFail: false }]
  program.heap.kernels.countUp(program.capacity, 0, program.heap.dataOf(positions))
  batch.define(POSITION, { storage: Storage.Int32, values: positions })
  program.call('clear', rows, state.failed)
  attempts.set(program, state)
  const result = addSteps(batch)
  attempts.delete(program)
  return { result, failed: state.mayFail ? state.failed : undefined }
}

export const isAttempt = ({ program }: VectorBatch): boolean => attempts.has(program)

export function markFailed(batch: VectorBatch, mask: Mask): void {
  const [{ program }, failing] = [batch, batch.where(mask)]
  const state = attempts.get(program)!
  state.mayFail = true
  program.call('scatter', failing.rows, failing.get(POSITION).values, allRows(program, true), state.failed)
}

/** Later steps trust a vector's bounds, so what a failed call left outside them is replaced. */
export function confined(batch: VectorBatch, vector: Vector): Vector {
  const { storage, bounds, values } = vector
  if (!bounds) return vector
  const isStray = outside(batch, { storage, values, bounds: signedBits(8 * widthOf(storage)) }, bounds)
  const standIn = repeated(batch.program, storage, clamped(between(0, 0), bounds).min)
  return { ...vector, values: blendSpans(batch, storage, isStray, standIn, values) }
}

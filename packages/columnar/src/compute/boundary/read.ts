// From the vectors of a batch to JavaScript. Each function adds steps to the program, and gives what a later host step calls.
import type { Schema } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import { Storage } from '../../generated/kernels'
import type { VectorBatch } from '../../runtime/vector-batch'
import { INT64, isWithin } from '../../storage/bounds'
import { leavesOf } from '../../storage/leaves'
import type { Vector } from '../../storage/vector'
import { stored } from '../vectors/convert'
import { type HostLeaf, isBigInteger, rowReader } from './host-leaf'
import { leafReader, type Operands } from './leaf-reader'

export const rowCount = (batch: VectorBatch): number => batch.program.heap.kernels.countOf(batch.rows)

/** A number in the storage that JavaScript reads most cheaply as the leaf's type. */
export function hostStorage(batch: VectorBatch, vector: Vector, leaf: Schema): Vector {
  if (isBigInteger(leaf)) return stored(batch, vector, isWithin(vector.bounds!, INT64) ? Storage.Int64 : Storage.Int128)
  return vector.storage <= Storage.Int32 ? vector : stored(batch, vector, Storage.Double)
}

/** `vectors` are the leaves of all the `parameters`. */
export function operandsOf(batch: VectorBatch, vectors: readonly Vector[], parameters: readonly Schema[]): Operands {
  const leaves = parameters
    .flatMap(schema => leavesOf(schema))
    .map(({ schema }, leaf) => {
      const vector = vectors[leaf]!
      const { storage, values } = vector.storage === Storage.Text ? vector : hostStorage(batch, vector, schema)
      return { storage, values, validity: vector.validity, dictionary: vector.dictionary }
    })
  return { rows: batch.rows, capacity: batch.program.capacity, parameters, leaves }
}

/** The leaves of some values, one value after another. They are good until the next batch. */
export const readLeaves = (
  batch: VectorBatch,
  vectors: readonly Vector[],
  schemas: readonly Schema[],
): (() => HostLeaf[]) => leafReader(batch.program.region, operandsOf(batch, vectors, schemas))

/** For each batch, a way to get a row's stored values: in a new array, or in one that is given. */
export function readStored(
  batch: VectorBatch,
  vectors: readonly Vector[],
  schemas: readonly Schema[],
): () => (row: number, into?: Value[]) => Value[] {
  const [read, valuesAt] = [readLeaves(batch, vectors, schemas), rowReader(schemas)]
  return () => {
    const leaves = read()
    return (row, into = []) => valuesAt(leaves, row, into)
  }
}

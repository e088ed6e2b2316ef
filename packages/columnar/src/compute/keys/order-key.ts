import { type ArrayType, elementOf, type MapType, type Schema } from '@twinframe/core/schema/schema'
import { type Address, Storage } from '../../generated/kernels'
import type { Region } from '../../memory/region'
import type { VectorBatch } from '../../runtime/vector-batch'
import { leavesOf, widestEncoding } from '../../storage/leaves'
import type { Vector } from '../../storage/vector'

export const isList = (schema: Schema): schema is Schema & (ArrayType | MapType) =>
  schema.kind === 'array' || schema.kind === 'map'

export function shapeOf(region: Region, type: ArrayType | MapType): Address {
  const leaves = leavesOf(elementOf(type)).map(({ schema }) => [
    widestEncoding(schema).storage,
    isList(schema) ? shapeOf(region, schema) : 0,
  ])
  return region.words([leaves.length, ...leaves.flat()])
}

/** For an array or a map, text whose bytes compare as the lists do. Any other leaf is its own key. */
export function orderKey(batch: VectorBatch, vector: Vector, leaf: Schema): Vector {
  if (!isList(leaf)) return vector
  const { region } = batch.program
  const { validity } = vector
  const shape = shapeOf(region, leaf)
  const values = batch.produce(
    Storage.Text,
    'orderKeys',
    batch.rows,
    vector.values,
    validity ?? 0,
    shape,
    region.arena(),
  )
  return { storage: Storage.Text, values, validity }
}

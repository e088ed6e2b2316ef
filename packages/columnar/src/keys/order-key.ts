import { type ArrayType, elementOf, type MapType, type Schema } from '@twinframe/core/schema/schema'
import { Storage } from '../generated/kernels'
import type { Address } from '../memory/heap'
import type { Region } from '../memory/region'
import type { Scope } from '../program/scope'
import { leavesOf, widestEncoding } from '../vectors/leaves'
import type { Vector } from '../vectors/vector'

const isList = (schema: Schema): schema is Schema & (ArrayType | MapType) =>
  schema.kind === 'array' || schema.kind === 'map'

function shapeOf(region: Region, type: ArrayType | MapType): Address {
  const leaves = leavesOf(elementOf(type)).map(({ schema }) => [
    widestEncoding(schema).storage,
    isList(schema) ? shapeOf(region, schema) : 0,
  ])
  return region.words([leaves.length, ...leaves.flat()])
}

/** For an array or a map, text whose bytes compare as the lists do. Any other leaf is its own key. */
export function orderKey(scope: Scope, vector: Vector, leaf: Schema): Vector {
  if (!isList(leaf)) return vector
  const { region } = scope.program
  const { validity } = vector
  const shape = shapeOf(region, leaf)
  const values = scope.produce(
    Storage.Text,
    'orderKeys',
    scope.rows,
    vector.values,
    validity ?? 0,
    shape,
    region.arena(),
  )
  return { storage: Storage.Text, transient: true, values, validity }
}

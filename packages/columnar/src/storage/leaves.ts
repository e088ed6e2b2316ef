// The engine has no struct columns. A value is a list of leaves, in an order that depends on its type alone:
//
//   { a: int, b: { c: string } }   →   presence · a · presence of b · c
//
// A presence is a boolean that is true or null, and when it is null so are all the leaves under it.
// An array or a map is one leaf, packed into bytes.
import { partsOf } from '@twinframe/core/functions/coercion'
import { isFloating, simple, type Schema, type StructType } from '@twinframe/core/schema/schema'
import { DATE_RANGE, TIMESTAMP_RANGE, type Value } from '@twinframe/core/schema/value'
import { Storage } from '../generated/kernels'
import { between, INT64, storageFor } from './bounds'
import type { Bounds, Encoding } from './vector'

export interface Leaf {
  readonly schema: Schema
  /** The names of the fields that lead to it. */
  readonly path: readonly string[]
  readonly isPresence: boolean
}

export function leavesOf(schema: Schema, path: readonly string[] = [], isUnderNull = false): Leaf[] {
  const nullable = schema.nullable || isUnderNull
  if (schema.kind !== 'struct') return [{ schema: { ...schema, nullable }, path, isPresence: false }]
  return [
    { schema: simple('boolean', nullable), path, isPresence: true },
    ...schema.fields.flatMap(field => leavesOf(field.schema, [...path, field.name], nullable)),
  ]
}

const offsetsByType = new WeakMap<StructType, number[]>()

/** Where each field's leaves start among the struct's, and then where they end. */
export function fieldOffsets(type: StructType): readonly number[] {
  let offsets = offsetsByType.get(type)
  if (!offsets) {
    offsets = [1]
    for (const field of type.fields) offsets.push(offsets.at(-1)! + leafCount(field.schema))
    offsetsByType.set(type, offsets)
  }
  return offsets
}

export const leafCount = (schema: Schema): number => (schema.kind === 'struct' ? fieldOffsets(schema).at(-1)! : 1)

/** One of `leavesOf`, without making the others. */
export function leafAt(schema: Schema, index: number, path: readonly string[] = [], isUnderNull = false): Leaf {
  const nullable = schema.nullable || isUnderNull
  if (schema.kind !== 'struct') return { schema: { ...schema, nullable }, path, isPresence: false }
  if (index === 0) return { schema: simple('boolean', nullable), path, isPresence: true }
  const offsets = fieldOffsets(schema)
  // A field has at least one leaf, so the search can start where the field would be if each had only one.
  let position = Math.min(index, schema.fields.length) - 1
  while (offsets[position]! > index) position--
  const field = schema.fields[position]!
  return leafAt(field.schema, index - offsets[position]!, [...path, field.name], nullable)
}

export function fieldLeaves<T>(type: StructType, index: number, leaves: readonly T[]): T[] {
  const offsets = fieldOffsets(type)
  return leaves.slice(offsets[index], offsets[index + 1])
}

export function leafValues(schema: Schema, value: Value): Value[] {
  if (schema.kind !== 'struct') return [value]
  const fields = value as readonly Value[] | null
  return [
    fields && true,
    ...schema.fields.flatMap((field, index) => leafValues(field.schema, fields && fields[index]!)),
  ]
}

/** All that a type can hold, if it is stored as an integer. */
export function boundsOf(schema: Schema): Bounds | undefined {
  switch (schema.kind) {
    case 'int':
      return between(Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER)
    case 'long':
      return INT64
    case 'date':
      return between(DATE_RANGE.min, DATE_RANGE.max)
    case 'timestamp':
      return between(TIMESTAMP_RANGE.min, TIMESTAMP_RANGE.max)
    case 'decimal':
      return between(1n - 10n ** BigInt(schema.precision), 10n ** BigInt(schema.precision) - 1n)
    default:
      return undefined
  }
}

/** The encoding of a leaf of which only the type is known. */
export function widestEncoding(schema: Schema): Encoding {
  const bounds = boundsOf(schema)
  if (bounds) return { storage: storageFor(bounds), bounds }
  if (schema.kind === 'boolean' || schema.kind === 'null') return { storage: Storage.Byte }
  if (isFloating(schema)) return { storage: Storage.Double }
  return { storage: Storage.Text }
}

/** Whether equal values of a type can differ in their bits, as -0 and 0 do. */
export const holdsDoubles = (schema: Schema): boolean => isFloating(schema) || partsOf(schema).some(holdsDoubles)

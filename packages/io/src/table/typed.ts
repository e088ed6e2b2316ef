import type { BytesData, ColumnData, ValuesData } from '@twinframe/core/engine/batch'
import { elementOf, type Schema } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import { concatBytes } from '../bytes/sequence'
import { fieldsOfStruct } from './layout'

export type TypedData = Exclude<ColumnData, ValuesData>

const utf8 = new TextEncoder()

const offsetsFor = (parts: readonly ({ readonly length: number } | null)[]): Int32Array => {
  const offsets = new Int32Array(parts.length + 1)
  parts.forEach((part, row) => (offsets[row + 1] = offsets[row]! + (part?.length ?? 0)))
  return offsets
}

const stringsData = (texts: readonly (string | null)[]): BytesData => {
  const offsets = offsetsFor(texts)
  const bytes = utf8.encode(texts.join(''))
  // Any character beyond ASCII takes more bytes than it has code units.
  if (bytes.length === offsets[texts.length]) return { layout: 'bytes', offsets, bytes }
  texts.forEach(
    (text, row) =>
      (offsets[row + 1] = offsets[row]! + utf8.encodeInto(text ?? '', bytes.subarray(offsets[row])).written),
  )
  return { layout: 'bytes', offsets, bytes }
}

export const bytesDataOf = (parts: readonly (string | null)[] | readonly (Uint8Array | null)[]): BytesData => {
  if (parts.some(part => typeof part === 'string')) return stringsData(parts as string[])
  return {
    layout: 'bytes',
    offsets: offsetsFor(parts),
    bytes: concatBytes(parts.filter(part => part !== null) as Uint8Array[]),
  }
}

const presentColumn = (values: readonly Value[], schema: Schema): TypedData => {
  switch (schema.kind) {
    case 'null':
    case 'boolean':
      return { layout: 'fixed', values: new Uint8Array(values as number[]) }
    case 'float':
      return { layout: 'fixed', values: new Float32Array(values as number[]) }
    case 'long':
      return { layout: 'fixed', values: BigInt64Array.from(values, value => (value ?? 0n) as bigint) }
    case 'decimal': {
      const words = new BigInt64Array(2 * values.length)
      values.forEach((value, row) => value !== null && words.set([value as bigint, (value as bigint) >> 64n], 2 * row))
      return { layout: 'wide', words }
    }
    case 'string':
    case 'binary':
      return bytesDataOf(values as string[])
    case 'array':
    case 'map': {
      const lists = values as readonly (readonly Value[] | null)[]
      const elements = typedColumn(
        lists.flatMap(list => list ?? []),
        elementOf(schema),
      )
      return { layout: 'list', offsets: offsetsFor(lists), elements }
    }
    case 'struct':
      return { layout: 'struct', fields: fieldsOfStruct({ layout: 'values', values }, schema.fields.length) }
    default:
      return { layout: 'fixed', values: new Float64Array(values as number[]) }
  }
}

/** Stored values in one of the typed layouts. A struct's fields are left as values. */
export const typedColumn = (values: readonly Value[], schema: Schema): TypedData => ({
  ...presentColumn(values, schema),
  validity: values.includes(null) ? Uint8Array.from(values, value => Number(value !== null)) : undefined,
})

import type { Field as FlechetteField, DataType } from '@uwdata/flechette'
import { ensure } from '../file-error'

export type ArrowType = DataType
export type ArrowField = FlechetteField

/** One column of one record batch, as flechette has it. Nothing in it has been checked. */
export interface ArrowArray {
  readonly length: number
  readonly nullCount: number
  /** The bit at which the bitmaps start, in a slice of a longer array. */
  readonly firstBit?: number
  readonly validity?: ArrayBufferView
  readonly values?: ArrayBufferView
  readonly offsets?: ArrayBufferView
  readonly children?: readonly ArrowArray[]
  /** The buffers that string and binary views point into. */
  readonly data?: readonly Uint8Array[]
  readonly dictionary?: { readonly data: readonly ArrowArray[] }
}

/** A record batch, whose columns are decoded only when they are asked for. */
export interface ArrowBatch {
  readonly length: number
  readonly column: (position: number) => ArrowArray
}

interface TypedArrayClass<A> {
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): A
  readonly BYTES_PER_ELEMENT: number
}

/** The first `length` elements of a buffer, which is copied only if it is not aligned for them. */
export const elementsOf = <A>(Class: TypedArrayClass<A>, view: ArrayBufferView | undefined, length: number): A => {
  const { buffer, byteOffset, byteLength } = view ?? new Uint8Array(0)
  const size = length * Class.BYTES_PER_ELEMENT
  ensure(size >= 0 && size <= byteLength, 'a buffer is too short')
  if (byteOffset % Class.BYTES_PER_ELEMENT === 0) return new Class(buffer, byteOffset, length)
  return new Class(buffer.slice(byteOffset, byteOffset + size), 0, length)
}

export const childrenOf = (type: ArrowType): readonly ArrowField[] =>
  (type as { readonly children?: readonly ArrowField[] }).children ?? []

// This folder describes how values lie in memory. It adds no steps and runs nothing, so both plans and programs can use
// it.
//
//   a value   is one or more leaves (leaves.ts)
//   a vector  is one leaf of a batch: a span of values, and perhaps a mask of those that are not null
//   a table   is whole columns, in segments (table.ts)
import type { Value } from '@twinframe/core/schema/value'
import { type Address, type Mask, type Span, Storage } from '../generated/kernels'
import type { Region } from '../memory/region'

/** The least and the greatest that an integer may be. */
export interface Bounds {
  readonly min: bigint
  readonly max: bigint
}

/** Distinct strings, in no particular order. There is always an entry 0 to read, even if `size` is 0. */
export interface Dictionary {
  readonly size: number
  /** Views of text. */
  readonly entries: Address
  /** Where the views and their bytes lie. */
  readonly region: Region
}

/** What is known of a column before any of it is read. */
export interface Encoding {
  readonly storage: Storage
  /** For every integer storage. What lies under a null may be outside them. */
  readonly bounds?: Bounds
  /** The values are then 32-bit codes, which are in range even under a null. */
  readonly dictionary?: Dictionary
  /**
   * For text, the regions that its views point into, which whatever keeps the views must hold. Text that does not say is
   * transient: a later batch may overwrite its bytes, so whatever keeps it must copy them.
   */
  readonly text?: readonly Region[]
}

/** One leaf of a batch. Text under a null is still a view that can be read. */
export interface Vector extends Encoding {
  readonly values: Span
  /** Without it, no row is null. */
  readonly validity?: Mask
  /** The value of every row, where that is known. */
  readonly constant?: Value
}

export const isInteger = (storage: Storage): boolean => storage >= Storage.Int32 && storage <= Storage.Int128

export const encodingOf = ({ storage, bounds, dictionary, text }: Encoding): Encoding => ({
  storage,
  bounds,
  dictionary,
  text,
})

/** Spelled out, since V8 is slow to add fields to a spread, and a program makes very many vectors. */
export const vectorOf = ({ storage, bounds, dictionary, text }: Encoding, values: Span, validity?: Mask): Vector => ({
  storage,
  bounds,
  dictionary,
  text,
  values,
  validity,
})

export const isTransient = ({ storage, text }: Encoding): boolean => storage === Storage.Text && !text

/** The regions that a column's values refer to, as views or as codes. */
export const textRegionsOf = ({ dictionary, text = [] }: Encoding): readonly Region[] =>
  dictionary ? [dictionary.region] : text

export const dictionaryEncoding = (dictionary: Dictionary): Encoding => ({
  storage: Storage.Int32,
  bounds: { min: 0n, max: BigInt(Math.max(dictionary.size - 1, 0)) },
  dictionary,
})

export const maskVector = (values: Mask, validity?: Mask): Vector => ({ storage: Storage.Byte, values, validity })

/** The values of a boolean leaf. A vector's type does not say its storage, so only the build with assertions checks it. */
export const maskOf = ({ values }: Vector): Mask => values as Mask

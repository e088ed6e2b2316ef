import type { Value } from '@twinframe/core/schema/value'
import { Storage } from '../generated/kernels'
import type { Address } from '../memory/heap'

/** The address of a kernel's `Span`: a run of values of one storage. */
export type Span = Address
/** The address of a kernel's `Rows`: how many values the spans of a batch hold now. */
export type Rows = Address
/** A span of bytes that are 0 or 1. */
export type Mask = Span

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
}

/** What is known of a column before any of it is read. */
export interface Encoding {
  readonly storage: Storage
  /** For every integer storage. What lies under a null may be outside them. */
  readonly bounds?: Bounds
  /** The values are then 32-bit codes, which are in range even under a null. */
  readonly dictionary?: Dictionary
  /** Text whose bytes are overwritten by a later batch, so that whatever keeps it must copy them. */
  readonly transient?: boolean
}

/** One leaf of a batch. Text under a null is still a view that can be read. */
export interface Vector extends Encoding {
  readonly values: Span
  /** Without it, no row is null. */
  readonly validity?: Mask
  /** The value of every row, where that is known. */
  readonly constant?: Value
}

const WIDTHS: Readonly<Record<Storage, number>> = {
  [Storage.Byte]: 1,
  [Storage.Int32]: 4,
  [Storage.Int64]: 8,
  [Storage.Int128]: 16,
  [Storage.Double]: 8,
  [Storage.Text]: 8,
  [Storage.Wide]: 40,
  [Storage.Moments]: 64,
  [Storage.Record]: NaN,
}

export const widthOf = (storage: Storage): number => WIDTHS[storage]

export const isInteger = (storage: Storage): boolean => storage >= Storage.Int32 && storage <= Storage.Int128

export const encodingOf = ({ storage, bounds, dictionary, transient }: Encoding): Encoding => ({
  storage,
  bounds,
  dictionary,
  transient,
})

export const dictionaryEncoding = (dictionary: Dictionary): Encoding => ({
  storage: Storage.Int32,
  bounds: { min: 0n, max: BigInt(Math.max(dictionary.size - 1, 0)) },
  dictionary,
})

export const maskVector = (values: Mask, validity?: Mask): Vector => ({ storage: Storage.Byte, values, validity })

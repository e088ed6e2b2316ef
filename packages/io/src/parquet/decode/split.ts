// This folder decodes a split, which is some rows of a file, on any thread. This file has what goes there and back, all
// of which can be cloned. A column's way through the others is
//
//   pages → leaf, with encodings → values, which converts them → selection, if there are filters → assemble
import type { BytesData, DictionaryData } from '@twinframe/core/engine/batch'
import type { PortableCodec } from '../../codecs/load'
import type { MeasuredData } from '../../table/conform'
import type { Codec, Physical } from '../metadata'

/** Where a field lies among the levels of its leaves, which `kernels/parquet/levels.ts` explains. */
export interface Place {
  readonly nullable: boolean
  /** How many lists it lies in. */
  readonly depth: number
  /** The definition levels from which on it has a slot, and from which on it is not null. */
  readonly slotLevel: number
  readonly presentLevel: number
}

/**
 * What is to be made of a leaf's values. Times in `microseconds`, `nanoseconds` and `int96` are cut to milliseconds.
 * Rare types stay as they are `stored`, for the calling thread to convert. With `levels`, no value is read.
 */
export type Form =
  | 'integer'
  | 'unsigned'
  | 'bigEndian'
  | 'microseconds'
  | 'nanoseconds'
  | 'int96'
  | 'fraction'
  | 'text'
  | 'bytes'
  | 'uuid'
  | 'stored'
  | 'levels'

export interface Leaf extends Place {
  readonly kind: 'leaf'
  /** Its position among a row group's chunks. */
  readonly index: number
  readonly physical: Physical
  /** The bytes in each value of a fixed byte array. */
  readonly width: number
  readonly form: Form
}

/** A column, as a tree. A map is a list of structs, and a struct's fields that are not wanted are left out. */
export type Shape =
  | Leaf
  | (Place & { readonly kind: 'list'; readonly element: Shape })
  | (Place & { readonly kind: 'struct'; readonly fields: readonly (Shape | undefined)[] })

export const leavesIn = (shape: Shape | undefined): Leaf[] =>
  shape?.kind === 'struct'
    ? shape.fields.flatMap(leavesIn)
    : shape?.kind === 'list'
      ? leavesIn(shape.element)
      : shape
        ? [shape]
        : []

/** What a needed row has in a leaf, once its values have their form. Ranges ascend, and include both their ends. */
export type Condition =
  | { readonly wants: 'null' | 'value' }
  /** With a bitmap there is one range, and it has a bit for each integer in that. */
  | {
      readonly wants: 'integers'
      readonly ranges: readonly (readonly [bigint, bigint])[]
      readonly bitmap?: Uint8Array
    }
  /** NaN is above every number, so as `greatest` it sets no bound. */
  | { readonly wants: 'fractions'; readonly least: number; readonly greatest: number }
  | { readonly wants: 'bytes'; readonly ranges: readonly (readonly [Uint8Array, Uint8Array | undefined])[] }

/** A condition on a column that is not nested. */
export interface Filter {
  readonly leaf: Leaf
  readonly condition: Condition
}

/** One leaf of one row group, as the file has it. */
export interface StoredChunk {
  readonly bytes: Uint8Array
  readonly codec: Codec
  readonly rows: number
  /** The first row of each page, from the file's index. Without it, the pages of a leaf in a list must all be read. */
  readonly firstRows?: readonly number[]
}

/** The rows from `start` up to `end`. */
export interface Rows {
  readonly start: number
  readonly end: number
}

/** Some rows of a large row group, or of several small ones that follow each other. */
export interface Split extends Rows {
  /** The place in the file of the first row group's first row, from which `start` and `end` count. */
  readonly firstRow: number
  readonly columns: readonly Shape[]
  readonly filters: readonly Filter[]
  /** For each leaf's index, its chunk in each of the row groups. */
  readonly chunks: ReadonlyMap<number, readonly StoredChunk[]>
  readonly codecs: ReadonlyMap<Codec, PortableCodec>
}

interface Nullable {
  readonly validity?: Uint8Array
}

/** A column in a batch's layouts, but for the leaves that are still as they were stored. */
export type Decoded =
  | MeasuredData
  | BytesData
  | DictionaryData
  | (Nullable & {
      readonly layout: 'stored'
      readonly length: number
      readonly size: number
      readonly bytes: Uint8Array
    })
  | (Nullable & { readonly layout: 'list'; readonly offsets: Int32Array; readonly elements: Decoded })
  | (Nullable & { readonly layout: 'struct'; readonly fields: readonly (Decoded | undefined)[] })

export interface DecodedSplit {
  readonly length: number
  /** None if no row is left. `isCut` says that a time lost digits. */
  readonly columns: readonly { readonly data: Decoded; readonly isCut: boolean }[]
  /** Where the rows were in the split, if the filters left any out. */
  readonly positions?: Int32Array
}

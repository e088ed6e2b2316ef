// A run is some rows that are encoded together, such as a row group. Whatever layouts its batches had, a run has one
// for each type, so the kernels that encode it know no others. It lies in shared memory, where a worker can read it.
import { type Schema } from '@twinframe/core/schema/schema'

/**
 * One level of a run's type. The slots under its nulls hold anything.
 *
 * | Type                           | Each slot is                                                          |
 * | ------------------------------ | --------------------------------------------------------------------- |
 * | float, double                  | A double                                                              |
 * | decimal of more than 18 digits | An integer of 128 bits                                                |
 * | string, binary                 | A cell: where its bytes start and end in `text`, in 32 bits each      |
 * | array, map                     | Where its elements start, in 32 bits. One more slot ends the last one |
 * | null, struct                   | Nothing                                                               |
 * | any other                      | An integer of 64 bits                                                 |
 */
export interface RunColumn {
  readonly length: number
  /** A byte for each row, which is 0 if it or a struct around it is null. It is there if the types allow either. */
  readonly validity?: Uint8Array
  readonly slots?: Uint8Array
  readonly text?: Uint8Array
  /** A struct's fields, or a list's elements. */
  readonly parts: readonly RunColumn[]
}

export interface Run {
  readonly rows: RunColumn
  /** Lets a later run overwrite this one. */
  recycle(): void
}

/** What a task is given of a run. */
export interface RunInput {
  readonly rows: RunColumn
  readonly schema: Schema
}

export const sizeOf = ({ validity, slots, text, parts }: RunColumn): number =>
  parts.reduce((sum, part) => sum + sizeOf(part), (validity?.length ?? 0) + (slots?.length ?? 0) + (text?.length ?? 0))

const MAX_LONG_DIGITS = 18

export const isWide = (schema: Schema): boolean => schema.kind === 'decimal' && schema.precision > MAX_LONG_DIGITS

/** A schema without its functions, which cannot be sent to another thread. */
export const cloneable = (schema: Schema): Schema =>
  JSON.parse(JSON.stringify(schema, (key, part) => (key === 'refinement' || key === 'custom' ? undefined : part)))

/**
 * A value as engines store it. Its schema says what it means:
 *
 * | Kind                 | Stored as                                                       |
 * | -------------------- | --------------------------------------------------------------- |
 * | any, when missing    | `null`                                                          |
 * | int, float, double   | `number`                                                        |
 * | long                 | `bigint`                                                        |
 * | decimal              | `bigint`, unscaled: 1.50 at scale 2 is `150n`                   |
 * | date                 | `number` of days since 1970-01-01                               |
 * | timestamp            | `number` of milliseconds since 1970-01-01T00:00Z                |
 * | string               | well-formed `string`                                            |
 * | binary               | `Uint8Array`                                                    |
 * | struct               | an array of its fields, by position                             |
 * | array                | an array of its elements                                        |
 * | map                  | an array of `[key, value]`, in ascending order of distinct keys |
 */
export type Value = null | boolean | number | bigint | string | Uint8Array | readonly Value[]

export const MILLISECONDS_PER_DAY = 86_400_000

/** Dates run from 0001-01-01 to 9999-12-31, which every engine and every file format can hold. */
export const DATE_RANGE = { min: -719_162, max: 2_932_896 } as const

/** Timestamps cover the same years as dates. */
export const TIMESTAMP_RANGE = {
  min: DATE_RANGE.min * MILLISECONDS_PER_DAY,
  max: (DATE_RANGE.max + 1) * MILLISECONDS_PER_DAY - 1,
} as const

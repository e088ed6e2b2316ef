import { MILLISECONDS_PER_DAY } from '@twinframe/core/schema/value'
import { elementsOf, type ArrowArray, type SplitTimes } from '../arrow/array'

const JULIAN_DAY_OF_1970 = 2_440_588

/** Spark's and Impala's INT96 has the nanoseconds within a day in 8 bytes, and then the Julian day in 4. */
export const int96Times = ({ values, length }: ArrowArray): SplitTimes => {
  const words = elementsOf(Int32Array, values, 3 * length)
  return {
    midnight: row => (words[3 * row + 2]! - JULIAN_DAY_OF_1970) * MILLISECONDS_PER_DAY,
    nanoseconds: row => words[3 * row + 1]! * 2 ** 32 + (words[3 * row]! >>> 0),
  }
}

// Searches among constants in ascending order. Buckets, mapping through a table and business days are made of these.
import { comparator } from '../schema/ordering'
import { decimalSchema, orNull, partsOf, type Schema } from '../schema/schema'
import type { Value } from '../schema/value'
import type { Application } from './application'
import {
  DATE,
  DOUBLE,
  INT,
  LONG,
  STRING,
  mismatch,
  operandSchema,
  scalar,
  withOptions,
  type Typing,
} from './declaration'

const EXAMPLES = [
  ...withOptions([INT], { values: [-2, 0, 1, 100] }, { values: [] }),
  ...withOptions([DOUBLE], { values: [-Infinity, -1.5, 0, 1, NaN] }),
  ...withOptions([LONG], { values: [-(2n ** 63n), 1n] }),
  ...withOptions([decimalSchema(10, 2)], { values: [0n, 150n] }),
  ...withOptions([STRING], { values: ['', 'a', '\uffff', '😀'] }),
  ...withOptions([DATE], { values: [0, 20_089] }),
]

const searchTyping =
  (result: Schema): Typing =>
  ({ operands, options: { values } }) => {
    const [operand] = operands
    if (!operand || operands.length > 1 || partsOf(operand).length > 0)
      return mismatch('a value that has no parts', operands)
    return Array.isArray(values) && !values.includes(null)
      ? { operands, result }
      : 'takes a list of constants that are not null'
  }

/** Gives how many of a call's constants are at most a value. */
const counter = (call: Application): ((value: Value) => number) => {
  const [values, compare] = [call.options.values as readonly Value[], comparator(operandSchema(call))]
  return value => {
    let [low, high] = [0, values.length]
    while (low < high) {
      const middle = (low + high) >> 1
      if (compare(values[middle]!, value) <= 0) low = middle + 1
      else high = middle
    }
    return low
  }
}

export const searchFunctions = {
  bucket: scalar({
    summary: 'How many of a list of constants, in ascending order, are at most the operand.',
    signature: searchTyping(INT),
    examples: EXAMPLES,
    meaning: counter,
  }),
  positionIn: scalar({
    summary: "The operand's position in a list of distinct constants in ascending order, or null if it is not there.",
    signature: searchTyping(orNull(INT)),
    examples: EXAMPLES,
    meaning: call => {
      const [values, count] = [call.options.values as readonly Value[], counter(call)]
      const compare = comparator(operandSchema(call))
      return (value: Value) => {
        const position = count(value) - 1
        return position >= 0 && compare(values[position]!, value) === 0 ? position : null
      }
    },
  }),
}

import { lift } from '../engine/plain-function'
import type { AggregateCall } from '../expression/expression'
import { arraySchema, orNull, type Schema } from '../schema/schema'
import type { Value } from '../schema/value'
import { NUMERIC_TYPES, arithmeticType, unaryTyping } from './arithmetic'
import { notNull } from './coercion'
import { ORDERED_TYPES } from './comparison'
import {
  BOOLEAN,
  DOUBLE,
  INT,
  STRING,
  checking,
  fixed,
  mismatch,
  on,
  operandSchema,
  withOptions,
  type Request,
  type Typing,
} from './declaration'
import { boundedDecimal, divideRounding, fit, rescale, scaleOf } from './exact'
import { doesNotFit, failure } from './failure'
import { comparator, deduplicator, normalizer } from './ordering'
import { compensatedSum, correlation, mean, quantile, sampleCovariance, sampleDeviation } from './statistics'

/** All that is known of an aggregate outside an engine. */
export interface AggregateFunction {
  readonly summary: string
  /** The result is also nullable if it is null over no values, and there may be none. */
  readonly signature: Typing
  readonly examples: readonly Request[]
  /** Whether it gives null over no values, without the meaning being called. */
  readonly nullIfEmpty: boolean
  readonly canFail: (call: AggregateCall) => boolean
  /**
   * Takes one array per operand, with the group's values in order, less the rows in which any operand is null. With no
   * operand, the one array has an entry for each row.
   */
  readonly meaning: (call: AggregateCall) => (...columns: never[]) => Value
}

type Defaults = 'nullIfEmpty' | 'canFail'
type List = readonly Value[]

const aggregate = (
  declaration: Omit<AggregateFunction, Defaults> & Partial<Pick<AggregateFunction, Defaults>>,
): AggregateFunction => ({ nullIfEmpty: true, canFail: () => false, ...declaration })

const ofAnyType = (result: (operand: Schema) => Schema = operand => operand) => ({
  signature: (({ operands }) =>
    operands.length === 1
      ? { operands, result: result(notNull(operands[0]!)) }
      : mismatch('one operand', operands)) as Typing,
  examples: on(...ORDERED_TYPES.map(type => [type])),
})

const NUMERIC_EXAMPLES = on(...NUMERIC_TYPES.map(type => [type]))

/** Statistics are doubles, whatever kind of number they are of. */
const statisticTyping =
  (arity: number, result: Schema): Typing =>
  ({ operands }) =>
    operands.length === arity && operands.every(arithmeticType)
      ? { operands: operands.map(() => DOUBLE), result }
      : mismatch(arity === 1 ? 'a number' : 'two numbers', operands)

const statistic = (summary: string, arity: 1 | 2, meaning: (xs: number[], ys: number[]) => number | null) =>
  aggregate({
    summary,
    signature: statisticTyping(arity, orNull(DOUBLE)),
    examples: arity === 1 ? NUMERIC_EXAMPLES : on([DOUBLE, DOUBLE], [INT, DOUBLE]),
    meaning: () => meaning,
  })

const exactSum = (values: readonly (number | bigint)[]): bigint =>
  values.reduce<bigint>((sum, value) => sum + BigInt(value), 0n)

const fitOrFail = (value: bigint, call: AggregateCall): Value => {
  const result = fit(value, call.schema)
  if (result === undefined) throw failure(call, [], doesNotFit(call))
  return result
}

const isExact = (call: AggregateCall): boolean => call.schema.kind !== 'double'

/** Gives the position of the first value that no other passes in a direction. */
const extremeFinder = (schema: Schema, direction: 1 | -1) => {
  const compare = comparator(schema)
  return (values: List) =>
    values.reduce<number>((best, value, index) => (direction * compare(value, values[best]!) > 0 ? index : best), 0)
}

const extreme = (summary: string, direction: 1 | -1) =>
  aggregate({
    summary,
    ...ofAnyType(),
    meaning: ({ schema }) => {
      const [find, normalize] = [extremeFinder(schema, direction), normalizer(schema)]
      return (values: List) => normalize(values[find(values)]!)
    },
  })

const extremeBy = (summary: string, direction: 1 | -1) =>
  aggregate({
    summary,
    signature: ({ operands }) =>
      operands.length === 2 ? { operands, result: notNull(operands[0]!) } : mismatch('a value and a key', operands),
    examples: on(
      ...ORDERED_TYPES.flatMap(type => [
        [type, INT],
        [STRING, type],
      ]),
    ),
    meaning: call => {
      const find = extremeFinder(operandSchema(call, 1), direction)
      return (values: List, keys: List) => values[find(keys)]!
    },
  })

/** Every aggregate that an engine implements. */
export const aggregateFunctions = {
  count: aggregate({
    summary: 'The number of rows, or of values that are not null.',
    nullIfEmpty: false,
    signature: ({ operands }) =>
      operands.length <= 1 ? { operands, result: INT } : mismatch('at most one operand', operands),
    examples: on([], [INT], [STRING]),
    meaning: () => (values: List) => values.length,
  }),
  countDistinct: aggregate({
    summary: 'The number of distinct values.',
    nullIfEmpty: false,
    ...ofAnyType(() => INT),
    meaning: call => {
      const distinct = deduplicator(operandSchema(call))
      return (values: List) => distinct(values).length
    },
  }),
  sum: aggregate({
    summary: 'The total: compensated for doubles, and otherwise exact, failing only if the total itself does not fit.',
    signature: unaryTyping(({ precision, scale }) => boundedDecimal(precision + 10, scale)),
    examples: NUMERIC_EXAMPLES,
    canFail: isExact,
    meaning: call => (isExact(call) ? (values: bigint[]) => fitOrFail(exactSum(values), call) : compensatedSum),
  }),
  avg: aggregate({
    summary: 'The mean: for decimals a decimal with four more places, and otherwise a double.',
    signature: request =>
      request.operands[0]?.kind === 'decimal'
        ? unaryTyping(({ precision, scale }) => boundedDecimal(precision + 4, scale + 4))(request)
        : statisticTyping(1, DOUBLE)(request),
    examples: NUMERIC_EXAMPLES,
    canFail: isExact,
    meaning: call => {
      if (!isExact(call)) return mean
      const [from, to] = [scaleOf(operandSchema(call)), scaleOf(call.schema)]
      return (values: bigint[]) =>
        fitOrFail(divideRounding(rescale(exactSum(values), from, to), BigInt(values.length)), call)
    },
  }),
  min: extreme('The lowest value. As in a key, -0 comes out as 0.', -1),
  max: extreme('The highest value. As in a key, -0 comes out as 0.', 1),
  minBy: extremeBy('The value in the first row with the lowest key.', -1),
  maxBy: extremeBy('The value in the first row with the highest key.', 1),
  first: aggregate({
    summary: 'The first value that is not null.',
    ...ofAnyType(),
    meaning: () => (values: List) => values[0]!,
  }),
  last: aggregate({
    summary: 'The last value that is not null.',
    ...ofAnyType(),
    meaning: () => (values: List) => values.at(-1)!,
  }),
  any: aggregate({
    summary: 'Whether some value is true.',
    ...fixed([BOOLEAN], BOOLEAN),
    meaning: () => (values: List) => values.includes(true),
  }),
  all: aggregate({
    summary: 'Whether no value is false.',
    ...fixed([BOOLEAN], BOOLEAN),
    meaning: () => (values: List) => !values.includes(false),
  }),
  variance: statistic("The sample's variance; null for fewer than two values.", 1, xs => sampleCovariance(xs, xs)),
  stddev: statistic("The sample's standard deviation; null for fewer than two values.", 1, sampleDeviation),
  covariance: statistic("The sample's covariance; null for fewer than two pairs.", 2, sampleCovariance),
  correlation: statistic(
    "Pearson's correlation; null for fewer than two pairs, or if either side is constant.",
    2,
    correlation,
  ),
  quantile: aggregate({
    summary: 'The value a fraction of the way through the sorted values, interpolated between the nearest two.',
    signature: checking(statisticTyping(1, DOUBLE), ({ fraction }) =>
      typeof fraction === 'number' && fraction >= 0 && fraction <= 1
        ? undefined
        : `takes a fraction from 0 to 1, but was given ${String(fraction)}`,
    ),
    examples: NUMERIC_TYPES.flatMap(type => withOptions([type], ...[0, 0.5, 0.9, 1].map(fraction => ({ fraction })))),
    meaning: call => (values: number[]) => quantile(values, call.options.fraction as number),
  }),
  collectList: aggregate({
    summary: 'An array of the values, in order.',
    ...ofAnyType(arraySchema),
    meaning: () => (values: List) => values,
  }),
  collectSet: aggregate({
    summary: 'An array of the distinct values, in order of first appearance.',
    ...ofAnyType(arraySchema),
    meaning: call => deduplicator(operandSchema(call)),
  }),
  fold: aggregate({
    summary: 'The values combined from left to right by a Monoid, starting from its empty value.',
    nullIfEmpty: false,
    signature: ofAnyType().signature,
    examples: on([DOUBLE], [STRING]),
    canFail: () => true,
    meaning: call => {
      const concat = lift(call.monoid!.concat)
      return (values: List) => values.reduce((total, value) => concat(total, value), call.monoid!.empty)
    },
  }),
}

export type AggregateName = keyof typeof aggregateFunctions

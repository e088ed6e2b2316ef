import type { Application } from './application'
import { lift } from './plain-function'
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
import { comparator, hashKey, normalizer, type HashKey } from '../schema/ordering'
import { CompensatedSum, correlation, quantile, sampleCovariance, sampleDeviation } from './statistics'

/** An aggregate part of the way through a group. */
export interface Accumulator {
  /** Takes the operands of each row in order, leaving out the rows in which any is null. */
  add(...operands: never[]): void
  /** The aggregate of the `count` rows so far. More may be added afterwards. */
  result(count: number): Value
}

/** All that is known of an aggregate outside an engine. */
export interface AggregateFunction {
  readonly summary: string
  /** The result is also nullable if it is null over no values, and there may be none. */
  readonly signature: Typing
  readonly examples: readonly Request[]
  /** Whether it gives null over no values, whatever its accumulator would give. */
  readonly nullIfEmpty: boolean
  /** Whether the same rows in another order can give another result, beyond the last digits of a double. */
  readonly dependsOnOrder: boolean
  readonly canFail: (call: Application) => boolean
  /** Gives a way to start each group. */
  readonly meaning: (call: Application) => () => Accumulator
}

type Defaults = 'nullIfEmpty' | 'dependsOnOrder' | 'canFail'

const aggregate = (
  declaration: Omit<AggregateFunction, Defaults> & Partial<Pick<AggregateFunction, Defaults>>,
): AggregateFunction => ({ nullIfEmpty: true, dependsOnOrder: false, canFail: () => false, ...declaration })

/** An aggregate that carries one state from row to row. */
const folding =
  <State>(
    initial: State,
    step: (state: State, ...operands: never[]) => State,
    finish: (state: State, count: number) => Value,
  ) =>
  (): Accumulator => {
    let state = initial
    return { add: (...operands) => (state = step(state, ...operands)), result: count => finish(state, count) }
  }

const carrying = (initial: Value, step: (state: Value, value: Value) => Value) => folding(initial, step, state => state)

/** An aggregate that needs all of its values at once. */
const gathering = (finish: (xs: never[], ys: never[]) => Value) => (): Accumulator => {
  const [xs, ys]: [never[], never[]] = [[], []]
  return {
    add: (x, y) => {
      xs.push(x)
      ys.push(y)
    },
    result: () => finish(xs, ys),
  }
}

/** An aggregate of the distinct values, which it keeps as keys. */
const distinct = (call: Application, finish: (seen: ReadonlyMap<HashKey, Value>) => Value) => {
  const [keyOf, normalize] = [hashKey(operandSchema(call)), normalizer(operandSchema(call))]
  return (): Accumulator => {
    const seen = new Map<HashKey, Value>()
    return { add: value => seen.set(keyOf(value), normalize(value)), result: () => finish(seen) }
  }
}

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
    meaning: () => gathering(meaning),
  })

const addExactly = (sum: bigint, value: number | bigint): bigint => sum + BigInt(value)

const fitOrFail = (value: bigint, call: Application): Value => {
  const result = fit(value, call.schema)
  if (result === undefined) throw failure(call, [], doesNotFit(call))
  return result
}

const isExact = (call: Application): boolean => call.schema.kind !== 'double'

/** Keeps the first row whose key no other passes in a direction. Without a second operand, the value is the key. */
const extremeRow = (key: Schema, direction: 1 | -1, finish: (value: Value) => Value) => {
  const compare = comparator(key)
  return folding<readonly [value: Value, key: Value] | undefined>(
    undefined,
    (best, value: Value, key: Value = value) => (!best || direction * compare(key, best[1]) > 0 ? [value, key] : best),
    best => finish(best![0]),
  )
}

const extreme = (summary: string, direction: 1 | -1) =>
  aggregate({
    summary,
    ...ofAnyType(),
    meaning: ({ schema }) => extremeRow(schema, direction, normalizer(schema)),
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
    dependsOnOrder: true,
    meaning: call => extremeRow(operandSchema(call, 1), direction, value => value),
  })

/** Every aggregate that an engine implements. */
export const aggregateFunctions = {
  count: aggregate({
    summary: 'The number of rows, or of values that are not null.',
    nullIfEmpty: false,
    signature: ({ operands }) =>
      operands.length <= 1 ? { operands, result: INT } : mismatch('at most one operand', operands),
    examples: on([], [INT], [STRING]),
    meaning: () => () => ({ add: () => undefined, result: count => count }),
  }),
  countDistinct: aggregate({
    summary: 'The number of distinct values.',
    nullIfEmpty: false,
    ...ofAnyType(() => INT),
    meaning: call => distinct(call, seen => seen.size),
  }),
  sum: aggregate({
    summary: 'The total: compensated for doubles, and otherwise exact, failing only if the total itself does not fit.',
    signature: unaryTyping(({ precision, scale }) => boundedDecimal(precision + 10, scale)),
    examples: NUMERIC_EXAMPLES,
    canFail: isExact,
    meaning: call =>
      isExact(call) ? folding(0n, addExactly, sum => fitOrFail(sum, call)) : () => new CompensatedSum(),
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
      if (isExact(call)) {
        const [from, to] = [scaleOf(operandSchema(call)), scaleOf(call.schema)]
        return folding(0n, addExactly, (sum, count) =>
          fitOrFail(divideRounding(rescale(sum, from, to), BigInt(count)), call),
        )
      }
      return () => {
        const sum = new CompensatedSum()
        return { add: value => sum.add(value), result: count => sum.result() / count }
      }
    },
  }),
  min: extreme('The lowest value. As in a key, -0 comes out as 0.', -1),
  max: extreme('The highest value. As in a key, -0 comes out as 0.', 1),
  minBy: extremeBy('The value in the first row with the lowest key.', -1),
  maxBy: extremeBy('The value in the first row with the highest key.', 1),
  first: aggregate({
    summary: 'The first value that is not null.',
    dependsOnOrder: true,
    ...ofAnyType(),
    meaning: () => carrying(null, (first, value) => first ?? value),
  }),
  last: aggregate({
    summary: 'The last value that is not null.',
    dependsOnOrder: true,
    ...ofAnyType(),
    meaning: () => carrying(null, (_, value) => value),
  }),
  mode: aggregate({
    summary: 'The commonest value; of those that are equally common, the lowest. As in a key, -0 comes out as 0.',
    ...ofAnyType(),
    meaning: ({ schema }) => {
      const [keyOf, compare, normalize] = [hashKey(schema), comparator(schema), normalizer(schema)]
      return () => {
        const tallies = new Map<HashKey, number>()
        let [best, most]: [Value, number] = [null, 0]
        return {
          add: (value: Value) => {
            const key = keyOf(value)
            const tally = (tallies.get(key) ?? 0) + 1
            tallies.set(key, tally)
            if (tally > most || (tally === most && compare(value, best) < 0)) [best, most] = [value, tally]
          },
          result: () => normalize(best),
        }
      }
    },
  }),
  product: aggregate({
    summary: 'The values multiplied as doubles, from left to right.',
    // In another order, a part of it may overflow.
    dependsOnOrder: true,
    signature: statisticTyping(1, DOUBLE),
    examples: NUMERIC_EXAMPLES,
    meaning: () =>
      folding(
        1,
        (product, value: number) => product * value,
        product => product,
      ),
  }),
  exponentialAvg: aggregate({
    summary: 'The first value, and then for each other `alpha * value + (1 - alpha) * mean`, in doubles.',
    dependsOnOrder: true,
    signature: checking(statisticTyping(1, DOUBLE), ({ alpha }) =>
      typeof alpha === 'number' && alpha > 0 && alpha <= 1
        ? undefined
        : `takes an alpha above 0 and at most 1, which for a span of n rows is 2 / (n + 1), but was given ${String(alpha)}`,
    ),
    examples: NUMERIC_TYPES.flatMap(type => withOptions([type], { alpha: 0.1 }, { alpha: 1 })),
    meaning: ({ options }) => {
      const alpha = options.alpha as number
      const step = (mean: number | null, value: number) => (mean === null ? value : alpha * value + (1 - alpha) * mean)
      return folding<number | null>(null, step, mean => mean)
    },
  }),
  any: aggregate({
    summary: 'Whether some value is true.',
    ...fixed([BOOLEAN], BOOLEAN),
    meaning: () => carrying(false, (some, value) => some || value),
  }),
  all: aggregate({
    summary: 'Whether no value is false.',
    ...fixed([BOOLEAN], BOOLEAN),
    meaning: () => carrying(true, (all, value) => all && value),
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
    meaning: call => gathering(values => quantile(values, call.options.fraction as number)),
  }),
  collectList: aggregate({
    summary: 'An array of the values, in order.',
    dependsOnOrder: true,
    ...ofAnyType(arraySchema),
    meaning: () => gathering(values => [...values]),
  }),
  collectSet: aggregate({
    summary: 'An array of the distinct values, in order of first appearance.',
    dependsOnOrder: true,
    ...ofAnyType(arraySchema),
    meaning: call => distinct(call, seen => [...seen.values()]),
  }),
  fold: aggregate({
    summary: 'The values combined from left to right by a Monoid, starting from its empty value.',
    dependsOnOrder: true,
    nullIfEmpty: false,
    signature: ofAnyType().signature,
    examples: on([DOUBLE], [STRING]),
    canFail: () => true,
    meaning: ({ monoid }) => carrying(monoid!.empty, lift(monoid!.concat)),
  }),
}

export type AggregateName = keyof typeof aggregateFunctions

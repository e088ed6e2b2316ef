// The aggregates whose last digits depend on how the work is split, and how far apart two engines' results may be.
import { buildAggregate, tuple } from '@twinframe/core/expression/build'
import type { AggregateCall, WindowCall } from '@twinframe/core/expression/expression'
import type { Value } from '@twinframe/core/schema/value'
import type { Rows } from '../array-engine/groups'
import type { ArrayPlan } from '../array-engine/run'
import { changed, runAlone } from '../plans/steps'

type Numbers = readonly number[]

/** The greatest difference that is allowed from an expected result, given the values of each operand. */
type Allowance = (expected: number, xs: Numbers, ys: Numbers) => number

const sizesOf = (values: Numbers): Numbers => values.filter(Number.isFinite).map(Math.abs)
const largest = (values: Numbers): number => values.reduce((a, b) => Math.max(a, b), -Infinity)
const smallest = (values: Numbers): number => values.reduce((a, b) => Math.min(a, b), Infinity)

/** Two doubles hold every partial sum exactly, unless the values differ in size by about as many digits as one has. */
const ofSum: Allowance = (expected, xs) => {
  const sizes = sizesOf(xs).filter(size => size > 0)
  const total = sizes.reduce((a, b) => a + b, 0)
  if (total > Number.MAX_VALUE / 2) return Infinity
  const isExact = !Number.isFinite(expected) || sizes.length * total < 2 ** 53 * smallest(sizes)
  return isExact ? 0 : 1e-15 * Math.abs(expected) + 1e-24 * total
}

const ofStatistic =
  (scale: (xRange: number, yRange: number) => number): Allowance =>
  (_, xs, ys) => {
    const ranges = [xs, ys]
      .map(values => values.filter(Number.isFinite))
      .map(finite => largest(finite) - smallest(finite))
    const squaresLeaveDoubles = ranges.some(range => range > 1e150 || (range > 0 && range < 1e-150))
    if (squaresLeaveDoubles) return Infinity
    return [...xs, ...ys].every(Number.isFinite) ? 1e-9 * scale(ranges[0]!, ranges[1]!) : 0
  }

const ALLOWANCES: Partial<Record<AggregateCall['name'], Allowance>> = {
  sum: ofSum,
  avg: ofSum,
  variance: ofStatistic(range => range * range),
  stddev: ofStatistic(range => range),
  covariance: ofStatistic((x, y) => x * y),
  correlation: ofStatistic(() => 1),
  quantile: (expected, xs) => (Number.isFinite(expected) ? 1e-15 * largest(sizesOf(xs)) : 0),
}

const isRounded = (call: WindowCall): call is AggregateCall =>
  call.kind === 'aggregate' && call.name in ALLOWANCES && call.schema.kind === 'double'

const callsOf = ({ step, operation }: ArrayPlan): readonly WindowCall[] =>
  step === 'aggregate' ? operation.aggregates : step === 'window' ? operation.calls : []

export const roundsAggregates = (step: ArrayPlan): boolean => callsOf(step).some(isRounded)

/** A step's row, with the result of each rounded aggregate replaced. */
export const mapRounded = (step: ArrayPlan, row: Value, replace: (result: Value, call: AggregateCall) => Value) => {
  const calls = callsOf(step)
  const replaceLast = (cells: Rows): Value[] =>
    cells.map((cell, index) => {
      const call = calls[index - (cells.length - calls.length)]
      return call && isRounded(call) ? replace(cell, call) : cell
    })
  const cells = row as Rows
  return step.step === 'window' ? [cells[0]!, replaceLast(cells[1] as Rows)] : replaceLast(cells)
}

/** The results of a row's rounded aggregates. */
export const roundedCells = (step: ArrayPlan, row: Value): Value[] => {
  const cells: Value[] = []
  mapRounded(step, row, cell => cells.push(cell))
  return cells
}

/** For each of a step's rows and each of its rounded aggregates, the operands of every row that takes part. */
export const roundedOperands = (step: ArrayPlan, inputs: readonly Rows[]): Numbers[][][] => {
  const lists = callsOf(step).map(call =>
    isRounded(call) ? buildAggregate('collectList', [tuple(call.operands)], { filter: call.filter }) : call,
  )
  return runAlone(changed(step, step.step === 'window' ? { calls: lists } : { aggregates: lists }), inputs).map(row =>
    roundedCells(step, row).map(list => ((list ?? []) as Rows[]).filter(values => !values.includes(null)) as Numbers[]),
  )
}

/** Whether a row's rounded aggregates are each close enough to those expected. */
export const isCloseEnough = (step: ArrayPlan, expected: Value, actual: Value, operands: Numbers[][]): boolean => {
  const [wanted, found] = [roundedCells(step, expected), roundedCells(step, actual)]
  return callsOf(step)
    .filter(isRounded)
    .every(({ name }, index) => {
      const [a, b, rows] = [wanted[index] as number | null, found[index] as number | null, operands[index]!]
      if (Object.is(a, b)) return true
      const [xs, ys] = [rows.map(values => values[0]!), rows.map(values => values.at(-1)!)]
      const allowance = ALLOWANCES[name]!(a ?? NaN, xs, ys)
      return allowance === Infinity || (allowance > 0 && a !== null && b !== null && Math.abs(a - b) <= allowance)
    })
}

// The aggregates whose last digits depend on how the work is split, and how far apart two engines' results may be.
import { changed, stepsOf } from '@twinframe/core/engine/steps'
import { buildAggregate, tuple } from '@twinframe/core/expression/build'
import type { AggregateCall, WindowCall } from '@twinframe/core/expression/expression'
import type { Value } from '@twinframe/core/schema/value'
import type { Rows } from '../array-engine/groups'
import type { ArrayPlan } from '../array-engine/run'
import { runAlone } from '../plans/steps'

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
const roundedCells = (step: ArrayPlan, row: Value): Value[] => {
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

/** The allowance for each of the rounded aggregates in one of a step's rows. */
const allowancesOf = (step: ArrayPlan, row: Value, operands: Numbers[][]): number[] =>
  callsOf(step)
    .filter(isRounded)
    .map(({ name }, index) => {
      const [xs, ys] = [operands[index]!.map(values => values[0]!), operands[index]!.map(values => values.at(-1)!)]
      return ALLOWANCES[name]!((roundedCells(step, row)[index] as number | null) ?? NaN, xs, ys)
    })

const isWithin = (allowance: number, a: Value, b: Value): boolean =>
  Object.is(a, b) ||
  allowance === Infinity ||
  (allowance > 0 && typeof a === 'number' && typeof b === 'number' && Math.abs(a - b) <= allowance)

/** Whether a row's rounded aggregates are each close enough to those expected. */
export const isCloseEnough = (step: ArrayPlan, expected: Value, actual: Value, operands: Numbers[][]): boolean => {
  const [wanted, found] = [roundedCells(step, expected), roundedCells(step, actual)]
  return allowancesOf(step, expected, operands).every((allowance, index) =>
    isWithin(allowance, wanted[index]!, found[index]!),
  )
}

/** By how many units in the last place to move the result with this number. */
type Nudge = (result: number) => number

/** A plan's rows with each rounded aggregate nudged, if its allowance has room, and the allowance of each such value. */
const runNudged = (plan: ArrayPlan, nudge: Nudge): { expected: Rows; allowances: Map<Value, number> } => {
  const [results, allowances] = [new Map<ArrayPlan, Rows>(), new Map<Value, number>()]
  let count = 0
  for (const step of stepsOf(plan)) {
    const inputs = step.inputs.map(input => results.get(input)!)
    const operands = roundsAggregates(step) && roundedOperands(step, inputs)
    const nudgeRow = (row: Value, position: number): Value => {
      const pending = operands ? allowancesOf(step, row, operands[position]!) : []
      return mapRounded(step, row, cell => {
        const allowance = pending.shift()!
        if (cell === null) return cell
        const shift = (cell as number) * nudge(count++) * Number.EPSILON * 0.75
        const value = shift !== 0 && Math.abs(2 * shift) < allowance ? (cell as number) + shift : cell
        allowances.set(value, Math.max(allowance, allowances.get(value) ?? 0))
        return value
      })
    }
    const rows = runAlone(step, inputs)
    results.set(step, operands ? rows.map(nudgeRow) : rows)
  }
  return { expected: results.get(plan)!, allowances }
}

const matchesNudged = (plan: ArrayPlan, actual: Rows, ordered: boolean, nudge: Nudge): boolean => {
  const { expected, allowances } = runNudged(plan, nudge)
  const matches = (a: Value, b: Value): boolean =>
    a && b && typeof a === 'object' && typeof b === 'object'
      ? a.length === b.length && Array.from<Value>(a).every((part, index) => matches(part, b[index]!))
      : isWithin(allowances.get(a) ?? 0, a, b)
  if (ordered) return matches(expected, actual)
  const unmatched = [...actual]
  const take = (index: number): boolean => index >= 0 && unmatched.splice(index, 1).length > 0
  return (
    expected.length === actual.length && expected.every(row => take(unmatched.findIndex(other => matches(row, other))))
  )
}

const NUDGINGS = 64

/** The first nudging moves nothing, and the others move each result by -2 to 2 units, as if at random. */
const nudging =
  (trial: number): Nudge =>
  result =>
    trial === 0 ? 0 : ((Math.imul(trial * 7919 + result, 0x9e3779b1) >>> 16) % 5) - 2

/**
 * Whether these are a plan's rows, but for rounded aggregates that come through, each within its allowance. Where later
 * steps magnify a last digit, it looks for last digits from which the array engine gets these very rows.
 */
export const carriesOnlyRounding = (plan: ArrayPlan, actual: Rows, ordered: boolean): boolean =>
  Array.from({ length: NUDGINGS }, (_, trial) => nudging(trial)).some(nudge => {
    try {
      return matchesNudged(plan, actual, ordered, nudge)
    } catch {
      // With these digits the pipeline fails, so they are not the ones.
      return false
    }
  })

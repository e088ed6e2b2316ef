// Follows some rows through a pipeline. The plan is built again with those rows marked, and the marked rows are counted
// after each step that can change their number. Each count is a query of its own, so a trace holds no more in memory
// than the pipeline does.
import type { URIS } from 'fp-ts/HKT'
import { describeCount, describeRows } from '../counts'
import { bagOf } from '../dataset/bag'
import { Dataset } from '../dataset/dataset'
import { isDataset } from '../dataset/internal'
import { inputsThroughCaches, verbCallsOf, type OwnPlan, type VerbCall } from '../dataset/plan'
import { applied, describeArgument, mistake, originOf, otherRelation, project, RELATION } from '../dataset/relation'
import { sourceRelation, type Relation } from '../dataset/relation'
import type { RowCondition } from '../dataset/types'
import { computeWindows } from '../dataset/verbs/inline-windows'
import { union } from '../dataset/verbs/union'
import type { ComputationEngine, RunOptions } from '../engine/computation-engine'
import type { Origin } from '../errors'
import { input, tuple } from '../expression/build'
import { foldGraph, postOrder } from '../graph'
import { printable } from '../printable'
import { asMark, carryMarks, onlyMarked, rowIn, UNMARKED } from './marks'

/** What one call of a verb did to the rows that are followed. */
export interface TraceStep {
  /** The verb's name, such as `where`. */
  readonly verb: string
  /** The file and line of the call. */
  readonly location?: string
  /** The label that `named` gave. */
  readonly label?: string
  /**
   * `found` is the source. `compared` is the right side of a semi or an anti join, which gives no rows of its own. A step
   * that both drops some rows and multiplies others counts as `multiplied`.
   */
  readonly outcome: 'found' | 'passed' | 'multiplied' | 'grouped' | 'dropped' | 'compared'
  /** How many of the followed rows reached it. */
  readonly rowsIn: number
  /** How many rows they led to. */
  readonly rowsOut: number
  /** How many of `rowsIn` led to no row. */
  readonly dropped: number
}

/** What became of some rows of a source. */
export interface Trace<F extends URIS, A> {
  /** The source, and then each step that any of the rows reached, after the steps that lead to it. */
  readonly steps: readonly TraceStep[]
  /** The rows of the result that they ended in. */
  readonly rows: Dataset<F, A>
  /** A line for each step. */
  toString(): string
}

/** The marked rows that a step takes in from each input, gives, and drops. */
interface Tally {
  readonly entered: readonly number[]
  readonly out: number
  readonly dropped: number
}

const sum = (numbers: readonly number[]): number => numbers.reduce((a, b) => a + b, 0)

/** With guards, these verbs are made of other types of join. */
const isFilteringJoin = ({ verb }: Origin): boolean => verb === 'leftSemiJoin' || verb === 'leftAntiJoin'

const onlyFilters = ({ step, operation }: OwnPlan): boolean =>
  step === 'join' && (operation.type === 'semi' || operation.type === 'anti' || isFilteringJoin(operation.origin))

const isGrouping = ({ step }: OwnPlan): boolean => step === 'aggregate' || step === 'groupByKey'

/** Makes the relation of any step again, as it was. A cached result is used for as long as it is kept. */
const rebuilder = <F extends URIS>(engine: ComputationEngine<F>): ((plan: OwnPlan) => Relation<F>) => {
  const built = new Map<OwnPlan, Relation<F>>()
  const below = (plan: OwnPlan): readonly OwnPlan[] =>
    plan.step === 'held' && !plan.operation.held.cached?.lease.released ? [] : inputsThroughCaches(plan)
  const build = ({ step, operation }: OwnPlan, inputs: Relation<F>[]): Relation<F> => {
    if (step === 'held') {
      const { data, cached } = operation.held
      return (
        inputs[0] ?? {
          ...sourceRelation(engine, operation, data as never),
          ...(cached && { leases: bagOf(cached.lease) }),
        }
      )
    }
    if (step === 'union') return union(inputs[0]!, inputs[1]!, operation.schema, operation.origin)
    return applied(step as 'select', operation as never, ...inputs.map(rows => [rows] as const))
  }
  return plan => foldGraph(plan, below, build, built)
}

/** How many marked rows a call takes in to make its own rows from, and how many only to compare those with. */
const arrivalsAt = ({ steps, inputs }: VerbCall, tallies: ReadonlyMap<OwnPlan, Tally>) => {
  const below = (step: OwnPlan): readonly OwnPlan[] => inputsThroughCaches(step).filter(each => !inputs.includes(each))
  const filter = steps.find(onlyFilters)
  const comparing = new Set(postOrder(filter?.inputs.slice(1).filter(step => steps.includes(step)) ?? [], below))
  const arrivals = { carried: 0, compared: 0 }
  for (const step of steps) {
    for (const [side, count] of tallies.get(step)?.entered.entries() ?? []) {
      if (!inputs.includes(inputsThroughCaches(step)[side]!)) continue
      if (comparing.has(step) || (step === filter && side === 1)) arrivals.compared += count
      // The groupings of a rollup all read the same rows.
      else arrivals.carried = step.step === 'aggregate' ? count : arrivals.carried + count
    }
  }
  return arrivals
}

const stepOf = (call: VerbCall, tallies: ReadonlyMap<OwnPlan, Tally>): TraceStep => {
  const { origin, steps, result } = call
  const { carried, compared } = arrivalsAt(call, tallies)
  const rowsOut = tallies.get(result)?.out ?? 0
  // The steps that check a join's guards may multiply rows and drop the copies again.
  const dropped = isFilteringJoin(origin) ? carried - rowsOut : sum(steps.map(step => tallies.get(step)?.dropped ?? 0))
  const groups = origin.verb !== 'distinctBy' && !steps.some(onlyFilters) && steps.some(isGrouping)
  const outcomeOf = (): TraceStep['outcome'] => {
    if (carried === 0) return 'compared'
    if (!groups && rowsOut > carried - dropped) return 'multiplied'
    if (dropped > 0) return 'dropped'
    return groups ? 'grouped' : 'passed'
  }
  return { ...placeOf(origin), outcome: outcomeOf(), rowsIn: carried || compared, rowsOut, dropped }
}

const placeOf = ({ verb, site, label }: Origin): Pick<TraceStep, 'verb' | 'location' | 'label'> => {
  const location = site()
  return { verb, ...(location !== undefined && { location }), ...(label !== undefined && { label }) }
}

const describeOutcome = ({ outcome, rowsIn, rowsOut, dropped }: TraceStep): string => {
  const lost = `dropped ${dropped === rowsIn ? '' : `${describeCount(dropped)} of `}${describeRows(rowsIn)}`
  switch (outcome) {
    case 'found':
    case 'passed':
      return `${outcome} ${describeRows(rowsOut)}`
    case 'dropped':
      return lost
    case 'compared':
      return `compared other rows with ${describeRows(rowsIn)}`
    default:
      return `${dropped > 0 ? `${lost}, and ` : ''}${outcome} ${describeRows(rowsIn - dropped)} into ${describeCount(rowsOut)}`
  }
}

const describeTrace = (steps: readonly TraceStep[], reached: number): string => {
  const lines = steps.map(step => {
    const name = step.label === undefined ? step.verb : `${step.verb} ${JSON.stringify(step.label)}`
    return printable(`${name}${step.location ? ` (${step.location})` : ''}: ${describeOutcome(step)}`)
  })
  return [...lines, `The result has ${reached === 0 ? 'no row' : describeRows(reached)} from them.`].join('\n')
}

/**
 * What became of the rows of `source` for which a condition is true: the steps on the way to `rows` that they passed,
 * were multiplied or grouped in, or were dropped by. `source` is any dataset that `rows` was made from.
 *
 * @example console.log(String(await trace(report, orders, o => o.id.eq(42))))
 */
export const trace = async <F extends URIS, A, S>(
  rows: Dataset<F, A>,
  source: Dataset<F, S>,
  condition: RowCondition<S>,
  options: RunOptions = {},
): Promise<Trace<F, A>> => {
  const origin = originOf('trace')
  if (!isDataset(rows as unknown)) throw mistake(origin, `expected a dataset, but got ${describeArgument(rows)}`)
  const [end, start] = [rows[RELATION], otherRelation(rows[RELATION], source, origin)]
  const below = (step: OwnPlan): readonly OwnPlan[] => (step === start.plan ? [] : inputsThroughCaches(step))
  const plans = postOrder([end.plan], below)
  if (!plans.includes(start.plan))
    throw mistake(origin, 'the first dataset was not made from the second; give the result first, and then its source')

  const count = (marked: Relation<F>): Promise<number> => new Dataset(marked).count(options)
  const { extended, expression, row } = computeWindows(start, origin, resolver => resolver.condition(condition))
  const marked = new Map([[start.plan, project(extended, tuple([row, asMark(expression)]), origin)]])
  const found = await count(onlyMarked(marked.get(start.plan)!, origin))
  const tallies = new Map<OwnPlan, Tally>([[start.plan, { entered: [], out: found, dropped: 0 }]])

  const rebuild = rebuilder(end.engine)
  const unmarked = (plan: OwnPlan): Relation<F> =>
    project(rebuild(plan), tuple([input(plan.operation.schema), UNMARKED]), origin)
  for (const plan of plans) {
    const entered = below(plan).map(step => tallies.get(step)?.out ?? 0)
    if (sum(entered) === 0) continue
    const carried = entered.map((count, side) => (side === 1 && onlyFilters(plan) ? 0 : count))
    const inputs = below(plan).map((step, side) => (carried[side] ? marked.get(step)! : unmarked(step)))
    const { rows: result, lost } = carryMarks(plan, inputs)
    const keepsCount = sum(carried) === 0 || (!lost && !isGrouping(plan))
    const out = keepsCount ? sum(carried) : await count(onlyMarked(result, origin))
    let dropped = lost === 'difference' || out === 0 ? sum(carried) - out : 0
    if (typeof lost === 'object' && out > 0)
      for (const [side, missing] of lost.entries()) if (missing && carried[side]) dropped += await count(missing)
    marked.set(plan, result)
    tallies.set(plan, { entered, out, dropped })
  }

  const calls = verbCallsOf([end.plan], below).filter(call =>
    call.steps.some(step => tallies.get(step)?.entered.length),
  )
  const steps: TraceStep[] = [
    { ...placeOf(start.plan.operation.origin), outcome: 'found', rowsIn: found, rowsOut: found, dropped: 0 },
    ...calls.map(call => stepOf(call, tallies)),
  ]
  const last = onlyMarked(marked.get(end.plan) ?? unmarked(end.plan), origin)
  const reached = project(last, { ...rowIn(input(last.schema)), schema: end.schema }, origin)
  return {
    steps,
    rows: new Dataset({ ...reached, readings: end.readings }),
    toString: () => describeTrace(steps, tallies.get(end.plan)?.out ?? 0),
  }
}

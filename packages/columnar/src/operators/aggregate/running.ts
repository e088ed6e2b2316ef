// The aggregates that need only a small state for each group, which lanes can build apart and then merge.
import type { AggregateCall, Expression } from '@twinframe/core/expression/expression'
import type { AggregateName } from '@twinframe/core/functions/aggregates'
import { evaluateLeaf } from '../../compute/expressions/evaluate'
import { compare } from '../../compute/vectors/compare'
import { integerConstant } from '../../compute/vectors/constants'
import { canonical, filled, stored } from '../../compute/vectors/convert'
import { allValid } from '../../compute/vectors/masks'
import { Accumulator, Statistic, Storage } from '../../generated/kernels'
import type { VectorBatch } from '../../runtime/vector-batch'
import { between, INT128, INT64, isWithin, productBounds } from '../../storage/bounds'
import { widestEncoding } from '../../storage/leaves'
import type { Vector } from '../../storage/vector'
import { type Members, membersWhere, type States } from './states'
import { finishDecimalMean, finishMean, finishSum, type Total } from './totals'

/** Makes a result from the merged states, which `state` gives by position. */
export type Finisher<Result = Vector> = (batch: VectorBatch, state: (position: number) => Vector) => Result

type Running = (call: AggregateCall, members: Members, states: States) => Finisher

/** Makes a result null for a group that had no value. */
function unlessEmpty(
  call: AggregateCall,
  members: Members,
  states: States,
  { validity }: Vector,
): Finisher<(result: Vector) => Vector> {
  if (!validity && !call.filter) return () => result => result
  const presence = states.presence(members, validity)
  return (batch, state) => result => ({
    ...result,
    validity: compare(batch, 'gt', state(presence), integerConstant(batch.program, 0)),
  })
}

function totalOf(members: Members, states: States, vector: Vector): Finisher<Total> {
  const { batch } = members
  if (vector.storage === Storage.Double) {
    const total = states.add(Accumulator.CompensatedSum, members, [filled(batch, vector)])
    return (result, state) => ({
      sum: {
        storage: Storage.Double,
        values: result.produce(Storage.Double, 'finishSums', result.rows, state(total).values),
      },
    })
  }
  const bounds = productBounds(vector.bounds!, between(0, states.maxRows))
  const isNarrow = isWithin(bounds, INT64)
  const values = filled(
    batch,
    isNarrow && vector.storage === Storage.Int128 ? stored(batch, vector, Storage.Int64) : vector,
  )
  const mayWrap = !isWithin(bounds, INT128)
  const total = states.add(
    isNarrow ? Accumulator.Sum : Accumulator.WideSum,
    members,
    [values],
    mayWrap ? INT128 : bounds,
  )
  if (!mayWrap) return (_, state) => ({ sum: state(total) })
  const words = [batch.program.span(Storage.Int64), batch.program.span(Storage.Int64)] as const
  batch.program.call('splitWords', batch.rows, values, ...words)
  const high = states.add(Accumulator.WideSum, members, [words[1]], INT128)
  return (_, state) => ({ sum: state(total), high: state(high) })
}

const sum: Running = (call, members, states) => {
  const vector = evaluateLeaf(members.batch, call.operands[0]!)
  const [total, orNull] = [totalOf(members, states, vector), unlessEmpty(call, members, states, vector)]
  return (batch, state) => {
    const found = total(batch, state)
    return orNull(batch, state)(vector.storage === Storage.Double ? found.sum : finishSum(batch, call, found))
  }
}

/** Ints that were cast to doubles have the same total as they had, and adding them as they were is cheaper. */
function summand(batch: VectorBatch, operand: Expression, states: States): Vector {
  const source = operand.kind === 'call' && operand.name === 'cast' ? operand.operands[0]! : undefined
  const ints =
    source?.schema.kind === 'int' && operand.schema.kind === 'double' ? evaluateLeaf(batch, source) : undefined
  return ints && isWithin(productBounds(ints.bounds!, between(0, states.maxRows)), INT64)
    ? ints
    : evaluateLeaf(batch, operand)
}

const avg: Running = (call, members, states) => {
  const vector = summand(members.batch, call.operands[0]!, states)
  const count = states.count(members, vector.validity)
  const [total, orNull] = [totalOf(members, states, vector), unlessEmpty(call, members, states, vector)]
  return (batch, state) => {
    const found = total(batch, state)
    if (call.schema.kind === 'decimal') return finishDecimalMean(batch, call, found, state(count))
    return orNull(batch, state)(finishMean(batch, found.sum, state(count)))
  }
}

const flipped = (batch: VectorBatch, { values }: Vector, storage: Storage): Vector => ({
  storage,
  values: batch.produce(storage, 'flipOrderedBits', batch.rows, values),
})

const extreme =
  (accumulator: Accumulator.Least | Accumulator.Greatest): Running =>
  (call, members, states) => {
    const { batch } = members
    const vector = evaluateLeaf(batch, call.operands[0]!)
    const { storage, validity } = vector
    const ordered = storage === Storage.Double ? flipped(batch, canonical(batch, vector), Storage.Int64) : vector
    const bounds = storage === Storage.Byte ? between(0, 1) : (vector.bounds ?? INT64)
    const narrow = ordered.storage === Storage.Int128 ? stored(batch, ordered, Storage.Int64) : ordered
    const values = filled(batch, { ...narrow, validity }, accumulator === Accumulator.Least ? bounds.max : bounds.min)
    const [best, orNull] = [
      states.add(accumulator, members, [values], bounds),
      unlessEmpty(call, members, states, vector),
    ]
    return (result, state) =>
      orNull(
        result,
        state,
      )(storage === Storage.Double ? flipped(result, state(best), storage) : stored(result, state(best), storage))
  }

const statistic =
  (kind: Statistic): Running =>
  (call, all, states) => {
    const vectors = call.operands.map(operand => evaluateLeaf(all.batch, operand))
    const members = membersWhere(all, allValid(all.batch, vectors))
    const spans = [vectors[0]!, vectors.at(-1)!].map(({ values }) =>
      members.batch === all.batch ? values : members.batch.inheritSpan(Storage.Double, values),
    )
    const moments = states.add(Accumulator.Moments, members, spans)
    return (batch, state) => finishStatistic(batch, kind, state(moments))
  }

function finishStatistic(batch: VectorBatch, kind: Statistic, moments: Vector): Vector {
  const validity = batch.program.span(Storage.Byte)
  const values = batch.produce(Storage.Double, 'finishMoments', kind, batch.rows, moments.values, validity)
  return { storage: Storage.Double, values, validity }
}

const count: Running = ({ operands: [operand] }, members, states) => {
  const total = states.count(members, operand && evaluateLeaf(members.batch, operand).validity)
  return (_, state) => state(total)
}

const RUNNING: Partial<Record<AggregateName, Running>> = {
  count,
  sum,
  avg,
  min: extreme(Accumulator.Least),
  max: extreme(Accumulator.Greatest),
  all: extreme(Accumulator.Least),
  any: extreme(Accumulator.Greatest),
  variance: statistic(Statistic.Covariance),
  stddev: statistic(Statistic.Deviation),
  covariance: statistic(Statistic.Covariance),
  correlation: statistic(Statistic.Correlation),
}

/** How to compute an aggregate as the rows go by, if that can be done. */
export function runningForm({ name, schema }: AggregateCall): Running | undefined {
  const fitsAWord = schema.kind !== 'struct' && ![Storage.Text, Storage.Int128].includes(widestEncoding(schema).storage)
  return (name === 'min' || name === 'max') && !fitsAWord ? undefined : RUNNING[name]
}

export const isRunning = (call: AggregateCall): boolean => runningForm(call) !== undefined

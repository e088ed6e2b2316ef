// Reduces the uses of `over` in a verb's columns to window steps before that verb. Calls over the same window share a
// step, and a call that reads another's result comes in a later one. Each step pairs the row so far with its results:
//
//   row → [row, [sum, count]] → [[row, [sum, count]], [rank]]
import type { URIS } from 'fp-ts/HKT'
import { callIndexOf } from '../../columns/context'
import type { InlineCall } from '../../columns/inline-windows'
import type { Resolver } from '../../columns/resolver'
import type { Origin } from '../../errors'
import { field, input } from '../../expression/build'
import type { Expression } from '../../expression/expression'
import { numbering } from '../../expression/sameness'
import { mapOperands, operandsOf, rewriter, subexpressions, type Rewriter } from '../../expression/traverse'
import { resolve, type Relation } from '../relation'
import { frameOf, windowed } from './window'

/** The positions of the calls that each step computes, in an order in which the steps can be taken. */
const stepsFor = (calls: readonly InlineCall[]): number[][] => {
  const numberOf = numbering()
  const depths: number[] = []
  const steps = new Map<string, number[]>()
  calls.forEach(({ call, window }, index) => {
    const { partitionBy, orderBy } = window
    const read = [...operandsOf(call), ...partitionBy, ...orderBy.map(key => key.expression)]
    let depth = 0
    for (const part of subexpressions(read)) depth = Math.max(depth, (depths[callIndexOf(part) ?? -1] ?? -1) + 1)
    depths.push(depth)
    const order = orderBy.map(key => [numberOf(key.expression), key.descending, key.nullsFirst])
    const { unit, start, end } = frameOf(window)
    const identity = [depth, partitionBy.map(numberOf), order, unit, start, end].join(';')
    steps.set(identity, [...(steps.get(identity) ?? []), index])
  })
  return [...steps.values()].sort(([a], [b]) => depths[a!]! - depths[b!]!)
}

/** Rows that have been extended with the results of windows. */
interface Extended<F extends URIS> {
  readonly extended: Relation<F>
  /** The verb's expression, over the extended rows. */
  readonly expression: Expression
  /** The original row, within an extended one. */
  readonly row: Expression
}

/** Computes some calls, for an expression that reads their results. Without any, the rows stay as they are. */
export const computeCalls = <F extends URIS>(
  rows: Relation<F>,
  origin: Origin,
  calls: readonly InlineCall[],
  result: Expression,
): Extended<F> => {
  if (calls.length === 0) return { extended: rows, expression: result, row: input(rows.schema) }

  const taken: number[][] = []
  /** Rewrites an expression of the original row and the results so far as one of the extended row. */
  const over = ({ schema }: Relation<F>): Rewriter => {
    const results = new Map<number | undefined, Expression>()
    let row = input(schema)
    for (const step of taken.toReversed()) {
      step.forEach((call, position) => results.set(call, field(field(row, 1), position)))
      row = field(row, 0)
    }
    return rewriter(part => {
      const place = part.kind === 'input' ? row : results.get(callIndexOf(part))
      return place && { ...place, schema: part.schema }
    })
  }

  let extended = rows
  for (const step of stepsFor(calls)) {
    const bind = over(extended)
    const { window, site } = calls[step[0]!]!
    const partitionBy = window.partitionBy.map(key => bind(key))
    const orderBy = window.orderBy.map(key => ({ ...key, expression: bind(key.expression) }))
    const bound = step.map(index => mapOperands(calls[index]!.call, bind))
    extended = windowed(extended, { ...window, partitionBy, orderBy }, bound, { verb: origin.verb, site })
    taken.push(step)
  }
  const bind = over(extended)
  return { extended, expression: bind(result), row: bind(input(rows.schema)) }
}

/** Resolves a verb's expression, and computes any windows in it. */
export const computeWindows = <F extends URIS>(
  rows: Relation<F>,
  origin: Origin,
  gather: (resolver: Resolver) => Expression,
): Extended<F> => {
  const { result, calls } = resolve(rows, origin, resolver => resolver.withWindows(() => gather(resolver)))
  return computeCalls(rows, origin, calls, result)
}

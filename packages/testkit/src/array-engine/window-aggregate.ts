import { evaluate } from '@twinframe/core/expression/evaluate'
import type { AggregateCall } from '@twinframe/core/expression/expression'
import { aggregateFunctions } from '@twinframe/core/functions/aggregates'
import { compensatedSum } from '@twinframe/core/functions/statistics'
import type { Value } from '@twinframe/core/schema/value'
import type { Span } from './frame'
import type { Rows } from './groups'

type Meaning = (...columns: Rows[]) => Value

/** The operands of the rows that take part, and for each position, how many such rows come before it. */
const participants = ({ filter, operands }: AggregateCall, rows: Rows): { columns: Rows[]; before: number[] } => {
  const passes = filter ? evaluate(filter) : () => true
  const computes = operands.map(evaluate)
  const taking: Rows[] = []
  const before = [0]
  for (const row of rows) {
    const values = passes(row) === true ? computes.map(compute => compute(row)) : [null]
    if (!values.includes(null)) taking.push(values)
    before.push(taking.length)
  }
  return { columns: operands.map((_, index) => taking.map(values => values[index]!)), before }
}

/** Two doubles with the values' compensated sum: their plain sum, and what it rounded away. */
const twoDoubles = ([high = 0, low = 0]: readonly number[], value: number): number[] => {
  const sum = high + value
  return [sum, Number.isFinite(sum) ? low + compensatedSum([high, value, -sum]) : 0]
}

/** Keeps, in place of all the values so far, a few with the same aggregate, so that a running frame is not quadratic. */
const condenser = (
  { name, schema }: AggregateCall,
  meaning: Meaning,
): ((few: Rows, value: Value) => Rows) | undefined => {
  if (['min', 'max', 'first', 'last', 'any', 'all'].includes(name)) return (few, value) => [meaning([...few, value])]
  if (schema.kind === 'double' && (name === 'sum' || name === 'avg')) {
    return (few, value) => twoDoubles(few as number[], value as number)
  }
  return name === 'sum' ? ([total = 0n], value) => [(total as bigint) + BigInt(value as number | bigint)] : undefined
}

/** An aggregate over each of a partition's frames. Its operands are evaluated on every row that passes its filter. */
export const aggregateFrames = (call: AggregateCall, rows: Rows, frames: readonly Span[]): Rows => {
  const declaration = aggregateFunctions[call.name]
  const meaning = declaration.meaning(call) as Meaning
  const condense = condenser(call, meaning)
  const { columns, before } = participants(call, rows)
  let [condensed, few] = [0, [] as Rows]

  const over = (start: number, end: number): Value => {
    if (call.name === 'count') return end - start
    if (start === end && declaration.nullIfEmpty) return null
    if (start > 0 || !condense) return meaning(...columns.map(column => column.slice(start, end)))
    for (; condensed < end; condensed++) few = condense(few, columns[0]![condensed]!)
    return call.name === 'avg' ? compensatedSum(few as number[]) / end : meaning(few)
  }

  let previous: (Span & { value: Value }) | undefined
  return frames.map(frame => {
    const [start, end] = [before[frame.start]!, before[Math.max(frame.start, frame.end)]!]
    if (previous?.start !== start || previous.end !== end) previous = { start, end, value: over(start, end) }
    return previous.value
  })
}

// What the verbs that check their rows have in common. A guard is a filter that keeps every row, or else fails.
import type { URIS } from 'fp-ts/HKT'
import type { Origin } from '../../errors'
import { field, input, literal, logical, record } from '../../expression/build'
import { describeExpression } from '../../expression/describe'
import type { Expression } from '../../expression/expression'
import { INT } from '../../functions/declaration'
import { project, type Relation } from '../relation'
import { aggregateCall, call, substitute } from '../rows'
import { keepWhere } from './columns'
import { windowed } from './window'

/** What to say of a row that fails a guard. `key` is never null in such a row, and takes the place of `{}`. */
export interface Breach {
  readonly message: string
  readonly key: Expression
}

/** The same rows, of each of which a condition must be true. */
export const guard = <F extends URIS>(
  rows: Relation<F>,
  holds: Expression,
  { message, key }: Breach,
  origin: Origin,
): Relation<F> => {
  const breach = call('breach', [key], origin, { options: { verb: origin.verb, message } })
  return keepWhere(rows, logical('or', holds, breach), origin)
}

/** Some columns as a record that a message can show. Each is called what the user wrote, before any widening. */
export const shownKey = (columns: readonly Expression[]): Expression => {
  const written = columns.map(key => (key.kind === 'call' && key.name === 'cast' ? key.operands[0]! : key))
  const byName = new Map(written.map(key => [describeExpression(key), key]))
  return record(Array.from(byName, ([name, expression]) => ({ name, expression })))
}

/** Gives `[row, [count]]`, with the number of rows that have the row's values in some columns. */
export const countedBy = <F extends URIS>(
  rows: Relation<F>,
  keys: readonly Expression[],
  origin: Origin,
): Relation<F> =>
  windowed(rows, { partitionBy: keys, orderBy: [] }, [aggregateCall('count', [], origin, false)], origin)

export const anyOf = (conditions: readonly Expression[]): Expression =>
  conditions.reduce((left, right) => logical('or', left, right))

export const isOne = (count: Expression, origin: Origin): Expression => call('eq', [count, literal(1, INT)], origin)

/** The same rows, of which no two may be alike in some columns, unless one of the conditions `exempt` holds. */
export const guardDistinct = <F extends URIS>(
  rows: Relation<F>,
  keys: readonly Expression[],
  { message, key, exempt = [] }: Breach & { readonly exempt?: readonly Expression[] },
  origin: Origin,
): Relation<F> => {
  const counted = countedBy(rows, keys, origin)
  const row = field(input(counted.schema), 0)
  const isAlone = isOne(field(field(input(counted.schema), 1), 0), origin)
  const holds = anyOf([...exempt.map(condition => substitute(condition, 0, row)), isAlone])
  return project(guard(counted, holds, { message, key: substitute(key, 0, row) }, origin), row, origin)
}

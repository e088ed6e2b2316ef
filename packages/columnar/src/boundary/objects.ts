import type { Expression, PlainFunction } from '@twinframe/core/expression/expression'
import type { Schema } from '@twinframe/core/schema/schema'
import { evaluate } from '../expressions/evaluate'
import type { Scope } from '../program/scope'
import { loopFor } from './loop'
import { readLeaves, rowCount } from './read'

/**
 * Puts each row of a batch into an array from an offset on, as a user's value, or as what `fn` makes of that.
 * The result gives how many rows there were.
 */
export function readObjects(
  scope: Scope,
  row: Expression,
  schema: Schema,
  fn?: PlainFunction,
): (into: unknown[], offset: number) => number {
  const read = readLeaves(scope, evaluate(scope, row), [schema])
  const loop = loopFor({ parameters: [schema], fn }, scope.program.query.settings.generateCode)
  return (into, offset) => {
    loop(rowCount(scope), read(), into, offset)
    return rowCount(scope)
  }
}

// Expressions that need a part only for some rows. A part that is cheap and cannot fail is computed for all of them,
// which takes no selection; any other is computed for just the rows that need it.
import type { Call, Coalesce, Expression, Logical, When } from '@twinframe/core/expression/expression'
import { canFail, someExpression } from '@twinframe/core/expression/traverse'
import { arithmeticType } from '@twinframe/core/functions/arithmetic'
import type { FunctionName } from '@twinframe/core/functions/scalars'
import { Storage } from '../generated/kernels'
import type { Scope } from '../program/scope'
import { allValid, both, either, isFalse, isTrue, not } from '../vectors/masks'
import { encodingOf, type Mask, maskVector, type Span, type Vector } from '../vectors/vector'
import { choose } from './coded-choice'
import { evaluate, evaluateLeaf } from './evaluate'

const CHEAP: readonly FunctionName[] = [
  'eq',
  'neq',
  'lt',
  'lte',
  'gt',
  'gte',
  'isNull',
  'not',
  'add',
  'sub',
  'mul',
  'div',
  'negate',
  'abs',
  'eqNullSafe',
  'nullUnless',
]

/** A cast between numbers is mostly no work at all, and operands are often given one. */
const isCheap = ({ name, schema, operands }: Call): boolean =>
  CHEAP.includes(name) || (name === 'cast' && [schema, operands[0]!.schema].every(type => arithmeticType(type)))

/** Whether computing it for a row that does not need it is harmless. */
export const isFree = (expression: Expression): boolean =>
  !canFail(expression) && !someExpression(expression, part => part.kind === 'call' && !isCheap(part))

/** A vector of a subset's rows, spread over all its parent's. The other rows are zero, and null if it has a validity. */
export function spread(scope: Scope, subset: Scope, vector: Vector): Vector {
  if (vector.constant !== undefined) return vector
  const scatter = (storage: Storage, span: Span): Span => {
    const out = scope.program.span(storage)
    scope.program.call('clear', scope.rows, out)
    scope.program.call('scatter', subset.rows, subset.selection!.positions, span, out)
    return out
  }
  const { storage, values, validity } = vector
  return {
    ...encodingOf(vector),
    values: scatter(storage, values),
    validity: validity && scatter(Storage.Byte, validity),
  }
}

/** An expression's leaves, which are right only where the mask is set. */
export function evaluateWhere(scope: Scope, mask: () => Mask, expression: Expression): readonly Vector[] {
  if (isFree(expression)) return evaluate(scope, expression)
  const subset = scope.where(mask())
  return evaluate(subset, expression).map(vector => spread(scope, subset, vector))
}

export function evaluateWhen(scope: Scope, { condition, value, otherwise }: When): Vector[] {
  const holds = isTrue(scope, evaluateLeaf(scope, condition))
  const chosen = evaluateWhere(scope, () => holds, value)
  const others = evaluateWhere(scope, () => not(scope, holds), otherwise)
  return chosen.map((vector, leaf) => choose(scope, holds, vector, others[leaf]!))
}

export function evaluateCoalesce(scope: Scope, { operands }: Coalesce): readonly Vector[] {
  let found = evaluate(scope, operands[0]!)
  for (const operand of operands.slice(1)) {
    const { validity } = found[0]!
    if (!validity) break
    const next = evaluateWhere(scope, () => not(scope, validity), operand)
    found = found.map((vector, leaf) =>
      choose(
        scope,
        validity,
        leaf === 0 ? { ...vector, validity: undefined, constant: undefined } : vector,
        next[leaf]!,
      ),
    )
  }
  return found
}

export function evaluateLogical(scope: Scope, { kind, left, right }: Logical): Vector {
  const settles = (operand: Vector): Mask => (kind === 'or' ? isTrue(scope, operand) : isFalse(scope, operand))
  const first = evaluateLeaf(scope, left)
  const second = evaluateWhere(scope, () => not(scope, settles(first)), right)[0]!
  if (!first.validity && !second.validity)
    return maskVector(
      kind === 'or' ? either(scope, first.values, second.values) : both(scope, first.values, second.values),
    )
  const settled = either(scope, settles(first), settles(second))
  const known = either(scope, settled, allValid(scope, [first, second])!)
  return maskVector(kind === 'or' ? settled : not(scope, settled), known)
}

// Expressions that need a part only for some rows. A part that is cheap and cannot fail is computed for all of them,
// which takes no selection; any other is computed for just the rows that need it.
import type { Coalesce, Expression, Logical, When } from '@twinframe/core/expression/expression'
import type { Mask } from '../../generated/kernels'
import type { VectorBatch } from '../../runtime/vector-batch'
import { maskOf, maskVector, type Vector } from '../../storage/vector'
import { allValid, both, either, isFalse, isTrue, not } from '../vectors/masks'
import { spread } from '../vectors/subsets'
import { choose } from './coded-choice'
import { guardedBy, isComputed } from './computed'
import { addSteps, evaluate, evaluateLeaf } from './evaluate'
import { isFree } from './guards'

/** An expression's leaves, which are right only where the mask is set. */
function evaluateWhere(batch: VectorBatch, mask: () => Mask, expression: Expression): readonly Vector[] {
  if (isFree(expression) || isComputed(batch, expression)) return evaluate(batch, expression)
  const subset = guardedBy(batch, mask())
  return addSteps(subset, expression).map(vector => spread(batch, subset, vector))
}

export function evaluateWhen(batch: VectorBatch, { condition, value, otherwise }: When): Vector[] {
  const holds = isTrue(batch, evaluateLeaf(batch, condition))
  const chosen = evaluateWhere(batch, () => holds, value)
  const others = evaluateWhere(batch, () => not(batch, holds), otherwise)
  return chosen.map((vector, leaf) => choose(batch, holds, vector, others[leaf]!))
}

export function evaluateCoalesce(batch: VectorBatch, { operands }: Coalesce): readonly Vector[] {
  let found = evaluate(batch, operands[0]!)
  for (const operand of operands.slice(1)) {
    const { validity } = found[0]!
    if (!validity) break
    const next = evaluateWhere(batch, () => not(batch, validity), operand)
    found = found.map((vector, leaf) =>
      choose(
        batch,
        validity,
        leaf === 0 ? { ...vector, validity: undefined, constant: undefined } : vector,
        next[leaf]!,
      ),
    )
  }
  return found
}

export function evaluateLogical(batch: VectorBatch, { kind, left, right }: Logical): Vector {
  const settles = (operand: Vector): Mask => (kind === 'or' ? isTrue(batch, operand) : isFalse(batch, operand))
  const first = evaluateLeaf(batch, left)
  const second = evaluateWhere(batch, () => not(batch, settles(first)), right)[0]!
  if (!first.validity && !second.validity)
    return maskVector(
      kind === 'or' ? either(batch, maskOf(first), maskOf(second)) : both(batch, maskOf(first), maskOf(second)),
    )
  const settled = either(batch, settles(first), settles(second))
  const known = either(batch, settled, allValid(batch, [first, second])!)
  return maskVector(kind === 'or' ? settled : not(batch, settled), known)
}

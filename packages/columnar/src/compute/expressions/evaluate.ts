// This folder compiles expressions. To evaluate one here is to add the steps that will compute it for each batch, and
// to get back the vectors in which its leaves will then lie. No value is computed until the program runs. Branches and
// lambdas are dealt with in this folder, and each call is handed to its implementation in `functions`.
import type { Expression } from '@twinframe/core/expression/expression'
import { foldGraph } from '@twinframe/core/graph'
import type { StructType } from '@twinframe/core/schema/schema'
import { isAssembled } from '../../plan/rows'
import type { VectorBatch } from '../../runtime/vector-batch'
import { fieldLeaves, leafValues, leavesOf } from '../../storage/leaves'
import { maskVector, type Vector } from '../../storage/vector'
import { callPlain } from '../boundary/write'
import { allRows, constant } from '../vectors/constants'
import { evaluateCoalesce, evaluateLogical, evaluateWhen } from './branches'
import { evaluateByMeaning } from './by-meaning'
import { evaluateCall } from './call'
import { computeOnce, isComputed } from './computed'
import { isTangled, unguardedParts } from './guards'
import { leafIds } from './variables'

const evaluateAll = (batch: VectorBatch, expressions: readonly Expression[]): Vector[] =>
  expressions.flatMap(expression => evaluate(batch, expression))

/** Adds the steps of one node, whose unguarded parts have theirs. */
function emit(batch: VectorBatch, expression: Expression): readonly Vector[] {
  switch (expression.kind) {
    case 'variable':
      return leafIds(expression).map(id => batch.get(id))
    case 'literal': {
      const values = leafValues(expression.schema, expression.value)
      return leavesOf(expression.schema).map((leaf, index) => constant(batch.program, leaf.schema, values[index]!))
    }
    case 'field':
      return fieldLeaves(expression.struct.schema as StructType, expression.index, evaluate(batch, expression.struct))
    case 'struct':
      return [{ ...maskVector(allRows(batch.program, true)), constant: true }, ...evaluateAll(batch, expression.fields)]
    case 'when':
      return isAssembled(expression)
        ? [evaluateLeaf(batch, expression.condition), ...evaluate(batch, expression.value).slice(1)]
        : evaluateWhen(batch, expression)
    case 'and':
    case 'or':
      return [evaluateLogical(batch, expression)]
    case 'coalesce':
      return evaluateCoalesce(batch, expression)
    case 'call':
      return evaluateCall(batch, expression)
    case 'udf':
      return callPlain(batch, expression.fn, evaluateAll(batch, expression.operands))
    case 'input':
      throw new Error('An expression still has its input. This is a fault in twinframe.')
  }
}

/** `evaluate`, for an expression that is known not to be tangled. It works from the inside out, to need little stack. */
export function addSteps(batch: VectorBatch, expression: Expression): readonly Vector[] {
  const missingParts = (part: Expression): readonly Expression[] =>
    isComputed(batch, part) ? [] : unguardedParts(part)
  return foldGraph(expression, missingParts, part => computeOnce(batch, part, () => emit(batch, part)))
}

/** Adds the steps that compute an expression for each batch, and gives its leaves. */
export const evaluate = (batch: VectorBatch, expression: Expression): readonly Vector[] =>
  computeOnce(batch, expression, () =>
    isTangled(expression, part => isComputed(batch, part))
      ? evaluateByMeaning(batch, expression)
      : addSteps(batch, expression),
  )

/** The only leaf of an expression, or a struct's presence. Either way it is null exactly where the value is. */
export const evaluateLeaf = (batch: VectorBatch, expression: Expression): Vector => evaluate(batch, expression)[0]!

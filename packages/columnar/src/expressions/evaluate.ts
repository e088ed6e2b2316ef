import type { Call, Expression, Udf } from '@twinframe/core/expression/expression'
import { sameExpression } from '@twinframe/core/expression/traverse'
import type { StructType } from '@twinframe/core/schema/schema'
import { callPlain } from '../boundary/write'
import { isAssembled } from '../plan/rows'
import type { Scope } from '../program/scope'
import { allRows, constant } from '../vectors/constants'
import { fieldLeaves, leavesOf, leafValues } from '../vectors/leaves'
import { maskVector, type Vector } from '../vectors/vector'
import { evaluateCoalesce, evaluateLogical, evaluateWhen } from './branches'
import { evaluateCall } from './call'
import { leafIds } from './variables'

export const evaluateAll = (scope: Scope, expressions: readonly Expression[]): Vector[] =>
  expressions.flatMap(expression => evaluate(scope, expression))

/** A call that was written twice is made once. */
function once(scope: Scope, call: Call | Udf, make: () => readonly Vector[]): readonly Vector[] {
  const made = scope.remember<[Expression, readonly Vector[]][]>(
    call.kind === 'udf' ? call.fn : `calls of ${call.name}`,
    () => [],
  )
  const known = made.find(([other]) => sameExpression(call, other))
  if (known) return known[1]
  const vectors = make()
  made.push([call, vectors])
  return vectors
}

function emit(scope: Scope, expression: Expression): readonly Vector[] {
  switch (expression.kind) {
    case 'variable':
      return leafIds(expression).map(id => scope.get(id))
    case 'literal': {
      const values = leafValues(expression.schema, expression.value)
      return leavesOf(expression.schema).map((leaf, index) => constant(scope.program, leaf.schema, values[index]!))
    }
    case 'field':
      return fieldLeaves(expression.struct.schema as StructType, expression.index, evaluate(scope, expression.struct))
    case 'struct':
      return [{ ...maskVector(allRows(scope.program, true)), constant: true }, ...evaluateAll(scope, expression.fields)]
    case 'when':
      return isAssembled(expression)
        ? [evaluateLeaf(scope, expression.condition), ...evaluate(scope, expression.value).slice(1)]
        : evaluateWhen(scope, expression)
    case 'and':
    case 'or':
      return [evaluateLogical(scope, expression)]
    case 'coalesce':
      return evaluateCoalesce(scope, expression)
    case 'call':
      return once(scope, expression, () => evaluateCall(scope, expression))
    case 'udf':
      return once(scope, expression, () => callPlain(scope, expression.fn, evaluateAll(scope, expression.operands)))
    case 'input':
      throw new Error('An expression still has its input. This is a fault in twinframe.')
  }
}

/** Adds the steps that compute an expression for each batch, and gives its leaves. */
export const evaluate = (scope: Scope, expression: Expression): readonly Vector[] =>
  scope.remember(expression, () => emit(scope, expression))

/** The only leaf of an expression, or a struct's presence. Either way it is null exactly where the value is. */
export const evaluateLeaf = (scope: Scope, expression: Expression): Vector => evaluate(scope, expression)[0]!

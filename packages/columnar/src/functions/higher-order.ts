// A lambda's body is evaluated as any expression is, in a scope whose rows are the elements of the batch's lists.
import type { Call } from '@twinframe/core/expression/expression'
import type { higherOrderFunctions } from '@twinframe/core/functions/higher-order'
import type { Schema } from '@twinframe/core/schema/schema'
import { evaluate } from '../expressions/evaluate'
import { leafIds } from '../expressions/variables'
import { Storage } from '../generated/kernels'
import type { Scope } from '../program/scope'
import { compare } from '../vectors/compare'
import { integerConstant } from '../vectors/constants'
import { blend, filled } from '../vectors/convert'
import { leavesOf, widestEncoding } from '../vectors/leaves'
import { allValid, either, isTrue, isValid, not, nullUnless } from '../vectors/masks'
import { maskVector, type Span, type Vector } from '../vectors/vector'
import { type Family, type Implementation, type Operands, unary } from './implementation'
import { layoutOf, packElements, sizesOf, unpackElements, widened } from './lists/elements'
import { buildLists, elementsIn, firstSlots, leavesIn, mapElements, slotScope } from './lists/slots'

const parameterSchema = (call: Call, index: number): Schema => call.lambda!.parameters[index]!.schema

function applyLambda(scope: Scope, { lambda }: Call, operands: Operands): readonly Vector[] {
  lambda!.parameters.forEach((parameter, index) =>
    leafIds(parameter).forEach((id, leaf) => scope.define(id, operands[index]![leaf]!)),
  )
  return evaluate(scope, lambda!.body)
}

/** Somewhere to keep a value for each row while it changes, which starts as `initial`. */
function accumulators(scope: Scope, schema: Schema, initial: readonly Vector[]): Vector[] {
  const { program } = scope
  const copy = (storage: Storage, span: Span): Span => {
    const out = program.span(storage)
    program.call('copyValues', scope.rows, span, out)
    return out
  }
  const vectors = widened(scope, schema, initial)
  return leavesOf(schema).map((leaf, index) => ({
    ...widestEncoding(leaf.schema),
    values: copy(vectors[index]!.storage, vectors[index]!.values),
    validity: leaf.schema.nullable ? copy(Storage.Byte, isValid(scope, vectors[index]!)) : undefined,
  }))
}

const reduce: Implementation = (parent, call, [array, initial]) => {
  const { program } = parent
  const [lists, schema, element] = [array![0]!, parameterSchema(call, 0), parameterSchema(call, 1)]
  const totals = accumulators(parent, schema, initial!)
  const [{ scope, owners }, rests, finished] = [slotScope(parent), program.span(Storage.Text), program.region.arena()]
  const relayed = (text: Span): Span => {
    const relay = program.heap.kernels.newRelay(program.region.address)
    return scope.produce(Storage.Text, 'relayText', scope.rows, rests, text, relay, finished)
  }
  program.call('resetArena', finished)
  program.call('startRounds', parent.rows, filled(parent, lists), scope.rows, rests)
  const elements = scope.produce(Storage.Text, 'nextRound', scope.rows, rests, layoutOf(scope, element))
  const operands = [totals.map(total => scope.inherit(total)), unpackElements(scope, element, elements, lists)]
  widened(scope, schema, applyLambda(scope, call, operands)).forEach((result, leaf) => {
    const { storage, values, validity } = totals[leaf]!
    program.call(
      'scatter',
      scope.rows,
      owners,
      storage === Storage.Text ? relayed(result.values) : result.values,
      values,
    )
    if (validity) program.call('scatter', scope.rows, owners, isValid(scope, result), validity)
  })
  program.call('untilLastSlots', scope.rows)
  return totals.map(total => nullUnless(parent, total, lists.validity))
}

export const higherOrderImplementations: Family<typeof higherOrderFunctions> = {
  transform: unary((parent, lists, call) =>
    mapElements(parent, lists, parameterSchema(call, 0), call.lambda!.body.schema, (scope, leaves, positions) =>
      applyLambda(scope, call, [leaves, [positions]]),
    ),
  ),
  arrayFilter: unary((parent, lists, call) =>
    buildLists(parent, sizesOf(parent, lists).values, slots => {
      const [{ scope, positions }, element] = [slots, parameterSchema(call, 0)]
      const views = elementsIn(parent, slots, lists, element)
      const [keeps] = applyLambda(scope, call, [unpackElements(scope, element, views, lists), [positions]])
      return { views, where: isTrue(scope, keeps!) }
    }),
  ),
  exists: unary((parent, lists, call) => {
    const { nullable } = call.lambda!.body.schema
    const [hasTrue, hasNull] = firstSlots(parent, sizesOf(parent, lists).values, nullable ? 2 : 1, slots => {
      const { scope } = slots
      const answer = applyLambda(scope, call, [leavesIn(parent, slots, lists, parameterSchema(call, 0))])[0]!
      return [isTrue(scope, answer), ...(nullable ? [not(scope, isValid(scope, answer))] : [])]
    }).map(first => compare(parent, 'neq', first, integerConstant(parent.program, 0)))
    return maskVector(hasTrue!, hasNull && either(parent, hasTrue!, not(parent, hasNull)))
  }),
  reduce,
  zipWith: (parent, call, operands) => {
    const known = allValid(parent, operands.flat())
    const arrays = operands.flat().map(lists => nullUnless(parent, lists, known))
    const [first, second] = arrays.map(lists => sizesOf(parent, lists)) as [Vector, Vector]
    const longer = blend(parent, compare(parent, 'lt', first, second), second, first)
    return [
      buildLists(parent, longer.values, slots => {
        const pair = arrays.map((lists, side) => leavesIn(parent, slots, lists, parameterSchema(call, side)))
        return { views: packElements(slots.scope, call.lambda!.body.schema, applyLambda(slots.scope, call, pair)) }
      }),
    ]
  },
}

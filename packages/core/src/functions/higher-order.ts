import { arraySchema, orNull, type Schema } from '../schema/schema'
import type { Value } from '../schema/value'
import { ARRAY_TYPES, arrayTyping, type List } from './arrays'
import { plain, storedAlike } from './coercion'
import { BOOLEAN, DOUBLE, INT, NULL, STRING, mismatch, scalar, type Request, type Typing } from './declaration'

const elementIn = (array: Schema | undefined): Schema => (array?.kind === 'array' ? array.element : NULL)

const elementAndPosition = ([array]: readonly Schema[]): Schema[] => [elementIn(array), INT]

const examplesGiving = (...lambdas: readonly Schema[]): Request[] =>
  ARRAY_TYPES.flatMap(array => lambdas.map(lambda => ({ operands: [array], lambda })))

const predicateTyping =
  (result: (array: Schema, lambda: Schema) => Schema): Typing =>
  request => {
    const { lambda = NULL } = request
    if (lambda.kind !== 'boolean') return mismatch('a lambda that gives a boolean', [lambda])
    return arrayTyping([], array => result(array, lambda))(request)
  }

/** A lambda is evaluated on every element, in order, even once the answer is settled. */
export const higherOrderFunctions = {
  transform: scalar({
    summary: 'What a lambda gives for each element and its position.',
    lambdaParameters: elementAndPosition,
    signature: request => arrayTyping([], () => arraySchema(request.lambda ?? NULL))(request),
    examples: examplesGiving(INT, STRING),
    meaning: (_, lambda) => (elements: List) => elements.map((element, position) => lambda(element, position)),
  }),
  arrayFilter: scalar({
    summary: 'The elements for which a lambda of the element and its position is true.',
    lambdaParameters: elementAndPosition,
    signature: predicateTyping(plain),
    examples: examplesGiving(BOOLEAN),
    meaning: (_, lambda) => (elements: List) => elements.filter((element, position) => lambda(element, position)),
  }),
  exists: scalar({
    summary: 'True if a lambda is true for some element; otherwise null if it is null for one, and else false.',
    lambdaParameters: ([array]) => [elementIn(array)],
    signature: predicateTyping((_, lambda) => orNull(BOOLEAN, lambda.nullable)),
    examples: examplesGiving(BOOLEAN),
    meaning: (_, lambda) => (elements: List) => {
      const answers = elements.map(element => lambda(element))
      return answers.includes(true) || (answers.includes(null) ? null : false)
    },
  }),
  reduce: scalar({
    summary: 'An initial value, combined by a lambda with each element in turn. Null if the array is.',
    strict: false,
    lambdaParameters: ([array, initial]) => [initial ?? NULL, elementIn(array)],
    signature: ({ operands, lambda = NULL }) => {
      const [array, initial] = operands
      if (array?.kind !== 'array' || !initial) return mismatch('an array and an initial value', operands)
      if (!storedAlike(initial, lambda) || (lambda.nullable && !initial.nullable))
        return mismatch("a lambda that gives its initial value's type", [initial, lambda])
      return { operands, result: orNull(initial, array.nullable) }
    },
    examples: ARRAY_TYPES.flatMap(array => [DOUBLE, STRING].map(lambda => ({ operands: [array, lambda], lambda }))),
    meaning: (_, lambda) => (elements: List | null, initial: Value) =>
      elements && elements.reduce((total, element) => lambda(total, element), initial),
  }),
  zipWith: scalar({
    summary:
      'What a lambda gives for the elements at each position of two arrays. The shorter is filled out with nulls.',
    lambdaParameters: arrays => arrays.map(array => orNull(elementIn(array))),
    signature: ({ operands, lambda = NULL }) =>
      operands.length === 2 && operands.every(({ kind }) => kind === 'array')
        ? { operands, result: arraySchema(lambda) }
        : mismatch('two arrays', operands),
    examples: ARRAY_TYPES.map(array => ({ operands: [array, arraySchema(INT)], lambda: INT })),
    meaning: (_, lambda) => (first: List, second: List) =>
      Array.from({ length: Math.max(first.length, second.length) }, (_, position) =>
        lambda(first[position] ?? null, second[position] ?? null),
      ),
  }),
}

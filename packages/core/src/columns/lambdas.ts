import { buildCall, convert, literal } from '../expression/build'
import type { Expression, Lambda, Variable } from '../expression/expression'
import { commonType, storedAlike } from '../functions/coercion'
import { mismatch } from '../functions/declaration'
import { scalarFunctions, type FunctionName } from '../functions/scalars'
import { MAX_DECIMAL_PRECISION, decimalSchema, orNull, type Schema } from '../schema/schema'
import { describeValue } from '../schema/user-value'
import type { Builder } from './builder'
import type { Context } from './context'
import { watching, watchingToo } from './dropped/watch'
import { bareSchema } from './lookup'
import { parameterReference } from './references'
import { shapeTerm } from './shapes'
import { MISTAKEN, holding, type HasTerm } from './term'

type Callback = (...parameters: HasTerm[]) => unknown

/** Calls a user's column lambda with references to its parameters, and resolves what it returns. */
const resolveLambda = (
  build: Builder,
  context: Context,
  name: FunctionName,
  operands: readonly Expression[],
  callback: Callback,
): Lambda => {
  const parameters = scalarFunctions[name].lambdaParameters!(operands.map(({ schema }) => schema)).map(
    (schema, index): Variable => ({ kind: 'variable', id: context.variables.length + index, schema }),
  )
  const references = parameters.map(parameter =>
    parameterReference(parameter, inner => inner.variables.includes(parameter), build.dialect),
  )
  const inner = context.withVariables(parameters)
  return { parameters, body: inner.resolve(shapeTerm(watching(inner, callback, references), build.site)) }
}

/** What is wrong with a call, if the lambda is not even worth calling. */
const unfit = (arrays: readonly Expression[], callback: unknown): string | undefined => {
  const schemas = arrays.map(({ schema }) => schema)
  if (schemas.some(({ kind }) => kind !== 'array'))
    return mismatch(arrays.length === 1 ? 'an array' : 'two arrays', schemas)
  return typeof callback === 'function' ? undefined : `takes a column lambda, but was given ${describeValue(callback)}`
}

export const higherOrder = (
  build: Builder,
  name: FunctionName,
  arrays: readonly unknown[],
  callback: Callback,
): HasTerm =>
  build.combine(
    arrays,
    (operands, context) => {
      const lambda = unfit(operands, callback) ?? resolveLambda(build, context, name, operands, callback)
      if (typeof lambda === 'string') return lambda
      return lambda.body === MISTAKEN ? MISTAKEN : buildCall(name, operands, { lambda, site: build.site })
    },
    () => undefined,
  )

/** An array in the order of a key for each element. It is stable, since what is sorted has each element's position too. */
export const sortedBy = (
  build: Builder,
  array: unknown,
  keyOf: (element: HasTerm) => unknown,
  { descending, nullsFirst }: { readonly descending: boolean; readonly nullsFirst: boolean },
): HasTerm => {
  const decorate: Callback = (element, position) => {
    const key = holding(shapeTerm(watchingToo(keyOf, element), build.site))
    const isLater = build.call('neq', [build.call('isNull', [key]), descending !== nullsFirst])
    return [isLater, key, build.call('mul', [position, descending ? -1 : 1]), element]
  }
  const sorted = build.call('arraySort', [higherOrder(build, 'transform', [array], decorate)], { descending })
  return higherOrder(build, 'transform', [sorted], parts => (parts as unknown as HasTerm[]).at(-1))
}

/** Folds an array's elements into a total of a given type, which starts as null. */
export const foldedAs = (
  build: Builder,
  array: unknown,
  typeFor: (element: Schema) => Schema | string,
  combine: (total: HasTerm, element: HasTerm, type: Schema) => HasTerm,
): HasTerm =>
  build.combine([array], ([elements], context) => {
    const { schema } = elements!
    const type = schema.kind === 'array' ? typeFor(bareSchema(schema.element)) : mismatch('an array', [schema])
    if (typeof type === 'string') return type
    const operands = [elements!, literal(null, type)]
    const lambda = resolveLambda(build, context, 'reduce', operands, (total, element) => combine(total, element, type))
    return lambda.body === MISTAKEN ? MISTAKEN : buildCall('reduce', operands, { lambda, site: build.site })
  })

/** Enough for a total to become wider, then nullable, and then be seen to have settled. */
const MAX_WIDENINGS = 4

/** The type that holds both a total and its next value. A decimal would grow with each step, so it takes all 38 digits. */
const totalType = (total: Schema, next: Schema): Schema | undefined => {
  if (next.kind !== 'decimal') return commonType(total, next)
  const isSettled = total.kind === 'decimal' && total.precision === MAX_DECIMAL_PRECISION
  return orNull(isSettled ? total : decimalSchema(MAX_DECIMAL_PRECISION, next.scale), total.nullable || next.nullable)
}

/** Folds an array, widening the initial value until it is of the type that the lambda gives for it. */
export const reduce = (build: Builder, array: unknown, initial: unknown, callback: Callback): HasTerm =>
  build.combine(
    [array, initial],
    ([elements, start], context) => {
      const problem = unfit([elements!], callback)
      if (problem) return problem
      const { site } = build
      const castTo = (value: Expression, target: Schema) =>
        target.kind === 'decimal' && !storedAlike(value.schema, target)
          ? buildCall('castOrFail', [value], { target, site })
          : convert(value, target, site)
      let total = start!
      for (let round = 0; round < MAX_WIDENINGS; round++) {
        const { parameters, body } = resolveLambda(build, context, 'reduce', [elements!, total], callback)
        if (body === MISTAKEN) return MISTAKEN
        const type = totalType(total.schema, body.schema)
        const [wider, next] = type ? [castTo(total, type), castTo(body, type)] : []
        if (!type || typeof wider !== 'object' || typeof next !== 'object') {
          return mismatch("a lambda that gives its initial value's type", [total.schema, body.schema])
        }
        if (wider === total && type.nullable === total.schema.nullable) {
          return buildCall('reduce', [elements!, { ...total, schema: type }], {
            lambda: { parameters, body: next },
            site,
          })
        }
        total = { ...wider, schema: type }
      }
      return 'takes a lambda whose type does not grow with each step: cast its result'
    },
    () => undefined,
  )

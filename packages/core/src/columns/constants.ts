import { Decimal } from 'decimal.js'
import type { Site } from '../errors'
import { literal } from '../expression/build'
import type { Expression, Literal } from '../expression/expression'
import { notNull, partsOf } from '../functions/coercion'
import { encoder } from '../schema/encode'
import { wellFormed } from '../schema/encode-scalar'
import { Misfit } from '../schema/misfit'
import type { Schema } from '../schema/schema'
import { describeValue } from '../schema/user-value'
import type { Context } from './context'
import { Uninferable, inferSchema } from './inference'
import type { Term } from './term'

/** Text that ends up in a result is made well-formed, as it is when it enters in a row. */
export const entering = (text: string): string => (typeof text === 'string' ? wellFormed(text) : text)

/** A user's value as a literal of a given type, or why it is not one. */
export const encodeConstant = (value: unknown, schema: Schema): Literal | string => {
  try {
    return literal(encoder(schema)(value), schema)
  } catch (thrown) {
    if (!(thrown instanceof Misfit)) throw thrown
    return `the constant ${describeValue(thrown.value)} is not a valid ${thrown.expected}`
  }
}

const inferConstant = (value: unknown): Expression | string => {
  if (value === undefined)
    return 'a column is undefined: write null for a null, and see that the callback returns a value'
  try {
    const { schema, values } = inferSchema([value])
    return encodeConstant(values[0], schema)
  } catch (thrown) {
    if (!(thrown instanceof Uninferable)) throw thrown
    return `expected a column or a constant, but ${thrown.problem}`
  }
}

/** A constant as its neighbour's type, if it is written as that type's values are and could be taken for another. */
const besides = (value: unknown, neighbour: Schema): Expression | string | undefined => {
  const { refinement, ...type } = notNull(neighbour)
  if (value === null || value === undefined) return undefined
  if (type.kind === 'date' && typeof value === 'string' && !type.custom) return encodeConstant(value, type)
  if (type.custom || partsOf(type).length > 0) {
    const encoded = encodeConstant(value, type)
    return typeof encoded === 'string' ? undefined : encoded
  }
  return type.kind === 'decimal' && typeof value === 'number' ? inferConstant(new Decimal(value)) : undefined
}

/** A constant, which beside a date may be a date, and beside a decimal is the decimal that its text says. */
export const resolveConstant = (context: Context, value: unknown, site?: Site, neighbour?: Schema): Expression => {
  const resolved = (neighbour && besides(value, neighbour)) ?? inferConstant(value)
  return typeof resolved === 'string' ? context.report({ message: resolved }, site) : resolved
}

export const constantTerm = (value: unknown, site?: Site): Term => ({
  site,
  constant: { value },
  resolve: context => resolveConstant(context, value, site),
})

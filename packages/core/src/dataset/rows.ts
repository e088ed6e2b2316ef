import { buildAggregate, buildCall, field, input, type CallDetails, type NamedExpression } from '../expression/build'
import type { AggregateCall, Expression } from '../expression/expression'
import { rewrite } from '../expression/traverse'
import type { Origin } from '../errors'
import type { AggregateName } from '../functions/aggregates'
import type { FunctionName } from '../functions/scalars'
import type { Schema, StructType } from '../schema/schema'
import { mistake } from './relation'

/** Each field of a struct, as a column. */
export const columnsOf = (struct: Expression): NamedExpression[] =>
  (struct.schema as StructType).fields.map(({ name }, index) => ({ name, expression: field(struct, index) }))

/** Each field of a row that is a struct. */
export const partsOfRow = (schema: Schema): Expression[] => columnsOf(input(schema)).map(part => part.expression)

/** The expression with something else in the place of one of its inputs. */
export const substitute = (expression: Expression, index: 0 | 1, replacement: Expression): Expression =>
  rewrite(expression, part => (part.kind === 'input' && part.index === index ? replacement : undefined))

/** The expression, which reads only the fields of its input, with something else in the place of each. */
export const substituteFields = (expression: Expression, replacements: readonly Expression[]): Expression =>
  rewrite(expression, part =>
    part.kind === 'field' && part.struct.kind === 'input' ? replacements[part.index] : undefined,
  )

const orThrow = <Built>(built: Built | string, origin: Origin): Built => {
  if (typeof built === 'string') throw mistake(origin, built)
  return built
}

/** A call that a verb makes on the user's behalf. */
export const call = (
  name: FunctionName,
  operands: readonly Expression[],
  origin: Origin,
  details: CallDetails = {},
): Expression => orThrow(buildCall(name, operands, { ...details, site: origin.site }), origin)

export const aggregateCall = (
  name: AggregateName,
  operands: readonly Expression[],
  origin: Origin,
  mayBeEmpty: boolean,
): AggregateCall => orThrow(buildAggregate(name, operands, { site: origin.site, mayBeEmpty }), origin)

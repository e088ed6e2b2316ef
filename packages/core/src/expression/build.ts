import type { Site } from '../errors'
import { aggregateFunctions, type AggregateName } from '../functions/aggregates'
import { notNull, interchangeable } from '../functions/coercion'
import { conversion } from '../functions/conversion'
import { BOOLEAN, commonTypeOfAll, mismatch } from '../functions/declaration'
import { castsFineTime } from '../functions/fine-times'
import { scalarFunctions, type FunctionName } from '../functions/scalars'
import { orNull, recordSchema, tupleSchema, type Schema, type StructType } from '../schema/schema'
import type { Value } from '../schema/value'
import type { AggregateCall, Call, Expression, Lambda, Literal, Options } from './expression'
import { roundingOnce, type MakeCall } from './round-once'

export interface NamedExpression {
  readonly name: string
  readonly expression: Expression
}

const nowhere: Site = () => undefined

const schemasOf = (expressions: readonly Expression[]): Schema[] => expressions.map(({ schema }) => schema)

const anyNullable = (expressions: readonly Expression[]): boolean => expressions.some(({ schema }) => schema.nullable)

export const literal = (value: Value, schema: Schema): Literal => ({
  kind: 'literal',
  value,
  schema: orNull(schema, value === null),
})

export const input = (schema: Schema, index: 0 | 1 = 0): Expression => ({ kind: 'input', index, schema })

export const field = (struct: Expression, index: number): Expression => ({
  kind: 'field',
  struct,
  index,
  schema: orNull((struct.schema as StructType).fields[index]!.schema, struct.schema.nullable),
})

export const record = (fields: readonly NamedExpression[]): Expression => ({
  kind: 'struct',
  fields: fields.map(({ expression }) => expression),
  schema: recordSchema(fields.map(({ name, expression }) => ({ name, schema: expression.schema }))),
})

export const tuple = (fields: readonly Expression[]): Expression => ({
  kind: 'struct',
  fields,
  schema: tupleSchema(schemasOf(fields)),
})

/** Both operands are booleans. */
export const logical = (kind: 'and' | 'or', left: Expression, right: Expression): Expression => ({
  kind,
  left,
  right,
  schema: orNull(BOOLEAN, anyNullable([left, right])),
})

/** The expression as a type to which it has a safe cast. It keeps its own nullability. */
export const convert = (expression: Expression, target: Schema, site: Site = nowhere): Expression => {
  if (interchangeable(expression.schema, target)) return expression
  const schema = orNull(notNull(target), expression.schema.nullable)
  if (expression.kind === 'literal') {
    const { value } = expression
    return literal(value === null ? null : conversion(expression.schema, target)!.convert(value as never)!, schema)
  }
  if (expression.kind === 'struct' && target.kind === 'struct') {
    const fields = expression.fields.map((part, index) => convert(part, target.fields[index]!.schema, site))
    return { kind: 'struct', fields, schema }
  }
  return { kind: 'call', name: 'cast', operands: [expression], options: {}, site, schema }
}

const convertAll = (expressions: readonly Expression[], targets: readonly Schema[], site: Site): Expression[] =>
  expressions.map((expression, index) => convert(expression, targets[index]!, site))

/** The expressions as the one type that they mix into, or what is wrong with them. */
export const unify = (expressions: readonly Expression[]): { operands: Expression[]; schema: Schema } | string => {
  const schema = commonTypeOfAll(schemasOf(expressions))
  if (!schema) return mismatch('values of one type', schemasOf(expressions))
  return { operands: expressions.map(expression => convert(expression, schema)), schema }
}

/** The condition is a boolean, and the branches are of types that mix. */
export const conditional = (condition: Expression, value: Expression, otherwise: Expression): Expression => {
  const schema = commonTypeOfAll([value.schema, otherwise.schema])!
  return { kind: 'when', condition, value: convert(value, schema), otherwise: convert(otherwise, schema), schema }
}

/** The operands are of types that mix. */
export const coalesced = (operands: readonly Expression[]): Expression => {
  const common = commonTypeOfAll(schemasOf(operands))!
  const schema = operands.every(operand => operand.schema.nullable) ? common : notNull(common)
  return { kind: 'coalesce', operands: operands.map(operand => convert(operand, schema)), schema }
}

export interface CallDetails {
  readonly options?: Options
  readonly site?: Site
  readonly lambda?: Lambda
  /** The type asked for, for a cast or a parse. */
  readonly target?: Schema
}

const typedCall = (
  name: FunctionName,
  operands: readonly Expression[],
  { options = {}, site = nowhere, lambda, target }: CallDetails = {},
): Call | string => {
  const { signature, strict } = scalarFunctions[name]
  const types = signature({ operands: schemasOf(operands), options, lambda: lambda?.body.schema, target })
  if (typeof types === 'string') return types
  return {
    kind: 'call',
    name,
    operands: convertAll(operands, types.operands, site),
    options,
    site,
    schema: orNull(types.result, strict && anyNullable(operands)),
    ...(lambda && { lambda }),
  }
}

const CASTS: readonly FunctionName[] = ['cast', 'unsafeCast', 'castOrFail']

/** A type-checked call of a scalar function, or what is wrong with it, as words that follow the function's name. */
export const buildCall = (
  name: FunctionName,
  operands: readonly Expression[],
  details?: CallDetails,
): Expression | string => {
  const [from, target] = [operands[0]?.schema, details?.target]
  const call =
    CASTS.includes(name) && from && target && castsFineTime(from, target)
      ? typedCall('castFineTime', operands, { ...details, options: { as: name } })
      : typedCall(name, operands, details)
  return typeof call === 'string' ? call : roundingOnce(call, typedCall as MakeCall)
}

export interface AggregateDetails extends Partial<Pick<AggregateCall, 'options' | 'site' | 'filter' | 'monoid'>> {
  /** Whether the group or frame may have no rows. */
  readonly mayBeEmpty?: boolean
}

/** A type-checked call of an aggregate, or what is wrong with it, as words that follow the aggregate's name. */
export const buildAggregate = (
  name: AggregateName,
  operands: readonly Expression[],
  { options = {}, site = nowhere, filter, monoid, mayBeEmpty = false }: AggregateDetails = {},
): AggregateCall | string => {
  const { signature, nullIfEmpty } = aggregateFunctions[name]
  const types = signature({ operands: schemasOf(operands), options })
  if (typeof types === 'string') return types
  return {
    kind: 'aggregate',
    name,
    operands: convertAll(operands, types.operands, site),
    options,
    site,
    schema: orNull(types.result, nullIfEmpty && (mayBeEmpty || filter !== undefined || anyNullable(operands))),
    ...(filter && { filter }),
    ...(monoid && { monoid }),
  }
}

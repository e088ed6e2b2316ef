import { plain } from '../functions/coercion'
import { showStruct, showValue } from '../functions/text'
import { countReaders, foldGraph, repeatsTooMuch } from '../graph'
import { describeSchema } from '../schema/describe'
import type { Schema, StructType } from '../schema/schema'
import { describeName } from '../schema/user-value'
import type { Value } from '../schema/value'
import type { Call, Expression, FieldAccess, Options, SortKey, WindowCall } from './expression'
import { children, isPath } from './traverse'

const OPERATORS: Partial<Record<Call['name'], string>> = {
  eq: '=',
  neq: '!=',
  lt: '<',
  lte: '<=',
  gt: '>',
  gte: '>=',
  add: '+',
  sub: '-',
  mul: '*',
  div: '/',
  mod: '%',
}

const TAKE_A_TYPE: readonly Call['name'][] = ['cast', 'unsafeCast', 'castOrFail', 'fromJson']

/** Unlike `join`, adding strings does not copy them, which at each level of a long chain would be quadratic. */
const separated = (parts: readonly string[], separator: string): string =>
  parts.length === 0 ? '' : parts.reduce((text, part) => text + separator + part)

const applied = (name: string, parts: readonly string[], extras: readonly string[] = []): string =>
  `${name}(${separated([...parts, ...extras], ', ')})`

const describeOptions = (options: Options): string[] =>
  Object.entries(options).map(
    ([name, value]) => `${name}: ${typeof value === 'string' ? JSON.stringify(value) : String(value)}`,
  )

const describeField = ({ struct, index }: FieldAccess, whole: string): string => {
  const { form, fields } = struct.schema as StructType
  const { name } = fields[index]!
  const shown = describeName(name)
  if (form === 'box') return whole
  if (form === 'tuple') return `${whole}[${index}]`
  if (struct.kind === 'input' && struct.index === 0) return shown
  return `${whole}${shown === name ? `.${name}` : `[${shown}]`}`
}

const describeCall = ({ name, operands, options, lambda, schema }: Call, parts: readonly string[]): string => {
  const operator = OPERATORS[name]
  if (operator && Object.keys(options).length === 0) return `(${separated(parts, ` ${operator} `)})`
  if (TAKE_A_TYPE.includes(name)) return applied(name, parts, [describeSchema(plain(schema))])
  if (lambda) {
    const parameters = applied('', lambda.parameters.map(describeExpression))
    return applied(name, parts.slice(0, -1), [`${parameters} => ${parts.at(-1)}`])
  }
  if (!('values' in options)) return applied(name, parts, describeOptions(options))
  const values = (options.values as readonly Value[]).map(value => showValue(value, operands[0]!.schema))
  return applied(name, parts, values)
}

/** An expression's text, given that of each of its children. */
const describeNode = (expression: Expression, parts: readonly string[]): string => {
  switch (expression.kind) {
    case 'literal':
      return showValue(expression.value, expression.schema)
    case 'input':
      return expression.index === 0 ? 'row' : 'right'
    case 'variable':
      return expression.name ?? `x${expression.id}`
    case 'field':
      return describeField(expression, parts[0]!)
    case 'struct':
      return showStruct(expression.schema as Schema<StructType>, parts)
    case 'call':
      return describeCall(expression, parts)
    case 'and':
    case 'or':
      return `(${parts[0]} ${expression.kind} ${parts[1]})`
    case 'when':
    case 'coalesce':
    case 'udf':
      return applied(expression.kind, parts)
  }
}

/**
 * An expression as a plan shows it. Where writing its shared parts out each time would make it far longer than it is,
 * they are named: `let $1 = (a + 1), $2 = ($1 * $1) in ($2 * $2)`.
 */
export const describeExpression = (expression: Expression): string => {
  if (!repeatsTooMuch(expression, children)) return foldGraph(expression, children, describeNode)
  const readers = countReaders(expression, children)
  const definitions: string[] = []
  const body = foldGraph<Expression, string>(expression, children, (part, parts) => {
    const text = describeNode(part, parts)
    if (readers.get(part) === 1 || parts.length === 0 || isPath(part)) return text
    const name = `$${definitions.length + 1}`
    definitions.push(`${name} = ${text}`)
    return name
  })
  return definitions.length === 0 ? body : `let ${definitions.join(', ')} in ${body}`
}

/** An aggregate or a window function as a plan shows it. */
export const describeWindowCall = (call: WindowCall): string => {
  switch (call.kind) {
    case 'aggregate': {
      const text = applied(call.name, call.operands.map(describeExpression), describeOptions(call.options))
      return call.filter ? `${text} where ${describeExpression(call.filter)}` : text
    }
    case 'ranking':
      return `${call.name}(${call.buckets ?? ''})`
    case 'shift':
      return applied(call.offset < 0 ? 'lag' : 'lead', [
        describeExpression(call.operand),
        String(Math.abs(call.offset)),
        describeExpression(call.fallback),
      ])
    case 'nth':
      return applied('nth', [describeExpression(call.operand), String(call.position)])
    case 'forwardFill':
      return applied('forwardFill', [describeExpression(call.operand)])
    case 'custom':
      return applied('windowFunction', [describeExpression(call.operand)])
  }
}

export const describeSortKey = ({ expression, descending, nullsFirst }: SortKey): string =>
  `${describeExpression(expression)}${descending ? ' descending' : ''}${nullsFirst ? ' nulls first' : ''}`

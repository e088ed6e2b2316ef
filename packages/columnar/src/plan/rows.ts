// A row is an expression that assembles it from columns and constants. Putting that in place of an operation's input,
// and cancelling each field access against the struct it reads, leaves expressions over single columns.
import { buildCall, field, literal } from '@twinframe/core/expression/build'
import type { Expression, When } from '@twinframe/core/expression/expression'
import { children, type Rewriter, subexpressions, upwardRewriter } from '@twinframe/core/expression/traverse'
import { orNull, type Schema, simple } from '@twinframe/core/schema/schema'
import { fieldLeaves, fieldOffsets, leafValues, leavesOf } from '../storage/leaves'
import { isColumn, newColumn, type PlanColumn } from './column'
import type { Outputs } from './nodes'

const TRUE = literal(true, simple('boolean'))

export const isTrueLiteral = (expression: Expression): boolean =>
  expression.kind === 'literal' && expression.value === true

/** A struct that may be null, whose leaves are already null wherever it is. Its condition is its presence. */
export interface Assembled extends When {
  readonly isAssembled: true
}

export const isAssembled = (expression: Expression): expression is Assembled => 'isAssembled' in expression

export function assemble(schema: Schema, leaves: readonly Expression[]): Expression {
  if (schema.kind !== 'struct') return leaves[0]!
  const offsets = fieldOffsets(schema)
  const fields = schema.fields.map((part, index) =>
    part.schema.kind === 'struct'
      ? assemble(part.schema, fieldLeaves(schema, index, leaves))
      : leaves[offsets[index]!]!,
  )
  const value: Expression = { kind: 'struct', schema, fields }
  if (isTrueLiteral(leaves[0]!)) return value
  const otherwise = literal(null, schema)
  const assembled: Assembled = {
    kind: 'when',
    schema: orNull(schema),
    condition: leaves[0]!,
    value,
    otherwise,
    isAssembled: true,
  }
  return assembled
}

const presenceOf = (struct: Expression): Expression => {
  const call = (name: 'isNull' | 'not' | 'nullUnless', ...operands: Expression[]) =>
    buildCall(name, operands) as Expression
  return struct.schema.nullable ? call('nullUnless', TRUE, call('not', call('isNull', struct))) : TRUE
}

/** One expression for each leaf of an expression's value. */
export function splitLeaves(expression: Expression): Expression[] {
  const { schema } = expression
  if (schema.kind !== 'struct') return [expression]
  if (expression.kind === 'struct') return withLeavesOf(TRUE, expression.fields)
  if (isAssembled(expression)) return splitLeaves(expression.value).with(0, expression.condition)
  if (expression.kind === 'literal') {
    const values = leafValues(schema, expression.value)
    return leavesOf(schema).map((leaf, index) => literal(values[index]!, leaf.schema))
  }
  return withLeavesOf(
    presenceOf(expression),
    schema.fields.map((_, index) => field(expression, index)),
  )
}

/** Every step splits its whole row, so this is a plain loop. */
function withLeavesOf(presence: Expression, fields: readonly Expression[]): Expression[] {
  const leaves = [presence]
  for (const part of fields) {
    if (part.schema.kind === 'struct') for (const leaf of splitLeaves(part)) leaves.push(leaf)
    else leaves.push(part)
  }
  return leaves
}

const typedAs = (value: Expression, schema: Schema): Expression =>
  value.schema === schema ? value : { ...value, schema }

/** Puts rows in place of an expression's inputs. */
export const binder = (...rows: readonly Expression[]): Rewriter =>
  upwardRewriter(part => {
    if (part.kind === 'input') return typedAs(rows[part.index]!, part.schema)
    if (part.kind !== 'field') return part
    const struct = isAssembled(part.struct) ? part.struct.value : part.struct
    return struct.kind === 'struct' ? typedAs(struct.fields[part.index]!, part.schema) : part
  })

/** The columns that some expressions read, each once. */
export function columnsIn(expressions: readonly Expression[]): PlanColumn[] {
  const found = new Map<number, PlanColumn>()
  const parts = expressions.every(part => children(part).length === 0) ? expressions : subexpressions(expressions)
  for (const part of parts) if (isColumn(part)) found.set(part.id, part)
  return [...found.values()]
}

export const leafName = (prefix: string, path: readonly string[], isPresence: boolean): string =>
  `${[prefix, ...path].filter(Boolean).join('.') || 'value'}${isPresence ? '?' : ''}`

/** New columns for a value that an operator makes, and the value as assembled from them. */
export function newOutputs(schema: Schema, name = ''): { outputs: Outputs; value: Expression } {
  const outputs = leavesOf(schema).map(leaf =>
    leaf.isPresence && !leaf.schema.nullable
      ? undefined
      : newColumn(leaf.schema, leafName(name, leaf.path, leaf.isPresence)),
  )
  const leaves = outputs.map(column => column ?? TRUE)
  return { outputs, value: assemble(schema, leaves) }
}

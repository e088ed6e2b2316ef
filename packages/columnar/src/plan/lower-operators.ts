// How each primitive with inputs becomes a node.
import type * as op from '@twinframe/core/engine/operations'
import { literal, tuple } from '@twinframe/core/expression/build'
import { conjunctsOf } from '@twinframe/core/expression/conditions'
import { describeExpression, describeWindowCall } from '@twinframe/core/expression/describe'
import type { Expression, WindowCall } from '@twinframe/core/expression/expression'
import { mapOperands, type Rewriter } from '@twinframe/core/expression/traverse'
import { orNull, type Schema, type StructType, tupleSchema } from '@twinframe/core/schema/schema'
import { type Definition, newColumn } from './column'
import { type Computed, present } from './nodes'
import { assemble, binder, columnsIn, isTrueLiteral, newOutputs, splitLeaves } from './rows'
import { optional, project, sortLeaves, type Subplan } from './subplan'

const struct = (schema: Schema, fields: readonly Expression[]): Expression => ({ kind: 'struct', schema, fields })

const partOf = (schema: Schema, index: number): Schema => (schema as StructType).fields[index]!.schema

function computed<Call extends WindowCall>(call: Call, bind: Rewriter): Computed<Call> & { value: Expression } {
  const bound = mapOperands(call, bind)
  return { call: bound, ...newOutputs(call.schema, describeWindowCall(bound)) }
}

export const select = (input: Subplan, { expression, schema, origin }: op.Select): Subplan =>
  project(input, { ...binder(input.row)(expression), schema }, origin)

export function where({ node, row }: Subplan, { condition, origin }: op.Where): Subplan {
  const conditions = conjunctsOf(binder(row)(condition))
  return { node: { kind: 'filter', origin, inputs: [node], columns: node.columns, conditions }, row }
}

export function apply(kind: 'map' | 'flatMap', { node, row }: Subplan, { fn, schema, origin }: op.Apply): Subplan {
  const { outputs, value } = newOutputs(schema)
  return { node: { kind, origin, inputs: [node], columns: present(outputs), fn, row, outputs }, row: value }
}

export function explode({ node, row }: Subplan, { collection, outer, schema, origin }: op.Explode): Subplan {
  const [position, element] = [newOutputs(partOf(schema, 1), 'position'), newOutputs(partOf(schema, 2), 'element')]
  const outputs = [...position.outputs, ...element.outputs]
  const columns = [...node.columns, ...present(outputs)]
  return {
    node: { kind: 'explode', origin, inputs: [node], columns, collection: binder(row)(collection), outer, outputs },
    row: struct(schema, [row, position.value, element.value]),
  }
}

export function join(left: Subplan, right: Subplan, operation: op.Join): Subplan {
  const { type, residual, asOf, schema, origin } = operation
  const [bindLeft, bindRight] = [binder(left.row), binder(right.row)]
  const keys = operation.keys.flatMap(key => {
    const others = splitLeaves(bindRight(key.right))
    // Within a struct, null equals null.
    return splitLeaves(bindLeft(key.left))
      .map((leaf, index) => ({ left: leaf, right: others[index]!, nullsMatch: key.nullsMatch || index > 0 }))
      .filter(pair => !isTrueLiteral(pair.left) || !isTrueLiteral(pair.right))
  })
  const first = type === 'right' || type === 'full' ? optional(left, origin) : left
  const second = type === 'left' || type === 'full' ? optional(right, origin) : right
  const row = type === 'semi' || type === 'anti' ? left.row : struct(schema, [first.row, second.row])
  return {
    node: {
      kind: 'join',
      origin,
      inputs: [first.node, second.node],
      columns: columnsIn([row]),
      type,
      keys,
      residual: residual && binder(left.row, right.row)(residual),
      asOf: asOf && { ...asOf, left: bindLeft(asOf.left), right: bindRight(asOf.right) },
    },
    row,
  }
}

export function aggregate({ node, row }: Subplan, operation: op.Aggregate): Subplan {
  const keys: Definition[] = []
  const bind = binder(row)
  const keyValues = operation.keys.map(bind).map(key => {
    const leaves = splitLeaves(key).map(expression => {
      if (isTrueLiteral(expression)) return expression
      keys.push({ column: newColumn(expression.schema, describeExpression(expression)), expression })
      return keys.at(-1)!.column
    })
    return assemble(key.schema, leaves)
  })
  const aggregates = operation.aggregates.map(call => computed(call, bind))
  const result = struct(operation.schema, [...keyValues, ...aggregates.map(({ value }) => value)])
  const { origin } = operation
  const isGlobal = operation.keys.length === 0
  return {
    node: { kind: 'aggregate', origin, inputs: [node], columns: columnsIn([result]), keys, aggregates, isGlobal },
    row: result,
  }
}

export function union(inputs: readonly Subplan[], { schema, origin }: op.Operation): Subplan {
  const { outputs, value } = newOutputs(schema)
  const parts = inputs.map(({ row }) => splitLeaves(row).filter((_, leaf) => outputs[leaf]))
  return {
    node: { kind: 'union', origin, inputs: inputs.map(({ node }) => node), columns: present(outputs), parts },
    row: value,
  }
}

/** Two inputs become one, in which each row says which it came from. */
function keyedRows(inputs: readonly Subplan[], { keys, fn, origin }: op.GroupByKey): Subplan {
  const keyed = inputs.map(({ row }, side) => binder(row)(keys[side]!))
  if (inputs.length === 1) return project(inputs[0]!, tuple([keyed[0]!, inputs[0]!.row]), origin)
  const slots = inputs.map(({ row }) => orNull(tupleSchema([row.schema])))
  const schema = tupleSchema([fn.parameters[0]!, tupleSchema(slots)])
  const tagged = inputs.map(({ node, row }, side) => {
    const pair = tuple(slots.map((slot, index) => (index === side ? tuple([row]) : literal(null, slot))))
    return { node, row: tuple([keyed[side]!, pair]) }
  })
  return union(tagged, { schema, origin })
}

export function groupByKey(inputs: readonly Subplan[], operation: op.GroupByKey): Subplan {
  const { mode, fn, schema, origin } = operation
  const { node, row: pair } = keyedRows(inputs, operation)
  const [key, row] = (pair as Extract<Expression, { kind: 'struct' }>).fields as [Expression, Expression]
  const { outputs, value } = newOutputs(schema)
  const sides = inputs.length as 1 | 2
  return {
    node: {
      kind: 'groups',
      origin,
      inputs: [node],
      columns: present(outputs),
      mode,
      fn,
      schema,
      key,
      row,
      sides,
      outputs,
    },
    row: value,
  }
}

export function window({ node, row }: Subplan, operation: op.Window): Subplan {
  const { frame, schema, origin } = operation
  const bind = binder(row)
  const calls = operation.calls.map(call => computed(call, bind))
  const partitionBy = operation.partitionBy
    .flatMap(key => splitLeaves(bind(key)))
    .filter(leaf => leaf.kind !== 'literal')
  const orderBy = sortLeaves(operation.orderBy, bind)
  const columns = [...node.columns, ...calls.flatMap(call => present(call.outputs))]
  const values = calls.map(({ value }) => value)
  return {
    node: { kind: 'window', origin, inputs: [node], columns, partitionBy, orderBy, frame, calls },
    row: struct(schema, [row, struct(partOf(schema, 1), values)]),
  }
}

export const orderBy = ({ node, row }: Subplan, { keys, origin }: op.OrderBy): Subplan => ({
  node: { kind: 'sort', origin, inputs: [node], columns: node.columns, keys: sortLeaves(keys, binder(row)) },
  row,
})

export const limit = ({ node, row }: Subplan, { count, origin }: op.Limit, drains: boolean): Subplan => ({
  node: { kind: 'limit', origin, inputs: [node], columns: node.columns, count, drains },
  row,
})

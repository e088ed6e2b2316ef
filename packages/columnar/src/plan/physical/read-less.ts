// Tells the scan of a file what the operators above it will throw away.
import type { FieldFilter } from '@twinframe/core/engine/operations'
import type { Expression } from '@twinframe/core/expression/expression'
import { rewriter, someExpression } from '@twinframe/core/expression/traverse'
import { partsOf } from '@twinframe/core/functions/coercion'
import type { Schema } from '@twinframe/core/schema/schema'
import { fieldOffsets } from '../../storage/leaves'
import { isColumn } from '../column'
import type { Node, ScanNode } from '../nodes'
import { type Demand, demandsOf } from './field-filters'

/** For each column that is one of a file's own scalar fields, the field's position. */
function scalarFieldsOf({ source, outputs }: ScanNode): Map<number | undefined, number> {
  const schema = source.kind === 'external' && source.operation.schema
  if (!schema || schema.kind !== 'struct') return new Map()
  const offsets = fieldOffsets(schema)
  return new Map(
    schema.fields.flatMap(({ schema: type }, field) =>
      type.kind !== 'struct' && partsOf(type).length === 0 ? [[outputs[offsets[field]!]?.id, field] as const] : [],
    ),
  )
}

/** The demands that are on a file's own scalar fields, as its reader takes them. */
export function filtersFor(scan: ScanNode, demands: readonly Demand[]): FieldFilter[] {
  const fields = demands.length > 0 ? scalarFieldsOf(scan) : undefined
  return demands.flatMap(({ column, ...demand }) => {
    const field = fields!.get(column.id)
    return field === undefined ? [] : [{ field, ...demand }]
  })
}

/** The conditions that are on nothing but those fields, as expressions of the file's row. */
function rowConditionsFor(scan: ScanNode, schema: Schema, conditions: readonly Expression[]): Expression[] {
  const fields = scalarFieldsOf(scan)
  const struct: Expression = { kind: 'input', index: 0, schema }
  const onRow = rewriter(part =>
    isColumn(part) ? { kind: 'field', struct, index: fields.get(part.id)!, schema: part.schema } : undefined,
  )
  const isForeign = (part: Expression): boolean => part.kind === 'udf' || (isColumn(part) && !fields.has(part.id))
  return conditions.filter(condition => !someExpression(condition, isForeign)).map(onRow)
}

/** Steps that give a row for each row are rarely stacked higher than this over a scan. */
const MOST_STEPS_PASSED = 16

function limited(node: Node, limit: number, steps = 0): Node {
  if (node.kind === 'scan') return node.source.kind === 'external' ? { ...node, limit } : node
  if ((node.kind !== 'compute' && node.kind !== 'map') || steps === MOST_STEPS_PASSED) return node
  return { ...node, inputs: [limited(node.inputs[0], limit, steps + 1)] }
}

/** The same node, with the filter or the limit that it is also set on the scan below it. */
export function readingLess(node: Node): Node {
  if (node.kind === 'limit') return { ...node, inputs: [limited(node.inputs[0], node.count)] }
  const [input] = node.inputs
  if (node.kind !== 'filter' || input?.kind !== 'scan' || input.source.kind !== 'external') return node
  const filters = filtersFor(input, demandsOf(node.conditions))
  const rowConditions = rowConditionsFor(input, input.source.operation.schema, node.conditions)
  return { ...node, inputs: [{ ...input, filters, rowConditions }] }
}

import { inputsOf } from '@twinframe/core/engine/steps'
import { record } from '@twinframe/core/expression/build'
import { describeExpression, describeSortKey, describeWindowCall } from '@twinframe/core/expression/describe'
import type { Expression } from '@twinframe/core/expression/expression'
import { outline } from '@twinframe/core/graph'
import { describeSchema } from '@twinframe/core/schema/describe'
import type { StructType } from '@twinframe/core/schema/schema'
import type { ArrayPlan } from './run'

const list = (label: string, parts: readonly string[]): string[] =>
  parts.length === 0 ? [] : [`${label} ${parts.join(', ')}`.trimStart()]

const expressions = (label: string, parts: readonly (Expression | undefined)[]): string[] =>
  list(
    label,
    parts.flatMap(part => (part ? [describeExpression(part)] : [])),
  )

/** Of a wider record than this, only the columns that change are shown. */
const WIDEST_SHOWN = 100

const describeSelection = (row: Expression): string => {
  if (row.kind !== 'struct' || row.fields.length <= WIDEST_SHOWN) return describeExpression(row)
  const { fields } = row.schema as StructType
  const changed = row.fields.flatMap((expression, index) => {
    const { name } = fields[index]!
    const source = expression.kind === 'field' && expression.struct.kind === 'input' && expression.struct.schema
    const isKept = source && (source as StructType).fields[expression.index]!.name === name
    return isKept ? [] : [{ name, expression }]
  })
  const kept = row.fields.length - changed.length
  return kept === 0 ? describeExpression(row) : `${describeExpression(record(changed))} and ${kept} columns as they are`
}

const details = ({ step, operation }: ArrayPlan): string[] => {
  switch (step) {
    case 'select':
      return [describeSelection(operation.expression)]
    case 'where':
      return expressions('', [operation.condition])
    case 'explode':
      return expressions(operation.outer ? 'outer' : '', [operation.collection])
    case 'join': {
      const { type, keys, residual, asOf } = operation
      const pair = (left: Expression, comparison: string, right: Expression): string =>
        `${describeExpression(left)} ${comparison} ${describeExpression(right)}`
      const equalities = keys.map(({ left, right, nullsMatch }) => pair(left, nullsMatch ? 'eqNullSafe' : 'eq', right))
      const nearest = asOf ? [`as of ${pair(asOf.left, asOf.comparison, asOf.right)}`] : []
      return [type, ...list('on', equalities), ...expressions('where', [residual]), ...nearest]
    }
    case 'aggregate':
      return [...list('', operation.aggregates.map(describeWindowCall)), ...expressions('by', operation.keys)]
    case 'groupByKey':
      return expressions('', operation.keys)
    case 'window':
      return [
        ...list('', operation.calls.map(describeWindowCall)),
        ...expressions('partitioned by', operation.partitionBy),
        ...list('ordered by', operation.orderBy.map(describeSortKey)),
        `${operation.frame.unit} from ${operation.frame.start} to ${operation.frame.end}`,
      ]
    case 'orderBy':
      return list('', operation.keys.map(describeSortKey))
    case 'limit':
      return [String(operation.count)]
    default:
      return [describeSchema(operation.schema)]
  }
}

/** A line for each step, above its inputs. A step that serves another verb says which. */
export const explain = (plan: ArrayPlan, note: (step: ArrayPlan) => string[] = () => []): string =>
  outline(plan, inputsOf, step => {
    const { verb, label } = step.operation.origin
    if (label !== undefined) return [verb, JSON.stringify(label), ...note(step)].join(' ')
    const name = step.step === verb || step.step === 'held' ? verb : `${step.step} (for ${verb})`
    return [name, ...details(step), ...note(step)].join(' ')
  })

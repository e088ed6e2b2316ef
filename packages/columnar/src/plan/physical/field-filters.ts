// What a condition says of single fields of a file, so that its reader can skip rows by their statistics. The filters
// may keep more rows than the condition does, and never fewer.
import type { FieldFilter } from '@twinframe/core/engine/operations'
import { type Comparison, comparisonOf, mirrored } from '@twinframe/core/expression/conditions'
import type { Expression } from '@twinframe/core/expression/expression'
import { scaleOf, tenTo } from '@twinframe/core/functions/exact'
import { foldGraph } from '@twinframe/core/graph'
import { comparator } from '@twinframe/core/schema/ordering'
import { isExact, type Schema } from '@twinframe/core/schema/schema'
import { MILLISECONDS_PER_DAY, type Value } from '@twinframe/core/schema/value'
import type { ColumnId } from '../../storage/column-id'
import { boundsOf } from '../../storage/leaves'
import { isColumn, type PlanColumn } from '../column'

/** What a row must have in one column for a condition to be true. */
export interface Demand extends Omit<FieldFilter, 'field'> {
  readonly column: PlanColumn
}

type Demands = ReadonlyMap<ColumnId, Demand>

const NONE: Demands = new Map()

/** A longer list of values counts only by its ends. */
const MOST_LISTED = 1024

const only = (demand: Demand | undefined): Demands => (demand ? new Map([[demand.column.id, demand]]) : NONE)

/** The column that an operand is, or is a cast of. */
function columnIn(operand: Expression): PlanColumn | undefined {
  const inner = operand.kind === 'call' && operand.name === 'cast' ? operand.operands[0]! : operand
  return isColumn(inner) ? inner : undefined
}

/** The least and the greatest whole number stored in a column that a cast could turn into a value. */
function wholePreimage(from: Schema, to: Schema, value: Value): readonly [bigint, bigint] | undefined {
  const point = (whole: bigint): [bigint, bigint] => [whole, whole]
  const day = BigInt(MILLISECONDS_PER_DAY)
  // Cutting a fraction off is safe from either side, since no stored value lies between the two.
  if (isExact(from) && isExact(to) && scaleOf(to) >= scaleOf(from))
    return point(BigInt(value as bigint) / tenTo(scaleOf(to) - scaleOf(from)))
  if (from.kind === 'int' && to.kind === 'double' && Number.isFinite(value))
    return point(BigInt(Math.trunc(value as number)))
  if (from.kind === 'date' && to.kind === 'timestamp') return point(BigInt(value as number) / day)
  if (from.kind === 'timestamp' && to.kind === 'date')
    return [BigInt(value as number) * day, (BigInt(value as number) + 1n) * day - 1n]
  return undefined
}

function preimage(operand: Expression, { schema }: PlanColumn, value: Value): readonly [Value, Value] | undefined {
  if (isColumn(operand)) return [value, value]
  const [range, bounds] = [wholePreimage(schema, operand.schema, value), boundsOf(schema)]
  if (!range || range[0] < bounds!.min || range[1] > bounds!.max) return undefined
  return schema.kind === 'long' || schema.kind === 'decimal' ? range : [Number(range[0]), Number(range[1])]
}

function listing(column: PlanColumn, values: readonly Value[]): Demand {
  const compare = comparator(column.schema)
  const oneOf = values.toSorted(compare).filter((value, at, all) => at === 0 || compare(all[at - 1]!, value) !== 0)
  return { column, min: oneOf[0], max: oneOf.at(-1), oneOf: oneOf.length > MOST_LISTED ? undefined : oneOf }
}

function among(operand: Expression, values: readonly Value[]): Demand | undefined {
  const column = columnIn(operand)
  const ranges = column && values.map(value => preimage(operand, column, value))
  if (!ranges?.every(range => range !== undefined)) return undefined
  const demand = listing(
    column!,
    ranges.flatMap(range => [...range]),
  )
  return ranges.every(([low, high]) => Object.is(low, high)) ? demand : { ...demand, oneOf: undefined }
}

function compared({ name, left, right }: Comparison): Demand | undefined {
  if (right.kind !== 'literal' || right.value === null || scaleOf(left.schema) !== scaleOf(right.schema))
    return undefined
  if (name === 'eq' || name === 'eqNullSafe') return among(left, [right.value])
  const column = columnIn(left)
  const range = column && preimage(left, column, right.value)
  return range && (name === 'lt' || name === 'lte' ? { column, max: range[1] } : { column, min: range[0] })
}

function demandOf(condition: Expression): Demand | undefined {
  if (isColumn(condition)) return listing(condition, [true])
  if (condition.kind !== 'call') return undefined
  const comparison = comparisonOf(condition)
  if (comparison) return compared(comparison) ?? compared(mirrored(comparison))
  const [operand] = condition.operands as [Expression]
  if (condition.name === 'isIn') return among(operand, condition.options.values as readonly Value[])
  if (condition.name === 'isNull' && isColumn(operand)) return { column: operand, isNull: true }
  if (condition.name !== 'not') return undefined
  if (isColumn(operand)) return listing(operand, [false])
  const negated = operand.kind === 'call' && operand.name === 'isNull' ? demandOf(operand) : undefined
  return negated && { column: negated.column }
}

/** The lower or the higher of two ends. */
const furthest = ({ column }: Demand, direction: 1 | -1, a: Value, b: Value): Value =>
  direction * comparator(column.schema)(a, b) >= 0 ? a : b

function both(a: Demand, b: Demand): Demand {
  if (a.isNull || b.isNull) return a
  const inner = (direction: 1 | -1, x?: Value, y?: Value): Value | undefined =>
    x === undefined || y === undefined ? (x ?? y) : furthest(a, direction, x, y)
  return { column: a.column, min: inner(1, a.min, b.min), max: inner(-1, a.max, b.max), oneOf: a.oneOf ?? b.oneOf }
}

function either(a: Demand, b: Demand): Demand | undefined {
  if (a.isNull || b.isNull) return a.isNull && b.isNull ? a : undefined
  if (a.oneOf && b.oneOf) return listing(a.column, [...a.oneOf, ...b.oneOf])
  const outer = (direction: 1 | -1, x?: Value, y?: Value): Value | undefined =>
    x === undefined || y === undefined ? undefined : furthest(a, direction, x, y)
  return { column: a.column, min: outer(-1, a.min, b.min), max: outer(1, a.max, b.max) }
}

function ofAll(parts: readonly Demands[]): Demands {
  const all = new Map<ColumnId, Demand>()
  for (const part of parts)
    for (const [id, demand] of part) all.set(id, all.has(id) ? both(all.get(id)!, demand) : demand)
  return all
}

const ofEither = (a: Demands, b: Demands): Demands =>
  ofAll([...a].map(([id, demand]) => only(b.has(id) ? either(demand, b.get(id)!) : undefined)))

/** What holds of each column, in the rows that meet all the conditions. */
export function demandsOf(conditions: readonly Expression[]): Demand[] {
  const known = new Map<Expression, Demands>()
  const sides = (part: Expression): Expression[] =>
    part.kind === 'and' || part.kind === 'or' ? [part.left, part.right] : []
  const combine = (part: Expression, parts: Demands[]): Demands =>
    part.kind === 'and' ? ofAll(parts) : part.kind === 'or' ? ofEither(parts[0]!, parts[1]!) : only(demandOf(part))
  return [...ofAll(conditions.map(condition => foldGraph(condition, sides, combine, known))).values()]
}

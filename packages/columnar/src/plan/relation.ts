import type { Origin } from '@twinframe/core/errors'
import type { Expression, SortKey } from '@twinframe/core/expression/expression'
import { orNull } from '@twinframe/core/schema/schema'
import { leavesOf } from '../vectors/leaves'
import { type Column, type Definition, isColumn, newColumn } from './column'
import type { Node } from './nodes'
import { assemble, columnsIn, isTrueLiteral, leafName, splitLeaves } from './rows'

/** A node, and how its columns make up a row. */
export interface Relation {
  readonly node: Node
  readonly row: Expression
}

function withColumns(
  { node }: Relation,
  value: Expression,
  origin: Origin,
  needsColumn: (leaf: Expression) => boolean,
): { node: Node; leaves: Expression[] } {
  const definitions = new Map<Expression, Definition>()
  const described = leavesOf(value.schema)
  const leaves = splitLeaves(value).map((expression, index) => {
    if (isColumn(expression) || !needsColumn(expression)) return expression
    const { schema, path, isPresence } = described[index]!
    if (!definitions.has(expression))
      definitions.set(expression, { column: newColumn(schema, leafName('', path, isPresence)), expression })
    return definitions.get(expression)!.column
  })
  if (definitions.size === 0) return { node, leaves }
  const added = [...definitions.values()]
  const columns = [...node.columns, ...added.map(({ column }) => column)]
  return { node: { kind: 'compute', origin, inputs: [node], definitions: added, columns }, leaves }
}

/** Makes the rows be a value over the relation's columns. Picking and regrouping fields costs no operator. */
export function project(relation: Relation, value: Expression, origin: Origin): Relation {
  const { node, leaves } = withColumns(relation, value, origin, leaf => leaf.kind !== 'literal')
  const row = assemble(value.schema, leaves)
  return { node: node === relation.node ? node : ({ ...node, columns: columnsIn(leaves) } as Node), row }
}

/** For the side of a join that may be missing, where even a constant must turn null. */
export function optional(relation: Relation, origin: Origin): Relation {
  const { node, leaves } = withColumns(relation, relation.row, origin, () => true)
  const nullable = (leaves as Column[]).map(column => ({ ...column, schema: orNull(column.schema) }))
  return { node, row: assemble(orNull(relation.row.schema), nullable) }
}

/** A struct sorts by its presence and then its fields, among which a null is the highest value. */
export const sortLeaves = (keys: readonly SortKey[], bind: (expression: Expression) => Expression): SortKey[] =>
  keys.flatMap(({ expression, descending, nullsFirst }) =>
    splitLeaves(bind(expression))
      .map((leaf, index) => ({ expression: leaf, descending, nullsFirst: index === 0 ? nullsFirst : descending }))
      .filter(key => !isTrueLiteral(key.expression)),
  )

/** The parts of a condition that must all be true, in order. */
export const conjunctsOf = (condition: Expression): Expression[] =>
  condition.kind === 'and' ? [...conjunctsOf(condition.left), ...conjunctsOf(condition.right)] : [condition]

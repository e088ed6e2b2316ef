import type { Expression, Variable } from '@twinframe/core/expression/expression'
import type { Schema } from '@twinframe/core/schema/schema'
import { type ColumnId, newId } from '../storage/column-id'

/** One leaf of the rows at some point in a plan. It keeps its id through every operator that does not change it. */
export interface PlanColumn extends Variable {
  readonly name: string
}

/** A column and the single-leaf expression that gives it. */
export interface Definition {
  readonly column: PlanColumn
  readonly expression: Expression
}

/** A column may be named for what it computes, from columns that were too, so names could double with each step. */
const LONGEST_NAME = 200

export const newColumn = (schema: Schema, name: string): PlanColumn => ({
  kind: 'variable',
  id: newId(),
  schema,
  name: name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME)}…` : name,
})

export const isColumn = (expression: Expression): expression is PlanColumn =>
  expression.kind === 'variable' && expression.id < 0

export const idsOf = (columns: readonly { readonly id: ColumnId }[]): ColumnId[] => columns.map(column => column.id)

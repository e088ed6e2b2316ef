import type { Expression, Variable } from '@twinframe/core/expression/expression'
import type { Schema } from '@twinframe/core/schema/schema'

/** Negative, so that it is never the id of a lambda's parameter. */
export type ColumnId = number

/** One leaf of the rows at some point in a plan. It keeps its id through every operator that does not change it. */
export interface Column extends Variable {
  readonly name: string
}

/** A column and the single-leaf expression that gives it. */
export interface Definition {
  readonly column: Column
  readonly expression: Expression
}

let lastId = 0

export const newId = (): ColumnId => --lastId

export const newColumn = (schema: Schema, name: string): Column => ({ kind: 'variable', id: newId(), schema, name })

export const isColumn = (expression: Expression): expression is Column =>
  expression.kind === 'variable' && expression.id < 0

export const idsOf = (columns: readonly Column[]): ColumnId[] => columns.map(column => column.id)

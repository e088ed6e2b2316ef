import { field, input as inputOf, tuple } from '@twinframe/core/expression/build'
import type { Expression } from '@twinframe/core/expression/expression'
import { children, isPath, rewrite } from '@twinframe/core/expression/traverse'
import { preOrder } from '@twinframe/core/graph'
import { tupleSchema } from '@twinframe/core/schema/schema'
import { Projection } from '../query/projection'
import type { Query, Subquery } from '../query/query'
import { SqlMap } from '../sql/sql-map'
import { sqlOf, type SqlTerm } from '../sql/term'
import { ExpressionTranslator, termFor } from './expression'
import { throughScript } from './script'

/** Some expressions' values, as SQL for a projection that has yet to be finished. */
export interface Computed {
  readonly projection: Projection
  readonly terms: SqlTerm[]
}

const leavesOf = (expression: Expression): readonly Expression[] =>
  expression.kind === 'struct' ? expression.fields.flatMap(leavesOf) : [expression]

/** Evaluates expressions by their reference meanings, in one script that is sent only the parts of the row they use. */
const inJavaScript = (query: Query, input: Subquery, expressions: readonly Expression[]) => {
  const whole = tuple(expressions)
  const operands: SqlTerm[] = []
  const known = new SqlMap<number>()
  const positions = new Map<Expression, number>()
  for (const part of preOrder([whole], part => (isPath(part) ? [] : children(part)))) {
    if (!isPath(part)) continue
    const term = { ...termFor(part, { query, inputs: [input.row] })!, schema: part.schema }
    const position = known.getOrAdd(sqlOf(term), () => operands.length)
    operands[position] = term
    positions.set(part, position)
  }
  const line = inputOf(tupleSchema(operands.map(operand => operand.schema)))
  // Paths with the same SQL share an operand, but each keeps its type: one may be a time, and another its count of ticks.
  const expression = rewrite(whole, part =>
    isPath(part) ? { ...field(line, positions.get(part)!), schema: part.schema } : undefined,
  )
  return throughScript(query, input, { work: { kind: 'compute', expression }, operands, result: whole.schema })
}

/**
 * Evaluates expressions on every row. A column with any part that needs JavaScript goes there whole, so that its
 * conditions still decide what is evaluated.
 */
export const compute = (query: Query, input: Subquery, expressions: readonly Expression[]): Computed => {
  const leaves = [...new Set(expressions.flatMap(leavesOf))]
  const values = new Map<Expression, SqlTerm | undefined>()
  const inSql = (rows: Subquery): Projection => {
    const projection = new Projection(query, rows)
    const translator = new ExpressionTranslator({ query, inputs: [input.row], projection }, leaves)
    for (const leaf of leaves) values.set(leaf, translator.termFor(leaf))
    return projection
  }
  let projection = inSql(input)
  const scripted = leaves.filter(leaf => !values.get(leaf))
  if (scripted.length > 0) {
    // The script comes first, so the SQL is written again over its output.
    const { subquery, results } = inJavaScript(query, input, scripted)
    projection = inSql(subquery)
    scripted.forEach((leaf, index) => values.set(leaf, results[index]))
  }
  const termOf = (expression: Expression): SqlTerm =>
    expression.kind === 'struct'
      ? { schema: expression.schema, fields: expression.fields.map(termOf) }
      : values.get(expression)!
  return { projection, terms: expressions.map(termOf) }
}

import { field, input as inputOf, tuple } from '@twinframe/core/expression/build'
import type { Expression } from '@twinframe/core/expression/expression'
import { isPath, rewrite } from '@twinframe/core/expression/traverse'
import { tupleSchema } from '@twinframe/core/schema/schema'
import { termFor } from '../sql/expression'
import { Projection } from '../sql/projection'
import type { Query, Relation } from '../sql/query'
import { sqlOf, type Term } from '../sql/term'
import { throughScript } from './script'

/** Some expressions' values, as SQL for a projection that has yet to be finished. */
export interface Computed {
  readonly projection: Projection
  readonly terms: Term[]
}

const leavesOf = (expression: Expression): readonly Expression[] =>
  expression.kind === 'struct' ? expression.fields.flatMap(leavesOf) : [expression]

/** Evaluates expressions by their reference meanings, in one script that is sent only the parts of the row they use. */
const inJavaScript = (query: Query, input: Relation, expressions: readonly Expression[]) => {
  const whole = tuple(expressions)
  const termOf = (part: Expression): Term => termFor(part, { query, inputs: [input.row] })!
  const operands = new Map<string, Term>()
  rewrite(whole, part => {
    if (!isPath(part)) return undefined
    const term = { ...termOf(part), schema: part.schema }
    operands.set(sqlOf(term), term)
    return part
  })
  const names = [...operands.keys()]
  const line = inputOf(tupleSchema([...operands.values()].map(operand => operand.schema)))
  const expression = rewrite(whole, part =>
    isPath(part) ? field(line, names.indexOf(sqlOf(termOf(part)))) : undefined,
  )
  const work = { kind: 'compute', expression } as const
  return throughScript(query, input, { work, operands: [...operands.values()], result: whole.schema })
}

/**
 * Evaluates expressions on every row. A column with any part that needs JavaScript goes there whole, so that its
 * conditions still decide what is evaluated.
 */
export const compute = (query: Query, input: Relation, expressions: readonly Expression[]): Computed => {
  const inputs = [input.row]
  const scripted = [...new Set(expressions.flatMap(leavesOf))].filter(leaf => !termFor(leaf, { query, inputs }))
  const { relation, results } =
    scripted.length > 0 ? inJavaScript(query, input, scripted) : { relation: input, results: [] }
  const projection = new Projection(query, relation)
  const termOf = (expression: Expression): Term =>
    expression.kind === 'struct'
      ? { schema: expression.schema, fields: expression.fields.map(termOf) }
      : (results[scripted.indexOf(expression)] ?? termFor(expression, { query, inputs, projection })!)
  return { projection, terms: expressions.map(termOf) }
}

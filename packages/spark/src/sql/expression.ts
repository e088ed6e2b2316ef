import { literal } from '@twinframe/core/expression/build'
import { evaluate } from '@twinframe/core/expression/evaluate'
import type { Call, Expression, Lambda, When } from '@twinframe/core/expression/expression'
import { PipelineError } from '@twinframe/core/errors'
import { scalarFunctions } from '@twinframe/core/functions/scalars'
import type { Value } from '@twinframe/core/schema/value'
import { functionTable } from './functions/table'
import { literalOf } from './literals'
import type { Projection } from './projection'
import type { Query } from './query'
import { fieldOf, sqlOf, wholeOf, type Term, type Whole } from './term'
import { asYearRange } from './year-range'

/** What an expression can refer to. */
export interface Scope {
  readonly query: Query
  readonly inputs: readonly Term[]
  readonly variables?: ReadonlyMap<number, Whole>
  /** Where the expression is evaluated on every row of a projection, so that its parts may become columns there. */
  readonly projection?: Projection
}

// A function may write an operand several times, so nested calls would grow exponentially if long operands were not
// named. A column costs nothing. A lambda's variable keeps Spark from compiling the query, and is the last resort.
const LONGEST_BESIDE_COLUMNS = 120
const LONGEST_ELSEWHERE = 3000

/** Thrown from the depths of an expression that has no SQL. */
const NO_SQL = Symbol('no SQL')

const conditionally = (scope: Scope): Scope => ({ ...scope, projection: undefined })

/** SQL that may use each of some values any number of times. */
const sharing = (values: readonly Whole[], scope: Scope, use: (shared: readonly string[]) => string): string => {
  const bindings: [variable: string, sql: string][] = []
  const shared = values.map(value => {
    if (scope.projection && value.sql.length > LONGEST_BESIDE_COLUMNS) return scope.projection.column(value, 'part').sql
    if (value.sql.length <= LONGEST_ELSEWHERE) return value.sql
    const variable = scope.query.name('part')
    bindings.push([variable, value.sql])
    return variable
  })
  return bindings.reduce((body, [variable, sql]) => `transform(array(${sql}), ${variable} -> ${body})[0]`, use(shared))
}

/** The error that the reference meaning gives for the operands on which Spark found that a call fails. */
const errorOf = (call: Call, values: readonly Value[]): PipelineError | undefined => {
  try {
    evaluate({ ...call, operands: call.operands.map(({ schema }, index) => literal(values[index]!, schema)) })(null)
    return undefined
  } catch (error) {
    if (error instanceof PipelineError) return error
    throw error
  }
}

const lambdaSql = ({ parameters, body }: Lambda, scope: Scope): string => {
  const names = parameters.map(() => scope.query.name('item'))
  const variables = parameters.map(({ id, schema }, index): [number, Whole] => [
    id,
    // Spark's positions are of 32 bits.
    { schema, sql: schema.kind === 'int' ? `bigint(${names[index]})` : names[index]! },
  ])
  const inner = { ...conditionally(scope), variables: new Map([...(scope.variables ?? []), ...variables]) }
  return `${names.length === 1 ? names[0] : `(${names.join(', ')})`} -> ${sqlOf(translate(body, inner))}`
}

const callSql = (call: Call, scope: Scope): string => {
  const terms = call.operands.map(operand => translate(operand, scope))
  const [first] = terms
  if (call.name === 'isNull' && first && 'fields' in first) return `(${first.present?.sql ?? 'true'} IS NULL)`
  return sharing(terms.map(wholeOf), scope, operands => {
    const types = call.operands.map(operand => operand.schema)
    const wholes = operands.map((sql, index) => ({ schema: types[index]!, sql }))
    const sql = functionTable[call.name](
      {
        call,
        options: call.options,
        types,
        canFail: scalarFunctions[call.name].canFail(call),
        fail: () => scope.query.raise(wholes, values => errorOf(call, values)),
        someNull: operands.filter((_, index) => types[index]!.nullable).map(operand => `${operand} IS NULL`),
        lambda: () => lambdaSql(call.lambda!, scope),
        variable: () => scope.query.name('item'),
      },
      ...operands,
    )
    if (sql === undefined) throw NO_SQL
    return sql
  })
}

const caseSql = (first: When, scope: Scope): string => {
  const branches: string[] = []
  const branchSql = (part: Expression): string => sqlOf(translate(part, conditionally(scope)))
  let rest: Expression = first
  for (; rest.kind === 'when'; rest = rest.otherwise) {
    const condition = rest === first ? sqlOf(translate(rest.condition, scope)) : branchSql(rest.condition)
    branches.push(`WHEN ${condition} THEN ${branchSql(rest.value)}`)
  }
  return `(CASE ${branches.join(' ')} ELSE ${branchSql(rest)} END)`
}

const translate = (expression: Expression, scope: Scope): Term => {
  const { schema } = expression
  /** Only the first of the parts is sure to be evaluated. */
  const inTurn = (parts: readonly Expression[]): string[] =>
    parts.map((part, index) => sqlOf(translate(part, index === 0 ? scope : conditionally(scope))))
  switch (expression.kind) {
    case 'literal':
      return { schema, sql: literalOf(expression.value, schema) }
    case 'input':
      return scope.inputs[expression.index]!
    case 'variable':
      return scope.variables!.get(expression.id)!
    case 'field':
      return fieldOf(translate(expression.struct, scope), expression.index)
    case 'struct':
      return { schema, fields: expression.fields.map(field => translate(field, scope)) }
    case 'call': {
      const range = asYearRange(expression)
      return range ? translate(range, scope) : { schema, sql: callSql(expression, scope) }
    }
    case 'and':
    case 'or':
      return {
        schema,
        sql: `(${inTurn([expression.left, expression.right]).join(` ${expression.kind.toUpperCase()} `)})`,
      }
    case 'coalesce':
      return { schema, sql: `coalesce(${inTurn(expression.operands).join(', ')})` }
    case 'when':
      return { schema, sql: caseSql(expression, scope) }
    case 'udf':
      throw NO_SQL
  }
}

/** An expression in SQL, unless some part of it needs JavaScript. */
export const termFor = (expression: Expression, scope: Scope): Term | undefined => {
  try {
    return translate(expression, scope)
  } catch (thrown) {
    if (thrown === NO_SQL) return undefined
    throw thrown
  }
}

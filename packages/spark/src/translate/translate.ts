import type * as op from '@twinframe/core/engine/operations'
import type { SparkPlan } from '../plan'
import { selectFrom } from '../sql/projection'
import type { Query, Relation } from '../sql/query'
import { spread } from '../sql/term'
import { aggregate } from './aggregate'
import { asOfJoin } from './as-of-join'
import { groupByKey } from './group-by-key'
import { nativeJoin, withKeys } from './join'
import { limit, orderBy } from './order'
import { explode, flatMap, map, select, where } from './row-wise'
import { scriptedJoin } from './scripted-join'
import { union } from './union'
import { window } from './window'

const source = (query: Query, operation: op.Source | op.ExternalSource): Relation => {
  const table = query.table('source', () =>
    'kind' in operation && operation.kind === 'range'
      ? { kind: 'sql', sql: `SELECT id AS data FROM range(${operation.start}L, ${operation.end}L)` }
      : { kind: 'upload', source: operation },
  )
  return selectFrom(query, { table, row: spread({ schema: operation.schema, sql: 'data' }), order: [] }, 'rows')
}

const join = (query: Query, first: Relation, second: Relation, operation: op.Join): Relation => {
  const { keys, asOf } = operation
  const pairs = asOf ? [...keys, asOf] : keys
  const left = withKeys(
    query,
    first,
    pairs.map(pair => pair.left),
  )
  const right = withKeys(
    query,
    second,
    pairs.map(pair => pair.right),
  )
  if (asOf) return asOfJoin(query, left, right, operation)
  return nativeJoin(query, left, right, operation) ?? scriptedJoin(query, left, right, operation)
}

const step = (query: Query, plan: SparkPlan, inputs: readonly Relation[]): Relation => {
  const [first, second] = inputs as [Relation, Relation]
  switch (plan.step) {
    case 'from':
    case 'read':
      return source(query, plan.operation)
    case 'held':
      return plan.operation.held(query)
    case 'select':
      return select(query, first, plan.operation.expression)
    case 'where':
      return where(query, first, plan.operation.condition)
    case 'map':
      return map(query, first, plan.operation)
    case 'flatMap':
      return flatMap(query, first, plan.operation)
    case 'explode':
      return explode(query, first, plan.operation)
    case 'join':
      return join(query, first, second, plan.operation)
    case 'aggregate':
      return aggregate(query, first, plan.operation)
    case 'groupByKey':
      return groupByKey(query, inputs, plan.operation)
    case 'window':
      return window(query, first, plan.operation)
    case 'orderBy':
      return orderBy(query, first, plan.operation)
    case 'limit':
      return limit(query, first, plan.operation)
    case 'union':
      return union(query, first, second, plan.operation)
  }
}

/** Beyond this, keeping the rows of a limit in one partition would cost more than the calls that it saves. */
const SMALL_LIMIT = 10_000

/** Spark cannot move a limit below a script, so `show()` after a `map` would call the function on every row. */
const withLimitFirst = (plan: SparkPlan): SparkPlan => {
  if (plan.step !== 'limit' || plan.operation.count > SMALL_LIMIT) return plan
  const [input] = plan.inputs
  if (input.step !== 'map' && input.step !== 'select') return plan
  const operation = { ...plan.operation, schema: input.inputs[0].operation.schema }
  return { ...input, inputs: [{ step: 'limit', operation, inputs: input.inputs }] }
}

/** Adds a plan's tables to a query. A step that is used twice is translated once. */
export const translate = (query: Query, root: SparkPlan): Relation => {
  const translated = new Map<SparkPlan, Relation>()
  const visit = (given: SparkPlan): Relation => {
    const earlier = translated.get(given)
    if (earlier) return selectFrom(query, earlier, 'again')
    const plan = withLimitFirst(given)
    const relation = step(query, plan, plan.inputs.map(visit))
    const typed = { ...relation, row: { ...relation.row, schema: plan.operation.schema } }
    translated.set(given, typed)
    return typed
  }
  return visit(root)
}

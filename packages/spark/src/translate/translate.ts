// This folder turns a plan into the tables of a query. Each step takes its inputs' subqueries and gives its own, and has
// a file named after it. `expression.ts` does the same for the expressions in a step.
import type * as op from '@twinframe/core/engine/operations'
import { hasGuard } from '@twinframe/core/engine/steps'
import { countReaders, recurse, type Recursion } from '@twinframe/core/graph'
import type { SparkPlan } from '../plan'
import { selectFrom } from '../query/projection'
import type { Query, Subquery } from '../query/query'
import { sql } from '../sql/node'
import { spread } from '../sql/term'
import { aggregate } from './aggregate'
import { asOfJoin } from './as-of-join'
import { withSelectsFused } from './fuse'
import { groupByKey } from './group-by-key'
import { nativeJoin, withKeys } from './join'
import { limit, orderBy } from './order'
import { explode, flatMap, map, select, where } from './row-wise'
import { scriptedJoin } from './scripted-join'
import { union } from './union'
import { window } from './window'

const source = (query: Query, operation: op.Source | op.ExternalSource): Subquery => {
  const table = query.table('source', () =>
    'kind' in operation && operation.kind === 'range'
      ? sql`SELECT id AS data FROM range(${operation.start}L, ${operation.end}L)`
      : { kind: 'upload', source: operation },
  )
  return selectFrom(query, { table, row: spread({ schema: operation.schema, node: sql`data` }), order: [] }, 'rows')
}

const join = (query: Query, first: Subquery, second: Subquery, operation: op.Join): Subquery => {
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

const step = (query: Query, plan: SparkPlan, inputs: readonly Subquery[]): Subquery => {
  const [first, second] = inputs as [Subquery, Subquery]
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
      return limit(query, first, plan.operation, hasGuard(plan))
    case 'union':
      return union(query, first, second, plan.operation)
  }
}

/** Beyond this, keeping the rows of a limit in one partition would cost more than the calls that it saves. */
const SMALL_LIMIT = 10_000

/** Spark cannot move a limit below a script, so `show()` after a `map` would call the function on every row. */
const withLimitFirst = (plan: SparkPlan, fused: (plan: SparkPlan) => SparkPlan): SparkPlan => {
  if (plan.step !== 'limit' || plan.operation.count > SMALL_LIMIT) return plan
  // Moved down one step at a time, the limit would break up a long run before it could be fused.
  const input = fused(plan.inputs[0])
  if (input.step !== 'map' && input.step !== 'select') return plan
  const operation = { ...plan.operation, schema: input.inputs[0].operation.schema }
  return { ...input, inputs: [{ step: 'limit', operation, inputs: input.inputs }] }
}

/** Adds a plan's tables to a query. A step that is used twice is translated once. */
export const translate = (query: Query, root: SparkPlan): Subquery => {
  const readers = countReaders<SparkPlan>(root, plan => plan.inputs)
  const fused = (plan: SparkPlan): SparkPlan => withSelectsFused(plan, step => readers.get(step)! > 1)
  const translated = new Map<SparkPlan, Subquery>()
  function* visit(given: SparkPlan): Recursion<Subquery> {
    const earlier = translated.get(given)
    if (earlier) return selectFrom(query, earlier, 'again')
    const plan = withLimitFirst(fused(given), fused)
    const inputs: Subquery[] = []
    for (const input of plan.inputs) inputs.push(yield visit(input))
    const subquery = step(query, plan, inputs)
    const typed = { ...subquery, row: { ...subquery.row, schema: plan.operation.schema } }
    translated.set(given, typed)
    return typed
  }
  return recurse(visit(root))
}

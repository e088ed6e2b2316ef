import type * as op from '@twinframe/core/engine/operations'
import type { CustomWindowCall, Expression, RankingCall, WindowCall } from '@twinframe/core/expression/expression'
import { arraySchema, tupleSchema, type Schema } from '@twinframe/core/schema/schema'
import { structOf } from '../sql/literals'
import { windowClauses, type OrderKey } from '../sql/ordering'
import { Projection } from '../sql/projection'
import type { Query, Relation } from '../sql/query'
import { intTerm, tupleOf, wholeOf, wholesOf, type Term, type Whole } from '../sql/term'
import { keyColumns } from './aggregate'
import { aggregated, finishCalls, operandsOf } from './aggregate-calls'
import { compute } from './compute'
import { clampRows, framedWindow, goesByValue } from './frame'
import { orderKeys } from './order'
import { throughScript } from './script'

const RANKINGS: Readonly<Record<RankingCall['name'], string>> = {
  rowNumber: 'row_number',
  rank: 'rank',
  denseRank: 'dense_rank',
  percentRank: 'percent_rank',
  cumeDist: 'cume_dist',
  ntile: 'ntile',
}

const expressionsOf = (call: WindowCall): readonly Expression[] => {
  if (call.kind === 'aggregate') return operandsOf(call)
  if (call.kind === 'ranking') return []
  return call.kind === 'shift' ? [call.operand, call.fallback] : [call.operand]
}

/** Of equal rows, Spark's `min_by` and `max_by` take the last. */
const picksFirstOfTies = (call: WindowCall): boolean =>
  call.kind === 'aggregate' && (call.name === 'minBy' || call.name === 'maxBy')

/** A window's rows, with a column for each of its keys and its calls' operands. */
interface Prepared {
  readonly relation: Relation
  readonly partition: Term
  readonly keys: readonly OrderKey[]
  readonly operands: ReadonlyMap<WindowCall, readonly Whole[]>
}

const prepare = (query: Query, input: Relation, { partitionBy, orderBy, calls }: op.Window): Prepared => {
  const lists = calls.map(expressionsOf)
  const sorting = orderBy.map(key => key.expression)
  const { projection, terms } = compute(query, input, [...partitionBy, ...sorting, ...lists.flat()])
  const partition = keyColumns(projection, tupleOf(terms.splice(0, partitionBy.length)))
  const keys = orderKeys(projection, orderBy, terms.splice(0, orderBy.length))
  const operands = lists.map(list => list.map(() => projection.column(wholeOf(terms.shift()!), 'operand')))
  return {
    relation: projection.finish('prepared'),
    partition,
    keys,
    operands: new Map(calls.map((call, index) => [call, operands[index]!])),
  }
}

/** Runs the users' own window functions, all in one script. */
const withCustomCalls = (
  query: Query,
  { relation, partition, keys, operands }: Prepared,
  calls: readonly CustomWindowCall[],
) => {
  if (calls.length === 0) return { relation, results: [] }
  const ranking = new Projection(query, relation)
  const rank = ranking.windowed(intTerm(`dense_rank() OVER (${windowClauses(wholesOf(partition), keys)})`), 'ties')
  return throughScript(query, ranking.finish('ranked'), {
    work: { kind: 'partitions', functions: calls.map(call => call.fn) },
    operands: [partition, intTerm(`(${rank.sql} - 1L)`), ...calls.map(call => operands.get(call)![0]!)],
    result: tupleSchema(calls.map(call => call.schema)),
    within: [...keys, ...relation.order],
  })
}

export const window = (query: Query, input: Relation, operation: op.Window): Relation => {
  const prepared = prepare(query, input, operation)
  const { keys, operands } = prepared
  const customCalls = operation.calls.filter(call => call.kind === 'custom')
  const custom = withCustomCalls(query, prepared, customCalls)

  const partitionBy = wholesOf(prepared.partition)
  const withTies = windowClauses(partitionBy, keys)
  const inOrder = windowClauses(partitionBy, [...keys, ...input.order])
  const framed = framedWindow(partitionBy, keys, input.order, operation.frame)

  const placing = new Projection(query, custom.relation)
  const losesOrder = input.order.length > 0 && goesByValue(operation.frame)
  const picksAmongTies = keys.length + input.order.length > 0 && operation.calls.some(picksFirstOfTies)
  const position =
    losesOrder || picksAmongTies
      ? placing.windowed(intTerm(`row_number() OVER (${inOrder})`), 'position').sql
      : undefined
  const before = new Projection(query, placing.finish('placed'))

  const results = new Map<string, Whole>()
  const over = (call: string, schema: Schema, clauses = framed): string => {
    const sql = `${call} OVER (${clauses})`
    if (!results.has(sql)) results.set(sql, { schema, sql: query.name(call) })
    return results.get(sql)!.sql
  }
  const sqlFor = (
    call: Exclude<WindowCall, { kind: 'aggregate' | 'custom' }>,
    [operand, fallback]: readonly Whole[],
  ): string => {
    switch (call.kind) {
      case 'ranking': {
        const breaksTies = call.name === 'rowNumber' || call.name === 'ntile'
        const buckets = call.buckets === undefined ? '' : clampRows(call.buckets)
        const rank = over(`${RANKINGS[call.name]}(${buckets})`, call.schema, breaksTies ? inOrder : withTies)
        return call.schema.kind === 'int' ? `bigint(${rank})` : rank
      }
      case 'shift':
        return over(`lead(${operand!.sql}, ${clampRows(call.offset)}, ${fallback!.sql})`, call.schema, inOrder)
      case 'forwardFill':
        return over(`last(${operand!.sql}, true)`, call.schema, `${inOrder} ROWS UNBOUNDED PRECEDING`)
      case 'nth': {
        if (!position) return over(`nth_value(${operand!.sql}, ${clampRows(call.position) + 1})`, call.schema)
        const placed = arraySchema(tupleOf([intTerm(position), operand!]).schema)
        return `get(sort_array(${over(`collect_list(${structOf([position, operand!.sql])})`, placed)}), ${clampRows(call.position)}).f1`
      }
    }
  }
  const valueOf = (call: WindowCall): Term => {
    if (call.kind === 'aggregate')
      return aggregated(call, operands.get(call)!, { before, over, position, inWindow: true })
    return call.kind === 'custom'
      ? custom.results[customCalls.indexOf(call)]!
      : { schema: call.schema, sql: sqlFor(call, operands.get(call)!) }
  }
  const calls = operation.calls.map(call => ({ call, value: valueOf(call) }))

  const windowing = new Projection(query, before.finish('split'))
  results.forEach(({ schema, sql: name }, sql) => windowing.define(name, { schema, sql }))
  return finishCalls(query, windowing.finish('windowed'), input.row, calls)
}

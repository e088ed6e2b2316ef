import type * as op from '@twinframe/core/engine/operations'
import type { Schema } from '@twinframe/core/schema/schema'
import { asKey, windowClauses } from '../sql/ordering'
import { Projection } from '../sql/projection'
import type { Query, Relation } from '../sql/query'
import { booleanTerm, fieldsOf, intTerm, mapTerm, sqlOf, tupleOf, wholeOf, wholesOf, type Term } from '../sql/term'
import { aggregated, finishCalls, operandsOf } from './aggregate-calls'
import { compute } from './compute'

/** A term as the columns of a key. */
export const keyColumns = (projection: Projection, key: Term): Term =>
  mapTerm(key, (part, hint) => projection.column({ ...part, sql: asKey(part) }, hint), 'key')

export const aggregate = (query: Query, input: Relation, { keys, aggregates, schema }: op.Aggregate): Relation => {
  const operandLists = aggregates.map(operandsOf)
  const { projection, terms } = compute(query, input, [...keys, ...operandLists.flat()])
  const key = keyColumns(projection, tupleOf(terms.splice(0, keys.length)))
  const operands = operandLists.map(list => list.map(() => projection.column(wholeOf(terms.shift()!), 'operand')))
  // Keys that are all empty records still make no group of no rows.
  const grouping =
    keys.length > 0 && wholesOf(key).length === 0 ? [projection.column(booleanTerm('true'), 'key')] : wholesOf(key)

  const placing = new Projection(query, projection.finish('prepared'))
  const numbering = `row_number() OVER (${windowClauses(grouping, input.order)})`
  const position = input.order.length > 0 ? placing.windowed(intTerm(numbering), 'position').sql : undefined
  const before = new Projection(query, placing.finish('placed'))

  const results = new Map<string, { schema: Schema; sql: string }>()
  const over = (sql: string, schema: Schema): string => {
    if (!results.has(sql)) results.set(sql, { schema, sql: query.name(sql) })
    return results.get(sql)!.sql
  }
  const calls = aggregates.map((call, index) => ({
    call,
    value: aggregated(call, operands[index]!, { before, over, position, inWindow: false }),
  }))
  // A group stands where its first row stood.
  const order = (keys.length > 0 ? input.order : []).map(({ value: { schema, sql }, ...direction }) => ({
    ...direction,
    value: { schema, sql: over(`min_by(${sql}, ${position})`, schema) },
  }))

  const source = before.finish('split')
  const columns = [...new Map(grouping.map(column => [column.sql, column])).values()]
  const names = columns.map(sqlOf)
  const table = query.table('grouped', isNeeded => {
    const needed = [...results].filter(([, { sql }]) => isNeeded(sql))
    const items = [...names, ...needed.map(([sql, column]) => `${sql} AS ${column.sql}`)]
    return { items: items.length > 0 ? items : ['count(*) AS nothing'], from: source.table, groupBy: names }
  })
  const grouped = { table, columns: [...columns, ...results.values()], row: key, order, known: source.known }
  const finished = finishCalls(query, grouped, key, calls)
  return { ...finished, row: { schema, fields: fieldsOf(finished.row).flatMap(fieldsOf) } }
}

import type { URIS } from 'fp-ts/HKT'
import { field, input, literal, record, type NamedExpression } from '../../expression/build'
import type { AggregateCall, Expression } from '../../expression/expression'
import type { AggregateName } from '../../functions/aggregates'
import { describeSchema } from '../../schema/describe'
import { simple, timeUnitOf, type Schema } from '../../schema/schema'
import { mistake, originOf, project, recordFields, resolve, type Relation } from '../relation'
import { aggregateCall, call, columnsOf, partsOfRow } from '../rows'
import { countRows, reduce } from './aggregate'
import { stack } from './pivot'

/** What `describe` tells of one column. */
export interface ColumnSummary {
  column: string
  type: string
  /** How many values are not null. */
  count: number
  nulls: number
  distinct: number
  /** For numbers. */
  mean: number | null
  /** For numbers: the sample's standard deviation. */
  stddev: number | null
  /** As text, for numbers, strings, booleans, dates and timestamps. */
  min: string | null
  max: string | null
}

const NUMBERS: readonly Schema['kind'][] = ['int', 'long', 'float', 'double', 'decimal']
const PRINTABLE: readonly Schema['kind'][] = [...NUMBERS, 'string', 'boolean', 'date', 'timestamp']

export const describe = <F extends URIS>(rows: Relation<F>, selectors: readonly unknown[]): Relation<F> => {
  const origin = originOf('describe')
  const row = input(rows.schema)
  const everyColumn = (): NamedExpression[] =>
    recordFields(rows.schema) ? columnsOf(row) : [{ name: 'value', expression: row }]
  const columns = selectors.length > 0 ? resolve(rows, origin, resolver => resolver.named(selectors)) : everyColumn()
  if (columns.length === 0) throw mistake(origin, 'there are no columns to describe')

  const cast = (value: Expression, kind: 'double' | 'string'): Expression =>
    call('cast', [value], origin, { target: simple(kind) })

  const statistics = columns.map(({ expression }) => {
    const of = (name: AggregateName, operand = expression): AggregateCall =>
      aggregateCall(name, [operand], origin, true)
    const isNumber = NUMBERS.includes(expression.schema.kind) && !timeUnitOf(expression.schema)
    const number = isNumber ? cast(expression, 'double') : undefined
    const isPrintable = PRINTABLE.includes(expression.schema.kind)
    return {
      count: of('count'),
      distinct: of('countDistinct'),
      ...(number && { mean: of('avg', number), stddev: of('stddev', number) }),
      ...(isPrintable && { min: of('min'), max: of('max') }),
    }
  })
  const total = countRows(origin)
  const aggregates = [total, ...statistics.flatMap(each => Object.values(each))]
  const totals = reduce(rows, [], aggregates, origin)
  const parts = partsOfRow(totals.schema)
  const values = new Map(aggregates.map((aggregate, position) => [aggregate, parts[position]!]))
  const valueOf = (aggregate: AggregateCall): Expression => values.get(aggregate)!
  const optional = (aggregate: AggregateCall | undefined, kind: 'double' | 'string'): Expression =>
    aggregate ? cast(valueOf(aggregate), kind) : literal(null, simple(kind, true))

  const summaries = statistics.map(({ count, distinct, mean, stddev, min, max }, index) => {
    const summary: Record<keyof ColumnSummary, Expression> = {
      column: literal(columns[index]!.name, simple('string')),
      type: literal(describeSchema(columns[index]!.expression.schema), simple('string')),
      count: valueOf(count),
      nulls: call('sub', [valueOf(total), valueOf(count)], origin),
      distinct: valueOf(distinct),
      mean: optional(mean, 'double'),
      stddev: optional(stddev, 'double'),
      min: optional(min, 'string'),
      max: optional(max, 'string'),
    }
    return record(Object.entries(summary).map(([name, expression]) => ({ name, expression })))
  })
  const stacked = stack(totals, summaries, origin)
  return project(stacked, field(input(stacked.schema), 2), origin)
}

import type { DataSource, ExpressionMessage, RelationMessage } from './connect/protocol'
import { sortable, type OrderKey } from './sql/ordering'
import { atLeastOne, type Select } from './sql/select'

// Spark Connect's relations, with SQL for the expressions in them.

const parsing = (expression: string): ExpressionMessage => ({ expressionString: { expression } })

export const reading = (dataSource: DataSource): RelationMessage => ({ read: { dataSource } })

export const readingTable = (name: string): RelationMessage => ({ read: { namedTable: { unparsedIdentifier: name } } })

export const selecting = (input: RelationMessage, items: readonly string[]): RelationMessage => ({
  project: { input, expressions: atLeastOne(items).map(parsing) },
})

export const filtering = (input: RelationMessage, condition: string): RelationMessage => ({
  filter: { input, condition: parsing(condition) },
})

export const limiting = (input: RelationMessage, limit: number): RelationMessage => ({ limit: { input, limit } })

/** `items` are keys and aggregates. Without keys, all the rows are one group. */
export const grouping = (
  input: RelationMessage,
  keys: readonly string[],
  items: readonly string[],
): RelationMessage => ({
  aggregate: { input, type: 'groupBy', keys: keys.map(parsing), items: items.map(parsing) },
})

const sorting = (input: RelationMessage, keys: readonly OrderKey[]): RelationMessage => ({
  sort: {
    input,
    isGlobal: true,
    order: keys.map(({ value, descending, nullsFirst }) => ({
      child: parsing(sortable(value)),
      direction: descending ? 'descending' : 'ascending',
      nulls: nullsFirst ? 'first' : 'last',
    })),
  },
})

/** The relation that means the same as a `SELECT`, given those for its tables. */
export const relationOf = (select: Select, tableNamed: (name: string) => RelationMessage): RelationMessage => {
  const { items, from, join, where, groupBy, orderBy = [], limit } = select
  let input = tableNamed(from)
  if (join) input = { join: { left: input, right: tableNamed(join.table), type: join.type, on: parsing(join.on) } }
  if (where) input = filtering(input, where)
  if (groupBy) return grouping(input, groupBy, items)
  if (orderBy.length > 0) input = sorting(input, orderBy)
  if (limit !== undefined) input = limiting(input, limit)
  return selecting(input, items)
}

import type { URIS } from 'fp-ts/HKT'
import type { Origin } from '../../errors'
import type { NamedExpression } from '../../expression/build'
import type { AggregateCall, Expression } from '../../expression/expression'
import { tupleSchema } from '../../schema/schema'
import { applied, originOf, project, resolve, type Relation } from '../relation'
import { aggregateCall, partsOfRow } from '../rows'
import { uniqueKeyOf } from '../unique-key'
import { distinctRecord } from './columns'

/** Gives the tuple `[...keys, ...aggregates]` for each group. */
export const reduce = <F extends URIS>(
  rows: Relation<F>,
  keys: readonly Expression[],
  aggregates: readonly AggregateCall[],
  origin: Origin,
): Relation<F> => {
  const schema = tupleSchema([...keys, ...aggregates].map(part => part.schema))
  const uniqueKey = uniqueKeyOf(partsOfRow(schema).slice(0, keys.length))
  return { ...applied('aggregate', { schema, origin, keys, aggregates }, [rows, 'reshaped']), uniqueKey }
}

export const countRows = (origin: Origin): AggregateCall => aggregateCall('count', [], origin, true)

/** The keys' names over the first fields of what `reduce` gave. */
export const keyColumns = <F extends URIS>(
  keys: readonly NamedExpression[],
  groups: Relation<F>,
): NamedExpression[] => {
  const parts = partsOfRow(groups.schema)
  return keys.map(({ name }, index) => ({ name, expression: parts[index]! }))
}

export const expressionsOf = (columns: readonly { readonly expression: Expression }[]): Expression[] =>
  columns.map(column => column.expression)

export const groupKeys = <F extends URIS>(
  verb: string,
  rows: Relation<F>,
  selectors: readonly unknown[],
): NamedExpression[] => resolve(rows, originOf(verb), resolver => resolver.named(selectors))

export const aggregate = <F extends URIS>(
  rows: Relation<F>,
  keys: readonly NamedExpression[],
  selectors: readonly unknown[],
): Relation<F> => {
  const origin = originOf('aggregate')
  const by = expressionsOf(keys)
  const { aggregates, columns } = resolve(rows, origin, resolver =>
    resolver.aggregation(selectors, by, by.length === 0),
  )
  const groups = reduce(rows, by, aggregates, origin)
  return project(groups, distinctRecord([...keyColumns(keys, groups), ...columns], origin), origin)
}

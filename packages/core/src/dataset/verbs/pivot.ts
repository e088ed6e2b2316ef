import type { URIS } from 'fp-ts/HKT'
import { isColumn } from '../../columns/term'
import type { Origin } from '../../errors'
import { field, literal, logical, tuple, unify, type NamedExpression } from '../../expression/build'
import type { Expression } from '../../expression/expression'
import { withBareNull } from '../../functions/coercion'
import { describeSchema } from '../../schema/describe'
import { encoder } from '../../schema/encode'
import { Misfit } from '../../schema/misfit'
import { orNull, simple, type Schema } from '../../schema/schema'
import { describeValue, isRecord } from '../../schema/user-value'
import { mistake, nameOrValue, originOf, project, resolve, type Relation } from '../relation'
import { call, partsOfRow, substituteFields } from '../rows'
import { expressionsOf, keyColumns, reduce } from './aggregate'
import { distinctRecord, ownColumns, unnest } from './columns'

/** What can head a pivot's column: a value whose text TypeScript can work out. */
export type PivotValue = string | number | bigint | boolean | null

/** One of a pivot's values, with the condition that picks its rows. */
export interface Heading {
  readonly name: string
  readonly condition: Expression
}

const isPivotValue = (value: unknown): value is PivotValue =>
  value === null || ['string', 'number', 'bigint', 'boolean'].includes(typeof value)

const literalOf = (value: PivotValue, schema: Schema): Expression | undefined => {
  const type = withBareNull(orNull(schema, value === null))
  try {
    return literal(encoder(type)(value), type)
  } catch (thrown) {
    if (thrown instanceof Misfit) return undefined
    throw thrown
  }
}

export const headings = <F extends URIS>(rows: Relation<F>, column: unknown, values: unknown): Heading[] => {
  const origin = originOf('pivot')
  const key = resolve(rows, origin, resolver => nameOrValue(resolver, column))
  const listed = Array.isArray(values) ? values.map((value: unknown) => [undefined, value] as const) : undefined
  const entries = isRecord(values) ? Object.entries(values) : listed
  if (!entries?.every(([, value]) => isPivotValue(value))) {
    const expected = 'a list of strings, numbers, booleans or null, or { name: value }'
    throw mistake(origin, `expected ${expected}, but got ${describeValue(values)}`)
  }
  return resolve(rows, origin, resolver =>
    entries.flatMap(([name, value]) => {
      const constant = literalOf(value as PivotValue, key.schema)
      if (constant) return [{ name: name ?? String(value), condition: call('eqNullSafe', [key, constant], origin) }]
      const [expected, found] = [describeSchema(key.schema), describeValue(value)]
      resolver.report({ message: `${found} is not a value of the column, which is ${expected}`, expected, found })
      return []
    }),
  )
}

export const aggregatePivot = <F extends URIS>(
  rows: Relation<F>,
  keys: readonly NamedExpression[],
  pivot: readonly Heading[],
  cell: unknown,
): Relation<F> => {
  const origin = originOf('aggregate')
  const by = expressionsOf(keys)
  let isSingle = false
  const asRecord = (row: unknown): unknown => {
    const result: unknown = typeof cell === 'function' ? cell(row) : cell
    isSingle = isColumn(result)
    return isSingle ? { cell: result } : result
  }
  const { aggregates, columns } = resolve(rows, origin, resolver => resolver.aggregation([asRecord], by, true))

  const filtered = pivot.flatMap(({ condition }) =>
    aggregates.map(each => ({ ...each, filter: each.filter ? logical('and', condition, each.filter) : condition })),
  )
  const steps = { ...origin, verb: 'pivot' }
  const groups = reduce(rows, by, filtered, steps)
  const parts = partsOfRow(groups.schema)
  const cells = pivot.flatMap((heading, index) => {
    const ownParts = [...parts.slice(0, by.length), ...parts.slice(by.length + index * aggregates.length)]
    return columns.map(({ name, expression }) => ({
      name: isSingle ? heading.name : `${heading.name}_${name}`,
      expression: substituteFields(expression, ownParts),
    }))
  })
  return project(groups, distinctRecord([...keyColumns(keys, groups), ...cells], origin), steps)
}

/** Gives `[row, position, item]` for each row and each of the items, which are of one type. */
export const stack = <F extends URIS>(rows: Relation<F>, items: readonly Expression[], origin: Origin): Relation<F> =>
  unnest(rows, call('array', items, origin), false, origin)

export const unpivot = <F extends URIS>(
  rows: Relation<F>,
  selectors: unknown,
  { name = 'name', value = 'value' }: { readonly name?: string; readonly value?: string },
): Relation<F> => {
  const origin = originOf('unpivot')
  const existing = ownColumns(rows, origin)
  const positions = new Set(resolve(rows, origin, resolver => resolver.positions([selectors])))
  const melted = Array.from(positions, position => existing[position]!)
  if (melted.length === 0) throw mistake(origin, 'give at least one column to turn into rows')

  const values = unify(expressionsOf(melted))
  if (typeof values === 'string') {
    const found = melted.map(column => `${column.name} is ${describeSchema(column.expression.schema)}`).join(', ')
    throw mistake(origin, `the columns must have one type, but ${found}; cast them first`)
  }
  const pairs = values.operands.map((each, index) => tuple([literal(melted[index]!.name, simple('string')), each]))
  const stacked = stack(rows, pairs, origin)
  const [row, , pair] = partsOfRow(stacked.schema) as [Expression, Expression, Expression]
  const result = [
    ...existing.flatMap((column, position) =>
      positions.has(position) ? [] : [{ name: column.name, expression: field(row, position) }],
    ),
    { name, expression: field(pair, 0) },
    { name: value, expression: field(pair, 1) },
  ]
  return project(stacked, distinctRecord(result, origin), origin)
}

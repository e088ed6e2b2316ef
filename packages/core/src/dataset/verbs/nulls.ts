import type { URIS } from 'fp-ts/HKT'
import { TYPED } from '../../columns/column'
import { Builder } from '../../columns/builder'
import { bare, nameTerm } from '../../columns/lookup'
import { coalesce } from '../../columns/methods/general'
import { holding } from '../../columns/term'
import { record } from '../../expression/build'
import { allOf } from '../../expression/conditions'
import { notNull } from '../../functions/coercion'
import { variantsOf } from '../../schema/schema'
import { describeValue, isRecord } from '../../schema/user-value'
import { mistake, originOf, project, resolve, type Relation } from '../relation'
import { call } from '../rows'
import { keepingUnion, keepWhere, ownColumns, withColumns } from './columns'
import { present } from './present'

export const dropNulls = <F extends URIS>(rows: Relation<F>, names: readonly unknown[]): Relation<F> => {
  const origin = originOf('dropNulls')
  const columns = ownColumns(rows, origin)
  if (names.length === 0 && variantsOf(rows.schema))
    throw mistake(origin, "name the columns, since each row of a tagged union lacks the other members' fields")
  const listed = new Set(
    names.length > 0 ? resolve(rows, origin, resolver => resolver.positions(names)) : columns.keys(),
  )
  const values = columns.map(({ expression }, position) =>
    listed.has(position) && expression.schema.nullable ? bare(expression) : undefined,
  )
  const tests = values.flatMap(value => (value ? [call('not', [call('isNull', [value], origin)], origin)] : []))
  if (tests.length === 0) return rows
  const narrowed = columns.map((column, position) => {
    const value = values[position]
    return value ? { ...column, expression: present(value, notNull(value.schema)) } : column
  })
  return project(keepWhere(rows, allOf(tests)!, origin), keepingUnion(rows.schema, columns, record(narrowed)), origin)
}

export const fillNull = <F extends URIS>(rows: Relation<F>, values: unknown): Relation<F> => {
  const origin = originOf('fillNull')
  if (!isRecord(values)) throw mistake(origin, `expected { name: value }, but got ${describeValue(values)}`)
  const filled = Object.entries(values).map(([name, value]) => {
    if (value === null || value === undefined)
      throw mistake(origin, `the value for ${JSON.stringify(name)} is ${value}, which would fill nothing`)
    const build = new Builder(`filling ${JSON.stringify(name)}`, origin.site, TYPED)
    return [name, coalesce(build, holding(nameTerm(name)), value)]
  })
  return withColumns(rows, [Object.fromEntries(filled)], origin)
}

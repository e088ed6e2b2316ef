// What is known, before any row is read, of the columns that tell a dataset's rows apart. A `groupBy` gives one row for
// each key, for instance, so a join on that key needs no check that it is unique.
import type { Expression } from '../expression/expression'
import { widens } from '../functions/coercion'
import type { Schema } from '../schema/schema'

/** The positions of the fields that lead from a row to a part of it. */
type Path = readonly number[]

/** No two rows are alike in all of these parts. With no parts, there is at most one row. */
export type UniqueKey = readonly Path[]

/** The part of the row that an expression is. Widening keeps different values apart, so it is looked through. */
const pathOf = (expression: Expression): Path | undefined => {
  const isWidened =
    expression.kind === 'call' &&
    expression.name === 'cast' &&
    widens(expression.operands[0]!.schema, expression.schema)
  const path: number[] = []
  let part = isWidened ? expression.operands[0]! : expression
  for (; part.kind === 'field'; part = part.struct) path.unshift(part.index)
  return part.kind === 'input' ? path : undefined
}

/** A record is split into its fields, which later verbs may then rearrange. */
const split = (path: Path, schema: Schema): Path[] =>
  schema.kind === 'struct' && !schema.nullable
    ? schema.fields.flatMap((part, index) => split([...path, index], part.schema))
    : [path]

const isWithin = (path: Path, outer: Path): boolean => outer.every((index, depth) => path[depth] === index)

/** The key of rows that all differ in some columns, if those are parts of the row. */
export const uniqueKeyOf = (columns: readonly Expression[]): UniqueKey | undefined => {
  const paths = columns.map(pathOf)
  if (paths.includes(undefined)) return undefined
  return paths.flatMap((path, index) => split(path!, columns[index]!.schema))
}

/** Where a value holds a part of the row that it is made from. */
const placeIn = (value: Expression, path: Path): Path | undefined => {
  if (value.kind !== 'struct') {
    const own = pathOf(value)
    return own && isWithin(path, own) ? path.slice(own.length) : undefined
  }
  for (const [index, part] of value.fields.entries()) {
    const place = placeIn(part, path)
    if (place) return [index, ...place]
  }
  return undefined
}

/** The key of the rows that an expression makes, if it keeps every part of the old rows' key. */
export const keptBy = (expression: Expression, key: UniqueKey | undefined): UniqueKey | undefined => {
  const places = key?.map(path => placeIn(expression, path))
  return places?.includes(undefined) ? undefined : (places as UniqueKey | undefined)
}

/** Whether rows with this key are sure to differ in some columns. */
export const differIn = (key: UniqueKey | undefined, columns: readonly Expression[]): boolean =>
  key !== undefined && key.every(path => columns.some(column => placeIn(column, path)))

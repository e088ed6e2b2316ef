import type { URIS } from 'fp-ts/HKT'
import { Uninferable, inferSchema, type Inferred } from '../columns/inference'
import type { Dataset } from '../dataset/dataset'
import { mistake } from '../dataset/relation'
import { datasetFrom, isArrayOrTyped, isIterable, sourceOrigin } from '../dataset/sources'
import type { ComputationEngine } from '../engine/computation-engine'
import { SchemaError, type Origin, type SchemaIssue } from '../errors'
import { recordSchema } from '../schema/schema'
import { describeValue, isMap, isRecord } from '../schema/user-value'

/** A record whose fields the compiler does not know. */
export type DynamicRow = Record<string, unknown>

type Entry = readonly [name: string, values: readonly unknown[]]

const inferColumn = ([name, values]: Entry, { site }: Origin): Inferred | SchemaIssue => {
  try {
    return inferSchema(values)
  } catch (thrown) {
    if (!(thrown instanceof Uninferable)) throw thrown
    const place = `the column ${JSON.stringify(name)}${thrown.path && ` at ${thrown.path}`}, in row ${thrown.row}`
    return {
      message: `in ${place}, ${thrown.problem}; give the column values of one type`,
      column: name,
      location: site(),
    }
  }
}

const fromEntries = <F extends URIS>(
  engine: ComputationEngine<F>,
  entries: readonly Entry[],
  length: number,
  origin: Origin,
): Dataset<F, DynamicRow> => {
  const columns = entries.map(entry => inferColumn(entry, origin))
  const issues = columns.filter(column => 'message' in column)
  if (issues.length > 0) throw new SchemaError(origin.verb, issues)
  const inferred = columns as Inferred[]
  const schema = recordSchema(entries.map(([name], index) => ({ name, schema: inferred[index]!.schema })))
  return datasetFrom(engine, { kind: 'columns', schema, origin, length, columns: inferred.map(({ values }) => values) })
}

/** The rows as an array, each of which must be what `expected` says. */
const checkedRows = <Row>(
  rows: Iterable<Row>,
  origin: Origin,
  expected: string,
  fits: (row: Row) => boolean,
): Row[] => {
  if (!isIterable(rows)) throw mistake(origin, `the rows must be an array, but they are ${describeValue(rows)}`)
  const all = Array.from(rows)
  const position = all.findIndex(row => !fits(row))
  if (position >= 0)
    throw mistake(origin, `row ${position} must be ${expected}, but it is ${describeValue(all[position])}`)
  return all
}

/**
 * A dataset of rows given as arrays, with a name for each position. Its schema is inferred from all the values.
 *
 * @example fromTable(engine, [[1, 'x'], [2, 'y']], ['a', 'b'])
 */
export const fromTable = <F extends URIS>(
  engine: ComputationEngine<F>,
  rows: Iterable<readonly unknown[]>,
  names: readonly string[],
): Dataset<F, DynamicRow> => {
  const origin = sourceOrigin('fromTable', engine)
  if (!Array.isArray(names) || !names.every(name => typeof name === 'string') || new Set(names).size < names.length) {
    throw mistake(origin, `the names must be an array of different strings, but they are ${describeValue(names)}`)
  }
  const expected = `an array of ${names.length} values, one for each name`
  const table = checkedRows(rows, origin, expected, row => Array.isArray(row) && row.length === names.length)
  return fromEntries(
    engine,
    names.map((name, index) => [name, table.map(row => row[index])]),
    table.length,
    origin,
  )
}

/** A dataset of records, whose columns are the keys of any of them. A key that a record lacks is null there. */
export const fromRecords = <F extends URIS>(
  engine: ComputationEngine<F>,
  records: Iterable<object>,
): Dataset<F, DynamicRow> => {
  const origin = sourceOrigin('fromRecords', engine)
  const rows = checkedRows(records, origin, 'a record', isRecord) as DynamicRow[]
  const names = new Set<string>()
  for (const row of rows) for (const name of Object.keys(row)) names.add(name)
  const entries = Array.from(names, (name): Entry => [
    name,
    rows.map(row => (Object.hasOwn(row, name) ? row[name] : null)),
  ])
  return fromEntries(engine, entries, rows.length, origin)
}

/**
 * A dataset from the values of each column, in arrays or typed arrays of one length.
 *
 * @example fromColumnMap(engine, { a: [1, 2], b: ['x', 'y'] })
 */
export const fromColumnMap = <F extends URIS>(
  engine: ComputationEngine<F>,
  columns: Readonly<Record<string, ArrayLike<unknown>>> | ReadonlyMap<string, ArrayLike<unknown>>,
): Dataset<F, DynamicRow> => {
  const origin = sourceOrigin('fromColumnMap', engine)
  if (!isMap(columns) && !isRecord(columns))
    throw mistake(origin, `expected { name: values }, but got ${describeValue(columns)}`)
  const entries = (isMap(columns) ? [...columns] : Object.entries(columns)).map(([name, values]): Entry => {
    if (isArrayOrTyped(values)) return [String(name), Array.from(values)]
    throw mistake(origin, `the column ${JSON.stringify(name)} must be an array, but it is ${describeValue(values)}`)
  })
  const length = entries[0]?.[1].length ?? 0
  if (entries.some(([, values]) => values.length !== length)) {
    const lengths = entries.map(([name, values]) => `${JSON.stringify(name)} has ${values.length}`).join(', ')
    throw mistake(origin, `the columns must have the same number of values, but ${lengths}`)
  }
  return fromEntries(engine, entries, length, origin)
}

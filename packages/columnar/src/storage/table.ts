import type { Address } from '../generated/kernels'
import { offsetBy } from '../memory/address'
import type { Region } from '../memory/region'
import { widthOf } from '../memory/widths'
import type { ColumnId } from './column-id'
import { type Encoding, textRegionsOf } from './vector'

export interface StoredColumn extends Encoding {
  /** Where it starts in each segment. */
  readonly values: readonly Address[]
  readonly validity?: readonly Address[]
  /** Where its values and validity lie. A column that does not say cannot be shared, and is copied instead. */
  readonly region?: Region
}

/**
 * A view of rows in memory, as segments that follow each other. A flat table has one, so any row can be reached. An
 * `Owned<Table>` also keeps that memory alive.
 */
export interface Table {
  readonly rows: number
  /** How many rows each segment has. */
  readonly segments: readonly number[]
  readonly columns: ReadonlyMap<ColumnId, StoredColumn>
}

/** The regions that a column lies in or points into. */
export const regionsOf = (column: StoredColumn): readonly Region[] =>
  column.region ? [column.region, ...textRegionsOf(column)] : textRegionsOf(column)

export const flatTable = (rows: number, columns: Iterable<readonly [ColumnId, StoredColumn]>): Table => ({
  rows,
  segments: [rows],
  columns: new Map(columns),
})

export const flatColumn = (
  { storage, bounds, dictionary, text }: Encoding,
  values: Address,
  validity?: Address,
  region?: Region,
): StoredColumn => ({
  storage,
  bounds,
  dictionary,
  text,
  region,
  values: [values],
  validity: validity === undefined ? undefined : [validity],
})

/** A flat column as part of a table that has these segments. */
export function cutInto(segments: readonly number[], column: StoredColumn): StoredColumn {
  const cut = (first: Address, width: number): Address[] => {
    let end = 0
    return segments.map(rows => offsetBy(first, ((end += rows) - rows) * width))
  }
  const { storage, values, validity } = column
  return { ...column, values: cut(values[0]!, widthOf(storage)), validity: validity && cut(validity[0]!, 1) }
}

/** Some of a table's columns, under other ids: each pair is a new id and an old one. */
export const renamed = (table: Table, ids: readonly (readonly [ColumnId, ColumnId])[]): Table => ({
  ...table,
  columns: new Map(ids.map(([id, old]) => [id, table.columns.get(old)!])),
})

/** Some of a table's columns. A pass over it sets up each column that it has, whether or not that is used. */
export const only = (table: Table, ids: readonly ColumnId[]): Table =>
  renamed(
    table,
    ids.map(id => [id, id]),
  )

/** The rows of tables whose columns are encoded alike and lie in the same regions, one table after another. */
export function concatenated(tables: readonly Table[]): Table {
  const columns = [...tables[0]!.columns].map(([id, first]): [ColumnId, StoredColumn] => {
    const parts = tables.map(table => table.columns.get(id)!)
    const validity = first.validity && parts.flatMap(part => part.validity!)
    return [id, { ...first, values: parts.flatMap(part => part.values), validity }]
  })
  return {
    rows: tables.reduce((rows, table) => rows + table.rows, 0),
    segments: tables.flatMap(table => table.segments),
    columns: new Map(columns),
  }
}

/** The same table with more columns, which are flat. */
export const beside = (table: Table, columns: readonly (readonly [ColumnId, StoredColumn])[]): Table => ({
  ...table,
  columns: new Map([
    ...table.columns,
    ...columns.map(([id, column]) => [id, cutInto(table.segments, column)] as const),
  ]),
})

/** A table's segments, rearranged in order of a number for each. */
export function bySegment(table: Table, ranks: readonly number[]): Table {
  const order = [...ranks.keys()].sort((a, b) => ranks[a]! - ranks[b]!)
  const arranged = <T>(items: readonly T[]): T[] => order.map(segment => items[segment]!)
  const columns = [...table.columns].map(([id, column]): [ColumnId, StoredColumn] => [
    id,
    { ...column, values: arranged(column.values), validity: column.validity && arranged(column.validity) },
  ])
  return { ...table, segments: arranged(table.segments), columns: new Map(columns) }
}

/** Some consecutive rows of a flat table. */
export const sliced = ({ columns }: Table, start: number, end: number): Table =>
  flatTable(
    end - start,
    [...columns].map(([id, column]) => [
      id,
      flatColumn(
        column,
        offsetBy(column.values[0]!, start * widthOf(column.storage)),
        column.validity && offsetBy(column.validity[0]!, start),
        column.region,
      ),
    ]),
  )

/** The rows from a start up to an end. */
export type RowRange = readonly [start: number, end: number]

/** Some ranges of a table's rows, which must be in order. Each makes a segment, or several if it crosses the table's. */
export function excerpts(table: Table, ranges: readonly RowRange[]): Table {
  const places: { segment: number; offset: number; rows: number }[] = []
  let [segment, first] = [0, 0]
  for (const [start, end] of ranges)
    for (let row = start; row < end; row += places.at(-1)!.rows) {
      while (first + table.segments[segment]! <= row) first += table.segments[segment++]!
      places.push({ segment, offset: row - first, rows: Math.min(end, first + table.segments[segment]!) - row })
    }
  const within = (addresses: readonly Address[], width: number): Address[] =>
    places.map(place => offsetBy(addresses[place.segment]!, place.offset * width))
  const columns = [...table.columns].map(([id, column]): [ColumnId, StoredColumn] => {
    const { storage, values, validity } = column
    return [id, { ...column, values: within(values, widthOf(storage)), validity: validity && within(validity, 1) }]
  })
  const segments = places.map(({ rows }) => rows)
  return { rows: segments.reduce((a, b) => a + b, 0), segments, columns: new Map(columns) }
}

/** Runs of one column's rows that are spread evenly through a table. */
export function sampleOf(table: Table, id: ColumnId, runs: number, runRows: number): Table {
  const stride = Math.max(Math.floor(table.rows / runs), runRows)
  const ranges = Array.from({ length: Math.ceil(table.rows / stride) }, (_, run): RowRange => [
    run * stride,
    Math.min(run * stride + runRows, table.rows),
  ])
  return excerpts(renamed(table, [[id, id]]), ranges)
}

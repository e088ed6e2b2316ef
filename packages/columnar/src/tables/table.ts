import { Storage } from '../generated/kernels'
import type { Address } from '../memory/heap'
import type { Region } from '../memory/region'
import type { ColumnId } from '../plan/column'
import type { Program } from '../program/program'
import type { Scope, Selection } from '../program/scope'
import { type Dictionary, type Encoding, encodingOf, type Vector, widthOf } from '../vectors/vector'

export interface StoredColumn extends Encoding {
  /** Where it starts in each segment. */
  readonly values: readonly Address[]
  readonly validity?: readonly Address[]
  /** For strings from outside, which are stored as codes into a dictionary that the next piece does not share. */
  readonly pieceDictionary?: Dictionary
  /** For integers and codes from outside, which each piece stores as they came: the encoding in which lanes read them. */
  readonly readAs?: Encoding
}

/** Rows held in memory, as segments that follow each other. A flat table has one, so any row can be reached. */
export interface Table {
  readonly rows: number
  /** How many rows each segment has. */
  readonly segments: readonly number[]
  readonly columns: ReadonlyMap<ColumnId, StoredColumn>
  /** What to free when the table is no longer needed. A table that is only lent has none. */
  readonly regions: readonly Region[]
}

export const flatTable = (
  rows: number,
  columns: Iterable<readonly [ColumnId, StoredColumn]>,
  regions: readonly Region[] = [],
): Table => ({ rows, segments: [rows], columns: new Map(columns), regions })

export const flatColumn = (
  { storage, bounds, dictionary, transient }: Encoding,
  values: Address,
  validity?: Address,
): StoredColumn => ({
  storage,
  bounds,
  dictionary,
  transient,
  values: [values],
  validity: validity === undefined ? undefined : [validity],
})

/** A flat column as part of a table that has these segments. */
export function cutInto(segments: readonly number[], column: StoredColumn): StoredColumn {
  const cut = (first: Address, width: number): Address[] => {
    let next = first
    return segments.map(rows => (next += rows * width) - rows * width)
  }
  const { storage, values, validity } = column
  return { ...column, values: cut(values[0]!, widthOf(storage)), validity: validity && cut(validity[0]!, 1) }
}

/** Some of a table's columns, under other ids: each pair is a new id and an old one. */
export const renamed = (table: Table, ids: readonly (readonly [ColumnId, ColumnId])[]): Table => ({
  ...table,
  columns: new Map(ids.map(([id, old]) => [id, table.columns.get(old)!])),
})

/** The rows of tables whose columns are encoded alike, one table after another. */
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
    regions: tables.flatMap(table => table.regions),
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
  const arranged = (numbers: readonly number[]): number[] => order.map(segment => numbers[segment]!)
  const columns = [...table.columns].map(([id, column]): [ColumnId, StoredColumn] => [
    id,
    { ...column, values: arranged(column.values), validity: column.validity && arranged(column.validity) },
  ])
  return { ...table, segments: arranged(table.segments), columns: new Map(columns) }
}

/** A flat column as a vector, to gather from. */
export const wholeVector = (program: Program, column: StoredColumn): Vector => ({
  ...encodingOf(column),
  values: program.spanAt(column.storage, column.values[0]!),
  validity: column.validity && program.spanAt(Storage.Byte, column.validity[0]!),
})

/** Gives each row of a scope the columns of one row of a flat table. */
export function attach(scope: Scope, table: Table, via: Selection): void {
  for (const [id, column] of table.columns) scope.define(id, wholeVector(scope.program, column), via)
}

/** Some consecutive rows of a flat table, which are only borrowed. */
export const sliced = ({ columns }: Table, start: number, end: number): Table =>
  flatTable(
    end - start,
    [...columns].map(([id, column]) => [
      id,
      flatColumn(
        column,
        column.values[0]! + start * widthOf(column.storage),
        column.validity && column.validity[0]! + start,
      ),
    ]),
  )

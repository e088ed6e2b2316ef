import { Storage } from '../../generated/kernels'
import type { Address } from '../../memory/heap'
import type { Region } from '../../memory/region'
import { newId } from '../../plan/column'
import { type Pipeline, pipelineOver } from '../../program/pipeline'
import type { Query } from '../../program/query'
import { drain } from '../../program/run'
import type { Scope } from '../../program/scope'
import { Filling } from '../../tables/filling'
import { picked, positionsTable } from '../../tables/picked'
import type { StoredColumn, Table } from '../../tables/table'
import { between } from '../../vectors/bounds'
import { type Span, widthOf } from '../../vectors/vector'
import { type ColumnKey, normalise } from './normalise'
import { Sorter } from './sorter'

export interface Sorted {
  readonly rows: number
  /** The table's rows in order, as 32-bit positions. */
  readonly positions: Address
  /** A `Mark` for each place but the first, and room for one more, if they were asked for. */
  readonly marks: Address
  readonly region: Region
}

/** The position of each of the scanned batch's rows in its table. */
export const placesOf = (scanned: Scope): Span => scanned.produce(Storage.Int32, 'scanPositions', scanned.program.scan)

/** A stable sort. The table is only borrowed. */
export async function sortRows(
  query: Query,
  table: Table,
  keys: readonly ColumnKey[],
  { marked = false } = {},
): Promise<Sorted> {
  const { rows } = table
  const [region, temporary] = [query.createRegion(), query.createRegion()]
  const positions = region.allocate(rows * widthOf(Storage.Int32))
  const sorted = { rows, positions, marks: marked ? region.allocate(rows + 1, 0) : 0, region }
  await new Sorter(query, await normalise(query, table, keys, temporary), sorted, temporary).sort()
  query.release([temporary])
  return sorted
}

const POSITION = newId()

/** For each of the table's rows, its place in order. */
export async function ranksOf(query: Query, { rows, positions }: Sorted, region: Region): Promise<StoredColumn> {
  const filling = new Filling(region, rows)
  const [ranks] = await drain(query, pipelineOver(positionsTable(POSITION, positions, rows, rows)), scope => {
    const places = { storage: Storage.Int32, bounds: between(0, Math.max(rows - 1, 0)), values: placesOf(scope) }
    return filling.write(scope, POSITION, places, scope.get(POSITION).values)
  })
  return ranks!
}

/** A flat table's first rows in order, gathered as they are needed. The pipeline takes the table over. */
export async function sortedRows(
  query: Query,
  table: Table,
  keys: readonly ColumnKey[],
  limit = Infinity,
): Promise<Pipeline> {
  const { positions, rows, region } = await sortRows(query, table, keys)
  return { ...picked(table, positions, Math.min(rows, limit)), regions: [...table.regions, region] }
}

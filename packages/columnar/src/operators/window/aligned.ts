import { simple } from '@twinframe/core/schema/schema'
import { footprintOfBlocks, loadRows } from '../../compute/spill/read'
import { materialise } from '../../compute/tables/materialise'
import { NOWHERE } from '../../memory/address'
import type { Owned, Owner } from '../../memory/owner'
import { newColumn } from '../../plan/column'
import { intoPipeline, type Pipeline, streamOf } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import { freeBytes } from '../../runtime/workspace'
import type { ColumnId } from '../../storage/column-id'
import { rowsIn, type SpilledTable } from '../../storage/spilled'
import { concatenated, flatColumn, flatTable, type RowRange, type Table } from '../../storage/table'
import { numbered, ORDINAL_ENCODING } from '../partition/reassemble'

/** The share of the free memory that a chunk's rows may take, which leaves room for their neighbours. */
const CHUNK_SHARE = 1 / 6
/** What a row's position, and a window over it, take. */
const POSITION_BYTES = 64

/** Tables on disk that have the same rows in the same order, and so can be read as one. Columns are added, and never rewritten. */
export class AlignedTables {
  /** Each row's place, from 0. It is not stored. */
  readonly position = newColumn(simple('int'), 'position')
  readonly rows: number
  /** Holds the tables. */
  readonly owner: Owner
  private readonly tables: SpilledTable[] = []

  constructor(
    private readonly query: Query,
    first: Owned<SpilledTable>,
  ) {
    this.rows = rowsIn(first)
    this.owner = query.createOwner()
    this.add(first)
  }

  add(table: Owned<SpilledTable>): void {
    this.tables.push(table)
    this.owner.adopt(table.owner)
  }

  /** A range in parts that each fit well in memory, with all that must be read to get some columns. */
  chunks(ids: readonly ColumnId[], [start, end]: RowRange = [0, this.rows]): RowRange[] {
    const footprint = this.having(ids).reduce(
      (sum, { blocks }) => sum + footprintOfBlocks(blocks),
      POSITION_BYTES * this.rows,
    )
    const size = Math.ceil((CHUNK_SHARE * freeBytes(this.query) * this.rows) / footprint)
    return Array.from({ length: Math.ceil((end - start) / size) }, (_, index) => [
      start + index * size,
      Math.min(start + (index + 1) * size, end),
    ])
  }

  /** Some columns and the position, for some ranges of rows, as a flat table. */
  async load(ids: readonly ColumnId[], ...ranges: readonly RowRange[]): Promise<Owned<Table>> {
    const { query } = this
    const parts: Owned<Table>[] = []
    for (const range of ranges) {
      const [owner, columns] = [query.createOwner(), [] as Table['columns'][]]
      for (const table of this.having(ids)) {
        const part = await loadRows(query, table, range)
        owner.adopt(part.owner)
        columns.push(part.columns)
      }
      parts.push(numbered(query, { ...this.only(ids, range[1] - range[0], columns), owner }, this.position, range[0]))
    }
    if (parts.length === 1) return parts[0]!
    const all = { ...concatenated(parts), owner: query.createOwner().adopt(...parts.map(part => part.owner)) }
    return materialise(query, intoPipeline(all), [...all.columns.keys()], { flat: true, copiesAll: true })
  }

  /** `load`, for more rows than fit. The tables must outlast the stream. */
  stream(ids: readonly ColumnId[], range: RowRange = [0, this.rows]): Owned<Pipeline> {
    const stored = this.only(
      ids,
      0,
      this.having(ids).map(({ store }) => store.shape.columns),
    )
    const shape = flatTable(0, [...stored.columns, [this.position.id, flatColumn(ORDINAL_ENCODING, NOWHERE)]])
    const load = (chunk: RowRange): Promise<Owned<Table>> => this.load(ids, chunk)
    const chunks = this.chunks(ids, range)
    async function* pieces(): AsyncGenerator<Owned<Table>> {
      for (const chunk of chunks) yield await load(chunk)
    }
    return { ...streamOf(shape, pieces, this.query.createOwner()), maxRows: range[1] - range[0] }
  }

  private having(ids: readonly ColumnId[]): SpilledTable[] {
    return this.tables.filter(({ store }) => ids.some(id => store.encodings!.has(id)))
  }

  private only(ids: readonly ColumnId[], rows: number, columns: readonly Table['columns'][]): Table {
    return flatTable(
      rows,
      columns.flatMap(some => [...some].filter(([id]) => ids.includes(id))),
    )
  }
}

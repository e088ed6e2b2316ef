// Rows on disk, in the blocks that `kernels/spill/blocks.ts` draws.
import { Storage } from '../generated/kernels'
import { NOWHERE } from '../memory/address'
import type { SpillFile } from '../memory/disk'
import type { ColumnId } from './column-id'
import { flatColumn, flatTable, type Table } from './table'
import type { Encoding } from './vector'

export type Encodings = ReadonlyMap<ColumnId, Encoding>

export interface Block {
  readonly rows: number
  readonly offset: number
  /** What it takes on disk, and how much of that is text. */
  readonly bytes: number
  readonly textBytes: number
  /** What it takes once it has been read back. */
  readonly loadedBytes: number
  readonly checksum: number
}

/** A file, and the columns that all its blocks have. */
export class SpillStore {
  /** The columns that have a validity in any block, and so get one whenever they are read. */
  readonly masked = new Set<ColumnId>()

  constructor(
    readonly file: SpillFile,
    /** If they are not given, they are those of the first table that is written. */
    public encodings?: Encodings,
  ) {}

  /** A table without rows, whose columns are encoded as those that are read back. */
  get shape(): Table {
    const columns = [...this.encodings!].map(
      ([id, encoding]) => [id, flatColumn(encoding, NOWHERE, this.masked.has(id) ? NOWHERE : undefined)] as const,
    )
    return flatTable(0, columns)
  }
}

/** Some of a store's blocks, whose rows follow each other. */
export interface SpilledTable {
  readonly store: SpillStore
  readonly blocks: readonly Block[]
}

export const rowsIn = ({ blocks }: Pick<SpilledTable, 'blocks'>): number =>
  blocks.reduce((sum, { rows }) => sum + rows, 0)

/** How a table's columns are stored on disk, where a string is always spelled out. */
export const spilledEncodings = ({ columns }: Table): Encodings =>
  new Map(
    [...columns].map(([id, { storage, bounds, dictionary }]) => [
      id,
      dictionary ? { storage: Storage.Text } : { storage, bounds },
    ]),
  )

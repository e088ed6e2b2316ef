import type { Recursion } from '@twinframe/core/graph'
import type { Owned, Owner } from '../memory/owner'
import type { ColumnId } from '../storage/column-id'
import type { Table } from '../storage/table'
import type { Query } from './query'
import type { VectorBatch } from './vector-batch'

/** Rows that are equal in all of `key` are equal in all of `dependents`. Dropping or repeating rows keeps that true. */
export interface Dependency {
  readonly key: readonly ColumnId[]
  readonly dependents: readonly ColumnId[]
  /** For one that takes work to prove, and so is checked only when it would help. */
  readonly holds?: () => boolean
}

/**
 * Rows that flow from a table through operators that hold none of them. Nothing has run yet. The owner of
 * an `Owned<Pipeline>` holds the table and all that the operators read.
 */
export interface Pipeline {
  /** For a stream, a table without rows whose columns are read as every piece's will be. */
  readonly table: Table
  /** A stream's tables, one after another. Each is released before the next is asked for, unless it `readsAhead`. */
  readonly pieces?: () => AsyncIterable<Owned<Table>>
  /** Whether a piece may be made while the one before it is still being read. */
  readonly readsAhead?: boolean
  /** Adds the operators' steps to a lane's program. It is run once for each lane, by `recurse`. */
  readonly build: (batch: VectorBatch) => Recursion<VectorBatch>
  /** Whether exactly one row comes out for each row of the table. */
  readonly keepsRows: boolean
  /** `Infinity` if it is not known. */
  readonly maxRows: number
  /** About the most rows that come out for one row of the table, if that is more than 1. */
  readonly fanOut?: number
  readonly dependencies: readonly Dependency[]
  /** Whether the table's rows count toward the progress that is reported. */
  readonly isSource?: boolean
}

/** An operator. It runs whatever its node must hold whole, and gives the pipeline that the node's rows flow from. */
export type Opener<Node extends { readonly inputs: readonly unknown[] }, Input = Node['inputs'][number]> = (
  query: Query,
  node: Node,
  open: (input: Input) => Promise<Owned<Pipeline>>,
) => Promise<Owned<Pipeline>>

export const pipelineOver = (table: Table): Pipeline => ({
  table,
  // eslint-disable-next-line require-yield -- the recursion ends here
  *build(batch) {
    return batch
  },
  keepsRows: true,
  maxRows: table.rows,
  dependencies: [],
})

/** `pipelineOver`, for a pipeline that takes the table over. */
export const intoPipeline = (table: Owned<Table>): Owned<Pipeline> => ({ ...pipelineOver(table), owner: table.owner })

/** The owner holds what the pieces are made from. */
export const streamOf = (table: Table, pieces: () => AsyncIterable<Owned<Table>>, owner: Owner): Owned<Pipeline> => ({
  ...pipelineOver(table),
  pieces,
  maxRows: Infinity,
  owner,
})

/** Adds an operator. Unless `changes` says otherwise, it keeps every row. */
export const withStage = <Rows extends Pipeline>(
  pipeline: Rows,
  stage: (batch: VectorBatch) => VectorBatch,
  changes?: Partial<Pipeline>,
): Rows => ({
  ...pipeline,
  *build(batch) {
    return stage(yield pipeline.build(batch))
  },
  ...changes,
})

/** What changes when each row gives a list's worth of rows. A batch's lists fit in memory, so they are seldom very long. */
export const exploding = ({ fanOut = 1 }: Pipeline): Partial<Pipeline> => ({
  keepsRows: false,
  maxRows: Infinity,
  fanOut: 16 * fanOut,
})

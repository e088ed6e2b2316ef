import type { Expression, Variable } from '@twinframe/core/expression/expression'
import { evaluateKey } from '../../compute/expressions/keys'
import { type Numbering, numberLikelyUniqueRows } from '../../compute/keys/clusters'
import { type Mask, type Span, Storage } from '../../generated/kernels'
import type { Owned } from '../../memory/owner'
import { idsOf } from '../../plan/column'
import type { JoinNode, Side } from '../../plan/nodes'
import type { Query } from '../../runtime/query'
import type { VectorBatch } from '../../runtime/vector-batch'
import type { Table } from '../../storage/table'

/** A side's rows as a flat table, with a column for each key. */
export interface HeldSide {
  readonly table: Owned<Table>
  readonly keys: readonly Variable[]
}

/** One side of a join, held whole, with its keys numbered. */
export interface BuildSide {
  /** Flat. */
  readonly table: Owned<Table>
  readonly numbering: Owned<Numbering>
  /** For each row of the other side, the id of its key here, or `NO_ROW`. */
  readonly lookup: (batch: VectorBatch) => Span
}

export const keysOf = ({ keys }: JoinNode, side: Side): Expression[] => keys.map(key => key[side])

/** `lookups` is about how many rows the other side has. */
export async function indexed(
  query: Query,
  node: JoinNode,
  side: Side,
  { table, keys }: HeldSide,
  lookups: number,
): Promise<BuildSide> {
  const numbering = await numberLikelyUniqueRows(query, table, idsOf(keys), lookups)
  const lookup = (batch: VectorBatch): Span => {
    const vectors = keysOf(node, side === 'left' ? 'right' : 'left').map(key => evaluateKey(batch, key))
    return numbering.index.lookup(batch, vectors, key => node.keys[key]!.nullsMatch)
  }
  return { table, numbering, lookup }
}

export const isFound = (batch: VectorBatch, rows: Span): Mask =>
  batch.produce(Storage.Byte, 'isFound', batch.rows, rows)

import type { Expression } from '@twinframe/core/expression/expression'
import { streamShape } from '../../compute/boundary/table-builder'
import { evaluateLeaf } from '../../compute/expressions/evaluate'
import { bounded } from '../../compute/spill/bounded'
import { materialise } from '../../compute/tables/materialise'
import { encodedAs } from '../../compute/vectors/convert'
import { isValid } from '../../compute/vectors/masks'
import type { Owned } from '../../memory/owner'
import { idsOf, type PlanColumn } from '../../plan/column'
import type { UnionNode } from '../../plan/nodes'
import { type Opener, type Pipeline, streamOf, withStage } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import type { VectorBatch } from '../../runtime/vector-batch'
import { widestEncoding } from '../../storage/leaves'
import type { Table } from '../../storage/table'

export interface Branch {
  /** Called when the branches before it have run. */
  readonly open: () => Promise<Owned<Pipeline>>
  /** What gives each column. */
  readonly parts: readonly Expression[]
}

function conform(batch: VectorBatch, columns: readonly PlanColumn[], parts: readonly Expression[]): VectorBatch {
  const vectors = parts.map(part => evaluateLeaf(batch, part))
  columns.forEach(({ id, schema }, index) => {
    const vector = encodedAs(batch, vectors[index]!, widestEncoding(schema))
    batch.define(id, { ...vector, validity: schema.nullable ? isValid(batch, vector) : undefined })
  })
  return batch
}

/** One branch's rows after another's, as a stream in the encoding that any of them fits. */
export function chain(
  query: Query,
  columns: readonly PlanColumn[],
  branches: Iterable<Branch> | AsyncIterable<Branch>,
): Owned<Pipeline> {
  const { operator } = query
  const owner = query.createOwner()
  const copy = (rows: Owned<Pipeline>): Promise<Owned<Table>> => {
    query.enter(operator)
    return materialise(query, rows, idsOf(columns), { copiesAll: true })
  }
  async function* pieces(): AsyncGenerator<Owned<Table>> {
    for await (const { open, parts } of branches) {
      const rows = withStage(await open(), batch => conform(batch, columns, parts))
      query.enter(operator)
      const branch = bounded(query, rows, idsOf(columns))
      // The stream may be dropped half-way through a branch.
      owner.adopt(branch.owner)
      for await (const table of branch.pieces!())
        yield await copy({ ...branch, table, pieces: undefined, owner: table.owner })
      branch.owner.release()
    }
  }
  return streamOf(streamShape(columns), pieces, owner)
}

export const openUnion: Opener<UnionNode> = async (query, { inputs, columns, parts }, open) =>
  chain(
    query,
    columns,
    inputs.map((input, index) => ({ open: () => open(input), parts: parts[index]! })),
  )

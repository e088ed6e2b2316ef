import { bounded, shapeOf, surelyFits } from '../../compute/spill/bounded'
import { materialise } from '../../compute/tables/materialise'
import type { Owned } from '../../memory/owner'
import { idsOf } from '../../plan/column'
import type { LimitNode } from '../../plan/nodes'
import { intoPipeline, type Opener, type Pipeline, streamOf } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import { freeBytes } from '../../runtime/workspace'
import type { ColumnId } from '../../storage/column-id'
import type { Table } from '../../storage/table'

/** The first rows a piece at a time, where they may be too many to hold. */
function streamFirst(
  query: Query,
  input: Owned<Pipeline>,
  ids: readonly ColumnId[],
  { count, drains }: Pick<LimitNode, 'count' | 'drains'>,
): Owned<Pipeline> {
  const { operator } = query
  const stream = bounded(query, input, ids)
  async function* pieces(): AsyncGenerator<Owned<Table>> {
    let wanted = count
    for await (const piece of stream.pieces!()) {
      query.enter(operator)
      const only = async function* (): AsyncGenerator<Owned<Table>> {
        yield piece
      }
      const kept = await materialise(query, { ...stream, pieces: only, owner: piece.owner }, ids, {
        limit: wanted,
        drains,
      })
      wanted -= kept.rows
      yield kept
      if (wanted === 0 && !drains) return
    }
  }
  return { ...streamOf(shapeOf(query, stream, ids), pieces, stream.owner), maxRows: count }
}

export const openLimit: Opener<LimitNode> = async (query, { inputs, columns, count, drains }, open) => {
  const [input, ids] = [await open(inputs[0]), [...new Set(idsOf(columns))]]
  if (input.maxRows <= count) return input
  return surelyFits(query, { ...input, maxRows: count }, ids, freeBytes(query) / 4)
    ? intoPipeline(await materialise(query, input, ids, { limit: count, drains }))
    : streamFirst(query, input, ids, { count, drains })
}

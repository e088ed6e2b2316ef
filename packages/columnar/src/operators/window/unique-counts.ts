// A join's guard counts the rows that have each key, and nearly always finds one. A hash index shows that far sooner
// than a sort does, and the count is then a constant.
import { numberLikelyUniqueRows, startsUnique } from '../../compute/keys/clusters'
import { integerConstant } from '../../compute/vectors/constants'
import type { Owned } from '../../memory/owner'
import { present, type WindowNode } from '../../plan/nodes'
import { intoPipeline, type Pipeline, withStage } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import type { ColumnId } from '../../storage/column-id'
import type { Table } from '../../storage/table'

type Counting = Pick<WindowNode, 'partitionBy' | 'orderBy' | 'frame' | 'calls'>

const onlyCountsRows = ({ partitionBy, orderBy, frame, calls }: Counting): boolean =>
  partitionBy.length > 0 &&
  orderBy.length === 0 &&
  frame.start <= 0 &&
  frame.end >= 0 &&
  calls.every(({ call }) => call.kind === 'aggregate' && call.name === 'count' && !call.filter && !call.operands[0])

/** The window's result, which takes the flat table over, if the window only counts rows and no two have the same keys. */
export async function countedIfUnique(
  query: Query,
  node: Counting,
  table: Owned<Table>,
  keys: readonly ColumnId[],
): Promise<Owned<Pipeline> | undefined> {
  if (!onlyCountsRows(node) || !(await startsUnique(query, table, keys))) return undefined
  const { count, owner } = await numberLikelyUniqueRows(query, table, keys, 0)
  owner.release()
  if (count < table.rows) return undefined
  return withStage(intoPipeline(table), batch => {
    for (const { id } of node.calls.flatMap(({ outputs }) => present(outputs)))
      batch.define(id, integerConstant(batch.program, 1))
    return batch
  })
}

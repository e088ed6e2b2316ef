import { materialise } from '../../compute/tables/materialise'
import { idsOf } from '../../plan/column'
import type { LimitNode } from '../../plan/nodes'
import { intoPipeline, type Opener } from '../../runtime/pipeline'

export const openLimit: Opener<LimitNode> = async (query, { inputs, columns, count, drains }, open) => {
  const input = await open(inputs[0])
  return input.maxRows <= count
    ? input
    : intoPipeline(await materialise(query, input, idsOf(columns), { limit: count, drains }))
}

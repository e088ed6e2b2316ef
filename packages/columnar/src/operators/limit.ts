import { idsOf } from '../plan/column'
import type { LimitNode } from '../plan/nodes'
import { pipelineOver } from '../program/pipeline'
import { materialise } from '../tables/materialise'
import type { Opener } from './open'

export const openLimit: Opener<LimitNode> = async (query, { inputs, columns, count }, open) => {
  const input = await open(inputs[0])
  return input.maxRows <= count
    ? input
    : pipelineOver(await materialise(query, input, idsOf(columns), { limit: count }))
}

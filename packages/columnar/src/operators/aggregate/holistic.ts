import type { AggregateNode } from '../../plan/nodes'
import type { Pipeline } from '../../program/pipeline'
import type { Query } from '../../program/query'

export const aggregateClusters = (_query: Query, _node: AggregateNode, _input: Pipeline): Promise<Pipeline> =>
  Promise.reject(new Error('aggregateClusters is not written yet'))

import { aggregateFunctions } from '@twinframe/core/functions/aggregates'
import { newId } from '../../plan/column'
import type { AggregateNode } from '../../plan/nodes'
import { type Pipeline, pipelineOver, withStage } from '../../program/pipeline'
import { drain } from '../../program/run'
import type { Scope } from '../../program/scope'
import { flatTable } from '../../tables/table'
import { constant } from '../../vectors/constants'
import { leavesOf, leafValues } from '../../vectors/leaves'
import type { Opener } from '../open'
import { defineOutputs, keep } from '../row-wise'
import { aggregateClusters } from './holistic'
import { LaneGroups } from './lane-groups'
import { ALIVE, mergeLanes } from './merge'
import { runningForm } from './running'

/** The one row that aggregates over a whole dataset give when it is empty. */
export const overNoRows = ({ aggregates }: AggregateNode): Pipeline =>
  withStage(pipelineOver(flatTable(1, [])), scope => {
    for (const { call, outputs } of aggregates) {
      const values = leafValues(
        call.schema,
        aggregateFunctions[call.name].nullIfEmpty ? null : call.monoid ? call.monoid.empty : 0,
      )
      defineOutputs(
        scope,
        outputs,
        leavesOf(call.schema).map((leaf, index) => constant(scope.program, leaf.schema, values[index]!)),
      )
    }
    return scope
  })

export const openAggregate: Opener<AggregateNode> = async (query, node, open) => {
  const input = await open(node.inputs[0])
  if (!node.aggregates.every(({ call }) => runningForm(call))) return aggregateClusters(query, node, input)

  const regions = { index: query.createRegion(), groups: query.createRegion() }
  const lanes = await drain(query, input, scope => new LaneGroups(query, node, scope, regions, input.maxRows))
  const { states, finishers } = lanes[0]!
  const stateIds = states.columns.map(newId)
  const table = await mergeLanes(query, lanes, stateIds, regions.groups)
  query.release([regions.index])
  if (table.rows === 0 && node.isGlobal) return overNoRows(node)

  const finish = (scope: Scope): Scope => {
    const results = finishers.map(finisher => finisher(scope, position => scope.get(stateIds[position]!)))
    node.aggregates.forEach(({ outputs }, index) => defineOutputs(scope, outputs, [results[index]!]))
    return lanes.length === 1 ? scope : keep(scope, scope.get(ALIVE).values)
  }
  return withStage(pipelineOver(table), finish, { keepsRows: lanes.length === 1 })
}

import { aggregateFunctions } from '@twinframe/core/functions/aggregates'
import { decidingKeys } from '../../keys/dependencies'
import { idsOf, newId } from '../../plan/column'
import { type AggregateNode, present } from '../../plan/nodes'
import { type Pipeline, pipelineOver, withStage } from '../../program/pipeline'
import { drain } from '../../program/run'
import type { Scope } from '../../program/scope'
import { flatTable } from '../../tables/table'
import { constant } from '../../vectors/constants'
import { leavesOf, leafValues } from '../../vectors/leaves'
import type { Opener } from '../open'
import { defineOutputs, keep } from '../row-wise'
import { Holistic, withHolistic } from './holistic'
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
  const running = { ...node, aggregates: node.aggregates.filter(({ call }) => runningForm(call)) }
  const holistic = node.aggregates.flatMap(one => (runningForm(one.call) ? [] : [new Holistic(query, input, one)]))

  const deciding = decidingKeys(node.keys, input.dependencies)
  const regions = { index: query.createRegion(), groups: query.createRegion() }
  const lanes = await drain(query, input, scope => {
    const groups = new LaneGroups(query, running, deciding, scope, regions, input.maxRows)
    for (const aggregate of holistic) aggregate.addLane(scope, groups.ids)
    return groups
  })
  const { states, finishers } = lanes[0]!
  const stateIds = states.columns.map(newId)
  const table = await mergeLanes(query, lanes, stateIds, regions.groups)
  if (table.rows === 0 && node.isGlobal) return overNoRows(node)

  const finish = (scope: Scope): Scope => {
    const results = finishers.map(finisher => finisher(scope, position => scope.get(stateIds[position]!)))
    running.aggregates.forEach(({ outputs }, index) => defineOutputs(scope, outputs, [results[index]!]))
    return lanes.length === 1 ? scope : keep(scope, scope.get(ALIVE).values)
  }
  const groups = withStage(pipelineOver(table), finish, { keepsRows: lanes.length === 1 })
  const columns = {
    keys: deciding.map(key => key.column.id),
    others: idsOf([
      ...node.keys.flatMap(key => (deciding.includes(key) ? [] : [key.column])),
      ...running.aggregates.flatMap(({ outputs }) => present(outputs)),
    ]),
  }
  const result = holistic.length === 0 ? groups : await withHolistic(query, groups, columns, lanes, holistic)
  query.release([regions.index])
  return result
}

// What is settled about an aggregate operator before it sees a row, and is the same in every pass that it makes.
import type { AggregateCall } from '@twinframe/core/expression/expression'
import { aggregateFunctions } from '@twinframe/core/functions/aggregates'
import { evaluateLeaf } from '../../compute/expressions/evaluate'
import { constant } from '../../compute/vectors/constants'
import { isTrue } from '../../compute/vectors/masks'
import type { Owned } from '../../memory/owner'
import { idsOf, type PlanColumn } from '../../plan/column'
import { type AggregateNode, type Computed, present } from '../../plan/nodes'
import { type Dependency, type Pipeline, pipelineOver, withStage } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import type { ColumnId } from '../../storage/column-id'
import { leafValues, leavesOf } from '../../storage/leaves'
import { flatTable } from '../../storage/table'
import { defineOutputs } from '../streaming/row-wise'
import { decidingKeys } from './dependencies'
import { DistinctCount } from './distinct-count'
import { eachGroup, type Grouping, stateId } from './grouping'
import { type HolisticAggregate, OverKeptRows } from './holistic'
import type { GroupingPlan } from './lane-groups'
import { type AggregateInputs, operandsOf } from './operands'
import { runningForm } from './running'
import { membersWhere } from './states'

export type AggregationNode = Pick<AggregateNode, 'keys' | 'aggregates' | 'isGlobal' | 'mayReorder'>

/** An aggregate that has no running form. */
export class Holistic {
  constructor(
    readonly computed: Computed<AggregateCall>,
    readonly operands: AggregateInputs = operandsOf(computed.call),
  ) {}

  /** For rows that an earlier pass has kept, which are its operands already. */
  overKeptRows(call = this.computed.call): Holistic {
    return new Holistic({ ...this.computed, call }, { ...this.operands, select: batch => batch })
  }

  start(query: Query, input: Pipeline): HolisticAggregate {
    const { computed, operands } = this
    return new (computed.call.name === 'countDistinct' ? DistinctCount : OverKeptRows)(query, input, computed, operands)
  }
}

export class Aggregation {
  readonly plan: GroupingPlan
  readonly running: readonly Computed<AggregateCall>[]
  readonly holistic: readonly Holistic[]

  constructor(
    readonly node: AggregationNode,
    dependencies: readonly Dependency[],
  ) {
    this.running = node.aggregates.filter(one => !one.isHolistic)
    this.holistic = node.aggregates.filter(one => one.isHolistic).map(one => new Holistic(one))
    this.plan = {
      keys: node.keys,
      deciding: decidingKeys(node.keys, dependencies),
      addStates: (members, states) =>
        this.running.map(({ call }) => {
          const filter = call.filter && isTrue(members.batch, evaluateLeaf(members.batch, call.filter))
          return runningForm(call)!(call, membersWhere(members, filter), states)
        }),
    }
  }

  get keys(): PlanColumn[] {
    return this.node.keys.map(key => key.column)
  }

  /** The keys that tell the groups apart. */
  get deciding(): PlanColumn[] {
    return this.plan.deciding.map(key => key.column)
  }

  get columns(): PlanColumn[] {
    return [...this.keys, ...this.node.aggregates.flatMap(({ outputs }) => present(outputs))]
  }

  /** What `withRunningResults` gives. */
  get runningColumns(): ColumnId[] {
    return idsOf([...this.keys, ...this.running.flatMap(({ outputs }) => present(outputs))])
  }

  /** It takes the grouping's table over. */
  withRunningResults(grouping: Grouping): Owned<Pipeline> {
    const { finishers } = grouping.lanes[0]!
    return eachGroup(grouping, batch => {
      const results = finishers.map(finisher => finisher(batch, position => batch.get(stateId(position))))
      this.running.forEach(({ outputs }, index) => defineOutputs(batch, outputs, [results[index]!]))
    })
  }

  /** The one row that aggregates over a whole dataset give when it is empty. */
  overNoRows(): Pipeline {
    return withStage(pipelineOver(flatTable(1, [])), batch => {
      for (const { call, outputs } of this.node.aggregates) {
        const empty = aggregateFunctions[call.name].nullIfEmpty ? null : call.monoid ? call.monoid.empty : 0
        const values = leafValues(call.schema, empty)
        const leaves = leavesOf(call.schema).map((leaf, index) => constant(batch.program, leaf.schema, values[index]!))
        defineOutputs(batch, outputs, leaves)
      }
      return batch
    })
  }
}

// This folder runs `groupByKey`, whose work on each group is a JavaScript function and not an aggregate. This file brings
// each group's rows together, in memory or a partition at a time, and `apply.ts` hands them to the function.
import { withKeys } from '../../compute/expressions/keys'
import { clusterRows, numberRows } from '../../compute/keys/clusters'
import { hold } from '../../compute/spill/portions'
import { load, loadRows, streamSpilled } from '../../compute/spill/read'
import { materialise } from '../../compute/tables/materialise'
import { picked } from '../../compute/tables/picked'
import { Storage } from '../../generated/kernels'
import type { Owned } from '../../memory/owner'
import { widthOf } from '../../memory/widths'
import { idsOf, type PlanColumn } from '../../plan/column'
import type { GroupsNode } from '../../plan/nodes'
import { assemble, columnsIn, splitLeaves } from '../../plan/rows'
import { type Opener, type Pipeline, pipelineOver } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import { growthFor } from '../../runtime/workspace'
import type { ColumnId } from '../../storage/column-id'
import { rowsIn, type SpilledTable } from '../../storage/spilled'
import type { Table } from '../../storage/table'
import { eachPartition, Partitions } from '../partition/partitions'
import { newOrdinal, numbering, reassemble } from '../partition/reassemble'
import { applyToGroups, type Groups } from './apply'

const ordinalsOf = ({ heap }: Query, table: Table, { id }: PlanColumn): BigInt64Array =>
  heap.view(BigInt64Array, table.columns.get(id)!.values[0]!, table.rows)

/** A flat table's groups. If it is a partition, `ordinal` says where its rows were in the input. */
async function groupsIn(
  query: Query,
  table: Owned<Table>,
  keys: readonly ColumnId[],
  ordinal?: PlanColumn,
): Promise<Owned<Groups>> {
  const { heap } = query
  const numbered = await numberRows(query, table, keys)
  const { count, region } = numbered
  const clusters = await clusterRows(query, numbered)
  const offsets = heap.view(Uint32Array, clusters.offsets, count + 1)
  const members = heap.view(Uint32Array, clusters.members, table.rows)
  const firsts = region.allocate(count * widthOf(Storage.Int32))
  heap.view(Uint32Array, firsts, count).forEach((_, group, rows) => (rows[group] = members[offsets[group]!]!))
  const ordinals = ordinal && ordinalsOf(query, table, ordinal)
  return {
    offsets,
    firsts: picked(table, firsts, count),
    rows: picked(table, clusters.members, table.rows),
    positionOf: ordinals ? index => Number(ordinals[members[index]!]) : index => members[index],
    owner: table.owner.adopt(numbered.owner),
  }
}

/** A partition that is one group. Its rows need no arranging, so they go from the disk straight to the function. */
async function oneGroup(query: Query, table: SpilledTable, ordinal: PlanColumn): Promise<Owned<Groups>> {
  const [first, rows] = [await loadRows(query, table, [0, 1]), streamSpilled(query, table)]
  const position = Number(ordinalsOf(query, first, ordinal)[0])
  return {
    offsets: [0, rowsIn(table)],
    firsts: pipelineOver(first),
    rows,
    positionOf: index => (index === 0 ? position : undefined),
    owner: first.owner.adopt(rows.owner),
  }
}

export const openGroups: Opener<GroupsNode> = async (query, node, open) => {
  const { pipeline, keys } = withKeys(await open(node.inputs[0]), splitLeaves(node.key))
  const key = assemble(node.key.schema, keys)
  const ids = [...new Set(idsOf([...keys, ...columnsIn([node.row])]))]
  return hold(query, pipeline, {
    ids,
    growth: growthFor(ids.length),
    take: rows => materialise(query, rows, ids, { flat: true }),
    inMemory: async table => applyToGroups(query, node, key, await groupsIn(query, table, idsOf(keys))),
    async onDisk(portions) {
      const ordinal = newOrdinal()
      const [partitions, withOrdinals] = [new Partitions(query, keys), numbering(query, [ordinal])]
      for await (const table of portions) await partitions.add(withOrdinals(table))
      async function* results(): AsyncGenerator<Owned<Pipeline>> {
        for await (const {
          tables: [table],
          fits,
        } of eachPartition(query, [partitions])) {
          const groups = fits
            ? groupsIn(query, await load(query, table!), idsOf(keys), ordinal)
            : oneGroup(query, table!, ordinal)
          yield applyToGroups(query, node, key, await groups, ordinal)
        }
      }
      return reassemble(query, results(), node.columns, [ordinal])
    },
  })
}

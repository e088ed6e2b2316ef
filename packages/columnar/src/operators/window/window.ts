// This folder computes window functions. A window sorts its rows' positions, gathers only what its calls read, and
// sweeps through the partitions (`in-memory.ts`). Each result goes back to its row's position, so the input's columns
// come out as they went in. Rows that do not fit in memory are split by the window's partitions, and one partition that
// is itself too large is taken in chunks (`large-partition.ts`).
import { operandsOf } from '@twinframe/core/expression/traverse'
import { hold } from '../../compute/spill/portions'
import { load } from '../../compute/spill/read'
import type { Owned } from '../../memory/owner'
import { idsOf, type PlanColumn } from '../../plan/column'
import { present, type WindowNode } from '../../plan/nodes'
import { columnsIn } from '../../plan/rows'
import { intoPipeline, type Opener, type Pipeline } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import type { ColumnId } from '../../storage/column-id'
import type { Table } from '../../storage/table'
import { eachPartition, Partitions } from '../partition/partitions'
import { newOrdinal, numbering, reassemble } from '../partition/reassemble'
import { type Limiting, type Ordering, sortingIntake, withSortKeys } from '../sort/ordering'
import { sortByColumns } from '../sort/sort'
import { type Windowing, windowOver } from './in-memory'
import { overLargePartition } from './large-partition'
import { countedIfUnique } from './unique-counts'

/** The window also holds its operands in order, and its results. */
const MORE_THAN_A_SORT = 1.25

/** Any number of rows, with some of their columns and the results of a window's calls. */
export async function windowRows(
  query: Query,
  node: Windowing & Required<Ordering> & Limiting,
  input: Owned<Pipeline>,
  carried: readonly PlanColumn[],
): Promise<Owned<Pipeline>> {
  const read = columnsIn(node.calls.flatMap(({ call }) => operandsOf(call)))
  const { pipeline, keys } = withSortKeys(input, node)
  const intake = sortingIntake(query, pipeline, idsOf([...carried, ...read]), keys, node)
  const inMemory = async (table: Owned<Table>, kept: readonly ColumnId[]): Promise<Owned<Pipeline>> =>
    (await countedIfUnique(query, node, table, idsOf(keys))) ??
    intoPipeline(await windowOver(query, node, table, keys, kept))
  return hold(query, pipeline, {
    ...intake,
    growth: MORE_THAN_A_SORT * intake.growth,
    inMemory: table => inMemory(table, idsOf(carried)),
    async onDisk(portions) {
      const ordinal = newOrdinal()
      const [partitions, withOrdinals] = [
        new Partitions(
          query,
          keys.filter(key => key.partitions),
        ),
        numbering(query, [ordinal]),
      ]
      for await (const table of portions) await partitions.add(withOrdinals(table))
      const order = keys.filter(key => !key.partitions)
      const [kept, made] = [idsOf([...carried, ordinal]), node.calls.flatMap(({ outputs }) => present(outputs))]
      async function* results(): AsyncGenerator<Owned<Pipeline>> {
        for await (const { tables, fits } of eachPartition(query, [partitions], { share: 1 / MORE_THAN_A_SORT })) {
          if (fits) yield await inMemory(await load(query, tables[0]!), kept)
          else {
            const rows = await overLargePartition(query, node, tables[0]!, order, kept)
            yield order.length === 0 ? rows : await sortByColumns(query, rows, [...kept, ...idsOf(made)], [ordinal])
          }
        }
      }
      return reassemble(query, results(), [...carried, ...made], [ordinal])
    },
  })
}

export const openWindow: Opener<WindowNode> = async (query, node, open) => {
  const made = new Set(node.calls.flatMap(({ outputs }) => idsOf(present(outputs))))
  return windowRows(
    query,
    node,
    await open(node.inputs[0]),
    node.columns.filter(({ id }) => !made.has(id)),
  )
}

// This folder holds what each action does with a plan, once it has a query to run it in. An action opens the plan's
// root operator, and puts a sink at the end of the pipeline that comes back: one that makes objects, or batches, or a
// table that outlives the query (`detach.ts`).
import type { Batch } from '@twinframe/core/engine/batch'
import type { Expression } from '@twinframe/core/expression/expression'
import { ArrayBuilder, concatAll } from '@twinframe/core/memory/large-arrays'
import type { Schema } from '@twinframe/core/schema/schema'
import { lendBatches, readBatch } from '../compute/boundary/batches'
import { readObjects } from '../compute/boundary/objects'
import { evaluate, evaluateLeaf } from '../compute/expressions/evaluate'
import { hold, portionsOf } from '../compute/spill/portions'
import { spillTables, widestEncodings } from '../compute/spill/write'
import { materialise } from '../compute/tables/materialise'
import { type Owned, Owner } from '../memory/owner'
import { open } from '../operators/open'
import { idsOf } from '../plan/column'
import { present, type QueryPlan } from '../plan/nodes'
import { columnsIn, newOutputs, splitLeaves } from '../plan/rows'
import { exchange } from '../runtime/exchange'
import { hasMemoryToSpare } from '../runtime/loan'
import { type Pipeline, pipelineOver, withStage } from '../runtime/pipeline'
import type { Query } from '../runtime/query'
import { drain, eachBatch } from '../runtime/run'
import { HeldTable } from '../storage/held'
import { rowsIn } from '../storage/spilled'
import { renamed, type Table } from '../storage/table'
import { detach } from './detach'

/** What is done in a query, with its plan. */
export type Work<Result> = (query: Query, plan: QueryPlan) => Result

/** The table is released. */
async function objectsIn<A>(query: Query, table: Owned<Table>, row: Expression, schema: Schema): Promise<A[]> {
  let rows: ArrayBuilder<A> | undefined = new ArrayBuilder<A>(table.rows)
  const { array } = rows
  await drain(query, pipelineOver(table), batch => {
    const [read, objects] = [readObjects(batch, evaluate(batch, row), schema), [] as A[]]
    batch.program.host(() => {
      for (let index = 0, count = read(objects); index < count; index++) rows!.push(objects[index]!)
    })
  })
  // The step's closure must not keep the rows alive, should V8 hold it after the caller has let them go.
  rows = undefined
  table.owner.release()
  return array
}

/** What is kept is not copied again, so it may take half of the free memory. */
const RESULT_GROWTH = 2

/** The rows are computed on all threads, and only then made into objects on this one. */
export async function collect<A>(query: Query, { root, row }: QueryPlan, schema: Schema): Promise<A[]> {
  const ids = idsOf(columnsIn([row]))
  const take = (portion: Owned<Pipeline>): Promise<Owned<Table>> => materialise(query, portion, ids)
  const parts: A[][] = []
  for await (const { taken } of portionsOf(query, await open(query, root), { ids, growth: RESULT_GROWTH, take }))
    parts.push(await objectsIn(query, taken, row, schema))
  return parts.length === 1 ? parts.pop()! : concatAll(parts.splice(0))
}

export async function* batches(query: Query, { root, row }: QueryPlan, schema: Schema): AsyncGenerator<Batch> {
  yield* eachBatch(query, await open(query, root), batch => readBatch(batch, evaluate(batch, row), schema))
}

/** A morsel's rows are lent as one batch, unless they take more than this, or than a small part of the memory. */
const LENT_BYTES = 2 ** 24

/** `batches` for a caller that borrows them, which all threads can then compute. */
export async function* lentBatches(query: Query, { root, row }: QueryPlan, schema: Schema): AsyncGenerator<Batch> {
  const pipeline = await open(query, root)
  const { memoryLimit, threads } = query.settings
  const bytes = hasMemoryToSpare(query.machine) ? Math.min(LENT_BYTES, memoryLimit / 32 / threads) : 0
  yield* exchange(query, pipeline, batch => lendBatches(batch, evaluate(batch, row), schema, bytes))
}

export async function cache(query: Query, { root, row }: QueryPlan, schema: Schema): Promise<HeldTable> {
  const expressions = splitLeaves(row)
  const { outputs } = newOutputs(schema)
  const pipeline = withStage(await open(query, root), batch => {
    outputs.forEach((column, leaf) => column && batch.define(column.id, evaluateLeaf(batch, expressions[leaf]!)))
    return batch
  })
  const leaves = outputs.flatMap((column, leaf) => (column ? [[leaf, column.id] as const] : []))
  async function* byLeaf(portions: AsyncIterable<Owned<Table>>): AsyncGenerator<Owned<Table>> {
    for await (const table of portions) yield { ...renamed(table, leaves), owner: table.owner }
  }
  return hold(query, pipeline, {
    ids: idsOf(present(outputs)),
    // A stream's rows are copied once more, to encode them tightly.
    growth: pipeline.pieces ? RESULT_GROWTH + 1 : RESULT_GROWTH,
    take: portion => detach(query, portion, present(outputs)),
    inMemory: table => new HeldTable(query.handOver(renamed(table, leaves))),
    async onDisk(portions) {
      const encodings = widestEncodings(leaves.map(([leaf]) => ({ id: leaf, schema: outputs[leaf]!.schema })))
      const { store, blocks } = await spillTables(query, byLeaf(portions), encodings)
      const owner = new Owner(query.heap).onRelease(store.file.retain())
      return new HeldTable({ ...store.shape, rows: rowsIn({ blocks }), owner }, { store, blocks })
    },
  })
}

/** Runs the plan and keeps nothing. */
export async function discard(query: Query, { root, row }: QueryPlan): Promise<void> {
  await drain(query, await open(query, root), batch => evaluate(batch, row))
}

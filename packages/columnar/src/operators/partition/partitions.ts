// This folder is how joins, aggregates, windows and groups work on more rows than fit in memory. Rows with equal keys go
// to the same partition on disk, each with its ordinal: its position in the input. The operator's usual code then runs
// on one partition at a time, and the results are merged by their ordinals (`reassemble.ts`).
//
//   input → numbered → partition 0 → operator → run 0 ┐
//                      partition 1 → operator → run 1 ┼→ the rows, in the order that memory would have given
//                      …                              ┘
//
// A partition that is still too large is split again, until it fits or has a single key.
import { literal } from '@twinframe/core/expression/build'
import { describeExpression } from '@twinframe/core/expression/describe'
import type { Variable } from '@twinframe/core/expression/expression'
import { hostValues } from '../../compute/boundary/host-values'
import { KeyIndex } from '../../compute/keys/key-index'
import { footprintOfBlocks, load, partsOf, streamSpilled } from '../../compute/spill/read'
import { createStore, writeBySegment } from '../../compute/spill/write'
import { materialiseBorrowed } from '../../compute/tables/materialise'
import { repeated } from '../../compute/vectors/constants'
import { plain } from '../../compute/vectors/convert'
import { Flow, Storage } from '../../generated/kernels'
import type { Owned, Owner } from '../../memory/owner'
import { pipelineOver, withStage } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import { drain } from '../../runtime/run'
import type { VectorBatch } from '../../runtime/vector-batch'
import { freeBytes, waysFor } from '../../runtime/workspace'
import { newId } from '../../storage/column-id'
import type { Block, SpilledTable, SpillStore } from '../../storage/spilled'
import { cutInto, excerpts, flatTable, type Table } from '../../storage/table'
import { cluster } from '../sort/clustered'
import { placeVector } from '../sort/search'

const PARTITION = newId()

/** Any odd number whose bits look random. */
const SEED_STEP = 0xd1b54a32d192ed03n

/** A column in the form that a `KeyIndex` takes. */
export type KeyColumn = Pick<Variable, 'id' | 'schema'>

/** One input's rows on disk, split by their keys. Within a partition they stay in order. */
export class Partitions {
  readonly owner: Owner
  private readonly store: SpillStore
  private readonly blocks: Block[][]

  /** Inputs that have the same seed send equal keys to partitions of the same number. */
  constructor(
    private readonly query: Query,
    readonly keys: readonly KeyColumn[],
    readonly seed = 0,
  ) {
    this.owner = query.createOwner()
    this.store = createStore(query, this.owner)
    this.blocks = Array.from({ length: waysFor(query.settings) }, () => [])
  }

  get tables(): SpilledTable[] {
    return this.blocks.map(blocks => ({ store: this.store, blocks }))
  }

  /** Takes a flat table over. At least one must be added, if only to say how the rows are encoded. */
  async add(table: Owned<Table>): Promise<void> {
    const { query } = this
    const count = this.blocks.length
    const dealt = withStage(pipelineOver(table), batch => this.deal(batch))
    const ids = await materialiseBorrowed(query, dealt, [PARTITION], { flat: true })
    const all = { ...flatTable(table.rows, [...table.columns, ...ids.columns]), owner: ids.owner.adopt(table.owner) }
    const clustered = await cluster(query, all, { id: PARTITION, count }, [], [...table.columns.keys()])
    const offsets = query.heap.view(Uint32Array, clustered.offsets, count + 1)
    const segments = this.blocks.map((_, partition) => offsets[partition + 1]! - offsets[partition]!)
    const columns = new Map([...clustered.table.columns].map(([id, column]) => [id, cutInto(segments, column)]))
    let [partition, row] = [0, 0]
    for (const block of await writeBySegment(query, this.store, { rows: table.rows, segments, columns })) {
      while (offsets[partition + 1]! <= row) partition++
      this.blocks[partition]!.push(block)
      row += block.rows
    }
    clustered.table.owner.release()
  }

  /** One of its partitions, split again. */
  async split(table: SpilledTable): Promise<Partitions> {
    const { query } = this
    const finer = new Partitions(query, this.keys, this.seed + 1)
    const parts = partsOf(table, freeBytes(query) / 2)
    for (const part of parts.length > 0 ? parts : [table]) await finer.add(await load(query, part))
    return finer
  }

  private deal(batch: VectorBatch): VectorBatch {
    const hashes = this.keys.reduce(
      (sofar, { id }) => {
        const { values, validity } = plain(batch, batch.get(id))
        return batch.produce(Storage.Int64, 'hashKey', batch.rows, sofar, values, validity ?? 0)
      },
      repeated(batch.program, Storage.Int64, BigInt.asIntN(64, BigInt(this.seed + 1) * SEED_STEP)),
    )
    const count = this.blocks.length
    batch.define(
      PARTITION,
      placeVector(batch.produce(Storage.Int32, 'partitionsOfHashes', batch.rows, hashes, count), count),
    )
    return batch
  }
}

/** It reads only as far as a second key. */
async function hasOneKey(query: Query, table: SpilledTable, keys: readonly KeyColumn[]): Promise<boolean> {
  if (keys.length === 0) return true
  const stream = streamSpilled(query, table)
  let count = 0
  const countKeys = (batch: VectorBatch): void => {
    const vectors = keys.map(({ id }) => batch.get(id))
    const index = KeyIndex.forLane(batch, batch.program.region, vectors, 0)
    index.insert(batch, vectors)
    batch.program.host(() => ((count = query.heap.kernels.countOf(index.distinct)) > 1 ? Flow.Halt : Flow.Next))
  }
  await drain(query, stream, countKeys)
  stream.owner.release()
  return count <= 1
}

/** The key of a table's first row, as an error shows it. */
async function describeKey(query: Query, table: SpilledTable, keys: readonly KeyColumn[]): Promise<string> {
  if (keys.length === 0) return 'the whole input'
  const block = await load(query, { ...table, blocks: table.blocks.slice(0, 1) })
  const parts: string[] = []
  for (const { id, schema } of keys) {
    const [value] = await hostValues(query, excerpts(block, [[0, 1]]), [id], schema)
    parts.push(describeExpression(literal(value ?? null, schema)))
  }
  block.owner.release()
  return `the key ${parts.join(', ')}`
}

/** The rows that some inputs have for some keys. */
export interface Partition {
  readonly tables: readonly SpilledTable[]
  /** If not, the first table has a single key. */
  readonly fits: boolean
}

export interface PartitionOptions {
  /** How many of the inputs, from the first, the operator holds in memory. It only streams the others. */
  readonly held?: number
  /** The share of the free memory that a partition may take. */
  readonly share?: number
}

/** Goes through inputs that were split by the same keys, and releases them. A partition lasts until the next is asked for. */
export async function* eachPartition(
  query: Query,
  inputs: readonly Partitions[],
  options: PartitionOptions = {},
): AsyncGenerator<Partition> {
  const { held = inputs.length, share = 1 } = options
  const { operator } = query
  const [{ keys }, all] = [inputs[0]!, inputs.map(input => input.tables)]
  for (const index of all[0]!.keys()) {
    query.enter(operator)
    const tables = all.map(partitions => partitions[index]!)
    if (tables.every(({ blocks }) => blocks.length === 0)) continue
    if (footprintOfBlocks(tables.slice(0, held).flatMap(({ blocks }) => blocks)) <= share * freeBytes(query))
      yield { tables, fits: true }
    else if (await hasOneKey(query, tables[0]!, keys)) {
      query.settings.onSpill?.(`large ${operator.kind} key`)
      query.largeGroups.set(operator, await describeKey(query, tables[0]!, keys))
      yield { tables, fits: false }
      query.largeGroups.delete(operator)
    } else {
      query.settings.onSpill?.('repartition')
      const finer: Partitions[] = []
      for (const [input, table] of tables.entries()) finer.push(await inputs[input]!.split(table))
      yield* eachPartition(query, finer, options)
    }
  }
  for (const { owner } of inputs) owner.release()
}

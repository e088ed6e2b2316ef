// Each kind of window call first readies what it needs of all the rows, and then gives its steps for a batch of them.
import { claimArray, SLOT_BYTES, tabulate } from '@twinframe/core/memory/large-arrays'
import type { Frame } from '@twinframe/core/engine/operations'
import { liftWindow } from '@twinframe/core/functions/plain-function'
import { buildAggregate } from '@twinframe/core/expression/build'
import type { AggregateCall, CustomWindowCall, Expression, WindowCall } from '@twinframe/core/expression/expression'
import { aggregateFunctions } from '@twinframe/core/functions/aggregates'
import type { Value } from '@twinframe/core/schema/value'
import { hostValues } from '../../compute/boundary/host-values'
import { evaluate } from '../../compute/expressions/evaluate'
import { materialiseBorrowed } from '../../compute/tables/materialise'
import { blend } from '../../compute/vectors/convert'
import { nullUnless } from '../../compute/vectors/masks'
import { Mark, type Span, Storage } from '../../generated/kernels'
import type { Owner } from '../../memory/owner'
import { pipelineOver, withStage } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import type { VectorBatch } from '../../runtime/vector-batch'
import { type ColumnId, newId } from '../../storage/column-id'
import { leavesOf } from '../../storage/leaves'
import type { Table } from '../../storage/table'
import type { Vector } from '../../storage/vector'
import { operandsOf } from '../aggregate/operands'
import { fromPlaces, type OverRanges, overRanges } from '../aggregate/over-ranges'
import { runningForm } from '../aggregate/running'
import { allPlaces, isOccupied, pickWithin, placeVector, search, valuesAt } from '../sort/search'
import { placesOf } from '../sort/sort-rows'
import type { Frames } from './frames'
import { ranking } from './ranking'
import { type Carry, sliding } from './sliding'

/** The rows in window order. */
export interface Ordered {
  readonly query: Query
  /** Flat, with the columns that the calls read. */
  readonly table: Table
  readonly frame: Frame
  /** For a chunk of a partition, what its one call has made of the rows that are not in the table. */
  readonly carry?: Carry
  /** Holds what the calls make, until the window is done. */
  readonly owner: Owner
}

export type Sweep = (frames: Frames) => readonly Vector[]

/** A flat table of columns that a stage defines, for the rows that it keeps. */
export async function derive(
  { query, table, owner }: Ordered,
  ids: readonly ColumnId[],
  stage: (batch: VectorBatch) => VectorBatch,
  keepsRows = true,
): Promise<Table> {
  const pipeline = withStage(pipelineOver(table), stage, { keepsRows })
  const derived = await materialiseBorrowed(query, pipeline, ids, { flat: true })
  owner.adopt(derived.owner)
  return derived
}

async function evaluated(ordered: Ordered, operand: Expression): Promise<[Table, ColumnId[]]> {
  const ids = leavesOf(operand.schema).map(newId)
  const table = await derive(ordered, ids, batch => {
    evaluate(batch, operand).forEach((leaf, index) => batch.define(ids[index]!, leaf))
    return batch
  })
  return [table, ids]
}

const PLACE = newId()

/** The rows that take part are brought together, and each frame becomes a range of them. */
async function holistic(ordered: Ordered, call: AggregateCall): Promise<OverRanges> {
  const { query, frame, owner } = ordered
  const operands = operandsOf(call)
  const select = (batch: VectorBatch): VectorBatch => {
    batch.define(PLACE, placeVector(placesOf(batch)))
    return operands.select(batch)
  }
  const table = await derive(ordered, [PLACE, ...operands.columns], select, false)
  const slides = Number.isFinite(frame.start) || Number.isFinite(frame.end)
  const over = await overRanges({ query, call, operands, table, slides, owner })
  if (table.rows === ordered.table.rows) return over
  return (batch, { starts, ends }) => {
    const among = (places: Span): Span =>
      search(batch, table.columns.get(PLACE)!, places, allPlaces(batch, table.rows), { inOrder: true })
    return over(batch, { starts: among(starts), ends: among(ends) })
  }
}

async function aggregate(ordered: Ordered, call: AggregateCall): Promise<Sweep> {
  const { query, table, frame, owner, carry } = ordered
  const over = await (runningForm(call) ? sliding(query, call, table, owner, carry) : holistic(ordered, call))
  const mayBeNull = (frame.start > 0 || frame.end < 0) && aggregateFunctions[call.name].nullIfEmpty
  return ({ batch, frame: ranges }) =>
    over(batch, ranges).map(leaf => nullUnless(batch, leaf, mayBeNull ? isOccupied(batch, ranges) : undefined))
}

async function custom(ordered: Ordered, { operand, fn, schema }: CustomWindowCall): Promise<Sweep> {
  const { query, table } = ordered
  const values = await hostValues(query, ...(await evaluated(ordered, operand)), operand.schema)
  const apply = liftWindow(fn)
  return ({ batch, places, partition, marks }) => {
    const allMarks = query.heap.view(Uint8Array, marks, table.rows)
    let results: readonly Value[] = []
    return fromPlaces(batch, [places, partition.starts, partition.ends], schema, (place, start, end) => {
      let group = 0
      const groupOf = (mark: Mark): number => (mark === Mark.NewValue ? ++group : group)
      if (place === start) {
        const tieGroups = tabulate(end - start, index => groupOf(allMarks[start + index]!), SLOT_BYTES)
        claimArray(end - start)
        results = apply(values.slice(start, end), tieGroups)
      }
      return results[place - start]!
    })
  }
}

export async function prepare(ordered: Ordered, call: WindowCall): Promise<Sweep> {
  switch (call.kind) {
    case 'ranking':
      return frames => [ranking(call, frames, ordered.table.rows)]
    case 'aggregate':
      return aggregate(ordered, call)
    case 'custom':
      return custom(ordered, call)
    case 'forwardFill': {
      const over = await holistic(ordered, buildAggregate('last', [call.operand]) as AggregateCall)
      return frames => over(frames.batch, { starts: frames.partition.starts, ends: frames.moved(1) })
    }
    case 'nth': {
      const operand = await evaluated(ordered, call.operand)
      return ({ batch, frame }) => valuesAt(batch, ...operand, pickWithin(batch, frame.starts, call.position, frame))
    }
    case 'shift': {
      const operand = await evaluated(ordered, call.operand)
      return ({ batch, places, partition }) => {
        const sources = pickWithin(batch, places, call.offset, partition)
        const shifted = valuesAt(batch, ...operand, sources)
        if (call.fallback.kind === 'literal' && call.fallback.value === null) return shifted
        const isInside = batch.produce(Storage.Byte, 'isFound', batch.rows, sources)
        return evaluate(batch, call.fallback).map((fallback, leaf) => blend(batch, isInside, shifted[leaf]!, fallback))
      }
    }
  }
}

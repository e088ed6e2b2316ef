// The aggregates that have no running form, over ranges of the rows that take part: a group's rows, or a frame's.
import { lift } from '@twinframe/core/functions/plain-function'
import type { AggregateCall } from '@twinframe/core/expression/expression'
import type { AggregateName } from '@twinframe/core/functions/aggregates'
import { type Schema, simple } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import { hostValues } from '../../compute/boundary/host-values'
import { computeOnHost } from '../../compute/boundary/write'
import { type Numbering, numberRows } from '../../compute/keys/clusters'
import { layoutOf } from '../../compute/lists/elements'
import { type Address, type RangeCursor, Recurrence, type Span, Storage } from '../../generated/kernels'
import type { Owner } from '../../memory/owner'
import type { Query } from '../../runtime/query'
import type { VectorBatch } from '../../runtime/vector-batch'
import type { Table } from '../../storage/table'
import type { Vector } from '../../storage/vector'
import { normalise } from '../sort/normalise'
import { isOccupied, pickWithin, placeVector, type Ranges, valuesAt } from '../sort/search'
import { ranksOf, sortRows } from '../sort/sort-rows'
import type { AggregateInputs } from './operands'

/** The leaves of a result for each range. The ranges that one lane gives it must never move back. */
export type OverRanges = (batch: VectorBatch, ranges: Ranges) => readonly Vector[]

export interface Participants {
  readonly query: Query
  readonly call: AggregateCall
  readonly operands: AggregateInputs
  /** Flat, and in order. */
  readonly table: Table
  /** Whether two ranges may overlap without being the same. */
  readonly slides: boolean
  /** Holds what each form makes, until all the ranges are done. */
  readonly owner: Owner
}

/** Computes a value from each row's places, on the host. */
export const fromPlaces = (
  batch: VectorBatch,
  places: readonly Span[],
  schema: Schema,
  compute: (...places: number[]) => Value,
): Vector[] =>
  computeOnHost(
    batch,
    places.map(span => placeVector(span)),
    places.map(() => simple('int')),
    schema,
    { kind: 'closure', meaning: numbers => compute(...(numbers as number[])) },
  )

type Form = (participants: Participants) => Promise<OverRanges>

const newRangeCursor = ({ program }: VectorBatch, distinct = 0): RangeCursor =>
  program.heap.kernels.newRangeCursor(program.region.address, distinct)

const valuesIn = ({ table, operands }: Participants): Address => table.columns.get(operands.values[0]!)!.values[0]!

const atEnd =
  (side: keyof Ranges, offset: number): Form =>
  async ({ table, operands }) =>
  (batch, ranges) =>
    valuesAt(batch, table, operands.values, pickWithin(batch, ranges[side], offset, ranges))

const best: Form = async ({ query, table, operands, owner }) => {
  const keys = await normalise(query, table, operands.keys)
  const { order } = keys
  owner.adopt(keys.owner)
  return (batch, { starts, ends }) => {
    const places = batch.produce(Storage.Int32, 'bestInRanges', batch.rows, starts, ends, order, newRangeCursor(batch))
    return valuesAt(batch, table, operands.values, places)
  }
}

async function numberValues({ query, table, operands, owner }: Participants): Promise<Numbering> {
  const numbering = await numberRows(
    query,
    table,
    operands.keys.map(key => key.id),
  )
  owner.adopt(numbering.owner)
  return numbering
}

const countDistinct: Form = async participants => {
  const { ids, count } = await numberValues(participants)
  return (batch, { starts, ends }) => {
    const counts = batch.produce(
      Storage.Int32,
      'countDistinctInRanges',
      batch.rows,
      starts,
      ends,
      ids,
      newRangeCursor(batch, count),
    )
    return [placeVector(counts, count)]
  }
}

const mode: Form = async participants => {
  const { query, table, operands, owner } = participants
  const { ids, count } = await numberValues(participants)
  const keys = await normalise(query, table, operands.keys)
  owner.adopt(keys.owner)
  return (batch, { starts, ends }) => {
    const cursor = newRangeCursor(batch, count)
    const places = batch.produce(Storage.Int32, 'modesInRanges', batch.rows, starts, ends, ids, keys.order, cursor)
    return valuesAt(batch, table, operands.values, places)
  }
}

const recurring =
  (recurrence: Recurrence): Form =>
  async participants =>
  (batch, ranges) => {
    const alpha = (participants.call.options.alpha as number | undefined) ?? 0
    const inputs = [ranges.starts, ranges.ends, valuesIn(participants), alpha, newRangeCursor(batch)] as const
    const values = batch.produce(Storage.Double, 'recurInRanges', recurrence, batch.rows, ...inputs)
    return [{ storage: Storage.Double, values, validity: isOccupied(batch, ranges) }]
  }

const collect: Form = async participants => {
  const { ids, count } =
    participants.call.name === 'collectSet' ? await numberValues(participants) : { ids: 0 as const, count: 0 }
  const region = participants.owner.createRegion()
  return (batch, ranges) => {
    const inputs = [
      valuesIn(participants),
      layoutOf(batch, participants.call.operands[0]!.schema),
      ids,
      newRangeCursor(batch, count),
      region.arena(),
    ] as const
    const values = batch.produce(Storage.Text, 'collectRanges', batch.rows, ranges.starts, ranges.ends, ...inputs)
    return [{ storage: Storage.Text, text: [region], values, validity: isOccupied(batch, ranges) }]
  }
}

const quantile: Form = async participants => {
  const { query, call, table, operands, slides, owner } = participants
  const [values, fraction] = [valuesIn(participants), call.options.fraction as number]
  const sorted = slides ? await sortRows(query, table, [{ id: operands.values[0]! }]) : undefined
  const ranks = sorted && (await ranksOf(query, sorted, owner)).values[0]!
  if (sorted) owner.adopt(sorted.owner)
  return (batch, ranges) => {
    const state = query.heap.kernels.newQuantiles(batch.program.region.address, sorted?.rows ?? 0)
    const inputs = [batch.rows, ranges.starts, ranges.ends, values] as const
    const results = sorted
      ? batch.produce(Storage.Double, 'slideQuantiles', ...inputs, ranks!, sorted.positions, fraction, state)
      : batch.produce(Storage.Double, 'selectQuantiles', ...inputs, fraction, state)
    return [{ storage: Storage.Double, values: results, validity: isOccupied(batch, ranges) }]
  }
}

const fold: Form = async ({ query, call, table, operands }) => {
  const values = await hostValues(query, table, operands.values, call.operands[0]!.schema)
  const [{ empty }, concat] = [call.monoid!, lift(call.monoid!.concat)]
  let [from, done, total] = [0, 0, empty]
  return (batch, { starts, ends }) =>
    fromPlaces(batch, [starts, ends], call.schema, (start, end) => {
      if (start !== from || end < done) [from, done, total] = [start, start, empty]
      while (done < end) total = concat(total, values[done++]!)
      return total
    })
}

const FORMS: Partial<Record<AggregateName, Form>> = {
  first: atEnd('starts', 0),
  last: atEnd('ends', -1),
  min: best,
  max: best,
  minBy: best,
  maxBy: best,
  countDistinct,
  mode,
  product: recurring(Recurrence.Product),
  exponentialAvg: recurring(Recurrence.ExponentialMean),
  collectList: collect,
  collectSet: collect,
  quantile,
  fold,
}

export const overRanges: Form = participants => FORMS[participants.call.name]!(participants)

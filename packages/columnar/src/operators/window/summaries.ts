// A frame that has no limit on one side takes in more rows than a chunk has room for. A summary stands for those rows.
import { buildAggregate, buildCall, conditional, literal } from '@twinframe/core/expression/build'
import type { AggregateCall, Expression } from '@twinframe/core/expression/expression'
import { operandsOf } from '@twinframe/core/expression/traverse'
import { orNull, simple } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import { hostValues } from '../../compute/boundary/host-values'
import { evaluate } from '../../compute/expressions/evaluate'
import { materialise } from '../../compute/tables/materialise'
import type { Owned } from '../../memory/owner'
import { idsOf } from '../../plan/column'
import { columnsIn, newOutputs } from '../../plan/rows'
import { intoPipeline, type Pipeline, withStage } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import { type ColumnId, newId } from '../../storage/column-id'
import { leavesOf } from '../../storage/leaves'
import type { RowRange } from '../../storage/table'
import { aggregateRows } from '../aggregate/aggregate'
import { picksOneRow } from '../aggregate/operands'
import { isRunning } from '../aggregate/running'
import type { AlignedTables } from './aligned'
import { type Carry, carryOver } from './sliding'

export interface Summary {
  /** Takes in the next rows on its side. */
  absorb(range: RowRange): Promise<void>
  /** The call to make on a chunk. */
  call: AggregateCall
  /** Rows to put beside the chunk's. */
  rows: readonly RowRange[]
  /** States to merge into each frame's. */
  carry?: Carry
}

export const idsReadBy = (call: Parameters<typeof operandsOf>[0]): ColumnId[] => idsOf(columnsIn(operandsOf(call)))

/** Whether a row takes part in an aggregate, as far as its filter and its first operand go. */
export function takesPart({ filter, operands: [operand] }: AggregateCall): Expression {
  const isKnown = buildCall('not', [buildCall('isNull', [operand!]) as Expression]) as Expression
  return filter ? conditional(filter, isKnown, literal(false, simple('boolean'))) : isKnown
}

/** An aggregate of all of a pipeline's rows, of which there is at least one. */
export async function aggregateOfAll(query: Query, call: AggregateCall, rows: Owned<Pipeline>): Promise<Value> {
  const { outputs, value } = newOutputs(call.schema)
  const node = { keys: [], aggregates: [{ call, outputs, isHolistic: !isRunning(call) }], isGlobal: true }
  const ids = leavesOf(call.schema).map(newId)
  const leaves = withStage(await aggregateRows(query, node, rows, idsReadBy(call)), batch => {
    evaluate(batch, value).forEach((leaf, index) => batch.define(ids[index]!, leaf))
    return batch
  })
  const table = await materialise(query, leaves, ids)
  const [result] = await hostValues(query, table, ids, call.schema)
  table.owner.release()
  return result ?? null
}

/** The states of a running aggregate. */
function ofStates(query: Query, source: AlignedTables, call: AggregateCall): Summary {
  const region = source.owner.createRegion()
  return {
    call,
    rows: [],
    carry: { maxRows: source.rows, states: [] },
    async absorb(range) {
      const table = await source.load(idsReadBy(call), range)
      this.carry = await carryOver(query, call, table, this.carry!, region)
      table.owner.release()
    },
  }
}

/** The one row that an aggregate such as `first` or `maxBy` would pick. */
function ofBestRow(query: Query, source: AlignedTables, call: AggregateCall): Summary {
  const name = ({ min: 'minBy', max: 'maxBy' } as const)[call.name as string] ?? call.name
  const operands = name === 'first' || name === 'last' ? [source.position] : [source.position, call.operands.at(-1)!]
  const where = buildAggregate(name, operands, { filter: takesPart(call), mayBeEmpty: true }) as AggregateCall
  return {
    call,
    rows: [],
    async absorb(range) {
      const table = await source.load(idsReadBy(call), ...[...this.rows, range].sort(([a], [b]) => a - b))
      const best = (await aggregateOfAll(query, where, intoPipeline(table))) as number | null
      if (best !== null) this.rows = [[best, best + 1]]
    },
  }
}

/** A fold goes on from its total so far. */
const ofTotal = (query: Query, source: AlignedTables, call: AggregateCall): Summary => ({
  call,
  rows: [],
  async absorb(range) {
    const empty = await aggregateOfAll(query, this.call, source.stream(idsReadBy(call), range))
    this.call = { ...call, monoid: { ...call.monoid!, empty } }
  },
})

/** A product or a moving average goes on from its result so far, which takes the place of the last value that it had. */
function ofRecurrence(query: Query, source: AlignedTables, call: AggregateCall): Summary {
  const last = ofBestRow(query, source, { ...call, name: 'last' })
  return {
    call,
    rows: [],
    async absorb(range) {
      const table = await source.load(idsReadBy(call), ...this.rows, range)
      const total = await aggregateOfAll(query, { ...this.call, schema: orNull(call.schema) }, intoPipeline(table))
      await last.absorb(range)
      if (total === null) return
      this.rows = last.rows
      const isLast = buildCall('eq', [source.position, literal(last.rows[0]![0], simple('int'))]) as Expression
      this.call = { ...call, operands: [conditional(isLast, literal(total, call.schema), call.operands[0]!)] }
    },
  }
}

/** Nothing, for an aggregate that needs all its rows. `side` is the side of a chunk that the rows are on. */
export function summaryFor(
  query: Query,
  source: AlignedTables,
  call: AggregateCall,
  side: 'before' | 'after',
): Summary | undefined {
  if (isRunning(call)) return ofStates(query, source, call)
  if (picksOneRow(call)) return ofBestRow(query, source, call)
  if (side === 'after') return undefined
  if (call.name === 'product' || call.name === 'exponentialAvg') return ofRecurrence(query, source, call)
  return call.name === 'fold' ? ofTotal(query, source, call) : undefined
}

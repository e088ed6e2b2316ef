// A window over one partition that does not fit in memory. The partition is sorted on disk, and each call is then put in
// terms of the few that can be computed in chunks (`chunked.ts`): a rank, for one, is a running maximum of the positions
// at which the order's keys change.
import type { Frame } from '@twinframe/core/engine/operations'
import { DataError } from '@twinframe/core/errors'
import {
  buildAggregate,
  buildCall,
  coalesced,
  conditional,
  field,
  literal,
  logical,
  tuple,
} from '@twinframe/core/expression/build'
import type { AggregateCall, Expression, RankingCall, WindowCall } from '@twinframe/core/expression/expression'
import type { AggregateName } from '@twinframe/core/functions/aggregates'
import { orNull, simple } from '@twinframe/core/schema/schema'
import { evaluate } from '../../compute/expressions/evaluate'
import { streamSpilled } from '../../compute/spill/read'
import { spill } from '../../compute/spill/write'
import type { Owned } from '../../memory/owner'
import { idsOf } from '../../plan/column'
import { present } from '../../plan/nodes'
import { columnsIn, newOutputs, splitLeaves } from '../../plan/rows'
import { type Pipeline, withStage } from '../../runtime/pipeline'
import type { Query } from '../../runtime/query'
import type { ColumnId } from '../../storage/column-id'
import type { SpilledTable } from '../../storage/spilled'
import type { ColumnKey } from '../sort/normalise'
import { sortByColumns } from '../sort/sort'
import { defineOutputs } from '../streaming/row-wise'
import { AlignedTables } from './aligned'
import { computeInChunks, type OrderedPartition } from './chunked'
import type { Windowing } from './in-memory'
import { aggregateOfAll, idsReadBy, takesPart } from './summaries'
import { windowRows } from './window'

const rows = (start: number, end: number): Frame => ({ unit: 'rows', start, end })
const [UP_TO_HERE, FROM_HERE, HERE] = [rows(-Infinity, 0), rows(0, Infinity), rows(0, 0)]

const int = (value: number): Expression => literal(value, simple('int'))
const apply = (name: Parameters<typeof buildCall>[0], ...operands: Expression[]): Expression =>
  buildCall(name, operands) as Expression
const aggregate = (name: AggregateName, operands: readonly Expression[], filter?: Expression): AggregateCall =>
  buildAggregate(name, operands, { filter, mayBeEmpty: true }) as AggregateCall
const ranking = (name: RankingCall['name']): RankingCall => ({ kind: 'ranking', name, schema: simple('int') })

/** Computes calls as columns on disk. Each method gives an expression over those columns. */
class LargePartition {
  private readonly position: Expression
  private readonly known = new Map<string, Promise<Expression>>()

  constructor(
    private readonly query: Query,
    private readonly partition: OrderedPartition,
  ) {
    this.position = partition.source.position
  }

  async compute(call: WindowCall, frame: Frame): Promise<Expression> {
    switch (call.kind) {
      case 'ranking':
        return this.rank(call)
      case 'shift':
      case 'custom':
        return this.inChunks(call, HERE)
      case 'forwardFill':
        return this.inChunks(aggregate('last', [call.operand]), UP_TO_HERE)
      case 'nth': {
        if (frame.start !== -Infinity && !this.isWhole(frame)) return this.inChunks(call, frame)
        return this.pick('first', call.operand, apply('eq', this.position, int(call.position)), frame)
      }
      case 'aggregate':
        return this.aggregate(call, frame)
    }
  }

  private isWhole({ unit, start, end }: Frame): boolean {
    return (start === -Infinity && end === Infinity) || (unit === 'range' && this.partition.keys.length === 0)
  }

  private async inChunks(call: WindowCall, frame: Frame): Promise<Expression> {
    const { outputs, value } = newOutputs(call.schema)
    await computeInChunks(this.query, this.partition, [{ call, outputs }], frame)
    return value
  }

  /** The value, null or not, of the frame's first or last row that meets a condition. */
  private async pick(
    name: 'first' | 'last',
    value: Expression,
    condition: Expression,
    frame: Frame,
  ): Promise<Expression> {
    return field(await this.aggregate(aggregate(name, [tuple([value])], condition), frame), 0)
  }

  private async aggregate(call: AggregateCall, frame: Frame): Promise<Expression> {
    const { query, partition } = this
    if (this.isWhole(frame))
      return literal(await aggregateOfAll(query, call, partition.source.stream(idsReadBy(call))), call.schema)
    const [isOpenBefore, isOpenAfter] = [frame.start === -Infinity, frame.end === Infinity]
    if (call.name === 'countDistinct' && (isOpenBefore || isOpenAfter))
      return this.aggregate(aggregate('count', [], await this.isFirstOfValue(call, isOpenAfter)), frame)
    if (frame.unit === 'rows' || !((isOpenBefore && frame.end === 0) || (isOpenAfter && frame.start === 0)))
      return this.inChunks(call, frame)
    // Rows that tie have one frame, and may be too many to hold. It is the frame in rows of the last of them, or the first.
    try {
      const running = await this.inChunks(call, { ...frame, unit: 'rows' })
      return await (isOpenBefore
        ? this.pick('first', running, await this.endsTie(), FROM_HERE)
        : this.pick('last', running, await this.startsTie(), UP_TO_HERE))
    } catch (thrown) {
      // A total may be out of range among the ties, where no frame ends.
      if (!(thrown instanceof DataError)) throw thrown
      return this.inChunks(call, frame)
    }
  }

  /** Whether a row takes part in an aggregate, and is the first to do so with its value. */
  private async isFirstOfValue(call: AggregateCall, isFromEnd: boolean): Promise<Expression> {
    const { query, position } = this
    const { source } = this.partition
    const [operand, counts] = [call.operands[0]!, takesPart(call)]
    const { outputs, value } = newOutputs(simple('int'))
    const node = {
      partitionBy: splitLeaves(conditional(counts, operand, literal(null, orNull(operand.schema)))),
      orderBy: isFromEnd ? [{ expression: position, descending: true, nullsFirst: false }] : [],
      frame: HERE,
      calls: [{ call: ranking('rowNumber'), outputs }],
    }
    source.add(
      await spill(query, await windowRows(query, node, source.stream(idsReadBy(call)), []), idsOf(present(outputs))),
    )
    return logical('and', counts, apply('eq', value, int(1)))
  }

  private once(name: string, make: () => Promise<Expression>): Promise<Expression> {
    if (!this.known.has(name)) this.known.set(name, make())
    return this.known.get(name)!
  }

  private startsTie(): Promise<Expression> {
    return this.once('starts', async () => {
      const computed = (name: RankingCall['name']) => ({ call: ranking(name), ...newOutputs(simple('int')) })
      const [rank, number] = [computed('rank'), computed('rowNumber')]
      await computeInChunks(this.query, this.partition, [rank, number], HERE)
      return apply('eq', rank.value, number.value)
    })
  }

  private endsTie(): Promise<Expression> {
    return this.once('ends', async () => {
      const operand = await this.startsTie()
      return this.inChunks(
        { kind: 'shift', operand, offset: 1, fallback: literal(true, operand.schema), schema: operand.schema },
        HERE,
      )
    })
  }

  private async rank({ name, buckets }: RankingCall): Promise<Expression> {
    const { position } = this
    const total = this.partition.source.rows
    const next = (place: Expression): Expression => apply('add', place, int(1))
    const edge = async (which: 'min' | 'max', isEdge: Expression, frame: Frame): Promise<Expression> =>
      coalesced([await this.inChunks(aggregate(which, [position], isEdge), frame), position])
    const firstTie = (): Promise<Expression> =>
      this.once('first', async () => edge('max', await this.startsTie(), UP_TO_HERE))
    switch (name) {
      case 'rowNumber':
        return next(position)
      case 'rank':
        return next(await firstTie())
      case 'denseRank':
        return this.inChunks(aggregate('count', [], await this.startsTie()), UP_TO_HERE)
      case 'percentRank':
        return apply('div', await firstTie(), int(Math.max(total - 1, 1)))
      case 'cumeDist':
        return apply('div', next(await edge('min', await this.endsTie(), FROM_HERE)), int(total))
      case 'ntile': {
        // The first tiles each have one row more than the others.
        const [size, larger] = [Math.floor(total / buckets!), total % buckets!]
        const inLarger = apply('intDiv', position, int(size + 1))
        const inSmaller = apply('intDiv', apply('sub', position, int(larger)), int(Math.max(size, 1)))
        return next(conditional(apply('lt', position, int(larger * (size + 1))), inLarger, inSmaller))
      }
    }
  }
}

/** A partition's rows in window order, with some of their columns and the results of the calls. */
export async function overLargePartition(
  query: Query,
  { calls, frame, orderBy }: Windowing,
  table: SpilledTable,
  keys: readonly ColumnKey[],
  carried: readonly ColumnId[],
): Promise<Owned<Pipeline>> {
  const ids = [...table.store.encodings!.keys()]
  const sorted =
    keys.length === 0
      ? { ...table, owner: query.createOwner() }
      : await spill(query, await sortByColumns(query, streamSpilled(query, table), ids, keys), ids)
  const source = new AlignedTables(query, sorted)
  const [partition, results] = [new LargePartition(query, { source, orderBy, keys }), [] as Expression[]]
  for (const { call } of calls) results.push(await partition.compute(call, frame))
  const stream = withStage(source.stream([...carried, ...idsOf(columnsIn(results))]), batch => {
    calls.forEach(({ outputs }, index) => defineOutputs(batch, outputs, evaluate(batch, results[index]!)))
    return batch
  })
  stream.owner.adopt(source.owner)
  return stream
}

// The first few rows of each group, found without holding the rest. Each lane keeps its own, and so all the true
// leaders are among them.
import { Storage } from '../../generated/kernels'
import type { Address } from '../../memory/heap'
import type { Region } from '../../memory/region'
import { type ColumnId, newId } from '../../plan/column'
import { type Pipeline, pipelineOver } from '../../program/pipeline'
import type { Query } from '../../program/query'
import type { Scope } from '../../program/scope'
import { materialise } from '../../tables/materialise'
import { concatenated, flatColumn, flatTable, type Table } from '../../tables/table'
import { INT64 } from '../../vectors/bounds'
import { encodingOf, type Span, type Vector, widthOf } from '../../vectors/vector'
import { type Key, levelsOf, orderOver } from './levels'
import { sortedRows } from './sort-rows'

export interface Contest {
  /** Each row's group. */
  readonly ids: Span
  readonly keys: readonly Key[]
  /** At least 1. */
  readonly limit: number
  /** Whether the later of two rows that tie comes first. */
  readonly prefersLater?: boolean
  /** What to keep of a row. */
  readonly columns: readonly (readonly [ColumnId, Vector])[]
  /** Adds steps that follow each batch's contest, given the kernel's `Leaders`. */
  readonly afterEach?: (leaders: Address) => void
}

const SEQUENCE = newId()

/** Adds the steps that keep a lane's leaders in a region. What it gives is called when they have all run. */
export function keepLeaders(scope: Scope, region: Region, contest: Contest): () => Table {
  const { program } = scope
  const { heap } = program
  const next = region.allocate(widthOf(Storage.Int64), 0)
  const numbers = scope.produce(Storage.Int64, 'sequenceNumbers', scope.rows, program.scan, next)
  const sequence: Vector = { storage: Storage.Int64, bounds: INT64, values: numbers }
  const levels = levelsOf(scope, contest.keys)
  levels.push(...levelsOf(scope, [{ vector: sequence, descending: contest.prefersLater }]))

  const lists = levels.map(({ vector }) => region.list(vector.storage))
  const leaders: Address = heap.kernels.newLeaders(region.address, contest.limit, orderOver(region, levels, lists))
  const spans = levels.map(({ vector }) => vector.values)
  const [rows, positions, slots] = [program.region.rows(), program.span(Storage.Int32), program.span(Storage.Int32)]
  program.call('contest', scope.rows, contest.ids, orderOver(region, levels, spans), leaders, rows, positions, slots)

  contest.afterEach?.(leaders)

  const winners = scope.select(rows, { positions })
  const keep = ({ storage, transient }: Omit<Vector, 'values'>, span: Span, list = region.list(storage)): Span => {
    let values = winners.inheritSpan(storage, span)
    if (transient) {
      const buffers = region.list(Storage.Text)
      program.call('growList', leaders, buffers)
      values = winners.produce(storage, 'keepSlotText', rows, slots, values, buffers, program.query.region.arena())
    }
    program.call('growList', leaders, list)
    program.call('scatter', rows, slots, values, list)
    return list
  }
  levels.forEach(({ vector }, index) => vector.transient && keep(vector, vector.values, lists[index]))
  const columns = [...contest.columns, [SEQUENCE, sequence] as const].map(([id, vector]) => ({
    id,
    encoding: { ...encodingOf(vector), transient: false },
    values: keep(vector, vector.values),
    validity: vector.validity && keep({ storage: Storage.Byte }, vector.validity),
  }))
  return () =>
    flatTable(
      heap.kernels.countOf(leaders),
      columns.map(({ id, encoding, values, validity }) => [
        id,
        flatColumn(encoding, heap.dataOf(values), validity && heap.dataOf(validity)),
      ]),
    )
}

/** All the lanes' leaders, in the order in which they came. Their region is freed. */
export async function mergeLeaders(query: Query, lanes: readonly Table[], region: Region): Promise<Pipeline> {
  const all = { ...concatenated(lanes), regions: [region] }
  const ids = [...all.columns.keys()]
  return sortedRows(query, await materialise(query, pipelineOver(all), ids, { flat: true }), ids, [{ id: SEQUENCE }])
}

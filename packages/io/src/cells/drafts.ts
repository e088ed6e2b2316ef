import type { ColumnData, FixedData } from '@twinframe/core/engine/batch'
import { scaleOf } from '@twinframe/core/functions/exact'
import { TICKS_PER_MILLISECOND } from '@twinframe/core/schema/fine-times'
import { timeUnitOf, type Schema, type TimeUnit } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import { Status } from '../generated/kernels'
import { typedColumn } from '../table/typed'
import type { EpochUnit } from '../text/epoch'
import type { Conventions } from '../text/reading'
import type { Cells } from './cells'

/** Texts are coded only while that is clearly cheaper than keeping them as they are. */
const MAX_DICTIONARY_ENTRIES = 16_384
/** Where too few of this many first texts repeat, as with identifiers, the others are not even hashed. */
const PROBED_TEXTS = 512
const EPOCH_MILLISECONDS: Partial<Record<EpochUnit, number>> = { seconds: 1000, milliseconds: 1 }
const MAX_LONG = 2n ** 63n - 1n
const NO_MARK = -1

/** A column as far as a kernel could read it. The cells' statuses say where that was. */
export interface Draft {
  readonly unparsed: number
  /** The first row whose timestamp was cut to the millisecond. */
  readonly firstCut?: number
  readonly set: (row: number, value: Value) => void
  readonly finish: () => ColumnData
}

const fixed = ({ keep }: Cells, values: FixedData['values']): ColumnData => ({ layout: 'fixed', values: keep(values) })

const numbersDraft = (
  cells: Cells,
  unparsed: number,
  values: Int32Array | Float64Array | Uint8Array,
  as32Bits = false,
): Draft => ({
  unparsed,
  set: (row, value) => void (values[row] = Number(value)),
  finish: () => fixed(cells, as32Bits ? new Float32Array(values) : values),
})

const integersDraft = (cells: Cells, schema: Schema, mark: number): Draft => {
  const { workspace, address, count } = cells
  const { buffer, kernels } = workspace
  const largest = schema.kind === 'decimal' ? 10n ** BigInt(schema.precision) - 1n : MAX_LONG
  const limit = schema.kind === 'int' ? BigInt(Number.MAX_SAFE_INTEGER) : largest < MAX_LONG ? largest : MAX_LONG
  const { statuses, codes } = address
  const values = new BigInt64Array(buffer, address.values, count)
  let wide: bigint[] | undefined
  return {
    unparsed: kernels.parseScaled(address.cells, count, address.values, statuses, mark, scaleOf(schema), limit),
    set: (row, value) => {
      const integer = BigInt(value as number | bigint)
      if (BigInt.asIntN(64, integer) !== integer) wide ??= Array.from(values)
      ;(wide ?? values)[row] = integer
    },
    finish: () => {
      if (wide) return typedColumn(wide, schema)
      return fixed(cells, kernels.narrow(address.values, count, codes) ? new Int32Array(buffer, codes, count) : values)
    },
  }
}

const fineTimesDraft = (cells: Cells, unit: TimeUnit): Draft => {
  const { workspace, address, count } = cells
  const values = new BigInt64Array(workspace.buffer, address.values, count)
  const perMillisecond = Number(TICKS_PER_MILLISECOND[unit])
  return {
    unparsed: workspace.kernels.parseFineTimes(address.cells, count, address.values, address.statuses, perMillisecond),
    set: (row, value) => void (values[row] = value as bigint),
    finish: () => fixed(cells, values),
  }
}

/** For the types that have no kernel: every cell is left over. */
const emptyDraft = (cells: Cells): Draft => {
  const { count, statuses } = cells
  cells.markPresent()
  for (let row = 0; row < count; row++) statuses[row] = statuses[row] ? Status.Leftover : Status.Empty
  const values = new Array<Value>(count).fill(null)
  return {
    unparsed: count,
    set: (row, value) => void (values[row] = value),
    finish: () => ({ layout: 'values', values }),
  }
}

/** Reads the cells that are in their type's usual spelling. Without a decimal mark, only whole numbers are. */
export const draftOf = (cells: Cells, schema: Schema, { decimal, epoch }: Conventions): Draft => {
  const unit = timeUnitOf(schema)
  if (unit) return fineTimesDraft(cells, unit)
  const { workspace, address, count } = cells
  const { buffer, kernels } = workspace
  const places = [address.cells, count, address.values, address.statuses] as const
  const doubles = new Float64Array(buffer, address.values, count)
  const mark = decimal?.charCodeAt(0) ?? NO_MARK
  switch (schema.kind) {
    case 'int':
    case 'long':
    case 'decimal':
      return integersDraft(cells, schema, mark)
    case 'float':
    case 'double':
      return numbersDraft(cells, kernels.parseDoubles(...places, mark), doubles, schema.kind === 'float')
    case 'boolean':
      return numbersDraft(cells, kernels.parseBooleans(...places), new Uint8Array(buffer, address.values, count))
    case 'date':
      return numbersDraft(cells, kernels.parseDates(...places), new Int32Array(buffer, address.values, count))
    case 'timestamp': {
      const [unparsed, unit] = [kernels.parseTimestamps(...places), epoch && EPOCH_MILLISECONDS[epoch]]
      const draft = numbersDraft(cells, unparsed - (unit ? kernels.parseEpochs(...places, unit) : 0), doubles)
      return kernels.firstCutTime() < 0 ? draft : { ...draft, firstCut: kernels.firstCutTime() }
    }
    default:
      return emptyDraft(cells)
  }
}

/** The cells' texts, as a dictionary if they repeat enough. A missing cell is null if the column may be. */
export const readStrings = (cells: Cells, nullable: boolean): ColumnData => {
  const { count, keep } = cells
  const validity = nullable && cells.markPresent() > 0 ? keep(cells.statuses) : undefined
  const limit = Math.min(count >> 1, MAX_DICTIONARY_ENTRIES)
  // About this many repeats are to be expected if there are just few enough texts, all as common.
  const repeats = Math.floor(PROBED_TEXTS ** 2 / (2 * limit + 4 * PROBED_TEXTS))
  const mayRepeat = limit <= PROBED_TEXTS || cells.distinct(PROBED_TEXTS, PROBED_TEXTS - repeats)
  const distinct = mayRepeat && cells.distinct(count, limit)
  if (!distinct) return { ...cells.copy(), validity }
  return { layout: 'dictionary', codes: keep(distinct.codes), entries: cells.copy(distinct), validity }
}

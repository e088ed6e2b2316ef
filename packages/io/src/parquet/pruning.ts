// Finds the rows that a file's statistics show no filter to need. Statistics are only as good as their writer, so any
// that are in doubt are passed over.
import { compareBytes, viewOf } from '../bytes/sequence'
import { floorOf } from './conditions'
import type { Condition, Filter, Leaf, Rows } from './decode/split'
import { COLUMN, ELEMENT, FILE, Physical, STATISTICS, type Chunk } from './metadata'
import type { Struct } from './thrift'

// The numbers are those of parquet.thrift.
const COLUMN_INDEX = { nullPages: 1, mins: 2, maxes: 3, nulls: 5 } as const
const ORDER_OF_TYPE = 1
const TRUE = 1

/** What is said of some rows of a leaf, which are a chunk's or a page's. */
interface Summary {
  readonly rows: number
  readonly nulls?: number
  readonly min?: Uint8Array
  readonly max?: Uint8Array
  /** Unless this is said, a byte array's `max` may be only the start of the greatest one. */
  readonly isMaxExact?: boolean
}

/** These gave wrong bounds: for some columns, and for negative decimals in byte arrays. */
const UNTRUSTED = { all: /^fastparquet/, decimals: /^parquet-cpp(-arrow)? version [0-3]\./ }

/** The first statistics compared everything as signed numbers, and a file says if it has learnt better. */
const isSigned = ({ form, physical }: Leaf): boolean => form !== 'unsigned' && physical < Physical.ByteArray

const hasSoundBounds = (footer: Struct, leaf: Leaf, element: Struct): boolean => {
  const writer = footer.text(FILE.createdBy) ?? ''
  if (UNTRUSTED.all.test(writer) || (leaf.form === 'bigEndian' && UNTRUSTED.decimals.test(writer))) return false
  if (leaf.form === 'bytes' && element.struct(ELEMENT.logicalType)) return false
  const orders = footer.someStructs(FILE.columnOrders)
  return leaf.index < orders.length ? orders.at(leaf.index).struct(ORDER_OF_TYPE) !== undefined : isSigned(leaf)
}

const INTEGER_SIZES: Partial<Record<Physical, number>> = {
  [Physical.Boolean]: 1,
  [Physical.Int32]: 4,
  [Physical.Int64]: 8,
}
const DIVISORS: Partial<Record<Leaf['form'], bigint>> = {
  integer: 1n,
  unsigned: 1n,
  bigEndian: 1n,
  microseconds: 1000n,
  nanoseconds: 1_000_000n,
}

const integerOf = ({ form, physical, width }: Leaf, bytes: Uint8Array): bigint | undefined => {
  const [divisor, size] = [DIVISORS[form], physical === Physical.FixedByteArray ? width : INTEGER_SIZES[physical]]
  if (!divisor || bytes.length !== size || size > 32) return undefined
  if (form === 'integer' && (physical === Physical.Int32 || physical === Physical.Int64))
    return size === 4 ? BigInt(viewOf(bytes).getInt32(0, true)) : viewOf(bytes).getBigInt64(0, true)
  const digits = form === 'bigEndian' ? [...bytes] : [...bytes].reverse()
  const bits = digits.reduce((high, byte) => (high << 8n) | BigInt(byte), 0n)
  return floorOf(form === 'unsigned' ? bits : BigInt.asIntN(8 * size, bits), divisor)
}

const fractionOf = ({ form, physical }: Leaf, bytes: Uint8Array): number => {
  if (form !== 'fraction' || bytes.length !== (physical === Physical.Float ? 4 : 8)) return NaN
  return bytes.length === 4 ? viewOf(bytes).getFloat32(0, true) : viewOf(bytes).getFloat64(0, true)
}

/** Whether no value between the bounds meets the condition. Bounds that are out of order, or NaN, say nothing. */
const excludes = (leaf: Leaf, condition: Condition, { min, max, isMaxExact }: Summary): boolean => {
  if (!min || !max) return false
  if (condition.wants === 'integers') {
    const [least, greatest] = [integerOf(leaf, min), integerOf(leaf, max)]
    if (least === undefined || greatest === undefined || least > greatest) return false
    return condition.ranges.every(([low, high]) => high < least || low > greatest)
  }
  if (condition.wants === 'fractions') {
    // The bounds leave NaN out, so they exclude nothing if NaN is needed.
    const [least, greatest] = [fractionOf(leaf, min), fractionOf(leaf, max)]
    return (
      !Number.isNaN(condition.greatest) &&
      least <= greatest &&
      (condition.greatest < least || condition.least > greatest)
    )
  }
  if (condition.wants !== 'bytes' || (leaf.form !== 'text' && leaf.form !== 'bytes') || compareBytes(min, max) > 0)
    return false
  return condition.ranges.every(
    ([low, high]) =>
      (high && compareBytes(high, min) < 0) || compareBytes(isMaxExact ? low : low.subarray(0, max.length), max) > 0,
  )
}

/** Judges one filter by the statistics of one file. */
export class Pruner {
  private readonly hasSoundBounds: boolean

  constructor(
    readonly filter: Filter,
    footer: Struct,
    element: Struct,
  ) {
    this.hasSoundBounds = hasSoundBounds(footer, filter.leaf, element)
  }

  /** Whether any row of a chunk may be needed. */
  mayNeed(chunk: Chunk, rows: number): boolean {
    return this.allows(this.summaryOf(chunk, rows))
  }

  /** Whether it is worth testing the rows of a chunk one by one. */
  mayReject(chunk: Chunk, rows: number): boolean {
    const { leaf, condition } = this.filter
    const summary = this.summaryOf(chunk, rows)
    if (condition.wants === 'null' || (leaf.nullable && summary.nulls !== 0)) return true
    if (condition.wants !== 'integers' || condition.ranges.length !== 1) return condition.wants !== 'value'
    if (condition.bitmap) return true
    const [[low, high]] = condition.ranges as [[bigint, bigint]]
    const outside = [[-(2n ** 256n), low - 1n] as const, [high + 1n, 2n ** 256n] as const]
    return !excludes(leaf, { wants: 'integers', ranges: outside }, summary)
  }

  /** The rows of the pages that may be needed, by a chunk's column index. */
  pagesNeeded(index: Struct, firstRows: readonly number[], rows: number): Rows[] {
    const [areNull, nulls] = [index.numbers(COLUMN_INDEX.nullPages), index.numbers(COLUMN_INDEX.nulls)]
    const [mins, maxes] = [index.binaries(COLUMN_INDEX.mins), index.binaries(COLUMN_INDEX.maxes)]
    const pages = firstRows.map((start, page) => ({ start, end: firstRows[page + 1] ?? rows }))
    if ([areNull, mins, maxes].some(({ length }) => length !== pages.length)) return pages
    return pages.filter(({ start, end }, page) => {
      const bounds = this.hasSoundBounds && areNull[page] !== TRUE ? { min: mins[page], max: maxes[page] } : {}
      return this.allows({
        rows: end - start,
        nulls: nulls.length === pages.length ? nulls[page] : undefined,
        ...bounds,
      })
    })
  }

  private summaryOf({ metadata }: Chunk, rows: number): Summary {
    const statistics = metadata.struct(COLUMN.statistics)
    const nulls = statistics?.number(STATISTICS.nulls)
    if (!statistics || !this.hasSoundBounds) return { rows, nulls }
    const [min, max] = [statistics.bytes(STATISTICS.min), statistics.bytes(STATISTICS.max)]
    if (min || max || !isSigned(this.filter.leaf))
      return { rows, nulls, min, max, isMaxExact: statistics.isTrue(STATISTICS.isMaxExact) }
    return { rows, nulls, min: statistics.bytes(STATISTICS.oldMin), max: statistics.bytes(STATISTICS.oldMax) }
  }

  private allows(summary: Summary): boolean {
    const { leaf, condition } = this.filter
    if (condition.wants === 'null') return leaf.nullable && summary.nulls !== 0
    if ('ranges' in condition && condition.ranges.length === 0) return false
    return !(leaf.nullable && summary.nulls === summary.rows) && !excludes(leaf, condition, summary)
  }
}

// Turns a filter on a schema's field into a condition on the file's own values. Where the conversion between the two
// could round or reorder, the condition asks only that there is a value.
import { scaleOf } from '@twinframe/core/functions/exact'
import { isExact, isFloating, timeUnitOf, type Schema } from '@twinframe/core/schema/schema'
import { MILLISECONDS_PER_DAY, type Value } from '@twinframe/core/schema/value'
import { bytesOf, textOf } from '../bytes/sequence'
import type { ColumnFilter } from '../table/file'
import type { Condition } from './decode/split'

const ANY_VALUE: Condition = { wants: 'value' }
/** Beyond every integer that a file can hold. */
const UNBOUNDED = 2n ** 256n

type Ends = readonly [Value | undefined, Value | undefined]

/** What the file's integers are multiplied by to give the schema's. */
const factorBetween = (from: Schema, to: Schema): bigint | undefined => {
  if (timeUnitOf(from) !== timeUnitOf(to)) return undefined
  if (isExact(from) && isExact(to))
    return scaleOf(to) >= scaleOf(from) ? 10n ** BigInt(scaleOf(to) - scaleOf(from)) : undefined
  if (from.kind === 'date' && to.kind === 'timestamp') return BigInt(MILLISECONDS_PER_DAY)
  return from.kind === to.kind && ['boolean', 'date', 'timestamp'].includes(to.kind) ? 1n : undefined
}

export const floorOf = (value: bigint, divisor: bigint): bigint => value / divisor - BigInt(value % divisor < 0n)

const integersWithin = (ranges: readonly (readonly [bigint | undefined, bigint | undefined])[]): Condition => ({
  wants: 'integers',
  ranges: ranges
    .map(([low = -UNBOUNDED, high = UNBOUNDED]) => [low, high] as const)
    .filter(([low, high]) => low <= high),
})

const scaled = (ranges: readonly Ends[], factor: bigint): Condition =>
  integersWithin(
    ranges.map(([low, high]) => [
      low === undefined ? undefined : -floorOf(-BigInt(low as bigint), factor),
      high === undefined ? undefined : floorOf(BigInt(high as bigint), factor),
    ]),
  )

/** For integers that are read as doubles, which is exact up to 2^53. An end beyond that sets no bound. */
const whole = ([low, high]: Ends): Condition => {
  const exact = (end: number): bigint | undefined => (Number.isSafeInteger(end) ? BigInt(end) : undefined)
  return integersWithin([[exact(Math.ceil(low as number)), exact(Math.floor(high as number))]])
}

const bytesWithin = (ranges: readonly Ends[]): Condition => {
  // Half a surrogate pair has no place in the order of UTF-8.
  if (ranges.flat().some(end => typeof end === 'string' && textOf(bytesOf(end)) !== end)) return ANY_VALUE
  const encoded = (end: Value): Uint8Array =>
    typeof end === 'string' ? bytesOf(end) : Uint8Array.from(end as Uint8Array)
  return {
    wants: 'bytes',
    ranges: ranges.map(([low, high]) => [encoded(low ?? ''), high === undefined ? undefined : encoded(high)]),
  }
}

const isBytes = ({ kind }: Schema): boolean => kind === 'string' || kind === 'binary'

/** `from` is the type in which the file's values are decoded. */
export const conditionOf = ({ column, min, max, oneOf, bitmap, isNull }: ColumnFilter, from: Schema): Condition => {
  if (isNull) return { wants: 'null' }
  const hull: Ends = [min ?? oneOf?.[0], max ?? oneOf?.at(-1)]
  if (hull.every(end => end === undefined)) return ANY_VALUE
  const [to, ranges] = [column.schema, oneOf?.map((value): Ends => [value, value]) ?? [hull]]
  const factor = factorBetween(from, to)
  if (factor === 1n && bitmap && min !== undefined && max !== undefined)
    return { wants: 'integers', ranges: [[BigInt(min as bigint), BigInt(max as bigint)]], bitmap }
  if (factor) return scaled(ranges, factor)
  if (isBytes(from) && isBytes(to)) return bytesWithin(ranges)
  if (isExact(from) && scaleOf(from) === 0 && to.kind === 'double') return whole(hull)
  const isLossless = isFloating(from) && (to.kind === from.kind || to.kind === 'double')
  const [least = -Infinity, greatest = NaN] = hull as readonly [number?, number?]
  return isLossless ? { wants: 'fractions', least, greatest } : ANY_VALUE
}

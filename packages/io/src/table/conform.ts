import type { ColumnData, FixedData, ListData, StructData, WideData } from '@twinframe/core/engine/batch'
import { valueReader } from '@twinframe/core/engine/column-data'
import { scaleOf } from '@twinframe/core/functions/exact'
import { FINE_TIME_RANGES } from '@twinframe/core/schema/fine-times'
import { elementOf, isExact, isFloating, timeUnitOf, type Schema, type StructType } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import { converterBetween, fieldSources, RANGES, type Rounding } from './convert'
import { faultOf, type FileColumn, type Fault } from './file'
import { sortedMaps } from './maps'
import { nullColumn, wordsOf } from './rows'

const WORD = 2 ** 32
/** A float holds every integer up to this. */
const FLOAT_INTEGERS = 2 ** 24

/** Integers whose reader has measured them already. */
export interface MeasuredData extends FixedData {
  /** No value lies outside these. */
  readonly extent?: readonly [number, number]
}

/** The least and greatest of the values that are not null; exact within 2^53, and nearly so beyond. */
const extentOf = (data: MeasuredData | WideData, length: number): readonly [number, number] => {
  if (data.layout === 'fixed' && data.extent) return data.extent
  const { validity } = data
  const numbers = data.layout === 'wide' ? data.words : data.values
  const words = numbers instanceof BigInt64Array ? wordsOf(numbers) : undefined
  const width = data.layout === 'wide' ? 4 : 2
  let [least, greatest] = [0, 0]
  for (let row = 0; row < length; row++) {
    let value = words ? words[(row + 1) * width - 1]! : (numbers[row] as number)
    if (words) for (let word = width - 2; word >= 0; word--) value = value * WORD + (words[row * width + word]! >>> 0)
    if ((value >= least && value <= greatest) || validity?.[row] === 0) continue
    ;[least, greatest] = [Math.min(least, value), Math.max(greatest, value)]
  }
  return [least, greatest]
}

const isInRange = (data: FixedData | WideData, length: number, to: Schema): boolean => {
  if (data.layout === 'wide' && to.kind !== 'decimal') return false
  const isNarrow = data.layout === 'fixed' && (data.values instanceof Int32Array || data.values instanceof Uint8Array)
  const isMicroseconds = timeUnitOf(to) === 'microsecond'
  if ((to.kind === 'long' && !isMicroseconds) || (to.kind === 'int' && isNarrow)) return true
  const [least, greatest] = extentOf(data, length)
  // The bounds are rounded as the values are, so one that seems to be on a bound is checked by itself.
  const { microsecond } = FINE_TIME_RANGES
  if (isMicroseconds) return least > Number(microsecond.min) && greatest < Number(microsecond.max)
  // The margin is for the rounding of large values; the few within it are checked one by one.
  const largest = to.kind === 'decimal' ? 10 ** to.precision * (1 - 2 ** -50) : Number.MAX_SAFE_INTEGER
  const { min, max } = RANGES[to.kind] ?? { min: -largest, max: largest }
  return least >= min && greatest <= max
}

/** Up to these, both operands of the division are exact, so its result is the double that the number's text would give. */
const EXACT = { integer: 1e15, scale: 22 }

const doublesOf = (data: FixedData, length: number, scale: number): FixedData | undefined => {
  const { values: integers, validity } = data
  if (scale > EXACT.scale || extentOf(data, length).some(end => Math.abs(end) >= EXACT.integer)) return undefined
  const words = integers instanceof BigInt64Array ? wordsOf(integers) : undefined
  const values = words ? new Float64Array(length) : new Float64Array(integers as Int32Array)
  if (words) for (let row = 0; row < length; row++) values[row] = words[2 * row + 1]! * WORD + (words[2 * row]! >>> 0)
  const divisor = Number(`1e${scale}`)
  if (scale > 0) for (let row = 0; row < length; row++) values[row]! /= divisor
  return { layout: 'fixed', values, validity }
}

const wholesaleScalars = (data: ColumnData, length: number, from: Schema, to: Schema): ColumnData | undefined => {
  if (data.layout !== 'fixed' && data.layout !== 'wide') return from.kind === to.kind ? data : undefined
  if (isFloating(to)) {
    if (from.kind === to.kind) return data
    if (to.kind === 'double' && isExact(from) && data.layout === 'fixed') return doublesOf(data, length, scaleOf(from))
    if (data.layout === 'wide' || data.values instanceof BigInt64Array || scaleOf(from) > 0) return undefined
    if (to.kind === 'float' && isExact(from) && extentOf(data, length).some(end => Math.abs(end) > FLOAT_INTEGERS))
      return undefined
    return { ...data, values: to.kind === 'double' ? new Float64Array(data.values) : new Float32Array(data.values) }
  }
  if (timeUnitOf(from) !== timeUnitOf(to)) return undefined
  const alike = isExact(from) && isExact(to) ? scaleOf(from) === scaleOf(to) : from.kind === to.kind
  return alike && (to.kind === 'boolean' || isInRange(data, length, to)) ? data : undefined
}

/** The column as it is, or nearly, if a look at whole arrays shows that every value fits. */
const wholesale = (
  data: ColumnData,
  length: number,
  from: Schema,
  to: Schema,
  parent?: Uint8Array,
): ColumnData | undefined => {
  if (data.layout === 'values') return undefined
  if (data.validity && !to.nullable) {
    if (data.validity.some((valid, row) => !valid && parent?.[row] !== 0)) return undefined
    const present = wholesale(data, length, from, { ...to, nullable: true }, parent)
    return present && ({ ...present, validity: undefined } as ColumnData)
  }
  if (to.kind === 'array' || to.kind === 'map') {
    const list = data as ListData
    const elements =
      from.kind === to.kind && wholesale(list.elements, list.offsets[length]!, elementOf(from), elementOf(to))
    if (!elements) return undefined
    return to.kind === 'map' ? sortedMaps({ ...list, elements }, length) : { ...list, elements }
  }
  if (to.kind !== 'struct') return wholesaleScalars(data, length, from, to)
  const struct = data as StructData
  const { fields: found } = from as StructType
  const mask =
    struct.validity && parent ? struct.validity.map((valid, row) => valid & parent[row]!) : (struct.validity ?? parent)
  const fields = fieldSources(from as StructType, to).map((source, index) =>
    source === undefined
      ? nullColumn(length)
      : wholesale(struct.fields[source]!, length, found[source]!.schema, to.fields[index]!.schema, mask),
  )
  return fields.includes(undefined) ? undefined : { ...struct, fields }
}

/** A typed file's column as the dataset's type. Each value that does not fit it adds to `faults`. */
export const conform = (
  data: ColumnData,
  length: number,
  from: Schema,
  to: FileColumn,
  faults: Fault[],
  rounding: Rounding,
): ColumnData => {
  const whole = wholesale(data, length, from, to.schema)
  if (whole) return whole
  const [read, convert] = [valueReader(data, from), converterBetween(from, to.schema, rounding)!]
  const values = Array.from({ length }, (_, row): Value => {
    try {
      return convert(read(row))
    } catch (thrown) {
      faults.push(faultOf(thrown, row, to.name))
      return null
    }
  })
  return { layout: 'values', values }
}

// Converts a stored value from the type that a file gives it to the type that the user's schema asks for. A value that
// does not fit throws a `Misfit`, which the reader reports as a bad row.
import { scaleOf } from '@twinframe/core/functions/exact'
import { comparator } from '@twinframe/core/schema/ordering'
import { formatFineTime, isFineTime, TICKS_PER_MILLISECOND } from '@twinframe/core/schema/fine-times'
import { Misfit, within } from '@twinframe/core/schema/misfit'
import {
  isExact,
  isNumber,
  timeUnitOf,
  type DecimalType,
  type MapType,
  type Schema,
  type StructType,
  type TimeUnit,
} from '@twinframe/core/schema/schema'
import { DATE_RANGE, MILLISECONDS_PER_DAY, TIMESTAMP_RANGE, type Value } from '@twinframe/core/schema/value'
import { Decimal } from 'decimal.js'
import { bytesOf, validTextOf } from '../bytes/sequence'
import { parseScalar } from '../text/parse'
import { misfit } from '../text/reading'
import { textPrinter } from '../text/print'
import { matchNames } from './names'

/** Turns a stored value of one type into one of another, or throws a `Misfit`. */
type Converter = (value: Value) => Value

/** Each is told of an exact number that a float or a double does not hold, and may throw a `Misfit`. */
export type Rounding = Partial<Record<'ofInteger' | 'ofFraction', (value: unknown, to: Schema) => void>>

type Parts = readonly Value[]

export const RANGES: Partial<Record<Schema['kind'], { readonly min: number; readonly max: number }>> = {
  date: DATE_RANGE,
  timestamp: TIMESTAMP_RANGE,
}

export const isMoment = ({ kind }: Schema): boolean => kind in RANGES

/** Converts each item, and notes in a misfit which one it was in. */
export const convertEach = <T, R>(
  items: readonly T[],
  convert: (item: T, index: number) => R,
  names?: readonly string[],
) =>
  items.map((item, index) => {
    try {
      return convert(item, index)
    } catch (thrown) {
      throw within(names?.[index] ?? index, thrown)
    }
  })

/** Puts a map's entries in the order in which engines store them. */
export const entrySorter = (type: MapType): ((entries: Value[][]) => Value) => {
  const compare = comparator(type.key)
  return entries => {
    entries.sort(([a], [b]) => compare(a!, b!))
    const repeated = entries.find(([key], index) => index > 0 && compare(entries[index - 1]![0]!, key!) === 0)
    if (repeated) throw new Misfit('a key that the map has only once', repeated[0])
    return entries
  }
}

/** For each wanted field, the position of the one that it is read from. Tuples and boxes go by position. */
export const fieldSources = (from: StructType, to: StructType): (number | undefined)[] => {
  if (to.form !== 'record' && to.fields.length === from.fields.length) return [...to.fields.keys()]
  const namesOf = ({ fields }: StructType): string[] => fields.map(({ name }) => name)
  return matchNames(namesOf(to), namesOf(from)).map(([position]) => position)
}

const structConverter = (from: StructType, to: StructType, rounding?: Rounding): Converter | undefined => {
  const converters = fieldSources(from, to).map((source, index): Converter | undefined => {
    const { schema } = to.fields[index]!
    if (source === undefined) return schema.nullable ? () => null : undefined
    const convert = converterBetween(from.fields[source]!.schema, schema, rounding)
    return convert && (parts => convert((parts as Parts)[source]!))
  })
  const names = to.fields.map(({ name }) => name)
  return converters.includes(undefined)
    ? undefined
    : parts => convertEach(converters, convert => convert!(parts), names)
}

const mapConverter = (from: MapType, to: MapType, rounding?: Rounding): Converter | undefined => {
  const [key, value, sorted] = [
    converterBetween(from.key, to.key, rounding),
    converterBetween(from.value, to.value, rounding),
    entrySorter(to),
  ]
  if (!key || !value) return undefined
  const compare = comparator(from.key)
  // Parquet's specification gives a key that is repeated its last value. The sort is stable.
  const lastOfEach = (entries: readonly Parts[]): Parts[] =>
    [...entries]
      .sort(([a], [b]) => compare(a!, b!))
      .filter(([key], index, all) => index === all.length - 1 || compare(key!, all[index + 1]![0]!) !== 0)
  return entries => sorted(convertEach(lastOfEach(entries as Parts[]), entry => [key(entry[0]!), value(entry[1]!)]))
}

const momentConverter = (from: Schema, to: Schema): Converter => {
  const { min, max } = RANGES[to.kind]!
  return value => {
    const time = (value as number) * (from.kind === 'date' ? MILLISECONDS_PER_DAY : 1)
    const converted = to.kind === 'date' ? time / MILLISECONDS_PER_DAY : time
    if (Number.isInteger(converted) && converted >= min && converted <= max) return converted
    const shown = Number.isNaN(new Date(time).getTime()) ? value : new Date(time)
    throw misfit(to, shown, converted >= min && converted <= max ? 'it has a time of day' : 'years run from 1 to 9999')
  }
}

const YEARS: Readonly<Record<TimeUnit, string>> = { microsecond: '1 to 9999', nanosecond: '1677 to 2262' }

/** From a date, or from a timestamp that was decoded in a fine unit. */
const fineTimeConverter = (from: Schema, to: Schema, unit: TimeUnit): Converter | undefined => {
  const fromUnit = from.kind === 'date' ? unit : timeUnitOf(from)
  if (!fromUnit) return undefined
  const factor = from.kind === 'date' ? BigInt(MILLISECONDS_PER_DAY) * TICKS_PER_MILLISECOND[unit] : 1n
  const [perFrom, perTo] = [TICKS_PER_MILLISECOND[fromUnit], TICKS_PER_MILLISECOND[unit]]
  return value => {
    const ticks = BigInt(value as bigint | number) * factor
    const converted = (ticks * perTo) / perFrom
    const inRange = isFineTime(converted, unit)
    if (inRange && converted * perFrom === ticks * perTo) return converted
    const shown = isFineTime((ticks * 1000n) / perFrom, 'microsecond') ? formatFineTime(ticks, fromUnit) : value
    throw misfit(
      to,
      shown,
      inRange ? 'it has nanoseconds, which timestampNanos holds' : `years run from ${YEARS[unit]}`,
    )
  }
}

/** A number's text is exact, and reading it applies the same rules as to a CSV file. */
const numberConverter = (from: Schema, to: Schema, rounding?: Rounding): Converter => {
  const print = textPrinter(from)
  if (!isExact(to) && !isExact(from)) return value => (to.kind === 'float' ? Math.fround(value as number) : value)
  const convert: Converter = value =>
    parseScalar(print(value), to as Schema<DecimalType>, { decimal: '.', onCut: () => undefined })
  const isWhole = scaleOf(from) === 0
  const onRounding = isWhole ? rounding?.ofInteger : rounding?.ofFraction
  if (isExact(to) || !onRounding) return convert
  // Up to this, every integer has a float or double of its own, and every decimal one that is spelt as it is.
  const sure = to.kind === 'float' ? 1e6 : 1e15
  return value => {
    const converted = convert(value) as number
    if (Math.abs(Number(value)) < sure) return converted
    const isLossless = isWhole
      ? Number.isFinite(converted) && BigInt(converted) === BigInt(value as bigint)
      : new Decimal(print(value)).eq(converted)
    if (!isLossless) onRounding(isWhole ? value : new Decimal(print(value)), to)
    return converted
  }
}

const presentConverter = (from: Schema, to: Schema, rounding?: Rounding): Converter | undefined => {
  if (from.kind === 'null') return value => value
  const unit = timeUnitOf(to)
  if (unit) return fineTimeConverter(from, to, unit)
  if (isNumber(from) && isNumber(to)) return numberConverter(from, to, rounding)
  if (isMoment(from) && isMoment(to)) return momentConverter(from, to)
  if (from.kind === 'struct' && to.kind === 'struct') return structConverter(from, to, rounding)
  if (from.kind === 'map' && to.kind === 'map') return mapConverter(from, to, rounding)
  if (from.kind === 'array' && to.kind === 'array') {
    const convert = converterBetween(from.element, to.element, rounding)
    return convert && (elements => convertEach(elements as Parts, convert))
  }
  if (from.kind === 'string' && to.kind === 'binary') return text => bytesOf(text as string)
  if (from.kind !== 'binary' || to.kind !== 'string') return from.kind === to.kind ? value => value : undefined
  // Older writers do not mark which of their byte arrays are text.
  return bytes => {
    const text = validTextOf(bytes as Uint8Array)
    if (text === undefined) throw misfit(to, (bytes as Uint8Array).slice(), 'it is not UTF-8')
    return text
  }
}

/** Undefined if no value of the one type could be read as the other. */
export const converterBetween = (from: Schema, to: Schema, rounding?: Rounding): Converter | undefined => {
  const convert = presentConverter(from, to, rounding)
  if (!convert) return undefined
  return value => {
    if (value === null && !to.nullable) throw misfit(to, null)
    return value === null ? null : convert(value)
  }
}

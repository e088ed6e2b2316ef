// Casts to and from `timestampMicros` and `timestampNanos`. To an engine these are longs, so its own cast would take
// the count of ticks for a number, or keep it as the unit changes.
import { describeSchema } from '../schema/describe'
import { fineTimeOf, formatFineTime, isFineTime, TICKS_PER_MILLISECOND } from '../schema/fine-times'
import { fineTimeSchema, orNull, timeUnitOf, type Schema, type TimeUnit } from '../schema/schema'
import { MILLISECONDS_PER_DAY, type Value } from '../schema/value'
import type { Application } from './application'
import { dayOf, floorTo, inTimestampRange, parseIsoTime } from './clock'
import { partsOf, plain } from './coercion'
import { DATE, STRING, TIMESTAMP, choiceOption, mismatch, operandSchema, scalar } from './declaration'
import { divideRounding } from './exact'
import { orFail } from './failure'

const [MICROS, NANOS] = [fineTimeSchema('microsecond'), fineTimeSchema('nanosecond')]
const NANOSECONDS_PER_MILLISECOND = TICKS_PER_MILLISECOND.nanosecond

const standsForTime = (schema: Schema): boolean =>
  timeUnitOf(schema) !== undefined || ['timestamp', 'date', 'string'].includes(schema.kind)

/** Whether a cast is between a fine time and another way of writing an instant. */
export const castsFineTime = (from: Schema, to: Schema): boolean =>
  timeUnitOf(from) !== timeUnitOf(to) && standsForTime(from) && standsForTime(to)

/** Whether a cast would be such a one for a part of an array, a record or a map. */
export const castsNestedFineTime = (from: Schema, to: Schema): boolean =>
  partsOf(from).some((part, index) => {
    const target = partsOf(to)[index]
    return target !== undefined && (castsFineTime(part, target) || castsNestedFineTime(part, target))
  })

const nanosecondsPerTick = (schema: Schema): bigint => {
  const unit = timeUnitOf(schema)
  if (unit) return NANOSECONDS_PER_MILLISECOND / TICKS_PER_MILLISECOND[unit]
  return NANOSECONDS_PER_MILLISECOND * BigInt(schema.kind === 'date' ? MILLISECONDS_PER_DAY : 1)
}

/** Reads the text that a cast to `timestamp` reads, with every digit. Undefined if the unit cannot hold it. */
export const fineTimeParser =
  (unit: TimeUnit) =>
  (text: string): bigint | undefined => {
    const instant = parseIsoTime(text.trim())
    return instant === undefined ? undefined : fineTimeOf(floorTo(instant, 1000), /\.(\d+)/.exec(text)?.[1] ?? '', unit)
  }

const conversionOf = (call: Application): ((value: never) => Value | undefined) => {
  const [from, to] = [operandSchema(call), call.schema]
  const [fromUnit, toUnit] = [timeUnitOf(from), timeUnitOf(to)]
  if (to.kind === 'string')
    return (ticks: bigint) => (isFineTime(ticks, fromUnit!) ? formatFineTime(ticks, fromUnit!) : undefined)
  if (from.kind === 'string') return fineTimeParser(toUnit!)
  const [size, newSize] = [nanosecondsPerTick(from), nanosecondsPerTick(toUnit ? to : TIMESTAMP)]
  return (value: number | bigint) => {
    const ticks = divideRounding(BigInt(value) * size, newSize, 'floor')
    if (toUnit) return isFineTime(ticks, toUnit) ? ticks : undefined
    const instant = inTimestampRange(Number(ticks))
    return instant !== undefined && to.kind === 'date' ? dayOf(instant) : instant
  }
}

const mayNotFit = (from: Schema, to: Schema): boolean => from.kind === 'string' || timeUnitOf(to) === 'nanosecond'

const PAIRS = [MICROS, NANOS].flatMap(fine =>
  [TIMESTAMP, DATE, STRING, fine === MICROS ? NANOS : MICROS].flatMap(other => [
    [fine, other],
    [other, fine],
  ]),
)

export const fineTimeFunctions = {
  castFineTime: scalar({
    summary:
      'One of the three casts, between a time in microseconds or nanoseconds and a timestamp, a date, ISO text or the other unit.',
    signature: ({ operands, target, options }) => {
      const [from] = operands
      if (!from || !target || !castsFineTime(from, target))
        return mismatch('a fine time, or a time to make one of', operands)
      if (options.as === 'cast' && mayNotFit(from, target)) {
        const route = `from ${describeSchema(plain(from))} to ${describeSchema(plain(target))}`
        return `could fail ${route}: use unsafeCast for null where it does, or castOrFail for an error`
      }
      return (
        choiceOption(options, 'as', ['cast', 'unsafeCast', 'castOrFail']) ?? {
          operands,
          result: orNull(plain(target), options.as === 'unsafeCast'),
        }
      )
    },
    examples: PAIRS.flatMap(([from, target]) =>
      ['unsafeCast', 'castOrFail'].map(as => ({ operands: [from!], target, options: { as } })),
    ),
    // Any long can be cast to microseconds, so even a cast from them can meet a count that is no time.
    canFail: call => call.options.as !== 'unsafeCast',
    meaning: call => {
      const convert = conversionOf(call)
      if (call.options.as === 'unsafeCast') return value => convert(value) ?? null
      return orFail(
        call,
        convert,
        () => `it is no ${describeSchema(plain(call.schema))} (unsafeCast gives null instead)`,
      )
    },
  }),
}

import { parseOffset } from '@twinframe/core/functions/clock'
import type { fineTimeFunctions } from '@twinframe/core/functions/fine-times'
import type { timeTextFunctions } from '@twinframe/core/functions/time-text'
import { bucketsOf, resolutionOf, unitOf, type timeFunctions, type TimePart } from '@twinframe/core/functions/times'
import { FINE_TIME_RANGES, TICKS_PER_MILLISECOND } from '@twinframe/core/schema/fine-times'
import { timeUnitOf, type Schema } from '@twinframe/core/schema/schema'
import { DATE_RANGE, MILLISECONDS_PER_DAY, TIMESTAMP_RANGE } from '@twinframe/core/schema/value'
import { quote } from '../sql/literals'
import { isNull, sql, type Sql } from '../sql/node'
import {
  builtIn,
  failIf,
  inJavaScript,
  outside,
  type CallContext,
  type Translation,
  type Translations,
} from './translation'

const PARTS: Readonly<Record<TimePart, (time: Sql) => Sql>> = {
  year: time => sql`year(${time})`,
  quarter: time => sql`quarter(${time})`,
  month: time => sql`month(${time})`,
  day: time => sql`day(${time})`,
  dayOfWeek: time => sql`weekday(${time}) + 1`,
  dayOfYear: time => sql`dayofyear(${time})`,
  isoWeek: time => sql`weekofyear(${time})`,
  isoYear: time => sql`extract(YEAROFWEEK FROM ${time})`,
  hour: time => sql`hour(${time})`,
  minute: time => sql`minute(${time})`,
  second: time => sql`second(${time})`,
  millisecond: time => sql`pmod(unix_millis(${time}), 1000)`,
}

/** January of the year 1 and December of 9999, as `monthOf` counts them. */
const MONTH_RANGE = { min: 13, max: 120_000 }

/** Patterns of digits and punctuation, which Java writes as twinframe does. */
const PLAIN_PATTERN = /^(?:(?:yyyy|MM|dd|HH|mm|ss|SSS)(?![yMdHmsS])[-/:., _]*)+$/

/** A date or a timestamp as the number that twinframe stores for it. */
export const storedTime = (time: Sql, { kind }: Schema): Sql =>
  kind === 'date' ? sql`bigint(unix_date(${time}))` : sql`unix_millis(${time})`

const monthOf = (time: Sql): Sql => sql`(year(${time}) * 12L + month(${time}))`

/** Moves a time by `count` times `step` of its own units. The check is in doubles, which cannot overflow. */
const moved = (context: CallContext, time: Sql, count: Sql, step: number): Sql => {
  const { schema } = context.call
  const start = storedTime(time, schema)
  const { min, max } = schema.kind === 'date' ? DATE_RANGE : TIMESTAMP_RANGE
  const end = sql`${start} + ${count} * ${step}L`
  const result = schema.kind === 'date' ? sql`date_from_unix_date(int(${end}))` : sql`timestamp_millis(${end})`
  return failIf(
    context,
    outside(sql`${start} + ${count} * ${step}D`, min, max),
    sql`if(${isNull(time)}, NULL, ${result})`,
  )
}

const addTime: Translation = (context, time, count) => {
  const unit = unitOf(context)
  const { schema } = context.call
  if (!('months' in unit)) return moved(context, time, count, unit.milliseconds / resolutionOf(schema))
  const months = sql`try_cast(${count} * ${unit.months} AS INT)`
  return failIf(
    context,
    outside(sql`${monthOf(time)} + ${count} * ${unit.months}`, MONTH_RANGE.min, MONTH_RANGE.max),
    schema.kind === 'date' ? sql`add_months(${time}, ${months})` : sql`timestampadd(MONTH, ${months}, ${time})`,
  )
}

const timeDiff: Translation = (context, a, b) => {
  const unit = unitOf(context)
  const type = context.types[0]!
  if (!('months' in unit)) {
    return sql`((${storedTime(a, type)} - ${storedTime(b, type)}) DIV ${unit.milliseconds / resolutionOf(type)}L)`
  }
  const intoMonth = (time: Sql): Sql =>
    type.kind === 'date'
      ? sql`day(${time})`
      : sql`day(${time}) * ${MILLISECONDS_PER_DAY}L + pmod(unix_millis(${time}), ${MILLISECONDS_PER_DAY})`
  const unfinished = sql`if(${a} >= ${b}, int(${intoMonth(a)} < ${intoMonth(b)}), -int(${intoMonth(b)} < ${intoMonth(a)}))`
  return sql`((${monthOf(a)} - ${monthOf(b)} - ${unfinished}) DIV ${unit.months})`
}

const timeBucket: Translation = (context, time) => {
  if ('zone' in context.options) return undefined
  const { schema } = context.call
  const [{ inMonths, size, origin }, step] = [bucketsOf(context.call), resolutionOf(schema)]
  if (!inMonths)
    return moved(context, time, sql`pmod(${storedTime(time, schema)} - ${origin / step}L, ${size / step}L)`, -1)
  const back = sql`pmod(${monthOf(time)} - ${origin + 1}, ${size})`
  const start = sql`add_months(trunc(${time}, 'month'), -int(${back}))`
  return failIf(
    context,
    sql`${monthOf(time)} - ${back} < ${MONTH_RANGE.min}`,
    schema.kind === 'date' ? start : sql`timestamp(${start})`,
  )
}

/** The rules of a named zone change from one release of Java or Node to the next, so only Node's are used. */
const zoneShift =
  (direction: 1 | -1): Translation =>
  (context, time) => {
    const zone = context.options.zone as string
    const offset = zone === 'UTC' ? 0 : parseOffset(zone)
    return offset === undefined ? undefined : moved(context, time, sql`(${direction * offset})`, 1)
  }

/** Only the cast that makes a fine time usable with the functions of dates and timestamps is in SQL. */
const castFineTime: Translation = (context, ticks) => {
  const [unit, { schema }] = [timeUnitOf(context.types[0]!), context.call]
  if (!unit || !context.canFail || (schema.kind !== 'date' && schema.kind !== 'timestamp')) return undefined
  const step = sql`${TICKS_PER_MILLISECOND[unit]}L`
  const time = sql`timestamp_millis(${ticks} DIV ${step} - int(${ticks} % ${step} < 0))`
  const { min, max } = FINE_TIME_RANGES[unit]
  const result = schema.kind === 'date' ? sql`date(${time})` : time
  return unit === 'nanosecond' ? result : failIf(context, outside(ticks, min, max), result)
}

export const timeTranslations: Translations<
  typeof timeFunctions & typeof timeTextFunctions & typeof fineTimeFunctions
> = {
  timePart: ({ options }, time) => sql`bigint(${PARTS[options.part as TimePart](time)})`,
  addTime,
  timeDiff,
  truncateTime: ({ call, options }, time) => {
    const unit = quote(options.unit as string)
    if (call.schema.kind === 'timestamp') return sql`date_trunc(${unit}, ${time})`
    return options.unit === 'day' ? time : sql`trunc(${time}, ${unit})`
  },
  timeBucket,
  endOfMonth: builtIn('last_day'),
  // `make_date` raises an error for a day that does not exist.
  makeDate: (_, year, month, day) =>
    sql`if(${outside(year, 1, 9999)}, NULL, try_cast(concat(lpad(string(${year}), 4, '0'), '-', string(${month}), '-', string(${day})) AS DATE))`,
  toZone: zoneShift(1),
  fromZone: zoneShift(-1),
  truncateInZone: inJavaScript,
  castFineTime,

  formatTime: ({ options: { pattern, zone }, types }, time) =>
    (zone === 'UTC' || types[0]!.kind === 'date') && PLAIN_PATTERN.test(pattern as string)
      ? sql`date_format(${time}, ${quote(pattern as string)})`
      : undefined,
  parseDate: inJavaScript,
  parseTimestamp: inJavaScript,
}

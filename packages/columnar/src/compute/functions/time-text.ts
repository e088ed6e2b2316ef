// Dates and timestamps to and from text in a pattern.
import { operandSchema } from '@twinframe/core/functions/declaration'
import { parseTimePattern, type TimeFields, type TimePattern } from '@twinframe/core/functions/time-patterns'
import type { timeTextFunctions } from '@twinframe/core/functions/time-text'
import { resolutionOf } from '@twinframe/core/functions/times'
import { wellFormed } from '@twinframe/core/schema/encode-scalar'
import type { Schema } from '@twinframe/core/schema/schema'
import { MILLISECONDS_PER_DAY, TIMESTAMP_RANGE } from '@twinframe/core/schema/value'
import { Division, Storage, TimeField, type TimePattern as Pattern, TokenKind } from '../../generated/kernels'
import type { VectorBatch } from '../../runtime/vector-batch'
import { between } from '../../storage/bounds'
import type { Vector } from '../../storage/vector'
import { Exact, exact } from '../vectors/exact'
import { anyOf } from '../vectors/masks'
import { type Family, unary } from './implementation'
import { constantStrings, viewsOf, writtenText } from './text'
import { orOnHost } from './undecided'
import { Clocks, OFFSETS } from './zones'

export const TIMESTAMPS = between(TIMESTAMP_RANGE.min, TIMESTAMP_RANGE.max)

const FIELDS: Readonly<Record<keyof TimeFields, TimeField>> = {
  year: TimeField.Year,
  month: TimeField.Month,
  day: TimeField.Day,
  dayOfYear: TimeField.DayOfYear,
  dayOfWeek: TimeField.DayOfWeek,
  hour: TimeField.Hour,
  clockHour: TimeField.ClockHour,
  halfDay: TimeField.HalfDay,
  minute: TimeField.Minute,
  second: TimeField.Second,
  millisecond: TimeField.Millisecond,
  offset: TimeField.Offset,
}

/** As `kernels/functions/time-patterns.ts` describes it, but for its field. */
interface Token {
  readonly kind: TokenKind
  readonly width?: number
  readonly most?: number
  readonly first?: number
  readonly texts?: readonly string[]
}

function tokenOf(part: TimePattern[number]): Token {
  if (typeof part === 'string') return { kind: TokenKind.Literal, texts: [part] }
  const { form } = part
  switch (form.kind) {
    case 'digits':
      return { kind: TokenKind.Digits, width: form.width, most: form.maxWidth }
    case 'shortYear':
      return { kind: TokenKind.ShortYear, width: 2, most: 2, first: form.century }
    case 'name':
      return { kind: TokenKind.Name, most: form.names.length, first: form.first, texts: form.names }
    case 'fraction':
      return { kind: TokenKind.Fraction, width: 1, most: form.width }
    case 'offset':
      return { kind: TokenKind.Offset, texts: [form.separator, form.zero ?? ''] }
  }
}

/** Nine places of a second, or September. */
const LONGEST_FIELD = 9
const MOST_BYTES_PER_CODE_UNIT = 3

const longestText = (pattern: TimePattern): number =>
  pattern.reduce(
    (size, part) => size + (typeof part === 'string' ? MOST_BYTES_PER_CODE_UNIT * part.length : LONGEST_FIELD),
    0,
  )

function layOut(batch: VectorBatch, pattern: TimePattern): Pattern {
  const tokens = pattern.flatMap(part => {
    const { kind, width = 0, most = 0, first = 0, texts } = tokenOf(part)
    const field = typeof part === 'string' ? 0 : FIELDS[part.field]
    return [kind, field, width, most, first, texts ? constantStrings(batch, texts) : 0]
  })
  return batch.program.region.structure<Pattern>([...Array<number>(TimeField.Count).fill(0), pattern.length, ...tokens])
}

/** Core has checked the pattern. One with half of a surrogate pair has no UTF-8, and is left to the host. */
const patternOf = (text: string): TimePattern | undefined =>
  wellFormed(text) === text ? (parseTimePattern(text) as TimePattern) : undefined

export function formatted(
  batch: VectorBatch,
  time: Vector,
  type: Schema,
  text: string,
  zone = 'UTC',
): Vector | undefined {
  const pattern = patternOf(text)
  if (!pattern) return undefined
  const instants = exact(batch, time).times(resolutionOf(type))
  const offsets = new Clocks(batch, type.kind === 'date' ? 'UTC' : zone).offsetAt(instants)
  const spans = [instants.spanIn(Storage.Int64), offsets.spanIn(Storage.Int32)] as const
  return writtenText(batch, arena =>
    batch.produce(
      Storage.Text,
      'formatTimes',
      batch.rows,
      ...spans,
      layOut(batch, pattern),
      longestText(pattern),
      arena,
    ),
  )
}

const parse = unary((batch, text, call) => {
  const pattern = patternOf(call.options.pattern as string)
  if (!pattern) return undefined
  const { program, rows } = batch
  const [offsets, undecided] = [program.span(Storage.Int32), program.span(Storage.Byte)]
  const times = batch.produce(
    Storage.Int64,
    'parseTimes',
    rows,
    viewsOf(batch, text),
    layOut(batch, pattern),
    offsets,
    undecided,
  )
  const wallClocks = new Exact(batch, Storage.Int64, times, TIMESTAMPS)
  if (call.schema.kind === 'date')
    return orOnHost(batch, call, text, wallClocks.over(MILLISECONDS_PER_DAY, Division.Floor).vector, undecided)
  const instants = pattern.some(part => typeof part !== 'string' && part.field === 'offset')
    ? wallClocks.minus(new Exact(batch, Storage.Int32, offsets, OFFSETS))
    : new Clocks(batch, call.options.zone as string).instantAt(wallClocks)
  return orOnHost(
    batch,
    call,
    text,
    instants.within(TIMESTAMPS).vector,
    anyOf(batch, [undecided, instants.beyond(TIMESTAMPS)]),
  )
})

export const timeTextImplementations: Family<typeof timeTextFunctions> = {
  formatTime: unary((batch, time, call) =>
    formatted(batch, time, operandSchema(call), call.options.pattern as string, call.options.zone as string),
  ),
  parseDate: parse,
  parseTimestamp: parse,
}

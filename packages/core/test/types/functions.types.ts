import { expectTypeOf } from 'expect-type'
import { concatWith, makeTimestamp, type CalendarDate, type Dataset, type Decimal } from 'twinframe'
import { collectSync, type ArrayURI } from 'twinframe/testkit'

interface Line {
  n: number
  maybe: number | null
  id: bigint
  price: Decimal
  code: 'a' | 'b'
  note: string | null
  day: CalendarDate
  at: Date
  prices: Decimal[]
  parts: { size: number }[] | null
}
declare const lines: Dataset<ArrayURI, Line>

const scalars = lines.select(r => ({
  clamped: r.price.clamp(0, r.maybe),
  band: r.maybe.bucket([1], ['low', 'high']),
  mapped: r.code.mapThrough({ a: 1 }),
  byMap: r.id.mapThrough(new Map([[1n, 'one']])),
  text: r.maybe.format('0'),
  due: r.day.addBusinessDays(r.maybe),
  bucket: r.at.timeBucket(15, 'minute'),
  made: makeTimestamp(r.n, 1, 1),
  joined: concatWith(' ', r.note, r.code),
  total: r.prices.arraySum(),
  sorted: r.parts.sortBy(part => part.size),
  share: r.price.allocate(r.n).over('id'),
  line: r.id.interpolate(r.day).over(),
}))
expectTypeOf(collectSync(scalars)[0]!).toEqualTypeOf<{
  clamped: Decimal
  band: string | null
  mapped: number | null
  byMap: string | null
  text: string | null
  due: CalendarDate | null
  bucket: Date
  made: Date | null
  joined: string
  total: Decimal | null
  sorted: { size: number }[] | null
  share: Decimal
  line: number
}>()

const groups = lines.groupBy('id').aggregate(r => ({
  mode: r.code.mode(),
  all: r.code.joinStrings(', ', { orderBy: r.day.desc() }),
  some: r.code.joinStrings(', ', { where: r.n.gt(0), orderBy: r.n }),
  spread: r.price.populationVariance(),
  exact: r.n.weightedAvg(r.price),
  rough: r.id.weightedAvg(r.n),
  // The aggregate, as it was before arrays had extremes of their own.
  lowest: r.prices.min(),
}))
expectTypeOf(collectSync(groups)[0]!).toEqualTypeOf<{
  id: bigint
  mode: 'a' | 'b'
  all: string
  some: string | null
  spread: number
  exact: Decimal | null
  rough: number | null
  lowest: Decimal[]
}>()

// @ts-expect-error A timestamp has no business day until it is a date in some zone.
lines.select(r => r.at.isBusinessDay())
// @ts-expect-error The edges are of the column's type.
lines.select(r => r.n.bucket(['1']))
// @ts-expect-error A date has no minutes.
lines.select(r => r.day.timeBucket(15, 'minute'))
// @ts-expect-error Only numbers have a total.
lines.select(r => r.parts.arraySum())

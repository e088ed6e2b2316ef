import { isLeft, right } from 'fp-ts/lib/Either.js'
import * as t from 'io-ts'
import { describeSchema, from, int, long, matchToType, nullable, timestampMicros, timestampNanos } from 'twinframe'
import * as g from 'twinframe/dynamic'
import { arrayEngine, arbitraryRows, collectSync } from 'twinframe/testkit'
import fc from 'fast-check'

const Change = t.type({ id: int, at: timestampMicros, fine: timestampNanos, until: nullable(timestampMicros) })
const changes = from(arrayEngine, Change, [
  { id: 1, at: 1_738_311_300_000_002n, fine: 0n, until: null },
  { id: 1, at: 1_738_311_300_000_001n, fine: 1n, until: 5n },
])

test('encodes to ISO text with every digit, and decodes that or the count', () => {
  expect(timestampMicros.encode(-1n)).toBe('1969-12-31T23:59:59.999999Z')
  expect(timestampNanos.encode(2n ** 63n - 1n)).toBe('2262-04-11T23:47:16.854775807Z')
  expect(timestampMicros.decode('2025-01-31T09:15:00.25+01:00')).toEqual(right(1_738_311_300_250_000n))
  expect(timestampNanos.decode(7n)).toEqual(right(7n))
})

test.each(['2025-01-31T08:15:00.0000001Z', '2025-02-30T00:00:00Z', '12', 2n ** 62n, new Date(0)])(
  'refuses %s',
  value => {
    expect(isLeft(timestampMicros.decode(value))).toBe(true)
  },
)

test('tells apart changes within one millisecond', () => {
  expect(collectSync(changes.groupBy('id').aggregate(c => ({ latest: c.fine.maxBy(c.at) })))).toEqual([
    { id: 1, latest: 0n },
  ])
})

test('stays a time where it is chosen, and becomes a long where it is computed with', () => {
  const columns = changes.select(c => [
    c.until.orElse(c.at),
    c.until.orElse(0n),
    c.at.sub(c.at),
    c.at.bitAnd(c.at),
    c.at.cast(long),
  ])
  expect(describeSchema(columns.schema)).toBe('[timestampMicros, timestampMicros, long, long, long]')
  expect(describeSchema(changes.aggregate(c => ({ last: c.at.max() })).schema)).toBe('{ last: timestampMicros | null }')
})

test.each([
  ['a comparison', () => changes.where(c => c.at.gt(c.fine))],
  ['a difference', () => changes.select(c => c.at.sub(c.fine))],
  ['a union', () => changes.select(c => ({ at: c.at })).unionByName(changes.select(c => ({ at: c.fine })))],
  ['asTyped', () => changes.select(c => c.at.asTyped(timestampNanos))],
  ['a union of codecs', () => from(arrayEngine, t.union([timestampNanos, timestampMicros]), [])],
  ['an implicit cast', () => changes.where(g.eq(g.col('at'), g.col('fine')))],
  ['a cast that can overflow', () => changes.select(c => c.at.cast(timestampNanos))],
  ['a cast of a part', () => changes.aggregate(c => ({ all: c.at.collectList().castOrFail(t.array(timestampNanos)) }))],
])('does not mix its two units in %s', (_, build) => {
  expect(build).toThrow(/timestampMicros|microseconds/)
})

test('is not cast implicitly to the text of its ticks', () => {
  expect(() => changes.where(g.gt(g.col('at'), g.lit(new Date(0))))).toThrow('timestampMicros and timestamp')
})

test('is matched to a type by its unit', () => {
  const unit = matchToType('fine')
    .caseType(timestampMicros, () => 'micros')
    .caseType(timestampNanos, () => 'nanos')
    .otherwiseFail()
  expect(collectSync(changes.limit(1).select(unit.as('unit')))).toEqual([{ unit: 'nanos' }])
})

test('is described as a time', () => {
  expect(collectSync(changes.describe('at'))).toMatchObject([
    { mean: null, stddev: null, min: '2025-01-31T08:15:00.000001Z', max: '2025-01-31T08:15:00.000002Z' },
  ])
})

test('is generated within its range', () => {
  const rows = fc.sample(arbitraryRows(Change), { seed: 1, numRuns: 50 }).flat()
  expect(rows.length).toBeGreaterThan(50)
  expect(rows.filter(row => !Change.is(row))).toEqual([])
})

import * as t from 'io-ts'
import { count, from, int, range, rowNumber, when } from 'twinframe'
import { columnarEngine } from 'twinframe/columnar'
import type { Loose } from '../../operators/agreement'

let engine: Loose, large: Loose, small: Loose
beforeAll(async () => {
  engine = await columnarEngine({ threads: 1 })
  const rows = Array.from({ length: 100 }, (_, id) => ({ id, group: id % 4 }))
  large = from(engine, t.type({ id: int, group: int }), rows)
  small = from(
    engine,
    t.type({ key: int, text: t.string }),
    ['0', '1', 'two'].map((text, key) => ({ key, text })),
  )
})
afterAll(() => engine.close())

const lineOf = (kind: string, plan: string) =>
  plan
    .split('\n')
    .map(line => line.trim())
    .find(line => line.startsWith(kind))!
const algorithmOf = (kind: string, dataset: Loose) =>
  / \(((?:hash|nested|range|as-of|radix|top-k|holding).*)\)$/.exec(lineOf(kind, dataset.explain()))?.[1]
const choiceOf = async (kind: string, dataset: Loose) =>
  /\[ran as ([^,]+)/.exec(lineOf(kind, await dataset.explain({ analyze: true })))?.[1]

test.each([
  ['hash join', 'innerJoin', (l: Loose, r: Loose) => l.group.eq(r.key)],
  ['nested loop', 'innerJoin', (l: Loose, r: Loose) => l.group.neq(r.key)],
  ['range join', 'innerJoin', (l: Loose, r: Loose) => l.group.lt(r.key)],
  ['as-of join', 'asOfJoin', (l: Loose, r: Loose) => l.group.gte(r.key)],
])('shows a %s', (name, verb, condition) =>
  expect(algorithmOf('join', large[verb](small, condition))).toBe(`${name}, build side: right`),
)

test('builds on the small side where order cannot be seen, and otherwise filters the large side by its keys', () => {
  const joined = small.innerJoin(large, (s: Loose, l: Loose) => s.key.eq(l.group)).select(([, l]: Loose) => l.id)
  const filtered = "hash join, build side: right, filtered by the left's keys"
  expect(algorithmOf('join', joined)).toBe(filtered)
  expect(
    algorithmOf(
      'join',
      joined.aggregate((id: Loose) => ({ first: id.first() })),
    ),
  ).toBe(filtered)
  expect(
    algorithmOf(
      'join',
      joined.aggregate((id: Loose) => ({ total: id.sum() })),
    ),
  ).toBe('hash join, build side: left')
})

test('turns the inequalities round when it builds on the left', async () => {
  const total = small.innerJoin(large, (s: Loose, l: Loose) => s.key.gt(l.id)).aggregate(() => ({ pairs: count() }))
  expect(algorithmOf('join', total)).toBe('range join, build side: left')
  expect(await total.collect()).toEqual([{ pairs: 3 }])
})

test('makes no index over a single total', () => {
  const highest = small.aggregate((s: Loose) => ({ key: s.key.max() }))
  const above = large.innerJoin(highest, (l: Loose, r: Loose) => l.id.gt(r.key))
  expect(algorithmOf('join', above)).toBe('nested loop, build side: right')
})

test('says that unique keys need no range join, and analyze shows whether they were', async () => {
  const on = (key: string) => large.innerJoin(large, (l: Loose, r: Loose) => l[key].eq(r[key]).and(l.id.lt(r.id)))
  expect(algorithmOf('join', on('id'))).toBe(
    'range join, build side: right; hash join if no key repeats on the build side',
  )
  expect(await choiceOf('join', on('id'))).toBe('hash join')
  expect(await choiceOf('join', on('group'))).toBe('range join')
})

describe.each([
  ['a kernel', (s: Loose) => s.key.intDiv(s.key.sub(2))],
  ['JavaScript', (s: Loose) => s.text.castOrFail(int)],
  [
    'a lambda',
    (s: Loose) =>
      s.text
        .split(',')
        .transform((part: Loose) => part.castOrFail(int))
        .get(0),
  ],
])('a bound that can fail in %s', (_, bound) => {
  // The guard reads both sides, and holds for no pair with the row that fails.
  const guarded = (s: Loose, l: Loose) => s.key.lt(l.group.mod(3)).and(bound(s).lte(l.id))
  const joins = (rows: Loose) => [
    large.innerJoin(rows, (l: Loose, s: Loose) => guarded(s, l)),
    rows.innerJoin(large, guarded),
  ]

  test('leaves the choice to run time on the build side, and keeps the range join on the other', async () => {
    const [onBuildSide, onProbeSide] = joins(small)
    expect(algorithmOf('join', onBuildSide)).toMatch(/^range join, .*; nested loop if .* fails on some row$/)
    expect(await choiceOf('join', onBuildSide)).toBe('nested loop')
    expect(await choiceOf('join', onProbeSide)).toBe('range join')
    for (const joined of [onBuildSide, onProbeSide]) expect(await joined.collect()).toHaveLength(75)
  })

  test('keeps the range join if no row fails', async () => {
    for (const joined of joins(small.limit(2))) {
      expect(await choiceOf('join', joined)).toBe('range join')
      expect(await joined.collect()).toHaveLength(75)
    }
  })

  test('is an error if the condition reaches it', () =>
    expect(large.innerJoin(small, (l: Loose, s: Loose) => l.id.gte(bound(s))).collect()).rejects.toMatchObject({
      name: 'DataError',
    }))

  test.each(['innerJoin', 'leftJoin', 'leftSemiJoin', 'leftAntiJoin'])(
    'is an error if the condition of %s reaches it on the probe side',
    async verb => {
      const joined = [
        small[verb](large, (s: Loose, l: Loose) => l.id.lt(bound(s).sub(1000))),
        small[verb](large, (s: Loose, l: Loose) => l.group.gt(s.key).and(l.id.lt(bound(s).sub(1000)))),
      ]
      for (const rows of joined) await expect(rows.collect()).rejects.toMatchObject({ name: 'DataError' })
    },
  )
})

test('falls back when a bound that is too deep for kernels fails', async () => {
  const bound = (s: Loose) => {
    let deep = s.key.intDiv(s.key.sub(2))
    for (let depth = 0; depth < 210; depth++) deep = when(s.key.gte(0), deep).otherwise(0)
    return deep
  }
  const joined = large.innerJoin(small, (l: Loose, s: Loose) => s.key.lt(l.group.mod(3)).and(bound(s).lte(l.id)))
  expect(await joined.count()).toBe(75)
})

test('shows how rows are put in order', async () => {
  expect(algorithmOf('sort', large.orderBy('id'))).toBe('radix sort')
  const [few, most] = [3, 50].map(limit => large.orderBy('id').limit(limit))
  expect(algorithmOf('sort', few)).toBe('top-k; radix sort if the input is known to have under 24 rows')
  expect([await choiceOf('sort', few), await choiceOf('sort', most)]).toEqual(['top-k', 'radix sort'])

  const numbered = large.withWindow((w: Loose) => w.partitionBy('group').orderByAsc('id').call(rowNumber))
  expect(algorithmOf('window', numbered)).toBe('radix sort')
  expect(
    await choiceOf(
      'window',
      numbered.where(([, place]: Loose) => place.lte(2)),
    ),
  ).toBe('top-k')
})

test('shows which aggregates hold their rows', () => {
  const groups = large.groupBy('group').aggregate((row: Loose) => ({ total: row.id.sum(), ids: row.id.collectList() }))
  expect(algorithmOf('aggregate', groups)).toBe('hash aggregate, holding the rows for collectList(id)')
  expect(
    algorithmOf(
      'aggregate',
      range(engine, 0, 3).aggregate(() => ({ rows: count() })),
    ),
  ).toBeUndefined()
})

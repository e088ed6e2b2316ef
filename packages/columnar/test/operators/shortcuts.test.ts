// Where the engine saves work in a way that is right only under some condition, and random inputs seldom test it.
import * as t from 'io-ts'
import { count, from, int, lit, nullable, range, rowNumber, struct, when } from 'twinframe'
import { createEngine } from '../../src/engine'

const Row = t.type({ a: int, b: int })
let engine
const rowsOf = (...pairs) =>
  from(
    engine,
    Row,
    pairs.map(([a, b]) => ({ a, b })),
  )

beforeAll(async () => (engine = await createEngine({ threads: 1 })))
afterAll(() => engine.close())

test.each([
  ['first', r => r.a.first(), 2],
  ['last', r => r.a.last(), 1],
  ['minBy', r => r.a.minBy(r.b), 2],
  ['maxBy', r => r.a.maxBy(r.b), 2],
  ['collectList', r => r.a.collectList(), [2, 1]],
  ['collectSet', r => r.a.collectSet(), [2, 1]],
])('keeps the sort below %s', async (_, aggregate, value) => {
  const sorted = rowsOf([1, 0], [2, 0]).orderBy(r => r.a.desc())
  expect(await sorted.aggregate(r => ({ value: aggregate(r) })).collect()).toEqual([{ value }])
})

test('keeps the order of groups below a sort by only some of their keys', async () => {
  const groups = rowsOf([0, 1], [0, 2])
    .orderBy(r => r.b.desc())
    .groupBy('a', 'b')
    .aggregate(() => ({ n: count() }))
  expect(
    await groups
      .orderBy('a')
      .select(r => r.b)
      .collect(),
  ).toEqual([2, 1])
})

test("reads ahead of a partition's top rows for lead", async () => {
  const top = rowsOf(...Array.from({ length: 500 }, (_, row) => [row + 1, 10 * (row + 1)]))
    .withWindow(w => w.orderBy('a').call(r => ({ place: rowNumber(), next: r.b.lead() })))
    .where(([, { place }]) => place.lte(1))
  expect(await top.select(([, { next }]) => next).collect()).toEqual([20])
})

test('does not part -0 from 0 by a filter before the window that has them in one partition', async () => {
  const counted = from(engine, t.number, [0, -0]).withWindow(w => w.partitionBy(x => x).call(() => count()))
  expect(await counted.where(([x]) => lit(1).div(x).gt(0)).collect()).toEqual([[0, 2]])
})

test('tells apart keys with one hash, whichever of their words differs', async () => {
  // Among this many keys, some dozens of pairs share all 32 bits of a hash.
  const keys = range(engine, 0, 600_000).select(n => ({ same: n.mod(1).cast(t.number), other: n.mul(n).div(7) }))
  expect(await keys.distinct().count()).toBe(600_000)
  expect(await keys.select('other', 'same').distinct().count()).toBe(600_000)
})

test('keeps what rounding left out of each part of a sum', async () => {
  const values = [2 ** 53, 2 ** 53, ...Array(200).fill(1), -(2 ** 54)]
  const total = from(engine, t.number, values).aggregate(x => ({ total: x.sum() }))
  expect(await total.collect()).toEqual([{ total: 200 }])
})

describe('groups by a join’s key and by the columns that came with it', () => {
  const groups = async joined =>
    (
      await joined
        .groupBy(([l, r]) => ({ key: l.a, other: r.b }))
        .aggregate(([l]) => ({ members: l.b.collectList(), rows: count() }))
        .collect()
    ).map(({ key, other, members }) => [key, other?.value ?? other, members])
  const left = () => rowsOf([1, 0], [2, 1], [1, 2])

  test('where the key decides them', async () => {
    expect(await groups(left().innerJoin(rowsOf([2, 20], [1, 10]), (l, r) => l.a.eq(r.a)))).toEqual([
      [1, 10, [0, 2]],
      [2, 20, [1]],
    ])
  })

  test('where the key repeats on the right', async () => {
    expect(await groups(left().innerJoin(rowsOf([1, 10], [1, 11]), (l, r) => l.a.eq(r.a)))).toEqual([
      [1, 10, [0, 2]],
      [1, 11, [0, 2]],
    ])
  })

  test('where it is only a part of the key', async () => {
    expect(await groups(left().innerJoin(rowsOf([1, 0], [1, 2]), (l, r) => l.a.eq(r.a).and(l.b.eq(r.b))))).toEqual([
      [1, 0, [0]],
      [1, 2, [2]],
    ])
  })

  test('where a left join matches only some of the rows with one key', async () => {
    expect(await groups(left().leftJoin(rowsOf([1, 1], [2, 0]), (l, r) => l.a.eq(r.a).and(l.b.gt(r.b))))).toEqual([
      [1, null, [0]],
      [2, 0, [1]],
      [1, 1, [2]],
    ])
  })
})

describe('on all threads', () => {
  let threaded
  beforeAll(async () => (threaded = await createEngine({ threads: 3, batchSize: 16, morselSize: 32, parallelRows: 1 })))
  afterAll(() => threaded.close())

  const KEYS = {
    'a slot each': [int, n => n],
    '32 bits': [int, n => n * 100_003],
    'whole words': [t.type({ a: t.number, b: int }), n => ({ a: n / 8, b: 1 })],
    text: [t.string, n => `key ${n}`],
    'text and a number': [t.type({ a: t.string, b: int }), n => ({ a: `key ${n >> 1}`, b: n & 1 })],
  }

  describe.each(Object.keys(KEYS))('with keys of %s', name => {
    const [codec, keyOf] = KEYS[name]
    // A function's strings are not coded.
    const side = (numbers: number[]) =>
      from(threaded, t.tuple([int, int]), [...numbers.entries()]).map(t.type({ row: int, key: codec }), ([row, n]) => ({
        row,
        key: keyOf(n),
      }))

    test('merges the groups that two lanes have, among many that one has alone', async () => {
      const numbers = Array.from({ length: 6000 }, (_, row) => (row % 7 === 0 ? row % 700 : row))
      const sizes = new Map()
      for (const n of numbers) sizes.set(n, (sizes.get(n) ?? 0) + 1)
      const held = await side(numbers).cache()
      const groups = held.groupBy('key').aggregate(() => ({ size: count() }))
      expect(await groups.collect()).toEqual([...sizes].map(([n, size]) => ({ key: keyOf(n), size })))
      await held.release()
    })

    test('tells the groups without a value from those whose only one comes first or last', async () => {
      const held = await side(Array.from({ length: 3000 }, (_, row) => (row < 2990 ? row % 100 : row))).cache()
      const totals = held.groupBy('key').aggregate(r => ({
        early: when(r.row.lt(2995), r.row).otherwise(null).min(),
        late: when(r.row.gte(2940), r.row).otherwise(null).min(),
      }))
      const early = Array.from({ length: 100 }, (_, n) => ({ early: n, late: n >= 40 && n < 90 ? 2900 + n : null }))
      const late = Array.from({ length: 10 }, (_, n) => ({ early: n < 5 ? 2990 + n : null, late: 2990 + n }))
      expect(await totals.select('early', 'late').collect()).toEqual([...early, ...late])
      await held.release()
    })

    test('finds the top rows of each key, where only their last bits or their order part them', async () => {
      const numbers = Array.from({ length: 6000 }, (_, row) => (row * row) % 31)
      const held = await side(numbers).cache()
      const top = held
        .withWindow(w =>
          w
            .partitionBy('key')
            .orderByDesc(r =>
              r.row
                .mod(97)
                .div(2 ** 40)
                .add(r.row.mod(3)),
            )
            .call(rowNumber),
        )
        .where(([, place]) => place.lte(3))
        .select(([r]) => r.row)
      const score = row => (row % 97) / 2 ** 40 + (row % 3)
      const best = [...numbers.keys()].sort((a, b) => score(b) - score(a))
      const expected = [...new Set(numbers)].flatMap(n => best.filter(row => numbers[row] === n).slice(0, 3))
      expect(await top.collect()).toEqual(expected.sort((a, b) => a - b))
      await held.release()
    })

    test.each([
      ['none repeats', 3000, []],
      ['one repeats far on', 5, [[5, 2999]]],
      ['one repeats within a batch', 2998, [[2998, 2999]]],
    ])('builds a join where %s', async (_, last, repeated) => {
      const numbers = Array.from({ length: 3000 }, (_, n) => n)
      const pairs = side(numbers)
        .innerJoin(side(numbers.with(-1, last)), (l, r) => struct({ key: l.key }).eq(struct({ key: r.key })))
        .select(([l, r]) => [l.row, r.row])
      const expected = [...numbers.slice(0, -1).map(n => [n, n]), ...repeated].sort(([a], [b]) => a - b)
      expect(await pairs.collect()).toEqual(expected)
    })
  })
})

test('packs keys that take all 32 bits, and their nulls, into a word with others', async () => {
  const Keys = t.type({ a: nullable(int), b: nullable(int), c: int })
  for (const [least, greatest] of [
    [-(2 ** 31), 2 ** 31 - 1],
    [-(2 ** 31), 2 ** 31 - 2],
    [-(2 ** 31), 2 ** 31 - 3],
  ]) {
    const rows = [least, greatest, 0, null].flatMap(a =>
      [0, 2 ** 20, null].flatMap(b => [0, 1, 7].map(c => ({ a, b, c }))),
    )
    expect(
      await from(engine, Keys, [...rows, ...rows])
        .distinct()
        .collect(),
    ).toEqual(rows)
  }
})

test.each([2, 40])('does not take %d booleans for all true where a null hides another byte', async rows => {
  const groups = range(engine, 0, rows)
    .groupBy(n => ({ n }))
    .aggregate(n => ({ all: lit(true).all({ where: n.gt(0) }) }))
  const kept = await groups.cache()
  const last = kept.where(r => r.n.gt(0)).select(r => r.all)
  expect(await last.collect()).toEqual(Array(rows - 1).fill(true))
  await kept.release()
})

test.each([
  ['nowhere', -1],
  ['within a segment', 2],
  ['from one segment to the next', 4],
])('groups by a cached column alone only if it never repeats, and here it does %s', async (_, repeat) => {
  const small = await createEngine({ threads: 2, batchSize: 4, morselSize: 4, parallelRows: 1 })
  const rows = Array.from({ length: 12 }, (_, b) => ({ a: 10 * (b === repeat ? b - 1 : b), b: b % 2 }))
  const cached = await from(small, Row, rows)
    .where(r => r.b.gte(0))
    .cache()
  expect(await cached.distinct().collect()).toEqual(rows)
  await small.close()
})

test.each([1, 2])('joins on keys that lie far apart by their ranks, with %i of each', async copies => {
  const small = await createEngine({ threads: 2, batchSize: 16, morselSize: 64, parallelRows: 1 })
  const Keyed = t.type({ key: nullable(int), id: int })
  const keyed = keys => keys.map((key, id) => ({ key, id }))
  const keys = [null, ...Array.from({ length: 200 }, (_, n) => ((n * 77) % 200) * 47 - 3000)]
  const right = keyed(Array(copies).fill(keys).flat())
  const left = keyed([-3001, 6354, 1e9, ...keys.toReversed().flatMap(key => [key, key + 1])])
  const pairs = from(small, Keyed, left)
    .leftJoin(from(small, Keyed, right), (l, r) => l.key.eqNullSafe(r.key))
    .select(([l, r]) => [l.id, r.id])
  expect(await pairs.collect()).toEqual(
    left.flatMap(({ key, id }) => {
      const matches = right.filter(other => other.key === key)
      return matches.length > 0 ? matches.map(other => [id, other.id]) : [[id, null]]
    }),
  )
  await small.close()
})

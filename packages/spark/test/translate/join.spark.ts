import * as t from 'io-ts'
import { count, from, int, long, nullable, udf } from 'twinframe'
import { arrayEngine, collectSync } from 'twinframe/testkit'
import { useEngine } from '../server/connection'

const engine = useEngine()

const Key = t.type({ k: nullable(int) })
const keys = (on, values) =>
  from(
    on,
    Key,
    values.map(k => ({ k })),
  )
const sidesOn = on => [keys(on, [1, 50, 60, null]), keys(on, [1, 2, 50, 70, null])]

const sameKey = (a, b) => a.k.eq(b.k)
const large = r => r.k.gt(41)

/** Each pipeline gives the array engine's rows, and has the filter `large` in its SQL some number of times. */
const expectFilters = async (pipeline, times: number) => {
  const onSpark = pipeline(...sidesOn(engine()))
  await expect(onSpark).toContainExactlyRows(collectSync(pipeline(...sidesOn(arrayEngine))))
  expect(onSpark.explain().match(/> 41L/g)).toHaveLength(times)
}

describe("a filter on one side's key is copied to the other", () => {
  test.each([
    ['innerJoin', 2, 2],
    ['leftJoin', 2, 1],
    ['rightJoin', 1, 2],
    ['fullJoin', 1, 1],
    ['leftSemiJoin', 2, 2],
    ['leftAntiJoin', 2, 1],
  ])('by %s, unless that side keeps its unmatched rows', async (join, fromLeft, fromRight) => {
    await expectFilters((a, b) => a.where(large)[join](b, sameKey), fromLeft)
    await expectFilters((a, b) => a[join](b.where(large), sameKey), fromRight)
    await expectFilters((a, b) => a[join](b, (l, r) => sameKey(l, r).and(large(l))), fromLeft)
  })

  test.each([
    ['innerJoin', 2],
    ['leftJoin', 1],
    ['rightJoin', 1],
    ['fullJoin', 1],
  ])('after %s, only if every row is a match', (join, times) =>
    expectFilters((a, b) => a[join](b, sameKey).where(([l]) => large(l)), times),
  )

  test('along a chain of joins, and past a grouping by the key', async () => {
    const chain = (a, b, c) => a.innerJoin(b, sameKey).innerJoin(c, ([, l], r) => sameKey(l, r))
    const counted = rows => rows.groupBy('k').aggregate(() => ({ rows: count() }))
    await expectFilters((a, b) => chain(counted(a.where(large)), b, b), 3)
    await expectFilters((a, b) => chain(a, b, b).where(([, r]) => large(r)), 3)
  })

  test('but not from a side that may have had no match', () =>
    expectFilters((a, b) => a.leftJoin(b.where(large), sameKey).innerJoin(b, ([, l], r) => l.k.eqNullSafe(r.k)), 1))

  test('nor between values that are equal but not the same', async () => {
    const positive = from(engine(), t.number, [0]).where(x => x.pow(-1).gt(0))
    expect(await positive.innerJoin(from(engine(), t.number, [-0]), (a, b) => a.eq(b)).count()).toBe(1)
  })

  test('nor to a wider type, for which it could overflow', async () => {
    const small = from(engine(), int, [1]).where(n => n.abs().gt(0))
    const wide = from(engine(), long, [1n, -(2n ** 63n)])
    expect(await small.innerJoin(wide, (a, b) => a.eq(b)).count()).toBe(1)
  })
})

test.each([
  ['innerJoin', 2],
  ['leftJoin', 1],
  ['fullJoin', 0],
])('%s drops null keys early on the sides that would lose them anyway', (join, sides) => {
  const [a, b] = sidesOn(engine())
  expect([
    ...a[join](b, sameKey)
      .explain()
      .matchAll(/coalesce\((\w+) = \1, false\)/g),
  ]).toHaveLength(sides)
})

test('a limit does not end a query before its guard has seen every row', async () => {
  const left = keys(engine(), [1, 1, 1, 1, 1, 1, 1, 2])
  const joined = left.join(keys(engine(), [1, 2, 2]), { on: 'k', expect: 'many-to-one' })
  await expect(joined.limit(1).collect()).rejects.toThrow('{ k: 2 }')
})

describe('a join whose condition needs JavaScript', () => {
  const isSmall = udf(t.boolean, (a: number, b: number) => a + b < 10)
  // The key 1 matches, 50 fails the function, and the others have no partner. A function is never given a missing side.
  const joined = (on, join) => {
    const left = keys(on, [60, 1, 50, 1, 50, null]).orderBy('k')
    const right = keys(on, [70, 50, 1, 70]).orderBy(r => r.k.desc())
    return left[join](right, (l, r) => sameKey(l, r).and(isSmall(l.k, r.k)))
  }

  test.each([
    ['leftJoin', 6],
    ['rightJoin', 5],
    ['fullJoin', 9],
    ['leftSemiJoin', 2],
    ['leftAntiJoin', 4],
  ])('%s keeps repeated rows and their order, and reads each side once', async (join, length) => {
    const onSpark = joined(engine(), join)
    const rows = await onSpark.collect()
    expect(rows).toHaveLength(length)
    expect(rows).toEqual(collectSync(joined(arrayEngine, join)))
    // A side whose rows are numbered in no order would differ on a second reading, and lose its matches.
    const read = onSpark.explain().match(/(?<=(FROM|JOIN) )[a-z]+_\d+/g)
    expect(read).toEqual([...new Set(read)])
  })
})

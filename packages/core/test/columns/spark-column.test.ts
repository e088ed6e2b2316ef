import * as t from 'io-ts'
import { c, from, int } from 'twinframe'
import { arrayEngine, collectSync } from 'twinframe/testkit'

const df = from(arrayEngine, t.type({ a: int, b: int, other: t.string }), [{ a: 1, b: 2, other: 'x' }])

test('select takes a name, a bound column or a free one', () => {
  const name = 'a'
  for (const column of ['a', df.col('a'), c`a`, c`${name}`]) expect(collectSync(df.select(column))).toEqual([{ a: 1 }])
})

test('a list of names or columns may be spread or not', () => {
  const keys = ['a', 'b']
  for (const selected of [
    df.select(...keys),
    df.select(keys),
    df.select(...keys.map(key => c`${key}`)),
    df.drop(['other']),
  ]) {
    expect(collectSync(selected)).toEqual([{ a: 1, b: 2 }])
  }
})

test('as names a computed column', () => {
  expect(collectSync(df.select(c`a`.mul(2).as('b')))).toEqual([{ b: 2 }])
})

test('a bound column tells the sides of a join apart, during it and after', () => {
  const right = from(arrayEngine, t.type({ a: int, place: t.type({ city: t.string }) }), [
    { a: 2, place: { city: 'Oslo' } },
  ])
  const joined = df.where(df.col('a').gt(0)).innerJoin(right, right.col('a').eq(df.col('b')))
  expect(
    collectSync(joined.select(df.col('a'), right.col('a').as('theirs'), right.col('place').city, 'other')),
  ).toEqual([{ a: 1, theirs: 2, city: 'Oslo', other: 'x' }])
  expect(() => joined.select('a')).toThrow('both sides of the join')
})

import { MonoidSum } from 'fp-ts/lib/number.js'
import { none, some } from 'fp-ts/lib/Option.js'
import * as t from 'io-ts'
import { aggregator, count, custom, from, int, isNull, nullable, option, udf, windowFunction } from 'twinframe'
import { arrayEngine, collectSync } from 'twinframe/testkit'

const Address = t.type({ city: t.string, floor: option(int) })
const Person = t.intersection([
  t.type({ address: option(Address), score: option(nullable(int)) }),
  t.partial({ age: int }),
])
const oslo = { city: 'Oslo', floor: some(2) }
const rows = [
  { address: some(oslo), score: some(null), age: 40 },
  { address: none, score: some(3) },
]
const people = from(arrayEngine, Person, rows)

test('an unspread record stands for the whole value, and a spread one for its leaves', () => {
  expect(collectSync(people.select(p => p))).toStrictEqual(rows)
  expect(collectSync(people.select(p => p.address))).toStrictEqual([oslo, null])
  expect(collectSync(people.select(p => ({ ...p.address })))).toStrictEqual([
    { city: 'Oslo', floor: 2 },
    { city: null, floor: null },
  ])
})

test('an Option or an optional field is null to a column', () => {
  expect(collectSync(people.select(p => [p.score, p.age, isNull(p.address)]))).toStrictEqual([
    [null, 40, false],
    [3, null, true],
  ])
  expect(collectSync(people.select('score', 'age').drop('age'))).toStrictEqual([{ score: null }, { score: 3 }])
  expect(collectSync(people.drop('score', 'address'))).toStrictEqual([{ age: 40 }, {}])
})

test('a field may be called what a method is', () => {
  const odd = from(arrayEngine, t.type({ length: int, eq: int, name: int, toString: int }), [
    { length: 1, eq: 2, name: 3, toString: 4 },
  ])
  expect(collectSync(odd.select(r => r.length.add(r.eq).add(r.name).add(r.toString)))).toEqual([10])
})

test("a constant beside a user's own type is encoded as that type", () => {
  const Link = custom(
    t.string,
    text => new URL(text),
    url => url.href,
  )
  const links = from(arrayEngine, Link, [new URL('file:///a'), new URL('file:///b')])
  expect(collectSync(links.where(link => link.eq(new URL('file:///b')))).map(String)).toEqual(['file:///b'])
})

test('an aggregate may use a key, a part of one, or an expression that is one', () => {
  const groups = people.groupBy(p => ({ home: p.address, decade: p.age.intDiv(10) }))
  const summary = groups.aggregate(p => ({ city: p.address.city.upper(), next: p.age.intDiv(10).add(count()) }))
  expect(collectSync(summary.select('city', 'next'))).toEqual([
    { city: 'OSLO', next: 5 },
    { city: null, next: null },
  ])
})

test('a udf takes nulls, constants and whole records, and its record comes back as references', () => {
  const describe = udf(t.type({ text: option(t.string) }), (address, suffix) => ({
    text: address === null ? none : some(address.city + suffix),
  }))
  expect(collectSync(people.select(p => describe(p.address, '!').text))).toEqual(['Oslo!', null])
})

test("a user's window function and aggregate mix with the built-in ones", () => {
  const group = windowFunction(int, (_, tieGroups) => tieGroups)
  const total = aggregator(int, MonoidSum)
  const numbers = from(arrayEngine, int, [7, 5, 7])
  const windowed = numbers.withWindow(w =>
    w
      .orderByAsc(n => n)
      .call(n =>
        total(n, { where: n.gt(5) })
          .add(group(n))
          .add(n),
      ),
  )
  expect(collectSync(windowed)).toEqual([
    [7, 22],
    [5, 5],
    [7, 22],
  ])
})

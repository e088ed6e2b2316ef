import { none, some } from 'fp-ts/lib/Option.js'
import * as t from 'io-ts'
import { Decimal, decimal, int, isNull, lit, long, option, udf } from '@twinframe/core/index'
import { test } from '../case'
import {
  ann,
  bob,
  cat,
  Coarse,
  coarse,
  dan,
  data,
  eve,
  Fine,
  fine,
  legal,
  MaybeInt,
  people,
  Person,
  Team,
  teams,
  web,
} from '../fixtures'

export const joins = [
  test('can inner join', ({ of, gives }) =>
    gives(
      of(Person, people).innerJoin(of(Team, teams), (p, team) => p.teamId.eq(team.id)),
      [
        [ann, web],
        [cat, data],
        [dan, web],
      ],
    )),

  test('can left join, with each unmatched row in its place', ({ of, gives }) =>
    gives(
      of(Person, people).leftJoin(of(Team, teams), (p, team) => team.id.eq(p.teamId)),
      [
        [ann, some(web)],
        [bob, none],
        [cat, some(data)],
        [dan, some(web)],
        [eve, none],
      ],
    )),

  test('can right join, with the unmatched rows last', ({ of, gives }) =>
    gives(
      of(Person, people).rightJoin(of(Team, teams), (p, team) => p.teamId.eq(team.id)),
      [
        [some(ann), web],
        [some(cat), data],
        [some(dan), web],
        [none, legal],
      ],
    )),

  test('can full join', ({ of, gives }) =>
    gives(
      of(Person, [bob, cat, eve]).fullJoin(of(Team, teams), (p, team) => p.teamId.eq(team.id)),
      [
        [some(bob), none],
        [some(cat), some(data)],
        [some(eve), none],
        [none, some(legal)],
        [none, some(web)],
      ],
    )),

  test('can left semi join, giving each row once however many it matches', ({ of, gives }) =>
    gives(
      of(Team, [...teams, web]).leftSemiJoin(of(Person, people), (team, p) => p.teamId.eq(team.id)),
      [data, web, web],
    )),

  test('can left anti join, keeping null keys', ({ of, gives }) =>
    gives(
      of(Person, people).leftAntiJoin(of(Team, teams), (p, team) => p.teamId.eq(team.id)),
      [bob, eve],
    )),

  test('can cross join', ({ of, gives }) =>
    gives(of(int, [2, 1]).crossJoin(of(t.string, ['b', 'a'])), [
      [2, 'b'],
      [2, 'a'],
      [1, 'b'],
      [1, 'a'],
    ])),

  test("gives the left rows in order, each with its matches in the right's order", ({ of, gives }) => {
    const Pair = t.tuple([int, t.string])
    const left = of(Pair, [
      [2, 'a'],
      [1, 'b'],
      [2, 'c'],
    ])
    const right = of(Pair, [
      [1, 'z'],
      [2, 'y'],
      [1, 'x'],
      [2, 'w'],
    ])
    return gives(
      left.innerJoin(right, ([l], [r]) => l.eq(r)).select(([[, l], [, r]]) => [l, r]),
      [
        ['a', 'y'],
        ['a', 'w'],
        ['b', 'z'],
        ['b', 'x'],
        ['c', 'y'],
        ['c', 'w'],
      ],
    )
  }),

  test('can join with an empty side', async ({ of, gives }) => {
    const [one, empty] = [of(int, [1]), of(int, [])]
    await gives(
      one.innerJoin(empty, (l, r) => l.eq(r)),
      [],
    )
    await gives(
      one.leftJoin(empty, (l, r) => l.eq(r)),
      [[1, none]],
    )
    await gives(
      empty.fullJoin(one, (l, r) => l.lt(r)),
      [[none, some(1)]],
    )
    await gives(
      one.leftAntiJoin(empty, (l, r) => l.neq(r)),
      [1],
    )
    await gives(empty.crossJoin(one), [])
  }),

  test('never matches null keys with eq, and does with eqNullSafe', async ({ of, gives }) => {
    const keys = of(MaybeInt, [null, 1])
    await gives(
      keys.innerJoin(keys, (l, r) => l.eq(r)),
      [[1, 1]],
    )
    await gives(
      keys.innerJoin(keys, (l, r) => l.eqNullSafe(r)),
      [
        [null, null],
        [1, 1],
      ],
    )
  }),

  test('tells a null row that matched from a missing one', async ({ of, gives }) => {
    const joined = of(MaybeInt, [null, 1, 2]).fullJoin(of(MaybeInt, [2, null, 3]), (l, r) => l.eqNullSafe(r))
    await gives(joined, [
      [some(null), some(null)],
      [some(1), none],
      [some(2), some(2)],
      [none, some(3)],
    ])
    await gives(
      joined.select(([l, r]) => l.orElse(r)),
      [null, 1, 2, 3],
    )
    await gives(
      of(int, [1, 2]).leftJoin(of(option(int), [none]), l => l.eq(1)),
      [
        [1, some(none)],
        [2, none],
      ],
    )
  }),

  test('can join keys of different numeric types', async ({ of, gives }) => {
    await gives(
      of(int, [1, 2]).innerJoin(of(t.number, [1.5, 2]), (l, r) => l.eq(r)),
      [[2, 2]],
    )
    await gives(
      of(long, [2n ** 53n, 3n]).innerJoin(of(int, [2 ** 53 - 1, 3]), (l, r) => l.eq(r)),
      [[3n, 3]],
    )
  }),

  test('can join on comparisons alone', async ({ of, gives }) => {
    const bands = of(t.type({ low: int, high: int }), [
      { low: 5, high: 9 },
      { low: 0, high: 6 },
    ])
    const joined = of(MaybeInt, [5, 9, null, 0]).leftJoin(bands, (n, band) => n.gte(band.low).and(n.lt(band.high)))
    await gives(
      joined.select(([n, band]) => [n, band.low]),
      [
        [5, 5],
        [5, 0],
        [9, null],
        [null, null],
        [0, 0],
      ],
    )
  }),

  test('can join on and, or, not and constants', async ({ of, gives }) => {
    const joined = of(Person, people).innerJoin(of(Team, teams), (p, team) =>
      p.teamId
        .eq(team.id)
        .and(p.name.eq('Ann').not())
        .or(p.id.eq(2).and(team.title.eq('Legal'))),
    )
    await gives(joined, [
      [bob, legal],
      [cat, data],
      [dan, web],
    ])
    await gives(
      of(int, [1]).leftJoin(of(int, [1]), () => lit(false)),
      [[1, none]],
    )
  }),

  test('leaves a row unmatched when only the rest of its condition fails', async ({ of, gives }) => {
    const [left, right] = [of(Person, [ann, cat]), of(Team, [data, web])]
    await gives(
      left.fullJoin(right, (p, team) => p.teamId.eq(team.id).and(p.id.gt(team.office.floor))),
      [
        [some(ann), none],
        [some(cat), some(data)],
        [none, some(web)],
      ],
    )
    await gives(
      left.leftAntiJoin(right, (p, team) => p.teamId.eq(team.id).and(team.office.city.eq('Oslo'))),
      [ann],
    )
  }),

  test('can join on nested fields', ({ of, gives }) =>
    gives(
      of(Person, people).innerJoin(of(Team, teams), (p, team) => p.id.eq(team.office.floor)),
      [
        [ann, data],
        [cat, legal],
        [dan, web],
      ],
    )),

  test('can chain joins by destructuring, through Options', ({ of, gives }) => {
    const cities = of(t.type({ name: t.string, country: t.string }), [{ name: 'Lima', country: 'PE' }])
    const countries = of(t.tuple([t.string, t.string]), [['PE', 'Peru']])
    const joined = of(Person, [ann, bob, cat])
      .leftJoin(of(Team, teams), (p, team) => p.teamId.eq(team.id))
      .leftJoin(cities, ([, team], city) => team.office.city.eq(city.name))
      .leftJoin(countries, ([, city], [code]) => city.country.eq(code))
    return gives(
      joined.select(([[[p, team]], [, country]]) => [p.name, isNull(team), country]),
      [
        ['Ann', false, 'Peru'],
        ['Bob', true, null],
        ['Cat', false, null],
      ],
    )
  }),

  test('can join on a udf of any arity, as the condition or inside it', async ({ of, gives }) => {
    const [left, right] = [of(int, [1, 2, 3]), of(int, [1, 2])]
    const small = udf(t.boolean, (a: number, b: number) => a + b < 4)
    await gives(
      left.innerJoin(right, (l, r) => small(l, r)),
      [
        [1, 1],
        [1, 2],
        [2, 1],
      ],
    )
    const doubled = udf(int, (n: number) => 2 * n)
    await gives(
      left.innerJoin(right, (l, r) => l.eq(doubled(r))),
      [[2, 1]],
    )
    const total = udf(int, (a: number, b: number, c: number) => a + b + c)
    await gives(
      left.innerJoin(right, (l, r) => total(l, r, lit(10)).eq(15)),
      [[3, 2]],
    )
  }),

  test('can join a dataset with itself, and with one derived from it', async ({ of, gives }) => {
    const all = of(Person, people)
    await gives(
      all.innerJoin(all, (a, b) => a.teamId.eq(b.teamId).and(a.id.lt(b.id))),
      [[ann, dan]],
    )
    const later = all.where(p => p.id.gt(3))
    const joined = all.innerJoin(
      later,
      all
        .col('teamId')
        .eq(later.col('teamId'))
        .and(all.col('id').lt(later.col('id'))),
    )
    await gives(joined.select(all.col('name'), later.col('name').as('colleague')), [{ name: 'Ann', colleague: 'Dan' }])
  }),

  test('can join on decimals that no one type holds', async ({ of, gives }) => {
    const [wide, exact] = [of(Coarse, coarse), of(Fine, fine)]
    await gives(
      wide.innerJoin(exact, ([, a], [, b]) => a.eq(b)).select(([[a], [b]]) => [a, b]),
      [
        ['0', '0'],
        ['1', '1'],
      ],
    )
    await gives(
      exact.innerJoin(wide, ([, a], [, b]) => a.eqNullSafe(b)).select(([[a], [b]]) => [a, b]),
      [
        ['0', '0'],
        ['1', '1'],
        ['null', 'null'],
      ],
    )
    await gives(
      of(int, [0, 1, 10 ** 15]).leftSemiJoin(of(decimal(38, 30), [new Decimal(1)]), (a, b) => a.eq(b)),
      [1],
    )
  }),
]

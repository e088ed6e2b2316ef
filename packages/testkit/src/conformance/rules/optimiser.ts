import { none, some } from 'fp-ts/lib/Option.js'
import * as t from 'io-ts'
import { count, int, lit, rowNumber, udf, when } from '@twinframe/core/index'
import { orderedTest, test } from '../case'
import {
  ann,
  bob,
  cat,
  dan,
  data,
  eve,
  forbid,
  legal,
  people,
  Person,
  Sale,
  sales,
  Step,
  steps,
  Team,
  teams,
} from '../fixtures'

const notZero = udf(t.boolean, (n: number) => n !== 0 || forbid(n))

/** The known ways for a rewritten plan to go wrong. */
export const optimiser = [
  test('does not move a filter below the missing side of an outer join', async ({ of, gives }) => {
    const [left, right] = [of(Person, people), of(Team, teams)]
    const joined = left.leftJoin(right, (p, team) => p.teamId.eq(team.id))
    await gives(
      joined.where(([, team]) => team.title.eq('Data')),
      [[cat, some(data)]],
    )
    await gives(
      joined.where(([, team]) => team.title.isNull()),
      [
        [bob, none],
        [eve, none],
      ],
    )
    await gives(
      joined.where(([, team]) => team.title.orElse('Data').eq('Data')).select(([p]) => p.id),
      [2, 3, 5],
    )
    await gives(
      left.fullJoin(right, (p, team) => p.teamId.eq(team.id)).where(([p]) => p.id.isNull()),
      [[none, some(legal)]],
    )
  }),

  test("does not turn an outer or anti join's condition into a filter of the rows that it keeps", async ({
    of,
    gives,
  }) => {
    const [left, right] = [of(Person, [ann, cat]), of(Team, teams)]
    await gives(
      left.leftJoin(right, (p, team) => p.teamId.eq(team.id).and(p.id.gt(1))),
      [
        [ann, none],
        [cat, some(data)],
      ],
    )
    await gives(
      left.leftAntiJoin(right, (p, team) => p.teamId.eq(team.id).and(p.id.gt(1))),
      [ann],
    )
  }),

  test('does not compute a constant for the missing side of an outer join', ({ of, gives }) => {
    const flagged = of(int, [1]).select(id => ({ id, flag: lit(true) }))
    return gives(
      of(int, [1, 2])
        .leftJoin(flagged, (n, r) => n.eq(r.id))
        .select(([n, r]) => [n, r.flag]),
      [
        [1, true],
        [2, null],
      ],
    )
  }),

  test('does not move a filter below a window', ({ of, gives }) =>
    gives(
      of(Person, people)
        .withWindow(w => w.partitionBy('teamId').orderByAsc('id').call(rowNumber))
        .where(([p]) => p.id.eq(4)),
      [[dan, 2]],
    )),

  test('does not move a filter below the step that redefines its column', ({ of, gives }) =>
    gives(
      of(Step, steps(5, 0))
        .withColumns(s => ({ at: s.value, value: s.at }))
        .where(s => s.at.eq(0)),
      [{ at: 0, value: 1 }],
    )),

  test('does not move a filter below a limit, or below an aggregate of all the rows', async ({ of, gives }) => {
    await gives(
      of(int, [1, 2, 3])
        .orderBy(n => n)
        .limit(2)
        .where(n => n.gt(1)),
      [2],
    )
    await gives(
      of(int, [1])
        .aggregate(() => ({ rows: count() }))
        .where(() => lit(false)),
      [],
    )
  }),

  test('does not move a filter that can tell -0 from 0 below a grouping', ({ of, gives }) =>
    gives(
      of(t.number, [-0])
        .distinct()
        .where(x => lit(1).div(x).gt(0)),
      [0],
    )),

  test('does not move a failing expression out of its when, even if it is repeated or constant', async ({
    of,
    gives,
  }) => {
    const remainders = of(int, [0, 4]).select(n => [
      when(n.neq(0), lit(9).mod(n)).otherwise(0),
      when(n.gt(1), lit(9).mod(n)).otherwise(-1),
    ])
    await gives(remainders, [
      [0, -1],
      [1, 1],
    ])
    await gives(
      of(int, [1]).select(n => when(n.eq(0), lit(1).mod(0)).otherwise(n)),
      [1],
    )
    await gives(
      of(int, []).select(() => lit(1).mod(0)),
      [],
    )
  }),

  test('does not evaluate a failing filter on rows that a join would have dropped', async ({ of, gives }) => {
    const [numbers, wanted] = [of(int, [0, 2]), of(int, [2])]
    await gives(
      numbers.innerJoin(wanted, (l, r) => l.eq(r)).where(([n]) => lit(4).mod(n).eq(0)),
      [[2, 2]],
    )
    await gives(
      wanted.innerJoin(numbers, (l, r) => l.eq(r).and(notZero(r))),
      [[2, 2]],
    )
    await gives(
      numbers.leftSemiJoin(wanted, (l, r) => l.eq(r)).filter(n => n !== 0 || forbid(n)),
      [2],
    )
  }),

  test('does not evaluate a failing filter before an earlier one', async ({ of, gives }) => {
    await gives(
      of(int, [0, 2])
        .filter(n => n !== 0)
        .where(n => lit(4).mod(n).eq(0)),
      [2],
    )
    await gives(
      of(int, [0, 2])
        .where(n => n.neq(0))
        .where(n => notZero(n)),
      [2],
    )
  }),

  test('does not evaluate a failing filter on rows that explode or limit would have dropped', async ({ of, gives }) => {
    const lists = of(t.tuple([int, t.array(int)]), [
      [0, []],
      [2, [7]],
    ])
    await gives(
      lists
        .explode(([, list]) => list)
        .where(([[n]]) => notZero(n))
        .select(([, element]) => element),
      [7],
    )
    await gives(
      of(int, [0, 2])
        .orderBy(n => n.desc())
        .limit(1)
        .select(n => lit(5).mod(n)),
      [1],
    )
  }),

  test('does not merge expressions that differ in one parameter', async ({ of, gives }) => {
    const adding = (amount: number) => udf(t.number, (x: number) => x + amount)
    await gives(
      of(t.number, [1.25]).select(x => [x.round(1), x.round(2), adding(1)(x), adding(2)(x), x.div(0), x.div(-0)]),
      [[1.3, 1.25, 2.25, 3.25, Infinity, -Infinity]],
    )
    await gives(
      of(Step, steps(5, 6, 7))
        .withWindow(w => w.orderByAsc('at').call(({ value }) => [value.lag(1, 0), value.lag(2, 0), value.lag(1, 9)]))
        .select(([, lags]) => lags),
      [
        [0, 0, 9],
        [5, 0, 5],
        [6, 5, 6],
      ],
    )
  }),

  test('does not merge steps that differ in one parameter', async ({ of, gives }) => {
    const sorted = of(int, [1, 2, 3]).orderBy(n => n)
    await gives(sorted.limit(1).unionByName(sorted.limit(2)), [1, 1, 2])
    await gives(
      sorted
        .map(int, n => n + 1)
        .limit(1)
        .unionByName(sorted.map(int, n => n + 2).limit(1)),
      [2, 3],
    )
  }),

  test('keeps the rows of a step whose columns are not needed', async ({ of, gives, same }) => {
    same(await of(Sale, sales).select('shop', 'year').distinct().count(), 3)
    await gives(
      of(Sale, sales)
        .distinct()
        .select(s => s.shop),
      ['north', 'south', 'north', 'north', 'south'],
    )
    same(
      await of(Person, people)
        .innerJoin(of(Person, people), (a, b) => a.teamId.eq(b.teamId))
        .count(),
      6,
    )
  }),

  orderedTest('keeps an order that a later step can show', async ({ of, gives }) => {
    const byName = of(Person, people).orderBy(p => p.name.desc())
    await gives(byName.orderBy('teamId'), [cat, dan, ann, eve, bob])
    await gives(
      byName.aggregate(p => ({ first: p.name.first() })),
      [{ first: 'Eve' }],
    )
    await gives(byName.select(p => p.teamId).distinct(), [99, 20, 10, null])
  }),
]

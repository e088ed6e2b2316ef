import { none, some } from 'fp-ts/lib/Option.js'
import * as t from 'io-ts'
import { count, date, Decimal, decimal, int, isNotNull, long, timestamp, type Codec } from '@twinframe/core/index'
import { test } from '../case'
import { ann, cat, dan, MaybeInt, people, Person } from '../fixtures'

const Team = t.type({ id: MaybeInt, title: t.string })
const [data, web] = [
  { id: 10, title: 'Data' },
  { id: 20, title: 'Web' },
]
const twoWebs = [data, web, { id: 20, title: 'Web 2' }]
const on = { teamId: 'id' } as const

const FAN_OUT = /: expected many-to-one, but the left row with \{ teamId: 20 \} matches several right rows[^()]*$/

export const joinGuards = [
  test('fails on a fan-out that was not expected, and shows the key', async ({ of, fails, same }) => {
    const [left, right] = [of(Person, people), of(Team, twoWebs)]
    const error = await fails(left.join(right, { on, how: 'left', expect: 'many-to-one' }), FAN_OUT)
    same(error.value, { teamId: 20 })
    await fails(
      left.leftSemiJoin(right, (p, team) => p.teamId.eq(team.id), { expect: 'many-to-one' }),
      FAN_OUT,
    )
    await fails(
      left.join(of(Team, [data, web]), { on, expect: 'one-to-one' }),
      /expected one-to-one, but the right row with \{ id: 20 \} matches several left rows/,
    )
  }),

  test('lets a key repeat where it matches nothing, as null does', async ({ of, gives }) => {
    const spare = [30, 30, null, null].map(id => ({ id, title: 'Spare' }))
    const joined = of(Person, people).join(of(Team, [data, web, ...spare]), { on, how: 'full', expect: 'many-to-one' })
    await gives(
      joined.select(r => r.title),
      ['Web', null, 'Data', 'Web', null, 'Spare', 'Spare', 'Spare', 'Spare'],
    )
  }),

  test('counts only the pairs for which the whole condition holds', async ({ of, gives, fails }) => {
    const bands = of(t.type({ low: int, high: int }), [
      { low: 0, high: 10 },
      { low: 10, high: 20 },
    ])
    const banded = (values: number[]) =>
      of(int, values).leftJoin(bands, (n, band) => n.between(band.low, band.high), { expect: 'many-to-one' })
    await gives(banded([5, 5, 99]), [
      [5, some({ low: 0, high: 10 })],
      [5, some({ low: 0, high: 10 })],
      [99, none],
    ])
    await fails(banded([5, 10]), /the left row with 10 matches several right rows/)
  }),

  test('fails on a row that has no match, if it must have one', async ({ of, gives, fails }) => {
    const [members, right] = [of(Person, [ann, cat, dan]), of(Team, [data, web, { id: 30, title: 'Legal' }])]
    const unmatched = 'error'
    await gives(
      members.innerJoin(right, (p, team) => p.teamId.eq(team.id), { unmatched }),
      [
        [ann, web],
        [cat, data],
        [dan, web],
      ],
    )
    await gives(
      members.leftSemiJoin(of(Team, twoWebs), (p, team) => p.teamId.eq(team.id), { unmatched }),
      [ann, cat, dan],
    )
    await fails(
      of(Person, people.slice(0, 4)).join(right, { on, unmatched }),
      /the left row with \{ teamId: null \} matches no right row/,
    )
    await fails(members.join(right, { on, how: 'right', unmatched }), /the right row with \{ id: 30 \} matches no left/)
    await fails(of(int, [1]).crossJoin(of(int, []), { unmatched }), /the left row with 1 matches no right row/)
  }),

  test('checks every row, however few of them or of their columns are wanted', async ({ of, fails }) => {
    const left = of(Person, [cat, cat, cat, cat, cat, cat, cat, ann])
    const joined = left.join(of(Team, twoWebs), { on, expect: 'many-to-one' })
    await fails(
      joined.aggregate(() => ({ rows: count() })),
      FAN_OUT,
    )
    await fails(
      joined.where(r => r.teamId.eq(10).and(r.title.eq('Data'))),
      FAN_OUT,
    )
    await fails(
      joined.leftSemiJoin(of(int, [3]), (r, id) => r.id.eq(id)),
      FAN_OUT,
    )
  }),

  test('can join as of a time within a distance, and insist on a match', async ({ of, gives, fails }) => {
    const [days, rates] = [of(date, ['2025-01-03', '2025-01-04', '2024-12-31']), of(date, ['2025-01-01'])]
    await gives(
      days.asOfJoin(rates, (day, since) => day.gte(since), { within: 2 }),
      [
        ['2025-01-03', some('2025-01-01' as const)],
        ['2025-01-04', none],
        ['2024-12-31', none],
      ],
    )
    await gives(
      days.asOfJoin(rates, (day, until) => day.lt(until), { within: 1 }).select(([, until]) => until.day()),
      [null, null, 1],
    )
    await fails(
      days.asOfJoin(rates, (day, since) => day.gte(since), { within: 2, unmatched: 'error' }),
      /^asOfJoin.* the left row with \{ row: 202(5-01-04|4-12-31) \} matches no right row/,
    )
  }),

  test("measures an as-of join's distance exactly, in the unit of each type", async ({ of, gives }) => {
    /** The first is just near enough to the origin, and the others are too far. */
    const check = async (codec: Codec, within: number, origin: unknown, ...values: unknown[]) => {
      const joined = of(codec, values).asOfJoin(of(codec, [origin]), (a, b) => a.gte(b), { within })
      await gives(
        joined.select(([value, match]) => [value, isNotNull(match)]),
        values.map((value, index): [unknown, boolean] => [value, index === 0]),
      )
    }
    const [least, most] = [Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER]
    await check(timestamp, 1000, new Date(0), new Date(1000), new Date(1001))
    await check(int, 1, least, least + 1, least + 2, most)
    await check(long, 1, -(2n ** 63n), 1n - 2n ** 63n, 2n - 2n ** 63n, 2n ** 63n - 1n)
    await check(t.number, 0.5, -Infinity, -Infinity, 0)
    await check(decimal(38, 10), 0.5, new Decimal(1), new Decimal(1.5), new Decimal('1.5000000001'))
  }),

  test('refuses a guard that is misspelt, and a distance that cannot be measured', async ({ of, refuses }) => {
    const [numbers, texts] = [of(int, []), of(t.string, [])]
    const join = (options: object) => () => numbers.asOfJoin(numbers, (a, b) => a.gte(b), options)
    await refuses(join({ expect: 'm:1' }), /expect must be 'one-to-one' or/)
    await refuses(join({ validate: 'many-to-one' }), /there is no option "validate"/)
    await refuses(join({ within: -1 }), /within must be a number, 0 or more/)
    await refuses(join({ within: 0.5 }), /finer than the int/)
    await refuses(() => texts.asOfJoin(texts, (a, b) => a.gte(b), { within: 1 }), /within needs an inequality of num/)
  }),
]

import * as t from 'io-ts'
import { int, mapOf, nullable } from '@twinframe/core/index'
import { orderedTest, test } from '../case'
import { ann, bob, cat, eve, MaybeInt, people, Person } from '../fixtures'

const AB = t.type({ a: int, b: t.string })
const BA = t.type({ b: t.string, a: int })

export const sets = [
  test('gives distinct rows in order of first appearance, with null equal to null', async ({ of, gives }) => {
    await gives(of(MaybeInt, [2, null, 1, 2, null]).distinct(), [2, null, 1])
    await gives(of(Person, [bob, ann, bob]).distinct(), [bob, ann])
    await gives(of(t.type({}), [{}, {}]).distinct(), [{}])
    await gives(of(t.type({}), []).distinct(), [])
  }),

  test('does not confuse rows whose parts run together', ({ of, gives }) => {
    const rows: [string | null, string][] = [
      ['a,b', 'c'],
      ['a', 'b,c'],
      ['ab', ''],
      ['a', 'b'],
      [null, ''],
      ['null', ''],
      ['', ''],
    ]
    return gives(of(t.tuple([nullable(t.string), t.string]), rows).distinct(), rows)
  }),

  orderedTest('keeps the first whole row for each key in distinctBy', async ({ of, gives }) => {
    await gives(of(Person, people).distinctBy('teamId'), [ann, bob, cat, eve])
    await gives(
      of(MaybeInt, [null, 0, 1]).distinctBy(n => n.orElse(0)),
      [null, 1],
    )
  }),

  test('appends in unionByName, keeping duplicates and matching fields by name', ({ of, gives }) =>
    gives(
      of(AB, [{ a: 1, b: 'x' }]).unionByName(
        of(BA, [
          { b: 'y', a: 2 },
          { b: 'x', a: 1 },
        ]),
      ),
      [
        { a: 1, b: 'x' },
        { a: 2, b: 'y' },
        { a: 1, b: 'x' },
      ],
    )),

  test('matches fields by name at every depth', ({ of, gives }) => {
    const nest = <C extends t.Mixed>(codec: C) =>
      t.type({ one: nullable(codec), list: t.array(nullable(codec)), map: mapOf(int, t.array(codec)) })
    const value = { a: 1, b: 'x' }
    const rows = [
      { one: value, list: [null, value], map: new Map([[1, [value]]]) },
      { one: null, list: [], map: new Map() },
    ]
    return gives(of(nest(AB), []).unionByName(of(nest(BA), rows)), rows)
  }),

  test('widens types in a union', ({ of, gives }) =>
    gives(
      of(t.type({ x: int }), [{ x: 1 }]).unionByName(of(t.type({ x: nullable(t.number) }), [{ x: 0.5 }, { x: null }])),
      [{ x: 1 }, { x: 0.5 }, { x: null }],
    )),

  test('can intersect and except, as sets in which null equals null', async ({ of, gives }) => {
    const [left, right] = [of(MaybeInt, [3, null, 1, 3, 2, 2]), of(MaybeInt, [1, 3, 3, null, 4])]
    await gives(left.intersect(right), [3, null, 1])
    await gives(left.except(right), [2])
    await gives(left.except(of(int, [2])), [3, null, 1])
    await gives(of(Person, [bob, ann]).intersect(of(Person, [bob])), [bob])
    await gives(
      of(AB, [
        { a: 1, b: 'x' },
        { a: 2, b: 'x' },
      ]).except(of(BA, [{ b: 'x', a: 1 }])),
      [{ a: 2, b: 'x' }],
    )
  }),
]

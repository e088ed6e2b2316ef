import * as t from 'io-ts'
import { count, dateRange, int, range } from '@twinframe/core/index'
import { orderedTest, test } from '../case'
import { people, Person } from '../fixtures'

export const positions = [
  test('can skip rows, and number them from 0', async ({ of, givesInOrder }) => {
    const names = of(Person, people)
      .orderBy(p => p.id.desc())
      .select('name')
    await givesInOrder(names.offset(1).limit(2), [{ name: 'Dan' }, { name: 'Cat' }])
    await givesInOrder(names.offset(9), [])
    await givesInOrder(names.offset(3).withRowIndex('at'), [
      { name: 'Bob', at: 0 },
      { name: 'Ann', at: 1 },
    ])
  }),

  orderedTest('numbers the rows that a filter or a join gives, and not those of the source', async context => {
    const { engine, of, gives } = context
    const numbered = range(engine, 0, 300)
      .where(n => n.mod(3).eq(0))
      .crossJoin(of(t.string, ['a', 'b']))
      .select(([n, letter]) => ({ n, letter }))
      .withRowIndex('at')
    await gives(
      numbered.where(r => r.n.gte(297)),
      [
        { n: 297, letter: 'a', at: 198 },
        { n: 297, letter: 'b', at: 199 },
      ],
    )
  }),

  test('gives the same sample for the same seed', async ({ engine, gives, givesInOrder }) => {
    const upTo = (end: number) => range(engine, 0, end).orderBy(n => n)
    await givesInOrder(upTo(20).sample({ fraction: 0.25 }), [2, 13])
    await givesInOrder(upTo(20).sample({ fraction: 0.25, seed: -7 }), [0, 2, 3, 5, 6, 7, 12])
    await givesInOrder(upTo(3).sample({ fraction: 1, seed: 1 }), [0, 1, 2])
    await givesInOrder(upTo(3).sample({ fraction: 0, seed: 1 }), [])
    const tenth = upTo(5000).sample({ fraction: 0.1, seed: 3 })
    await gives(
      tenth.aggregate(() => ({ rows: count() })),
      [{ rows: 484 }],
    )
  }),

  test('can list the dates from one to another, counting each from the first', async ({ engine, gives }) => {
    await gives(dateRange(engine, '2024-02-28', '2024-03-01'), ['2024-02-28', '2024-02-29', '2024-03-01'])
    await gives(dateRange(engine, '2024-01-31', '2024-04-29', 'month'), ['2024-01-31', '2024-02-29', '2024-03-31'])
    await gives(dateRange(engine, '2024-01-31', '2024-04-30', 'quarter'), ['2024-01-31', '2024-04-30'])
    await gives(dateRange(engine, '2025-01-01', '2025-01-28', '2 weeks'), ['2025-01-01', '2025-01-15'])
    await gives(dateRange(engine, '9999-12-21', '9999-12-31', 10), ['9999-12-21', '9999-12-31'])
    await gives(dateRange(engine, '2025-01-02', '2025-01-01', 'year'), [])
  }),

  test('refuses a count, a fraction or a step that makes no sense', async ({ engine, of, refuses }) => {
    const rows = of(t.type({ id: int }), [])
    await refuses(() => rows.offset(-1), /must be a whole number, 0 or more/)
    await refuses(() => rows.withRowIndex('id'), /more than one column named "id"/)
    await refuses(() => rows.sample({ fraction: 10 }), /fraction must be a number from 0 to 1/)
    await refuses(() => rows.sample({ fraction: 0.1, seed: 0.5 }), /seed must be a whole number/)
    await refuses(() => dateRange(engine, '2025-02-30', '2025-03-01'), /expected a date such as/)
    await refuses(() => dateRange(engine, '2025-01-01', '2025-03-01', 0), /the step must be/)
  }),
]

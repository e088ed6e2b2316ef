import * as t from 'io-ts'
import { colInt, int } from '@twinframe/core/index'
import { test } from '../case'

const NAMES = [
  'unit.price',
  '__proto__',
  'constructor',
  '2024',
  'a`b',
  'say "hi"',
  "it's",
  'two words',
  '',
  'select',
  'größe😀',
  '${x}\\\n',
]

export const names = [
  test('takes any string as a column name', async ({ of, gives }) => {
    const Row = t.type(Object.fromEntries(NAMES.map(name => [name, int])))
    const row = (offset: number) => Object.fromEntries(NAMES.map((name, position) => [name, position + offset]))
    const rows = of(Row, [row(0), row(0)])
    await gives(rows.map(Row, each => each).distinct(), [row(0)])
    await gives(rows.select(() => Object.fromEntries(NAMES.map(name => [name, colInt(name).add(1)]))).orderBy(NAMES), [
      row(1),
      row(1),
    ])
    await gives(rows.groupBy(...NAMES).aggregate(), [row(0)])
    await gives(of(t.array(Row), [[row(2)]]), [[row(2)]])
  }),

  test('keeps apart names that differ only in case', ({ of, gives }) =>
    gives(
      of(t.type({ id: int, ID: int }), [{ id: 1, ID: 2 }]).withColumns(r => ({ Id: r.ID.sub(r.id).add(2) })),
      [{ id: 1, ID: 2, Id: 3 }],
    )),

  test("takes a column method's name as a field's", ({ of, gives }) => {
    const rows = of(t.type({ eq: int, length: t.string, name: t.type({ as: int }) }), [
      { eq: 1, length: 'abc', name: { as: 1 } },
    ])
    return gives(
      rows.where(r => r.eq.eq(r.name.as)).select(r => r.length.length()),
      [3],
    )
  }),
]

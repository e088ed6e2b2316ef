import * as t from 'io-ts'
import { count, from, int, long } from 'twinframe'
import { arrayEngine } from 'twinframe/testkit'

const rows = from(arrayEngine, t.type({ id: int, day: int }), [])
const left = from(arrayEngine, t.type({ key: long }), [])
const isChecked = right =>
  left
    .join(right, { on: { key: 'id' }, expect: 'many-to-one' })
    .explain()
    .includes('breach')
const counts = keys => rows.groupBy(...keys).aggregate(() => ({ rows: count() }))

test.each([
  ['a grouping', counts(['id'])],
  ['distinctBy', rows.distinctBy('id')],
  ['distinct', rows.select('id').distinct()],
  ['a single row', rows.aggregate(r => ({ id: r.id.max() }))],
  [
    'a grouping that is filtered, sorted and renamed',
    counts(['day'])
      .where(r => r.rows.gt(1))
      .orderBy('rows')
      .limit(5)
      .rename({ day: 'id' })
      .named('days'),
  ],
])('a guard adds nothing to the plan after %s', (_, right) => expect(isChecked(right)).toBe(false))

test.each([
  ['a source', rows],
  ['a grouping by more keys', counts(['id', 'day'])],
  ['a grouping whose other key is dropped', counts(['id', 'day']).drop('day')],
  ['a key that is computed again', counts(['id']).withColumns(r => ({ id: r.id.mod(2) }))],
  ['a key whose name another column takes', counts(['id']).rename({ id: 'rows', rows: 'id' })],
  ['a union', counts(['id']).unionByName(counts(['id']))],
  ['a join', counts(['id']).join(rows, { on: 'id' })],
  ['subtotals', rows.rollup('id').aggregate(() => ({ rows: count() }))],
])('a guard is kept after %s', (_, right) => expect(isChecked(right)).toBe(true))

test('the plan shows a label', () => expect(rows.named('paid').explain()).toMatch(/^named "paid"\n/))

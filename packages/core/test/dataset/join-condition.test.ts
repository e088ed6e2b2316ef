import * as t from 'io-ts'
import { from, int } from 'twinframe'
import { describeExpression } from 'twinframe/engine'
import { arrayEngine } from 'twinframe/testkit'
import { partsOf } from '@twinframe/core/dataset/internal'

const rows = from(arrayEngine, t.type({ a: int, b: int }), [])

const split = on => {
  const { keys, residual } = partsOf(rows.innerJoin(rows, on)).data.operation
  return { keys: keys.map(({ left, right }) => [left.kind, right.kind]), residual: residual?.kind }
}

test('makes a key of an equality that cannot fail, wherever it stands', () => {
  expect(split((l, r) => l.a.lt(r.a).and(r.b.eq(l.b)))).toEqual({ keys: [['field', 'field']], residual: 'call' })
})

test('puts each operand of a key on its own side', () => {
  const [{ left, right }] = partsOf(rows.innerJoin(rows, (l, r) => r.b.eq(l.a))).data.operation.keys
  expect([describeExpression(left), describeExpression(right)]).toEqual(['a', 'b'])
})

test('makes a key of one that can fail if it comes first', () => {
  expect(split((l, r) => l.a.add(1).eq(r.a))).toEqual({ keys: [['call', 'field']], residual: undefined })
})

test("folds its own side's earlier conditions into a key that can fail", () => {
  expect(split((l, r) => l.b.neq(0).and(r.b.gt(0)).and(l.a.mod(l.b).eq(r.a)))).toEqual({
    keys: [['when', 'field']],
    residual: 'and',
  })
})

test('leaves one that can fail behind a condition on both sides', () => {
  expect(split((l, r) => l.b.gt(r.b).and(l.a.mod(l.b).eq(r.a)))).toEqual({ keys: [], residual: 'and' })
})

test('finds no key under or, or within one side', () => {
  expect(split((l, r) => l.a.eq(r.a).or(l.b.eq(r.b))).keys).toEqual([])
  expect(split(l => l.a.eq(l.b)).keys).toEqual([])
})

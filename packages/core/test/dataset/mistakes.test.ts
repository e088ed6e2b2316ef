import * as t from 'io-ts'
import { count, date, from, fromColumns, int, range, SchemaError } from 'twinframe'
import { arrayEngine } from 'twinframe/testkit'

const Order = t.type({ id: int, item: t.string, day: date })
const orders = from(arrayEngine, Order, [])
const pairs = orders.crossJoin(orders)
const other = { ...arrayEngine }
const counted = window => orders.withWindow(w => window(w).call(count))

test.each([
  [
    () => from(Promise.resolve(arrayEngine), Order, []),
    'from: the first argument must be an engine, but it is a promise; await it',
  ],
  [() => from(arrayEngine, t.string, 'abc'), 'the rows must be an array, but they are "abc"'],
  [
    () => fromColumns(arrayEngine, Order, { id: [1], itme: ['a'], day: [] }),
    /2 mistakes\n.*itme.*\n.*"day" has 0 values, but "id" has 1/,
  ],
  [() => fromColumns(arrayEngine, int, {}), 'the rows must be records, but they are int'],
  [() => range(arrayEngine, 0, 0.5), 'must be whole numbers, but they are 0 and 0.5'],
  [() => orders.map(o => o.id), "the codec of the function's result comes first: map(codec, f)"],
  [() => orders.filter(orders.col('id').gt(0)), 'for a column, use where'],
  [() => orders.crossJoin([]), 'expected a dataset, but got []'],
  [() => orders.unionByName(from(other, Order, [])), 'two instances of the array engine'],
  [
    () => orders.groupByKey('id').cogroup(from({ ...other, name: 'other' }, Order, []).groupByKey('id'), int, () => []),
    'the array and other engines',
  ],
  [() => orders.groupByKey('id').cogroup(orders, int, () => []), 'pass other.groupByKey'],
  [
    () => orders.groupByKey('id').cogroup(orders.groupByKey('item'), int, () => []),
    'the key is int on the left, but string on the right',
  ],
  [
    () => orders.unionByName(orders.select(o => ({ id: o.item, item: o.item, date: o.day }))),
    /3 mistakes\n.*id is int on the left, but string on the right.*\n.*right side, there is no day.*\n.*left side, there is no date/,
  ],
  [() => pairs.drop('id'), 'select a record first'],
  [() => orders.rename({ id: 'item' }), 'more than one column named "item"'],
  [() => orders.rename({ dya: 'when' }), /dya.*day/],
  [() => orders.groupBy('id').aggregate(() => ({ id: count() })), 'more than one column named "id"'],
  [() => orders.explode('item'), 'expected an array or a map, but the column is string'],
  [() => orders.unpivot(['id', 'item']), 'id is int, item is string; cast them first'],
  [
    () => orders.groupBy('id').pivot('day', ['2025-01-01', 'soon']),
    '"soon" is not a value of the column, which is date',
  ],
  [() => orders.asOfJoin(orders, (l, r) => l.id.eq(r.id)), 'exactly one lt, lte, gt or gte'],
  [() => orders.asOfJoin(orders, (l, r) => l.id.lt(r.id).and(l.day.lt(r.day))), 'exactly one lt, lte, gt or gte'],
  [() => orders.orderBy(), 'give at least one column'],
  [() => orders.limit(-1), '0 or more, but it is -1'],
  [() => orders.withWindow(w => w.orderByAsc('id')), 'a callback that ends in call'],
  [
    () => counted(w => w.rowsBetween(3, 0)),
    'rowsBetween(3, 0) must have offsets from the current row, the lower first',
  ],
  [() => counted(w => w.rowsBetween(-0.5, 0)), 'must count whole rows'],
  [
    () => counted(w => w.orderByAsc('id', 'day').rangeBetween(-1, 0)),
    'needs exactly one column to order by, but there are 2',
  ],
  [() => counted(w => w.orderByAsc('item').rangeBetween(-1, 0)), 'but it is by string'],
  [() => counted(w => w.orderByAsc('day').rangeBetween(-0.5, 0)), 'finer than the date'],
])('refuses mistake %#, at the line that made it', (build, message) => {
  expect(build).toThrow(SchemaError)
  expect(build).toThrow(message)
  expect(build).toThrow(/mistakes\.test\.ts:\d+/)
})

test("names the user's line when a plain function throws", async () => {
  const failing = range(arrayEngine, 0, 1).map(int, () => JSON.parse('{'))
  await expect(failing.collect()).rejects.toThrow(/^map \(.*mistakes\.test\.ts:\d+\): the function threw/)
})

test('says which dataset to release', async () => {
  const cached = await orders.cache()
  await expect(cached.limit(1).release()).rejects.toThrow('the dataset that cache() gave')
  await cached.release()
  await expect(cached.release()).resolves.toBeUndefined()
  await expect(orders.unionByName(cached).count()).rejects.toThrow(
    /cache \(.*mistakes\.test\.ts:\d+\), which has been released/,
  )
})

test('does not guess the side of a bound column once a join has been flattened', () => {
  const others = from(arrayEngine, Order, [])
  const flattened = orders.crossJoin(others).select(([order]) => order)
  expect(() => flattened.select(others.col('id'))).toThrow(SchemaError)
})

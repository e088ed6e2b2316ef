import { readFileSync } from 'node:fs'
import * as t from 'io-ts'
import {
  SchemaError,
  blameCaller,
  col,
  colInt,
  colString,
  count,
  from,
  getChild,
  int,
  nullable,
  rank,
  rowNumber,
  when,
} from 'twinframe'
import { arrayEngine, collectSync } from 'twinframe/testkit'

const orders = from(arrayEngine, t.type({ id: int, amount: t.number, note: nullable(t.string), list: t.array(int) }), [
  { id: 1, amount: 2, note: null, list: [1] },
])
const customers = from(arrayEngine, t.type({ id: int, name: t.string }), [{ id: 1, name: 'Ann' }])

const issuesOf = build => {
  try {
    build()
  } catch (error) {
    expect(error).toBeInstanceOf(SchemaError)
    return error.issues
  }
  throw new Error('nothing was thrown')
}

/** The text of the line that a location names. */
const lineAt = location => {
  const [, file, line] = /^(.*):(\d+)$/.exec(location)
  expect(file).toBe(__filename)
  return readFileSync(file, 'utf8').split('\n')[line - 1].trim()
}

test('reports every mistake of a call at once, each at the line where its column was written', () => {
  const misspelt = colInt('amuont')
  const mistyped = colString('id')
  const nullIgnored = colString('note')
  const issues = issuesOf(() => orders.select({ a: misspelt.add(1).mul(misspelt), b: mistyped, c: nullIgnored }))
  expect(issues).toMatchObject([
    { column: 'amuont', suggestions: ['amount'] },
    { column: 'id', expected: 'string', found: 'int' },
    { column: 'note', expected: 'string', found: 'string | null', message: expect.stringContaining('nullable') },
  ])
  expect(issues.map(({ location }) => lineAt(location).split(' ')[1])).toEqual(['misspelt', 'mistyped', 'nullIgnored'])
})

test('reports the mistakes of both a condition and its value', () => {
  expect(issuesOf(() => orders.select(() => when(colInt('x').gt(0), colInt('y')).otherwise(colInt('z'))))).toHaveLength(
    3,
  )
})

test('lets a helper pass the blame to its caller, however deeply helpers nest', () => {
  const inner = blameCaller(name => colInt(name))
  const outer = blameCaller(name => inner(name).add(1))
  const called = outer('nothing')
  const direct = colInt('neither')
  const issues = issuesOf(() => orders.select({ called, direct }))
  expect(issues.map(({ location }) => lineAt(location).split(' ')[1])).toEqual(['called', 'direct'])
})

test('names the side of a join', () => {
  const byName = col.left('id', t.string).eq(col.right('nam', t.string))
  expect(issuesOf(() => orders.innerJoin(customers, byName))).toMatchObject([
    { side: 'left', expected: 'string', found: 'int' },
    { side: 'right', suggestions: ['name'] },
  ])
  expect(issuesOf(() => orders.innerJoin(customers, (o, c) => o.idd.eq(getChild(c, 'name', int))))).toMatchObject([
    { side: 'left', suggestions: ['id'] },
    { side: 'right', column: 'name' },
  ])
  expect(() => orders.innerJoin(customers, colInt('id').eq(1))).toThrow('both sides of the join have a column "id"')
})

test('refuses a reference that has escaped from its callback', () => {
  let escaped
  orders.select(o => (escaped = o.id))
  expect(() => orders.where(o => o.id.eq(escaped))).toThrow('escaped')
  expect(() => orders.select(o => [o.list.transform(n => (escaped = n)), o.list.transform(() => escaped)])).toThrow(
    'escaped',
  )
  expect(() => orders.aggregate(o => ({ a: o.list.first().transform(n => n.sum()) }))).toThrow('escaped')
})

test.each([
  [() => orders.where(o => o.amount.sum().gt(1)), 'sum is an aggregate, which where cannot take'],
  [() => orders.select(() => count()), 'count is an aggregate, which select cannot take'],
  [() => orders.aggregate(o => ({ a: o.amount.sum().max() })), 'sum is an aggregate, and cannot be inside max'],
  [() => orders.groupBy('id').aggregate(o => ({ a: o.amount.add(count()) })), 'amount is a bare column'],
  [() => orders.groupBy(o => ({ k: o.id.mod(2) })).aggregate(o => ({ a: o.id.mod(3) })), 'id is a bare column'],
  [() => orders.aggregate(o => ({ a: o.id.sum(o.id.gt(0)) })), 'takes a filter as { where: condition }'],
  [() => orders.aggregate(count().add(1)), 'needs a name'],
  [() => orders.select(rowNumber), 'rowNumber is a window function, which select cannot take'],
  [() => orders.aggregate(o => ({ a: o.id.lag() })), 'lag is a window function, which aggregate cannot take'],
  [() => orders.withWindow(w => w.partitionBy(rank).call(rowNumber)), 'rank is a window function'],
  [() => orders.where(o => o.id === 1), 'use eq, neq and not'],
  [() => orders.where(o => o.id), 'the condition must be boolean, but is int'],
  [() => orders.select(o => void o.id), 'see that the callback returns a value'],
  [() => orders.select(o => ({ a: o.id.desc() })), 'desc gives an order'],
  [() => orders.select('id', colInt('id')), 'two columns are called "id"'],
  [() => orders.drop(colInt('id').add(1)), "expected one of the row's own columns"],
  [() => orders.select(customers.col('id')), 'is bound to a dataset'],
  [() => orders.where(o => o.amount > 0), '.gt(…)'],
  [() => orders.select(o => o.amount + 1), '.add(…)'],
  [() => orders.select(o => `${o.note}!`), 'concat(…)'],
])('explains %s', (build, message) => expect(() => build()).toThrow(message))

test("names the function, the values and the user's line when a value fails", () => {
  const divided = orders.select(o => o.id.intDiv(o.id.sub(1)))
  expect(() => collectSync(divided)).toThrow(/^intDiv \(.*mistakes.test.ts:\d+\) failed on 1 and 0: division by zero/)
})

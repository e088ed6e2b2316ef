import { Decimal } from 'decimal.js'
import * as t from 'io-ts'
import { from, int, mapOf, timestamp } from 'twinframe'
import { arrayEngine, describeEngines, rowMatchers } from 'twinframe/testkit'

test('toEqualRows holds rows to their order, and toContainExactlyRows to their number', () => {
  expect([1, 2, 2]).toEqualRows([1, 2, 2])
  expect([2, 1, 2]).not.toEqualRows([1, 2, 2])
  expect([2, 1, 2]).toContainExactlyRows([1, 2, 2])
  expect([1, 1, 2]).not.toContainExactlyRows([1, 2, 2])
  expect([1, 2]).not.toContainExactlyRows([1, 2, 2])
})

test.each([
  [0, -0],
  [NaN, null],
  [1, 1n],
  [1, '1'],
  [{}, { a: undefined }],
  [new Date(0), new Date(1)],
  [new Decimal('1.5'), 1.5],
  [new Uint8Array([1]), [1]],
  [new Map([[1, 2]]), new Map([[1, 3]])],
  [new URL('https://a.test'), new URL('https://b.test')],
])('tells %p from %p', (a, b) => {
  expect([a]).toEqualRows([a])
  expect([a]).not.toEqualRows([b])
})

test('takes no notice of the order of fields or of keys, or of how a decimal is written', () => {
  const keys = names => new Map(names.map(name => [name, 0]))
  expect([{ a: keys(['x', 'y']), b: new Decimal('1.50') }]).toEqualRows([{ b: new Decimal(1.5), a: keys(['y', 'x']) }])
})

test('shows the rows that differ in a table, among their neighbours', () => {
  const expected = Array.from({ length: 9 }, (_, id) => ({ id, name: 'a' }))
  const received = expected.toSpliced(5, 1, { id: 5, name: null })
  expect(rowMatchers.toEqualRows(received, expected).message().split('\n')).toEqual([
    'expect(received).toEqualRows(expected)',
    '',
    '- expected: 9 rows',
    '+ received: 9 rows',
    '┌─────┬────┬──────┐',
    '│     │ id │ name │',
    '├─────┼────┼──────┤',
    "│   3 │ 3  │ 'a'  │",
    "│   4 │ 4  │ 'a'  │",
    "│ - 5 │ 5  │ 'a'  │",
    '│ + 5 │ 5  │ null │',
    "│   6 │ 6  │ 'a'  │",
    "│   7 │ 7  │ 'a'  │",
    '└─────┴────┴──────┘',
  ])
})

test('cuts a long difference short', () => {
  const rows = Array.from({ length: 1000 }, (_, id) => id)
  expect(rowMatchers.toContainExactlyRows([], rows).message()).toMatch(/│ - 29 │ 29 +│\n└.*\n.*for 970 rows more/)
})

test('checks a dataset on the array engine without a promise', () => {
  expect(() => expect(from(arrayEngine, int, [1])).toEqualRows([2])).toThrow(/- expected: 1 row/)
})

test('refuses what is not rows, even under not', () => {
  expect(() => expect(Promise.resolve([])).not.toEqualRows([])).toThrow(/a promise; await it/)
  expect(() => expect([]).not.toEqualRows(1)).toThrow(/takes an array of rows/)
})

const ranOn = []

describeEngines('a suite', engine => {
  const rows = [{ at: new Date(5), tags: ['a'], sizes: new Map([['x', 1]]) }]
  const events = from(engine, t.type({ at: timestamp, tags: t.array(t.string), sizes: mapOf(t.string, int) }), rows)

  test("takes values from the test's sandbox, in a dataset built outside any test", async () => {
    await expect(events).toEqualRows(rows)
    await expect(expect(events).toEqualRows([])).rejects.toThrow(/received: 1 row/)
    expect(await events.collect()).toStrictEqual(rows)
  })

  test('can cache, stream and explain', async () => {
    const cached = await events.cache()
    for await (const batch of cached.stream()) expect(batch).toEqualRows(rows)
    await cached.release()
    ranOn.push([engine.name, events.explain()])
  })
})

test('describeEngines runs a suite on each engine', () => {
  expect(ranOn.map(([name]) => name)).toEqual(['array', 'columnar'])
  expect(ranOn[0][1]).not.toBe(ranOn[1][1])
})

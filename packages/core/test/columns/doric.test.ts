import * as t from 'io-ts'
import * as twinframe from 'twinframe'
import {
  DataError,
  binary,
  c,
  col,
  colArray,
  colInt,
  colLong,
  colMap,
  colMapString,
  colString,
  colStruct,
  concat,
  date,
  float,
  from,
  int,
  lit,
  long,
  mapOf,
  matchToType,
  nullable,
  row,
  timestamp,
} from 'twinframe'
import * as f from 'twinframe/dynamic'
import { arrayEngine, collectSync } from 'twinframe/testkit'

const values = f.fromColumnMap(arrayEngine, { value: [1, 2, 3] })
const only = (dataset, column) => collectSync(dataset.select(() => column))

test('a product of a number and a boolean is refused before any data is read', () => {
  expect(() => values.select(col('value', int).mul(lit(true)))).toThrow('mul takes two numbers')
})

test('a column by name goes wherever a column callback does', () => {
  expect(collectSync(values.withColumns({ other: colInt('value').mul(lit(2)) }).where(colInt('other').gt(4)))).toEqual([
    { value: 3, other: 6 },
  ])
  expect(collectSync(values.orderBy(colInt('value').desc()).limit(1))).toEqual([{ value: 3 }])
  expect(collectSync(values.groupBy(colInt('value').mod(2).as('odd')).aggregate(colInt('value').sum()))).toEqual([
    { odd: 1, 'sum(value)': 4 },
    { odd: 0, 'sum(value)': 2 },
  ])
  expect(collectSync(values.leftSemiJoin(values, col.left('value', int).gt(col.right('value', int))))).toEqual([
    { value: 2 },
    { value: 3 },
  ])
})

test('the c tag marks a name, which takes a type from a codec, an alias or the rows', () => {
  for (const column of [c`value`(int), colInt(c`val${'ue'}`), c`value`])
    expect(only(values, column.add(1))).toEqual([2, 3, 4])
  expect(
    collectSync(
      values
        .select(
          c`value`
            .cast(t.string)
            .length()
            .as(c`digits`),
        )
        .limit(1),
    ),
  ).toEqual([{ digits: 1 }])
})

test.each([
  ['colString', t.string, 'a'],
  ['colNull', t.null, null],
  ['colInt', int, 1],
  ['colLong', long, 1n],
  ['colDouble', t.number, 0.1],
  ['colFloat', float, 0.5],
  ['colBoolean', t.boolean, true],
  ['colInstant', timestamp, new Date(1)],
  ['colTimestamp', timestamp, new Date(1)],
  ['colLocalDate', date, '2025-06-30'],
  ['colDate', date, '2025-06-30'],
  ['colArrayInt', t.array(int), [1]],
  ['colArrayString', t.array(t.string), ['a']],
  ['colBinary', binary, Uint8Array.of(1)],
  ['colStruct', t.type({ a: int }), { a: 1 }],
])('%s picks a column of its type and no other', (alias, codec, value) => {
  const rows = from(arrayEngine, t.type({ x: codec, other: t.array(t.boolean) }), [{ x: value, other: [] }])
  expect(collectSync(rows.select(twinframe[alias]('x')))).toEqual([{ x: value }])
  expect(() => rows.select(twinframe[alias]('other'))).toThrow('was expected to be')
})

test('the aliases for arrays and maps take the codecs of their parts', () => {
  const scores = new Map([['a', 1]])
  const rows = from(arrayEngine, t.type({ list: t.array(int), scores: mapOf(t.string, int) }), [{ list: [1], scores }])
  expect(
    only(rows, [
      colArray('list', nullable(int)),
      colMap('scores', t.string, int),
      colMapString('scores', int).get('a'),
    ]),
  ).toEqual([[[1], scores, 1]])
  expect(() => rows.select(colArray('list', t.string))).toThrow('Array<string>')
})

test('a column that may be null must be picked as one', () => {
  const gaps = f.fromRecords(arrayEngine, [{ n: 1 }, {}])
  expect(only(gaps, colInt.orNull('n').orElse(0))).toEqual([1, 0])
  expect(() => gaps.select(colInt('n'))).toThrow('nullable')
})

test('row and getChild reach into structs, and a codec may name only some fields', () => {
  const people = f.fromRecords(arrayEngine, [{ person: { name: 'Ann', age: 40 }, name: 'x' }])
  const ages = [row.person.age(int), colStruct('person').getChild('age', int), col('person', t.type({ age: int })).age]
  expect(only(people, ages)).toEqual([[40, 40, 40]])
  expect(only(people, [row.name(t.string), row.person(t.type({ name: t.string }))])).toEqual([['x', { name: 'Ann' }]])
  expect(() => people.select(row.person.agee(int))).toThrow('did you mean "age"')
  expect(() => people.select(row.name.first(t.string))).toThrow('not a record')
})

test('a refinement, which a schema cannot vouch for, is checked on each row', () => {
  const Small = t.refinement(int, n => n < 3, 'Small')
  expect(only(values.limit(2), col('value', Small))).toEqual([1, 2])
  expect(() => only(values, col('value', Small))).toThrow(DataError)
  const Odd = t.refinement(t.type({ value: int }), ({ value }) => value % 2 === 1, 'Odd')
  expect(collectSync(values.limit(1).asTyped(Odd))).toEqual([{ value: 1 }])
  expect(() => collectSync(values.asTyped(Odd))).toThrow(DataError)
})

test('typed and dynamic columns mix, and asTyped crosses back with a check', () => {
  const texts = f.fromRecords(arrayEngine, [{ str: 'hi' }])
  const mixed = texts
    .select(f.concat(f.col('str'), f.lit('!!!')).as('newCol'))
    .select(concat(lit('???'), colString(c`newCol`)).as(c`finalCol`))
  expect(collectSync(mixed)).toEqual([{ finalCol: '???hi!!!' }])
  expect(only(texts, f.col('str').asTyped(t.string).upper())).toEqual(['HI'])
  expect(() => texts.select(f.col('str').asTyped(int))).toThrow('expected to be int, but is string')
  expect(() => texts.select(f.col('str').add(f.lit(true)).asTyped(t.string))).toThrow('add takes two numbers')
})

test('higher-order functions read the same in dot syntax and as functions', () => {
  const arrays = f.fromTable(arrayEngine, [['string', [1, 2, 3]]], ['str', 'arr'])
  const dotted = colArray('arr', int)
    .transform(x => x.add(1))
    .aggregate(0, (x, y) => x.add(y))
  const nested = f.aggregate(
    f.transform('arr', x => x.add(1)),
    f.lit(0),
    (x, y) => x.add(y),
  )
  expect(collectSync(arrays.select({ dotted, nested }))).toEqual([{ dotted: 9, nested: 9 }])
})

test('nothing is cast unless the user says so, or uses the dynamic layer', () => {
  const ids = f.fromColumnMap(arrayEngine, { id: [1n, 2n] })
  expect(() => only(ids, concat(colLong('id'), 'jander'))).toThrow('concat takes strings')
  expect(only(ids, concat(colLong('id').cast(t.string), 'jander'))).toEqual(['1jander', '2jander'])
  expect(only(ids, f.concat('id', f.lit('jander')))).toEqual(['1jander', '2jander'])

  const pairs = f.fromTable(
    arrayEngine,
    [
      [1, '1'],
      [1, ' 1'],
      [1, ' 1 '],
    ],
    ['int', 'str'],
  )
  expect(() => only(pairs, colInt('int').eq(colString('str')))).toThrow('eq takes operands of one type')
  expect(only(pairs, colInt('int').cast(t.string).eq(colString('str')))).toEqual([true, false, false])
  expect(only(pairs, colInt('int').eq(colString('str').unsafeCast(int)))).toEqual([true, true, true])
  expect(only(pairs, f.eq('str', 'int'))).toEqual([true, false, false])
})

test('bare literals are operands, and a column with no name is called what it computes', () => {
  expect(collectSync(values.limit(1).select(colInt('value').add(1), concat('this', 'is', 'doric')))).toEqual([
    { '(value + 1)': 2, 'concat("this", "is", "doric")': 'thisisdoric' },
  ])
  expect(() => values.select(concat('hi', 5))).toThrow('concat takes strings')
})

test("matchToType chooses by the column's type", () => {
  const cases = matchToType('id')
    .caseType(int, id => id)
    .caseType(t.string, id => id.unsafeCast(int))
  const ids = (...id) => f.fromColumnMap(arrayEngine, { id })
  expect(only(ids(1, null), cases.otherwiseFail())).toEqual([1, null])
  expect(only(ids('2'), cases.otherwiseFail())).toEqual([2])
  expect(only(ids(true), cases.otherwise(-1))).toEqual([-1])
  expect(() => only(ids(true), cases.otherwiseFail())).toThrow('expected to be int or string, but is boolean')
})

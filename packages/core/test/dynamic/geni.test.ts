import { Decimal } from 'decimal.js'
import * as t from 'io-ts'
import { functions } from '@twinframe/core/dynamic/columns'
import { SchemaError, date, decimal, describeSchema, int, nullable } from 'twinframe'
import * as g from 'twinframe/dynamic'
import { arrayEngine, collectSync } from 'twinframe/testkit'

const houses = g.fromRecords(arrayEngine, [
  {
    SellerG: 'Nelson',
    Address: '1 High St',
    Postcode: 3067,
    Price: 1,
    Rooms: 2,
    Date: 'd',
    Method: 'S',
    Lat: -37.8,
    Long: 145,
  },
  {
    SellerG: 'Biggin',
    Address: '2 High St',
    Postcode: 3067,
    Price: 1,
    Rooms: 3,
    Date: 'd',
    Method: 'S',
    Lat: -37.8,
    Long: 145,
  },
  { SellerG: 'Jellis', Address: '3 High St', Postcode: 3042, Price: 1, Date: 'd', Method: 'S', Lat: -37.7, Long: 144 },
])
const sellers = dataset => g.collectColumn(dataset, 'SellerG')
const schemaOf = dataset => describeSchema(dataset.schema)

describe('functions', () => {
  test('include every column method', () => {
    expect(Object.keys(functions).filter(name => !(name in g))).toEqual([])
  })

  test('take any value but a string as a literal', async () => {
    const zero = pi => g.round(g.sub(g.div(g.sin(pi), g.cos(pi)), g.tan(pi)), 9)
    expect(await g.collectColumn(houses, zero(Math.PI))).toEqual([0, 0, 0])
    expect(await g.collectColumn(houses, zero(g.lit(Math.PI)))).toEqual([0, 0, 0])
  })

  test("take a string as a column's name, unless it is in lit", async () => {
    expect(() => g.filter(houses, g.eq('SellerG', 'Nelson'))).toThrow('there is no column "Nelson"')
    expect(await sellers(g.filter(houses, g.eq('SellerG', g.lit('Nelson'))))).toEqual(['Nelson'])
    expect(await sellers(houses.where(g.col('SellerG').eq('Nelson')))).toEqual(['Nelson'])
  })

  test('take patterns, units and lists of values as they are', async () => {
    expect(await sellers(houses.where(g.and(g.like('Address', '%St'), g.isIn('SellerG', ['Jellis']))))).toEqual([
      'Jellis',
    ])
    expect(await g.collectColumn(houses, g.when(g.gt('Rooms', 2), 'SellerG').otherwise(g.lit('-')))).toEqual([
      '-',
      'Biggin',
      '-',
    ])
  })

  test('cast implicitly, but only where that is safe and cuts nothing short', async () => {
    const mixed = g.fromRecords(arrayEngine, [
      { id: 2n ** 60n + 1n, price: new Decimal('0.25'), half: 0.5, flag: true, text: '1' },
    ])
    const computed = mixed.select(() => [
      g.add('id', 'price'),
      g.mul('half', 4n),
      g.sqrt('price'),
      g.add('flag', 1),
      g.coalesce('half', 'text'),
    ])
    expect(collectSync(computed)).toEqual([[new Decimal('1152921504606846977.25'), 2, 0.5, 2, '0.5']])
    expect(collectSync(mixed.aggregate({ flags: g.sum('flag'), rows: g.count() }))).toEqual([{ flags: 1, rows: 1 }])
    expect(() => mixed.select(g.add('text', 1))).toThrow(SchemaError)
    expect(() => mixed.select(g.bitAnd('price', 1))).toThrow(SchemaError)
  })
})

describe('verbs', () => {
  test('take any mix of names, columns, alias objects, arrays and sets', () => {
    const selected = houses.select(
      'SellerG',
      'Address',
      g.col('Postcode'),
      { logPrice: g.log('Price'), rooms: 'Rooms' },
      ['Date', 'Method'],
      new Set(['Lat', 'Long']),
    )
    expect(g.columns(selected)).toEqual([
      'SellerG',
      'Address',
      'Postcode',
      'logPrice',
      'rooms',
      'Date',
      'Method',
      'Lat',
      'Long',
    ])
    expect(g.columns(selected.drop(['SellerG', g.col('Address')], new Set(['Date', 'Method']), 'Lat', 'Long'))).toEqual(
      ['Postcode', 'logPrice', 'rooms'],
    )
    const counted = houses
      .groupBy({ code: 'Postcode' }, ['Method'])
      .aggregate(g.count().as('n'))
      .orderBy([g.asc('n')], new Set(['code']))
    expect(collectSync(counted)).toEqual([
      { code: 3042, Method: 'S', n: 1 },
      { code: 3067, Method: 'S', n: 2 },
    ])
  })

  test('filter and remove cast to boolean, and both drop a null', async () => {
    expect(
      await g.collectColumn(
        houses
          .pipe(g.remove(g.mod('Rooms', 2)))
          .select('Rooms')
          .distinct(),
        'Rooms',
      ),
    ).toEqual([2])
    expect(await sellers(g.filter(houses, house => house.Rooms.mod(2)))).toEqual(['Biggin'])
    expect(await sellers(g.filter(houses, 'Rooms'))).toEqual(['Nelson', 'Biggin'])
    expect(() => g.filter(houses, 'Address')).toThrow('filter takes a boolean, but was given string')
  })

  test('asTyped checks a whole dataset, with every mistake at once', () => {
    const House = t.intersection([t.type({ Rooms: nullable(int), Long: t.number }), t.partial({ Garden: t.boolean })])
    const expected = [
      { Rooms: 2, Long: 145 },
      { Rooms: 3, Long: 145 },
      { Rooms: null, Long: 144 },
    ]
    for (const typed of [houses.asTyped(House), g.asTyped(houses, House), houses.pipe(g.asTyped(House))]) {
      expect(collectSync(typed)).toStrictEqual(expected)
    }
    expect(() => houses.asTyped(t.type({ Rooms: int, Lat: int, Prize: int }))).toThrow(
      /3 mistakes.*Rooms.*Lat.*"Price"/s,
    )
  })

  test('asTyped widens a decimal, and takes text for a date if each row is one', () => {
    const Sale = t.type({ day: date, price: decimal(10, 2) })
    const sales = day => g.fromRecords(arrayEngine, [{ day, price: new Decimal('1.5') }]).asTyped(Sale)
    expect(collectSync(sales('2025-06-30'))).toEqual([{ day: '2025-06-30', price: new Decimal('1.5') }])
    expect(() => collectSync(sales('2025-06-31'))).toThrow('2025-06-31')
  })
})

describe('sources', () => {
  test('give the same dataset from a table, records or columns', () => {
    const rows = [
      { a: 1, b: 'x' },
      { a: 2, b: 'y' },
    ]
    const made = [
      g.fromTable(
        arrayEngine,
        [
          [1, 'x'],
          [2, 'y'],
        ],
        ['a', 'b'],
      ),
      g.fromColumnMap(arrayEngine, { a: Int32Array.of(1, 2), b: ['x', 'y'] }),
      g.fromRecords(arrayEngine, rows),
    ]
    for (const dataset of made)
      expect([schemaOf(dataset), collectSync(dataset)]).toEqual(['{ a: int, b: string }', rows])
  })

  test('unite keys, widen types and fill gaps with null, at every depth', () => {
    const dataset = g.fromRecords(arrayEngine, [
      { n: 1, id: 1, inner: { a: [1] }, nothing: undefined },
      { n: 1.5, id: 2n, inner: { a: [], b: new Map([['k', 1]]) }, late: true },
    ])
    expect(schemaOf(dataset)).toBe(
      '{ n: double, id: long, inner: { a: Array<int>, b: Map<string, int> | null }, nothing: null, late: boolean | null }',
    )
    expect(collectSync(dataset)[0]).toStrictEqual({
      n: 1,
      id: 1n,
      inner: { a: [1], b: null },
      nothing: null,
      late: null,
    })
  })

  test('take any name, and no rows', () => {
    const rows = JSON.parse('[{ "__proto__": 1 }, { "constructor": 2 }]')
    expect(collectSync(g.fromRecords(arrayEngine, rows)).map(Object.values)).toEqual([
      [1, null],
      [null, 2],
    ])
    expect(collectSync(g.fromRecords(arrayEngine, []))).toEqual([])
    expect(g.columns(g.fromTable(arrayEngine, [], ['a']))).toEqual(['a'])
  })

  test('take a plain array as an array, and a Float64Array as a vector', () => {
    const log = jest.spyOn(console, 'log').mockImplementation(() => undefined)
    g.printSchema(
      g.fromTable(arrayEngine, [[0.5, Float64Array.of(0.5, 10), [0.5, null]]], ['label', 'features', 'list']),
    )
    expect(log.mock.calls[0][0].split('\n')).toEqual([
      'root',
      ' |-- label: double (nullable = false)',
      ' |-- features: vector (nullable = false)',
      ' |-- list: array (nullable = false)',
      ' |    |-- element: double (nullable = true)',
    ])
    log.mockRestore()
  })

  test.each([
    [() => g.fromTable(arrayEngine, [[1, 2], [3]], ['a', 'b']), 'row 1 must be an array of 2 values'],
    [() => g.fromTable(arrayEngine, [], ['a', 'a']), 'different strings'],
    [() => g.fromColumnMap(arrayEngine, { a: [1], b: [1, 2] }), '"a" has 1, "b" has 2'],
    [() => g.fromColumnMap(arrayEngine, { a: 'text' }), 'the column "a" must be an array'],
    [() => g.fromRecords(arrayEngine, [{}, 1]), 'row 1 must be a record'],
    [
      () => g.fromRecords(arrayEngine, [{ a: 1 }, { a: 'x' }]),
      'the column "a", in row 1, "x" (string) does not mix with 1 (int)',
    ],
    [() => g.fromRecords(arrayEngine, [{ a: { b: [1, 2] } }, { a: { b: [true] } }]), 'the column "a" at b, in row 1'],
    [() => g.fromRecords(arrayEngine, [{ a: new Set() }]), 'no column type holds'],
  ])('explain %s', (build, message) => expect(() => build()).toThrow(message))
})

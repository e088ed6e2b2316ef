import * as t from 'io-ts'
import { aggregator, count, DataError, from, int, range, rowNumber, udf, windowFunction } from 'twinframe'
import { readCsv } from 'twinframe/io'
import { arrayEngine } from 'twinframe/testkit'
import { createEngine } from '../../../src/engine'

const Order = t.type({ id: int, shop: t.string, units: int, code: t.string, note: t.string })
const BAD = 7
const ORDERS = Array.from({ length: 12 }, (_, id) => ({
  id,
  shop: 'abc'[id % 3],
  units: id === BAD ? 0 : id + 1,
  code: id === BAD ? 'x' : String(id % 2),
  note: `note ${id}`,
}))
const badOrder = { row: BAD, value: ORDERS[BAD] }
/** The bad order's shop, and the position of that shop's first order. */
const badShop = { row: 1, value: 'b' }

const refusal = new Error('no units')
const checked = (units: number) => {
  if (units === 0) throw refusal
  return units
}
const ratio = order => order.id.intDiv(order.units)
const failureOf = async (action: Promise<unknown>) => {
  const error = await action.then(
    () => undefined,
    thrown => thrown,
  )
  expect(error).toBeInstanceOf(DataError)
  return error
}

const ENGINES = {
  array: async () => arrayEngine,
  columnar: () => createEngine({}),
  'columnar, in small batches on threads': () =>
    createEngine({ threads: 2, batchSize: 2, morselSize: 2, parallelRows: 1 }),
  'columnar, unoptimised and without generated code': () =>
    createEngine({ optimize: false, generateCode: false, batchSize: 5 }),
}

describe.each(Object.keys(ENGINES))('%s', name => {
  let engine, orders
  const isArray = name === 'array'
  beforeAll(async () => {
    engine = await ENGINES[name]()
    orders = from(engine, Order, ORDERS)
  })
  afterEach(() => expect(engine.memoryUsage?.().live ?? 0).toBe(0))
  afterAll(() => engine.close?.())

  const sum = aggregator(int, { empty: 0, concat: (total: number, units: number) => total + checked(units) })
  const byShop = () => orders.groupByKey(order => order.shop)

  const throwing = {
    map: () => orders.map(int, order => checked(order.units)),
    'map that changes its argument': () => orders.map(int, order => ((order.id = -1), checked(order.units))),
    flatMap: () => orders.flatMap(int, order => [checked(order.units)]),
    filter: () => orders.filter(order => checked(order.units) > 1),
    udf: () => orders.select(order => udf(int, checked)(order.units)),
    groupByKey: () => orders.groupByKey(int, order => checked(order.units)).count(),
    reduceGroups: () => byShop().reduceGroups((_, order) => (checked(order.units), order)),
    Monoid: () => orders.groupBy('shop').aggregate(order => ({ units: sum(order.units) })),
  }
  test.each(Object.keys(throwing))('gives the row that a %s throws on', async verb => {
    const error = await failureOf(throwing[verb]().collect())
    expect(error).toMatchObject(badOrder)
    expect(error.cause).toBe(refusal)
    expect(error.message).toMatch(
      /threw: no units \(input row 7: { id: 7, shop: "b", units: 0, code: "x", note: "note 7" }\)$/,
    )
  })

  const failing = {
    select: () => orders.select(ratio),
    withColumns: () => orders.withColumns(order => ({ ratio: ratio(order) })).select('ratio'),
    where: () => orders.where(order => ratio(order).gt(0)).select('id'),
    castOrFail: () => orders.select(order => order.code.castOrFail(int)),
    overflow: () => orders.select(order => order.units.sub(1).sub(Number.MAX_SAFE_INTEGER)),
    orderBy: () => orders.orderBy(ratio).select('id'),
    groupBy: () => orders.groupBy(order => ({ ratio: ratio(order) })).aggregate(() => ({ rows: count() })),
    aggregate: () => orders.groupBy('shop').aggregate(order => ({ most: ratio(order).max() })),
    'window key': () => orders.withWindow(w => w.orderByAsc(ratio).call(rowNumber)),
    'window operand': () => orders.withWindow(w => w.orderByDesc('id').call(order => ratio(order).max())),
    'window result': () => orders.withWindow(w => w.orderByDesc('id').call(order => rowNumber().intDiv(order.units))),
    'column of two windows': () =>
      orders.withColumns(order => ({
        share: count()
          .over(w => w.partitionBy('shop'))
          .add(rowNumber().over(w => w.orderByDesc('id')))
          .intDiv(order.units),
      })),
    'left join key': () => orders.innerJoin(range(engine, 0, 3), (order, n) => ratio(order).eq(n)),
    'right join key': () => range(engine, 0, 3).leftJoin(orders, (n, order) => ratio(order).eq(n)),
    'as-of join': () => orders.asOfJoin(range(engine, 0, 3), (order, n) => ratio(order).gte(n)),
  }
  test.each(Object.keys(failing))('gives the whole row that fails in %s', async verb => {
    expect(await failureOf(failing[verb]().collect())).toMatchObject(badOrder)
  })

  test('gives the row in every action', async () => {
    const ratios = orders.select(ratio)
    const drain = async () => {
      for await (const rows of ratios.stream()) expect(rows).not.toEqual([])
    }
    for (const act of [
      drain,
      () => ratios.toColumns(),
      () => ratios.cache(),
      () => ratios.show(),
      () => ratios.explain({ analyze: true }),
    ])
      expect(await failureOf(act())).toMatchObject(badOrder)
  })

  test("gives the pair on which a join's condition fails", async () => {
    const joined = orders.leftSemiJoin(range(engine, 0, 12), (order, n) => order.id.eq(n).and(n.mod(order.units).gt(0)))
    const { value, row, message } = await failureOf(joined.collect())
    expect({ value, row }).toEqual({ value: [ORDERS[BAD], BAD], row: isArray ? BAD : undefined })
    expect(message).toContain('(pair: [{ id: 7,')
  })

  test('gives the key of the group that fails, and the position of its first row', async () => {
    const units = (_, ...groups) => groups.flat().map(order => checked(order.units))
    expect(await failureOf(byShop().mapGroups(t.array(int), units).collect())).toMatchObject(badShop)
    expect(await failureOf(byShop().flatMapGroups(int, units).collect())).toMatchObject(badShop)
    const cogrouped = await failureOf(byShop().cogroup(byShop(), int, units).collect())
    expect([cogrouped.value, cogrouped.row]).toEqual(['b', undefined])

    const grouped = orders.groupBy('shop')
    const huge = order =>
      order.id
        .mod(3)
        .mod(2)
        .mul(2 ** 52)
    expect(await failureOf(grouped.aggregate(order => ({ total: huge(order).sum() })).collect())).toMatchObject(badShop)
    const spread = grouped.aggregate(order => ({ spread: order.units.max().intDiv(order.units.min()) }))
    expect((await failureOf(spread.collect())).message).toMatch(/failed on 11 and 0: division by zero .* \(key: "b"\)$/)
  })

  test('gives the partition that a window function throws on', async () => {
    const each = windowFunction(int, (values: readonly number[]) => values.map(checked))
    const windowed = orders.withWindow(w => w.partitionBy('shop').call(order => each(order.units)))
    expect((await failureOf(windowed.collect())).value).toEqual([2, 5, 0, 11])
  })

  test("keeps a misfit's value and path, and adds its input", async () => {
    const Units = t.type({ units: int })
    const halved = order => ({ units: order.units || 0.5 })
    const misfits = [
      [orders.map(Units, halved), BAD, 'units'],
      [orders.flatMap(Units, order => [halved(order)]), BAD, '[0].units'],
      [orders.select(order => udf(Units, halved)(order)), BAD, 'units'],
      [byShop().mapGroups(t.array(Units), (_, group) => group.map(halved)), 1, '[2].units'],
      [byShop().flatMapGroups(Units, (_, group) => group.map(halved)), 1, '[2].units'],
    ]
    for (const [dataset, row, path] of misfits) {
      const error = await failureOf(dataset.collect())
      expect(error).toMatchObject({ row, path, value: 0.5, expected: 'int' })
      expect(error.message).toMatch(row === BAD ? /\(input row 7: { id: 7,/ : /\(key: "b"\)$/)
    }
  })

  test("counts in the step's own input, whatever the optimiser moves", async () => {
    const late = order => order.id.gt(4)
    const cases = [
      [
        orders
          .withColumns(order => ({ ratio: ratio(order) }))
          .where(late)
          .collect(),
        7,
      ],
      [
        orders
          .filter(order => checked(order.units) > 0)
          .where(late)
          .collect(),
        7,
      ],
      [orders.where(late).select(ratio).collect(), 2],
      [
        orders
          .orderBy(order => order.id.desc())
          .map(int, order => checked(order.units))
          .count(),
        4,
      ],
      [
        orders
          .orderBy(order => order.id.desc())
          .flatMap(int, order => [checked(order.units)])
          .count(),
        4,
      ],
      [
        orders
          .where(order => order.id.lt(3))
          .unionByName(orders)
          .select(ratio)
          .collect(),
        10,
      ],
    ].map(async ([action, row]) => expect(await failureOf(action)).toMatchObject({ ...badOrder, row }))
    await Promise.all(cases)
  })

  test("skips the rows that an aggregate's filter does", async () => {
    const twice = orders.unionByName(orders.withColumns(order => ({ id: order.id.add(100) })))
    const total = twice.aggregate(order => ({ total: ratio(order).sum({ where: order.id.gt(50) }) }))
    expect(await failureOf(total.collect())).toMatchObject({ row: 19, value: { id: 107 } })
  })
})

describe('the columnar engine', () => {
  let engine
  beforeAll(async () => (engine = await createEngine({ threads: 2 })))
  afterAll(() => engine.close())

  test('finds a row far into a large input', async () => {
    const numbers = range(engine, 0, 3e6).select(n => ({ n, double: n.mul(2) }))
    const total = numbers.aggregate(r => ({ total: r.n.mod(r.n.sub(2_900_000)).sum() }))
    expect(await failureOf(total.collect())).toMatchObject({
      row: 2_900_000,
      value: { n: 2_900_000, double: 5_800_000 },
    })
  })

  test('reads the columns of a file that the query did not', async () => {
    const rows = await readCsv(engine, Buffer.from('id,units,note\n1,1,a\n2,0,b\n'))
    expect(await failureOf(rows.select(ratio).collect())).toMatchObject({
      row: 1,
      value: { id: 2, units: 0, note: 'b' },
    })
  })

  test('keeps the first error if a column that it did not need cannot be computed', async () => {
    const rows = from(engine, Order, ORDERS).withColumns(order => ({ unused: order.note.castOrFail(int) }))
    const error = await failureOf(rows.select(ratio).collect())
    expect(error.message).toMatch(/failed on 7 and 0: division by zero/)
    expect(error.row).toBeUndefined()
  })

  test('gives no position for a function that does not fail the second time', async () => {
    let calls = 0
    const flaky = from(engine, Order, ORDERS).filter(() => checked(Number(++calls !== 4)) > 0)
    const { row, value } = await failureOf(flaky.collect())
    expect({ row, value }).toEqual({ row: undefined, value: ORDERS[3] })
  })
})

import fc from 'fast-check'
import * as t from 'io-ts'
import { count, custom, DataError, date, decimal, definePipeline, int, nullable, timestamp } from 'twinframe'
import { arrayEngine, assertEnginesAgree, CheckFailure } from 'twinframe/testkit'
import { distorting, failureOf, faulty } from './faulty-engine'

const Order = t.type({ id: int, customerId: nullable(int), amount: t.number, day: date, status: t.string })
const Customer = t.type({ id: int, name: t.string, address: t.type({ region: t.string }) })
const overOrders = run => definePipeline({ inputs: { orders: Order }, run: ({ orders }) => run(orders) })
const overNumbers = run => definePipeline({ inputs: { xs: t.number }, run: ({ xs }) => run(xs) })
const sound = { engines: [faulty({})], seed: 1 }

const spending = definePipeline({
  inputs: { orders: Order, customers: Customer },
  run: ({ orders, customers }) =>
    orders
      .where(o => o.amount.gt(0).and(o.day.year().eq(2019)))
      .leftJoin(customers, (o, c) => o.customerId.eq(c.id))
      .select(([o, c]) => ({ ...o, name: c.name, region: c.address.region.orElse('unknown') }))
      .groupBy('region', 'name')
      .aggregate(r => ({ orders: count(), total: r.amount.sum(), spread: r.amount.stddev() })),
})

test('compares with the columnar engine unless told otherwise', async () => {
  const report = await assertEnginesAgree(spending, { seed: 1 })
  expect(report).toMatchObject({ runs: 100, runsWithErrors: 0, seed: 1 })
  expect(report.runsWithRows).toBeGreaterThan(60)
})

test('shows the smallest inputs, the first verb that differs, a table and the seed', async () => {
  const dropsUnmatched = faulty({
    join: (left, right, join) => arrayEngine.join(left, right, { ...join, type: 'inner' }),
  })
  const failure = await failureOf(assertEnginesAgree(spending, { engines: [dropsUnmatched], seed: 5 }))
  expect(failure).toBeInstanceOf(CheckFailure)
  expect(failure.inputs).toEqual({ orders: [expect.anything()], customers: [] })
  expect(failure.message).toMatch(/^The array and faulty engines disagree, first at leftJoin \(.*agree.test.ts:\d+\)/)
  expect(failure.message).toMatch(/- array: 1 row\n\+ faulty: 0 rows\n┌[^]*│ - 0 │ 'unknown' │ null[^]*Seed: 5$/)
  const [code] = /const inputs = [^]*?\n}/.exec(failure.message)
  expect(new Function(`${code}; return inputs`)()).toEqual(failure.inputs)
})

test('finds the same failure again from its seed', async () => {
  const engines = [distorting('where', order => ({ ...order, id: Math.min(order.id, 100) }))]
  const pipeline = overOrders(orders => orders.where(o => o.amount.gt(0)))
  const { seed, message } = await failureOf(assertEnginesAgree(pipeline, { engines, runs: 1000 }))
  expect((await failureOf(assertEnginesAgree(pipeline, { engines, runs: 1000, seed }))).message).toBe(message)
})

test.each([
  ['-0 from 0', x => x + 0],
  ['NaN from a number', x => (Number.isNaN(x) ? 1 : x)],
  ['the last digit', x => x * (1 + Number.EPSILON)],
])('tells %s', async (_, distort) => {
  const pipeline = overNumbers(xs => xs.select(x => x.mul(1)))
  await expect(assertEnginesAgree(pipeline, { engines: [distorting('select', distort)], seed: 1 })).rejects.toThrow(
    /disagree/,
  )
})

test('sees into a custom type that keeps its state private', async () => {
  class Secret {
    #text
    constructor(text) {
      this.#text = text
    }
    static reveal = secret => secret.#text
  }
  const secrets = custom(t.string, text => new Secret(text), Secret.reveal)
  const pipeline = definePipeline({ inputs: { secrets }, run: ({ secrets }) => secrets.limit(9) })
  const engines = [distorting('limit', () => new Secret('a'))]
  await expect(assertEnginesAgree(pipeline, { engines, seed: 1 })).rejects.toThrow(/disagree, first at limit/)
})

test('compares in order, or with `ordered: false` in any order but with duplicates counted', async () => {
  const pipeline = overNumbers(xs => xs.select(x => x))
  const altering = alter => [faulty({ collect: async (...given) => alter(await arrayEngine.collect(...given)) })]
  const [reversing, deduplicating] = [altering(rows => rows.reverse()), altering(rows => [...new Set(rows)])]
  await expect(assertEnginesAgree(pipeline, { engines: reversing, seed: 1 })).rejects.toThrow(/in another order/)
  await assertEnginesAgree(pipeline, { engines: reversing, ordered: false, seed: 1 })
  const failure = await failureOf(assertEnginesAgree(pipeline, { engines: deduplicating, ordered: false, seed: 1 }))
  expect(failure.inputs.xs).toEqual([failure.inputs.xs[0], failure.inputs.xs[0]])
})

test('lets an engine skip an error, but not add one', async () => {
  const dividing = overOrders(orders => orders.select(o => o.id.mod(o.customerId)))
  const forgiving = faulty({ collect: (...given) => arrayEngine.collect(...given).catch(() => []) })
  expect((await assertEnginesAgree(dividing, { engines: [forgiving], seed: 1 })).runsWithErrors).toBeGreaterThan(0)
  const failing = faulty({ collect: () => Promise.reject(new DataError('no')) })
  await expect(assertEnginesAgree(dividing, { engines: [failing] })).rejects.toThrow(/\+ faulty: DataError: no/)
})

describe('the tolerance', () => {
  const nudged = share => value => (typeof value === 'number' ? value * (1 + share) : value)
  const nudgingAggregates = share => ({ engines: [distorting('aggregate', row => row.map(nudged(share)))], seed: 1 })
  const ordinary = { overrides: { xs: fc.integer({ min: 1, max: 99_999 }).map(cents => cents / 100) } }

  test('covers a statistic, and whatever is computed from it', async () => {
    const pipeline = overNumbers(xs => xs.aggregate(x => ({ s: x.stddev() })).select(r => r.s.cast(t.string)))
    await assertEnginesAgree(pipeline, nudgingAggregates(1e-12))
    await expect(assertEnginesAgree(pipeline, nudgingAggregates(1e-7))).rejects.toThrow(/first at aggregate/)
  })

  test('covers a statistic that an engine rounds differently on each run', async () => {
    const pipeline = overNumbers(xs => xs.aggregate(x => ({ s: x.stddev() })).select(r => r.s.cast(t.string)))
    let runs = 0
    const wavering = share => [distorting('aggregate', row => row.map(nudged(share * (1 + (runs++ % 97)))))]
    await assertEnginesAgree(pipeline, { engines: wavering(1e-14), seed: 1, runs: 20 })
    await expect(assertEnginesAgree(pipeline, { engines: wavering(1e-7), seed: 1 })).rejects.toThrow(/at aggregate/)
  })

  test('covers nothing else in a pipeline that has a statistic', async () => {
    const pipeline = overNumbers(xs => xs.aggregate(x => ({ s: x.stddev(), most: x.max() })))
    await expect(assertEnginesAgree(pipeline, nudgingAggregates(1e-15))).rejects.toThrow(/first at aggregate/)
  })

  test('covers a sum only if its values are far apart in size', async () => {
    const pipeline = overNumbers(xs => xs.aggregate(x => ({ total: x.sum() })))
    await assertEnginesAgree(pipeline, { ...nudgingAggregates(1e-9), samples: { xs: [1e30, 0.1, -1e30] }, runs: 1 })
    await expect(assertEnginesAgree(pipeline, { ...nudgingAggregates(3e-16), ...ordinary })).rejects.toThrow(/disagree/)
  })

  test('covers a transcendental function, also inside an expression', async () => {
    const nudge = (expression, share) => {
      if (expression.kind !== 'call') return expression
      const call = { ...expression, operands: expression.operands.map(operand => nudge(operand, share)) }
      const factor = { kind: 'literal', value: 1 + share, schema: call.schema }
      return call.name === 'ln' ? { ...call, name: 'mul', operands: [call, factor] } : call
    }
    const nudging = share => {
      const select = (rows, step) => arrayEngine.select(rows, { ...step, expression: nudge(step.expression, share) })
      return { engines: [faulty({ select })], seed: 1, ...ordinary }
    }
    const pipeline = overNumbers(xs => xs.select(x => x.ln().ln().mul(1e15).mod(7)))
    await assertEnginesAgree(pipeline, nudging(1e-15))
    await expect(assertEnginesAgree(pipeline, nudging(1e-12))).rejects.toThrow(/first at select/)
  })
})

test("generates the pipeline's own literals, so that its filters pass rows", async () => {
  const Event = t.type({ kind: t.string, code: t.string, mail: t.string, price: decimal(9, 2), at: timestamp, n: int })
  const conditions = [
    e => e.kind.eq('refund').and(e.n.eq(40_404)),
    e => e.kind.isIn(['open', 'shut']).and(e.code.like('DE-%-X')),
    e => e.mail.matches(/^\w+@corp\.org$/).and(e.price.gt(99_999.5)),
    e => e.at.year().eq(1987).and(e.at.month().eq(11)),
    e => e.at.between(new Date('2001-02-03T04:05:06Z'), new Date('2001-02-03T04:05:07Z')),
  ]
  for (const condition of conditions) {
    const pipeline = definePipeline({ inputs: { events: Event }, run: ({ events }) => events.where(condition) })
    expect((await assertEnginesAgree(pipeline, sound)).runsWithRows).toBeGreaterThan(40)
  }
})

test('fails with advice if nearly every run gives no rows', async () => {
  const pipeline = overOrders(orders => orders.filter(order => order.status === 'refunded').limit(5))
  await expect(assertEnginesAgree(pipeline, sound)).rejects.toThrow(
    /proves nothing: of 100 runs, 100 gave no rows[^]*ran out at filter[^]*overrides/,
  )
  await assertEnginesAgree(pipeline, {
    ...sound,
    overrides: { orders: { status: fc.constantFrom('refunded', 'paid') } },
  })
})

test('fails with advice if nearly every run gives an error', async () => {
  const pipeline = overOrders(orders => orders.select(o => o.id.mod(0)))
  await expect(assertEnginesAgree(pipeline, sound)).rejects.toThrow(/proves nothing[^]*division by zero/)
})

describe('parameters', () => {
  const top = definePipeline({
    inputs: { orders: Order },
    params: t.type({ least: t.number, most: int }),
    run: ({ orders }, { least, most }) => orders.where(o => o.amount.gte(least)).limit(most),
  })
  const engines = [faulty({ limit: (rows, limit) => arrayEngine.limit(rows, { ...limit, count: limit.count || 1 }) })]

  test('are generated from their codec, and shown in a failure', async () => {
    expect((await assertEnginesAgree(top, { seed: 1 })).runsWithRows).toBeGreaterThan(30)
    await expect(assertEnginesAgree(top, { engines, seed: 1 })).rejects.toThrow('const params = { least: 0, most: 0 }')
  })

  test('can be given, as a value or an arbitrary', async () => {
    await assertEnginesAgree(top, { engines, seed: 1, params: { least: 1e6, most: 2 } })
    await assertEnginesAgree(top, { engines, seed: 1, params: fc.record({ least: fc.nat(9), most: fc.constant(1) }) })
    await expect(assertEnginesAgree(top, { params: { least: 'a' } })).rejects.toThrow(/the parameters must be/)
  })
})

test('runs on all of the samples, and shrinks them', async () => {
  const xs = Array.from({ length: 5000 }, (_, index) => index)
  const engines = [distorting('select', x => (x === 3777 ? 0 : x))]
  const pipeline = overNumbers(rows => rows.select(x => x))
  const failure = await failureOf(assertEnginesAgree(pipeline, { engines, samples: { xs }, runs: 1 }))
  expect(failure.inputs).toEqual({ xs: [3777] })
})

test('refuses what it cannot check', async () => {
  await expect(assertEnginesAgree(rows => rows, sound)).rejects.toThrow(
    /expected what definePipeline or defineJob gives/,
  )
  await expect(assertEnginesAgree(spending, { engines: [arrayEngine] })).rejects.toThrow(/must not be the array/)
  await expect(assertEnginesAgree(spending, { engines: [Promise.resolve()] })).rejects.toThrow(/awaited/)
  await expect(assertEnginesAgree(spending, { ...sound, runs: 0 })).rejects.toThrow(/runs must be/)
  await expect(assertEnginesAgree(spending, { ...sound, samples: { order: [] } })).rejects.toThrow(
    /no input "order"; did you mean "orders"/,
  )
  await expect(
    assertEnginesAgree(
      overOrders(orders => orders.select('nope')),
      sound,
    ),
  ).rejects.toThrow(/no column "nope"/)
})

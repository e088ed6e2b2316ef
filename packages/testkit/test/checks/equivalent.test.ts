import * as t from 'io-ts'
import { check, defineJob, definePipeline, int, nullable } from 'twinframe'
import { assertEquivalent } from 'twinframe/testkit'

const inputs = { orders: t.type({ id: int, amount: nullable(int) }), known: t.type({ id: int }) }
const of = run => definePipeline({ inputs, run })
const failure = (old, changed, options = {}) =>
  assertEquivalent(old, changed, { seed: 1, ...options }).then(
    () => Promise.reject(new Error('It passed.')),
    thrown => thrown,
  )

const large = of(({ orders }) => orders.where(o => o.amount.gt(7300)))

test('passes a refactoring that changes nothing, even if it drops an input', async () => {
  const same = definePipeline({
    inputs: { orders: inputs.orders },
    run: ({ orders }) => orders.select('amount', 'id').where(o => o.amount.gte(7301)),
  })
  const report = await assertEquivalent(large, same, { seed: 1 })
  expect(report.runs).toBe(100)
  expect(report.runsWithRows).toBeGreaterThan(20)
  await assertEquivalent(same, large, { seed: 1, runs: 20 })
})

test('finds the one value at a boundary, as code to paste', async () => {
  const { message } = await failure(
    large,
    of(({ orders }) => orders.where(o => o.amount.gte(7300))),
  )
  expect(message).toContain(`The pipelines give different rows.

The smallest inputs that show it:
const inputs = {
  orders: [
    { id: 0, amount: 7300 },
  ],
  known: [],
}

- old: 0 rows
+ new: 1 row`)
})

test('tries the constants that only the new pipeline has', async () => {
  const { inputs } = await failure(
    of(({ orders }) => orders),
    of(({ orders }) => orders.where(o => o.id.neq(918_273))),
  )
  expect(inputs.orders).toMatchObject([{ id: 918_273 }])
})

test('finds that a join repeats rows where a semi join does not', async () => {
  const semi = of(({ orders, known }) => orders.leftSemiJoin(known, (o, k) => o.id.eq(k.id)))
  const { inputs } = await failure(
    semi,
    of(({ orders, known }) => orders.join(known, { on: 'id' })),
  )
  expect([inputs.orders.length, inputs.known.length]).toEqual([1, 2])
})

test('minds the order unless told not to', async () => {
  const [plain, sorted] = [of(({ known }) => known), of(({ known }) => known.orderBy('id'))]
  expect((await failure(plain, sorted)).message).toContain('give { ordered: false }')
  await assertEquivalent(plain, sorted, { ordered: false, runs: 20 })
})

test('takes an error in only one as a difference', async () => {
  const [loose, guarded] = [{}, { expect: 'many-to-one' }].map(guards =>
    of(({ orders, known }) => orders.join(known, { on: 'id', ...guards })),
  )
  expect((await failure(loose, guarded)).message).toMatch(/^Only the new pipeline fails[^]*expected many-to-one/)
  expect((await failure(guarded, loose)).message).toMatch(/^Only the old pipeline fails/)
  expect((await assertEquivalent(guarded, loose, { seed: 1, ignoreOldErrors: true })).runsWithErrors).toBeGreaterThan(0)
})

test('does not pass two pipelines that never give a row', async () => {
  const empty = of(({ known }) => known.limit(0))
  expect((await failure(empty, empty, { runs: 10 })).message).toContain('The check proves nothing')
})

describe('of jobs', () => {
  const job = (change?) =>
    defineJob({
      inputs,
      run: ({ orders, known }) => ({
        outputs: { orders, known },
        checks: [check.unique(orders, 'id')],
        ...change?.(orders, known),
      }),
    })
  const headline = async run => (await failure(job(), job(run))).message.split('\n')[0]

  test('matches outputs by name and checks by label', async () => {
    await assertEquivalent(
      job(),
      job((orders, known) => ({ outputs: { known, orders } })),
      { runs: 20 },
    )
    expect(await headline((orders, known) => ({ outputs: { orders, known: known.distinct() } }))).toBe(
      'The jobs differ in the output known.',
    )
    expect(await headline(orders => ({ checks: [check.unique(orders.distinctBy('id'), 'id')] }))).toBe(
      'The jobs differ in the check "id is unique".',
    )
  })

  test('finds a check that has become a warning, and refuses a pipeline', async () => {
    expect(
      (
        await failure(
          job(),
          job(orders => ({ checks: [check.unique(orders, 'id').orWarn()] })),
        )
      ).message,
    ).toContain('+ new: the check "id is unique", as a warning')
    await expect(assertEquivalent(job(), large)).rejects.toThrow('give two of a kind')
  })
})

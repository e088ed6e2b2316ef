import * as t from 'io-ts'
import { check, defineJob, int } from 'twinframe'
import { arrayEngine, assertEnginesAgree, assertOrderIndependent } from 'twinframe/testkit'
import { distorting, failureOf, faulty } from './faulty-engine'

const job = defineJob({
  inputs: { rows: t.type({ id: int }) },
  run: ({ rows }) => ({
    outputs: { all: rows, first: rows.limit(1), never: rows.limit(0) },
    checks: [check.each(rows, 'positive', r => r.id.gt(0))],
  }),
})
const seed = 1

test('a disagreement names the output or the check that has it', async () => {
  const engines = [distorting('where', () => ({ id: 7 }))]
  const { message } = await failureOf(assertEnginesAgree(job, { engines, seed }))
  expect(message).toMatch(/^In the check "positive": The array and faulty engines disagree, first at check.each/)
})

test('a fault that only a cache shows is found too', async () => {
  const cache = (rows, options) => arrayEngine.cache(arrayEngine.limit(rows, { ...rows.operation, count: 1 }), options)
  const { message } = await failureOf(assertEnginesAgree(job, { engines: [faulty({ cache })], seed }))
  expect(message).toMatch(/^In the output all: .* only once the job's shared steps are cached/)
})

test('a pass says which outputs never had a row', async () => {
  expect(await assertEnginesAgree(job, { engines: [faulty({})], runs: 10, seed })).toMatchObject({
    emptyOutputs: ['never'],
  })
})

test('an output that depends on the order of the input is named', async () => {
  const { message } = await failureOf(assertOrderIndependent(job, { seed }))
  expect(message).toMatch(/^In the output first: The result depends on the order of the input, first at limit/)
})

import { pipelineOf, prints, project } from '../project'

const { twinframe } = project({
  'sound.ts': pipelineOf('orders.where(o => o.amount.gt(15))'),
  'first.ts': pipelineOf('orders.limit(1)'),
  'rare.ts': pipelineOf("orders.filter(o => o.customer === 'Bob' && o.amount === 20)"),
})

test('passes a sound pipeline on generated inputs', async () => {
  expect(await twinframe('check sound.ts --runs 10 --seed 7')).toEqual(
    prints(expect.stringMatching(/^passed: the engines agree \(10 runs.*seed 7\)\npassed: the inputs' order .*\n$/)),
  )
})

test('finds a result that depends on order, unless that is allowed', async () => {
  expect(await twinframe('check first.ts --runs 10 --seed 1')).toEqual({
    code: 1,
    stdout: expect.stringContaining('first at limit (first.ts:6)'),
    stderr: 'error: 1 of 2 checks failed\n',
  })
  expect(await twinframe('check first.ts --runs 10 --seed 1 --no-order')).toMatchObject({ code: 0 })
})

test("takes a sample of a file's rows where generated ones prove nothing", async () => {
  const line = 'check rare.ts --runs 10 --seed 1'
  expect(await twinframe(line)).toMatchObject({ code: 1, stdout: expect.stringContaining('--input gives samples') })
  expect(await twinframe(`${line} -i orders.csv`)).toMatchObject({ code: 0 })
  expect(await twinframe(`${line} -i orders.csv --sample 1`)).toMatchObject({ code: 1 })
})

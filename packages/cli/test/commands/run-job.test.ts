import { project } from '../project'

const JOB = `import * as t from 'io-ts'
import { check, date, defineJob, int } from 'twinframe'

const Order = t.type({ id: int, customer: t.string, amount: t.number, day: date })
export default defineJob({ inputs: { orders: Order }, params: t.partial({ most: int }), run: ({ orders }, { most = 99 }) => ({
  outputs: { ids: orders.select('id'), all: orders.map(Order, o => { if (process.env.DIE) process.kill(process.pid, 'SIGKILL'); return o }) },
  checks: [check.each(orders, 'modest', o => o.amount.lte(most))],
}) })
`
const RUN = 'run job.ts -i orders.csv -o ids=ids.csv -o all=all --format all=csv --partition-by all=customer'

test('a job is published, and the next run clears away what a killed one left', async () => {
  const { twinframe, start, read, list } = project({ 'job.ts': JOB })
  expect(await start(RUN, { DIE: '1' }).ended).toMatchObject({ code: 'SIGKILL' })
  expect(list()).not.toContain('ids.csv')
  expect(await twinframe(`${RUN} --report run.html --parallel-functions --threads 2`)).toEqual({
    code: 0,
    stdout: '',
    stderr: '',
  })
  expect([list(), read('ids.csv')]).toEqual([['all', 'ids.csv', 'job.ts', 'orders.csv', 'run.html'], 'id\n1\n2\n3\n'])
})

test('a failed check exits with 1, and a report is written however a run fails', async () => {
  const { twinframe, read, list } = project({ 'job.ts': JOB })
  const failed = await twinframe(`${RUN} -p most=25 --report a.json`)
  expect(failed).toMatchObject({ code: 1, stderr: expect.stringContaining('modest (job.ts:7): 1 row breaks it') })
  expect(JSON.parse(read('a.json')).checks).toMatchObject([
    { location: 'job.ts:7', rows: [{ id: 3, day: '2025-02-01' }] },
  ])

  expect(await twinframe('run job.ts -i orders.csv -o ids=ids.csv --report b.json')).toMatchObject({ code: 2 })
  expect(JSON.parse(read('b.json'))).toMatchObject({
    status: 'failed',
    error: { message: 'the job needs --output all=<file>' },
  })
  expect(list()).toEqual(['a.json', 'b.json', 'job.ts', 'orders.csv'])
})

test('an input of nothing but bad rows is warned of, and refused with --max-rejects', async () => {
  const { twinframe, read } = project({ 'a.csv': 'id,customer,amount,day\nx,Ada,1,2025-01-01\n', 'job.ts': JOB })
  const line = 'run job.ts -i a.csv --rejects bad.csv'
  expect(await twinframe(`${line} --max-rejects 50% --report r.json`)).toMatchObject({ code: 4, stdout: '' })
  expect(JSON.parse(read('r.json')).inputs).toMatchObject([{ rowsRead: 1, rowsRejected: 1 }])
  expect(await twinframe(line)).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/ids:\n┌/),
    stderr: expect.stringMatching(/EVERY ROW of a.csv was rejected.*--max-rejects/),
  })
})

test('explain, lineage and check take a job', async () => {
  const { twinframe } = project({ 'job.ts': JOB })
  expect((await twinframe('explain job.ts')).stdout).toMatch(/#1 the input orders.*The output ids.*The check "modest"/s)
  expect(JSON.parse((await twinframe('lineage job.ts --json')).stdout).ids.columns).toMatchObject([
    { from: [{ source: 'orders', column: 'id' }] },
  ])
  expect(await twinframe('check job.ts --runs 5 --seed 1')).toMatchObject({ code: 0, stderr: '' })
})

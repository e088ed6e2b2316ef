import { failsWith, pipelineOf, prints, project } from '../project'

const ROWS = 300_000
const lines = Array.from(
  { length: ROWS },
  (_, id) => `${id},customer ${String((id * 7919) % ROWS).padEnd(60, '.')},1,2025-01-01\n`,
)
const orders = `id,customer,amount,day\n${lines.join('')}`

const { twinframe, list } = project({
  'last.ts': pipelineOf(
    "orders.orderBy('customer').aggregate(o => ({ rows: o.id.count(), last: o.customer.last().slice(0, 14) }))",
  ),
})
const RUN = 'run last.ts --input - --input-format csv --format csv --memory-limit 24MB'

test('a memory limit refuses what does not fit, and names the flag', async () => {
  const { code, stderr } = await twinframe(RUN, orders)
  expect([code, stderr]).toEqual([expect.any(Number), expect.stringMatching(/ran out of memory.*--spill/s)])
  expect(code).not.toBe(0)
})

test.each(['--spill', '--spill-dir scratch'])(
  'with %s, it sorts standard input, which it can read only once',
  async flag => {
    expect(await twinframe(`${RUN} ${flag}`, orders)).toEqual(prints('rows,last\n300000,customer 99999\n'))
    expect(list().includes('scratch')).toBe(flag !== '--spill')
  },
)

test('--no-spill contradicts --spill-dir', async () => {
  const outcome = await twinframe('run last.ts --input orders.csv --no-spill --spill-dir scratch')
  expect(outcome).toEqual(failsWith(2, '--spill-dir cannot be used with --no-spill'))
})

test('a job spills what its outputs share, says so in its report, and leaves nothing on the disk', async () => {
  const outputs = "{ sorted: orders.orderBy('customer').select('id'), all: orders }"
  const job = pipelineOf(`({ outputs: ${outputs}, checks: [check.unique(orders, 'customer')] })`)
  const { twinframe, read, shell } = project({
    'job.ts': `${job.replaceAll('definePipeline', 'defineJob')}import { check } from 'twinframe'`,
    'orders.csv': orders,
  })
  const line = 'run job.ts -i orders.csv -o sorted=sorted.csv -o all=all.csv --report run.json'
  expect(await twinframe(`${line} --memory-limit 32MB --spill-dir scratch`)).toEqual(prints(''))

  const customers = lines.map(line => line.split(',')[1])
  const ids = [...customers.keys()].sort((a, b) => (customers[a] < customers[b] ? -1 : 1))
  expect([read('all.csv') === orders, read('sorted.csv') === `id\n${ids.join('\n')}\n`]).toEqual([true, true])
  expect(JSON.parse(read('run.json')).memory.spilledBytes).toBeGreaterThan(0)
  expect(shell('ls -A scratch')).toEqual(prints(''))
})

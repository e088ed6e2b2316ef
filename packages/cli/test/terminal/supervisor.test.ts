import { once } from 'node:events'
import { pipelineOf, prints, project } from '../project'

const withRange = (body: string) => `${pipelineOf(body)}import { range } from 'twinframe'`

const { start, twinframe, read, list } = project({
  'endless.ts': withRange("range(orders.engine, 0, 1e12).map(int, n => (n === 0 && console.error('begun'), n))"),
  'stuck.ts': pipelineOf("(console.error('begun'), orders.filter(() => { for (;;); }))"),
  'greedy.ts': withRange('range(orders.engine, 0, 1e7).map(t.string, n => `row ${n}`)'),
  'lingers.ts': `${pipelineOf("orders.select('id').limit(1)")}setInterval(() => {}, 1000)`,
  'old.csv': 'old',
})

async function interrupt(line: string, signal: NodeJS.Signals) {
  const { child, ended } = start(line)
  await once(child.stderr, 'data')
  child.kill(signal)
  return ended
}

test.each(['SIGINT', 'SIGTERM'] as const)('on %s, leaves the old output and no other file', async signal => {
  const before = list()
  expect(await interrupt('run endless.ts -i orders.csv -o old.csv', signal)).toEqual({
    code: signal,
    stdout: '',
    stderr: 'begun\n',
  })
  expect([read('old.csv'), list()]).toEqual(['old', before])
})

test('can interrupt a function that never returns', async () => {
  expect(await interrupt('run stuck.ts -i orders.csv', 'SIGINT')).toMatchObject({ code: 'SIGINT' })
})

test('stops quietly when its reader has had enough', async () => {
  const { child, ended } = start('run endless.ts -i orders.csv -f csv')
  await once(child.stdout, 'data')
  child.stdout.destroy()
  expect(await ended).toMatchObject({ code: 0, stderr: 'begun\n' })
})

test('says so when the heap is full', async () => {
  const { ended } = start('run greedy.ts -i orders.csv -e array', { NODE_OPTIONS: '--max-old-space-size=128' })
  expect(await ended).toMatchObject({
    code: 5,
    stderr: expect.stringMatching(/^error: JavaScript's heap is full.*\n$/),
  })
})

test('ends even if the module has left a timer', async () => {
  expect(await twinframe('run lingers.ts -i orders.csv -f csv')).toEqual(prints('id\n1\n'))
})

test('prints help, and refuses an unknown flag with the nearest', async () => {
  expect(await twinframe('run --help')).toEqual(prints(expect.stringContaining('--input <name=file>')))
  expect(await twinframe('run a.ts --ouput a.csv')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--output?'),
  })
})

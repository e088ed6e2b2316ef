import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { ORDERS, pipelineOf, project } from '../project'

/** Holds the first rename to a CSV file until there is a file `go`. If there is a file `fail` too, the rename fails. */
const SLOW_DISK = `
import fs from 'node:fs'
const { rename } = fs.promises
fs.promises.rename = async (from, to) => {
  if (to.endsWith('.csv') && !fs.existsSync('go')) console.error('committing')
  while (to.endsWith('.csv') && !fs.existsSync('go')) await new Promise(resolve => setTimeout(resolve, 20))
  if (fs.existsSync('fail')) throw Object.assign(new Error('no space left'), { code: 'ENOSPC' })
  return rename(from, to)
}`
const FILES = {
  'orders.csv': `${ORDERS}x,Cy,1,2025-01-01\n`,
  // Repeats a signal just after it has been heard, as `timeout` may.
  'echo.cjs': `if (require('node:worker_threads').isMainThread)
    process.once('SIGTERM', () => setImmediate(() => (process.kill(process.pid, 'SIGTERM'), require('node:fs').writeFileSync('go', ''))))`,
  'ids.ts': pipelineOf("orders.select('id')") + SLOW_DISK,
  'job.ts':
    pipelineOf("({ outputs: { a: orders.select('id'), b: orders.select('id') } })").replaceAll(
      'definePipeline',
      'defineJob',
    ) + SLOW_DISK,
}
const INPUT = '-i orders.csv --rejects bad.jsonl'
const JOB = `run job.ts ${INPUT} -o a=a.csv -o b=b.csv --report run.json`
const IDS = 'id\n1\n2\n3\n'
/** Longer than a command is given to stop. */
const SLOW_MILLISECONDS = 2300

async function inCommit(line: string, env = {}) {
  const folder = project(FILES)
  const { child, ended } = folder.start(line, env)
  await once(child.stderr, 'data')
  const signal = async (name: NodeJS.Signals) => (child.kill(name), once(child.stderr, 'data'))
  return { ...folder, child, ended, signal }
}

test.concurrent.each([
  ['a job', JOB, ['a.csv', 'b.csv']],
  ['a pipeline', `run ids.ts ${INPUT} -o a.csv`, ['a.csv']],
])('a signal lets the slow commit of %s finish, with its rejects file', async (_, line, outputs) => {
  const { signal, shell, ended, read, list } = await inCommit(line)
  await signal('SIGTERM')
  await sleep(SLOW_MILLISECONDS)
  shell('touch go')
  expect(await ended).toMatchObject({ code: 'SIGTERM', stderr: expect.stringMatching(/will finish first.*1 bad row/s) })
  expect(outputs.map(read)).toEqual(outputs.map(() => IDS))
  expect(JSON.parse(read('bad.jsonl')).line).toBe(5)
  expect(list().filter(name => name.startsWith('.'))).toEqual([])
})

test.concurrent('a reader that closes the pipe does not cut short the commit of the other outputs', async () => {
  const { start, shell, read } = project(FILES)
  const { child, ended } = start(`run job.ts ${INPUT} -o a=- -o b=b.csv`)
  child.stdout.destroy()
  await once(child.stderr, 'data')
  await sleep(SLOW_MILLISECONDS)
  shell('touch go')
  expect([(await ended).code, read('b.csv')]).toEqual([0, IDS])
})

test('a commit that fails after a signal says so', async () => {
  const { signal, shell, ended } = await inCommit(JOB)
  await signal('SIGINT')
  shell('touch fail go')
  expect(await ended).toMatchObject({ code: 'SIGINT', stderr: expect.stringMatching(/error: Cannot write .*a\.csv/) })
})

test('a second signal, of any kind, ends a commit at once', async () => {
  const { child, signal, ended, list } = await inCommit(JOB)
  await signal('SIGINT')
  child.kill('SIGTERM')
  expect([(await ended).code, list().includes('a.csv')]).toEqual(['SIGTERM', false])
})

test('a signal that comes twice at once is one signal', async () => {
  const { child, ended, read } = await inCommit(JOB, { NODE_OPTIONS: '--require ./echo.cjs' })
  child.kill('SIGTERM')
  expect([(await ended).code, read('b.csv')]).toEqual(['SIGTERM', IDS])
})

test('the same signal again, later, ends a commit', async () => {
  const { child, ended, list } = await inCommit(JOB)
  const repeating = setInterval(() => child.kill('SIGINT'), 50)
  const { code } = await ended.finally(() => clearInterval(repeating))
  expect([code, list().includes('a.csv')]).toEqual(['SIGINT', false])
})

const withFullDisk = existsSync('/dev/full') ? test : test.skip

withFullDisk('a job whose standard output is full publishes nothing else', () => {
  const { shell, list } = project({ ...FILES, go: '' })
  const outcome = shell(`twinframe run job.ts ${INPUT} -o a=- -o b=b.csv > /dev/full`)
  expect(outcome).toMatchObject({ code: 5, stderr: expect.stringContaining('ENOSPC') })
  expect(list()).not.toContain('b.csv')
})

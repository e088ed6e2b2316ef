import { callingThread, inOrder } from '@twinframe/io/bytes/jobs'
import { readAhead } from '../../src/bytes/read-ahead'

const double = { name: 'double', script: async () => '', run: n => 2 * n }

function watched() {
  const open = new Set()
  const inner = callingThread(true)
  const start = (task, input) => {
    const job = inner.start(task, input)
    open.add(input)
    return { result: job.result, release: () => void open.delete(input) }
  }
  return { open, threads: { count: 2, start } }
}

test('an input that fails is reported after the outputs before it', async () => {
  async function* inputs() {
    yield* [1, 2]
    throw new Error('unreadable')
  }
  const { open, threads } = watched()
  const outputs = []
  const read = async () => {
    for await (const { output } of inOrder(threads, double, inputs())) outputs.push(output)
  }
  await expect(read()).rejects.toThrow('unreadable')
  expect(outputs).toEqual([2, 4])
  expect([...open]).toEqual([])
})

test('an early end releases every job and closes the inputs, of which few were taken', async () => {
  let [taken, isClosed] = [0, false]
  async function* inputs() {
    try {
      for (;;) yield ++taken
    } finally {
      isClosed = true
    }
  }
  const { open, threads } = watched()
  for await (const { input } of inOrder(threads, double, inputs())) if (input === 3) break
  expect({ open: [...open], isClosed }).toEqual({ open: [], isClosed: true })
  expect(taken).toBeLessThanOrEqual(6)
})

test('reading ahead gives what was started before it throws for an item that cannot be listed', async () => {
  function* items() {
    yield* [1, 2, 3, 4]
    throw new Error('no fifth')
  }
  const results: number[] = []
  const readAll = async () => {
    for await (const result of readAhead(items(), { items: 3 }, async item => 10 * item)) results.push(result)
  }
  await expect(readAll()).rejects.toThrow('no fifth')
  expect(results).toEqual([10, 20, 30, 40])
})

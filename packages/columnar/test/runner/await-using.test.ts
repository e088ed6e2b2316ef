import * as t from 'io-ts'
import * as fs from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fromAsync, int, range } from 'twinframe'
import { columnarEngine, type ColumnarEngine } from 'twinframe/columnar'
import { arrayEngine } from 'twinframe/testkit'
import { inChild } from '../child-process'

const onLinux = process.platform === 'linux' ? test : test.skip

let directory: string
beforeEach(() => void (directory = fs.mkdtempSync(join(tmpdir(), 'twinframe-test-'))))
afterEach(() => fs.rmSync(directory, { recursive: true }))

const spillingEngine = () => columnarEngine({ threads: 1, memoryLimit: 4 * 2 ** 20, spill: { directory } })

const sorted = (engine: ColumnarEngine) =>
  range(engine, 0, 200_000)
    .select(n => ({ n, text: n.cast(t.string) }))
    .orderBy('text')

const openFiles = (): number =>
  fs.readdirSync('/proc/self/fd').filter(name => {
    const path = `/proc/self/fd/${name}`
    return fs.existsSync(path) && fs.readlinkSync(path).startsWith(directory)
  }).length

/** Nothing waits for the system to take a spill file back. */
async function expectFilesToClose(): Promise<void> {
  for (let tries = 0; tries < 500 && openFiles() > 0; tries++) await new Promise(resolve => setTimeout(resolve, 10))
  expect(openFiles()).toBe(0)
}

describe.each(['return', 'throw'])('a block that is left by a %s', how => {
  const failure = new Error('enough')
  const leave = (): void => {
    if (how === 'throw') throw failure
  }
  const run = (block: () => Promise<void>) =>
    how === 'throw' ? expect(block()).rejects.toBe(failure) : expect(block()).resolves.toBeUndefined()

  onLinux("frees a stream's memory and spill files", async () => {
    await using engine = await spillingEngine()
    await run(async () => {
      await using rows = sorted(engine).stream()
      await rows.next()
      expect(Math.min(engine.memoryUsage().live, engine.memoryUsage().spilled, openFiles())).toBeGreaterThan(0)
      return leave()
    })
    expect(engine.memoryUsage()).toMatchObject({ live: 0, spilled: 0 })
    await expectFilesToClose()
  })

  onLinux("closes the file that a stream's source has open", async () => {
    await using engine = await columnarEngine({ threads: 1 })
    const file = await fs.promises.open(join(directory, 'numbers'), 'w')
    const numbers = await fromAsync(engine, int, async function* () {
      try {
        for (;;) yield [1, 2, 3]
      } finally {
        await file.close()
      }
    })
    await run(async () => {
      await using rows = numbers.stream()
      await rows.next()
      expect(openFiles()).toBe(1)
      return leave()
    })
    expect(openFiles()).toBe(0)
  })

  onLinux("frees a cache's memory and spill files", async () => {
    await using engine = await spillingEngine()
    let escaped
    await run(async () => {
      await using cached = await sorted(engine).cache()
      escaped = cached
      expect(Math.min(engine.memoryUsage().spilled, openFiles())).toBeGreaterThan(0)
      return leave()
    })
    expect(engine.memoryUsage()).toMatchObject({ live: 0, spilled: 0 })
    await expect(escaped.count()).rejects.toThrow(/released/)
    await expectFilesToClose()
  })

  onLinux('closes an engine, with the caches and streams that were forgotten in it', async () => {
    let escaped
    await run(async () => {
      await using engine = await spillingEngine()
      escaped = engine
      await (await sorted(engine).cache()).stream().next()
      expect(openFiles()).toBeGreaterThan(0)
      return leave()
    })
    expect(escaped.memoryUsage()).toEqual({ live: 0, reserved: 0, spilled: 0 })
    await expect(range(escaped, 0, 1).count()).rejects.toThrow(/has been closed/)
    await expectFilesToClose()
  })
})

test("disposing of an engine ends its workers' threads", () => {
  const counts = inChild(
    `const workers = new Set()
    process.on('worker', worker => workers.add(worker.once('exit', () => workers.delete(worker))))
    const engine = await columnarEngine({ threads: 2 })
    await range(engine, 0, 5_000_000).where(n => n.mod(7).eq(1)).count()
    const before = workers.size
    await engine[Symbol.asyncDispose]()
    return [before, workers.size]`,
    {},
  )
  expect(counts).toEqual([1, 0])
})

test('a stream that is waiting for a stalled source is ended too', async () => {
  await using engine = await columnarEngine({ threads: 1 })
  let [isClosed, onAsked] = [false, () => {}]
  const asked = new Promise<void>(resolve => (onAsked = resolve))
  const stalled = {
    next: () => (onAsked(), new Promise<never>(() => {})),
    return: async () => ({ done: (isClosed = true), value: undefined }),
  }
  const numbers = await fromAsync(engine, int, { [Symbol.asyncIterator]: () => stalled })
  let pending
  {
    await using rows = numbers.stream()
    pending = rows.next()
    await asked
  }
  expect([await pending, isClosed, engine.memoryUsage().live]).toEqual([{ done: true, value: undefined }, true, 0])
})

test('what was ended by hand, or never begun, can still be disposed of', async () => {
  await using engine = await columnarEngine({ threads: 1 })
  let escaped
  {
    await using cached = await range(engine, 0, 3).cache()
    await using finished = cached.stream()
    await using unstarted = cached.stream()
    escaped = unstarted
    for await (const rows of finished) expect(rows).toEqual([0, 1, 2])
    await cached.release()
  }
  expect([(await escaped.next()).done, engine.memoryUsage().live]).toEqual([true, 0])
  await engine.close()
})

test('a dataset that holds nothing is refused', async () => {
  const block = async () => {
    await using rows = range(arrayEngine, 0, 3)
    return rows.count()
  }
  await expect(block()).rejects.toThrow(/dispos/)
})

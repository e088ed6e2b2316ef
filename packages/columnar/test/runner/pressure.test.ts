import * as t from 'io-ts'
import { Worker } from 'node:worker_threads'
import { count, DataError, from, int, PipelineError, range, ResourceError, rowNumber } from 'twinframe'
import { columnarEngine } from 'twinframe/columnar'
import { createEngine } from '../../src/engine'
import { withMemoryTaken } from '../memory/high-addresses'

const MiB = 2 ** 20
const THREADED = { threads: 3, batchSize: 64, morselSize: 128, parallelRows: 1 }

let engine
afterEach(() => engine?.close())

const numbered = (rows: number) =>
  range(engine, 0, rows).select(n => ({ n, key: n.mul(7919).mod(1000), text: n.cast(t.string) }))

/** Ten thousand million pairs, which no test waits for. */
const endless = async () => {
  const numbers = await range(engine, 0, 100_000).cache()
  return numbers.crossJoin(numbers).aggregate(([a, b]) => ({ total: a.bitXor(b).sum() }))
}

describe('a memory limit', () => {
  const greedy = {
    orderBy: () => numbered(3e6).orderBy('text'),
    aggregate: () =>
      numbered(3e6)
        .groupBy('text')
        .aggregate(() => ({ rows: count() })),
    innerJoin: () => numbered(3e6).innerJoin(numbered(3e6), (a, b) => a.n.eq(b.n)),
    withWindow: () => numbered(3e6).withWindow(w => w.orderByAsc('text').call(rowNumber)),
    distinct: () => numbered(3e6).distinct(),
    intersect: () => numbered(3e6).intersect(numbered(3e6)),
    rollup: () =>
      numbered(3e6)
        .rollup('n')
        .aggregate(() => ({ rows: count() })),
    pivot: () =>
      numbered(3e6)
        .groupBy('text')
        .pivot('key', [1, 2])
        .aggregate(() => count()),
  }

  test.each(Object.keys(greedy))('stops %s with an error that names it, and the engine goes on', async verb => {
    engine = await columnarEngine({ memoryLimit: 32 * MiB, threads: 2 })
    const error = await greedy[verb]()
      .collect()
      .catch(thrown => thrown)
    expect(error).toBeInstanceOf(ResourceError)
    expect(error.message).toMatch(
      new RegExp(`^${verb} .*pressure.test.ts.*this step ran out.*32 MiB.*raise memoryLimit`),
    )
    expect(engine.memoryUsage().live).toBe(0)
    expect(await numbered(1000).count()).toBe(1000)
  })

  test('lets far more rows than it could hold stream through a filter, a join and an aggregate', async () => {
    engine = await columnarEngine({ memoryLimit: 16 * MiB })
    const names = from(engine, t.type({ key: int, name: t.string }), [{ key: 1, name: 'one' }])
    const totals = range(engine, 0, 30e6)
      .where(n => n.gte(10e6))
      .innerJoin(names, (n, r) => n.mod(4).eq(r.key))
      .groupBy(([, r]) => ({ name: r.name }))
      .aggregate(() => ({ rows: count() }))
    expect(await totals.collect()).toEqual([{ name: 'one', rows: 5e6 }])
  })

  test('is not spent on a slot for every key that might have come', async () => {
    engine = await columnarEngine({ memoryLimit: 32 * MiB, threads: 8 })
    const sparse = range(engine, 0, 5e6).groupBy(n => ({ key: n.mod(2).mul(4e6) }))
    expect(await sparse.aggregate(() => ({ rows: count() })).collect()).toEqual([
      { key: 0, rows: 2.5e6 },
      { key: 4e6, rows: 2.5e6 },
    ])
  })

  test('counts cached datasets until they are released', async () => {
    engine = await columnarEngine({ memoryLimit: 32 * MiB })
    const make = () => range(engine, 0, 3e6).cache()
    const first = await make()
    expect(engine.memoryUsage().live).toBeGreaterThan(12e6)
    await expect(make()).rejects.toThrow(ResourceError)
    await first.release()
    expect(await (await make()).count()).toBe(3e6)
  })

  test("is WebAssembly's own if none is given", async () => {
    engine = await withMemoryTaken(2 ** 32 - 24 * MiB, columnarEngine)
    await expect(greedy.orderBy().collect()).rejects.toThrow(/^orderBy .*WebAssembly's 4 GiB.*run on Spark/)
    expect(await numbered(1000).orderBy('text').limit(2).select('n').collect()).toEqual([{ n: 0 }, { n: 1 }])
  })

  test('is met with a clear error, and no leak, wherever in a query it is reached', async () => {
    const outcomes = new Set()
    for (let memoryLimit = 1000; memoryLimit < 4e6; memoryLimit = Math.round(memoryLimit * 1.3)) {
      engine = await createEngine({ ...THREADED, memoryLimit })
      const query = numbered(2000)
        .leftJoin(numbered(500), (a, b) => a.key.eq(b.key))
        .groupBy(([a]) => ({ text: a.text.slice(0, 2) }))
        .aggregate(([, b]) => ({ middle: b.n.median() }))
        .orderBy('text')
      outcomes.add(
        await query.collect().then(
          rows => rows.length,
          error => error.name,
        ),
      )
      expect(engine.memoryUsage().live).toBe(0)
      await engine.close()
    }
    expect(outcomes).toEqual(new Set(['ResourceError', 100]))
  })
})

test('a thousand queries, some failing and some cancelled, leave memory as it was', async () => {
  engine = await createEngine(THREADED)
  const rows = await numbered(1000).cache()
  const before = engine.memoryUsage().live
  const refuse = () => {
    throw new Error('no')
  }
  const queries = [
    () =>
      rows
        .groupBy('key')
        .aggregate(r => ({ last: r.text.last() }))
        .collect(),
    () => rows.fullJoin(rows, (a, b) => a.key.eq(b.n.add(5))).count(),
    async () => (await rows.orderBy('text').cache()).release(),
    () => rows.select(r => r.n.mod(r.n.sub(900))).collect(),
    () => rows.groupByKey('key').mapGroups(int, refuse).collect(),
    () => {
      const controller = new AbortController()
      const result = rows.crossJoin(rows).crossJoin(rows).count({ signal: controller.signal })
      queueMicrotask(() => controller.abort())
      return result
    },
    async () => {
      for await (const batch of rows.orderBy('key').stream()) return batch
    },
  ]
  const outcomes: Record<string, number> = {}
  for (let index = 0; index < 1001; index++) {
    const outcome = await queries[index % queries.length]().then(
      () => 'done',
      error => error.name,
    )
    outcomes[outcome] = (outcomes[outcome] ?? 0) + 1
  }
  expect(outcomes).toEqual({ done: 572, DataError: 286, AbortError: 143 })
  expect(engine.memoryUsage().live).toBe(before)
})

test('queries that start at once each give their own answer', async () => {
  engine = await createEngine(THREADED)
  const rows = await numbered(20_000).cache()
  const query = (groups: number) =>
    rows
      .groupBy(r => ({ group: r.n.mod(groups) }))
      .aggregate(r => ({ top: r.n.max() }))
      .orderBy(r => r.top.desc())
      .limit(1)
  const sizes = Array.from({ length: 30 }, (_, index) => 1 + 211 * index)
  const answers = await Promise.all(sizes.map(groups => query(groups).collect()))
  expect(answers).toEqual(sizes.map(groups => [{ group: 19_999 % groups, top: 19_999 }]))
})

test('a cached dataset that is released while a query reads it lasts until the query ends', async () => {
  engine = await createEngine(THREADED)
  const rows = await numbered(5000).cache()
  const seen: string[] = []
  for await (const batch of rows.select(r => r.text).stream()) {
    await rows.release()
    await numbered(5000)
      .select(r => r.n.negate())
      .collect()
    seen.push(...batch)
  }
  expect(seen).toEqual(Array.from({ length: 5000 }, (_, n) => String(n)))
  expect(engine.memoryUsage().live).toBe(0)
})

describe('a long query', () => {
  test.each([1, 2])(
    'lets timers run, reports progress and stops when it is cancelled, on %d threads',
    async threads => {
      engine = await columnarEngine({ threads, batchSize: 256 })
      const [query, controller, reports] = [await endless(), new AbortController(), [] as unknown[]]
      const timer = setInterval(() => reports.length > 2 && controller.abort(new Error('enough')), 1)
      await expect(
        query.collect({ signal: controller.signal, onProgress: report => reports.push(report) }),
      ).rejects.toThrow('enough')
      clearInterval(timer)
      expect(reports.at(-1)).toEqual({ stage: 'aggregate', rows: expect.any(Number), fraction: expect.any(Number) })
    },
  )

  test('is cancelled when its engine is closed', async () => {
    engine = await columnarEngine({ threads: 2, batchSize: 256 })
    const query = await endless()
    await expect(query.collect({ onProgress: () => void engine.close() })).rejects.toThrow(/has been closed/)
    await expect(query.collect()).rejects.toThrow(PipelineError)
  })
})

describe('workers', () => {
  /** Calls back with each worker that is given a lane. */
  const onOffer = (listener: (worker: Worker, signals: Int32Array) => void) => {
    const { postMessage } = Worker.prototype
    return jest.spyOn(Worker.prototype, 'postMessage').mockImplementation(function (this: Worker, message) {
      postMessage.call(this, message)
      if (message.job.signals) listener(this, message.job.signals)
    })
  }
  afterEach(() => jest.restoreAllMocks())

  test('are not started for little data', async () => {
    const offers = onOffer(() => {})
    engine = await columnarEngine({ threads: 4 })
    expect(await numbered(50_000).orderBy('key').count()).toBe(50_000)
    expect(offers).not.toHaveBeenCalled()
    expect(await range(engine, 0, 1e6).count()).toBe(1e6)
    expect(offers).toHaveBeenCalled()
  })

  test('fail the query when they die, and are replaced', async () => {
    engine = await columnarEngine({ threads: 2, batchSize: 256 })
    const query = await endless()
    let killIfWorking = () => {}
    onOffer((worker, signals) => (killIfWorking = () => Atomics.load(signals, 1) && void worker.terminate()))
    // Before this stage, the worker would die idle, and the query would go on without it.
    const onProgress = ({ stage }) => stage === 'aggregate' && killIfWorking()
    await expect(query.collect({ onProgress })).rejects.toThrow(/A worker thread failed/)
    expect(
      await range(engine, 0, 1e6)
        .aggregate(n => ({ total: n.sum() }))
        .collect(),
    ).toEqual([{ total: 499_999_500_000 }])
  })

  test("give a failing row's own error", async () => {
    engine = await createEngine(THREADED)
    const numbers = await range(engine, 0, 50_000).cache()
    for (const zeroAt of [130, 260, 49_999]) {
      const error = await numbers
        .select(n => n.mod(n.sub(zeroAt)))
        .collect()
        .catch(thrown => thrown)
      expect(error).toBeInstanceOf(DataError)
      expect(error.message).toContain(`on ${zeroAt} and 0: division by zero`)
    }
  })
})

test.each([{ threads: 0 }, { threads: 1.5 }, { batchSize: -1 }, { memoryLimit: '1GB' }, { memoryLimit: NaN }])(
  'refuses the option %p',
  async options => {
    await expect(columnarEngine(options)).rejects.toThrow(`${Object.keys(options)[0]} must be a whole number`)
  },
)

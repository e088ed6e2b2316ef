import { Readable } from 'node:stream'
import * as t from 'io-ts'
import { Decimal, decimal, from, fromAsync, int, nullable } from 'twinframe'
import { columnarEngine } from 'twinframe/columnar'
import { arrayEngine } from 'twinframe/testkit'

const Row = t.type({ id: int })
let engine
beforeAll(async () => void (engine = await columnarEngine({ threads: 1 })))
afterAll(() => engine.close())

/** A cursor that notes how far it was read, and whether it was closed. */
const cursor = (count, rowAt = id => ({ id })) => {
  const state = { read: 0, closed: false }
  async function* rows() {
    try {
      while (state.read < count) yield rowAt(state.read++)
    } finally {
      state.closed = true
    }
  }
  return [rows(), state] as const
}

test('calls a function for each action, and reports progress', async () => {
  const onProgress = jest.fn()
  const rows = await fromAsync(engine, Row, async () => cursor(5000)[0], { onProgress })
  expect([await rows.count(), await rows.count()]).toEqual([5000, 5000])
  expect(onProgress.mock.calls.map(([{ rows }]) => rows)).toEqual([4096, 5000, 4096, 5000])
})

test('refuses to read an iterable again, and never takes it for empty', async () => {
  const rows = await fromAsync(engine, Row, Readable.from([{ id: 1 }]))
  expect(await rows.collect()).toEqual([{ id: 1 }])
  await expect(rows.collect()).rejects.toThrow(/fromAsync .*needed again.*Pass a function .* or cache\(\)/)
  const [same] = cursor(1)
  const stale = await fromAsync(engine, Row, () => same)
  await stale.count()
  await expect(stale.count()).rejects.toThrow('must make a new one')
  const cached = await (await fromAsync(engine, Row, cursor(3)[0])).cache()
  expect([await cached.count(), await cached.count()]).toEqual([3, 3])
})

test('reads an iterable once for a query that needs it twice', async () => {
  const rows = await fromAsync(engine, Row, cursor(3)[0])
  const both = rows.limit(1).unionByName(rows.where(r => r.id.gt(1)))
  expect(await both.collect()).toEqual([{ id: 0 }, { id: 2 }])
})

test('reads only a little ahead, and closes the iterator on an early exit', async () => {
  const [limited, first] = cursor(Infinity)
  expect(await (await fromAsync(engine, Row, limited)).limit(2).collect()).toEqual([{ id: 0 }, { id: 1 }])
  expect(first).toEqual({ read: 2, closed: true })
  const [endless, second] = cursor(Infinity)
  for await (const batch of (await fromAsync(engine, Row, endless)).stream()) if (batch.length > 0) break
  expect(second.closed).toBe(true)
  expect(second.read).toBeLessThan(50_000)
})

test.each(['array', 'columnar'])('on the %s engine, a failure closes the iterator', async name => {
  const on = name === 'array' ? arrayEngine : engine
  const [bad, state] = cursor(Infinity, id => ({ id: id === 7 ? 'x' : id }))
  await expect((await fromAsync(on, Row, bad)).collect()).rejects.toMatchObject({
    name: 'DataError',
    row: 7,
    path: 'id',
  })
  expect(state).toEqual({ read: 8, closed: true })
  const [broken] = cursor(1, () => Promise.reject(new Error('connection lost')))
  await expect((await fromAsync(on, Row, broken)).collect()).rejects.toThrow('connection lost')
})

test('a failure in a later step keeps its own message', async () => {
  const rows = await fromAsync(engine, Row, cursor(3)[0])
  await expect(rows.select(r => r.id.intDiv(r.id)).collect()).rejects.toThrow(/zero/)
})

test('an abort does not wait for a page that never comes', async () => {
  const hanging = controller => {
    const iterator = {
      next: () => new Promise(() => setImmediate(() => controller.abort(new Error('enough')))),
      return: jest.fn(),
      [Symbol.asyncIterator]: () => iterator,
    }
    return iterator
  }
  const [own, action] = [new AbortController(), new AbortController()]
  const [first, second] = [hanging(own), hanging(action)]
  await expect(fromAsync(arrayEngine, Row, first, { signal: own.signal })).rejects.toThrow('enough')
  await expect((await fromAsync(engine, Row, second)).collect({ signal: action.signal })).rejects.toThrow('enough')
  expect([first.return.mock.calls.length, second.return.mock.calls.length]).toEqual([1, 1])
})

test('an array is a page, unless rows are arrays', async () => {
  const collect = async (codec, items) => (await fromAsync(arrayEngine, codec, items)).collect()
  expect(await collect(int, [[1, 2], Promise.resolve([3]), 4])).toEqual([1, 2, 3, 4])
  expect(await collect(t.array(int), [[1, 2], []])).toEqual([[1, 2], []])
})

test('decode takes a driver’s null for an optional field, and names the place of a misfit', async () => {
  const Line = t.intersection([t.type({ prices: t.array(nullable(decimal(5, 2))) }), t.partial({ note: t.string })])
  const decode = rows => from(arrayEngine, Line, rows, { decode: true }).collect()
  expect(await decode([{ prices: ['1.50', null], note: null }])).toStrictEqual([{ prices: [new Decimal(1.5), null] }])
  await expect(decode([{ prices: ['1', 'x'] }])).rejects.toMatchObject({ row: 0, path: 'prices[1]', value: 'x' })
})

test('names a mistaken argument', async () => {
  await expect(fromAsync(engine, Row, Promise.resolve([]))).rejects.toThrow('a promise; await it')
  await expect(fromAsync(engine, Row, [], { decodes: true })).rejects.toThrow('there is no option "decodes"')
  expect(() => from(engine, Row, [], { decode: 1 })).toThrow('decode must be true or false')
  expect(() => from(engine, Row, cursor(1)[0])).toThrow('use fromAsync')
})

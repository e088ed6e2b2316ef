import fc from 'fast-check'
import * as t from 'io-ts'
import { DataError, from, int, nullable, range } from 'twinframe'
import { arrayEngine, collectSync } from 'twinframe/testkit'
import { datasetOf } from '@twinframe/core/dataset/internal'
import { originOf } from '@twinframe/core/dataset/relation'
import { simple } from '@twinframe/core/schema/schema'

test('collects without a promise, and throws a DataError only then', () => {
  expect(collectSync(range(arrayEngine, 0, 2))).toEqual([0, 1])
  const bad = from(arrayEngine, int, [0.5])
  expect(() => collectSync(bad)).toThrow(DataError)
})

test('refuses to collect the dataset of another engine without a promise', () => {
  const other = { ...arrayEngine, URI: 'other', name: 'other' }
  expect(() => collectSync(range(other, 0, 1))).toThrow('On the other engine, await dataset.collect()')
})

test("keeps an external source's failure for the action", async () => {
  const schema = simple('int')
  const batches = () => {
    throw new DataError('line 3 is torn')
  }
  const data = await arrayEngine.read({ schema, origin: originOf('readCsv'), description: 'a file', batches })
  expect(() => collectSync(datasetOf(arrayEngine, schema, data))).toThrow('line 3 is torn')
})

test('runs a step once, however many others read it', () => {
  const double = jest.fn(n => 2 * n)
  const doubled = range(arrayEngine, 0, 3).map(int, double)
  collectSync(doubled.innerJoin(doubled, (l, r) => l.eq(r)))
  expect(double).toHaveBeenCalledTimes(3)
})

test('joins, and runs totals over, more rows than a quadratic engine could', async () => {
  const numbers = range(arrayEngine, 0, 60_000)
  const totals = numbers
    .innerJoin(numbers, (l, r) => l.eq(r))
    .withWindow(w => w.orderByAsc(([n]) => n).call(([n]) => [n.sum(), n.avg(), n.max()]))
  expect(collectSync(totals).at(-1)).toEqual([
    [59_999, 59_999],
    [1_799_970_000, 29_999.5, 59_999],
  ])
})

test('gives a running frame the same bits as aggregating its rows afresh', () => {
  const Row = t.type({ x: nullable(t.number) })
  const all = ({ x }) => ({ sum: x.sum(), avg: x.avg(), min: x.min(), max: x.max(), first: x.first(), last: x.last() })
  const property = fc.property(
    fc.array(fc.record({ x: fc.option(fc.oneof(fc.double(), fc.double({ min: -9, max: 9 }))) })),
    rows => {
      const running = collectSync(from(arrayEngine, Row, rows).withWindow(w => w.rowsBetween(-Infinity, 0).call(all)))
      const afresh = rows.flatMap((_, row) =>
        collectSync(from(arrayEngine, Row, rows.slice(0, row + 1)).aggregate(all)),
      )
      expect(running.map(([, totals]) => totals)).toEqual(afresh)
    },
  )
  fc.assert(property, { seed: 1, numRuns: 200 })
})

test('explains each step above its inputs, and counts rows when it analyzes', async () => {
  const few = range(arrayEngine, 0, 5)
    .filter(n => n > 1)
    .limit(2)
  expect(few.explain()).toMatch(/^limit 2\n {2}where \(for filter\) .*\n {4}from \(for range\) int$/)
  expect((await few.explain({ analyze: true })).match(/rows: \d/g)).toEqual(['rows: 2', 'rows: 3', 'rows: 5'])
})

test('reports progress, and stops at the next step once aborted', async () => {
  const controller = new AbortController()
  const never = jest.fn(n => n)
  const onProgress = jest.fn(() => controller.abort(new Error('stop')))
  await expect(
    range(arrayEngine, 0, 3).map(int, never).collect({ signal: controller.signal, onProgress }),
  ).rejects.toThrow('stop')
  expect(onProgress.mock.calls).toEqual([[{ stage: 'range', rows: 3, fraction: 1 }]])
  expect(never).not.toHaveBeenCalled()
})

test('loads no WebAssembly', async () => {
  const loaders = ['compile', 'instantiate', 'Module'].map(name => jest.spyOn(WebAssembly, name))
  await jest.isolateModulesAsync(async () => {
    const [core, testkit] = [await import('twinframe'), await import('twinframe/testkit')]
    expect(testkit.collectSync(core.range(testkit.arrayEngine, 0, 1))).toEqual([0])
  })
  for (const loader of loaders) expect(loader).not.toHaveBeenCalled()
  jest.restoreAllMocks()
})

test('says which verb made a string that is too long for JavaScript', async () => {
  const huge = from(arrayEngine, t.string, ['x']).select(text => text.repeat(1000).repeat(1000).repeat(1000))
  await expect(huge.collect()).rejects.toMatchObject({
    name: 'ResourceError',
    message: expect.stringMatching(/^select .*engine.test.ts.*longer than JavaScript allows/),
  })
})

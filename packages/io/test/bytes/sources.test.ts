import { createReadStream, mkdirSync } from 'node:fs'
import { Readable } from 'node:stream'
import { pathToFileURL } from 'node:url'
import { gzipSync } from 'node:zlib'
import * as t from 'io-ts'
import { describeSchema, int } from 'twinframe'
import { formatOf, readArrow, readCsv, readFile, readJson, readParquet } from 'twinframe/io'
import { arrayEngine } from 'twinframe/testkit'
import { batchesOf, failure, scratchFolder, sourceOf, trickle, utf8 } from '../fixtures'

const { file, path } = scratchFolder()
const CONTENT = 'a,b\n1,x\n'
const rowsOf = async (source, options = {}) => (await readCsv(arrayEngine, source, options)).collect()

test.each(
  Object.entries({
    'a path': () => file('one [1].csv', CONTENT),
    'a file URL': () => pathToFileURL(file('one.csv', CONTENT)),
    'a Buffer': () => Buffer.from(CONTENT),
    'an ArrayBuffer': () => utf8(CONTENT).buffer,
    'a Blob': () => new Blob([CONTENT]),
    'a web stream': () => new Blob([CONTENT]).stream(),
    'a Node stream': () => createReadStream(file('one.csv', CONTENT)),
    'a stream of strings': () => Readable.from(['a,', 'b\n1,x']),
    'gzip, whatever its name': () => file('zipped.csv', gzipSync(CONTENT)),
    'gzip that is padded with zeros': () => Buffer.concat([gzipSync(CONTENT), Buffer.alloc(100_000)]),
    'gzip in several members': () => Buffer.concat([gzipSync('a,b\n'), gzipSync('1,x\n')]),
  }),
)('reads %s', async (_, source) => expect(await rowsOf(source())).toEqual([{ a: 1, b: 'x' }]))

describe('several files', () => {
  beforeAll(() => {
    mkdirSync(path('days (2025)'))
    file('days (2025)/day-2.csv', 'a,b\n1,\n')
    file('days (2025)/day-10.csv', 'B;A;c\n7;2,5;true\n')
    file('days (2025)/_SUCCESS', '')
  })

  test.each([
    ['a glob', () => path('days (2025)/*.csv')],
    ['a folder', () => path('days (2025)')],
    ['a list', () => [path('days (2025)/day-2.csv'), path('days (2025)/day-10.csv')]],
  ])('come in order from %s, under one schema', async (_, source) => {
    const rows = await readCsv(arrayEngine, source())
    expect(describeSchema(rows.schema)).toBe('{ a: double, b: int | null, c: boolean | null }')
    expect(await rows.collect()).toEqual([
      { a: 1, b: null, c: null },
      { a: 2.5, b: 7, c: true },
    ])
  })

  test('have their headers’ mistakes in one error', async () => {
    const { issues } = await failure(rowsOf(path('days (2025)'), { schema: t.type({ c: int, d: int }) }))
    expect(issues.map(({ message }) => message.match(/day-\d+/g).join()).sort()).toEqual(['day-2', 'day-2,day-10'])
  })
})

test('can read a large stream more than once', async () => {
  const chunk = `1,${'x'.repeat(1021)}\n`.repeat(1024)
  const stream = Readable.from(['a,b\n', ...Array(40).fill(chunk)])
  const source = await sourceOf(engine => readCsv(engine, stream, { schema: t.type({ a: int }) }))
  for (let pass = 0; pass < 2; pass++)
    expect((await batchesOf(source)).reduce((rows, { length }) => rows + length, 0)).toBe(40 * 1024)
})

test('says what is wrong with a source', async () => {
  await expect(rowsOf(path('absent.csv'))).rejects.toMatchObject({
    name: 'ResourceError',
    message: `Cannot read ${path('absent.csv')}: there is no such file or folder`,
  })
  await expect(rowsOf(path('absent-*.csv'))).rejects.toThrow('no files match')
  await expect(rowsOf(42)).rejects.toThrow('give a path')
  await expect(rowsOf('gs://bucket/a.csv')).rejects.toThrow('cannot reach gs://')
  await expect(rowsOf(gzipSync(CONTENT + '1,x\n'.repeat(100)).subarray(0, -5))).rejects.toThrow(
    'gzip data is cut short',
  )
  await expect(readFile(arrayEngine, 'data.xyz')).rejects.toThrow('set the option format')
})

test.each([[{ id: 1 }], [[1, 2]], [3], [true]])('refuses a stream that gives %j', async chunk => {
  for (const read of [readCsv, readJson, readParquet, readArrow])
    await expect(read(arrayEngine, Readable.from([chunk]))).rejects.toThrow('its chunks must be bytes or text')
})

test('refuses a stream that has been read already', async () => {
  const stream = Readable.from([CONTENT])
  await rowsOf(stream)
  await expect(rowsOf(stream, { schema: t.type({ a: int }) })).rejects.toThrow('already been read')
})

test('joins a character that two chunks of text share', async () =>
  expect(await rowsOf(Readable.from(['a\n\ud83d', '\ude00\n']))).toEqual([{ a: '😀' }]))

test.each([1, 2, 10, 100_000])('refuses gzip whose second member starts with %d zeros', async zeros => {
  const second = gzipSync('2,y\n'.repeat(30_000), { level: 0 }).fill(0, 0, zeros)
  const bytes = Buffer.concat([gzipSync(CONTENT), second, gzipSync('3,z\n')])
  for (const source of [bytes, trickle(bytes, gzipSync(CONTENT).length)])
    await expect(rowsOf(source)).rejects.toThrow('gzip data is cut short or damaged')
})

test('refuses a file that changed after its header was read', async () => {
  const source = await sourceOf(engine => readCsv(engine, file('changing.csv', CONTENT)))
  file('changing.csv', 'b,a\nxy,1\n')
  await expect(batchesOf(source)).rejects.toThrow('has changed since it was opened')
})

test('reports progress, and stops when it is told to', async () => {
  const source = await sourceOf(engine => readCsv(engine, utf8(`a,b\n${'1,x\n'.repeat(100_000)}`)))
  const fractions: number[] = []
  await batchesOf(source, { onProgress: fraction => fractions.push(fraction) })
  expect([fractions[0] < 1, fractions.at(-1)]).toEqual([true, 1])
  const controller = new AbortController()
  await expect(
    batchesOf(source, { signal: controller.signal, onProgress: () => controller.abort('enough') }),
  ).rejects.toBe('enough')
})

test('tells a format from a name', () => {
  expect(['a.CSV', 'a.b.ndjson.gz', 'a.snappy.parquet', 'a.feather', 'a.gz', 'a.constructor'].map(formatOf)).toEqual([
    'csv',
    'jsonl',
    'parquet',
    'arrow',
    undefined,
    undefined,
  ])
})

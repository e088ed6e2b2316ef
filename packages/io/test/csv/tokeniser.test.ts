import fc from 'fast-check'
import * as t from 'io-ts'
import { date, int, nullable } from 'twinframe'
import { readCsv } from 'twinframe/io'
import { arrayEngine } from 'twinframe/testkit'
import { mutationsOf, runs, texts } from '../arbitraries'
import { batchesOf, csvRows, failure, quiet, rowsOrError, sourceOf, trickle, utf8 } from '../fixtures'

const SAMPLE =
  '\ufeffid,note,day,price\r\n1,"a ""b"", c\r\nd",31/01/2025,1.5\r\n\r\n2,é😀,2025-02-01,"1,234"\r3,"",01/02/2025,\n4,5" nail,2025-02-02,2e3'
const Row = t.type({ id: int, note: nullable(t.string), day: date, price: nullable(t.number) })

const rowsOf = async (source, options = {}) => (await readCsv(arrayEngine, source, { ...quiet, ...options })).collect()

test.each([
  ['UTF-8', utf8(SAMPLE)],
  ['UTF-16', Buffer.from(SAMPLE, 'utf16le')],
])('gives the same rows wherever chunks of %s end', async (_, bytes) => {
  for (let size = 1; size <= bytes.length; size++)
    expect(await rowsOf(trickle(bytes, size))).toEqual([
      { id: 1, note: 'a "b", c\r\nd', day: '2025-01-31', price: 1.5 },
      { id: 2, note: 'é😀', day: '2025-02-01', price: 1234 },
      { id: 3, note: '', day: '2025-02-01', price: null },
      { id: 4, note: '5" nail', day: '2025-02-02', price: 2000 },
    ])
})

test('cuts any quoted fields apart, in chunks of any size', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(texts, texts)),
      fc.constantFrom('\n', '\r\n', '\r'),
      fc.integer({ min: 1, max: 40 }),
      async (rows, lineEnd, size) => {
        const content = [['a', 'b'], ...rows]
          .map(row => row.map(text => `"${text.replaceAll('"', '""')}"`).join())
          .join(lineEnd)
        expect(await rowsOf(trickle(content, size), { schema: t.type({ a: t.string, b: t.string }) })).toEqual(
          rows.map(([a, b]) => ({ a, b })),
        )
      },
    ),
    runs(50),
  ))

test('gives rows or a clear error for a damaged file, and the same however it is cut', () =>
  fc.assert(
    fc.asyncProperty(
      mutationsOf(utf8(SAMPLE), '",;\r\n .0'),
      fc.integer({ min: 1, max: 30 }),
      fc.constantFrom(Row, undefined),
      async (bytes, size, schema) => {
        const read = async source => {
          const rejected = []
          const rows = await rowsOrError(rowsOf(source, { schema, rejects: row => void rejected.push(row) }))
          return typeof rows === 'string' ? rows : { rows, rejected }
        }
        expect(await read(trickle(bytes, size))).toEqual(await read(trickle(bytes, bytes.length)))
      },
    ),
    runs(100),
  ))

test.each([
  ['1,2,3', 'expected 2 fields, but found 3'],
  ['1', 'expected 2 fields, but found 1'],
  ['1,"x"y', 'goes on after its closing quote'],
  ['1,"cut sh', 'a quote is never closed'],
])('refuses the row %s', async (row, problem) => {
  const error = await failure(csvRows(`a,b\n1,"x\ny"\n1,2\n${row}`))
  expect(error).toMatchObject({ name: 'DataError', line: 5, value: row, message: expect.stringContaining(problem) })
})

test('reads a field of several megabytes, and thousands of columns', async () => {
  const long = 'x"\n'.repeat(1_200_000)
  expect((await csvRows(`a,b\n1,"${long.replaceAll('"', '""')}"\n`))[0].b === long).toBe(true)
  const names = Array.from({ length: 5000 }, (_, at) => `c${at}`)
  expect((await csvRows(`${names}\n${[...names.keys()]}\n`))[0].c4999).toBe(4999)
})

test('refuses a row or a header beyond the limits', async () => {
  const endless = Buffer.concat([utf8('a,b\n1,"'), Buffer.alloc(80 * 2 ** 20, 'x')])
  await expect(csvRows(endless)).rejects.toThrow('line 2: a row is longer than the limit of 64 MiB')
  await expect(csvRows('a,'.repeat(70_000))).rejects.toThrow('more columns than the limit of 65536')
})

test('decodes only the fields that are asked for, in typed layouts', async () => {
  const content = utf8(`id,note,day,price\n${'1,x,never,1.5\n'.repeat(300_000)}`)
  const batches = await batchesOf(await sourceOf(engine => readCsv(engine, content, { schema: Row })), {
    fields: [1, 0],
  })
  expect(batches.reduce((rows, { length }) => rows + length, 0)).toBe(300_000)
  expect(batches.length).toBeGreaterThan(2)
  for (const { data } of batches)
    expect(data.fields.map(field => field?.layout)).toEqual(['fixed', 'dictionary', undefined, undefined])
})

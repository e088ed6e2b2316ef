import * as t from 'io-ts'
import { describeSchema, from, int } from 'twinframe'
import { readCsv, writeJson } from 'twinframe/io'
import { arrayEngine } from 'twinframe/testkit'
import { partsOf } from '@twinframe/core/dataset/internal'
import { utf8 } from '../fixtures'

const Row = t.type({ a: int })
const { schema, data } = partsOf(from(arrayEngine, Row, [{ a: 7 }]))
const files = { read: jest.fn(async () => ({ schema, data })), write: jest.fn(async () => undefined) }
const engine = { ...arrayEngine, files }

test('hands paths to an engine that reads and writes for itself', async () => {
  const rows = await readCsv(engine, 's3://bucket/*.tsv', { schema: Row, header: false, quote: undefined })
  expect(await rows.collect()).toEqual([{ a: 7 }])
  const [request] = files.read.mock.lastCall
  expect(request).toMatchObject({ format: 'csv', paths: ['s3://bucket/*.tsv'] })
  expect([request.options, describeSchema(request.schema)]).toStrictEqual([
    { delimiter: '\t', header: false },
    '{ a: int }',
  ])

  await writeJson(rows, 's3://bucket/out.jsonl.gz')
  expect(files.write).toHaveBeenCalledWith(
    data,
    expect.objectContaining({ path: 's3://bucket/out.jsonl.gz', options: { lines: true, compression: 'gzip' } }),
  )
})

test("hands over a URL object as the file's own name", async () => {
  const rows = await readCsv(engine, new URL('file:///data/my orders.csv'), { schema: Row })
  await writeJson(rows, new URL('file:///data/my orders.json'))
  expect(files.read.mock.lastCall[0].paths).toEqual(['file:///data/my orders.csv'])
  expect(files.write.mock.lastCall[1].path).toBe('file:///data/my orders.json')
})

test('still reads bytes in this process', async () => {
  expect(await (await readCsv(engine, utf8('a\n1\n'))).collect()).toEqual([{ a: 1 }])
})

test('refuses settings that such an engine would not use', async () => {
  const options = { s3: { region: 'eu-west-1' } }
  await expect(readCsv(engine, 's3://bucket/a.csv', options)).rejects.toThrow('leave out the option s3')
  await expect(writeJson(from(engine, Row, []), 's3://bucket/a.json', options)).rejects.toThrow(
    'leave out the option s3',
  )
})

import { readFileSync } from 'node:fs'
import * as t from 'io-ts'
import { from, int, nullable } from 'twinframe'
import { readCsv, readJson, readParquet, rejectedCount, writeParquet } from 'twinframe/io'
import { arrayEngine } from 'twinframe/testkit'
import { useEngines } from '../engines'
import { scratchFolder, utf8, written } from '../fixtures'

const { file, path } = scratchFolder()
const engines = useEngines()

const Row = t.type({ id: int, size: t.keyof({ S: null, L: null }) })
const CONTENT = 'id,size\n1,S\n=x,XL\n3\n4,"L\n5,L\n6,M\n'

test.each(engines.names)('reports each bad row once on the %s engine, whatever the queries need', async name => {
  const rejected = []
  const rows = await readCsv(engines.named(name), file('sizes.csv', CONTENT), {
    schema: Row,
    rejects: row => void rejected.push(row),
  })
  expect(await rows.select(r => r.id).collect()).toEqual([1, 5])
  expect(await rows.crossJoin(rows).count()).toBe(4)
  expect(rejectedCount(rows)).toBe(4)
  expect(rejected.map(({ line, text }) => [line, text])).toEqual([
    [3, '=x,XL'],
    [4, '3'],
    [5, '4,"L'],
    [7, '6,M'],
  ])
  expect(rejected[0]).toMatchObject({
    file: path('sizes.csv'),
    row: 1,
    column: 'id',
    value: '=x',
    reason: expect.stringMatching(/column id: .*; column size: /),
  })
})

test('writes bad rows to a file that is safe to open, and says how many', async () => {
  const warnings: string[] = []
  const options = { schema: Row, rejects: path('rejects.csv'), onWarning: warning => warnings.push(warning) }
  await (await readCsv(arrayEngine, utf8(CONTENT), options)).collect()
  const rejected = await (await readCsv(arrayEngine, path('rejects.csv'))).collect()
  expect(rejected.map(({ line, text }) => [line, text])).toEqual([
    [3, "'=x,XL"],
    [4, '3'],
    [5, '4,"L'],
    [7, '6,M'],
  ])
  expect(warnings).toEqual([expect.stringContaining('4 bad rows')])

  await (await readCsv(arrayEngine, utf8('id,size\n1,S\n'), options)).collect()
  expect(readFileSync(path('rejects.csv'), 'utf8')).toBe('file,line,row,column,value,reason,text\n')
})

test('sets aside lines that are not JSON, or not rows', async () => {
  const options = { schema: Row, rejects: path('rejects.jsonl'), onWarning: () => undefined }
  const rows = await readJson(arrayEngine, utf8('{"id":1,\n{"id":2,"size":"S"}\n7\n{"size":"S"}\n'), options)
  expect(await rows.collect()).toEqual([{ id: 2, size: 'S' }])
  const rejected = readFileSync(path('rejects.jsonl'), 'utf8')
    .trim()
    .split('\n')
    .map(line => JSON.parse(line))
  expect(rejected.map(({ line }) => line)).toEqual([1, 3, 4])
})

test('sets aside the rows of a typed file that do not fit', async () => {
  const rows = [
    { id: 1, list: [[1], [2, 3]] },
    { id: null, list: [[4]] },
    { id: 3, list: [[], [5]] },
  ]
  const list = t.array(t.array(int))
  const bytes = await written(target =>
    writeParquet(from(arrayEngine, t.type({ id: nullable(int), list }), rows), target),
  )
  const rejected = []
  const read = await readParquet(arrayEngine, bytes, {
    schema: t.type({ id: int, list }),
    rejects: row => void rejected.push(row),
  })
  expect(await read.collect()).toEqual([rows[0], rows[2]])
  expect(rejected).toMatchObject([{ row: 1, column: 'id', value: null }])
})

test('checks a rule over the whole row', async () => {
  const schema = t.refinement(t.type({ from: int, to: int }), ({ from, to }) => from <= to, 'Span')
  await expect(
    readCsv(arrayEngine, utf8('from,to\n1,2\n3,2\n'), { schema }).then(rows => rows.collect()),
  ).rejects.toThrow('line 3: expected Span')
})

test('keeps the bad rows that a query met before it had enough', async () => {
  const content = utf8(`id,size\nx,S\n${'1,S\n'.repeat(300_000)}`)
  const options = { schema: Row, rejects: path('early.csv'), onWarning: () => undefined }
  await (await readCsv(engines.named('columnar'), content, options)).limit(1).collect()
  expect(readFileSync(path('early.csv'), 'utf8')).toContain('"x,S"')
})

test.each(engines.names)('leaves the %s engine usable after a file fails midway', async name => {
  const countOf = async (content: string) =>
    (await readCsv(engines.named(name), utf8(content), { schema: Row })).where(r => r.id.gt(0)).count()
  const good = `id,size\n${'1,S\n'.repeat(20_000)}`
  await expect(countOf(`${good}2,"cut`)).rejects.toMatchObject({ name: 'DataError', line: 20_002 })
  expect(await countOf(good)).toBe(20_000)
})

import { createReadStream, existsSync, linkSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import * as t from 'io-ts'
import { int } from 'twinframe'
import { readCsv, writeCsv } from 'twinframe/io'
import { arrayEngine } from 'twinframe/testkit'
import { useEngines } from '../engines'
import { quiet, scratchFolder } from '../fixtures'

const { file, path } = scratchFolder()
const engines = useEngines()

const Row = t.type({ id: int })
const CONTENT = 'id\n1\nx\n'
const read = (name: string) => readFileSync(path(name), 'utf8')
const open = (source, rejects, engine = engines.named('columnar')) =>
  readCsv(engine, source, { schema: Row, rejects, ...quiet })
const refusal = (text: string) => ({ name: 'SchemaError', message: expect.stringContaining(text) })

mkdirSync(path('data/inner'), { recursive: true })
const [input, second] = [file('data/in.csv', CONTENT), file('second.csv', CONTENT)]
symlinkSync('data', path('alias'))
symlinkSync('data/in.csv', path('soft.csv'))
symlinkSync('data/new.csv', path('dangling.csv'))
linkSync(input, path('hard.csv'))

test.each([
  ['its own path', input],
  ['a URL', pathToFileURL(input)],
  ['a way round', `${path('data')}/inner/.././in.csv`],
  ['a linked folder', path('alias/in.csv')],
  ['a symbolic link', path('soft.csv')],
  ['a hard link', path('hard.csv')],
])('refuses the input as the rejects file, by %s', async (_, rejects) => {
  await expect(open([second, input], rejects, arrayEngine)).rejects.toMatchObject(refusal(`is the input ${input}`))
  expect(read('data/in.csv')).toBe(CONTENT)
})

test('refuses the file behind a stream', async () => {
  await expect(open(createReadStream(input), input)).rejects.toMatchObject(refusal('is the input'))
})

test.each([
  ['data', 'data/bad.csv'],
  ['alias', 'dangling.csv'],
  ['data/*.csv', 'alias/bad.csv'],
  ['{alias,other}/**/*.csv', 'data/inner/bad.csv'],
  ['data/i*.csv', 'hard.csv'],
  ['dat?', 'data/bad.csv'],
])('refuses a rejects file that %s would take in: %s', async (source, rejects) => {
  await expect(open(path(source), path(rejects))).rejects.toMatchObject(refusal('would be read as part of the input'))
})

test.each([
  ['data', 'data/_bad.csv'],
  ['data', 'data/bad.jsonl'],
  ['data', 'data/inner/bad.csv'],
  ['data/in*.csv', 'data/inner/in-bad.csv'],
])('allows one that %s passes over: %s', async (source, rejects) => {
  expect(await (await open(path(source), path(rejects))).collect()).toEqual([{ id: 1 }])
  expect(read(rejects)).toContain('expected int')
})

test.each(engines.names)('refuses the output as the rejects file on the %s engine, after any verbs', async name => {
  const engine = engines.named(name)
  const rows = (await open(second, undefined, engine)).unionByName(await open(input, path(`${name}.csv`), engine))
  const result = rows.map(int, ({ id }) => id)
  await expect(writeCsv(result, `${path('data')}/../${name}.csv`)).rejects.toMatchObject(refusal('is also the output'))
})

test.each([
  ['lake', 'lake/bad.csv'],
  ['lake/', 'lake/id=1/bad.csv'],
  ['data/lake', 'alias/lake/bad.csv'],
])('refuses to write the lake %s around the rejects file %s', async (lake, rejects) => {
  const rows = (await open(second, path(rejects))).withColumns(r => ({ copy: r.id }))
  const writing = writeCsv(rows, path(lake), { partitionBy: 'id' })
  await expect(writing).rejects.toMatchObject(refusal('would lie inside the folder of the output'))
  expect(existsSync(path(lake))).toBe(false)
})

test("allows a rejects file whose name only begins with a lake's", async () => {
  await writeCsv(await open(second, path('pond-bad.csv')), path('pond'), { mode: 'append' })
  expect([read('pond/part-0.csv'), existsSync(path('pond-bad.csv'))]).toEqual(['id\n1\n', true])
})

test("refuses another input's file, or its rejects file, before anything is written", async () => {
  const shared = (await open(input, path('both.csv'))).unionByName(await open(second, path('both.csv')))
  await expect(writeCsv(shared, path('out.csv'))).rejects.toMatchObject(refusal(`also the rejects file of ${second}`))
  const crossed = (await open(input, second)).unionByName(await open(second, () => undefined))
  await expect(writeCsv(crossed, path('out.csv'))).rejects.toMatchObject(refusal(`is the input ${second}`))
  expect([existsSync(path('both.csv')), existsSync(path('out.csv')), read('second.csv')]).toEqual([
    false,
    false,
    CONTENT,
  ])
})

test('lets readers share a device, or a rejects file if they read the same', async () => {
  await writeCsv((await open(input, '/dev/null')).unionByName(await open(second, '/dev/null')), '/dev/null')
  await writeCsv(
    (await open(input, path('same.csv'))).unionByName(await open(input, path('same.csv'))),
    path('twice.csv'),
  )
  expect(read('twice.csv')).toBe('id\n1\n1\n')
})

test('lets a pipeline read the bad rows that it set aside', async () => {
  const good = await open(input, path('aside.csv'), arrayEngine)
  const bad = await readCsv(arrayEngine, path('aside.csv'), { schema: t.type({ line: int }) })
  await writeCsv(good.select('id').unionByName(bad.select(r => ({ id: r.line }))), path('mixed.csv'))
  expect(read('mixed.csv')).toBe('id\n1\n3\n')
})

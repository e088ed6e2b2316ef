import { readdirSync } from 'node:fs'
import * as t from 'io-ts'
import { date, from, int, nullable } from 'twinframe'
import { readCsv, readFile, readParquet, writeFile, writeParquet } from 'twinframe/io'
import { arrayEngine } from 'twinframe/testkit'
import { treeIn, useDirectory, useEngine } from '../server/connection'

const engine = useEngine()
const file = useDirectory()
const tree = treeIn(file)

const rowsOf = async (on, source, options) =>
  (await (await readFile(on, source, options)).collect()).toSorted((a, b) => a.v - b.v)

const expectEverywhere = async (source, options, expected) => {
  expect(await rowsOf(arrayEngine, source, options)).toEqual(expected)
  expect(await rowsOf(engine(), source, options)).toEqual(expected)
}

const Row = t.type({ k: nullable(t.string), paid: t.boolean, v: int })
const AWKWARD = [null, '', '007', '../x', 'a b+c', '50%', '%41', 'NULL', '__HIVE_DEFAULT_PARTITION__'].map((k, v) => ({
  k,
  paid: v > 3,
  v,
}))

test.each(['parquet', 'csv', 'json'])('a local lake of %s has the same rows on Spark', async format => {
  await writeFile(from(arrayEngine, Row, AWKWARD), file(format), { format, partitionBy: ['k', 'paid'] })
  await expectEverywhere(file(format), { format, schema: Row }, AWKWARD)
})

test('the types of partitions are inferred alike', async () => {
  const root = tree({
    'code=007/month=01/city=M%C3%BCnchen/a.csv': 'v\n1\n',
    'code=12/month=12/city=Bern/a.csv': 'v\n2\n',
    'README.txt': 'Sales',
  })
  await expectEverywhere(root, { format: 'csv', fileColumn: 'from' }, [
    { v: 1, code: '007', month: 1, city: 'München', from: `${root}/code=007/month=01/city=M%C3%BCnchen/a.csv` },
    { v: 2, code: '12', month: 12, city: 'Bern', from: `${root}/code=12/month=12/city=Bern/a.csv` },
  ])
})

test('a folder that the path spells out fills a field of the schema, and none may be there yet', async () => {
  const root = tree({ 'day=2024-02-29/a.jsonl': '{"v":1}' })
  const options = { format: 'jsonl', schema: t.type({ day: date, v: int }), allowEmpty: true }
  await expectEverywhere(`${root}/day=2024-02-29`, options, [{ day: '2024-02-29', v: 1 }])
  await expectEverywhere(`${root}/day=2024-03-01`, options, [])
})

test('a condition on a value from the path reads no other partition', async () => {
  const root = tree({ 'code=007/a.csv': 'v\n1\n', 'code=008/a.csv': 'v\n2,too,many\n' })
  const rows = await readCsv(engine(), root, { schema: t.type({ code: t.string, v: int }) })
  expect(await rows.where(r => r.code.eq('007')).collect()).toEqual([{ code: '007', v: 1 }])
})

test('a partition that is half replaced is refused', () => {
  const files = { 'k=a/part-0.csv': 'v\n1\n', 'k=a/part-1.csv': 'v\n2\n', 'k=a/.twinframe-obsolete': '{}' }
  return expect(readCsv(engine(), tree(files))).rejects.toThrow('k=a is under way, or was cut short')
})

test('Spark writes a lake in each mode, which the local engines read and replace', async () => {
  const [root, schema] = [file('written'), t.type({ k: nullable(t.string), v: int })]
  const write = (on, mode, ...pairs) =>
    writeParquet(
      from(
        on,
        schema,
        pairs.map(([k, v]) => ({ k, v })),
      ),
      root,
      { partitionBy: ['k'], mode },
    )
  await write(engine(), 'replacePartitions', ['../x', 0], [null, 1], ['b', 2])
  await write(engine(), 'replacePartitions', ['../x', 3])
  await write(engine(), 'append', ['b', 4])
  await expect(write(engine(), 'append', ['', 5])).rejects.toThrow('cannot tell an empty text')
  const kept = [
    { k: null, v: 1 },
    { k: 'b', v: 2 },
    { k: '../x', v: 3 },
    { k: 'b', v: 4 },
  ]
  expect(await rowsOf(arrayEngine, root, { format: 'parquet', schema })).toEqual(kept)
  const rows = await readParquet(engine(), root, { schema })
  await expect(writeParquet(rows, root, { partitionBy: ['v'], mode: 'append' })).rejects.toThrow('partitioned by v')

  await write(arrayEngine, 'replace', ['b', 6])
  expect(readdirSync(`${root}/k=b`)).toEqual(['part-0.parquet'])
  await expectEverywhere(root, { format: 'parquet', schema }, [{ k: 'b', v: 6 }])
})

import { existsSync, symlinkSync } from 'node:fs'
import fc from 'fast-check'
import * as t from 'io-ts'
import { date, decimal, from, int, long, nullable, range, timestamp, timestampMicros } from 'twinframe'
import { readCsv, readFile, readParquet, writeCsv, writeFile, writeJson, writeParquet } from 'twinframe/io'
import { arrayEngine } from 'twinframe/testkit'
import { Decimal } from 'decimal.js'
import { toValues } from '@twinframe/core/engine/column-data'
import { partsOf } from '@twinframe/core/dataset/internal'
import { callingThread } from '../../src/bytes/jobs'
import { groupRows } from '../../src/lakes/grouping'
import { layoutOf } from '../../src/lakes/layout'
import { Spill } from '../../src/lakes/spill'
import { runs, tables } from '../arbitraries'
import { duckdb, sqlText } from '../duckdb'
import { useEngines } from '../engines'
import { contentsOf, useTrees } from './folders'

const tree = useTrees()
const engines = useEngines()

const Row = t.type({ k: nullable(t.string), v: int })
const rowsOf = (...keys) => keys.map((k, v) => ({ k, v }))
const write = (root, rows, options = {}) =>
  writeCsv(from(arrayEngine, Row, rows), root, { partitionBy: ['k'], ...options })
const byV = rows => rows.toSorted((a, b) => a.v - b.v)

const AWKWARD = rowsOf(
  ...[null, '', ' ', '.', '..', '../x', '/', 'a=b', '50%', '%41', 'a b+c', 'NULL', 'null', '007', 'é/😀', '\n\0', '*'],
  ...['__HIVE_DEFAULT_PARTITION__', 'x.csv', 'C:\\', '_a'],
)

describe.each(engines.names)('on the %s engine', name => {
  test.each(['csv', 'tsv', 'json', 'jsonl', 'parquet', 'arrow'] as const)(
    'any text stays a value in %s',
    async format => {
      const [engine, parent] = [engines.named(name), tree()]
      await writeFile(from(engine, Row, AWKWARD), `${parent}/new/lake`, { format, partitionBy: ['k'] })
      expect(Object.keys(contentsOf(parent))).toEqual(
        AWKWARD.map(() => expect.stringMatching(new RegExp(`^new/lake/k=[^/]*/part-0\\.${format}$`))),
      )
      for (const schema of [Row, undefined])
        expect(byV(await (await readFile(engine, `${parent}/new/lake`, { format, schema })).collect())).toEqual(AWKWARD)
    },
  )

  test('keys of every type come back, and are spelled as others spell them', async () => {
    const keys = {
      i: int,
      l: long,
      b: t.boolean,
      d: date,
      at: timestamp,
      us: timestampMicros,
      m: decimal(30, 2),
      x: t.number,
    }
    const [engine, root, schema] = [engines.named(name), tree(), t.type({ ...keys, v: int })]
    const row = {
      i: -1,
      l: 2n ** 62n,
      b: true,
      d: '2024-02-29',
      at: new Date(10_000),
      us: 1_000_010n,
      m: new Decimal('1.5'),
      x: 0.1,
      v: 1,
    }
    await writeCsv(from(engine, schema, [row, row]), root, { partitionBy: Object.keys(keys), compression: 'gzip' })
    expect(Object.keys(contentsOf(root))).toEqual([
      'i=-1/l=4611686018427387904/b=true/d=2024-02-29/at=1970-01-01 00%3A00%3A10/us=1970-01-01 00%3A00%3A01.00001/m=1.50/x=0.1/part-0.csv.gz',
    ])
    expect(await (await readCsv(engine, root, { schema })).collect()).toEqual([row, row])
  })
})

test('rows of every type keep their order within a partition, however often they spill', () =>
  fc.assert(
    fc.asyncProperty(tables, fc.constantFrom(1, 200, 2 ** 20), async ({ codec, rows }, runBytes) => {
      const keyed = rows.map((row, at) => ({ k: at % 3, row }))
      const { engine, schema, data } = partsOf(from(engines.named('columnar'), t.type({ k: int, row: codec }), keyed))
      const [layout, spill] = [layoutOf('write', schema, ['k']), new Spill(`${tree({ a: '' })}/spill`, 'lake')]
      const valuesIn = async (batches, type) => {
        const values = []
        for await (const { data, length } of batches) values.push(...toValues(data, type, length))
        return values
      }
      const all = await valuesIn(engine.batches(data, {}), schema)
      const source = { batches: engine.batches(data, { borrows: true }), schema, threads: callingThread(true) }
      const groups = await groupRows(source, { verb: 'write', layout, spill, runBytes })
      expect(groups.map(({ folder }) => folder)).toEqual(['k=0', 'k=1', 'k=2'].slice(0, rows.length))
      for (const [key, { batches }] of groups.entries())
        expect(await valuesIn(batches(), layout.stored)).toEqual(all.filter(([k]) => k === key).map(([, row]) => [row]))
      await spill.close()
    }),
    runs(40),
  ))

test('large partitions keep their order, and report progress', async () => {
  const [engine, root, reports] = [engines.named('columnar'), tree(), []]
  const rows = range(engine, 0, 40_000).select(v => ({ v, k: v.mod(2) }))
  await writeParquet(rows, root, { partitionBy: ['k'], onProgress: report => reports.push(report) })
  const read = await (await readParquet(engine, root)).collect()
  expect(read.every(({ k, v }, at) => k === Math.floor(at / 20_000) && v === (at % 20_000) * 2 + k)).toBe(true)
  expect([read.length, reports.at(-1)]).toEqual([40_000, { stage: 'write', rows: 40_000, fraction: 1 }])
})

describe('a mode', () => {
  const OTHERS = { 'README.txt': 'a', _SUCCESS: '', 'old/part-0.csv': 'b', 'k=b/notes.md': 'c', 'k=b/_x.csv': 'd' }
  const OLD = { ...OTHERS, 'k=a/part-0.csv': 'v\n7\n', 'k=b/data_0.csv': 'v\n8\n', 'k=c/part-0.csv': 'v\n9\n' }
  const NEW = { 'k=a/part-0.csv': 'v\n0\n', 'k=d/part-0.csv': 'v\n1\n' }

  test.each([
    ['replace', { ...OTHERS, ...NEW }],
    ['replacePartitions', { ...OLD, ...NEW }],
  ])('of %s deletes only old parts, and changes nothing the second time', async (mode, expected) => {
    const root = tree(OLD)
    for (let run = 0; run < 2; run++) {
      await write(root, rowsOf('a', 'd'), { mode })
      expect(contentsOf(root)).toEqual(expected)
    }
  })

  test('of append adds a file after those that are there', async () => {
    const root = tree(OLD)
    await write(root, rowsOf('a', 'd'), { mode: 'append' })
    expect(contentsOf(root)).toEqual({ ...OLD, 'k=a/part-1.csv': 'v\n0\n', 'k=d/part-0.csv': 'v\n1\n' })
    const flat = tree()
    for (const k of 'ab') await write(flat, rowsOf(k), { partitionBy: undefined, mode: 'append' })
    expect(contentsOf(flat)).toEqual({ 'part-0.csv': 'k,v\na,0\n', 'part-1.csv': 'k,v\nb,0\n' })
  })

  test('takes one name for partitionBy without an array', async () => {
    const root = tree()
    await write(root, rowsOf('a'), { partitionBy: 'k' })
    expect(contentsOf(root)).toEqual({ 'k=a/part-0.csv': 'v\n0\n' })
  })

  test('finds a partition by its value, however another writer spelled it', async () => {
    const root = tree({ 'v=00/part-00000-x.csv': 'k\nold\n', 'v=00/.part-00000-x.csv.crc': '' })
    await write(root, rowsOf('new'), { partitionBy: ['v'], mode: 'replacePartitions' })
    expect(contentsOf(root)).toEqual({ 'v=00/part-0.csv': 'k\nnew\n' })
  })

  test('may write over the lake that it reads', async () => {
    const root = tree(OLD)
    const rows = await readCsv(engines.named('columnar'), root, { schema: Row })
    await writeCsv(
      rows.where(r => r.v.eq(8)).withColumns(r => ({ v: r.v.add(1) })),
      root,
      { partitionBy: ['k'] },
    )
    expect(contentsOf(root)).toEqual({ ...OTHERS, 'k=b/part-0.csv': 'v\n9\n' })
  })
})

describe('a write is refused, and changes nothing,', () => {
  test.each([
    [{ 'k=a/budget.csv': 'v\n1\n' }, 'k=a/budget.csv would be read with the new rows'],
    [{ 'orders.csv': '' }, 'it has orders.csv, which is no part of a lake partitioned by k'],
    [{ 'day=1/part-0.csv': '' }, 'it has day=1'],
    [{ 'k=a/day=1/part-0.csv': '' }, 'it has k=a/day=1'],
    [{ 'k=a/part-0.csv': '', 'k=%61/part-0.csv': '' }, 'are one partition'],
    [{ 'k=a/part-0.csv': '', 'k=b': 'a file' }, 'the name k=b is taken'],
    [{ '_delta_log/0.json': '' }, 'a Delta table'],
  ])('in %j', async (files, message) => {
    const root = tree(files)
    await expect(write(root, rowsOf('a', 'c', 'b'))).rejects.toThrow(message)
    expect(contentsOf(root)).toEqual(files)
  })

  test('where a partition is a link', async () => {
    const [root, elsewhere] = [tree({ _SUCCESS: '' }), tree({ 'part-0.csv': 'v\n5\n' })]
    symlinkSync(elsewhere, `${root}/k=z`)
    await expect(write(root, rowsOf('a'))).rejects.toThrow('k=z is a link')
    expect(contentsOf(elsewhere)).toEqual({ 'part-0.csv': 'v\n5\n' })
  })

  test.each([
    [{ partitionBy: ['kk'] }, 'did you mean "k"'],
    [{ partitionBy: '' }, "partitionBy must be a column's name"],
    [{ partitionBy: ['k', 'k'] }, 'names k twice'],
    [{ partitionBy: ['k', 'v'] }, 'leaves no column'],
    [{ mode: 'overwrite' }, 'the option mode must be'],
    [{ partitionBy: undefined, mode: 'replacePartitions' }, 'needs the option partitionBy'],
    [{ signal: AbortSignal.abort(new Error('stopped')) }, 'stopped'],
    [{}, 'too long for the name of a folder'],
  ])('with %j', async (options, message) => {
    const parent = tree()
    await expect(write(`${parent}/lake`, rowsOf('a', 'é'.repeat(127)), options)).rejects.toThrow(message)
    expect(existsSync(parent)).toBe(false)
  })

  test('when it is aborted between two files', async () => {
    const [files, stopper] = [{ 'k=a/part-0.csv': 'v\n7\n' }, new AbortController()]
    const [root, onProgress] = [tree(files), ({ stage }) => stage === 'write' && stopper.abort(new Error('stopped'))]
    await expect(write(root, rowsOf(...'abcdefgh'), { signal: stopper.signal, onProgress })).rejects.toThrow(
      /^stopped$/,
    )
    expect(contentsOf(root)).toEqual(files)
  })

  test('to what is no local folder', async () => {
    await expect(write(`${tree({ a: '' })}/a`, [])).rejects.toThrow('it is a file')
    await expect(write(new WritableStream(), [])).rejects.toThrow('needs the path of a folder')
    await expect(write('s3://bucket/lake', [])).rejects.toThrow('written only to a local folder')
    await expect(write(`${tree()}.csv`, [], { partitionBy: undefined, mode: 'append' })).rejects.toThrow('never rows')
  })
})

describe('DuckDB', () => {
  const rows = AWKWARD.filter(({ k }) => k !== '\n\0')

  test.each([
    ['parquet', writeParquet],
    ['csv', writeCsv],
    ['json', writeJson],
  ])('reads our %s', async (format, writer) => {
    const root = tree()
    await writer(from(arrayEngine, Row, rows), root, { partitionBy: ['k'] })
    const scan = `read_${format}(${sqlText(`${root}/**/*.${format}`)}, hive_partitioning = true)`
    expect(await duckdb(`SELECT k, v::INT AS v FROM ${scan} ORDER BY v`)).toEqual(rows)
  })

  test('writes what we read, and what we replace', async () => {
    const root = tree()
    const values = "(NULL, 0), ('a b+c/é', 1), ('', 2), ('NULL', 3)"
    const query = `SELECT *, DATE '2024-02-29' AS day FROM (VALUES ${values}) AS rows(k, v)`
    await duckdb(`COPY (${query}) TO ${sqlText(root)} (FORMAT parquet, PARTITION_BY (day, k))`)
    const read = () => readParquet(arrayEngine, root)
    const theirs = rowsOf(null, 'a b+c/é', '', 'NULL').map(row => ({ ...row, day: '2024-02-29' }))
    expect(byV(await (await read()).collect())).toEqual(theirs)
    const changed = (await read()).where(r => r.v.gt(0)).withColumns(r => ({ v: r.v.mul(10) }))
    await writeParquet(changed, root, { partitionBy: ['day', 'k'], mode: 'replacePartitions' })
    expect(byV(await (await read()).collect())).toEqual(theirs.map(row => ({ ...row, v: row.v * 10 })))
  })
})

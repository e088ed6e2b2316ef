import { readdirSync, readFileSync } from 'node:fs'
import fc from 'fast-check'
import { strFromU8, unzipSync } from 'fflate'
import * as t from 'io-ts'
import { date, decimal, from, int, long, nullable, range, timestamp } from 'twinframe'
import { readCsv, readExcel, writeExcel, writeFile } from 'twinframe/io'
import { arrayEngine } from 'twinframe/testkit'
import { stageExcel } from '../../src/datasets/write-excel'
import { runs, tables } from '../arbitraries'
import { useEngines } from '../engines'
import { quiet, scratchFolder, written } from '../fixtures'

const engines = useEngines()
const { file, path } = scratchFolder()
const one = from(arrayEngine, t.type({ a: int }), [{ a: 1 }])

const partsOf = async (rows, options = {}) => {
  const parts = unzipSync(await written(target => writeExcel(rows, target, options)))
  return (name: string) => strFromU8(parts[`xl/${name}.xml`])
}

/** What each value of a column becomes: a number, or text. */
const cellsOf = async (codec, values) => {
  const part = await partsOf(from(arrayEngine, codec, values, { decode: true }))
  const cells = part('worksheets/sheet1').matchAll(/<v>(.*?)<\/v>|<t\b.*?>(.*?)<\/t>/gs)
  return Array.from(cells, ([, number, text]) => text ?? Number(number)).slice(1)
}

test.each(engines.names)('reads back every type that the %s engine wrote', name =>
  fc.assert(
    fc.asyncProperty(tables, async ({ codec, rows }) => {
      const engine = engines.named(name)
      // A row of nulls is a blank row, so each has a number beside it.
      const Numbered = t.type({ number: int, row: codec })
      const schema = codec.props ? t.type({ '#': int, ...codec.props }) : Numbered
      const numbered = rows.map((row, number) => (codec.props ? { '#': number, ...row } : { number, row }))
      const bytes = await written(target => writeExcel(from(engine, schema, numbered), target))
      const read = await readExcel(engine, bytes, { schema, ...quiet })
      expect(await read.collect()).toEqual(await from(arrayEngine, schema, numbered).collect())
    }),
    runs(50),
  ),
)

test('keeps as text what Excel would run, round or misdate', async () => {
  expect(await cellsOf(t.string, ['=1+1', '007', 'a\r\x01<_x0041_'])).toEqual([
    '=1+1',
    '007',
    'a&#13;_x0001_&lt;_x005F_x0041_',
  ])
  expect(await cellsOf(long, ['999999999999999', '-1000000000000001'])).toEqual([999999999999999, '-1000000000000001'])
  expect(await cellsOf(decimal(30, 10), ['123456789.25', '123456789.1234567'])).toEqual([
    123456789.25,
    '123456789.1234567000',
  ])
  expect(await cellsOf(date, ['2025-01-31', '1900-03-01', '1900-02-28'])).toEqual([45688, 61, '1900-02-28'])
  expect(await cellsOf(timestamp, ['2025-01-31T18:00:00Z'])).toEqual([45688.75])
})

test('writes sheets with formats, widths and a frozen header', async () => {
  const Line = t.type({ name: t.string, share: t.number, day: nullable(date) })
  const lines = from(arrayEngine, Line, [{ name: 'x'.repeat(30), share: 0.25, day: null }])
  const part = await partsOf({ 'P&L': lines, Empty: one.limit(0) }, { numberFormats: { share: '0.0%' } })
  expect(part('workbook')).toMatch(/name="P&amp;L".*name="Empty"/)
  expect(part('styles')).toContain('<numFmt numFmtId="164" formatCode="0.0%"/>')
  expect(part('worksheets/sheet1')).toMatch(/ySplit="1".*state="frozen".*min="1" max="1" width="32"/)
  expect(part('worksheets/sheet1')).toContain('<c r="B2" s="3"><v>0.25</v></c></row>')

  await writeExcel({ Lines: lines, Empty: one.limit(0) }, path('two.xlsx'))
  expect(await (await readExcel(arrayEngine, path('two.xlsx'), { sheet: 'Empty' })).count()).toBe(0)
})

test('the archive’s headers and its directory have the same flags, as strict readers demand', async () => {
  const bytes = Buffer.from(await written(target => writeExcel(one, target)))
  expect([bytes.readUInt16LE(6), bytes.readUInt16LE(bytes.indexOf('PK\x01\x02') + 8)]).toEqual([8, 8])
})

test('both engines write the same bytes, however many the rows', async () => {
  const [a, b] = await Promise.all(
    engines.names.map(name => written(target => writeExcel(range(engines.named(name), 0, 20_000), target))),
  )
  expect(Buffer.compare(a, b)).toBe(0)
  const values = await (await readExcel(arrayEngine, a, { schema: int })).collect()
  expect(values).toEqual(Array.from({ length: 20_000 }, (_, index) => index))
})

test('a failure in any sheet leaves the old workbook, and so does an abort after staging', async () => {
  const target = file('old.xlsx', 'old')
  const overfull = {
    ...arrayEngine,
    batches: async function* () {
      yield { length: 2 ** 20 }
    },
  }
  await expect(writeExcel({ Fine: one, Large: from(overfull, int, []) }, target)).rejects.toThrow(
    'too many rows for the sheet "Large", which holds 1,048,575',
  )
  await expect(writeFile(from(arrayEngine, t.string, ['x'.repeat(32_768)]), target)).rejects.toThrow('Sheet1!A2')
  await expect(writeExcel(one, target, { signal: AbortSignal.abort(new Error('no')) })).rejects.toThrow('no')
  await (await stageExcel({ One: one }, target, {})).abort()
  expect(readFileSync(target, 'utf8')).toBe('old')
  expect(readdirSync(path('')).filter(name => name.startsWith('.'))).toEqual([])
})

test('sheets of one input share its rejects file', async () => {
  const options = { schema: t.type({ a: int }), rejects: path('bad.jsonl'), ...quiet }
  const rows = await readCsv(arrayEngine, file('in.csv', 'a\n1\nx\n'), options)
  await writeExcel({ All: rows, First: rows.limit(1) }, path('out.xlsx'))
  expect(JSON.parse(readFileSync(path('bad.jsonl'), 'utf8'))).toMatchObject({ line: 3 })
})

test.each([
  [{}, 'a.xlsx', {}, 'needs a dataset'],
  [{ 'a/b': one }, 'a.xlsx', {}, 'needs a name without'],
  [{ ['x'.repeat(32)]: one }, 'a.xlsx', {}, '1 to 31 characters'],
  [{ a: one, A: one }, 'a.xlsx', {}, 'only in case'],
  [{ a: [] }, 'a.xlsx', {}, 'must be a dataset'],
  [one, 'a.xls', {}, 'only plain .xlsx'],
  [one, 'a.xlsx', { numberFormats: { b: '0' } }, 'numberFormats names b'],
])('refuses a mistake before any work: %#', (rows, name, options, message) =>
  expect(writeExcel(rows, path(name), options)).rejects.toThrow(message),
)

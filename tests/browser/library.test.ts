import { gzipSync } from 'node:zlib'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { DuckDBInstance } from '@duckdb/node-api'
import type { checks as pageChecks } from './page/checks'
import { ISOLATED, ROOT, site, STRICT } from './site'

declare const checks: typeof pageChecks

const open = site('tests/browser/page')

const ROWS = [
  { id: 1, name: 'Zoë 🙂' },
  { id: 2, name: null },
]
const files: Record<string, Buffer> = { 'rows.csv': Buffer.from('id,name\n1,Zoë 🙂\n2,\n') }

beforeAll(async () => {
  const path = join(ROOT, '.cache/browser/rows.parquet')
  const connection = await (await DuckDBInstance.create()).connect()
  await connection.run(
    `COPY (FROM (VALUES (1, 'Zoë 🙂'), (2, NULL)) AS rows(id, name)) TO '${path}' (COMPRESSION zstd)`,
  )
  files['rows.parquet'] = readFileSync(path)
  files['rows.csv.gz'] = gzipSync(files['rows.csv']!)
})

const allowingWorkers = { 'Content-Security-Policy': `${STRICT['Content-Security-Policy']}; worker-src blob:` }

describe.each([
  ['an ordinary page', {}, false],
  ['an isolated page', ISOLATED, true],
  ["a page that allows only 'self' and WebAssembly", STRICT, false],
  ["an isolated page that allows only 'self' and WebAssembly", { ...ISOLATED, ...STRICT }, false],
  ['an isolated page that also allows workers', { ...ISOLATED, ...allowingWorkers }, true],
])('in %s', (_, headers, usedThreads) => {
  let tab: Awaited<ReturnType<typeof open>>
  beforeAll(async () => void (tab = await open(headers)))
  afterEach(() => expect(tab.uncaught.splice(0)).toEqual([]))
  afterAll(() => tab.page.close())

  test(`a large query runs on ${usedThreads ? 'several threads' : 'one thread'}`, async () => {
    const rows = [0, 1, 2].map(remainder => ({ remainder, rows: 3e6, total: 13_499_995_500_000 + remainder * 3e6 }))
    expect(await tab.page.evaluate(() => checks.largeQuery())).toEqual({ rows, usedThreads })
  })

  describe.each(['array', 'columnar'] as const)('the %s engine', engine => {
    test('passes the conformance suite', async () => {
      const { cases, failures } = await tab.page.evaluate(name => checks.conformance(name), engine)
      expect(failures).toEqual([])
      expect(cases).toBeGreaterThan(100)
    })

    test.each(['rows.csv', 'rows.csv.gz', 'rows.parquet'])('reads %s', async name => {
      const file = { engine, name, bytes: [...files[name]!] }
      expect(await tab.page.evaluate(given => checks.read(given), file)).toEqual(ROWS)
    })
  })

  test.each(['csv', 'jsonl', 'parquet', 'arrow'] as const)('%s is written and read again', async format => {
    expect(await tab.page.evaluate(given => checks.writeAndRead(given), { format, rows: ROWS })).toEqual(ROWS)
  })
})

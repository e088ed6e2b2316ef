// Times a table's way to a CSV file and back, against psql's own COPY, on a server that it starts for itself. The two
// take turns, and the server checks every answer against the table that the rows came from.
//
//   npm run bench:postgres -- [--rows 2000000] [--runs 5]
import * as t from 'io-ts'
import assert from 'node:assert'
import { execFileSync } from 'node:child_process'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { date, decimal, int, long, nullable, timestamp } from 'twinframe'
import { columnarEngine } from 'twinframe/columnar'
import { readCsv, writeCsv } from 'twinframe/io'
import { readPostgres, writePostgres } from 'twinframe/postgres'
import { postgresPrograms, startPostgres } from '../tests/sources/servers/postgres'
import { CACHE } from './harness/data'
import { thisMachine } from './report/figures'
import { shown, table } from './report/table'

const { values: flags } = parseArgs({
  options: { rows: { type: 'string', default: '2000000' }, runs: { type: 'string', default: '5' } },
})
const [ROWS, RUNS] = [Number(flags.rows), Number(flags.runs)]

const schema = t.type({
  id: long,
  customer: int,
  reference: t.string,
  status: t.string,
  amount: decimal(12, 2),
  weight: t.number,
  day: date,
  placed: timestamp,
  paid: t.boolean,
  note: nullable(t.string),
})

const ORDERS = `CREATE TABLE orders AS SELECT
    n::int8 AS id, (random() * 1e5)::int AS customer, md5(n::text)::uuid AS reference,
    (ARRAY['new', 'paid', 'sent', 'returned'])[1 + n % 4] AS status, (random() * 1e4)::numeric(12, 2) AS amount,
    random() * 50 AS weight, date '2020-01-01' + n % 2000 AS day,
    timestamptz '2020-01-01Z' + (random() * 1e11)::int8 * interval '1 ms' AS placed, n % 3 = 0 AS paid,
    CASE WHEN n % 5 > 0 THEN 'a note, on "order" ' || n END AS note
  FROM generate_series(1, ${ROWS}) n`

const median = (values: readonly number[]): number => {
  const sorted = values.toSorted((a, b) => a - b)
  return (sorted[(sorted.length - 1) >> 1]! + sorted[sorted.length >> 1]!) / 2
}

type Contenders = Readonly<Record<'psql' | 'twinframe', () => unknown>>

/** A row of the table. The first run of each only warms it up. */
async function race(name: string, contenders: Contenders, check: () => void): Promise<string[]> {
  const seconds = { psql: [] as number[], twinframe: [] as number[] }
  for (let run = 0; run <= RUNS; run++) {
    for (const contender of run % 2 ? (['psql', 'twinframe'] as const) : (['twinframe', 'psql'] as const)) {
      const start = performance.now()
      await contenders[contender]()
      if (run > 0) seconds[contender].push((performance.now() - start) / 1000)
      check()
    }
  }
  const [theirs, ours] = [median(seconds.psql), median(seconds.twinframe)]
  return [name, shown(theirs), shown(ours), shown(ours / theirs)]
}

async function measure(url: string, program: string, folder: string): Promise<void> {
  const psql = (...commands: string[]): string =>
    execFileSync(program, [url, '-XAtq', '-v', 'ON_ERROR_STOP=1', ...commands.flatMap(command => ['-c', command])], {
      encoding: 'utf8',
    }).trim()
  const [given, made] = [join(folder, 'given.csv'), join(folder, 'made.csv')]
  const unload = (file: string): string => psql(`\\copy orders TO '${file}' CSV HEADER`)
  const load = (file: string): string => psql(`\\copy loaded FROM '${file}' CSV HEADER`)
  const digestOf = (name: string): string => psql(`SELECT count(*), sum(hash_record_extended(r, 0)) FROM ${name} r`)

  psql('SELECT setseed(0.5)', ORDERS, 'VACUUM ANALYZE orders', 'CREATE TABLE loaded (LIKE orders)')
  unload(given)
  const expected = digestOf('orders')
  const checkTable = (): void => {
    assert.strictEqual(digestOf('loaded'), expected)
    psql('TRUNCATE loaded', 'CHECKPOINT')
  }
  const checkFile = (): void => {
    load(made)
    rmSync(made)
    checkTable()
  }

  const engine = await columnarEngine()
  const reading: Contenders = {
    psql: () => unload(made),
    twinframe: async () => writeCsv(await readPostgres(engine, url, { table: 'orders', schema }), made),
  }
  const writing: Contenders = {
    psql: () => load(given),
    twinframe: async () => writePostgres(await readCsv(engine, given, { schema }), url, { table: 'loaded' }),
  }
  const rows = [await race('Table to CSV', reading, checkFile), await race('CSV to table', writing, checkTable)]
  await engine.close()

  const { cores, processor, node } = thisMachine()
  console.log(
    `Measured on ${cores} cores (${processor}), Node ${node} and PostgreSQL ${psql('SHOW server_version').split(' ')[0]}, ` +
      `with ${ROWS.toLocaleString('en')} rows of ten columns. Times are medians of ${RUNS} runs.\n`,
  )
  console.log(table(['Job', 'psql, s', 'twinframe, s', 'Ratio'], rows))
}

async function main(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'twinframe-bench-'))
  try {
    const server = await startPostgres(folder, CACHE)
    await measure(server.url, join(postgresPrograms(folder, CACHE), 'psql'), folder).finally(server.stop)
  } finally {
    rmSync(folder, { recursive: true, force: true })
  }
}

void main()

// Times work that does not fit in memory, against native DuckDB under the same limit. The engines take turns, and every
// answer is checked, its order too.
//
//   npm run bench:spilling -- [--cases REGEXP] [--runs 3] [--scale 1]
import { buildSync } from 'esbuild'
import assert from 'node:assert'
import { spawnSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { differences } from '../harness/check'
import { CACHE, withDuckDB } from '../harness/data'
import { type Case, casesAt } from './cases'
import type { Request, Run } from './run'

const { values: options } = parseArgs({
  options: {
    cases: { type: 'string', default: '' },
    runs: { type: 'string', default: '3' },
    scale: { type: 'string', default: '1' },
  },
})

const PROGRAM = join(CACHE, 'spilling.cjs')

/** Nothing, if DuckDB fails, as it may under a limit. */
function runOnce(request: Request): Run | undefined {
  const { status, stdout, stderr } = spawnSync(process.execPath, [PROGRAM, JSON.stringify(request)], {
    encoding: 'utf8',
  })
  if (status === 0) return JSON.parse(stdout) as Run
  assert(request.engine === 'duckdb', `${request.name} failed on ${request.engine}: ${stderr}`)
  console.error(`${request.name} failed on DuckDB: ${/^.*Error.*$/m.exec(stderr)?.[0] ?? stderr}`)
}

/** A large answer must have the rows of DuckDB's, by their count and the sum of their hashes, and be in order. */
const checkLarge = (order: string, found: string, expected: string): Promise<void> =>
  withDuckDB(async duckdb => {
    const rowOf = async (sql: string): Promise<unknown[]> => (await duckdb.runAndReadAll(sql)).getRows()[0]!
    const columns = (await duckdb.runAndReadAll(`DESCRIBE FROM '${expected}'`)).getRows()
    const hash = `hash(${columns.map(([name, type]) => `"${name}"::${type}`)})`
    const fingerprint = (file: string) => rowOf(`SELECT count(*), sum(${hash}) FROM '${file}'`)
    assert.deepStrictEqual(await fingerprint(found), await fingerprint(expected))
    const [falls] = await rowOf(
      `SELECT count(*) FILTER (falls) FROM (SELECT ${order} <= lag(${order}) OVER () AS falls FROM '${found}')`,
    )
    assert.equal(falls, 0n, 'the rows are out of order')
  })

async function measure(chosen: Case, scratch: string): Promise<Map<Request['engine'], Run>> {
  const { name, order, fitsInMemory, sql, tables } = chosen
  const [folder, scale] = [await chosen.prepare(), Number(options.scale)]
  const engines = ['twinframe', 'duckdb', ...(fitsInMemory ? (['in memory'] as const) : [])] as const
  const outputOf = (engine: string): string => join(scratch, `${engine}.parquet`)
  const runs = new Map(engines.map(engine => [engine, [] as Run[]]))
  for (let round = 0; round < Number(options.runs); round++)
    for (const engine of engines) {
      if (runs.get(engine)!.length < round) continue
      const run = runOnce({ name, scale, engine, folder, scratch, output: outputOf(engine) })
      if (run) runs.get(engine)!.push(run)
    }
  const [found, expected] = [outputOf('twinframe'), outputOf('duckdb')]
  if (runs.get('duckdb')!.length === 0)
    await withDuckDB(async duckdb => {
      for (const table of tables) await duckdb.run(`CREATE VIEW ${table} AS FROM '${join(folder, table)}.parquet'`)
      await duckdb.run(`COPY (${sql}) TO '${expected}'`)
    })
  if (order) await checkLarge(order, found, expected)
  else assert.deepStrictEqual(await differences({ files: [found] }, { files: [expected] }, true), [], name)
  const median = (all: Run[]): Run => ({
    ...all.toSorted((a, b) => a.seconds - b.seconds)[all.length >> 1]!,
    peakBytes: Math.max(...all.map(run => run.peakBytes)),
  })
  return new Map([...runs].flatMap(([engine, all]) => (all.length > 0 ? [[engine, median(all)] as const] : [])))
}

async function main(): Promise<void> {
  mkdirSync(CACHE, { recursive: true })
  buildSync({
    entryPoints: [join(__dirname, 'run.ts')],
    outfile: PROGRAM,
    bundle: true,
    platform: 'node',
    packages: 'external',
  })
  const scratch = mkdtempSync(join(CACHE, 'spilling-'))
  const mebibytes = (bytes: number): number => Math.round(bytes / 2 ** 20)
  const ratios: number[] = []
  console.log('| Case | Seconds | Over DuckDB | Over ours in memory | Peak (MiB) | Spilled (MiB) |\n|-|-:|-:|-:|-:|-:|')
  try {
    for (const chosen of casesAt(Number(options.scale)).filter(({ name }) => new RegExp(options.cases).test(name))) {
      const runs = await measure(chosen, scratch)
      const { seconds, peakBytes, spilled } = runs.get('twinframe')!
      const over = (engine: Request['engine']): string | undefined =>
        runs.has(engine) ? (seconds / runs.get(engine)!.seconds).toFixed(2) : undefined
      if (chosen.name.startsWith('TPC-H') && runs.has('duckdb')) ratios.push(seconds / runs.get('duckdb')!.seconds)
      const cells = [
        chosen.name,
        seconds.toFixed(1),
        over('duckdb') ?? 'it failed',
        over('in memory') ?? '',
        mebibytes(peakBytes),
        mebibytes(spilled),
      ]
      console.log(`| ${cells.join(' | ')} |`)
    }
  } finally {
    rmSync(scratch, { recursive: true })
  }
  const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length)
  if (ratios.length > 0)
    console.log(`\nTPC-H: ${mean.toFixed(2)} times DuckDB's time, in geometric mean over ${ratios.length} queries.`)
}

void main()

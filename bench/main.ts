import { execFileSync } from 'node:child_process'
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { differences } from './check'
import { CACHE, prepareData } from './data'
import type { Measurement } from './measure'
import { publish, type Figures, summary, type Timing } from './report'
import { measureStartup } from './startup/measure'
import { supervise } from './supervise'
import { type Engine, type Workload, workloads } from './workloads'

const USAGE = `npm run bench -- [options]

  --quick           a tenth of the rows, without the slow peers or the variants, for tuning
  --rows N          the rows in the main tables (10000000)
  --engines A,B     only these engines; answers are checked if duckdb is one of them
  --workloads TEXT  only the workloads whose names match this regular expression
  --queries TEXT    only the queries whose names match this regular expression
  --publish         rewrite the figures in docs/performance.md, and its chart`

const { values: options } = parseArgs({
  options: {
    quick: { type: 'boolean' },
    rows: { type: 'string' },
    engines: { type: 'string' },
    workloads: { type: 'string' },
    queries: { type: 'string' },
    publish: { type: 'boolean' },
    help: { type: 'boolean' },
  },
})

/** Polars' binary asks for a newer Node than it needs, so npm leaves it out unless it is named. */
function installPeers(): void {
  const peers = join(__dirname, 'peers')
  const binary = `nodejs-polars-${process.platform}-${process.arch}${{ linux: '-gnu', win32: '-msvc' }[process.platform as string] ?? ''}`
  if (existsSync(join(peers, 'node_modules', binary))) return
  const { dependencies } = JSON.parse(readFileSync(join(peers, 'package.json'), 'utf8')) as {
    dependencies: Record<string, string>
  }
  execFileSync('npm', ['install', '--no-save', '--force', `${binary}@${dependencies['nodejs-polars']}`], {
    cwd: peers,
    stdio: 'inherit',
  })
}

function selected(all: readonly Workload[]): Workload[] {
  const engines =
    options.engines?.split(',') ?? (options.quick ? ['twinframe', 'duckdb', 'polars', 'duckdb-wasm'] : undefined)
  const names = new RegExp(options.workloads ?? (options.quick ? '^(?!.*(nulls|skew|growth|basic))' : ''))
  return all
    .map(workload => ({
      ...workload,
      engines: workload.engines.filter(engine => engines?.includes(engine) ?? true),
      queries: workload.queries.filter(query => new RegExp(options.queries ?? '').test(query)),
    }))
    .filter(workload => names.test(workload.name) && workload.queries.length > 0)
}

/** DuckDB goes first, since its answers are the ones to match. */
async function runWorkload(workload: Workload, problems: string[]): Promise<Timing[]> {
  const folder = await prepareData(workload)
  const engines: Engine[] = workload.engines.toSorted((a, b) => Number(b === 'duckdb') - Number(a === 'duckdb'))
  const timings: Timing[] = []
  let expected: Measurement[] = []
  for (const engine of engines) {
    console.error(`${workload.name}: ${engine}`)
    const { measurements, failures } = await supervise({ engine, workload, folder })
    if (engine === 'duckdb') expected = measurements
    problems.push(...failures)
    for (const { query, digests, milliseconds, peakBytes } of measurements) {
      const wrong = differences(digests, expected.find(answer => answer.query === query)?.digests ?? [])
      if (wrong.length > 0) problems.push(`${engine} is wrong on ${workload.name}, ${query}: ${wrong.join('; ')}`)
      else timings.push({ suite: workload.suite, workload: workload.name, query, engine, milliseconds, peakBytes })
    }
  }
  return timings
}

async function main(): Promise<void> {
  if (options.help) return console.log(USAGE)
  installPeers()
  mkdirSync(CACHE, { recursive: true })
  const rows = Number(options.rows ?? (options.quick ? 1e6 : 1e7))
  const [timings, problems]: [Timing[], string[]] = [[], []]
  for (const workload of selected(workloads(rows))) {
    timings.push(...(await runWorkload(workload, problems)))
    // A full run is long, so what it has measured is kept as it goes.
    writeFileSync(join(CACHE, 'timings.json'), JSON.stringify(timings))
  }
  const isStartupWanted = !options.queries && new RegExp(options.workloads ?? '').test('startup')
  const figures: Figures = { rows, timings, problems, startup: isStartupWanted ? measureStartup() : undefined }
  console.log(summary(figures))
  if (problems.some(problem => problem.startsWith('twinframe'))) process.exitCode = 1
  else if (options.publish) await publish(figures)
}

void main()

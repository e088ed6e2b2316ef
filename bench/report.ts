import { readFileSync, writeFileSync } from 'node:fs'
import { availableParallelism, cpus } from 'node:os'
import { join } from 'node:path'
import { format, resolveConfig } from 'prettier'
import { chart } from './chart'
import type { Startup } from './startup/measure'
import { type Engine, ENGINES, type Suite } from './workloads'

export interface Timing {
  readonly suite: Suite
  readonly workload: string
  readonly query: string
  readonly engine: Engine
  readonly milliseconds: number
  readonly peakBytes: number
}

export interface Figures {
  readonly rows: number
  readonly timings: readonly Timing[]
  /** Wrong answers and crashes, for which there is no timing. */
  readonly problems: readonly string[]
  readonly startup?: Startup
}

const NAMES: Readonly<Record<Engine, string>> = {
  twinframe: 'twinframe',
  'twinframe-1': 'twinframe, 1 thread',
  duckdb: 'DuckDB',
  polars: 'Polars',
  'duckdb-wasm': 'DuckDB-Wasm',
  arquero: 'Arquero',
  arrays: 'Plain arrays',
}

const SUITES: Partial<Record<Suite, string>> = {
  'db-benchmark': 'Group by and join',
  tpch: 'TPC-H',
  ordering: 'Windows and sorts',
  boundary: 'JavaScript boundary',
  files: 'File to answer',
  basics: 'Basics',
}

const PEERS = ENGINES.filter(engine => engine !== 'twinframe')

const SINGLE_THREADED: readonly Engine[] = ['duckdb-wasm', 'arquero', 'arrays']

const unique = <T>(values: readonly T[]): T[] => [...new Set(values)]

const shown = (value: number | undefined): string =>
  value === undefined
    ? ''
    : value.toLocaleString(
        'en',
        value >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: value < 1 || value >= 10 ? 2 : 3 },
      )

function table(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const kept = header.map((_, column) => column).filter(column => rows.some(row => row[column]))
  const widths = kept.map(column => Math.max(3, ...[header, ...rows].map(row => row[column]!.length)))
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell, index) => (index === 0 ? cell.padEnd(widths[0]!) : cell.padStart(widths[index]!))).join(' | ')} |`
  const rule = widths.map((width, index) => (index === 0 ? '-'.repeat(width) : `${'-'.repeat(width - 1)}:`))
  const [top, ...body] = [header, ...rows].map(row => line(kept.map(column => row[column]!)))
  return rows.length === 0 ? '' : [top, line(rule), ...body].join('\n')
}

/** A query's time, or the median of its times if its workload has several rounds. */
function find(
  timings: readonly Timing[],
  { workload, query }: Pick<Timing, 'workload' | 'query'>,
  engine: Engine,
): number | undefined {
  const rounds = timings.filter(
    other => other.workload === workload && other.query === query && other.engine === engine,
  )
  return rounds.map(round => round.milliseconds).sort((a, b) => a - b)[(rounds.length - 1) >> 1]
}

/** A peer's time over ours, in geometric mean and at our worst. */
function speedUp(
  timings: readonly Timing[],
  suite: Suite,
  peer: Engine,
  own: Engine = 'twinframe',
): { mean: number; worst: number } | undefined {
  const ours = timings.filter(timing => timing.suite === suite && timing.engine === own)
  const ratios = ours.map(timing => find(timings, timing, peer)! / timing.milliseconds).filter(Number.isFinite)
  const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length)
  return ratios.length === 0 ? undefined : { mean, worst: Math.min(...ratios) }
}

const suitesIn = (timings: readonly Timing[]): Suite[] =>
  unique(timings.map(timing => timing.suite)).filter(suite => SUITES[suite])

function ratioTable(timings: readonly Timing[], title: string, own: Engine, peers: readonly Engine[]): string {
  const cell = (ratio: ReturnType<typeof speedUp>): string =>
    ratio ? `${shown(ratio.mean)} (${shown(ratio.worst)})` : ''
  const rows = suitesIn(timings).map(suite => [
    SUITES[suite]!,
    ...peers.map(peer => cell(speedUp(timings, suite, peer, own))),
  ])
  return table(
    [title, ...peers.map(peer => NAMES[peer])],
    rows.filter(row => row.slice(1).some(Boolean)),
  )
}

function timeTable(timings: readonly Timing[], workload: string): string {
  const own = timings.filter(timing => timing.workload === workload)
  const peak = (engine: Engine): string =>
    shown(
      own.findLast(timing => timing.engine === engine)?.peakBytes &&
        own.findLast(timing => timing.engine === engine)!.peakBytes / 2 ** 20,
    )
  const rows = unique(own.map(timing => timing.query)).map(query => [
    query,
    ...ENGINES.map(engine => shown(find(own, { workload, query }, engine))),
  ])
  return table(
    [workload, ...ENGINES.map(engine => NAMES[engine])],
    [...rows, ['peak memory, MiB', ...ENGINES.map(peak)]],
  )
}

function growthTable(timings: readonly Timing[]): string {
  const growth = (query: string, engine: Engine): string =>
    shown(
      find(timings, { workload: 'growth-whole', query }, engine)! /
        find(timings, { workload: 'growth-tenth', query }, engine)! || undefined,
    )
  const queries = unique(timings.filter(timing => timing.suite === 'growth').map(timing => timing.query))
  return table(
    ['Time for ten times the rows', 'twinframe', 'DuckDB'],
    queries.map(query => [query, growth(query, 'twinframe'), growth(query, 'duckdb')]),
  )
}

const startupSection = ({ milliseconds, kernelBytes, unitTestMilliseconds }: Startup): string[] => [
  table(
    ['Start-up', ...ENGINES.map(engine => NAMES[engine])],
    [['import to first result', ...ENGINES.map(engine => shown(milliseconds[engine]))]],
  ),
  `The kernels are ${shown(kernelBytes / 1024)} KiB. On the array engine, building and running a ten-verb pipeline on twenty rows takes ${shown(unitTestMilliseconds)} ms.`,
]

export function summary({ rows, timings, problems, startup }: Figures): string {
  const workloads = unique(timings.filter(timing => SUITES[timing.suite]).map(timing => timing.workload))
  return [
    `Measured on ${availableParallelism()} cores (${cpus()[0]?.model.trim()}), Node ${process.versions.node}, with ${shown(rows)} rows.`,
    "Each peer's time over twinframe's, as a geometric mean, and in brackets on the query where twinframe does worst. Below 1 is a loss.",
    ratioTable(timings, 'On all cores', 'twinframe', PEERS),
    ratioTable(timings, 'On one thread', 'twinframe-1', SINGLE_THREADED),
    'Times are in milliseconds.',
    ...workloads.map(workload => timeTable(timings, workload)),
    ...(startup ? startupSection(startup) : []),
    growthTable(timings),
    problems.map(problem => `- ${problem}.`).join('\n'),
  ]
    .filter(Boolean)
    .join('\n\n')
}

export async function publish(figures: Figures): Promise<void> {
  const page = join(__dirname, '../docs/performance.md')
  const text = readFileSync(page, 'utf8').replace(
    /(<!-- figures -->)[^]*(<!-- \/figures -->)/,
    (_, start, end) => `${start}\n\n${summary(figures)}\n\n${end}`,
  )
  writeFileSync(page, await format(text, { ...(await resolveConfig(page)), filepath: page }))
  const groups = suitesIn(figures.timings)
    .filter(suite => suite !== 'basics')
    .map(suite => ({
      title: SUITES[suite]!,
      bars: PEERS.slice(1).flatMap(peer => {
        const ratio = speedUp(figures.timings, suite, peer)?.mean
        return ratio === undefined ? [] : [{ label: NAMES[peer], ratio, text: `${shown(ratio)}×` }]
      }),
    }))
  writeFileSync(join(__dirname, '../docs/performance.svg'), chart(groups))
}

// npm run bench:spark -- [--rows N] [--repeats N]
// Column pipelines against the same queries in Spark SQL, and rows a second through a plain function. It starts a
// server of its own, unless SPARK_REMOTE names one that sees this machine's files.
import { tableFromIPC } from '@uwdata/flechette'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { readParquet } from 'twinframe/io'
import { sparkEngine, type SparkEngine } from 'twinframe/spark'
import { parseEndpoint } from '@twinframe/spark/connect/endpoint'
import { Session } from '@twinframe/spark/connect/session'
import { startServer } from '../../packages/spark/server/server'
import labels from './labels'
import { queries, Sale, Shop, tablesOf } from './queries'

const { values } = parseArgs({
  options: { rows: { type: 'string', default: '10000000' }, repeats: { type: 'string', default: '9' } },
})
const [ROWS, REPEATS] = [Number(values.rows), Number(values.repeats)]
const WARM_UPS = 5
const FUNCTION_ROWS = Math.ceil(ROWS / 5)

type Rows = readonly (readonly unknown[])[]

const median = (times: readonly number[]): number => times.toSorted((a, b) => a - b)[times.length >> 1]!

const timed = async (run: () => Promise<unknown>): Promise<number> => {
  const start = performance.now()
  await run()
  return performance.now() - start
}

/** Spark's plain sum of doubles is right to about this many digits. */
const answerOf = (rows: Rows): string =>
  rows
    .map(row => row.map(cell => (typeof cell === 'string' ? cell : Number(cell).toPrecision(10))).join())
    .sort()
    .join('\n')

const compare = async (engine: SparkEngine, session: Session, path: (table: string) => string): Promise<void> => {
  const viewOf = (table: string) =>
    session.createView({ read: { dataSource: { format: 'parquet', paths: [path(table)], options: {} } } })
  const views = { sales: await viewOf('sales'), shops: await viewOf('shops') }
  const inputs = {
    sales: await readParquet(engine, path('sales'), { schema: Sale }),
    shops: await readParquet(engine, path('shops'), { schema: Shop }),
  }
  const results = []
  for (const { name, pipeline, sql } of queries) {
    const ours = async (): Promise<Rows> => (await pipeline(inputs).collect()).map(row => Object.values(row))
    const byHand = async (): Promise<Rows> => {
      const rows: unknown[][] = []
      for await (const stream of session.query({ sql: { query: sql(views) } })) {
        rows.push(
          ...tableFromIPC(stream)
            .toArray()
            .map(row => Object.values(row)),
        )
      }
      return rows
    }
    if (answerOf(await ours()) !== answerOf(await byHand())) throw new Error(`The answers to "${name}" differ.`)
    // The JVM keeps getting faster, so the two take turns, and each goes first as often.
    const times: [number[], number[]] = [[], []]
    for (let repeat = 0; repeat < WARM_UPS + REPEATS; repeat++) {
      for (const side of repeat % 2 ? [0, 1] : [1, 0]) times[side]!.push(await timed(side ? byHand : ours))
    }
    const [twinframe, handWritten] = times.map(all => median(all.slice(WARM_UPS))) as [number, number]
    results.push({ name, twinframe, handWritten, ratio: twinframe / handWritten })
  }
  console.log(
    `Median milliseconds on ${ROWS} rows of Parquet\n\n| Query | twinframe | Spark SQL | Ratio |\n|---|--:|--:|--:|`,
  )
  for (const { name, twinframe, handWritten, ratio } of results) {
    console.log(`| ${name} | ${twinframe.toFixed(0)} | ${handWritten.toFixed(0)} | ${ratio.toFixed(2)} |`)
  }
  const mean = results.reduce((product, { ratio }) => product * ratio, 1) ** (1 / results.length)
  console.log(`| geometric mean | | | ${mean.toFixed(2)} |\n`)
}

const throughFunction = async (engine: SparkEngine, path: string): Promise<void> => {
  const sales = await readParquet(engine, path, { schema: labels.inputs.sales })
  const result = await engine.runModule('bench/spark/labels.ts', { pipeline: labels, inputs: { sales } })
  const [totals] = await result.collect()
  if (totals?.rows !== FUNCTION_ROWS) throw new Error(`The function gave ${totals?.rows} rows, not ${FUNCTION_ROWS}.`)
  const times: number[] = []
  while (times.length < Math.min(REPEATS, 3)) times.push(await timed(() => result.collect()))
  console.log(
    `Through a plain function on the executors: ${Math.round((1000 * FUNCTION_ROWS) / median(times))} rows a second`,
  )
}

const main = async (): Promise<void> => {
  const server = process.env.SPARK_REMOTE ? undefined : await startServer()
  const url = server?.url ?? process.env.SPARK_REMOTE!
  const directory = mkdtempSync(join(tmpdir(), 'twinframe-bench-'))
  const path = (table: string): string => join(directory, table)
  // The hand-written SQL has a session of its own, with Spark's default settings.
  const options = { timeoutMs: 120_000 }
  const [engine, session] = [await sparkEngine(url, options), await Session.open(parseEndpoint(url, options), {})]
  try {
    for (const [table, query] of Object.entries({ ...tablesOf(ROWS), sample: tablesOf(FUNCTION_ROWS).sales })) {
      await session.command({
        writeOperation: { input: { sql: { query } }, source: 'parquet', path: path(table), mode: 'error' },
      })
    }
    await compare(engine, session, path)
    await throughFunction(engine, path('sample'))
  } finally {
    await Promise.all([engine.close(), session.close()])
    await server?.stop()
    rmSync(directory, { recursive: true })
  }
}

void main()

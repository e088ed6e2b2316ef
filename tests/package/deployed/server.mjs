// A user's program for a server. It is bundled, and then run where there is no node_modules.
import { ok, strictEqual } from 'node:assert'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { check, defineJob, definePipeline, range } from 'twinframe'
import { columnarEngine } from 'twinframe/columnar'
import { publish, readCsv, readParquet, writeCsv, writeParquet } from 'twinframe/io'
import { checkTotals, everyFormat, Sale, salesOn, throughMemory } from './portable.mjs'

async function files(engine, folder) {
  await writeParquet(salesOn(engine), join(folder, 'lake'), { partitionBy: ['shop'], compression: 'zstd' })
  await checkTotals('a lake', await readParquet(engine, join(folder, 'lake'), { schema: Sale }))
  await writeCsv(salesOn(engine).limit(1000), join(folder, 'sales-1.csv.gz'))
  await writeCsv(salesOn(engine).offset(1000), join(folder, 'sales-2.csv.gz'))
  await checkTotals('a glob', await readCsv(engine, join(folder, 'sales-*.csv.gz'), { schema: Sale }))
}

async function job(engine, folder) {
  const { run } = defineJob({
    inputs: { sales: Sale },
    run: ({ sales }) => ({ outputs: { sales }, checks: [check.unique(sales, 'id')] }),
  })
  const [sales, report] = [join(folder, 'sales.parquet'), join(folder, 'run.html')]
  await publish(run({ sales: salesOn(engine) }), { sales }, { report })
  await checkTotals('a job', await readParquet(engine, sales, { schema: Sale }))
  ok(readFileSync(report, 'utf8').includes('<svg'))
}

/** Workers cannot load a module out of a bundle, but the rows must still come. */
async function plainFunctions(engine) {
  const pipeline = definePipeline({ inputs: { sales: Sale }, run: ({ sales }) => sales.map(Sale, sale => sale) })
  await checkTotals('runModule', await engine.runModule('./gone.mjs', { pipeline, inputs: { sales: salesOn(engine) } }))
}

async function spilling(folder) {
  const engine = await columnarEngine({ memoryLimit: 32 * 2 ** 20, spill: { directory: folder } })
  let spilled = 0
  const rows = range(engine, 0, 2_000_000).select(n => ({ key: n.mul(7).mod(1_500_000) }))
  strictEqual(await rows.distinct().count({ onProgress: progress => (spilled ||= progress.spilled) }), 1_500_000)
  ok(spilled > 0, 'nothing was spilled')
  await engine.close()
}

/** A worker that cannot do its part leaves it to the calling thread, so only its answers show that it works. */
async function onWorkers(answers, what, isItsAnswer, work) {
  answers.length = 0
  for (let tries = 0; tries < 40 && !answers.some(isItsAnswer); tries++) await work()
  ok(answers.some(isItsAnswer), `no worker ${what}`)
  strictEqual(answers.find(answer => answer.failure)?.failure.cause, undefined)
}

async function threads(engine, folder, answers) {
  const numbers = range(engine, 0, 600_000).select(n => ({ n }))
  const sumOf = async rows =>
    strictEqual((await rows.aggregate(row => ({ sum: row.n.mod(3).sum() })).collect())[0].sum, 600_000)
  const [csv, parquet] = [join(folder, 'numbers.csv'), join(folder, 'numbers.parquet')]
  const hasOutput = answer => answer.output !== undefined
  await onWorkers(answers, 'wrote CSV', hasOutput, () => writeCsv(numbers, csv))
  await onWorkers(answers, 'wrote Parquet', hasOutput, () => writeParquet(numbers, parquet, { compression: 'zstd' }))
  await onWorkers(answers, 'read CSV', hasOutput, async () => sumOf(await readCsv(engine, csv)))
  await onWorkers(answers, 'read Parquet', hasOutput, async () => sumOf(await readParquet(engine, parquet)))
  await onWorkers(
    answers,
    'ran kernels',
    answer => !hasOutput(answer),
    () =>
      range(engine, 0, 9_000_000)
        .where(n => n.mod(3).eq(0))
        .count(),
  )
}

/** Collects what every worker sends to this thread. */
function overhearWorkers() {
  const { Worker } = process.getBuiltinModule('node:worker_threads')
  const [answers, { on }] = [[], Worker.prototype]
  Worker.prototype.on = function (event, listener) {
    if (event === 'message') on.call(this, event, answer => answers.push(answer))
    return on.call(this, event, listener)
  }
  return answers
}

export async function serve() {
  const answers = overhearWorkers()
  const [engine, folder] = [await columnarEngine({ threads: 2 }), mkdtempSync(join(tmpdir(), 'deployed-'))]
  try {
    await everyFormat(engine)
    await throughMemory(engine, 'parquet', { compression: 'brotli' })
    await files(engine, folder)
    await job(engine, folder)
    await plainFunctions(engine)
    await threads(engine, folder, answers)
    await spilling(folder)
    return 'done'
  } finally {
    await engine.close()
    rmSync(folder, { recursive: true })
  }
}

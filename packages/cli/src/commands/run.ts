import type { Dataset } from '@twinframe/core/dataset/dataset'
import type { URIS } from 'fp-ts/HKT'
import type { Context } from '../context'
import { firstDifference } from '../difference'
import { withEngines, type Engine } from '../engines'
import { CommandError } from '../exit-code'
import { Job } from '../pipeline/job'
import type { Flags } from '../request'
import { destinationOf, type Destination } from '../writing'

interface Timed {
  readonly result: Dataset<URIS, unknown>
  readonly line: string
}

const describeTime = (milliseconds: number): string =>
  milliseconds < 1000 ? `${Math.round(milliseconds)} ms` : `${(milliseconds / 1000).toFixed(2)} s`

/** The time is from opening the files to having the whole result. */
async function timed(job: Job, engine: Engine, context: Context): Promise<Timed> {
  const started = performance.now()
  const result = await (await job.build(engine)).cache(context.watch)
  return { result, line: `${engine.name.padEnd(10)}${describeTime(performance.now() - started).padStart(8)}` }
}

/** Runs the job on each engine, and delivers the result only if it is the same on all. */
async function race(job: Job, engines: readonly Engine[], destination: Destination, context: Context): Promise<void> {
  const runs: Timed[] = []
  for (const engine of engines) runs.push(await timed(job, engine, context))
  const [{ result }, ...others] = runs as [Timed, ...Timed[]]
  for (const other of others) {
    const difference = await firstDifference(result, other.result, context.watch)
    if (difference) throw new CommandError('failedCheck', difference)
  }
  await destination.deliver(result)
  const count = await result.count()
  const verdict = `The engines agree on ${count === 1 ? 'the one row' : `all ${count.toLocaleString('en')} rows`}.`
  const summary = [...runs.map(({ line }) => line), verdict].join('\n')
  if (destination.takesStandardOutput) context.printAside(summary)
  else context.print(summary)
}

export async function run([file]: readonly string[], flags: Flags['run'], context: Context): Promise<void> {
  const destination = destinationOf(flags, context)
  const job = await Job.load(file!, flags, context)
  job.requireEveryInput()
  await withEngines(flags, context, async engines => {
    const [engine, ...others] = engines
    if (others.length > 0) return race(job, engines, destination, context)
    const result = await job.build(engine)
    // The array engine cannot be interrupted, so it finishes before a file is begun that would have to be removed.
    await destination.deliver(engine.name === 'array' ? await result.cache(context.watch) : result)
  })
}

// One engine on one workload. It runs as a process of its own, and sends its measurements to its parent.
import { createRequire } from 'node:module'
import { availableParallelism } from 'node:os'
import type { Contender, Digest, Queries } from './contender'
import { peakBytes } from './peak-memory'
import { type Engine, ORDERED, type Workload } from './workloads'

export interface Assignment {
  readonly engine: Engine
  readonly workload: Workload
  readonly folder: string
}

export interface Measurement {
  readonly query: string
  readonly milliseconds: number
  readonly digests: readonly Digest[]
  /** The most that the process has held so far, loading included. */
  readonly peakBytes: number
}

/** The name of a query that is about to run, or the measurement of one that has. */
export type Message = string | Measurement

const REPETITIONS = 7
/** A query stops being repeated once it has had this long. */
const BUDGET_MILLISECONDS = 1000
/** Warming up is lost in a run this long, so the first run is the only one. */
const LONG_MILLISECONDS = 2500
const FIRST_ROWS = 10

async function measure(query: string, run: Queries[string]): Promise<Measurement> {
  const times: number[] = []
  const digests: Digest[] = []
  const once = async (isChecked: boolean): Promise<number> => {
    const start = performance.now()
    const result = await run()
    const milliseconds = performance.now() - start
    if (isChecked) digests.push(await result.digest(), ...(ORDERED.has(query) ? [await result.digest(FIRST_ROWS)] : []))
    await result.release?.()
    return milliseconds
  }
  // Only here, since a forced collection also discards V8's optimised code, and would undo the warm-up.
  globalThis.gc!()
  const first = await once(true)
  if (first > LONG_MILLISECONDS) times.push(first)
  while (times.length < REPETITIONS && times.reduce((a, b) => a + b, 0) < BUDGET_MILLISECONDS)
    times.push(await once(false))
  const milliseconds = times.sort((a, b) => a - b)[(times.length - 1) >> 1]!
  return { query, milliseconds, digests, peakBytes: peakBytes() }
}

const send = (message: Message): Promise<unknown> => new Promise(resolve => process.send!(message, resolve))

async function main({ engine, workload, folder }: Assignment): Promise<void> {
  // Only the engine that is being measured is loaded.
  const path = engine.startsWith('twinframe') ? './twinframe' : `./peers/${engine}`
  const { default: contender } = createRequire(__filename)(path) as { default: Contender }
  const queries = await contender(workload, folder, engine === 'twinframe-1' ? 1 : availableParallelism())
  for (const query of workload.queries) {
    if (!queries[query]) continue
    await send(query)
    await send(await measure(query, queries[query]))
  }
  process.exit(0)
}

void main(JSON.parse(process.argv[2]!) as Assignment)

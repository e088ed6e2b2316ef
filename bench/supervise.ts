import { fork } from 'node:child_process'
import { join } from 'node:path'
import type { Assignment, Measurement, Message } from './measure'

const PATIENCE_SECONDS = 45

export interface Outcome {
  readonly measurements: readonly Measurement[]
  readonly failures: readonly string[]
}

/** Measures an assignment in a process of its own. If a query crashes it or takes too long, another does the rest. */
export async function supervise(assignment: Assignment): Promise<Outcome> {
  const { engine, workload } = assignment
  const execArgv = [...process.execArgv, '--expose-gc', '--max-old-space-size=16000']
  const child = fork(join(__dirname, 'measure.ts'), [JSON.stringify(assignment)], { execArgv })
  const measurements: Measurement[] = []
  let running: string | undefined
  let deadline: NodeJS.Timeout | undefined
  child.on('message', (message: Message) => {
    clearTimeout(deadline)
    if (typeof message !== 'string') return void measurements.push(message)
    running = message
    deadline = setTimeout(() => child.kill('SIGKILL'), PATIENCE_SECONDS * 1000)
  })
  const code = await new Promise(resolve => child.on('close', resolve))
  clearTimeout(deadline)
  if (code === 0) return { measurements, failures: [] }
  if (running === undefined) return { measurements, failures: [`${engine} failed to load ${workload.name}`] }

  const failure = `${engine} ${child.killed ? `took over ${PATIENCE_SECONDS} s` : 'failed'} on ${workload.name}, ${running}`
  const queries = workload.queries.slice(workload.queries.indexOf(running) + 1)
  const rest = queries.length > 0 ? await supervise({ ...assignment, workload: { ...workload, queries } }) : undefined
  return {
    measurements: [...measurements, ...(rest?.measurements ?? [])],
    failures: [failure, ...(rest?.failures ?? [])],
  }
}

import { describeCount } from '@twinframe/core/counts'
import type { Dataset } from '@twinframe/core/dataset/dataset'
import { arrayEngine } from '@twinframe/testkit/array-engine/engine'
import { disagreement, type Contest } from '@twinframe/testkit/checks/disagreement'
import { differenceFrom, identifierOf } from '@twinframe/testkit/checks/outcome'
import type { URIS } from 'fp-ts/HKT'
import type { Context } from '../request/context'
import { keepsOrder, type Engine } from '../pipeline/engines'
import { CommandError } from '../request/exit-code'
import type { Invocation } from '../pipeline/invocation'
import type { Destination } from '../files/writing'

interface Finish {
  readonly engine: Engine
  readonly result: Dataset<URIS, unknown>
  readonly rows: readonly unknown[]
  /** From opening the files to having the whole result. */
  readonly milliseconds: number
}

async function runOn(engine: Engine, invocation: Invocation, context: Context): Promise<Finish> {
  const started = performance.now()
  const result = await (await invocation.build(engine)).cache(context.watch)
  const milliseconds = performance.now() - started
  return { engine, result, milliseconds, rows: await result.collect(context.watch) }
}

/** How two results differ. Beside the array engine, it finds the verb at fault, and allows for rounded statistics. */
async function differenceOf(invocation: Invocation, first: Finish, second: Finish): Promise<string | undefined> {
  const ordered = keepsOrder(first.engine) && keepsOrder(second.engine)
  const sameness = { ordered, identify: identifierOf(first.result.schema) }
  const table = differenceFrom({ name: first.engine.name, rows: first.rows }, second.engine.name, second, sameness)
  if (table === undefined) return undefined
  const [engine, other] = [first.engine, second.engine].filter(({ name }) => name !== arrayEngine.name)
  if (!engine || other) return `The engines disagree.\n${table}`

  const finding = await disagreement({
    build: inputs => invocation.pipeline.run(inputs, invocation.parameters()),
    reference: (await invocation.readAll(arrayEngine as Engine)) as Contest<URIS>['reference'],
    engine,
    inputs: await invocation.readAll(engine),
    ordered,
  })
  return finding && `${(await finding()).headline}\n${table}`
}

const timeLine = ({ engine, milliseconds }: Finish): string => {
  const time = milliseconds < 1000 ? `${Math.round(milliseconds)} ms` : `${(milliseconds / 1000).toFixed(2)} s`
  return `${engine.name.padEnd(10)}${time.padStart(8)}`
}

/** Runs a pipeline on each engine in turn, and delivers the result only if it is the same on all. */
export async function race(
  invocation: Invocation,
  engines: readonly Engine[],
  to: Destination,
  context: Context,
): Promise<void> {
  const finishes: Finish[] = []
  for (const engine of engines) finishes.push(await runOn(engine, invocation, context))
  const [first, ...others] = finishes as [Finish, ...Finish[]]
  for (const other of others) {
    const difference = await differenceOf(invocation, first, other)
    if (difference) throw new CommandError('failedCheck', difference)
  }
  await to.deliver(first.result)
  const { length } = first.rows
  const verdict = `The engines agree on ${length === 1 ? 'the one row' : `all ${describeCount(length)} rows`}.`
  const print = to.takesStandardOutput ? context.printAside : context.print
  print([...finishes.map(timeLine), verdict].join('\n'))
}
